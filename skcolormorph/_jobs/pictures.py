"""Turning results into something to look at."""

import math

import numpy as np


def to_8_bits(values: np.ndarray, white: float | None = None) -> np.ndarray:
    """Scale a map so that `white`, by default its greatest value, is 255. What is missing is black."""
    values = np.nan_to_num(np.ma.filled(values.astype(float), 0), posinf=0, neginf=0)
    return np.rint(255 * np.clip(values / (white or values.max() or 1), 0, 1)).astype(np.uint8)


def shrink(image: np.ndarray, side: int) -> tuple[np.ndarray, int]:
    """Every n-th pixel, which blends no colors, so that no side is longer than `side`; and n."""
    step = math.ceil(max(image.shape[:2]) / side)
    return image[::step, ::step], step
