"""From a map of strengths on 0–1 to thin curves."""

import numpy as np
from scipy import ndimage
from skimage.morphology import skeletonize

from .._kernels.ridges import interpolate

# Neighboring windows often hold the same two extreme colors. Rounding must not break such a tie.
_TIE = 1e-6


def sharp_crests(strength: np.ndarray, sigma: float = 0.7) -> np.ndarray:
    """The strengths along the crests of a morphological gradient, one pixel wide, and zero elsewhere.

    Its ridges are narrow and flat-topped, so ties count as maxima. The direction across them is the main
    axis of the structure tensor, averaged at the scale ``sigma`` and rounded to a multiple of 45°.
    """
    padded = np.pad(strength.astype(np.float32), 1, mode="edge")
    height, width = strength.shape

    def shifted(down: int, right: int) -> np.ndarray:
        return padded[1 + down : 1 + down + height, 1 + right : 1 + right + width]

    def is_crest(down: int, right: int) -> np.ndarray:
        return shifted(0, 0) + _TIE >= np.maximum(shifted(down, right), shifted(-down, -right))

    dy, dx = _slope(shifted(0, 0), 0), _slope(shifted(0, 0), 1)
    cosine = ndimage.gaussian_filter(dx * dx - dy * dy, sigma)  # Of twice the direction.
    sine = ndimage.gaussian_filter(2 * dx * dy, sigma)
    straight = np.where(cosine >= 0, is_crest(0, 1), is_crest(1, 0))
    diagonal = np.where(sine >= 0, is_crest(1, 1), is_crest(1, -1))
    crests = np.where(np.abs(cosine) >= np.abs(sine), straight, diagonal)
    return strength * skeletonize(crests & (strength > _TIE))


def smooth_crests(strength: np.ndarray, sigma: float = 2) -> np.ndarray:
    """The same for broad, rounded ridges, which run across the direction of the most negative curvature."""
    values = strength.astype(np.float32)
    blurred = ndimage.gaussian_filter(values, sigma)
    dy, dx = _slope(blurred, 0), _slope(blurred, 1)
    dyy, dxy, dxx = _slope(dy, 0), _slope(dx, 0), _slope(dx, 1)
    angle = np.arctan2(-2 * dxy, dyy - dxx).ravel() / 2
    rows, cols = np.indices(values.shape, np.float32).reshape(2, -1)
    down, right = np.sin(angle), np.cos(angle)
    ahead = interpolate(values[None], rows + down, cols + right)
    behind = interpolate(values[None], rows - down, cols - right)
    crests = values + _TIE >= np.maximum(ahead, behind).reshape(values.shape)
    crests &= dyy + dxx < 0  # On a hollow flank that direction runs along the ridge, and would leave specks.
    return strength * skeletonize(crests & (strength > _TIE))


def _slope(values: np.ndarray, axis: int) -> np.ndarray:
    return ndimage.correlate1d(values, [-0.5, 0, 0.5], axis)


def hysteresis(crests: np.ndarray, low: float, high: float) -> np.ndarray:
    """The curves above ``low`` that rise above ``high`` somewhere.

    scikit-image's function joins pixels by their sides only, which would cut thin curves at every slant.
    """
    curves, count = ndimage.label(crests > low, np.ones((3, 3)))
    strong = np.zeros(count + 1, bool)
    strong[curves[crests > high]] = True
    return strong[curves]
