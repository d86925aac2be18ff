"""Each channel on its own: the baseline that invents colors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Self

import numpy as np

from ..color._encoding import full_scale, store
from ..color._spaces import LAB, Space
from ..quantale import AdditiveQuantale, Quantale
from ._base import Ordering
from ._lattice import Lattice, Layers


class MarginalOrdering(Ordering):
    """Treat each channel as a gray image, as scikit-image and OpenCV do.

    This order is partial: the supremum of yellow and blue is white, which is neither. So operators invent
    colors, and images have no ``ranks``. Alpha is filtered as one more channel. A non-flat ``structure``
    is added to the channels.

    Parameters
    ----------
    color_space : str or None, default="auto"
        The space of the channels. "auto" is RGB on 0–1 for color, and the channels as they are otherwise.

    Examples
    --------
    >>> from skcolormorph import MarginalOrdering
    >>> from skcolormorph.morphology import dilation
    >>> dilation([[[255, 255, 0], [0, 0, 255]]], ordering=MarginalOrdering())[0, 0]
    array([255, 255, 255])
    """

    def __init__(self, color_space: str | None = "auto") -> None:
        self.color_space = color_space

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """The channels, which are compared separately rather than in turn."""
        yield from colors.T

    def _arrange(self, images: Sequence[np.ndarray], threads: int) -> tuple[list[np.ndarray], Lattice]:
        lattice = _Channels(self, np.empty((0, images[0].shape[-1]), images[0].dtype), encoded=False)
        # The kernels know neither booleans nor half precision.
        dtype = {"b1": "u1", "f2": "f4"}.get(images[0].dtype.str[1:], images[0].dtype)
        stacks = [np.moveaxis(image, -1, 0).astype(dtype, order="C") for image in images]
        if lattice.space.name in ("", "rgb"):
            return stacks, lattice
        return [lattice.encode(planes) for planes in stacks], replace(lattice, encoded=True)

    def _quantale(self, space: Space) -> Quantale:
        return AdditiveQuantale(np.eye(len(space.channels))[space.cascade[0]])


@dataclass(eq=False)
class _Channels(Lattice):
    """One plane per channel: as stored, or else ``encoded`` as floats in the color space, and then alpha."""

    encoded: bool

    why_no_ranks = "it orders each channel separately, so most colors do not compare. Use a total order."

    def encode(self, planes: np.ndarray) -> np.ndarray:
        if self.encoded:
            return planes
        colors = self.colors(planes)
        alpha = planes[3:] if self.space.is_srgb else planes[:0]
        return np.ascontiguousarray(np.concatenate([np.moveaxis(self.space.encode(colors), -1, 0), alpha]))

    def colors(self, planes: np.ndarray, threads: int = 1) -> np.ndarray:
        values = np.stack(list(planes), axis=-1)
        if not self.encoded:
            return values.astype(self.sources.dtype, copy=False)
        width = len(self.space.channels)
        like = store(values[..., : self.sources.shape[1]], self.sources.dtype)
        return self.space.decode(values[..., :width], like)

    def measure(self, planes: np.ndarray, quantity: str) -> tuple[np.ndarray, np.ndarray]:
        space, rows = self.space, np.arange(planes[0].size).reshape(planes.shape[1:])
        planes = planes.reshape(len(planes), -1)
        if quantity == "weight":
            table = self.encode(planes)[space.cascade[0]][:, None]
        elif self.encoded and space.is_srgb:
            coordinates = planes[:3].T
            gray = quantity == "values"
            table = (
                space.to_rgb(coordinates).mean(1)[:, None] * full_scale(self.sources.dtype)
                if gray
                else space.to_lab(coordinates)
            )
        elif quantity == "lab":
            LAB.check(colors := self.colors(planes))
            table = LAB.encode(colors)
        else:
            table = planes.T
        return np.ascontiguousarray(table, np.float64), rows

    def nonflat_extremum(
        self, planes: np.ndarray, layers: Layers, greatest: bool, threads: int
    ) -> tuple[np.ndarray, Lattice]:
        planes, sign = self.encode(planes), 1 if greatest else -1

        def layer(value: np.ndarray, mask: np.ndarray) -> np.ndarray:
            extremes = self.extremum(planes, mask, greatest, threads)
            extremes[: len(value)].T[...] += sign * value
            return extremes

        planes = reduce(np.maximum if greatest else np.minimum, (layer(*pair) for pair in layers))
        return planes, replace(self, encoded=True)

    def join(self, planes: np.ndarray, other: Self, other_planes: np.ndarray) -> tuple[np.ndarray, np.ndarray, Lattice]:
        if self.encoded == other.encoded:
            return planes, other_planes, self
        return self.encode(planes), other.encode(other_planes), replace(self, encoded=True)
