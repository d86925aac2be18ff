"""Descriptors of textures and of pixels, and a ready classifier."""

from ._color_histogram import ColorHistogram
from ._covariance import MorphologicalCovariance
from ._discriminant import KernelDiscriminant
from ._granulometry import Granulometry
from ._profile import MorphologicalProfile
from ._textures.classifier import _RobustPipeline as _RobustPipeline
from ._textures.classifier import make_texture_classifier
from ._textures.descriptor import ColorTextureDescriptor
from ._textures.pipeline import RobustPipeline
from ._tile_classes import classify_tiles

__all__ = [
    "ColorHistogram",
    "ColorTextureDescriptor",
    "Granulometry",
    "KernelDiscriminant",
    "MorphologicalCovariance",
    "MorphologicalProfile",
    "RobustPipeline",
    "classify_tiles",
    "make_texture_classifier",
]
