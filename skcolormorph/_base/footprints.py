"""Footprints, in one form; and the balls, lines and pairs that operators make for themselves."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._kernels.flat.extrema import extremum
from .parameters import check_number

FootprintLike: TypeAlias = ArrayLike | Sequence[tuple[ArrayLike, int]] | None

MOST_CELLS = 2**25  # A square of 5792 pixels a side.
BALL_NORMS = {"disk": 2, "diamond": 1, "square": np.inf}


@dataclass(frozen=True, eq=False)
class Footprint:
    """A boolean ``mask`` with odd sides, whose origin is its center; ``shape`` is as the user gave it."""

    mask: np.ndarray
    shape: tuple[int, ...]

    @property
    def reach(self) -> tuple[int, ...]:
        """How far a window extends from its pixel, along each axis."""
        return tuple(side // 2 for side in self.mask.shape)

    @property
    def offsets(self) -> np.ndarray:
        """The cells relative to the origin, in row-major order, as ``(cells, ndim)``."""
        return np.argwhere(self.mask) - self.reach

    def check_windows(self, shape: Sequence[int], unbounded: tuple[int, ...] = ()) -> None:
        """Refuse to leave some pixel of an image of that shape without a neighbor; it goes on along some axes."""
        if self.mask[self.reach]:
            return
        mask = np.asarray(self.mask.any(axis=unbounded, keepdims=True))
        if not extremum(np.ones(np.minimum(shape, mask.shape), np.uint8), mask, greatest=True).all():
            raise ValueError(
                f"At some pixels of an image of shape {tuple(shape)}, the whole footprint falls outside. "
                "Include its origin, the cell at size // 2."
            )


def centered(cells: np.ndarray) -> np.ndarray:
    """Cells with each even side lengthened, so that the origin at ``size // 2`` becomes the center."""
    if all(side % 2 for side in cells.shape):
        return cells
    return np.pad(cells, [(0, 1 - side % 2) for side in cells.shape])


def check_footprint(footprint: FootprintLike, ndim: int) -> Footprint:
    """Read an array or a decomposition sequence, for images of ``ndim`` axes. None is the cross."""
    if footprint is None:
        return Footprint(_cross(ndim).copy(), (3,) * ndim)
    cells = _compose(footprint, ndim) if _is_sequence(footprint) else _check_cells(footprint, ndim)
    return Footprint(centered(cells), cells.shape)


def check_extent(shape: Sequence[int]) -> None:
    """Refuse a footprint of absurd size, before anything is allocated for it."""
    if np.prod(shape, dtype=float) > MOST_CELLS:
        raise ValueError(
            f"A footprint of shape {tuple(map(int, shape))} has more than {MOST_CELLS:,} cells. "
            "Shrink the image and the footprint, or apply a smaller one several times."
        )


def ball(radius: int, ndim: int, shape: str = "disk", within: Sequence[int] | None = None) -> np.ndarray:
    """The cells at most ``radius`` from the origin: a "disk", "diamond" or "square" of ``ndim`` axes.

    Those that reach beyond every pixel of an image of the shape ``within`` are left out.
    """
    reach = np.full(ndim, radius) if within is None else np.minimum(radius, np.subtract(within, 1))
    check_extent(2 * reach + 1)
    offsets = np.moveaxis(np.indices(2 * reach + 1), 0, -1) - reach
    return np.linalg.norm(offsets, BALL_NORMS[shape], axis=-1) <= radius


def line(length: int, degrees: float = 0) -> np.ndarray:
    """``length`` pixels through the origin of a plane, at an angle counter-clockwise from the horizontal."""
    return line_along(length, np.array([-math.sin(math.radians(degrees)), math.cos(math.radians(degrees))]))


def line_along(length: int, direction: np.ndarray) -> np.ndarray:
    """``length`` pixels through the origin, one step apart on the axis along which ``direction`` runs most."""
    check_extent([length])
    steps = np.arange(length) - length // 2
    return from_offsets(np.rint(np.outer(steps, direction / np.abs(direction).max())).astype(int))


