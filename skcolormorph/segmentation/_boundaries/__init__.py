"""Boundary detectors."""

# Stored models look for this class here, in what was once a single file.
from .gradient import BoundaryDetector

__all__ = ["BoundaryDetector"]
