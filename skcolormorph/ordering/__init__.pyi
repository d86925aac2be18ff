from ._base import OrderedImage, Ordering
from ._cascades.alpha_modulus import AlphaModulusOrdering
from ._cascades.bit_interleaved import BitInterleavedOrdering
from ._cascades.lexicographic import LexicographicOrdering
from ._cascades.marker import MarkerOrdering
from ._cascades.pseudo import AlphaLexicographicOrdering, AlphaTrimmedOrdering
from ._cascades.quantized import QuantizedOrdering
from ._distances.gamut_potential import GamutPotentialOrdering
from ._distances.reference import ReferenceOrdering
from ._distances.spherical import SphericalOrdering
from ._distances.witte import WitteOrdering
from ._learned.depth import DepthOrdering
from ._learned.histogram import HistogramOrdering
from ._learned.histogram_potential import HistogramPotentialOrdering
from ._learned.nearest_class import NearestClassOrdering
from ._learned.projection import ProjectionOrdering
from ._learned.supervised import SupervisedOrdering
from ._marginal import MarginalOrdering
from ._targets.selective import SelectiveOrdering
from ._targets.stain import StainOrdering

__all__ = [
    "AlphaLexicographicOrdering",
    "AlphaModulusOrdering",
    "AlphaTrimmedOrdering",
    "BitInterleavedOrdering",
    "DepthOrdering",
    "GamutPotentialOrdering",
    "HistogramOrdering",
    "HistogramPotentialOrdering",
    "LexicographicOrdering",
    "MarginalOrdering",
    "MarkerOrdering",
    "NearestClassOrdering",
    "OrderedImage",
    "Ordering",
    "ProjectionOrdering",
    "QuantizedOrdering",
    "ReferenceOrdering",
    "SelectiveOrdering",
    "SphericalOrdering",
    "StainOrdering",
    "SupervisedOrdering",
    "WitteOrdering",
]
