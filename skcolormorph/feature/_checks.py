"""Checks that the descriptors share."""

from itertools import pairwise
from typing import Any

import numpy as np

from .._base import check_image, check_number
from ..color._spaces import RGB


def check_sizes(name: str, sizes: Any) -> list[int]:
    """Whole numbers of pixels, in increasing order."""
    if np.ndim(sizes) != 1 or len(sizes) == 0:
        raise ValueError(f"{name}={sizes!r} is not allowed. Give a sequence of whole numbers, such as (1, 2, 4).")
    for size in sizes:
        check_number(f"each of {name}", size, 1, 2**31, integer=True)
    if any(small >= large for small, large in pairwise(sizes)):
        raise ValueError(f"{name}={sizes!r} is not increasing. Sort it, and give each value once.")
    return [int(size) for size in sizes]


def check_srgb_picture(image: Any) -> np.ndarray:
    """A plane of gray or sRGB pixels, channels last."""
    colors = check_image(np.asarray(image))
    check_plane(colors.shape[:-1])
    try:
        RGB.check(colors)
    except ValueError:
        raise ValueError(
            f"This descriptor reads gray, RGB or RGBA images: uint8, uint16, or floats in [0, 1]. This one has "
            f"{colors.shape[-1]} channel(s) of {colors.dtype}, from {colors.min():g} to {colors.max():g}. Rescale "
            "it, or use Granulometry or MorphologicalCovariance, which take any channels with color_space=None."
        ) from None
    return colors


def check_plane(shape: tuple[int, ...]) -> None:
    """Refuse a volume."""
    if len(shape) != 2:
        raise ValueError(
            f"This descriptor reads flat images, not volumes of shape {shape}. Pass slices, or use Granulometry."
        )
