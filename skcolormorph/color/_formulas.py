"""The formulas of each color space.

``*_from_counts`` take ``(n, 3)`` sRGB on 0–65535. They end in a single division of whole numbers where
they can, so that equal ratios give equal floats. ``rgb_from_*`` give sRGB on 0–1, unclipped.
"""

import numpy as np

from .._kernels.color.hexagon import hexagon
from .._kernels.color.lab import FULL, KNEE, TO_XYZ, lab_from_srgb

_LUMA = np.array([2126.0, 7152.0, 722.0])  # ITU-R BT.709, in ten-thousandths.


def rgb_from_counts(counts: np.ndarray) -> np.ndarray:
    return counts / FULL


def rgb_from_lab(lab: np.ndarray) -> np.ndarray:
    lightness, a, b = lab.T
    y = (lightness + 16) / 116
    x, y, z = (np.where(f > KNEE, f * f * f, 3 * KNEE**2 * (f - 4 / 29)) for f in (y + a / 500, y, y - b / 200))
    linear = np.column_stack([y + row[0] * (x - y) + row[2] * (z - y) for row in np.linalg.inv(TO_XYZ)])
    return np.where(linear > 0.04045 / 12.92, 1.055 * np.abs(linear) ** (1 / 2.4) - 0.055, 12.92 * linear)


def lch_from_lab(lab: np.ndarray) -> np.ndarray:
    lightness, a, b = lab.T
    return np.column_stack([lightness, np.sqrt(a * a + b * b), _degrees(b, a)])


def lab_from_lch(lch: np.ndarray) -> np.ndarray:
    lightness, chroma, hue = lch.T
    return np.column_stack([lightness, chroma * np.cos(np.radians(hue)), chroma * np.sin(np.radians(hue))])


def lch_from_counts(counts: np.ndarray) -> np.ndarray:
    return lch_from_lab(lab_from_srgb(counts))


def rgb_from_lch(lch: np.ndarray) -> np.ndarray:
    return rgb_from_lab(lab_from_lch(lch))


def hsl_from_counts(counts: np.ndarray) -> np.ndarray:
    hue, low, high = hexagon(counts)
    saturation = _ratio(high - low, FULL - np.abs(high + low - FULL))
    return _columns(hue, saturation, (high + low) / (2 * FULL))


def rgb_from_hsl(hsl: np.ndarray) -> np.ndarray:
    hue, saturation, lightness = hsl.T[..., None]
    return lightness + saturation * (1 - np.abs(2 * lightness - 1)) * (_pure_color(hue) - 0.5)


def hsv_from_counts(counts: np.ndarray) -> np.ndarray:
    hue, low, high = hexagon(counts)
    return _columns(hue, _ratio(high - low, high), high / FULL)


def rgb_from_hsv(hsv: np.ndarray) -> np.ndarray:
    hue, saturation, value = hsv.T[..., None]
    return value * (1 + saturation * (_pure_color(hue) - 1))


def hsy_from_counts(counts: np.ndarray) -> np.ndarray:
    """Hanbury's cylinder: the angle in the chromatic plane, max − min, and luma."""
    r, g, b = counts.T
    _, low, high = hexagon(counts)
    luma = (_LUMA[0] * r + _LUMA[1] * g + _LUMA[2] * b) / (1e4 * FULL)
    return _columns(_degrees(np.sqrt(3) * (g - b), 2 * r - g - b), (high - low) / FULL, luma)


def rgb_from_hsy(hsy: np.ndarray) -> np.ndarray:
    hue, saturation, luma = hsy.T[..., None]
    tint = np.cos(np.radians(hue - [0, 120, 240]))
    tint *= saturation / np.ptp(tint, axis=1, keepdims=True)
    return luma + tint - (tint * _LUMA).sum(axis=1, keepdims=True) / 1e4


def lsh_from_counts(counts: np.ndarray) -> np.ndarray:
    """Angulo and Serra's space in the L1 norm."""
    hue, low, high = hexagon(counts)
    total = counts[:, 0] + counts[:, 1] + counts[:, 2]
    median = total - low - high
    twice_saturation = high - low + np.maximum(high - median, median - low)
    sector = hue // 60
    from_middle = _ratio(high + low - 2 * median, twice_saturation) * (1 - 2 * (sector % 2))  # In sectors.
    hue = np.where(high > low, 60 * (sector + 0.5 - from_middle), 0)
    return _columns(total / (3 * FULL), twice_saturation / (2 * FULL), hue % 360)


def rgb_from_lsh(lsh: np.ndarray) -> np.ndarray:
    lightness, saturation, hue = lsh.T[..., None]
    sector, fraction = np.divmod(hue / 60, 1)
    from_middle = 0.5 - fraction
    narrow = (1 - 2 * np.abs(from_middle)) / 1.5  # The smaller of max − median and median − min, over S.
    spread = 2 * narrow + 2 * np.abs(from_middle)
    tint = saturation * spread * _pure_color(60 * (sector + 0.5 - from_middle / spread))
    return lightness + tint - tint.mean(axis=1, keepdims=True)


def hue_distance(hue: np.ndarray, other: np.ndarray | float) -> np.ndarray:
    """The acute angle between hues, in degrees."""
    turn = np.abs(hue - other % 360)
    return np.round(np.minimum(turn, 360 - turn), 9)


def _pure_color(hue: np.ndarray) -> np.ndarray:
    """The most saturated color of each hexagonal hue."""
    return np.clip(np.abs((hue / 60 + [0, 4, 2]) % 6 - 3) - 1, 0, 1)


def _degrees(y: np.ndarray, x: np.ndarray) -> np.ndarray:
    angle = np.degrees(np.arctan2(y, x))
    return np.where(angle < -1e-12, angle + 360, np.abs(angle))


def _ratio(numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    """The quotient, with 0 / 0 as 0. The numerator must be zero wherever the denominator is."""
    return numerator / np.maximum(denominator, np.finfo(float).tiny)


def _columns(*channels: np.ndarray) -> np.ndarray:
    """An ``(n, channels)`` array whose columns are contiguous, since orderings read one at a time."""
    return np.array(channels).T
