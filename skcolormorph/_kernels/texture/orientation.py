"""Rao's dominant orientation of the gradients in a moving frame."""

from functools import partial

import numpy as np

from .._jit import kernel
from ..rows import check_cost
from ..threads import in_bands


def dominant(right: np.ndarray, up: np.ndarray, window: int, step: int) -> tuple[np.ndarray, np.ndarray]:
    """Twice the angle of the dominant gradient, and its coherence, in a frame around each cell of a grid.

    ``right`` and ``up`` are the gradient's components, zero where it is unknown.
    """
    rows, cols = right.shape
    shape = ((rows + step - 1) // step, (cols + step - 1) // step)
    doubled, coherence = np.full(shape, np.nan), np.zeros(shape)
    cost = 5.0 * min(window, rows) * min(window, cols)
    check_cost(cost / step**2, right.size, "window")
    in_bands(partial(_frames, right, up, window, step, doubled, coherence), doubled.size, 1, cost)
    return doubled, coherence


@kernel
def _frames(
    right: np.ndarray,
    up: np.ndarray,
    window: int,
    step: int,
    doubled: np.ndarray,
    coherence: np.ndarray,
    start: int,
    stop: int,
) -> None:
    (rows, cols), offset = right.shape, (step - window) // 2  # The offset centers a frame on its cell of the grid.
    for frame in range(start, stop):
        i, j = divmod(frame, doubled.shape[1])
        ys = range(max(i * step + offset, 0), min(i * step + offset + window, rows))
        xs = range(max(j * step + offset, 0), min(j * step + offset + window, cols))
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
