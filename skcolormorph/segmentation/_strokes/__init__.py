"""Segmentation from painted strokes."""
