"""Ordered images that the first release pickled, as joblib files and Pipeline caches hold them.

They name classes in files that are gone. The table of moved modules sends those names here.
"""

from typing import Any

import numpy as np

from .. import _order
from .._base import Pixels
from .._order._channels import Channels
from ._base import resolve


class Palette:
    """Receives the fields of any lattice."""


MovedPalette = Palette


class OrderedImage(_order.OrderedImage):
    def __setstate__(self, state: dict[str, Any]) -> None:
        planes, fields = state["_planes"], vars(state["_lattice"])
        pixel = np.zeros((*[1] * (planes.ndim - 1), fields["sources"].shape[1]), fields["sources"].dtype)
        fields["order"] = resolve(fields.pop("ordering"), [Pixels(pixel)])
        lattice = Channels(**fields) if "encoded" in fields else _order.Palette(**fields)
        frame = Pixels(pixel, given=pixel if state["_has_channels"] else pixel[..., 0]).frame()
        self.__class__ = _order.OrderedImage  # type: ignore[assignment]
        self.__init__(_order.Ordered(planes, lattice), frame)  # type: ignore[misc]
