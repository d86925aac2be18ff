"""A hierarchy of regions: the basins of a relief, merged two at a time.

Arrays are raveled and have a rim of missing pixels, so that ``steps`` to a neighbor never leave them. In the graph of
regions, boundary ``b`` has the half-edges ``2 * b`` and ``2 * b + 1``, one in each of its regions: so the opposite of
half-edge ``h`` is ``h ^ 1``, and its boundary is ``h >> 1``. Each region's half-edges form a circular, doubly linked
list. The rows of ``ring`` hold first the head of each region's list, at the region's number, and then the half-edges.
"""

from heapq import heapify, heappop, heappush

import numpy as np

from .._jit import allocation_free_kernel, inlined, kernel

# The columns of the arrays `ring`, `boundaries` and `regions`.
_AFTER, _BEFORE, _FAR = 0, 1, 2  # A half-edge's neighbors in its ring, and the region at its other end.
_SUM, _LENGTH, _QUEUED = 0, 1, 2  # A boundary's total strength, its pairs of pixels, and its cost in the queue.
_AREA, _WEIGHT, _LEVEL = 0, 1, 2  # A region's pixels, its factor in a cost, and the cost of its last merge.
_SEARCH_LIMIT = 100  # Boundaries that one search looks at. A speckled background has too many to scan for each speck.


@kernel
def descend(heights: np.ndarray, steps: np.ndarray) -> tuple[np.ndarray, int]:
    """Each pixel's basin by steepest descent, numbered from 1 in scan order, and their count. NaN gets 0.

    A plateau drains by its nearest outlet, or else is a minimum.
    """
    size = len(heights)
    drain, queue = np.full(size, -1, np.int32), np.empty(size, np.int32)
    tail = 0
    for p in range(size):
        if not np.isnan(heights[p]):
            lowest, on_plateau = p, False
            for step in steps:
                lowest = p + step if heights[p + step] < heights[lowest] else lowest
                on_plateau |= heights[p + step] == heights[p]
            if lowest != p:
                drain[p], queue[tail] = lowest, p
                tail += on_plateau  # Only the outlets of plateaus stay in the queue.
    _drain_plateaus(heights, steps, drain, queue, tail)

    basins, count = np.zeros(size, np.int32), 0
    for p in range(size):
        if np.isnan(heights[p]):
            continue
        end = p
        while not basins[end] and drain[end] >= 0 and drain[end] != end:
            end = drain[end]
        if not basins[end]:  # The path ends in a new minimum.
            drain[end] = queue[0] = end
            _drain_plateaus(heights, steps, drain, queue, 1)
            count += 1
            basins[end] = count
        q = p
        while q != end:
            basins[q], q = basins[end], drain[q]
    return basins, count


@inlined
def _drain_plateaus(heights: np.ndarray, steps: np.ndarray, drain: np.ndarray, queue: np.ndarray, tail: int) -> None:
    """Drain the rest of the queued pixels' plateaus through them, nearest first."""
    head = 0
    while head < tail:
        p = queue[head]
        head += 1
        for step in steps:
            if drain[p + step] < 0 and heights[p + step] == heights[p]:
                drain[p + step], queue[tail] = p, p + step
                tail += 1


