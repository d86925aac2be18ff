"""Splitting an image into regions, and a mask into objects."""

# Stored models look for these classes here, in what was once a single file.
from .estimators import QuasiFlatZones, RegionHierarchy, Watershed

__all__ = ["QuasiFlatZones", "RegionHierarchy", "Watershed"]
