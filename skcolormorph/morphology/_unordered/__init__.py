"""Operators that choose colors by their distances, and need no order."""
