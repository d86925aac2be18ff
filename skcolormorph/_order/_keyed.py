"""The lattice of a tile whose colors are not worth ranking: a key for each pixel, which leads back to its color."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Self

import numpy as np

from .._base import Pixels
from .._kernels.ranking.distinct import distinct
from .._kernels.ranking.leads import find_ties, make_keys
from .._kernels.ranking.renumbering import gather
from .._kernels.ranking.sorting import leading_bits
from .._kernels.threads import in_bands
from ._lattice import Lattice, Quantity
from ._palette import Palette
from ._value import ColorOrder

_SMALL_PALETTE = 100_000  # So many colors stay in the cache.
_MOST_COORDINATES, _AT_ONCE = 1 << 20, 400_000  # In values, over all channels.


@dataclass(frozen=True, eq=False)
class Keyed(Lattice):
    """One plane of keys: the leading bits of a color's cascade, and below them a slot. ``sources`` are the pixels.

    A slot is a pixel's own number, unless ties made some trade theirs; ``owners`` then has the pixel of each slot.
    Keys compare as their colors do, except that equal colors may have different keys.
    """

    owners: np.ndarray | None = None

    @classmethod
    def of(cls, order: ColorOrder, colors: np.ndarray, span: int, threads: int) -> tuple[Self, np.ndarray]:
        """The lattice of ``(n, channels)`` pixels, and keys that compare rightly up to ``span`` pixels apart."""
        slot_bits = _slot_bits(colors)
        keys = make_keys(_criteria(Palette(order, colors), threads), len(colors), slot_bits)
        tied = find_ties(keys, slot_bits, colors, span)
        if not len(tied):
            return cls(order, colors), keys.view(np.float64)
        # The full cascade sorts the tied colors, which then take the tied pixels' slots in that order.
        rivals, which = distinct(gather(colors, tied))
        slots, owners = tied[Palette(order, rivals).sort()[1][which]], np.arange(len(colors), dtype=np.uint32)
        owners[slots] = tied
        keys.view(np.int64)[tied] += slots - tied
        return cls(order, colors, owners), keys.view(np.float64)

    def colors(self, planes: np.ndarray, threads: int = 1) -> np.ndarray:
        if self.owners is None:
            colors = gather(self.sources, planes.reshape(-1), threads, _slot_bits(self.sources))
        else:
            colors = gather(self.sources, self._pixels(planes), threads)
        return colors.reshape(*planes.shape[1:], -1)

    def measure(self, planes: np.ndarray, quantity: Quantity) -> tuple[np.ndarray, np.ndarray]:
        return self._unsorted.table(quantity), self._pixels(planes).reshape(planes.shape[1:])

    def _pixels(self, planes: np.ndarray) -> np.ndarray:
        """The number of the pixel that each key stands for."""
        owners = np.arange(len(self.sources), dtype=np.uint32) if self.owners is None else self.owners
        return gather(owners, planes.reshape(-1), bits=_slot_bits(self.sources))

    def join(self, planes: np.ndarray, other: Self, other_planes: np.ndarray) -> tuple[np.ndarray, np.ndarray, Self]:
        raise AssertionError("A formula works on one tile.")

    @cached_property
    def _unsorted(self) -> Palette:
        return Palette(self.order, self.sources)


def keys_pay_off(order: ColorOrder, image: Pixels) -> bool:
    """Whether a key for each pixel is possible, and likely to cost less than a rank for each distinct color."""
    if not order.compares_colors:
        return False
    most_to_rank = math.prod(image.shape) / 4
    if order.basis == "luminance" or order.reads_stored:  # Such a key costs less than a look into a large palette.
        most_to_rank = min(most_to_rank / 4, _SMALL_PALETTE)
    return _estimate_distinct(image) > most_to_rank


def _estimate_distinct(image: Pixels) -> float:
    """Chao's estimate of the number of colors, from how many of them occur once and twice in a small sample."""
    count = math.prod(image.shape)
    where = np.random.default_rng(0).integers(count, size=3 * math.isqrt(count))
    _, which = distinct(gather(image.colors.reshape(count, -1), where))
    occurrences = np.bincount(which)
    once, twice = np.count_nonzero(occurrences == 1), np.count_nonzero(occurrences == 2)
    return len(occurrences) + once * (once - 1) / (2 * (twice + 1))


def _criteria(pixels: Palette, threads: int) -> Iterable[np.ndarray]:
    """The pixels' cascade. If their coordinates would take much memory, only its leading bits, as one criterion."""
    if pixels.order.basis == "luminance" and (n_channels := pixels.sources.shape[1]) > 1:
        return islice(pixels.cascade(slice(None)), n_channels - 2)  # Any visibility, and luminance: the rest is slow.
    if pixels.order.reads_stored or pixels.sources.size <= _MOST_COORDINATES:
        return pixels.cascade(slice(None))
    leads, at_once = np.empty(len(pixels.sources), np.uint64), max(_AT_ONCE // pixels.sources.shape[1], 1)

    def fill(first: int, last: int) -> None:
        for start in range(first, last, at_once):
            part = slice(start, min(start + at_once, last))
            leads[part] = leading_bits(pixels.cascade(part), 48)

    in_bands(fill, len(leads), threads)
    return [leads]


def _slot_bits(colors: np.ndarray) -> int:
    return (len(colors) - 1).bit_length()
