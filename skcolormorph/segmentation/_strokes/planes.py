"""From an image's channels to the gray planes that are filtered, the lightness first."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..._base import Pixels, is_lazy
from ...color._encoding import full_scale
from ...color._spaces import LAB

_MOST_BANDS = 8
_SAMPLED_PIXELS = 20_000  # From each image.
_OVERSHOOT = 0.1  # How far resampling can push a picture beyond its range, as a share of white.
_DARK = 0.07  # As a share of white: just above 12 bits in 16.
_KNEE = 0.25  # As a share of a band's mean magnitude.
# L* + 16, a* and b* all grow with the cube root of the light. A little more than 16 keeps the noise in shadows small.
_LAB_OFFSET = 30
_USUAL_LIGHTNESS = 75  # The offset L* at which relative differences equal the plain ones.


@dataclass(frozen=True)
class LabPlanes:
    """L*, and for color also a* and b*. A fully transparent pixel is missing.

    If they are ``relative``, a change of exposure does little but add a constant to the first.
    """

    names: tuple[str, ...]
    relative: bool = False

    def visible(self, pixels: Pixels) -> Pixels:
        return pixels.without_transparent()

    def split(self, colors: np.ndarray) -> np.ndarray:
        LAB.check(colors)
        planes = np.moveaxis(LAB.encode(colors), -1, 0)[: len(self.names)].astype(np.float32, order="C")
        if self.relative:
            gain = (np.maximum(planes[0], 0) + _LAB_OFFSET) / _USUAL_LIGHTNESS
            planes[0] = _USUAL_LIGHTNESS * np.log(gain)
            planes[1:] /= gain
        return planes

    def check(self, n_channels: int) -> None:
        if n_channels not in (1, 3, 4):
            raise ValueError(
                f"These features were fitted on gray or color pictures, but an image has {n_channels} channels. "
                "Fit them on images like this one; a gray volume needs a last axis of length 1."
            )


@dataclass(frozen=True, eq=False)
class BandPlanes:
    """The mean of the standardized bands, then each band; or if they are many, their first principal components.

    Given ``knees``, each band is first put on a scale that is linear below its knee, and logarithmic above.
    """

    names: tuple[str, ...]
    mean: np.ndarray
    mixing: np.ndarray
    knees: np.ndarray | None = None

    @classmethod
    def learn(cls, colors: np.ndarray, relative: bool = False) -> Self:
        count, colors = colors.shape[1], colors.astype(np.float64)
        if relative:
            # Ratios mean nothing in a band of both signs. Its knee is put far above all its values.
            shares = np.where(np.quantile(colors, 0.01, axis=0) < 0, 1e6, _KNEE)
            knees = np.where(colors.any(axis=0), shares * np.abs(colors).mean(axis=0), 1)
            return replace(cls.learn(np.arcsinh(colors / knees)), knees=knees)
        mean, scale = colors.mean(axis=0), np.where(np.ptp(colors, axis=0), colors.std(axis=0), 1)
        if count == 1:
            return cls(("0",), mean, 1 / scale[None])
        if count <= _MOST_BANDS:
            mixing = np.vstack([np.full(count, 1 / count), np.eye(count)])
            return cls(("mean", *map(str, range(count))), mean, mixing / scale)
        axes = np.linalg.eigh(np.cov((colors - mean) / scale, rowvar=False, bias=True)).eigenvectors.T[::-1]
        axes = axes[:_MOST_BANDS] * np.copysign(1, axes[:_MOST_BANDS].sum(axis=1, keepdims=True))
        return cls(tuple(f"PC{number + 1}" for number in range(_MOST_BANDS)), mean, axes / scale)

    def visible(self, pixels: Pixels) -> Pixels:
        return pixels

    def split(self, colors: np.ndarray) -> np.ndarray:
        planes = np.empty((len(self.names), *colors.shape[:-1]), np.float32)
        for number, row in enumerate(colors):  # Hundreds of bands in double precision would fill the memory.
            values = row if self.knees is None else np.arcsinh(row / self.knees)
            planes[:, number] = np.moveaxis((values - self.mean) @ self.mixing.T, -1, 0)
        return planes

    def check(self, n_channels: int) -> None:
        if n_channels != len(self.mean):
            raise ValueError(
                f"These features were fitted on {len(self.mean)} channel(s), but an image has {n_channels}. "
                "Convert the images to one kind."
            )


def sample_colors(pixels: Pixels) -> np.ndarray:
    """Some valid pixels, on a regular grid; of a dask array, from the middle of each axis only."""
    shape = pixels.shape
    side = math.ceil(_SAMPLED_PIXELS ** (1 / len(shape)))
    span = 8 * side if is_lazy(pixels.stored) and math.prod(shape) > 2**26 else max(shape)
    grid = tuple(slice(max(n - span, 0) // 2, (n + span) // 2, math.ceil(min(n, span) / side)) for n in shape)
    colors = np.asarray(pixels.stored[grid]).reshape(-1, pixels.n_channels)
    if pixels.valid is None:
        return colors
    colors = colors[np.asarray(pixels.valid[grid]).reshape(-1)]
    return colors if len(colors) or is_lazy(pixels.stored) else pixels.stored[pixels.valid][:_SAMPLED_PIXELS]


def choose_planes(samples: Sequence[np.ndarray], color_space: str | None, relative: bool) -> LabPlanes | BandPlanes:
    """The planes for images with these samples of colors."""
    widths = {colors.shape[1] for colors in samples}
    are_pictures = color_space == "auto" and all(map(_is_picture, samples))
    if are_pictures and relative and len(widths) == 1:
        are_pictures = not all(map(_is_near_black, samples))
    if color_space == "lab" or are_pictures:
        return LabPlanes(("L",) if widths == {1} else ("L", "a", "b"), relative)
    if len(widths) > 1:
        raise ValueError("The training images have different numbers of channels. Convert them to one kind.")
    if not sum(map(len, samples)):
        raise ValueError("No valid pixel was found in the training images. Give images that are less masked.")
    return BandPlanes.learn(np.concatenate(samples), relative)


def _is_picture(colors: np.ndarray) -> bool:
    """Whether these can be gray, RGB or RGBA. A fourth channel is alpha if it is mostly clear or opaque."""
    if colors.shape[1] not in (1, 3, 4):
        return False
    values, slack = colors / full_scale(colors.dtype), _OVERSHOOT * (colors.dtype.kind == "f")
    in_range = ((values >= -slack) & (values <= 1 + slack)).all()
    return bool(in_range and 2 * np.isin(values[:, 3:], (0, 1)).sum() >= values[:, 3:].size)


def _is_near_black(colors: np.ndarray) -> bool:
    """Whether these are small measurements, or lie around zero. As L*, they would lose their ratios or be clipped."""
    return bool(colors.size and (colors.max() < _DARK * full_scale(colors.dtype) or np.mean(colors < 0) > 0.1))
