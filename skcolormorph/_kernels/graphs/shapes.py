"""The tree of shapes of a gray plane: the insides of its level lines, light and dark alike.

Level lines run between pixels, so the plane gains a cell for each side and corner of a pixel, which holds all the
levels from the least to the greatest around it. A flood from the first pixel follows each line as far as it goes
before it changes level. The shapes are then the max-tree of the order in which cells were flooded (Géraud, Carlinet,
Crozet and Najman).
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numba import int64, uintp
from scipy import ndimage

from .._jit import allocation_free_kernel
from ..threads import interruptible
from ..vectors import prefetch_cell
from .level_queue import NONE, empty_queue, highest, lowest_from, pop, push
from .trees import UNSEEN, Tree, check_size

_CROSS = np.array([[0, 1, 0], [1, 1, 1], [0, 1, 0]], bool)


def remove_grains(ranks: np.ndarray, area: float, valid: np.ndarray | None = None) -> np.ndarray:
    """Remove each level line that has fewer than ``area`` pixels on one side, by flattening its smaller side."""
    # Around a hole in the data level lines need not nest, and removing one can open the way to another.
    has_holes = valid is not None and ndimage.label(~np.pad(valid, 1), np.ones((3, 3)))[1] > 1
    while True:
        tree = tree_of_shapes(ranks, valid)
        nodes, roots = np.arange(len(tree.parent)), tree.nearest(np.zeros(len(tree.parent), bool))
        outer_area = tree.area[roots] - tree.area
        # The flood may have begun in a grain. Then the small side of the first few lines is their outside.
        inverted = (outer_area < area) & (outer_area < tree.area)
        innermost = np.full_like(nodes, len(nodes))
        np.minimum.at(innermost, roots[inverted], nodes[inverted])
        levels = tree.level[np.where(inverted, innermost[roots], nodes)]
        kept = inverted | ((tree.area >= area) & (outer_area >= area))
        result = tree.paint(levels[tree.nearest(kept)])
        if not has_holes or np.array_equal(result[valid], ranks[valid]):
            return result
        ranks = result


def tree_of_shapes(ranks: np.ndarray, valid: np.ndarray | None = None) -> Tree:
    """The shapes as seen from the first valid pixel of each island. A line ends at the border or a missing pixel."""
    check_size(4 * (ranks.shape[0] + 1) * (ranks.shape[1] + 1))
    shape = 2 * np.array(ranks.shape) - 1
    cells = None if valid is None else _interleave(valid, np.logical_and, np.empty(shape, bool))
    depth, levels = _depths(ranks, cells)
    tree = Tree.build(depth, _CROSS, cells)
    tree = replace(tree, level=levels[tree.level], node=tree.node[::2, ::2].copy())
    return replace(tree, area=tree.total(np.ones(ranks.shape, bool)))


def _depths(ranks: np.ndarray, present: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
    """How often the flood changed level before each cell, and its level after each change."""
    cells = np.full((2 * ranks.shape[0] + 1, 2 * ranks.shape[1] + 1, 3), NONE, np.int32)
    low, high, links = np.moveaxis(cells[1:-1, 1:-1], -1, 0)
    _interleave(ranks, np.minimum, low)
    _interleave(ranks, np.maximum, high)
    np.copyto(links, UNSEEN, where=True if present is None else present)
    levels, queue = np.empty(links.size, np.int32), empty_queue(int(ranks.max()) + 1)
    interruptible(partial(_follow_lines, cells.reshape(-1), cells.shape[1], *queue, levels), 100 * links.size)
    return links.copy(), levels


def _interleave(pixels: np.ndarray, pick: np.ufunc, cells: np.ndarray) -> np.ndarray:
    """Fill ``cells`` with the pixels, and each side and corner between them with the ``pick`` of those around it."""
    cells[::2, ::2] = pixels
    cells[::2, 1::2] = sides = pick(pixels[:, :-1], pixels[:, 1:])
    cells[1::2, ::2], cells[1::2, 1::2] = pick(pixels[:-1], pixels[1:]), pick(sides[:-1], sides[1:])
    return cells


@allocation_free_kernel
def _follow_lines(cells: np.ndarray, width: int, heads: np.ndarray, bits: np.ndarray, levels: np.ndarray) -> None:
    """Each cell has three entries: its least level, its greatest, and a link, which ends up as its depth."""
    low, high, links = cells[::3], cells[1::3], cells[2::3]
    depth = -1
    for start in range(len(links)):
        if links[start] != UNSEEN:
            continue
        level = int64(low[start])
        push(heads, bits, links, level, start)
        while level != NONE:
            depth += 1
            levels[depth] = level
            for row in range(-2, 3):
                for nearby_level in (max(level - 2, 0), min(level + 2, len(heads) - 1)):
                    prefetch_cell(cells, 3 * (heads[uintp(nearby_level)] + row * width))
            while heads[uintp(level)] != NONE:
                p = pop(heads, bits, links, level)
                links[uintp(p)] = depth
                for row in (-3, 3):
                    prefetch_cell(cells, 3 * (p + row * width))
                for step in (-width, width, -1, 1):
                    q = uintp(p + step)
                    if links[q] == UNSEEN:
                        push(heads, bits, links, min(max(level, low[q]), high[q]), p + step)
            above = lowest_from(bits, level)
            level = highest(bits, level) if above == NONE else above
