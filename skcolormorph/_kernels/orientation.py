"""Rao's dominant orientation of the gradients in a moving frame."""

import numpy as np

from ._jit import kernel


@kernel
def dominant(right: np.ndarray, up: np.ndarray, window: int, step: int) -> tuple[np.ndarray, np.ndarray]:
    """Twice the angle of the dominant gradient, and its coherence, in a frame around each cell of a grid.

    ``right`` and ``up`` are the gradient's components, zero where it is unknown.
    """
    rows, cols = right.shape
    shape = ((rows + step - 1) // step, (cols + step - 1) // step)
    doubled, coherence = np.full(shape, np.nan), np.zeros(shape)
    lead = (step - window) // 2
    for i in range(shape[0]):
        ys = range(max(i * step + lead, 0), min(i * step + lead + window, rows))
        for j in range(shape[1]):
            xs = range(max(j * step + lead, 0), min(j * step + lead + window, cols))
            cosines = sines = lengths = 0.0  # Σ G² cos 2θ, Σ G² sin 2θ and Σ G.
            for y in ys:
                for x in xs:
                    u, v = right[y, x], up[y, x]
                    cosines += u * u - v * v
                    sines += 2 * u * v
                    lengths += np.sqrt(u * u + v * v)
            if lengths > 0:
                doubled[i, j] = np.arctan2(sines, cosines)
                cos, sin = np.cos(doubled[i, j] / 2), np.sin(doubled[i, j] / 2)
                along = 0.0
                for y in ys:
                    for x in xs:
                        along += abs(right[y, x] * cos + up[y, x] * sin)
                coherence[i, j] = min(along / lengths, 1.0)
    return doubled, coherence
