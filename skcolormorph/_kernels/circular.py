"""Windows of angles.

Every kernel reads a flat float64 image of angles in [0, period], with a border of NaN wide enough for
any window, so a masked pixel and a pixel outside are the same case. ``rows`` holds the index at which each
run of ``width`` pixels starts, and ``cells`` the offsets of a window, in the footprint's order.

Angles, arcs and distances that differ by at most ``slack`` are equal: rotating an image rounds its angles,
and the rounding must not break a tie.
"""

import numpy as np

from ._jit import kernel


@kernel
def _distance(a: float, b: float, period: float) -> float:
    """(1); NaN if either is NaN, so that every comparison with it fails."""
    turn = abs(a - b)
    return period - turn if 2 * turn > period else turn


@kernel
def _turn(start: float, end: float, period: float) -> float:
    """The shorter way from ``start`` to ``end``, positive if it is counter-clockwise."""
    turn = end - start
    turn -= period if 2 * turn > period else 0.0
    return turn + (period if 2 * turn < -period else 0.0)


@kernel
def _nearest(angles: np.ndarray, x: int, cells: np.ndarray, period: float, slack: float) -> int:
    """The first pixel of the window among those whose angle is nearest to that of x; x if there is none."""
    least = np.inf
    for cell in cells:
        apart = _distance(angles[x], angles[x + cell], period)
        least = apart if apart < least else least
    for cell in cells:
        if _distance(angles[x], angles[x + cell], period) <= least + slack:
            return x + cell
    return x


@kernel
def gradient(
    angles: np.ndarray, rows: np.ndarray, width: int, cells: np.ndarray, period: float, out: np.ndarray
) -> None:
    """(3): half the range of the distances to the neighbors."""
    least, most = np.empty(width), np.empty(width)
    for row in rows:
        least[:], most[:] = np.inf, 0.0
        here = angles[row : row + width]
        for cell in cells:
            there = angles[row + cell : row + cell + width]
            for i in range(width):
                apart = _distance(here[i], there[i], period)
                least[i] = apart if apart < least[i] else least[i]
                most[i] = apart if apart > most[i] else most[i]
        for i in range(width):
            out[row + i] = max(most[i] - least[i], 0.0) / 2


@kernel
def arcs(
    angles: np.ndarray,
    rows: np.ndarray,
    width: int,
    cells: np.ndarray,
    period: float,
    slack: float,
    omega: float,
    firsts: np.ndarray,
    lasts: np.ndarray,
) -> None:
    """The pixels at the clockwise and counter-clockwise ends of each window's arc, if it is ω-grouped.

    Seen from any of its own angles, a group of at most half a turn does not wrap, so no sorting is needed.
    Only an angle opposite to that origin could lie on either side.
    """
    origin, turns, low, high = np.empty(width), np.empty(width), np.empty(width), np.empty(width)
    opposite = np.empty(width, np.int64)
    for row in rows:
        first, last = firsts[row : row + width], lasts[row : row + width]
        origin[:], low[:], high[:], opposite[:] = np.nan, np.inf, -np.inf, -1
        for cell in cells:
            there, start = angles[row + cell : row + cell + width], row + cell
            for i in range(width):
                origin[i] = there[i] if np.isnan(origin[i]) else origin[i]
                turn = _turn(origin[i], there[i], period)
                across = abs(turn) >= period / 2 - slack
                turns[i], opposite[i] = (np.nan, start + i) if across else (turn, opposite[i])
            for i in range(width):
                first[i], low[i] = (start + i, turns[i]) if turns[i] < low[i] else (first[i], low[i])
            for i in range(width):
                last[i], high[i] = (start + i, turns[i]) if turns[i] > high[i] else (last[i], high[i])
        for i in range(width):
            length = high[i] - low[i]
            if opposite[i] >= 0:
                before, after = low[i] < -slack, high[i] > slack
                first[i], last[i] = (first[i], opposite[i]) if after else (opposite[i], last[i])
                # With angles on both sides there is no group; with none on either, two arcs are as short.
                length = np.inf if before == after else period / 2
            if length > omega + slack:
                first[i] = last[i] = -1


