"""sRGB to CIE L*a*b*."""

from functools import cache

import numpy as np

from ._jit import inner, kernel

FULL = 65535.0
"""sRGB values are handled on the 16-bit scale, where sums of 8- and 16-bit values are exact."""

_PRIMARIES = np.array([[0.412453, 0.357580, 0.180423], [0.212671, 0.715160, 0.072169], [0.019334, 0.119193, 0.950227]])
TO_XYZ = _PRIMARIES / _PRIMARIES.sum(axis=1, keepdims=True)
"""Linear sRGB to XYZ relative to its own white."""

KNEE = 6 / 29


def lab_from_srgb(counts: np.ndarray) -> np.ndarray:
    """L*a*b* of ``(n, 3)`` sRGB values on the 16-bit scale."""
    xyz = _relative_xyz(counts, _linear_light())
    return _opponents(xyz, np.cbrt(xyz))


@cache
def _linear_light() -> np.ndarray:
    unit = np.arange(FULL + 1) / FULL
    return np.where(unit > 0.04045, ((unit + 0.055) / 1.055) ** 2.4, unit / 12.92)


@inner
def _linear(count: float, table: np.ndarray) -> float:
    if 0 <= count <= FULL and int(count) == count:
        return table[int(count)]
    unit = count / FULL
    return ((unit + 0.055) / 1.055) ** 2.4 if unit > 0.04045 else unit / 12.92


@kernel
def _relative_xyz(counts: np.ndarray, table: np.ndarray) -> np.ndarray:
    xyz = np.empty_like(counts)
    for i in range(len(counts)):
        r, g, b = _linear(counts[i, 0], table), _linear(counts[i, 1], table), _linear(counts[i, 2], table)
        for c in range(3):  # Rows sum to 1, and in this form a gray has X = Y = Z to the last bit.
            xyz[i, c] = g + TO_XYZ[c, 0] * (r - g) + TO_XYZ[c, 2] * (b - g)
    return xyz


@kernel
def _opponents(xyz: np.ndarray, roots: np.ndarray) -> np.ndarray:
    """Overwrite the cube ``roots`` of ``xyz`` with L*, a* and b*."""
    cells, values = roots.reshape(-1), xyz.reshape(-1)
    for i in range(len(cells)):
        cells[i] = cells[i] if values[i] > KNEE**3 else values[i] / (3 * KNEE**2) + 4 / 29
    for i in range(len(roots)):
        x, y, z = roots[i, 0], roots[i, 1], roots[i, 2]
        roots[i, 0], roots[i, 1], roots[i, 2] = 116 * y - 16, 500 * (x - y), 200 * (y - z)
    return roots
