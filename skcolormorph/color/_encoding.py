"""How sRGB is stored: 8-bit, 16-bit or float, with or without alpha."""

import numpy as np
from numpy.typing import DTypeLike

from .._kernels.color.counts import as_16_bits, snapped
from .._kernels.color.lab import FULL
from .._kernels.missing import put_back

SRGB_CHANNELS = (1, 3, 4)
SLACK = 0.5  # Resampling and added noise overshoot [0, 1]; values on 0–255 overshoot far more.


def full_scale(dtype: DTypeLike) -> int:
    """The value of white."""
    dtype = np.dtype(dtype)
    return 1 if dtype.kind in "fb" else 65535 if dtype == np.uint16 else 255


def check_srgb(colors: np.ndarray) -> None:
    """Refuse values that cannot be sRGB."""
    if colors.shape[-1] not in SRGB_CHANNELS:
        raise ValueError(
            f"An sRGB image has 1, 3 or 4 channels, not {colors.shape[-1]}. Use color_space=None to take the "
            "channels as they are, or channel_axis if they are not on the last axis."
        )
    if colors.dtype in (np.uint8, np.uint16, bool) or not colors.size:
        return
    low, high = colors.min(), colors.max()
    if has_alpha(colors) and not 0 <= low <= high <= 1:  # Alpha may be on any scale, but leaving it out is slow.
        low, high = colors[..., :3].min(), colors[..., :3].max()
    if colors.dtype.kind == "f":
        if low < -SLACK or high > 1 + SLACK:
            raise ValueError(
                f"Float sRGB lies in [0, 1], but these values run from {low:g} to {high:g}. Divide them by "
                "their full scale (such as 255), or use color_space=None to take the channels as they are."
            )
    elif low < 0 or high > 255:
        raise ValueError(
            f"sRGB stored as {colors.dtype} lies on 0–255, but these values run from {low} to {high}. Convert "
            "16-bit color to uint16, or use color_space=None to take the channels as they are."
        )


def check_exact(values: np.ndarray, user: str) -> None:
    """Refuse integers that floats would round."""
    if values.dtype.kind in "iu" and values.itemsize == 8 and max(int(values.max()), -int(values.min())) > 2**53:
        raise ValueError(f"{user} computes in floats, which round integers beyond 2**53. Subtract an offset first.")


def has_alpha(colors: np.ndarray) -> bool:
    return colors.shape[-1] == 4


def blank_hidden(colors: np.ndarray) -> np.ndarray:
    """The colors, with black in place of those that full transparency hides."""
    if has_alpha(colors) and not isinstance(colors, np.ndarray):  # A dask array.
        return np.where(colors[..., 3:] > 0, colors, colors.dtype.type(0))
    if not has_alpha(colors) or (visible := colors[..., 3] > 0).all():
        return colors
    put_back(blanked := colors.copy(order="C"), np.zeros(4), visible)
    return blanked


def to_counts(colors: np.ndarray, *, keep_integers: bool = False) -> np.ndarray:
    """R, G and B as float64 on 0–65535: whole numbers for 8- and 16-bit colors, however they are stored.

    Kernels that look values up can ``keep_integers``: uint8 and uint16 then stay as they are, and floats
    that 16 bits can hold become uint16.
    """
    rgb = colors
    if colors.shape[-1] != 3:  # numpy copies channel by channel several times faster than pixel by pixel.
        rgb = np.stack([colors[..., min(channel, colors.shape[-1] - 1)] for channel in range(3)], axis=-1)
    if keep_integers and colors.dtype in (np.uint8, np.uint16):
        return rgb
    if keep_integers and (counts := as_16_bits(rgb)) is not None:
        return counts
    if colors.dtype.kind == "u" and colors.itemsize <= 2:
        return np.multiply(rgb, FULL / full_scale(colors.dtype), dtype=np.float64, order="C")
    return snapped(rgb, FULL / full_scale(colors.dtype), 0, FULL)


def store(values: np.ndarray, dtype: DTypeLike) -> np.ndarray:
    """Floats in the given type: rounded, and saturated rather than wrapped."""
    dtype = np.dtype(dtype)
    if dtype.kind == "f":
        return values.astype(dtype, copy=False)
    low, high = (0, 1) if dtype.kind == "b" else (np.iinfo(dtype.name).min, np.iinfo(dtype.name).max)
    highest_float = high if float(high) == high else np.nextafter(float(high), 0)
    return np.clip(np.rint(values), low, highest_float).astype(dtype)
