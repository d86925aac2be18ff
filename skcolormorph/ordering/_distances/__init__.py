"""Orderings by the distance to a reference color."""
