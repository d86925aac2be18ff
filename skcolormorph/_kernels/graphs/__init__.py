"""Loops that follow connected regions across an image."""
