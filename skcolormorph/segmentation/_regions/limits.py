"""What an image must be like to be split into regions."""

import numpy as np

from ..._base import Pixels

COST = 1000  # Nanoseconds that a flood, a sort or a merge takes for each pixel.
_MOST_PIXELS = 300_000_000  # The kernels count pixels, and up to six boundaries for each, in 32 bits.


def check_splittable(pixels: Pixels) -> Pixels:
    """Refuse an image that is lazy, or too large."""
    pixels.require_in_memory("A region can cross the whole image")
    if np.prod(np.add(pixels.shape, 2.0)) * max(len(pixels.shape) / 3, 1) > _MOST_PIXELS:
        raise ValueError(
            f"An image of shape {pixels.shape} is too large to split into regions at once. Pass parts of it."
        )
    return pixels


def from_least(values: np.ndarray) -> np.ndarray:
    """Subtract each channel's minimum from 64-bit integers, so that floats hold their differences exactly."""
    if values.dtype.kind in "iu" and values.itemsize == 8:
        values = (values - values.min(axis=tuple(range(values.ndim - 1)))).view(np.uint64)
        if values.max() > 2**53:
            raise ValueError(
                "Regions are found in floats, which round differences beyond 2**53. Give values that lie closer."
            )
    return values
