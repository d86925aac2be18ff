"""Filters of categories, whose codes run from 0 to ``missing - 1``. A missing pixel has the code ``missing``."""

from functools import partial

import numpy as np
from numba import uintp

from .._jit import allocation_free_kernel, inlined, kernel
from ..graphs.union_find import ALONE, find_root, set_size, unite
from ..neighbors import Neighbors
from ..threads import in_bands, interruptible


def majority(codes: np.ndarray, missing: int, mask: np.ndarray, threads: int = 1) -> np.ndarray:
    """The commonest code of each window; in a tie the pixel's own if it is among them, else the least."""
    neighbors = Neighbors(codes.shape, mask, threads, trim=True)
    padded = neighbors.pad(codes, missing)
    lost, gained = neighbors.edges()
    out, cost = np.empty_like(padded), 4 * len(lost) + min(missing, len(neighbors.steps))
    neighbors.run(_vote, padded, missing, neighbors.steps, lost, gained, out, cost=cost)
    return neighbors.crop(out)


def sieve(codes: np.ndarray, missing: int, min_size: int, mask: np.ndarray) -> np.ndarray:
    """Smallest first, give each region of fewer than ``min_size`` pixels the code of its largest neighbor.

    The regions are the sets of a union-find, in which a missing pixel has the parent 0 and so is no root.
    ``ring`` leads from each pixel to another of its region, and through all of them back to itself.
    """
    neighbors = Neighbors(codes.shape, mask, trim=True)
    padded, steps = neighbors.pad(codes, missing), neighbors.steps[neighbors.steps != 0]
    parent, ring = np.empty((2, len(padded)), np.int32 if len(padded) < 2**31 else np.int64)
    in_bands(partial(_join_equal_neighbors, padded, missing, steps[steps < 0], parent, ring), len(padded), 1, 50)

    # Each round takes the sizes from `low` to twice that. A region joins one at least as large, so the result
    # is too large for this round. Sorting once a round therefore does the work of a priority queue.
    roots, limit = np.flatnonzero(parent < 0), 1
    while limit < min_size:
        roots = roots[parent[roots] < 0]
        if len(roots) <= 1:
            break
        low, limit = limit, min(2 * limit, min_size)
        sizes = -parent[roots]
        due = (low <= sizes) & (sizes < limit)
        queue = roots[due][np.argsort(sizes[due].astype(np.min_scalar_type(limit)), kind="stable")]
        cost = 20.0 * len(steps) * limit * len(queue)
        interruptible(partial(_absorb, queue, limit, padded, missing, steps, parent, ring), cost)
    return neighbors.crop(padded)


@inlined
def _update_count(
    code: int, change: int, counts: np.ndarray, present: np.ndarray, places: np.ndarray, kinds: int
) -> int:
    """Change a code's count by ±1. Returns the new number of ``kinds``: the codes whose count is not 0.

    Those are listed in ``present[:kinds]``, and ``places[code]`` is a code's index in that list.
    """
    counts[code] += change
    if counts[code] == 0:
        last = present[uintp(kinds - 1)]
        present[places[code]], places[last] = last, places[code]
        return kinds - 1
    if counts[code] == change:
        present[uintp(kinds)], places[code] = code, kinds
        return kinds + 1
    return kinds


@kernel
def _vote(
    starts: np.ndarray,
    width: int,
    codes: np.ndarray,
    missing: int,
    cells: np.ndarray,
    lost: np.ndarray,
    gained: np.ndarray,
    out: np.ndarray,
) -> None:
    """A sliding histogram, of which only the occupied bins are ever read."""
    counts, places = np.zeros(missing + 1, np.int32), np.empty(missing + 1, np.uint32)
    present = np.empty(len(cells) + 1, np.uint32)
    for start in starts:
        kinds = 0
        for cell in cells:
            kinds = _update_count(codes[start + cell], 1, counts, present, places, kinds)
        for x in range(start, start + width):
            for i in range(len(lost) if x > start else 0):
                old, new = codes[uintp(x + lost[i])], codes[uintp(x + gained[i])]
                if old != new:
                    kinds = _update_count(old, -1, counts, present, places, kinds)
                    kinds = _update_count(new, 1, counts, present, places, kinds)
            own = best = np.uint32(codes[uintp(x)])
            if own != missing and 2 * counts[own] < len(cells):  # With half the votes it wins anyway.
                for i in range(kinds):
                    code = present[i]  # It wins a tie if it is less than the best, unless that is the pixel's own.
                    if code != missing and counts[code] + (best != own and code < best) > counts[best]:
                        best = code
            out[uintp(x)] = best
        for i in range(kinds):
            counts[present[i]] = 0


@inlined
def _merge_regions(root: int, pixel: int, parent: np.ndarray, ring: np.ndarray) -> int:
    """Merge the region of a root with that of a pixel, and return the new root."""
    first, second = unite(parent, root, find_root(parent, pixel))
    if first != second:  # Swapping two successors splices two rings into one.
        ring[uintp(first)], ring[uintp(second)] = ring[uintp(second)], ring[uintp(first)]
    return first


@allocation_free_kernel
def _join_equal_neighbors(
    codes: np.ndarray, missing: int, behind: np.ndarray, parent: np.ndarray, ring: np.ndarray, start: int, stop: int
) -> None:
    for x in range(start, stop):
        code, root = codes[uintp(x)], x
        parent[uintp(x)], ring[uintp(x)] = ALONE if code != missing else 0, x
        for i in range(len(behind) if code != missing else 0):
            if codes[uintp(x + behind[i])] == code and parent[uintp(x + behind[i])] != root:
                root = _merge_regions(root, x + behind[i], parent, ring)


@kernel
def _absorb(
    queue: np.ndarray,
    limit: int,
    codes: np.ndarray,
    missing: int,
    steps: np.ndarray,
    parent: np.ndarray,
    ring: np.ndarray,
) -> None:
    """Merge each region of the queue that is still smaller than ``limit``."""
    members = np.empty(limit, np.int64)
    for root in queue:
        size, largest = set_size(parent, root), -1
        if not 0 < size < limit:  # It is no longer a root, or has grown.
            continue
        x = root
        for i in range(size):
            members[i] = x = ring[x]
            for step in steps:
                if codes[x + step] != missing and codes[x + step] != codes[x]:
                    other = find_root(parent, x + step)
                    # Roots hold minus their sizes: the larger region wins, and of equal ones the first.
                    if largest < 0 or (parent[other], other) < (parent[largest], largest):
                        largest = other
        if largest < 0:
            continue
        for i in range(size):
            codes[members[i]] = codes[largest]
        for i in range(size):  # Its new code may also join it to other neighbors.
            for step in steps:
                if codes[members[i] + step] == codes[largest]:
                    root = _merge_regions(root, members[i] + step, parent, ring)
