"""From a map of strengths on 0–1 to thin curves."""

import numpy as np
from scipy import ndimage
from skimage.morphology import skeletonize

from ..._kernels.texture.ridges import interpolate
from ..._kernels.threads import interruptible

# Neighboring windows often hold the same two extreme colors. Rounding must not break such a tie.
_TIE = 1e-6


def sharp_crests(strength: np.ndarray, sigma: float = 0.7) -> np.ndarray:
    """The strengths along the crests of a morphological gradient, one pixel wide, and zero elsewhere.

    Its ridges are narrow and flat-topped, so a pixel's rivals lie 1.5 pixels away, beyond the top. The
    direction across a ridge is the main axis of the structure tensor, averaged at the scale ``sigma``.
    """
    values = strength.astype(np.float32)
    dy, dx = _slope(values, 0), _slope(values, 1)
    sine, cosine = (ndimage.gaussian_filter(part, sigma) for part in (2 * dx * dy, dx * dx - dy * dy))
    return strength * _thin(_is_maximum(values, np.arctan2(sine, cosine) / 2, 1.5))


def smooth_crests(strength: np.ndarray, sigma: float = 2) -> np.ndarray:
    """The same for broad, rounded ridges, which run across the direction of the most negative curvature."""
    values = strength.astype(np.float32)
    blurred = ndimage.gaussian_filter(values, sigma)
    dy, dx = _slope(blurred, 0), _slope(blurred, 1)
    dyy, dxy, dxx = _slope(dy, 0), _slope(dx, 0), _slope(dx, 1)
    crests = _is_maximum(values, np.arctan2(-2 * dxy, dyy - dxx) / 2, 1)
    crests &= dyy + dxx < 0  # On a hollow flank that direction runs along the ridge, and would leave specks.
    return strength * _thin(crests)


def _thin(curves: np.ndarray) -> np.ndarray:
    return interruptible(lambda: skeletonize(curves), 50 * curves.size)


def _is_maximum(values: np.ndarray, angle: np.ndarray, radius: float) -> np.ndarray:
    """Where a positive value is not below the two that lie ``radius`` away in the direction ``angle``."""
    rows, cols = np.indices(values.shape, np.float32).reshape(2, -1)
    down, right = radius * np.sin(angle).ravel(), radius * np.cos(angle).ravel()
    ahead = interpolate(values[None], rows + down, cols + right)
    behind = interpolate(values[None], rows - down, cols - right)
    return (values > _TIE) & (values + _TIE >= np.maximum(ahead, behind).reshape(values.shape))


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