@kernel
def tophat(
    angles: np.ndarray,
    rows: np.ndarray,
    width: int,
    cells: np.ndarray,
    period: float,
    firsts: np.ndarray,
    lasts: np.ndarray,
    inside: np.ndarray,
    out: np.ndarray,
) -> None:
    """(5), given the arcs of the windows that are grouped within half a turn.

    In such a window the farthest angle is an end of the arc. Any other holds an angle at least a quarter
    turn away, so it is searched only if no grouped window does better than that.
    """
    for row in rows:
        for x in range(row, row + width):
            angle, least = angles[x], np.inf
            if np.isnan(angle):
                continue
            for cell in cells:
                if firsts[x - cell] >= 0:
                    first, last = angles[firsts[x - cell]], angles[lasts[x - cell]]
                    least = min(least, max(_distance(angle, first, period), _distance(angle, last, period)))
            if least > period / 4:
                for cell in cells:
                    if inside[x - cell] and firsts[x - cell] < 0:
                        most = 0.0
                        for other in cells:
                            apart = _distance(angle, angles[x - cell + other], period)
                            most = apart if apart > most else most
                            if most >= least:
                                break
                        least = min(least, most)
            out[x] = least if least < np.inf else 0.0


@kernel
def nearest(
    angles: np.ndarray,
    rows: np.ndarray,
    width: int,
    cells: np.ndarray,
    period: float,
    slack: float,
    moves: np.ndarray,
    sources: np.ndarray,
) -> None:
    """The pixel of the window whose angle is nearest, for each pixel that ``moves``."""
    for row in rows:
        for x in range(row, row + width):
            if moves[x]:
                sources[x] = _nearest(angles, x, cells, period, slack)


@kernel
def outside(angles: np.ndarray, firsts: np.ndarray, lasts: np.ndarray, period: float, slack: float) -> np.ndarray:
    """Where a pixel's window has an arc, and its own angle is not on it."""
    out = np.zeros(len(angles), np.bool_)
    for x in range(len(angles)):
        if firsts[x] >= 0:
            half = _distance(angles[firsts[x]], angles[lasts[x]], period) / 2
            out[x] = abs(_turn(angles[firsts[x]], angles[x], period) - half) > half + slack
    return out


@kernel
def median(
    angles: np.ndarray,
    rows: np.ndarray,
    width: int,
    cells: np.ndarray,
    period: float,
    sum_slack: float,
    slack: float,
    sources: np.ndarray,
) -> None:
    """The pixel of each window with the least sum of distances to the others, give or take ``sum_slack``.

    The sums are taken for a stretch of pixels at once, which lets the compiler use vector instructions.
    """
    stretch = 64
    sums, tied = np.empty((len(cells), stretch)), np.empty_like(cells)
    for row in rows:
        for start in range(row, row + width, stretch):
            count = min(stretch, row + width - start)
            for j in range(len(cells)):
                total, one = sums[j], angles[start + cells[j] :]
                for i in range(count):
                    total[i] = one[i] * 0.0  # A masked cell keeps a sum of NaN.
                for cell in cells:
                    other = angles[start + cell :]
                    for i in range(count):
                        apart = _distance(one[i], other[i], period)
                        total[i] += apart if apart > 0 else 0.0
            for i in range(count):
                least, ties = np.inf, 0
                for j in range(len(cells)):
                    least = sums[j, i] if sums[j, i] < least else least
                for j in range(len(cells)):
                    tied[ties] = cells[j]
                    ties += sums[j, i] <= least + sum_slack
                sources[start + i] = _nearest(angles, start + i, tied[:ties], period, slack)


@kernel
def sector(angles: np.ndarray, start: float, omega: float, period: float, slack: float) -> np.ndarray:
    """1 where an angle of a flat array lies in the closed sector [start, start + ω] or is NaN, else 0."""
    middle = (start + omega / 2) % period
    out = np.empty(len(angles), np.uint8)
    for x in range(len(angles)):
        out[x] = not _distance(angles[x], middle, period) > omega / 2 + slack
    return out
