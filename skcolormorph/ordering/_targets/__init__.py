"""Orderings that single out one color or stain."""
