"""Color spaces: from stored pixels to coordinates, and back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._kernels.color.counts import snapped
from .._kernels.color.lab import FULL, lab_from_srgb
from . import _formulas as formulas
from ._encoding import check_srgb, full_scale, store, to_counts


@dataclass(frozen=True)
class Space:
    """A space of sRGB colors, whose channels are named by the letters of its name."""

    name: str
    ranges: tuple[tuple[float, float], ...]
    cascade: tuple[int, ...]  # The channels in their default priority: lightness first, hue last.
    from_counts: Callable[[np.ndarray], np.ndarray]
    to_rgb: Callable[[np.ndarray], np.ndarray]

    @property
    def is_srgb(self) -> bool:
        return bool(self.name)

    @property
    def channels(self) -> tuple[str, ...]:
        """The channels' names."""
        return ("L", "a", "b") if self.name == "lab" else tuple(self.name.upper())

    @property
    def hue(self) -> int | None:
        """The index of the hue channel, if there is one."""
        return self.name.index("h") if "h" in self.name else None

    def index(self, channel: str | int) -> int:
        """The index of a channel that is given by name or by index."""
        for index, name in enumerate(self.channels):
            if str(channel).lower() in (name.lower(), str(index)):
                return index
        names = f"{', '.join(map(repr, self.channels))} or " if self.is_srgb else ""
        raise ValueError(
            f"Unknown channel {channel!r} for color_space={self.name or None!r}. "
            f"Set `channels` to {names}indices from 0 to {len(self.channels) - 1}."
        )

    def check(self, colors: np.ndarray) -> None:
        """Refuse stored colors that this space cannot read."""
        check_srgb(colors)

    def encode(self, colors: np.ndarray) -> np.ndarray:
        """The float64 coordinates of stored colors, channels last; alpha is left out."""
        counts = to_counts(colors, keep_integers=self.name in ("lab", "lch"))
        return self.from_counts(counts.reshape(-1, 3)).reshape(*colors.shape[:-1], 3)

    def decode(self, coordinates: np.ndarray, sources: np.ndarray) -> np.ndarray:
        """Coordinates as colors stored like ``sources``, clipped to the gamut, with the sources' alpha."""
        rgb = self.to_rgb(coordinates.reshape(-1, 3)).reshape(coordinates.shape)
        if sources.shape[-1] == 1:
            rgb = rgb.mean(axis=-1, keepdims=True)
        colors = store(np.clip(rgb, 0, 1) * full_scale(sources.dtype), sources.dtype)
        return np.concatenate([colors, sources[..., 3:]], axis=-1)

    def to_lab(self, coordinates: np.ndarray) -> np.ndarray:
        """L*a*b* of ``(n, 3)`` coordinates, unclipped."""
        if self.name in ("lab", "lch"):
            return coordinates if self.name == "lab" else formulas.lab_from_lch(coordinates)
        return lab_from_srgb(np.multiply(self.to_rgb(coordinates), FULL, order="C"))

    def __reduce__(self) -> tuple[Callable[..., Space], tuple[Any, ...]]:
        return get_space, (self.name or None, len(self.cascade))


class _AsStored(Space):
    """``color_space=None``: any number of channels, in any range."""

    @property
    def channels(self) -> tuple[str, ...]:
        return tuple(map(str, self.cascade))

    def check(self, colors: np.ndarray) -> None:
        pass

    def encode(self, colors: np.ndarray) -> np.ndarray:
        return colors.astype(np.float64)

    def decode(self, coordinates: np.ndarray, sources: np.ndarray) -> np.ndarray:
        return store(coordinates, sources.dtype)


class Rescaled(_AsStored):
    """Channels scaled from one type of image to another, so that the value ``white`` becomes ``target``."""

    def __init__(self, n_channels: int, white: float, target: float) -> None:
        super().__init__("", (), tuple(range(n_channels)), np.asarray, np.asarray)
        self.white, self.target = white, target

    def encode(self, colors: np.ndarray) -> np.ndarray:
        return snapped(colors, FULL / self.white) * self.target / FULL

    def decode(self, coordinates: np.ndarray, sources: np.ndarray) -> np.ndarray:
        return store(coordinates * (self.white / self.target), sources.dtype)

    def __reduce__(self) -> tuple[Callable[..., Space], tuple[Any, ...]]:
        return Rescaled, (len(self.cascade), self.white, self.target)


