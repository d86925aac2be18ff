"""The watershed's flood from seeds, which breaks every tie as scikit-image's does.

Pixels leave a binary heap by their level, and then by their age: the order in which they came in. All seeds have age 0,
so among those of one height the heap's own layout decides. Another kind of queue would move some borders.

An entry of the heap is two words: the level as a `sortable` integer, and a tag, which is the age above the pixel's
index. Places count entries from 1, so that the children of a place are at twice it, and next to that.
"""

from functools import partial

import numpy as np
from numba import uint64, uintp

from .._jit import allocation_free_kernel, inlined
from ..neighbors import Neighbors
from ..ranking.renumbering import gather
from ..ranking.sorting import sortable
from ..threads import interruptible
from ..vectors import CACHE_LINE, prefetch_cell

_Entry = tuple[int, int]

_AGE_SHIFT = np.uint64(32)
_LOW_HALF = np.uint64(2**32 - 1)  # No float, not even −∞, is so low as a sortable integer.


def flood(relief: np.ndarray, seeds: np.ndarray, mask: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """Each pixel's label from the seed whose water reaches it first, through ``mask`` and ``valid`` pixels; or 0."""
    grid = Neighbors(relief.shape, mask)
    distances = np.abs(np.argwhere(mask) - 1).sum(axis=1)
    steps = grid.steps[np.argsort(distances, kind="stable")][1:]  # The nearest first, without the pixel itself.
    cells = grid.pad(sortable(relief.astype(np.float64, copy=False)), 0, valid=valid)
    places = np.flatnonzero((seeds != 0) & valid)
    in_map = tuple(along + 1 for along in np.unravel_index(places, seeds.shape))
    starts = np.ravel_multi_index(in_map, tuple(side + 2 for side in seeds.shape))
    heap = np.empty(4 * relief.size + CACHE_LINE, np.uint64)  # Only the part in use takes memory.
    heap = heap[-heap.ctypes.data % CACHE_LINE // heap.itemsize :]  # Then siblings share a line of the cache.
    interruptible(partial(_flood, cells, starts, tuple(steps.tolist()), heap), 100 * relief.size)
    labels = np.zeros(len(starts) + 2, seeds.dtype)  # The first is for missing pixels, and the last for dry ones.
    labels[1:-1] = seeds.flat[places]
    numbers = np.minimum(grid.crop(cells), len(labels) - 1, out=np.empty(seeds.shape, np.uint32), casting="unsafe")
    return gather(labels, numbers.reshape(-1)).reshape(seeds.shape)


@allocation_free_kernel
def _flood(cells: np.ndarray, starts: np.ndarray, steps: tuple[int, ...], heap: np.ndarray) -> None:
    """A cell holds its height while it is dry, and then the number of its seed, from 1. Outside, it holds 0.

    The ``steps`` are a tuple, so that the compiler unrolls the loops over them.
    """
    size, age = 0, uint64(0)
    for start in starts:
        size += 1
        _insert(heap, size, (cells[start], uint64(start)))
        cells[start] = size
    while size:
        level, tag = _entry(heap, 1)
        p = np.intp(tag & _LOW_HALF)
        for step in steps:  # These arrive while the heap is mended.
            prefetch_cell(cells, p + step)
        _remove_top(heap, size)
        size -= 1
        for step in steps:
            height = cells[uintp(p + step)]
            if height > _LOW_HALF:
                cells[uintp(p + step)] = cells[uintp(p)]
                size, age = size + 1, age + uint64(1)
                _insert(heap, size, (max(height, level), age << _AGE_SHIFT | uint64(p + step)))


@inlined
def _entry(heap: np.ndarray, place: int) -> _Entry:
    return heap[uintp(2 * place)], heap[uintp(2 * place + 1)]


@inlined
def _put(heap: np.ndarray, place: int, entry: _Entry) -> None:
    heap[uintp(2 * place)], heap[uintp(2 * place + 1)] = entry


@inlined
def _precedes(entry: _Entry, other: _Entry) -> bool:
    """Whether the level is lower, or else equal and the entry older. As a sum, this takes no branch."""
    is_older = (entry[1] | _LOW_HALF) < other[1]
    return entry[0] < other[0] + uint64(is_older)


@inlined
def _insert(heap: np.ndarray, place: int, entry: _Entry) -> None:
    """Let an entry rise from the first free place."""
    while place > 1 and _precedes(entry, _entry(heap, place >> 1)):
        _put(heap, place, _entry(heap, place >> 1))
        place >>= 1
    _put(heap, place, entry)


@inlined
def _remove_top(heap: np.ndarray, size: int) -> None:
    """Move the gap at the top down along the lesser children, and let the last entry rise from where it ends.

    That entry also stays where it was, so every left child has a right one. The children of both children are
    compared before it is known which are needed, so that the processor need not wait. Some may lie beyond the end.
    """
    last, place = _entry(heap, size), 1
    goes_right = _right_is_less(heap, place)
    while 2 * place < size:
        for word in range(0, 32, 8):  # The 16 entries four generations down.
            prefetch_cell(heap, 32 * place + word)
        after_left, after_right = _right_is_less(heap, 2 * place), _right_is_less(heap, 2 * place + 1)
        child = 2 * place + goes_right
        goes_right = (after_left & (not goes_right)) | (after_right & goes_right)
        _put(heap, place, _entry(heap, child))
        place = child
    while place > 1 and not _precedes(_entry(heap, place >> 1), last):  # It passes its equals, unlike a new entry.
        _put(heap, place, _entry(heap, place >> 1))
        place >>= 1
    _put(heap, place, last)


@inlined
def _right_is_less(heap: np.ndarray, parent: int) -> bool:
    return _precedes(_entry(heap, 2 * parent + 1), _entry(heap, 2 * parent))
