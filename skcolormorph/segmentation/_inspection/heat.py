"""From the heat of an image's cells to a map of its pixels."""

import sys
from typing import Any

import numpy as np

from ..._base import Pixels, is_lazy
from ..._kernels.flat.extrema import extremum
from .cells import CELL

_GAP = 25  # The side, in cells, of the square that closes the gaps between warm places.
# For each pixel along a cell: the step to the nearer neighbor, and that one's share. The middle keeps the cell's value.
_STEPS = np.array([-1, 0, 0, 1])
_SHARES = np.array([1 / 3, 0, 0, 1 / 3], np.float32)


def warm_the_gaps(heat: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """Raise the cells between warm places halfway to those, but never above 1, nor above the greatest.

    A large defect often shows only at its rim and in patches.
    """
    square = np.ones((_GAP, _GAP), bool)
    closed = extremum(extremum(np.minimum(heat, 1), square, True, valid=valid), square, False, valid=valid)
    return np.maximum(heat, (heat + np.where(valid, closed, 0)) / 2)


def to_pixels(heat: np.ndarray, whole: np.ndarray, pixels: Pixels) -> Any:
    """The cells' heat at each pixel, as the kind of array that was given. Its greatest value stays the same."""
    if is_lazy(pixels.stored):
        dask = sys.modules["dask.array"]
        rows, cols = (dask.arange(sum(chunks), chunks=(chunks,)) for chunks in pixels.stored.chunks[:2])
        cells = sys.modules["dask"].delayed((heat, whole), traverse=False)
        values = dask.blockwise(_blend, "ij", rows, "i", cols, "j", cells=cells, meta=np.empty((0, 0), np.float32))
        return pixels.as_map(values)
    return pixels.as_map(_blend(np.arange(pixels.shape[0]), np.arange(pixels.shape[1]), (heat, whole)))


def _blend(rows: np.ndarray, cols: np.ndarray, cells: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
    """At these pixels, their cell's value, shading into its neighbors'. A cell that lacks pixels is not blended."""
    heat, whole = cells
    own = np.ix_(rows // CELL, cols // CELL)
    values = heat[own]
    for axis, places in enumerate((rows, cols)):
        steps, shares = (np.expand_dims(table[places % CELL], 1 - axis) for table in (_STEPS, _SHARES))
        beside = list(own)
        beside[axis] = np.clip(own[axis] + steps, 0, heat.shape[axis] - 1)
        values += shares * (heat[*beside] - heat[own]) * (whole[own] & whole[*beside])
    return values
