"""Other libraries' objects as edges."""
