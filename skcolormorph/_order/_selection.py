"""The lattice of a selective order: one binary plane, the shape of the target, and the picture that it came from.

Operators change only the shape. The colors follow at the end, and only where the shape has changed.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .._base.footprints import ball
from .._kernels.color.counts import snapped
from .._kernels.color.lab import FULL
from .._kernels.flat.extrema import extremum
from .._kernels.flat.fill import choose_colors
from ..color._encoding import blank_hidden, check_exact, full_scale
from ._lattice import Lattice, Quantity
from ._palette import Palette


@dataclass(frozen=True, eq=False)
class Selection(Lattice):
    """A plane holds 1 on the target and 0 on the ground. ``target`` is that map for the ``image`` as it was."""

    image: np.ndarray
    target: np.ndarray
    valid: np.ndarray | None = None

    def restricted(self, valid: np.ndarray | None) -> Self:
        return replace(self, valid=valid)

    def colors(self, planes: np.ndarray, threads: int = 1) -> np.ndarray:
        assert self.order.selector
        colors, rim = self.image.copy(order="C"), self.order.selector.rim
        before, after = self.target, planes[0] != 0
        for was_there, is_there in ((before, after), (~before, ~after)):  # The target, and then the ground.
            if self.valid is not None:
                was_there, is_there = was_there & self.valid, is_there & self.valid
            if not (arrived := is_there & ~was_there).any():
                continue
            if not was_there.any():
                raise ValueError(
                    "Some pixels are to change sides, but the image has no color of that side to give them. "
                    "It needs at least one pixel of the target, and one of the ground."
                )
            near = extremum(arrived.view(np.uint8), ball(rim, arrived.ndim, within=arrived.shape), True, threads)
            holes = is_there & near.view(bool)
            values = fill_values(self.image, self.space.is_srgb)
            colors[np.nonzero(holes)] = self.image[choose_colors(values, holes, was_there, arrived, rim, threads)]
        return colors

    def measure(self, planes: np.ndarray, quantity: Quantity) -> tuple[np.ndarray, np.ndarray]:
        if quantity == "weight":
            return np.array([[0.0], [1.0]]), planes[0]
        each_pixel = Palette(self.order, self.colors(planes).reshape(-1, self.sources.shape[1]))
        return each_pixel.measure(np.arange(planes.size).reshape(planes.shape), quantity)

    def join(self, planes: np.ndarray, other: Self, other_planes: np.ndarray) -> tuple[np.ndarray, np.ndarray, Self]:
        """Of the other image only the shape counts."""
        return planes, other_planes, self


def fill_values(colors: np.ndarray, is_srgb: bool) -> np.ndarray:
    """The values by which a fill compares colors. They are the same however an sRGB picture is stored."""
    colors = blank_hidden(colors) if is_srgb else colors
    if colors.dtype in (np.uint8, np.uint16):
        return colors
    check_exact(colors, "Filling in colors")
    return snapped(colors, FULL / full_scale(colors.dtype))
