"""Checks that the descriptors share."""

from itertools import pairwise
from typing import Any

import numpy as np

from .._base import check_number

_MOST_SIZES = 1000


def check_sizes(name: str, sizes: Any) -> list[int]:
    """Whole numbers of pixels, in increasing order."""
    if np.ndim(sizes) != 1 or len(sizes) == 0:
        raise ValueError(f"{name}={sizes!r} is not allowed. Give a sequence of whole numbers, such as (1, 2, 4).")
    if len(sizes) > _MOST_SIZES:
        raise ValueError(f"{name} has {len(sizes)} entries, each of which takes a pass. Give at most {_MOST_SIZES}.")
    for size in sizes:
        check_number(f"each of {name}", size, 1, 2**31, integer=True)
    if any(small >= large for small, large in pairwise(sizes)):
        raise ValueError(f"{name}={sizes!r} is not increasing. Sort it, and give each value once.")
    return [int(size) for size in sizes]