@kernel
def connect(heights: np.ndarray, basins: np.ndarray, count: int, ahead: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rings and the boundaries of the basins' graph. ``ahead`` are the positive steps."""
    heads = 2 * (count // 2 + 1)  # For the regions 0 to count, rounded up so that half-edges start at an even row.
    end = heads
    ring = np.empty((heads + 2 * len(ahead) * len(basins), 3), np.int32)  # Only the part in use takes memory.
    boundaries = np.empty((len(ring) // 2, 3))
    boundaries[: heads // 2] = 0
    for head in range(heads):
        ring[head, _AFTER] = ring[head, _BEFORE] = head
    for p in range(len(basins) - ahead.max()):
        for step in ahead:
            a, b = basins[p], basins[p + step]
            if a != b and a and b:
                half = _find_half_edge(ring, a, b)
                if half < 0:
                    half, end = end, end + 2
                    ring[half, _FAR], ring[half + 1, _FAR] = b, a
                    _link(ring, half, a)
                    _link(ring, half + 1, b)
                    boundaries[half >> 1] = 0
                boundaries[half >> 1, _SUM] += (heights[p] + heights[p + step]) / 2
                boundaries[half >> 1, _LENGTH] += 1
    return ring[:end], boundaries[: end // 2]


@kernel
def merge(ring: np.ndarray, boundaries: np.ndarray, areas: np.ndarray, power: float) -> tuple[np.ndarray, np.ndarray]:
    """Merge across the boundary of least mean strength × (the smaller region's share of all) ** power, to the end.

    Returns each merge's smaller and larger region, and its cost. The larger keeps its number. The arrays are changed.

    No merge makes a boundary cheaper than both its parts were. So one that is the cheapest of both its regions
    may be merged early, which keeps the work within the cache. The caller must sort the merges by cost, stably.
    """
    regions = np.zeros((len(areas), 3))
    total = max(areas.sum(), 1)
    for region, area in enumerate(areas):
        regions[region, _AREA], regions[region, _WEIGHT] = area, (area / total) ** power
    pairs, costs, done = np.empty((len(areas), 2), np.int32), np.empty(len(areas)), 0
    merged_in_pass = len(areas)
    while 16 * merged_in_pass > len(areas) - done + 16:  # While a pass merges over a 16th of the regions left.
        before = done
        for region in range(1, len(areas)):
            edge = _find_mutually_cheapest(ring, boundaries, regions, region)
            if edge >= 0:
                costs[done] = _merge_across(ring, boundaries, regions, edge, total, power, pairs[done])
                done += 1
        merged_in_pass = done - before

    # The rest, cheapest first. A boundary's cost in the queue may be too low, and is corrected when it is popped.
    queue = [(0.0, 0)][:0]  # An empty list whose type numba can infer.
    for edge in range(len(boundaries)):
        if boundaries[edge, _LENGTH]:
            boundaries[edge, _QUEUED] = _cost(ring, boundaries, regions, edge)
            queue.append((boundaries[edge, _QUEUED], edge))
    heapify(queue)
    while queue:
        queued, edge = heappop(queue)
        if boundaries[edge, _LENGTH]:
            boundaries[edge, _QUEUED] = _cost(ring, boundaries, regions, edge)
            if boundaries[edge, _QUEUED] > queued:
                heappush(queue, (boundaries[edge, _QUEUED], edge))
            else:
                costs[done] = _merge_across(ring, boundaries, regions, edge, total, power, pairs[done])
                done += 1
    return pairs[:done], costs[:done]


@inlined
def _find_mutually_cheapest(ring: np.ndarray, boundaries: np.ndarray, regions: np.ndarray, region: int) -> int:
    """Follow ever cheaper boundaries to one that is the cheapest of both its regions; −1 if that takes long."""
    least, best, half = np.inf, -1, ring[region, _AFTER]
    for _ in range(_SEARCH_LIMIT):
        if half != region:
            cost = _cost(ring, boundaries, regions, half >> 1)
            if cost < least:
                least, best = cost, half
            half = ring[half, _AFTER]
        elif best < 0 or ring[best, _FAR] == region:
            return best >> 1
        else:
            region = ring[best, _FAR]
            half = ring[region, _AFTER]
    return -1


@inlined
def _cost(ring: np.ndarray, boundaries: np.ndarray, regions: np.ndarray, edge: int) -> float:
    lesser = min(regions[ring[2 * edge, _FAR], _WEIGHT], regions[ring[2 * edge + 1, _FAR], _WEIGHT])
    return boundaries[edge, _SUM] / boundaries[edge, _LENGTH] * lesser


@allocation_free_kernel
def _merge_across(
    ring: np.ndarray, boundaries: np.ndarray, regions: np.ndarray, edge: int, total: int, power: float, pair: np.ndarray
) -> float:
    """Write the two regions to ``pair``. Return the cost, which rounding must not put below their earlier merges'."""
    small, large = ring[2 * edge, _FAR], ring[2 * edge + 1, _FAR]
    if regions[small, _AREA] > regions[large, _AREA]:
        small, large = large, small
    cost = max(_cost(ring, boundaries, regions, edge), regions[small, _LEVEL], regions[large, _LEVEL])
    _remove(ring, boundaries, edge)
    _hand_over(ring, boundaries, small, large)
    regions[large, _AREA] += regions[small, _AREA]
    regions[large, _WEIGHT], regions[large, _LEVEL] = (regions[large, _AREA] / total) ** power, cost
    pair[0], pair[1] = small, large
    return cost


@inlined
def _hand_over(ring: np.ndarray, boundaries: np.ndarray, small: int, large: int) -> None:
    """Give the small region's boundaries to the large. Two to one neighbor fuse, and keep the lower queued cost."""
    while ring[small, _AFTER] != small:
        half = ring[small, _AFTER]
        twin = _find_half_edge(ring, large, ring[half, _FAR])
        _unlink(ring, half)
        _link(ring, half, large)
        ring[half ^ 1, _FAR] = large
        if twin >= 0:
            kept, gone = half >> 1, twin >> 1
            if boundaries[gone, _QUEUED] < boundaries[kept, _QUEUED]:
                kept, gone = gone, kept
            boundaries[kept, _SUM] += boundaries[gone, _SUM]
            boundaries[kept, _LENGTH] += boundaries[gone, _LENGTH]
            _remove(ring, boundaries, gone)


@inlined
def _find_half_edge(ring: np.ndarray, a: int, b: int) -> int:
    """A half-edge between two regions, or −1. It searches both lists in step, and moves a find to the front."""
    from_a, from_b = ring[a, _AFTER], ring[b, _AFTER]
    while from_a != a and from_b != b:
        if ring[from_a, _FAR] == b or ring[from_b, _FAR] == a:
            half, head = (from_a, a) if ring[from_a, _FAR] == b else (from_b, b)
            _unlink(ring, half)
            _link(ring, half, head)
            return half
        from_a, from_b = ring[from_a, _AFTER], ring[from_b, _AFTER]
    return -1


@inlined
def _remove(ring: np.ndarray, boundaries: np.ndarray, edge: int) -> None:
    _unlink(ring, 2 * edge)
    _unlink(ring, 2 * edge + 1)
    boundaries[edge, _LENGTH] = 0  # This marks a boundary that is gone.


@inlined
def _link(ring: np.ndarray, half: int, head: int) -> None:
    after = ring[head, _AFTER]
    ring[half, _AFTER], ring[half, _BEFORE] = after, head
    ring[head, _AFTER] = ring[after, _BEFORE] = half


@inlined
def _unlink(ring: np.ndarray, half: int) -> None:
    after, before = ring[half, _AFTER], ring[half, _BEFORE]
    ring[before, _AFTER], ring[after, _BEFORE] = after, before


@kernel
def last_merges(basins: np.ndarray, ahead: np.ndarray, parent: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """For each pixel, the turn after which the pixels ahead of it are in its region; 0 if they always are.

    Region r joins ``parent[r]`` at ``turn[r]``, from 1. The smaller joins the larger, so the chains are short.
    """
    turns = np.zeros(len(basins), np.int32)
    for p in range(len(basins) - ahead.max()):
        for step in ahead:
            a, b = basins[p], basins[p + step]
            while a != b and a and b:
                if turn[a] > turn[b]:
                    a, b = b, a
                turns[p], a = max(turns[p], turn[a]), parent[a]
    return turns
