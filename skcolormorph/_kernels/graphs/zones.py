"""Quasi-flat zones, by joining similar neighbors in a union-find.

``values`` are ``(pixels, channels)``, with a rim of pixels that are not ``valid``. A difference is the Euclidean
distance, or else the greatest over the channels. ``ahead`` are the steps to the neighbors later in scan order.
"""

import numpy as np
from numba import uintp

from .._jit import inlined, kernel
from ..vectors import prefetch_cell
from .union_find import ALONE, find_root, unite


@kernel
def close_pairs(
    values: np.ndarray, valid: np.ndarray, ahead: np.ndarray, alpha: float, euclidean: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of neighbors that differ by at most ``alpha``, and their differences."""
    pairs, differences = np.empty((len(valid) * len(ahead), 2), np.int32), np.empty(len(valid) * len(ahead))
    count = 0
    for p in range(len(valid)):
        if valid[p]:
            for step in ahead:
                difference = _difference(values, p, values, p + step, euclidean)
                pairs[count, 0], pairs[count, 1], differences[count] = p, p + step, difference
                count += valid[p + step] & (difference <= alpha)  # Otherwise the next pair overwrites this one.
    return pairs[:count], differences[:count]


def within_range(
    values: np.ndarray, pairs: np.ndarray, differences: np.ndarray, omega: float, euclidean: bool
) -> np.ndarray:
    """Which pairs lie in a zone of range at most ``omega``, once all pairs that are as close have been joined.

    ``values`` is written to.
    """
    # Faster than argsort: replace the low bits of each difference with its index, and sort those integers.
    index_mask = (1 << len(pairs).bit_length()) - 1
    order = differences.view(np.int64) & ~index_mask
    order |= np.arange(len(order), dtype=np.int32)
    order.sort()
    order &= index_mask
    levels = differences[order]
    if (levels[1:] < levels[:-1]).any():  # Some differ only in the bits that were replaced.
        order = order[np.argsort(levels, kind="stable")]
        levels.sort(kind="stable")
    return _grow_zones(values, values.copy(), pairs, order, levels, omega, euclidean)


@kernel
def _grow_zones(
    low: np.ndarray,
    high: np.ndarray,
    pairs: np.ndarray,
    order: np.ndarray,
    levels: np.ndarray,
    omega: float,
    euclidean: bool,
) -> np.ndarray:
    """Kruskal's algorithm. Each root has its zone's least and greatest values, until the zone is too wide."""
    parent, too_wide = np.full(len(low), ALONE, np.int32), np.zeros(len(low), np.bool_)
    kept, first_tied, last = np.zeros(len(pairs), np.bool_), 0, len(order) - 1
    for i in range(len(order)):
        # In this order the pairs jump all over the image. So fetch ahead, in three stages that each need the one
        # before: a pair, then the parents of its pixels, then what is stored at those parents.
        prefetch_cell(pairs, 2 * order[min(i + 24, last)])
        for end in range(2):
            prefetch_cell(parent, pairs[uintp(order[min(i + 16, last)]), end])
            pixel = pairs[uintp(order[min(i + 8, last)]), end]
            likely_root = pixel if parent[uintp(pixel)] < 0 else parent[uintp(pixel)]
            prefetch_cell(parent, likely_root)
            prefetch_cell(too_wide, likely_root)
            prefetch_cell(low, likely_root * low.shape[1])
            prefetch_cell(high, likely_root * low.shape[1])

        root, other = unite(parent, find_root(parent, pairs[order[i], 0]), find_root(parent, pairs[order[i], 1]))
        too_wide[root] |= too_wide[other]
        if root != other and not too_wide[root]:
            for channel in range(low.shape[1]):
                low[root, channel] = min(low[root, channel], low[other, channel])
                high[root, channel] = max(high[root, channel], high[other, channel])
            too_wide[root] = _difference(low, root, high, root, euclidean) > omega
        if i == last or levels[i + 1] != levels[i]:  # Equally close pairs are judged once all are joined.
            for tied in range(first_tied, i + 1):
                kept[order[tied]] = not too_wide[find_root(parent, pairs[order[tied], 0])]
            first_tied = i + 1
    return kept


@kernel
def components(valid: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """The parts that the pairs connect, numbered from 1 in scan order; 0 where not ``valid``."""
    parent = np.full(len(valid), ALONE, np.int32)
    for i in range(len(pairs)):
        unite(parent, find_root(parent, pairs[i, 0]), find_root(parent, pairs[i, 1]))
    # The labels overwrite the parents. A parent comes before its children, so it has its label when they ask.
    labels, count = parent, 0
    for p in range(len(valid)):
        if parent[p] < 0:
            count += valid[p]
            labels[p] = count * valid[p]
        else:
            labels[p] = labels[parent[p]]
    return labels


@inlined
def _difference(these: np.ndarray, p: int, those: np.ndarray, q: int, euclidean: bool) -> float:
    total = 0.0
    for channel in range(these.shape[1]):
        gap = abs(these[p, channel] - those[q, channel])
        total = total + gap * gap if euclidean else max(total, gap)
    return np.sqrt(total) if euclidean else total
