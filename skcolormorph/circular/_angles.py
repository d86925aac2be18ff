"""What counts as an image of angles, and how an operator reaches it in memory or in chunks."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._base import Footprint, FootprintLike, check_footprint, check_image, check_number, is_lazy, map_local

TURN = 2 * math.pi


def check_period(period: float) -> float:
    check_number("period", period, 0, above=True)
    return float(period)


def check_omega(omega: float | None, period: float, default: float = 1 / 2) -> float:
    """``omega`` as a float; None is the ``default`` share of the period."""
    period = check_period(period)
    if omega is None:
        return default * period
    check_number("omega", omega, 0)
    if omega > period / 2 * (1 + 1e-7):  # Single precision rounds π up.
        raise ValueError(
            f"omega={omega:g} is more than half the period of {period:g}, and so wide an arc has no ends "
            f"that every origin agrees on. Set omega to at most {period / 2:g}, in the unit of the period "
            "(period=360 for degrees)."
        )
    return min(float(omega), period / 2)


def check_mask(mask: ArrayLike | None, shape: tuple[int, ...]) -> np.ndarray | None:
    """A boolean mask of that shape, lazy if it came so."""
    if mask is None:
        return None
    valid: Any = mask if is_lazy(mask) else np.asarray(mask)
    if valid.dtype.kind not in "bui":
        raise TypeError(
            f"A mask is true at the valid pixels, but this one holds {valid.dtype}. "
            "Compare it with a threshold first, as in saturation > 0.1."
        )
    if valid.shape != shape:
        raise ValueError(f"The mask has shape {valid.shape}, but the image has {shape}. Give one value per pixel.")
    return valid.astype(bool)


def wrap(angles: ArrayLike, period: float, mask: np.ndarray | None = None) -> np.ndarray:
    """A float64 copy in [0, period], with NaN at masked pixels."""
    wrapped = np.array(angles, dtype=np.float64, order="C")
    if mask is not None:
        wrapped[~mask] = np.nan
    low = np.fmin.reduce(wrapped, axis=None, initial=0)
    high = np.fmax.reduce(wrapped, axis=None, initial=0)
    if np.isinf([low, high]).any():
        raise ValueError("The angles hold infinity. Replace it by NaN, which counts as masked.")
    if period <= TURN * (1 + 1e-7) and max(-low, high) > 2 * TURN * (1 + 1e-3):
        raise ValueError(
            f"The angles reach {max(low, high, key=abs):g}, which looks like degrees, but the period is "
            f"{period:g}. Set period=360, or 180 for orientations and OpenCV's hues. If the period is right, "
            "pass angles % period."
        )
    return wrapped if low >= 0 and high < period else np.mod(wrapped, period, out=wrapped)


def slack(dtype: np.dtype, period: float) -> float:
    """The difference below which two angles stored in that type are the same angle."""
    return period * (5e-7 if dtype.kind == "f" and dtype.itemsize < 8 else 1e-12)


@dataclass(frozen=True, eq=False)
class Angles:
    """A checked image of angles. Its ``values`` and ``mask`` may be dask arrays."""

    values: np.ndarray
    period: float
    mask: np.ndarray | None = None

    @classmethod
    def check(cls, angles: ArrayLike, period: float, mask: ArrayLike | None) -> "Angles":
        values = check_image(angles.data if isinstance(angles, np.ma.MaskedArray) else angles, None, allow_nan=True)
        values = values[..., 0]
        valid = check_mask(mask, values.shape)
        if isinstance(angles, np.ma.MaskedArray):
            valid = ~np.ma.getmaskarray(angles) & (True if valid is None else valid)
        return cls(values, check_period(period), valid)

    @property
    def lazy(self) -> bool:
        return is_lazy(self.values) or is_lazy(self.mask)

    @property
    def slack(self) -> float:
        return slack(self.values.dtype, self.period)

    def wrapped(self) -> np.ndarray:
        return wrap(self.values, self.period, self.mask)

    def check_footprint(self, footprint: FootprintLike) -> Footprint:
        shape = self.values.shape
        if isinstance(footprint, np.ndarray) and footprint.ndim != len(shape):
            raise ValueError(
                f"The footprint has {footprint.ndim} dimensions, but the angles have shape {shape}. Give one "
                "angle per pixel, with no channel axis; for a color image, use circular.hue(image)."
            )
        checked = check_footprint(footprint, len(shape))
        checked.check_windows(shape)
        return checked

    def map(self, operator: Callable[["Angles"], np.ndarray], reach: Sequence[int], dtype: DTypeLike) -> np.ndarray:
        """The result of an operator that looks up to ``reach`` pixels away; lazy if these angles are."""
        if not self.lazy:
            return operator(self)
        arrays = [self.values] if self.mask is None else [self.values, self.mask]
        return map_local(partial(_on_block, operator, self.period), *arrays, reach=reach, dtype=dtype)


def _on_block(
    operator: Callable[[Angles], np.ndarray],
    period: float,
    values: np.ndarray,
    mask: np.ndarray | None = None,
) -> np.ndarray:
    return operator(Angles.check(values, period, mask))  # A block may be a masked array.
