"""Defects of surfaces."""

# Stored models look for this class here, in what was once a single file.
from .detector import DefectDetector

__all__ = ["DefectDetector"]
