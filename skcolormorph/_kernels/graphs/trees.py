"""The max-tree: the connected components of a gray array's upper level sets, each a child of the one around it."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from numba import int64, uintp

from .._jit import allocation_free_kernel
from ..neighbors import Neighbors
from ..ranking.renumbering import gather
from ..threads import interruptible
from ..vectors import prefetch_cell
from .level_queue import NONE, empty_queue, highest, pop, push

UNSEEN = -2  # The link of a pixel that the flood has not reached.
_PREFETCH_LEVELS = 8  # How far below the current level a cell is fetched in advance.
_LEVEL, _NAME, _DONE_BEFORE = 0, 1, 2  # The columns of the stack of open nodes.


@dataclass(frozen=True, eq=False)
class Tree:
    """The ``parent``, ``level`` and ``area`` of each node, and the smallest ``node`` that holds each pixel.

    Children come before their parents. Each island of valid pixels has a root, which is its own parent. The node of
    a missing pixel is −1.
    """

    parent: np.ndarray
    level: np.ndarray
    area: np.ndarray
    node: np.ndarray

    @classmethod
    def build(cls, levels: np.ndarray, mask: np.ndarray, valid: np.ndarray | None = None) -> Self:
        """The tree of an array of ranks, whose pixels are connected through ``mask``."""
        neighbors = Neighbors(levels.shape, mask)
        check_size(math.prod(side + 2 for side in levels.shape))
        cells = np.full((*np.add(levels.shape, 2), 2), NONE, np.int32)
        values, links = (neighbors.crop(cells[..., each]) for each in (0, 1))
        for column, initial in ((values, levels), (links, UNSEEN)):
            np.copyto(column, initial, "unsafe", where=True if valid is None else valid)
        count, steps = int(levels.max(initial=0)) + 1, neighbors.steps[neighbors.steps != 0]
        nodes, stack = np.empty((4, levels.size + 1), np.int32), np.empty((count + 1, 3), np.int32)
        flood = partial(_flood, cells.reshape(-1), steps, *empty_queue(count), stack, *nodes)
        node_count = interruptible(flood, 100 * levels.size)
        number, parent, level, area = nodes[:, : node_count + 1]
        number[-1] = NONE  # A missing pixel's link is −1, which `gather` clips to this spare last entry.
        node = gather(number, links.astype(np.uint32).reshape(-1)).reshape(levels.shape)
        return cls(gather(number, parent[:-1].view(np.uint32)), level[:-1], area[:-1], node)

    def nearest(self, chosen: np.ndarray) -> np.ndarray:
        """For each node, the first chosen one on the way from it to its root, or else the root."""
        found = np.empty_like(self.parent)
        _nearest(self.parent, chosen, found)
        return found

    def paint(self, values: np.ndarray) -> np.ndarray:
        """An image of a value for each node; 0 where pixels are missing."""
        with_zero = np.append(values, values.dtype.type(0))  # `gather` clips node −1 to the last entry.
        return gather(with_zero, self.node.reshape(-1).view(np.uint32)).reshape(self.node.shape)

    def total(self, values: np.ndarray) -> np.ndarray:
        """For each node, the sum of an image's values over its component."""
        own = np.zeros(len(self.parent), np.float64 if values.dtype.kind == "f" else np.int64)
        _reduce_pixels(self.node.reshape(-1), np.ascontiguousarray(values, own.dtype).reshape(-1), own, greatest=False)
        _reduce_children(self.parent, own, greatest=False)
        return own

    def greatest(self, values: np.ndarray) -> np.ndarray:
        """For each node, the greatest value in its component, of an image of non-negative integers."""
        own = np.zeros(len(self.parent), np.int32)
        _reduce_pixels(self.node.reshape(-1), np.ascontiguousarray(values, np.int32).reshape(-1), own, greatest=True)
        return self.greatest_below(own)

    def greatest_below(self, values: np.ndarray) -> np.ndarray:
        """For each node, the greatest of its own value and those of its descendants."""
        values = values.copy()
        _reduce_children(self.parent, values, greatest=True)
        return values


