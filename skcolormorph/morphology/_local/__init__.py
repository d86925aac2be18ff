"""Operators that look through a footprint."""
