from ._boundaries import BoundaryDetector
from ._defects import DefectDetector
from ._supervised import SupervisedBoundaryDetector
from ._watershed import watershed

__all__ = ["BoundaryDetector", "DefectDetector", "SupervisedBoundaryDetector", "watershed"]
