"""The lattice of 8-bit colors that need no ranking, because a table makes a key of each."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .._kernels.flat import extrema, network
from .._kernels.ranking import keys
from .._kernels.ranking.cube import index_colors
from .._kernels.ranking.renumbering import invert
from .._kernels.ranking.sorting import argsort, sortable
from ._lattice import Lattice, Quantity
from ._palette import Palette
from ._value import ColorOrder


@dataclass(frozen=True, eq=False)
class Packed(Lattice):
    """The planes are a view of the colors themselves. Their keys exist only inside the kernel, a few rows at a time."""

    packing: keys.Packing

    def colors(self, planes: np.ndarray, threads: int = 1) -> np.ndarray:
        return np.ascontiguousarray(planes.transpose(*range(1, planes.ndim), 0))

    def extremum(
        self, planes: np.ndarray, mask: np.ndarray, greatest: bool, threads: int, valid: np.ndarray | None
    ) -> np.ndarray:
        return np.moveaxis(extrema.extremum(self.colors(planes), mask, greatest, threads, valid, self.packing), -1, 0)

    def select_rank(
        self, planes: np.ndarray, mask: np.ndarray, rank: int, threads: int, valid: np.ndarray | None
    ) -> np.ndarray:
        return np.moveaxis(network.select_rank(self.colors(planes), mask, rank, threads, valid, self.packing), -1, 0)

    def measure(self, planes: np.ndarray, quantity: Quantity) -> tuple[np.ndarray, np.ndarray]:
        rows = np.arange(planes[0].size).reshape(1, *planes.shape[1:])
        return Palette(self.order, self.colors(planes).reshape(-1, len(planes))).measure(rows, quantity)

    def join(self, planes: np.ndarray, other: Self, other_planes: np.ndarray) -> tuple[np.ndarray, np.ndarray, Self]:
        return planes, other_planes, self


def packing_of(order: ColorOrder, n_pixels: int, n_channels: int) -> keys.Packing | None:
    """The order's packing, if it has one that is worth making for so many pixels."""
    if order.basis == "luminance" and n_channels in (3, 4):
        return keys.by_luminance() if n_channels == 3 else keys.by_luminance_with_alpha()
    if n_channels != 3:
        return None
    if order.basis == "extremes":
        return _by_extremes(order) if n_pixels >= 1 << 16 else None
    return _by_channels(order) if order.basis else None


def packing_by_census(order: ColorOrder, colors: np.ndarray, threads: int) -> keys.Packing:
    """The packing of any total order, for only the ``(n, 3)`` colors of one image."""
    index, distinct = index_colors(colors, threads)
    return keys.by_census(index, distinct, Palette(order, distinct).argsort(threads))


def _by_channels(order: ColorOrder) -> keys.Packing | None:
    """The packing of an order whose criteria each read one channel, or None if its keys would not fit.

    A color's place in the order is a number with one digit for each criterion, and so a sum of one term for each
    channel. The terms are read off the ramps from black to pure red, green and blue.
    """
    ramps = (np.arange(256)[:, None] * np.eye(3)[:, None]).astype(np.uint8).reshape(-1, 3)
    places = np.zeros((3, 256))
    for criterion in Palette(order, ramps).criteria(slice(None)):
        digits = criterion * 2**32 if order.basis == "bits" else np.unique(criterion, return_inverse=True)[1]
        places = places * (digits.max() + 1) + (digits - digits[0]).reshape(3, 256)
        if order.basis == "bits":
            break
    places -= places.min(axis=1, keepdims=True)
    return keys.by_channels(places) if places.max(axis=1).sum() <= keys.PLACES else None


def _by_extremes(order: ColorOrder) -> keys.Packing:
    """The packing of an order that reads only a color's greatest and least channel. Pairs that tie share a place."""
    high, low = np.tril_indices(256)
    colors = np.column_stack([high, low, low]).astype(np.uint8)
    columns = [sortable(criterion, rounded=True) for criterion in Palette(order, colors).criteria(slice(None))]
    sorter = argsort(lambda which: (column[which] for column in columns), len(colors))
    starts_place = np.any([np.diff(column[sorter], prepend=column[sorter[0]]) != 0 for column in columns], axis=0)
    places = np.zeros((256, 256), np.int64)
    places[high, low] = np.cumsum(starts_place)[invert(sorter)]
    return keys.by_extremes(places)
