"""Orders as frozen values, and images whose colors they have put in order. Nothing here knows an estimator."""

from ._arrange import arrange, arrange_by_census, arrange_by_keys, arrange_directly
from ._image import OrderedImage, frame_of, ordered_of
from ._keyed import keys_pay_off
from ._lattice import Layers
from ._ordered import Ordered
from ._palette import Palette
from ._value import ColorOrder, Marker, Selector, WindowRule

__all__ = [
    "ColorOrder",
    "Layers",
    "Marker",
    "Ordered",
    "OrderedImage",
    "Palette",
    "Selector",
    "WindowRule",
    "arrange",
    "arrange_by_census",
    "arrange_by_keys",
    "arrange_directly",
    "frame_of",
    "keys_pay_off",
    "ordered_of",
]