def all_lines(length: int, ndim: int) -> Iterator[np.ndarray]:
    """Every digital segment of ``length`` pixels. One that passes midway between two pixels comes with each."""
    last, seen = max(length - 1, 1), set()
    for axis, across in product(range(ndim), product(range(-last, last + 1), repeat=ndim - 1)):
        end = np.insert(np.array(across, int), axis, last)
        for rounds_down in product((0, 1), repeat=ndim):
            # The pixels nearest to k · end / last, in whole numbers so that halves are rounded exactly as chosen.
            offsets = (2 * np.outer(np.arange(length), end) + last - rounds_down) // (2 * last)
            offsets -= offsets[length // 2]
            if (cells := frozenset(map(bytes, offsets))) not in seen:
                seen.add(cells)
                yield from_offsets(offsets)


def pair(offset: np.ndarray) -> np.ndarray:
    """The footprint {0, offset}."""
    return from_offsets(np.array([0 * offset, offset]))


def from_offsets(offsets: np.ndarray) -> np.ndarray:
    """The smallest mask with its origin at the center that holds these cells, given as ``(cells, ndim)``."""
    reach = np.abs(offsets).max(axis=0)
    check_extent(2 * reach + 1)
    mask = np.zeros(2 * reach + 1, bool)
    mask[*(offsets + reach).T] = True
    return mask


@cache
def _cross(ndim: int) -> np.ndarray:
    return ball(1, ndim)


def _is_sequence(footprint: Any) -> bool:
    return (
        isinstance(footprint, list | tuple)
        and len(footprint) > 0
        and all(isinstance(part, list | tuple) and len(part) == 2 and np.ndim(part[0]) for part in footprint)
        and all(isinstance(part[1], Integral) for part in footprint)
    )


def _check_cells(footprint: Any, ndim: int) -> np.ndarray:
    cells = np.asarray(footprint)
    if cells.dtype.kind in "iu" and (cells.ndim == 0 or (ndim > 1 and cells.shape in [(ndim,), (2,)])):
        shape = tuple(cells.tolist() if cells.ndim else [int(cells)] * ndim)
        raise (ValueError if cells.ndim else TypeError)(
            f"A footprint is an array of zeros and ones, not a size. For {footprint!r}, use np.ones({shape}), "
            "or a shape such as skimage.morphology.disk(3)."
        )
    if cells.dtype.kind not in "buif" or cells.ndim == 0:
        raise TypeError(
            f"A footprint is an array of zeros and ones, not {footprint!r}. "
            "Use skimage.morphology.disk(3) or np.ones((3, 3)), for example."
        )
    if cells.ndim != ndim:
        raise ValueError(
            f"The footprint has {cells.ndim} dimensions, but the image has {ndim} besides its channels. Give a "
            f"{ndim}-D footprint, or say where the channels are with channel_axis (None for a gray volume)."
        )
    check_extent(cells.shape)
    mask = cells != 0
    if not mask.any():
        raise ValueError("The footprint is empty. Set at least one of its cells to 1.")
    if (cells[mask] != cells.max()).any():
        raise ValueError("A footprint holds only zeros and ones. Give the heights of its cells as `structure`.")
    return mask


def _compose(sequence: Any, ndim: int) -> np.ndarray:
    """The Minkowski sum of a sequence. Applied in turn, its parts would lose paths that leave the image."""
    parts = [(centered(_check_cells(cells, ndim)), repeats) for cells, repeats in sequence]
    for _, repeats in parts:
        check_number("each count in a footprint sequence", repeats, 0, MOST_CELLS, integer=True)
    check_extent(2 * sum(np.array(cells.shape) // 2 * repeats for cells, repeats in parts) + 1)  # type: ignore[arg-type]
    total = np.ones((1,) * ndim, np.uint8)
    for cells, repeats in parts:
        for _ in range(repeats if cells.size > 1 else 0):
            total = extremum(np.pad(total, [(side // 2,) * 2 for side in cells.shape]), np.flip(cells), greatest=True)
    return total.astype(bool)
