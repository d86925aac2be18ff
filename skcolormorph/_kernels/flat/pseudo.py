"""The extrema of windows under pseudo-orders, where no ranks can stand in for colors.

Images hold indices into a palette, padded with −1. Where a rule ties, the indices themselves decide.
"""

from collections.abc import Callable

import numpy as np
from numba import uintp

from .._jit import kernel
from ..neighbors import Neighbors
from ..threads import in_bands

_BLOCK = 1024


def survivors(
    rule: Callable[..., None],
    image: np.ndarray,
    mask: np.ndarray,
    greatest: bool,
    keys: np.ndarray,
    alpha: float,
    threads: int,
    valid: np.ndarray | None,
) -> np.ndarray:
    """What one of the rules below picks from each window's valid pixels; the pixel's own index if there is none."""
    neighbors = Neighbors(image.shape, mask, trim=True)
    padded, steps = neighbors.pad(image, -1, np.int32, valid), neighbors.steps
    if not len(steps):
        return image.copy()
    out = np.full_like(padded, -1)
    cost = 2 * len(steps) + (len(steps) ** 2 / 4 if rule is trimmed_survivors else 0)
    in_bands(lambda a, b: rule(padded, out, a, b, steps, greatest, keys, float(alpha)), len(padded), threads, cost)
    picked = neighbors.crop(out)
    np.copyto(picked, image, "unsafe", where=picked < 0)
    return picked.astype(image.dtype)


@kernel
def alpha_survivors(
    image: np.ndarray,
    out: np.ndarray,
    start: int,
    stop: int,
    steps: np.ndarray,
    greatest: bool,
    keys: np.ndarray,
    alpha: float,
) -> None:
    """Scan each window. Two colors compare by their first keys if those are over ``alpha`` apart, else by index."""
    tolerance = np.float32(min(alpha, 256) // 1)  # The keys are whole levels.
    margin, chunk = max(-steps.min(), steps.max()), max(1 << 15, 4 * (steps.max() - steps.min()))
    levels, best_levels = np.empty(chunk + 2 * margin, np.float32), np.empty(_BLOCK, np.float32)
    for first in range(max(start, margin), min(stop, len(image) - margin), chunk):
        count, nearby = min(chunk, min(stop, len(image) - margin) - first), image[first - margin :]
        for i in range(count + 2 * margin):
            levels[i] = keys[0, nearby[i]]
        for block in range(0, count, _BLOCK):  # A cell at a time for many pixels, in vector instructions.
            best = out[first + block : first + min(block + _BLOCK, count)]
            for step in steps:
                rivals, rival_levels = nearby[margin + block + step :], levels[margin + block + step :]
                for i in range(uintp(len(best))):
                    rival, gap = rivals[i], rival_levels[i] - best_levels[i]
                    decisive = abs(gap) > tolerance
                    higher = (decisive & (gap > 0)) | ((not decisive) & (rival > best[i]))
                    wins = (rival >= 0) & ((best[i] < 0) | (higher == greatest))
                    level = rival_levels[i] if wins else best_levels[i]
                    best[i], best_levels[i] = (rival if wins else best[i]), level


@kernel
def trimmed_survivors(
    image: np.ndarray,
    out: np.ndarray,
    start: int,
    stop: int,
    steps: np.ndarray,
    greatest: bool,
    keys: np.ndarray,
    alpha: float,
) -> None:
    """Keep the best ⌈alpha·k⌉ of k survivors, and their ties, on each key; then take the extreme index."""
    margin, sign = max(-steps.min(), steps.max()), -1.0 if greatest else 1.0
    width = max(_BLOCK * 4 // len(steps), 16)
    alive, values = np.empty((len(steps), width), np.int32), np.empty((len(steps), width))
    quota, better = np.empty(width), np.empty(width)
    for first in range(max(start, margin), min(stop, len(image) - margin), width):
        best = out[first : min(first + width, stop, len(image) - margin)]
        pixels = uintp(len(best))
        for cell, step in enumerate(steps):
            for i in range(pixels):
                alive[cell, i] = image[uintp(first + step) + i]
        # A cell survives if fewer than the quota are better. Counting, unlike sorting, runs in vector instructions.
        for key in range(len(keys)):
            quota[:] = 0
            for cell in range(len(steps)):
                for i in range(pixels):
                    values[cell, i] = sign * keys[key, uintp(alive[cell, i])] if alive[cell, i] >= 0 else np.inf
                    quota[i] += alive[cell, i] >= 0
            for i in range(pixels):
                quota[i] = max(np.ceil(alpha * quota[i] - 1e-9), 1.0)
            for cell in range(len(steps)):
                own, better[:] = values[cell], 0
                for rival in range(len(steps)):
                    for i in range(pixels):
                        better[i] += 1.0 if values[rival, i] < own[i] else 0.0
                for i in range(pixels):
                    alive[cell, i] = alive[cell, i] if better[i] < quota[i] else -1
        for cell in range(len(steps)):
            for i in range(pixels):
                rival = alive[cell, i]
                best[i] = rival if (rival >= 0) & ((best[i] < 0) | ((rival > best[i]) == greatest)) else best[i]
