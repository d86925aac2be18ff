"""Sums over distances between points."""

import numpy as np

from ._jit import kernel


@kernel
def paired_distances(
    points: np.ndarray, which: np.ndarray, other_points: np.ndarray, other_which: np.ndarray, out: np.ndarray
) -> None:
    """The Euclidean distance from ``points[which]`` to ``other_points[other_which]``."""
    for i in range(len(out)):
        p, q = min(which[i], len(points) - 1), min(other_which[i], len(other_points) - 1)
        total = 0.0
        for c in range(points.shape[1]):
            total += (points[p, c] - other_points[q, c]) ** 2
        out[i] = np.sqrt(total)


@kernel
def inverse_distance_sums(
    x: np.ndarray, y: np.ndarray, z: np.ndarray, charges: np.ndarray, nearest: float
) -> np.ndarray:
    """Σ 1 / max(r, nearest) over the charges, at each point (x, y, z)."""
    sums = np.zeros(len(x))
    for j in range(len(charges)):
        u, v, w = charges[j, 0], charges[j, 1], charges[j, 2]
        for i in range(len(x)):
            sums[i] += 1 / max(np.sqrt((x[i] - u) ** 2 + (y[i] - v) ** 2 + (z[i] - w) ** 2), nearest)
    return sums