_UNIT, _HUE, _LIGHTNESS, _OPPONENT, _CHROMA = (0, 1), (0, 360), (0, 100), (-128, 127), (0, 134)
RGB = Space("rgb", (_UNIT, _UNIT, _UNIT), (0, 1, 2), formulas.rgb_from_counts, np.asarray)
LAB = Space("lab", (_LIGHTNESS, _OPPONENT, _OPPONENT), (0, 1, 2), lab_from_srgb, formulas.rgb_from_lab)
_SPACES = {
    space.name: space
    for space in [
        RGB,
        LAB,
        Space("lch", (_LIGHTNESS, _CHROMA, _HUE), (0, 1, 2), formulas.lch_from_counts, formulas.rgb_from_lch),
        Space("hsl", (_HUE, _UNIT, _UNIT), (2, 1, 0), formulas.hsl_from_counts, formulas.rgb_from_hsl),
        Space("hsv", (_HUE, _UNIT, _UNIT), (2, 1, 0), formulas.hsv_from_counts, formulas.rgb_from_hsv),
        Space("hsy", (_HUE, _UNIT, _UNIT), (2, 1, 0), formulas.hsy_from_counts, formulas.rgb_from_hsy),
        Space("lsh", (_UNIT, _UNIT, _HUE), (0, 1, 2), formulas.lsh_from_counts, formulas.rgb_from_lsh),
    ]
}


def get_space(name: str | None, n_channels: int = 3) -> Space:
    """The space of that name. ``"auto"`` is RGB for three or four channels, and None otherwise."""
    if name == "auto":
        name = "rgb" if n_channels in (3, 4) else None
    if name is None:
        return _AsStored("", (), tuple(range(n_channels)), np.asarray, np.asarray)
    if not isinstance(name, str) or name.lower() not in _SPACES:
        raise ValueError(
            f"Unknown color space {name!r}. Use one of {', '.join(map(repr, _SPACES))}, "
            "or None to take the channels as they are."
        )
    return _SPACES[name.lower()]


def convert(colors: ArrayLike, color_space: str | None) -> np.ndarray:
    """Convert sRGB colors to a color space. Grays lie exactly on its neutral axis, with hue 0.

    Parameters
    ----------
    colors : array of shape (..., channels)
        uint8, uint16, or float in [0, 1]. One channel is a gray; a fourth is alpha, and is dropped.
    color_space : {"rgb", "lab", "lch", "hsl", "hsv", "hsy", "lsh", "auto"} or None
        The manual gives each channel's range. None only converts to float.

    Returns
    -------
    ndarray of shape (..., 3)
        The channels, in the order of the name's letters.

    Examples
    --------
    >>> from skcolormorph.color import convert
    >>> convert([255, 0, 0], "lab").round(2)
    array([53.24, 80.09, 67.2 ])
    """
    colors = np.atleast_1d(colors)
    if not np.isfinite(colors).all():
        raise ValueError("The colors hold NaN or infinity. Replace them first, for example with np.nan_to_num.")
    space = get_space(color_space, colors.shape[-1])
    space.check(colors)
    return space.encode(colors)


def to_rgb(coordinates: ArrayLike, color_space: str) -> np.ndarray:
    """Convert colors back to sRGB on 0–1, clipped to the gamut.

    Parameters
    ----------
    coordinates : array of shape (..., 3)
        Colors as :func:`convert` gives them.
    color_space : str
        Their space.

    Returns
    -------
    ndarray of shape (..., 3)
        Float sRGB.

    Examples
    --------
    >>> from skcolormorph.color import to_rgb
    >>> to_rgb([120, 1, 0.5], "hsl")
    array([0., 1., 0.])
    """
    coordinates = np.asarray(coordinates, dtype=np.float64)
    if coordinates.shape[-1:] != (3,):
        raise ValueError(f"Colors have three channels, not shape {coordinates.shape}. Put them on the last axis.")
    return get_space(color_space).decode(coordinates, coordinates)
