"""The extrema of windows under pseudo-orders, where no ranks can stand in for colors.

Images hold indices into a palette, padded with −1. An index's own order settles whatever the rule leaves.
"""

import numpy as np

from ._jit import kernel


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
    """The survivor of a scan, in which first keys further than ``alpha`` apart decide, and else the indices."""
    for p in range(start, stop):
        if image[p] < 0:
            continue
        best = -1
        for step in steps:
            rival = image[p + step]
            if best < 0:
                best = rival
            elif rival >= 0:
                gap = keys[0, rival] - keys[0, best]
                if (gap > 0 if abs(gap) > alpha else rival > best) == greatest:
                    best = rival
        out[p] = best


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
    alive, best_first = np.empty(len(steps), np.int32), np.empty(len(steps))
    sign = -1.0 if greatest else 1.0
    for p in range(start, stop):
        if image[p] < 0:
            continue
        count = 0
        for step in steps:
            alive[count] = image[p + step]
            count += image[p + step] >= 0
        for key in range(len(keys)):
            for i in range(count):
                value, j = sign * keys[key, alive[i]], i
                while j > 0 and best_first[j - 1] > value:
                    best_first[j] = best_first[j - 1]
                    j -= 1
                best_first[j] = value
            limit, kept = best_first[max(int(np.ceil(alpha * count - 1e-9)), 1) - 1], 0
            for i in range(count):
                alive[kept] = alive[i]
                kept += sign * keys[key, alive[i]] <= limit
            count = kept
        out[p] = alive[:count].max() if greatest else alive[:count].min()
