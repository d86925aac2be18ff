"""What counts as an image of angles."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._base import Footprint, FootprintLike, Pixels, check_footprint, check_number
from .._base.chunks import lazy_if_any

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
    """A checked image of angles, in memory or as dask arrays; ``pixels`` leads back to the user's kind of array.

    A missing pixel is like the outside, so no footprint is centered on it. With ``go_on_unseen`` the texture is taken
    to continue under the missing pixels, and footprints are centered there too.
    """

    pixels: Pixels
    period: float
    weighting: Pixels | None = None
    go_on_unseen: bool = False

    @classmethod
    def check(cls, angles: ArrayLike, period: float, mask: ArrayLike | None, weights: Any = None) -> "Angles":
        pixels = Pixels.read_map(lazy_if_any(angles, mask, weights), mask)
        weighting = None if weights is None else Pixels.read_map(pixels.align(weights))
        if weighting is not None and weighting.shape != pixels.shape:
            raise ValueError(f"The weights have shape {weighting.shape}, but the angles {pixels.shape}. Give one each.")
        return cls(pixels, check_period(period), weighting)

    @cached_property
    def weights(self) -> np.ndarray | None:
        return None if self.weighting is None else self.weighting.with_nan()

    @property
    def values(self) -> np.ndarray:
        return self.pixels.stored[..., 0]

    @property
    def slack(self) -> float:
        return slack(self.values.dtype, self.period)

    @property
    def centers(self) -> np.ndarray:
        """The pixels on which a footprint may be centered."""
        return self.pixels.valid_map | self.go_on_unseen

    def wrapped(self) -> np.ndarray:
        return wrap(self.values, self.period, self.pixels.valid)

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

    def with_values(self, values: np.ndarray) -> "Angles":
        return replace(self, pixels=replace(self.pixels, stored=values[..., None]))

    def map(self, operator: Callable[["Angles"], np.ndarray], reach: Sequence[int], dtype: DTypeLike) -> np.ndarray:
        """The result of an operator that looks up to ``reach`` pixels away; lazy if these angles are."""
        weights = [] if self.weighting is None else [self.weighting]
        on_pixels = partial(_on_angles, operator, self.period, self.go_on_unseen)
        return self.pixels.local(on_pixels, reach, dtype, *weights, gives_map=True)

    def filter(self, operator: Callable[["Angles"], np.ndarray], reach: Sequence[int]) -> Any:
        """The angles that an operator gives, as the kind of array that was given."""
        return self.pixels.as_image(self.map(operator, reach, self.values.dtype)[..., None])

    def measure(self, operator: Callable[["Angles"], np.ndarray], reach: Sequence[int]) -> Any:
        """The float map that an operator gives, as the kind of array that was given."""
        return self.pixels.as_map(self.map(operator, reach, np.float64), 0)


def _on_angles(
    operator: Callable[[Angles], np.ndarray],
    period: float,
    go_on_unseen: bool,
    pixels: Pixels,
    weighting: Pixels | None = None,
) -> np.ndarray:
    return operator(Angles(pixels, period, weighting, go_on_unseen))
