"""A picture as the descriptors read it: its valid pixels, at several scales."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import ndimage

from ..._base import Pixels, check_plane
from ..._kernels.texture.measures import block_means
from ...color._encoding import has_alpha
from ...color._spaces import LAB, RGB


def read_picture(image: Any) -> tuple[np.ndarray, np.ndarray | None]:
    """The gray or sRGB colors of a flat image, channels last, and its valid pixels: None if all are.

    Fully transparent pixels are missing too. The picture is cropped and filled as by `crop_and_fill`.
    """
    pixels = Pixels.read(image)
    check_plane(pixels.shape, "Granulometry")
    colors = pixels.colors[..., :3] if has_alpha(pixels.stored) else pixels.colors
    colors, valid = crop_and_fill(colors, pixels.without_transparent().valid)
    try:
        RGB.check(colors)
    except ValueError:
        raise ValueError(
            f"This descriptor reads gray, RGB or RGBA images: uint8, uint16, or floats in [0, 1]. This one has "
            f"{colors.shape[-1]} channel(s) of {colors.dtype}, from {colors.min():g} to {colors.max():g}. Rescale "
            "it if it is a picture. Other bands go to ColorTextureDescriptor or make_texture_classifier with "
            "color_space=None, or to `train --bands`."
        ) from None
    return colors, valid


def crop_and_fill(values: np.ndarray, valid: np.ndarray | None) -> tuple[np.ndarray, np.ndarray | None]:
    """Cut off the margins that hold no valid pixel, and give the other missing ones their nearest valid value."""
    if valid is None or valid.all():
        return values, None
    rows, cols = np.flatnonzero(valid.any(axis=1)), np.flatnonzero(valid.any(axis=0))
    if not len(rows):
        raise ValueError("Every pixel of this image is masked, NaN or transparent. Leave the image out.")
    values, valid = (each[rows[0] : rows[-1] + 1, cols[0] : cols[-1] + 1] for each in (values, valid))
    return (values, None) if valid.all() else (values[_nearest(valid)], valid)


@dataclass(frozen=True, eq=False)
class Planes:
    """Float32 channels, ``(channels, rows, cols)``, and the pixels that count: None if all do."""

    values: np.ndarray
    valid: np.ndarray | None = None

    @classmethod
    def in_lab(cls, colors: np.ndarray, valid: np.ndarray | None) -> Self:
        """The L*, a* and b* of stored colors."""
        return cls(np.moveaxis(LAB.encode(colors), -1, 0).astype(np.float32, order="C"), valid)

    def rows(self, maps: np.ndarray) -> np.ndarray:
        """For each of a stack of maps, a row of its values at the pixels that count."""
        rows = maps.reshape(-1, self.values[0].size)
        return rows if self.valid is None else rows.compress(self.valid.ravel(), axis=1)

    def shrunk(self, factor: int) -> "Planes":
        """The mean of the valid pixels in each square block."""
        if factor == 1:
            return self
        shares = None if self.valid is None else shrink(self.valid[None].astype(np.float32), factor)[0]
        if shares is None or not shares.any():  # All valid pixels may lie in the remainder.
            return Planes(shrink(self.values, factor))
        means, valid = shrink(self.values * self.valid, factor), shares > 0
        np.divide(means, shares, out=means, where=valid)
        if valid.all():
            return Planes(means)
        rows, cols = _nearest(valid)
        return Planes(np.ascontiguousarray(means[:, rows, cols]), valid)

    @cached_property
    def inner(self) -> "Planes":
        """The planes without the pixels near missing ones, for measures that read a ring; unless too few are left."""
        if self.valid is None:
            return self
        clear = ndimage.binary_erosion(self.valid, iterations=2, border_value=True)
        return Planes(self.values, clear) if 8 * clear.sum() >= self.valid.sum() else self


def shrink(planes: np.ndarray, factor: int) -> np.ndarray:
    """The means of square blocks, or of a whole side that is shorter. A remainder is cut from both ends."""
    return block_means(planes, min(factor, planes.shape[1]), min(factor, planes.shape[2]))


def _nearest(valid: np.ndarray) -> tuple[np.ndarray, ...]:
    return tuple(ndimage.distance_transform_edt(~valid, return_distances=False, return_indices=True))
