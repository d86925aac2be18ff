"""The max-tree: the connected components of a gray array's upper level sets, each a child of the one around it."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from numba import int64, uintp

from .._jit import lean
from ..neighbors import Neighbors
from ..ranking.renumbering import gather
from ..threads import interruptible
from ..vectors import prefetch_cell
from .level_queue import NONE, empty_queue, highest, pop, push

UNSEEN = -2
_LEAD = 8  # Levels by which fetching a cell leads its use.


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
        for inside, start in ((values, levels), (links, UNSEEN)):
            np.copyto(inside, start, "unsafe", True if valid is None else valid)
        count, steps = int(levels.max(initial=0)) + 1, neighbors.steps[neighbors.steps != 0]
        nodes, stack = np.empty((4, levels.size + 1), np.int32), np.empty((count + 1, 3), np.int32)
        flood = partial(_flood, cells.reshape(-1), steps, *empty_queue(count), stack, *nodes)
        number, parent, level, area = nodes[:, : interruptible(flood, 100 * levels.size) + 1]
        number[-1] = NONE  # Which is where a missing pixel's link is clipped to.
        node = gather(number, links.astype(np.uint32).reshape(-1)).reshape(levels.shape)
        return cls(gather(number, parent[:-1].view(np.uint32)), level[:-1], area[:-1], node)

    def nearest(self, chosen: np.ndarray) -> np.ndarray:
        """For each node, the first chosen one on the way from it to its root, or else the root."""
        found = np.empty_like(self.parent)
        _nearest(self.parent, chosen, found)
        return found

    def paint(self, values: np.ndarray) -> np.ndarray:
        """An image of a value for each node; 0 where pixels are missing."""
        return gather(np.append(values, values.dtype.type(0)), self.node.reshape(-1).view(np.uint32)).reshape(
            self.node.shape
        )

    def total(self, values: np.ndarray) -> np.ndarray:
        """For each node, the sum of an image's values over its component."""
        own = np.zeros(len(self.parent), np.float64 if values.dtype.kind == "f" else np.int64)
        _collect(self.node.reshape(-1), np.ascontiguousarray(values, own.dtype).reshape(-1), own, False)
        _climb(self.parent, own, False)
        return own

    def greatest(self, values: np.ndarray) -> np.ndarray:
        """For each node, the greatest of an image's whole numbers, none negative, in its component."""
        own = np.zeros(len(self.parent), np.int32)
        _collect(self.node.reshape(-1), np.ascontiguousarray(values, np.int32).reshape(-1), own, True)
        return self.greatest_below(own)

    def greatest_below(self, values: np.ndarray) -> np.ndarray:
        """For each node, the greatest of its own value and those of its descendants."""
        _climb(self.parent, values := values.copy(), True)
        return values


def check_size(cells: int) -> None:
    if cells >= 2**31:
        raise ValueError("This image is too large for a component tree, which holds 2**31 cells. Filter it in parts.")


@lean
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
    """Salembier's flooding, without recursion: climb to a peak, then always go on at the highest cell of the shore.

    ``cells`` holds each pixel's value and link side by side. The ``stack`` holds the open nodes: level, name, and
    the pixels that were done before. Nodes are named as they open and numbered as they close. The links and ``parent``
    end up holding names, and ``number`` translates them.
    """
    values, links = cells[::2], cells[1::2]
    opened = closed = done = top = 0
    stack[0, 0] = NONE
    for start in range(len(values)):
        if links[start] != UNSEEN:
            continue
        p, here = start, int64(values[start])
        links[start] = NONE
        while here != NONE:
            if here > stack[top, 0]:
                top += 1
                stack[top, 0], stack[top, 1], stack[top, 2] = here, opened, done
                opened += 1
            climbed = False
            for step in steps:
                q = p + step
                if links[uintp(q)] == UNSEEN:
                    there = int64(values[uintp(q)])
                    if there > here:
                        push(heads, bits, links, here, p)
                        p, here, links[uintp(q)], climbed = q, there, NONE, True
                        break
                    push(heads, bits, links, there, q)
            if climbed:
                continue
            links[uintp(p)] = stack[top, 1]
            done += 1
            here = highest(bits, here)
            if here != NONE:
                p = pop(heads, bits, links, here)
                # The shore winds through the whole image, so the cells that come next are seldom in the cache.
                later = np.intp(heads[uintp(here)])
                later = np.intp(heads[uintp(max(here - _LEAD, 0))]) if later == NONE else later
                for row in range(-2, 3):
                    prefetch_cell(cells, 2 * (later + row * steps[0]))
            while here < stack[top, 0]:
                name = stack[top, 1]
                number[name], level[closed], area[closed] = closed, stack[top, 0], done - stack[top, 2]
                if here > stack[top - 1, 0]:
                    stack[top, 0], stack[top, 1] = here, opened
                    opened += 1
                else:
                    top -= 1
                parent[closed] = stack[top, 1] if top else name
                closed += 1
    return closed


@lean
def _nearest(parent: np.ndarray, chosen: np.ndarray, found: np.ndarray) -> None:
    for node in range(len(parent) - 1, -1, -1):
        found[uintp(node)] = node
        found[uintp(node)] = found[uintp(node if chosen[uintp(node)] else parent[uintp(node)])]


@lean
def _collect(node: np.ndarray, values: np.ndarray, own: np.ndarray, greatest: bool) -> None:
    for p in range(len(node)):
        if node[p] >= 0:
            at = uintp(node[p])
            own[at] = max(own[at], values[p]) if greatest else own[at] + values[p]


@lean
def _climb(parent: np.ndarray, own: np.ndarray, greatest: bool) -> None:
    for node in range(len(parent)):
        if parent[node] != node:
            at = uintp(parent[node])
            own[at] = max(own[at], own[node]) if greatest else own[at] + own[node]
