"""Turning results into something to look at."""

import colorsys
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from PIL import ImageColor

from ..io._raster.raster import Raster

_COLORS = "dodgerblue orange limegreen red blueviolet yellow cyan magenta saddlebrown pink teal navy"


def class_colors(labels: Sequence[int]) -> dict[int, str]:
    """A color for each label: twelve that have names, and then any number more."""
    # The golden ratio keeps the hues of any number of classes apart.
    hues = (colorsys.hsv_to_rgb(0.618 * n % 1, 1 - 0.25 * (n % 3), 255) for n in range(len(labels)))
    colors = _COLORS.split() + [f"#{bytes(map(round, rgb)).hex()}" for rgb in hues]
    return dict(zip(labels, colors, strict=False))


def with_label_colors(labels: Raster, colors: Mapping[int, str] | None = None) -> Raster:
    """8-bit labels with a table that shows each in its color, or else black. Any other map stays as it is."""
    is_plain = labels.palette is None and labels.metadata.color_table is None and not labels.profile
    if not is_plain or labels.samples.dtype != np.uint8 or labels.samples.shape[-1] != 1:
        return labels
    table = np.zeros((256, 3), np.uint16)
    for label, color in (colors or class_colors(range(1, 256))).items():
        table[label] = ImageColor.getrgb(color)[:3]
    return replace(labels, metadata=replace(labels.metadata, color_table=257 * table))


def to_8_bits(values: np.ndarray, white: float | None = None) -> np.ndarray:
    """Scale a map so that `white`, by default its greatest value, is 255. What is missing is black."""
    values = np.nan_to_num(np.ma.filled(values.astype(float), 0), posinf=0, neginf=0)
    return np.rint(255 * np.clip(values / (white or values.max() or 1), 0, 1)).astype(np.uint8)


def shrink(image: np.ndarray, side: int) -> tuple[np.ndarray, int]:
    """Every n-th pixel, which blends no colors, so that no side is longer than `side`; and n."""
    step = math.ceil(max(image.shape[:2]) / side)
    return image[::step, ::step], step