def check_size(cells: int) -> None:
    if cells >= 2**31:
        raise ValueError("This image is too large for a component tree, which holds 2**31 cells. Filter it in parts.")


@allocation_free_kernel
def _flood(
    cells: np.ndarray,
    steps: np.ndarray,
    heads: np.ndarray,
    bits: np.ndarray,
    stack: np.ndarray,
    number: np.ndarray,
    parent: np.ndarray,
    level: np.ndarray,
    area: np.ndarray,
) -> int:
    """Salembier's flooding, without recursion: climb to a peak, then always go on at the highest queued cell.

    ``cells`` holds each pixel's value and link side by side. A node gets a provisional name when it opens, and its
    final number when it closes. The links and ``parent`` end up holding names, and ``number`` translates them. A
    node's area is the count of pixels done while it was open. Returns the count of nodes.
    """
    values, links = cells[::2], cells[1::2]
    opened = closed = done = top = 0
    stack[0, _LEVEL] = NONE
    for start in range(len(values)):
        if links[start] != UNSEEN:
            continue
        p, height = start, int64(values[start])
        links[start] = NONE
        while height != NONE:
            if height > stack[top, _LEVEL]:
                top += 1
                stack[top, _LEVEL], stack[top, _NAME], stack[top, _DONE_BEFORE] = height, opened, done
                opened += 1
            climbed = False
            for step in steps:
                q = p + step
                if links[uintp(q)] == UNSEEN:
                    neighbor_height = int64(values[uintp(q)])
                    if neighbor_height > height:
                        push(heads, bits, links, height, p)
                        p, height, links[uintp(q)], climbed = q, neighbor_height, NONE, True
                        break
                    push(heads, bits, links, neighbor_height, q)
            if climbed:
                continue
            links[uintp(p)] = stack[top, _NAME]
            done += 1
            height = highest(bits, height)
            if height != NONE:
                p = pop(heads, bits, links, height)
                # The flood's front winds through the whole image, so the cells that come next are seldom in the cache.
                upcoming = np.intp(heads[uintp(height)])
                upcoming = np.intp(heads[uintp(max(height - _PREFETCH_LEVELS, 0))]) if upcoming == NONE else upcoming
                for row in range(-2, 3):
                    prefetch_cell(cells, 2 * (upcoming + row * steps[0]))
            while height < stack[top, _LEVEL]:
                name = stack[top, _NAME]
                number[name], level[closed], area[closed] = closed, stack[top, _LEVEL], done - stack[top, _DONE_BEFORE]
                if height > stack[top - 1, _LEVEL]:
                    stack[top, _LEVEL], stack[top, _NAME] = height, opened
                    opened += 1
                else:
                    top -= 1
                parent[closed] = stack[top, _NAME] if top else name
                closed += 1
    return closed


@allocation_free_kernel
def _nearest(parent: np.ndarray, chosen: np.ndarray, found: np.ndarray) -> None:
    for node in range(len(parent) - 1, -1, -1):
        found[uintp(node)] = node  # A root is its own parent, and reads this on the next line.
        found[uintp(node)] = found[uintp(node if chosen[uintp(node)] else parent[uintp(node)])]


@allocation_free_kernel
def _reduce_pixels(node: np.ndarray, values: np.ndarray, own: np.ndarray, greatest: bool) -> None:
    for p in range(len(node)):
        if node[p] >= 0:
            at = uintp(node[p])
            own[at] = max(own[at], values[p]) if greatest else own[at] + values[p]


@allocation_free_kernel
def _reduce_children(parent: np.ndarray, own: np.ndarray, greatest: bool) -> None:
    for node in range(len(parent)):
        if parent[node] != node:
            at = uintp(parent[node])
            own[at] = max(own[at], own[node]) if greatest else own[at] + own[node]
