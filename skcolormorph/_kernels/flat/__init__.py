"""Loops over the windows of a footprint."""
