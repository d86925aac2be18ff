"""Gaussian blur of a float32 array, with zeros outside it.

SciPy's filter is several times slower, as it works in double precision on one line at a time.
"""

import math

import numpy as np
from numba import uintp

from .._jit import allocation_free_kernel


def blur_reach(sigma: float) -> int:
    """How far :func:`blur` looks."""
    return math.ceil(2.5 * sigma)


def blur(values: np.ndarray, sigma: float, n_axes: int | None = None) -> np.ndarray:
    """The sum of the values around each cell, under a Gaussian whose weights add up to 1.

    It runs along the first ``n_axes``, by default all.
    """
    reach = blur_reach(sigma)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    to_multiple_of_four = np.zeros(-len(weights) % 4)
    weights = np.append(weights / weights.sum(), to_multiple_of_four).astype(np.float32)
    for axis, length in enumerate(values.shape[:n_axes]):
        shape, step = values.shape, math.prod(values.shape[axis + 1 :])
        lines = values.reshape(-1, length * step)
        padded = np.zeros((len(lines), (length + len(weights)) * step), np.float32)
        padded[:, reach * step : (reach + length) * step] = lines
        values = np.zeros(shape, np.float32)
        _add_shifted(padded, values.reshape(lines.shape), weights, step)
    return values


@allocation_free_kernel
def _add_shifted(sources: np.ndarray, targets: np.ndarray, weights: np.ndarray, step: int) -> None:
    """Add four shifted copies at a time, to a piece of a line that stays in the first-level cache."""
    for line in range(len(sources)):
        for start in range(0, targets.shape[1], 2048):
            source, target = sources[line, start:], targets[line, start : start + 2048]
            for tap in range(0, len(weights), 4):
                a, b, c, d = weights[tap], weights[tap + 1], weights[tap + 2], weights[tap + 3]
                p, q = source[tap * step :], source[(tap + 1) * step :]
                r, s = source[(tap + 2) * step :], source[(tap + 3) * step :]
                for i in range(uintp(len(target))):
                    target[i] += (a * p[i] + b * q[i]) + (c * r[i] + d * s[i])
