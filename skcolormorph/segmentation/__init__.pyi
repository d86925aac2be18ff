from ._boundaries.gradient import BoundaryDetector
from ._boundaries.supervised import SupervisedBoundaryDetector
from ._counting.detection import detect_objects
from ._defects.detector import DefectDetector
from ._inspection.inspector import SurfaceInspector
from ._regions.estimators import QuasiFlatZones, RegionHierarchy, Watershed
from ._regions.hierarchy import Hierarchy, region_hierarchy
from ._regions.measures import measure_objects
from ._regions.objects import split_objects
from ._regions.watershed import watershed
from ._regions.zones import quasi_flat_zones
from ._strokes.classifier import PixelClassifier
from ._strokes.features import MultiscaleFeatures

__all__ = [
    "BoundaryDetector",
    "DefectDetector",
    "Hierarchy",
    "MultiscaleFeatures",
    "PixelClassifier",
    "QuasiFlatZones",
    "RegionHierarchy",
    "SupervisedBoundaryDetector",
    "SurfaceInspector",
    "Watershed",
    "detect_objects",
    "measure_objects",
    "quasi_flat_zones",
    "region_hierarchy",
    "split_objects",
    "watershed",
]
