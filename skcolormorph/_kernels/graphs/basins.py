"""How much each basin of a relief matters."""

import numpy as np

from .._jit import kernel


@kernel
def extinctions(heights: np.ndarray, order: np.ndarray, steps: np.ndarray, by_volume: bool) -> np.ndarray:
    """At one pixel of each regional minimum, its lake's depth or volume when it meets a greater lake.

    The water rises through the raveled ``heights`` at the indices ``order``, lowest first; ``steps`` lead to
    a pixel and its neighbors, and never out of the array. The last lake gets infinity, and all other pixels 0.
    """
    values = np.zeros(len(heights))
    # A lake is a tree of pixels, whose root is its minimum. Its measures are kept at the root.
    parent = np.full(len(heights), -1)
    area, volume, level = np.ones(len(heights)), np.zeros(len(heights)), heights.copy()
    for pixel in order:
        winner, most = pixel, -1.0
        for step in steps:
            if parent[pixel + step] >= 0:
                lake = _root(parent, pixel + step)
                volume[lake] += area[lake] * (heights[pixel] - level[lake])
                level[lake] = heights[pixel]
                values[lake] = volume[lake] if by_volume else heights[pixel] - heights[lake]
                if values[lake] > most:
                    winner, most = lake, values[lake]
        parent[pixel], values[winner] = pixel, np.inf
        for step in steps:
            lake = _root(parent, pixel + step) if parent[pixel + step] >= 0 else winner
            if lake != winner:
                parent[lake] = winner
                area[winner] += area[lake]
                volume[winner] += volume[lake]
    return values


@kernel
def _root(parent: np.ndarray, pixel: int) -> int:
    while parent[pixel] != pixel:
        parent[pixel] = parent[parent[pixel]]
        pixel = parent[pixel]
    return pixel


@kernel
def keep_apart(labels: np.ndarray, order: np.ndarray, steps: np.ndarray) -> None:
    """Clear each pixel of ``order`` in turn, if a neighbor that came before it still has another label."""
    wanted = labels[order]
    labels[order] = 0
    for i, pixel in enumerate(order):
        labels[pixel] = wanted[i]
        for step in steps:
            if labels[pixel + step] != 0 and labels[pixel + step] != wanted[i]:
                labels[pixel] = 0
