"""Sums over distances between points."""

import numpy as np
from numba import uintp

from .._jit import kernel
from ..ranking.sorting import sortable
from ..threads import in_bands

_BLOCK = 512


def paired_distances(
    points: np.ndarray, which: np.ndarray, other_points: np.ndarray, other_which: np.ndarray, threads: int = 1
) -> np.ndarray:
    """The Euclidean distance from ``points[which]`` to ``other_points[other_which]``."""
    # 64-bit integers are subtracted before they are rounded to floats.
    if points.dtype == other_points.dtype and points.dtype.str[1:] in ("i8", "u8"):
        ours, theirs = sortable(points), sortable(other_points)
    else:
        ours, theirs = np.asarray(points, np.float64), np.asarray(other_points, np.float64)
    out = np.empty(len(which))
    in_bands(
        lambda a, b: _paired_distances(ours, which[a:b], theirs, other_which[a:b], out[a:b]), len(out), threads, cost=10
    )
    return out


@kernel
def _paired_distances(
    points: np.ndarray, which: np.ndarray, others: np.ndarray, other_which: np.ndarray, out: np.ndarray
) -> None:
    for i in range(len(out)):
        p, q = min(which[i], len(points) - 1), min(other_which[i], len(others) - 1)
        total = gap = 0.0
        for c in range(points.shape[1]):
            gap = float(max(points[p, c], others[q, c]) - min(points[p, c], others[q, c]))
            total += gap * gap
        out[i] = np.sqrt(total) if points.shape[1] > 1 else gap


def inverse_distance_sums(points: np.ndarray, charges: np.ndarray, nearest: float) -> np.ndarray:
    """Σ 1 / max(r, nearest) over the charges, at each of ``(n, 3)`` points."""
    (x, y, z), sums = np.ascontiguousarray(points.T), np.zeros(len(points))
    in_bands(lambda a, b: _sum_inverses(x[a:b], y[a:b], z[a:b], charges, nearest, sums[a:b]), len(x), 1, len(charges))
    return sums


def outlyingness(points: np.ndarray, directions: np.ndarray, centers: np.ndarray, spreads: np.ndarray) -> np.ndarray:
    """Each point's greatest |projection − center| / spread, over the directions."""
    to_three_channels = [(0, 0), (0, max(3 - points.shape[1], 0))]
    points, directions = np.pad(points, to_three_channels), np.pad(directions, to_three_channels)
    columns, out = np.ascontiguousarray(points.T), np.zeros(len(points))
    in_spreads = np.ascontiguousarray(directions / spreads[:, None]), centers / spreads
    in_bands(lambda a, b: _project(columns, a, *in_spreads, out[a:b]), len(out), 1, directions.size / 4)
    return out


@kernel
def _sum_inverses(
    x: np.ndarray, y: np.ndarray, z: np.ndarray, charges: np.ndarray, nearest: float, sums: np.ndarray
) -> None:
    for j in range(len(charges)):
        u, v, w = charges[j, 0], charges[j, 1], charges[j, 2]
        for i in range(len(x)):
            sums[i] += 1 / max(np.sqrt((x[i] - u) ** 2 + (y[i] - v) ** 2 + (z[i] - w) ** 2), nearest)


@kernel
def _project(columns: np.ndarray, first: int, directions: np.ndarray, centers: np.ndarray, out: np.ndarray) -> None:
    offsets, depth = np.empty(_BLOCK), len(columns)
    for start in range(0, len(out), _BLOCK):
        most = out[start : start + _BLOCK]
        # The last three channels in one pass, and any others before it.
        x, y, z = columns[-3, first + start :], columns[-2, first + start :], columns[-1, first + start :]
        offsets[:] = 0
        for j in range(len(directions)):
            for c in range(depth - 3):
                column, factor = columns[c, first + start :], directions[j, c]
                for i in range(uintp(len(most))):
                    offsets[i] = (offsets[i] if c else 0) + factor * column[i]
            u, v, w, center = directions[j, -3], directions[j, -2], directions[j, -1], centers[j]
            for i in range(uintp(len(most))):
                offset = abs(offsets[i] + u * x[i] + v * y[i] + w * z[i] - center)
                most[i] = offset if offset > most[i] else most[i]
