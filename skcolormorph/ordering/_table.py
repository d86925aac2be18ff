"""From pixels to ranks, each distinct color being ranked once."""

from threading import Lock
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._kernels import cube
from .._kernels.distinct import distinct
from ._lattice import LARGE, Palette

if TYPE_CHECKING:
    from ._base import Ordering


def rank_pixels(ordering: "Ordering", pixels: np.ndarray, threads: int) -> tuple[np.ndarray, Palette]:
    """The rank of each of ``(n, channels)`` pixels, and their palette."""
    if pixels.dtype == np.uint8 and pixels.shape[1] == 3 and len(pixels) >= LARGE:
        table = ordering.__dict__.setdefault("_table", ColorTable())
        return table.rank(ordering, np.ascontiguousarray(pixels), threads)
    colors, inverse = distinct(pixels)
    palette, ranks = Palette(ordering, colors).sort(threads)
    return ranks.take(inverse), palette


class _Known(NamedTuple):
    members: np.ndarray
    ranks: np.ndarray
    colors: np.ndarray


class ColorTable:
    """The 8-bit colors that an ordering has ranked, kept for its next large image.

    These are the last image's colors, until ranking images one by one has cost as much as ranking all
    16.7 million colors would. From then on they are all colors, in 120 MB.
    """

    def __init__(self) -> None:
        self._known: _Known | None = None
        self._spent = 0
        self._lock = Lock()

    def rank(self, ordering: "Ordering", pixels: np.ndarray, threads: int) -> tuple[np.ndarray, Palette]:
        known = self._known
        ranks = None if known is None else cube.look_up(pixels, known.members, known.ranks, threads)
        if known is None or ranks is None:
            known = self._learn(ordering, pixels, threads)
            ranks = cube.look_up(pixels, known.members, known.ranks, threads)
            assert ranks is not None
        # The table holds no palette, which would point back to the ordering and keep both alive.
        return ranks, Palette(ordering, known.colors)

    def _learn(self, ordering: "Ordering", pixels: np.ndarray, threads: int) -> _Known:
        if self._spent >= cube.CUBE:
            with self._lock:
                if self._known is None or len(self._known.ranks) < cube.CUBE:
                    self._known = _rank(ordering, np.empty(0, np.uint64), cube.all_colors(), threads)
                return self._known
        known = _rank(ordering, *cube.index_colors(pixels, threads), threads)
        with self._lock:
            if self._spent < cube.CUBE:
                self._known = known
                self._spent += len(known.ranks) + len(pixels) // 16  # Finding a pixel's color costs about that.
        return known


def _rank(ordering: "Ordering", members: np.ndarray, colors: np.ndarray, threads: int) -> _Known:
    palette, ranks = Palette(ordering, colors).sort(threads)
    return _Known(members, ranks, palette.sources)
