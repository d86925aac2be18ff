"""Sorting entries by a cascade of criteria."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, tee
from typing import Any

import numpy as np

from .._jit import kernel
from ..threads import in_bands, interruptible

Criteria = Callable[[slice | np.ndarray], Iterable[np.ndarray]]
"""Gives, for some of the entries, one unsigned array per criterion."""

_FEW_CRITERIA = 14
_SIGN = np.int64(-(1 << 63))


def sortable(values: np.ndarray, *, rounded: bool = False) -> np.ndarray:
    """Unsigned integers in the order of ``values``; floats may first be rounded to 37 bits, about 11 digits."""
    if values.dtype.kind in "ub":
        return values.view(f"u{values.itemsize}")
    if values.dtype.kind == "i":
        return (values ^ np.iinfo(values.dtype).min).view(f"u{values.itemsize}")
    bits = np.add(values, 0.0, dtype=np.float64).view(np.int64)  # Adding 0 turns −0 into 0.
    if rounded:
        bits += 1 << 15  # Round to the nearest multiple of 2¹⁶.
        bits &= ~0xFFFF
    bits ^= (bits >> 63) | _SIGN  # Flip all bits of a negative number, and only the sign of any other.
    return bits.view(np.uint64)


def leading_bits(columns: Iterable[np.ndarray], wanted: int) -> np.ndarray:
    """Unsigned columns side by side in a word, the first highest. It reads only those that fill the ``wanted`` bits.

    The result may be the first column itself.
    """
    word, free_bits = None, 64
    for column in columns:
        free_bits -= 8 * column.itemsize
        part: Any = column.astype(np.uint64, copy=False)
        if free_bits:
            part = part << free_bits if free_bits > 0 else part >> -free_bits
        word = part if word is None else word | part
        if 64 - free_bits >= wanted:
            break
    assert word is not None
    return word


def argsort(criteria: Criteria, count: int, threads: int = 1, at_once: int = 1 << 18) -> np.ndarray:
    """The order of ``count`` entries. To save memory, criteria are computed for ``at_once`` entries at a time.

    An entry's leading bits and its index share one word, which numpy sorts with vector instructions.
    The later criteria are computed only for entries that then tie.
    """
    if count <= at_once:
        criteria = _remembered(criteria, count)
    index_bits = count.bit_length()
    index_mask = np.uint64((1 << index_bits) - 1)
    keys = np.empty(count, np.uint64)

    def pack(first: int, last: int) -> None:
        for start in range(first, last, at_once):
            chunk = slice(start, min(start + at_once, last))
            keys[chunk] = leading_bits(criteria(chunk), 64 - index_bits) & ~index_mask
            keys[chunk] |= np.arange(chunk.start, chunk.stop, dtype=np.uint64)
        _sort(keys[first:last])

    def break_ties(first: int, last: int) -> None:
        for start, stop in zip(cuts[first:last], cuts[first + 1 : last + 1], strict=True):
            heads = keys[start:stop] >> index_bits
            tied = np.zeros(len(heads), bool)
            tied[1:] = heads[1:] == heads[:-1]
            tied[:-1] |= tied[1:]
            if tied.any():
                entries = order[start:stop][tied]
                order[start:stop][tied] = entries[_sort_ties_early(heads[tied], iter(criteria(entries)))]

    threads = min(threads, math.ceil(count / at_once))
    in_bands(pack, count, threads)
    if threads > 1:
        _sort(keys)
    order = np.bitwise_and(keys, index_mask, out=np.empty(count, np.uint32), casting="unsafe")
    # Cut the entries into chunks of about `at_once`, but never between two that tie.
    cuts = sorted({0, count, *np.searchsorted(keys, keys[at_once::at_once] | index_mask, side="right").tolist()})
    in_bands(break_ties, len(cuts) - 1, threads)
    return order


def _sort_ties_early(heads: np.ndarray, columns: Iterator[np.ndarray]) -> np.ndarray:
    """`_sort_ties`, which reads all the criteria of an image with many bands only if the first few do not decide."""
    first = [*islice(columns, _FEW_CRITERIA)]
    order = _sort_ties(heads, first)
    if len(first) < _FEW_CRITERIA:
        return order
    still_tied = np.all([column[order[1:]] == column[order[:-1]] for column in (heads, *first)], axis=0)
    return _sort_ties(heads, [*first, *columns]) if still_tied.any() else order


def _sort_ties(heads: np.ndarray, columns: list[np.ndarray]) -> np.ndarray:
    """The order of entries already sorted by their ``heads``, the leading bits, with ties broken by the ``columns``.

    Long runs of ties go through `argsort` again, by the run's number and only the columns that vary within a run.
    """
    same = heads[1:] == heads[:-1]
    runs = len(heads) - int(np.count_nonzero(same))
    varying = [column for column in columns if (same & (column[1:] != column[:-1])).any()]
    if len(heads) > max(32 * runs, 4096):
        packed = [np.append(False, ~same).cumsum(dtype=np.min_scalar_type(runs)), *map(_narrowed, varying)]
        # The recursion ends, because the criteria get shorter each time.
        if sum(column.itemsize for column in packed) < sum(column.itemsize for column in columns):
            return argsort(lambda which: (column[which] for column in packed), len(heads), at_once=len(heads))
    return interruptible(lambda: _sort_runs(np.array([heads, *(varying or [heads])], np.uint64)), 500 * len(heads))


def _narrowed(column: np.ndarray) -> np.ndarray:
    """Unsigned values in the same order, without the high and the low bits that all of them share."""
    column = column - column.min()
    used = int(np.bitwise_or.reduce(column))
    unused_low_bits = max((used & -used).bit_length() - 1, 0)
    return (column >> unused_low_bits).astype(np.min_scalar_type(used >> unused_low_bits))


def _sort(keys: np.ndarray) -> None:
    """Sort in place. Merging is faster for a few sorted runs, which threads or a monotone non-flat operator leave."""
    descents = np.count_nonzero(keys[1:] < keys[:-1])
    interruptible(lambda: keys.sort(kind="stable" if 16 * descents < len(keys) else None), 20 * len(keys))


def _remembered(criteria: Criteria, count: int) -> Criteria:
    """The same criteria, computed once for all entries and reused whenever many of them are asked for."""
    kept = criteria(slice(None))

    def reused(which: slice | np.ndarray) -> Iterable[np.ndarray]:
        nonlocal kept
        if isinstance(which, np.ndarray) and 4 * len(which) < count:
            return criteria(which)
        kept, columns = tee(kept)
        return (column[which] for column in columns)

    return reused


@kernel
def _sort_runs(columns: np.ndarray) -> np.ndarray:
    """The lexicographic order of entries that are already sorted by their first criterion: a merge sort per run."""
    depth, count = columns.shape
    order, spare = np.empty(count, np.int64), np.empty(count, np.int64)
    start = 0
    for stop in range(1, count + 1):
        order[stop - 1] = stop - 1
        if stop < count and columns[0, stop] == columns[0, start]:
            continue
        width = 1
        while width < stop - start:
            for low in range(start, stop - width, 2 * width):
                middle, high = low + width, min(low + 2 * width, stop)
                for i in range(low, middle):
                    spare[i] = order[i]
                left, right = low, middle
                while left < middle:
                    c = 1
                    while right < high and c < depth - 1 and columns[c, spare[left]] == columns[c, order[right]]:
                        c += 1
                    if right < high and columns[c, order[right]] < columns[c, spare[left]]:
                        order[left + right - middle] = order[right]
                        right += 1
                    else:
                        order[left + right - middle] = spare[left]
                        left += 1
            width *= 2
        start = stop
    return order
