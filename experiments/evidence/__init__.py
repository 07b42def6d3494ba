"""What saved trials show, each figure with its interval. Nothing here draws."""
