"""The algebras of non-flat morphology: how a structuring value acts on a color."""

from ._additive import AdditiveQuantale
from ._base import Quantale
from ._spherical import SphericalQuantale
from ._witte import WitteQuantale

__all__ = ["AdditiveQuantale", "Quantale", "SphericalQuantale", "WitteQuantale"]
