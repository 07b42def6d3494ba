"""Run folders: their format, and safe writing."""
