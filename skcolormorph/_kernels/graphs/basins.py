"""Loops of the watershed: how much each basin of a relief matters, and the lines between regions."""

import numpy as np

from .._jit import kernel
from .union_find import ALONE, attach, find_root, set_size

_DRY = np.iinfo(np.int64).min  # In place of a parent, at a pixel that the water has not reached.


@kernel
def extinctions(heights: np.ndarray, order: np.ndarray, steps: np.ndarray, by_volume: bool) -> np.ndarray:
    """At one pixel of each regional minimum, its lake's depth or volume when it meets a greater lake.

    The water rises through the raveled ``heights`` at the indices ``order``, lowest first; ``steps`` lead to
    a pixel and its neighbors, and never out of the array. The last lake gets infinity, and all other pixels 0.
    """
    values = np.zeros(len(heights))
    # A lake is a set of pixels, whose root is its minimum. Its volume and water level are kept at the root.
    parent = np.full(len(heights), _DRY)
    volume, level = np.zeros(len(heights)), heights.copy()
    for pixel in order:
        # Raise the lakes around the pixel to its height. The greatest takes in the others, which keep their values.
        winner, greatest = pixel, -1.0
        for step in steps:
            if parent[pixel + step] != _DRY:
                lake = find_root(parent, pixel + step)
                volume[lake] += set_size(parent, lake) * (heights[pixel] - level[lake])
                level[lake] = heights[pixel]
                values[lake] = volume[lake] if by_volume else heights[pixel] - heights[lake]
                if values[lake] > greatest:
                    winner, greatest = lake, values[lake]
        parent[pixel], values[winner] = ALONE, np.inf
        for step in steps:
            lake = find_root(parent, pixel + step) if parent[pixel + step] != _DRY else winner
            if lake != winner:
                attach(parent, winner, lake)
                volume[winner] += volume[lake]
    return values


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
