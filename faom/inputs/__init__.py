"""Turns what users hold in memory into edge lists, checking every value on the way."""
