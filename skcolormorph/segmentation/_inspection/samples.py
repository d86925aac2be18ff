"""Checks of the images that an inspector is given."""

import warnings
from os import PathLike
from typing import Any

import numpy as np

from ..._base import Batch, Pixels
from .._strokes.features import MultiscaleFeatures
from .._strokes.planes import LabPlanes, sample_colors

_SUSPECT = 2.5  # A training image that is so many times as hot as the usual one may not be sound.


def check_verdicts(y: Any, n_images: int) -> np.ndarray:
    """Which images are sound."""
    marks = list(y) if np.iterable(y) else []
    if len(marks) != n_images or not all(np.ndim(each) == 0 and each in (1, -1) for each in marks):
        raise ValueError(
            f"`y` must mark each of the {n_images} images with 1 if it is sound, and −1 if it is faulty. "
            "Masks are not used; to learn from sound images alone, leave `y` out."
        )
    return np.asarray(marks) == 1


def is_colorful(pixels: Pixels) -> bool:
    """Whether a picture has colors, and is not merely a gray one that is stored as RGB."""
    return pixels.n_channels >= 3 and bool(np.ptp(sample_colors(pixels.without_transparent())[:, :3], axis=1).any())


def check_colors(pixels: Pixels, features: Any, samples_are_colorful: bool) -> None:
    """The features take a gray for a color, and so would find all of it faulty, or learn that any color is sound."""
    if not (isinstance(features, MultiscaleFeatures) and isinstance(features.planes_, LabPlanes)):
        return
    if samples_are_colorful and pixels.n_channels == 1:
        raise ValueError("An image is gray, but there are sound samples in color. Convert all images to one kind.")
    if len(features.planes_.names) == 1 and is_colorful(pixels):
        warnings.warn("The sound samples were gray, so of an image in color only the lightness counts.", stacklevel=2)


def warn_of_suspects(samples: Batch, heats: np.ndarray) -> None:
    """Name the sound samples that are far unlike the others, since they raise the threshold."""
    for number, (sample, ratio) in enumerate(zip(samples, heats / np.median(heats), strict=True)):
        if ratio > _SUSPECT:
            name = f"'{sample}'" if isinstance(sample, str | PathLike) else f"Sound image number {number}"
            warnings.warn(
                f"{name} is unlike the other sound images: {ratio:.1f} times as hot. If it is faulty, remove it, "
                "or defects like it may pass.",
                stacklevel=5,
            )
