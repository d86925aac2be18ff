"""Quasi-flat zones, by joining neighbors in a forest whose roots are each zone's first pixel.

``values`` are ``(pixels, channels)``, with a rim of pixels that are not ``valid``. A difference is the Euclidean
distance, or else the greatest over the channels.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from .._jit import inner, kernel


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
                count += valid[p + step] & (difference <= alpha)
    return pairs[:count], differences[:count]


def within_range(
    values: np.ndarray, pairs: np.ndarray, differences: np.ndarray, omega: float, euclidean: bool
) -> np.ndarray:
    """Which pairs lie in a zone of range at most ``omega``, once all pairs that are as close have been joined.

    ``values`` is written to.
    """
    # Words of a difference's leading bits and its index sort fastest, and leave little for the exact sort.
    bits = len(pairs).bit_length()
    keys = differences.view(np.int64) & -1 << bits
    keys |= np.arange(len(keys), dtype=np.int32)
    keys.sort()
    keys &= (1 << bits) - 1
    levels = differences[keys]
    if (levels[1:] < levels[:-1]).any():
        keys = keys[np.argsort(levels, kind="stable")]
        levels.sort(kind="stable")
    return _grow(values, values.copy(), pairs, keys, levels, omega, euclidean)


@kernel
def _grow(
    low: np.ndarray,
    high: np.ndarray,
    pairs: np.ndarray,
    order: np.ndarray,
    levels: np.ndarray,
    omega: float,
    euclidean: bool,
) -> np.ndarray:
    """Kruskal's algorithm. Each root has its zone's least and greatest values, until the zone is too wide."""
    parent, wide = np.arange(len(low), dtype=np.int32), np.zeros(len(low), np.bool_)
    kept, start, last = np.zeros(len(pairs), np.bool_), 0, len(order) - 1
    for i in range(len(order)):
        # In this order the pairs jump all over the image. Each step of a later look-up is asked for in good time.
        _prefetch(pairs, order[min(i + 24, last)])
        for end in range(2):
            _prefetch(parent, pairs[order[min(i + 16, last)], end])
            soon = parent[pairs[order[min(i + 8, last)], end]]
            _prefetch(parent, soon)
            _prefetch(wide, soon)
            _prefetch(low, soon)
            _prefetch(high, soon)

        root, other = _join(parent, pairs[order[i], 0], pairs[order[i], 1])
        wide[root] |= wide[other]
        if root != other and not wide[root]:
            for channel in range(low.shape[1]):
                low[root, channel] = min(low[root, channel], low[other, channel])
                high[root, channel] = max(high[root, channel], high[other, channel])
            wide[root] = _difference(low, root, high, root, euclidean) > omega
        if i == last or levels[i + 1] != levels[i]:
            for tied in range(start, i + 1):
                kept[order[tied]] = not wide[_root(parent, pairs[order[tied], 0])]
            start = i + 1
    return kept


@kernel
def components(valid: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """The parts that the pairs connect, numbered from 1 in scan order; 0 where not ``valid``."""
    labels, count = np.arange(len(valid), dtype=np.int32), 0
    for i in range(len(pairs)):
        _join(labels, pairs[i, 0], pairs[i, 1])
    for p in range(len(valid)):  # A parent comes before its children, so it has its number already.
        if labels[p] == p:
            count += valid[p]
            labels[p] = count * valid[p]
        else:
            labels[p] = labels[labels[p]]
    return labels


@inner
def _difference(these: np.ndarray, p: int, those: np.ndarray, q: int, euclidean: bool) -> float:
    total = 0.0
    for channel in range(these.shape[1]):
        gap = abs(these[p, channel] - those[q, channel])
        total = total + gap * gap if euclidean else max(total, gap)
    return np.sqrt(total) if euclidean else total


@inner
def _join(parent: np.ndarray, p: int, q: int) -> tuple[int, int]:
    """The root of the joined tree, and the root that went under it."""
    p, q = _root(parent, p), _root(parent, q)
    parent[max(p, q)] = min(p, q)
    return min(p, q), max(p, q)


@inner
def _root(parent: np.ndarray, p: int) -> int:
    while parent[p] != p:
        parent[p] = parent[parent[p]]
        p = parent[p]
    return p


@intrinsic
def _prefetch(typing_context: Any, array: Any, row: Any) -> Any:
    """Start to bring ``array[row]`` into the cache."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        cells, word = context.make_array(array)(context, builder, args[0]), ir.IntType(32)
        start = builder.bitcast(cells.data, ir.IntType(8).as_pointer())
        place = builder.gep(start, [builder.mul(args[1], builder.extract_value(cells.strides, 0))])
        kind = ir.FunctionType(ir.VoidType(), [place.type, word, word, word])
        prefetch = builder.module.declare_intrinsic("llvm.prefetch", [place.type], kind)
        builder.call(prefetch, [place, word(0), word(3), word(1)])  # To read; to keep; data.

    return types.void(array, types.intp), generate
