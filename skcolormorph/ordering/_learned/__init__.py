"""Orderings that are learned from images."""
