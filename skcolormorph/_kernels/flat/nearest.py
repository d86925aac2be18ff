"""Picking a color of each window by Euclidean distance.

``planes`` are flat maps of the channels, with NaN at missing pixels and outside the image. The result is the step
from each pixel to the one that is picked: in a tie the pixel itself if it is among the best, else the first.
"""

import numpy as np

from .._jit import kernel
from ..neighbors import Neighbors
from ..rows import check_cost

_STRETCH = 128  # Pixels that are taken at once, with vector instructions.


def nearest(neighbors: Neighbors, planes: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """The color that is nearest to the pixel's target."""
    steps = np.zeros(planes.shape[1], np.int64)
    cells = neighbors.steps[np.argsort(neighbors.steps != 0, kind="stable")]  # The pixel itself comes first.
    neighbors.run(_nearest, planes, targets, cells, steps, cost=0.5 * len(cells) * (len(planes) + 1))
    return steps


def vector_median(neighbors: Neighbors, planes: np.ndarray) -> np.ndarray:
    """The color with the least sum of distances to the others. ``neighbors`` must have one thread.

    A pixel is a candidate in many windows, so its distances to all pixels that share one with it are taken once,
    as a running sum. Its sum over a chord, a horizontal run of any of those windows, then costs one subtraction.
    """
    cells, steps = neighbors.steps, np.zeros(planes.shape[1], np.int64)
    if not len(cells):
        return steps
    chord_starts = cells[np.diff(cells, prepend=cells[0]) != 1]
    chord_ends = cells[np.diff(cells, append=cells[-1]) != 1]
    cost = len(cells) * (0.5 * len(chord_starts) + 2 * len(planes) + 4)
    check_cost(cost, neighbors.size)
    span = cells[-1] - cells[0]
    shared = np.zeros(2 * span + 1, bool)
    for cell in cells:
        shared[cells - cell + span] = True
    partners = np.flatnonzero(shared) - span  # The steps to the pixels that share a window with a pixel.
    chords = np.searchsorted(partners, np.stack([chord_starts, chord_ends + 1], axis=-1) - cells[:, None, None])
    least = np.full(len(steps), np.inf)
    neighbors.run(_offer, planes, cells, partners, chords, least, steps, cost=cost)
    return steps


@kernel
def _nearest(
    starts: np.ndarray, width: int, planes: np.ndarray, targets: np.ndarray, cells: np.ndarray, steps: np.ndarray
) -> None:
    squares, least = np.empty(width), np.empty(width)
    for start in starts:
        least[:], picked = np.inf, steps[start:]
        for cell in cells:
            squares[:] = 0
            for k in range(len(planes)):
                here, there = targets[k, start:], planes[k, start + cell :]
                for i in range(width):
                    squares[i] += np.float64(here[i] - there[i]) ** 2
            for i in range(width):
                picked[i] = cell if squares[i] < least[i] else picked[i]
                least[i] = squares[i] if squares[i] < least[i] else least[i]


@kernel
def _offer(
    starts: np.ndarray,
    width: int,
    planes: np.ndarray,
    cells: np.ndarray,
    partners: np.ndarray,
    chords: np.ndarray,
    least: np.ndarray,
    steps: np.ndarray,
) -> None:
    """Offer each pixel to the windows that hold it.

    Distances are rounded to float32, so that their sums are exact and equal sums tie. One channel needs no rounding.
    """
    running, sums, size = np.zeros((len(partners) + 1, _STRETCH)), np.empty(_STRETCH), planes.shape[1]
    for row in starts:
        for start in range(row, row + width, _STRETCH):
            count = min(_STRETCH, row + width - start)
            for p in range(len(partners)):
                # A partner may lie beyond the ends of the map, where nothing is.
                low, high = min(max(-start - partners[p], 0), count), max(min(size - start - partners[p], count), 0)
                before, after, squares = running[p], running[p + 1], sums[low:]
                sums[:] = 0
                for k in range(len(planes)):
                    here, there = planes[k, start + low :], planes[k, start + low + partners[p] :]
                    for i in range(high - low):
                        squares[i] += (here[i] - there[i]) * (here[i] - there[i])
                for i in range(count):
                    apart = np.sqrt(sums[i])
                    apart = np.float64(np.float32(apart)) if len(planes) > 1 else apart
                    after[i] = before[i] + (apart if apart > 0 else 0.0)
            own = planes[0, start:]
            for j in range(len(cells)):
                for i in range(count):
                    sums[i] = own[i] * 0.0  # A missing pixel keeps a sum of NaN.
                for chord in range(chords.shape[1]):
                    before, after = running[chords[j, chord, 0]], running[chords[j, chord, 1]]
                    for i in range(count):
                        sums[i] += after[i] - before[i]
                cell, best, picked = cells[j], least[start - cells[j] :], steps[start - cells[j] :]
                for i in range(count):
                    wins_ties = (cell == 0) | ((picked[i] != 0) & (cell < picked[i]))
                    wins = (sums[i] < best[i]) | ((sums[i] == best[i]) & wins_ties)
                    picked[i], best[i] = cell if wins else picked[i], sums[i] if wins else best[i]
