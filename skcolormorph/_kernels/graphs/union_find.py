"""Disjoint sets of pixels, as trees in one array of signed integers.

``parent[p]`` is the parent of pixel p. A root holds minus the size of its set instead, so a pixel alone holds −1.
"""

import numpy as np
from numba import uintp

from .._jit import inlined

ALONE = -1


@inlined
def find_root(parent: np.ndarray, pixel: int) -> int:
    """The root of a pixel's set. Pixels on the way are linked to their grandparents, which halves the path."""
    while parent[uintp(pixel)] >= 0:
        above = parent[uintp(pixel)]
        if parent[uintp(above)] >= 0:
            above = parent[uintp(above)]
            parent[uintp(pixel)] = above
        pixel = above
    return pixel


@inlined
def set_size(parent: np.ndarray, root: int) -> int:
    return -parent[uintp(root)]


@inlined
def attach(parent: np.ndarray, root: int, other_root: int) -> None:
    """Put the set of ``other_root`` under ``root``. They must differ."""
    parent[uintp(root)] += parent[uintp(other_root)]
    parent[uintp(other_root)] = root


@inlined
def unite(parent: np.ndarray, root: int, other_root: int) -> tuple[int, int]:
    """Join two sets under the root that is first in scan order. Returns both roots, that one first."""
    first, second = min(root, other_root), max(root, other_root)
    if first != second:
        attach(parent, first, second)
    return first, second
