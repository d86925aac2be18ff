"""What HSL, HSV and their kin have in common."""

import numpy as np

from .._jit import allocation_free_kernel


def hexagon(counts: np.ndarray) -> np.ndarray:
    """Three rows for ``(n, 3)`` sRGB colors: the hexagonal hue in degrees, and the least and greatest channel."""
    out = np.empty((3, len(counts)))
    _hexagon(counts.ravel(), *out)
    return out


@allocation_free_kernel
def _hexagon(cells: np.ndarray, hue: np.ndarray, low: np.ndarray, high: np.ndarray) -> None:
    for i in range(len(hue)):
        r, g, b = cells[3 * i], cells[3 * i + 1], cells[3 * i + 2]
        least, greatest = min(r, g, b), max(r, g, b)
        chroma = greatest - least
        from_red = g - b + (6 * chroma if g < b else 0.0)
        from_green, from_blue = b - r + 2 * chroma, r - g + 4 * chroma
        arc = from_red if greatest == r else (from_green if greatest == g else from_blue)  # A sextant is `chroma` long.
        hue[i], low[i], high[i] = (60 * arc / chroma if chroma else 0.0), least, greatest
