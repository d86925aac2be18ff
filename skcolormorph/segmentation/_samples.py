"""What the steps of this folder share in preparing an image."""

from typing import Any

import numpy as np

from .._base import Pixels, check_plane
from ..morphology import fill_missing


def plane_pixels(image: Any) -> Pixels:
    """The pixels of a sample, for a detector, which takes no volume."""
    pixels = Pixels.read(image)
    check_plane(pixels.shape, "watershed")
    return pixels


def extend(values: np.ndarray, valid: np.ndarray | None) -> np.ndarray:
    """The values, with the nearest valid pixel's at each missing one, so that a hole's rim is no edge."""
    if valid is None or not valid.any():
        return values
    return fill_missing(values, mask=valid)
