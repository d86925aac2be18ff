"""Finding impulses, and the neighbors that replace them.

``planes`` are flat float32 maps: the mean of the channels, then each channel's departure from it, then any alpha.
``unit`` is a 255th of the range of values nearby. ``weights`` are 0 at missing pixels and outside the image.
"""

import numpy as np
from numba import float32, int64, uintp

from .._jit import kernel


@kernel
def support(
    starts: np.ndarray,
    width: int,
    planes: np.ndarray,
    cells: np.ndarray,
    unit: np.ndarray,
    weights: np.ndarray,
    gains: np.ndarray,
    out: np.ndarray,
) -> None:
    """The share of a pixel's neighbors that resemble it: the mean of 1 / (1 + d²)², where d² = Σ gain · difference²."""
    squares, total, total_weight = np.empty(width, np.float32), np.empty(width, np.float32), np.empty(width, np.float32)
    for start in starts:
        total[:], total_weight[:], scale = 0, 0, unit[start:]
        for cell in cells:
            squares[:], weight = 0, weights[start + cell :]
            for k in range(len(planes)):
                here, there, gain = planes[k, start:], planes[k, start + cell :], gains[k]
                for i in range(width):
                    squares[i] += gain * (here[i] - there[i]) * (here[i] - there[i])
            for i in range(width):
                likeness = scale[i] * scale[i] / (scale[i] * scale[i] + squares[i])
                total[i] += weight[i] * likeness * likeness
                total_weight[i] += weight[i]
        shares = out[start:]
        for i in range(width):
            shares[i] = total[i] / total_weight[i]


@kernel
def surprise(
    starts: np.ndarray,
    width: int,
    planes: np.ndarray,
    cells: np.ndarray,
    nearness: np.ndarray,
    unit: np.ndarray,
    weights: np.ndarray,
    floor: float,
    chroma_floor: float,
    out: np.ndarray,
) -> None:
    """A pixel's squared distance from its neighbors' weighted mean, over their variance plus a floor.

    The first plane gives one such ratio, and the others together a second, which counts three times.
    """
    shares, total = np.empty((len(cells), width), np.float32), np.empty(width, np.float32)
    mean, errors, squares = np.empty_like(total), np.empty((2, width), np.float32), np.empty((2, width), np.float32)
    floor32, chroma_floor32 = float32(floor), float32(chroma_floor)
    for start in starts:
        total[:], errors[:], squares[:] = 0, 0, 0
        for j in range(len(cells)):
            share, weight, closeness = shares[j], weights[start + cells[j] :], nearness[j]
            for i in range(width):
                share[i] = closeness * weight[i]
                total[i] += share[i]
        for k in range(len(planes)):
            mean[:], here, error, square = 0, planes[k, start:], errors[min(k, 1)], squares[min(k, 1)]
            for j in range(len(cells)):
                share, there = shares[j], planes[k, start + cells[j] :]
                for i in range(width):
                    difference = there[i] - here[i]
                    mean[i] += share[i] * difference
                    square[i] += share[i] * difference * difference
            for i in range(width):
                error[i] += (mean[i] / total[i]) * (mean[i] / total[i])
        scale, ratios = unit[start:], out[start:]
        for i in range(width):
            variance = max(squares[0, i] / total[i] - errors[0, i], float32(0)) + floor32 * scale[i] * scale[i]
            chroma_variance = (
                max(squares[1, i] / total[i] - errors[1, i], float32(0)) + chroma_floor32 * scale[i] * scale[i]
            )
            ratios[i] = errors[0, i] / variance + float32(3) * errors[1, i] / chroma_variance


@kernel
def choose(
    starts: np.ndarray,
    width: int,
    planes: np.ndarray,
    cells: np.ndarray,
    nearness: np.ndarray,
    unit: np.ndarray,
    bands: int,
    impulses: np.ndarray,
    sound: np.ndarray,
    steps: np.ndarray,
) -> None:
    """For each impulse, the step to the ``sound`` neighbor (no impulse) that is nearest to their weighted mean.

    An impulse may have spared some channels. So a neighbor also pays for how far each of its channels is from
    the pixel's, up to a cap. A corrupted channel mostly reaches the cap, and so favors no neighbor.
    """
    costs, others = np.empty(len(cells), np.float32), np.empty(len(cells), np.uintp)
    shares, channels = np.empty_like(costs), float32(bands)
    for start in starts:
        for x in range(uintp(start), uintp(start + width)):
            if not impulses[x]:
                continue
            count, total, price, cap = 0, float32(0), float32(16) * unit[x], float32(64) * unit[x]
            for j in range(len(cells)):  # List the sound neighbors: any other is overwritten by the next.
                others[count], shares[count], costs[count] = x + uintp(cells[j]), nearness[j], 0
                total += nearness[j] * sound[others[count]]
                count += sound[others[count]]
            for k in range(len(planes)):
                mean = float32(0)
                for j in range(count):
                    mean += shares[j] * planes[k, others[j]]
                mean /= total
                for j in range(count):
                    value = planes[k, others[j]]
                    costs[j] += (float32(1) if k else channels) * (value - mean) * (value - mean)
                    if 0 < k <= bands:
                        channel_difference = value - planes[k, x] + planes[0, others[j]] - planes[0, x]
                        costs[j] += price * min(abs(channel_difference), cap)
            best = 0
            for j in range(1, count):
                best = j if costs[j] < costs[best] else best
            steps[x] = int64(others[best] - x) if count else 0
