"""Footprints of growing size."""

import numpy as np

from .._base import check_choice
from .._base.footprints import check_extent

_NORMS = {"disk": 2, "diamond": 1, "square": np.inf}


def check_shape(shape: str) -> None:
    """Refuse an unknown shape."""
    check_choice("shape", shape, _NORMS)


def ball(shape: str, radius: int, sides: tuple[int, ...]) -> np.ndarray:
    """The footprint of that shape and radius, without the cells that reach beyond any image of these sides."""
    reach = np.minimum(radius, np.array(sides) - 1)
    check_extent(2 * reach + 1)
    offsets = np.moveaxis(np.indices(2 * reach + 1), 0, -1) - reach
    return np.linalg.norm(offsets, _NORMS[shape], axis=-1) <= radius
