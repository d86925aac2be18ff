from .batches import Batch, Sample, check_batch, load_sample
from .chunks import is_lazy
from .estimators import Descriptor, ImageEstimator, ImageTransformer, NeedsTargetsError, ResultKind, result_kind
from .footprints import Footprint, FootprintLike, check_footprint
from .images import Image, NestedList, Prepared, check_plane
from .parameters import check_choice, check_number, check_spacing, check_switch
from .pixels import Pixels
from .steps import FunctionStep
from .workers import count_threads, map_samples

__all__ = [
    "Batch",
    "Descriptor",
    "Footprint",
    "FootprintLike",
    "FunctionStep",
    "Image",
    "ImageEstimator",
    "ImageTransformer",
    "NeedsTargetsError",
    "NestedList",
    "Pixels",
    "Prepared",
    "ResultKind",
    "Sample",
    "check_batch",
    "check_choice",
    "check_footprint",
    "check_number",
    "check_plane",
    "check_spacing",
    "check_switch",
    "count_threads",
    "is_lazy",
    "load_sample",
    "map_samples",
    "result_kind",
]
