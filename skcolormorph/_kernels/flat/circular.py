"""Windows of angles.

Every kernel reads a flat float64 image of angles in [0, period], with a border of NaN wide enough for
any window, so a masked pixel and a pixel outside are the same case. ``weights`` is such an image
too, of numbers on [0, 1], and 0 where the angle is NaN. ``starts`` holds the index at which each run of
``width`` pixels starts, and ``cells`` the offsets of a window, in the footprint's order.

Angles, arcs and distances that differ by at most ``slack`` are equal: rotating an image rounds its angles,
and the rounding must not break a tie.
"""

from heapq import heapify, heappop, heappush

import numpy as np

from .._jit import inlined, kernel
from ..graphs import connected

_Maps = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]  # The angles, seeds, sources and leads of `spread`.
_Rule = tuple[float, float, float, float]  # Its period, widest, slack and sign.


@kernel
def _distance(a: float, b: float, period: float) -> float:
    """The length of the shorter arc; NaN if either angle is NaN, so that every comparison with it fails."""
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
    first = len(angles)
    for cell in cells:
        if _distance(angles[x], angles[x + cell], period) <= least + slack:
            first = min(first, x + cell)
    return first if first < len(angles) else x


@kernel
def gradient(
    starts: np.ndarray,
    width: int,
    angles: np.ndarray,
    cells: np.ndarray,
    period: float,
    weights: np.ndarray | None,
    out: np.ndarray,
) -> None:
    """Half the range of the distances to the neighbors."""
    least, most = np.empty(width), np.empty(width)
    for row in starts:
        least[:], most[:] = np.inf, 0.0
        here = angles[row : row + width]
        for cell in cells:
            there = angles[row + cell : row + cell + width]
            for i in range(width):
                apart = _distance(here[i], there[i], period)
                if weights is not None:
                    apart *= min(weights[row + i], weights[row + cell + i])
                least[i] = apart if apart < least[i] else least[i]
                most[i] = apart if apart > most[i] else most[i]
        for i in range(width):
            out[row + i] = max(most[i] - least[i], 0.0) / 2


@kernel
def arcs(
    starts: np.ndarray,
    width: int,
    angles: np.ndarray,
    cells: np.ndarray,
    period: float,
    slack: float,
    omega: float,
    firsts: np.ndarray,
    lasts: np.ndarray,
) -> None:
    """The pixels at the clockwise and counter-clockwise ends of each window's arc, or −1 if it is over ω long.

    Seen from any of its own angles, a group of at most half a turn does not wrap, so no sorting is needed.
    Only an angle opposite to that origin could lie on either side.
    """
    origin, turns, low, high = np.empty(width), np.empty(width), np.empty(width), np.empty(width)
    opposite = np.empty(width, np.int64)
    for row in starts:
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
    starts: np.ndarray,
    width: int,
    angles: np.ndarray,
    cells: np.ndarray,
    period: float,
    firsts: np.ndarray,
    lasts: np.ndarray,
    in_image: np.ndarray,
    out: np.ndarray,
) -> None:
    """The least, over the windows that cover a pixel, of the distance from its angle to the window's farthest.

    In a window that is grouped within half a turn, the farthest angle is an end of its arc. Any other holds an angle
    at least a quarter turn away, so it is searched only if no grouped window does better than that.
    """
    for row in starts:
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
                    if in_image[x - cell] and firsts[x - cell] < 0:
                        most = 0.0
                        for other in cells:
                            apart = _distance(angle, angles[x - cell + other], period)
                            most = apart if apart > most else most
                            if most >= least:
                                break
                        least = min(least, most)
            out[x] = least if least < np.inf else 0.0


@kernel
def weighted_tophat(
    starts: np.ndarray,
    width: int,
    angles: np.ndarray,
    cells: np.ndarray,
    period: float,
    weights: np.ndarray,
    in_image: np.ndarray,
    out: np.ndarray,
) -> None:
    """`tophat` by search. A window is dropped at the first cell too far off, and the next one starts at that cell."""
    for row in starts:
        for x in range(row, row + width):
            least, at = np.inf, 0
            for cell in cells:
                if in_image[x - cell]:
                    most = 0.0
                    for _ in range(len(cells)):
                        y = x - cell + cells[at]
                        apart = _distance(angles[x], angles[y], period) * min(weights[x], weights[y])
                        most = apart if apart > most else most
                        if most >= least:
                            break
                        at = at + 1 if at + 1 < len(cells) else 0
                    least = min(least, most)
            out[x] = least if least < np.inf else 0.0


@kernel
def nearest(
    starts: np.ndarray,
    width: int,
    angles: np.ndarray,
    cells: np.ndarray,
    period: float,
    slack: float,
    moves: np.ndarray,
    sources: np.ndarray,
) -> None:
    """The pixel of the window whose angle is nearest, for each pixel that ``moves``."""
    for row in starts:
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
    starts: np.ndarray,
    width: int,
    angles: np.ndarray,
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
    for row in starts:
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
def sorted_median(
    starts: np.ndarray,
    width: int,
    angles: np.ndarray,
    cells: np.ndarray,
    period: float,
    weights: np.ndarray,
    gained: np.ndarray,
    sum_slack: float,
    slack: float,
    sources: np.ndarray,
) -> None:
    """The weighted median in linear time, from a window that stays sorted as it gains the cells ``gained``."""
    size = len(cells)
    if not size:
        return
    in_window = np.zeros(cells[-1] - cells[0] + 2, np.bool_)  # By offset, from one before the first cell.
    in_window[cells - cells[0] + 1] = True
    members, tied, values = np.empty_like(cells), np.empty_like(cells), np.empty(size)
    mass, moment, sums = np.zeros(size + 1), np.zeros(size + 1), np.empty(size)
    for row in starts:
        count = 0
        for x in range(row, row + width):
            kept = 0
            for i in range(count):  # Drop the pixels that the window has left.
                members[kept], values[kept] = members[i], values[i]
                kept += in_window[members[i] - x - cells[0] + 1]
            fresh = 0
            for cell in gained if x > row else cells:  # List the new pixels, in `tied` as spare room.
                tied[fresh] = x + cell
                fresh += weights[x + cell] > 0
            count = _merge(members, values, kept, tied[:fresh], angles)
            heaviest = 0.0
            for i in range(count):
                weight = weights[members[i]]
                mass[i + 1], moment[i + 1] = mass[i] + weight, moment[i] + weight * values[i]
                heaviest = max(heaviest, weight)
            least, ties = _sum_distances(values[:count], mass, moment, period, sums), 0
            for i in range(count):
                tied[ties] = members[i] - x
                ties += sums[i] <= least + sum_slack * heaviest
            sources[x] = _nearest(angles, x, tied[:ties], period, slack)


@kernel
def _merge(members: np.ndarray, values: np.ndarray, kept: int, fresh: np.ndarray, angles: np.ndarray) -> int:
    """Add the ``fresh`` pixels to the first ``kept`` members, which are sorted by ``values``. Returns the new count."""
    for gap in (701, 132, 23, 4, 1):  # Shell's sort allocates nothing.
        for i in range(gap, len(fresh)):
            while i >= gap and angles[fresh[i - gap]] > angles[fresh[i]]:
                fresh[i - gap], fresh[i] = fresh[i], fresh[i - gap]
                i -= gap
    count = kept + len(fresh)
    for j in range(len(fresh) - 1, -1, -1):
        angle = angles[fresh[j]]
        while kept and values[kept - 1] > angle:
            members[kept + j], values[kept + j] = members[kept - 1], values[kept - 1]
            kept -= 1
        members[kept + j], values[kept + j] = fresh[j], angle
    return count


@kernel
def _sum_distances(values: np.ndarray, mass: np.ndarray, moment: np.ndarray, period: float, sums: np.ndarray) -> float:
    """Each sorted angle's sum of distances, from the running sums of w and w·a; returns the least.

    The angles before ``low``, and from ``high`` on, are nearer by the way across the origin.
    """
    count, low, high, least = len(values), 0, 0, np.inf
    for i in range(count):
        while values[i] - values[low] > period / 2:
            low += 1
        while high < count and values[high] - values[i] <= period / 2:
            high += 1
        net_clockwise = 2 * (mass[i] - mass[low] - mass[high]) + mass[count]  # Weight clockwise, less the rest.
        across_origin = mass[low] + mass[count] - mass[high]
        net_moment = moment[i] - moment[low] - moment[high]
        sums[i] = net_clockwise * values[i] + across_origin * period - 2 * net_moment - moment[count]
        least = min(least, sums[i])
    return least


@kernel
def start(
    angles: np.ndarray,
    seeds: np.ndarray,
    sources: np.ndarray,
    period: float,
    widest: float,
    rises: bool,
    falls: bool,
) -> None:
    """Prepare :func:`spread`, whose seeds may turn counter-clockwise if ``rises``, and clockwise if ``falls``.

    A seed more than ``widest`` from its angle becomes NaN. One that may not turn toward its angle becomes that angle.
    """
    for x in range(len(angles)):
        turn = _turn(seeds[x], angles[x], period)
        if not abs(turn) <= widest:
            seeds[x] = np.nan
        elif rises if turn > 0 else falls:
            sources[x] += len(angles)  # The seeds are numbered after the angles.
        else:
            seeds[x] = angles[x]


def spread(
    angles: np.ndarray,
    seeds: np.ndarray,
    sources: np.ndarray,
    cells: np.ndarray,
    period: float,
    widest: float,
    slack: float,
    sign: float,
) -> None:
    """Turn each seed toward its angle, counter-clockwise for a ``sign`` of 1, as far as a neighbor's seed leads.

    A pixel x hands its seed to x + cells, if their angles are within ``widest``. ``seeds`` is updated, and with it
    ``sources``: where each seed came from, as an index into the angles followed by the original seeds.
    """
    leads = np.empty(len(angles))  # How far each seed is past its angle.
    maps, rule = (angles, seeds, sources, leads), (period, widest, slack, sign)
    waiting = _spread_in_turn(maps, rule, cells, connected.QUEUE_VISITS * len(angles))
    if waiting.any():
        _spread_foremost_first(maps, rule, cells, waiting)


@inlined
def _hand_on(maps: _Maps, rule: _Rule, x: int, y: int) -> float:
    """Give y the seed of x, if that turns it further. Returns how far y's angle held that seed back; or else −1."""
    (angles, seeds, sources, leads), (period, widest, slack, sign) = maps, rule
    if not leads[y] < 0:
        return -1.0
    turn = sign * _turn(angles[y], angles[x], period)
    lead = turn + leads[x]
    if abs(turn) > widest or lead <= leads[y] + slack:
        return -1.0
    if lead >= -slack:
        seeds[y], sources[y], leads[y] = angles[y], y, 0.0
    else:
        seeds[y], sources[y], leads[y] = seeds[x], sources[x], sign * _turn(angles[y], seeds[x], period)
    return max(lead, 0.0)


@kernel
def _spread_in_turn(maps: _Maps, rule: _Rule, cells: np.ndarray, visits: int) -> np.ndarray:
    """As in Vincent's algorithm, a scan each way and then a queue. Returns who still waits after so many ``visits``."""
    (angles, seeds, _, leads), (period, _, _, sign) = maps, rule
    size = len(angles)
    for x in range(size):
        leads[x] = sign * _turn(angles[x], seeds[x], period)
    queue, waiting = np.empty(size + 1, np.int64), ~np.isnan(leads)
    head = tail = scanned = 0
    while scanned < 2 * size or (head != tail and visits):
        if scanned < 2 * size:
            x = scanned if scanned < size else 2 * size - 1 - scanned
            scanned += 1
            if np.isnan(leads[x]):
                continue
            waiting[x] = scanned <= size  # After the forward scan, a pixel still waits for the backward one.
        else:
            x, head, visits = queue[head], (head + 1) % (size + 1), visits - 1
            waiting[x] = False
        for cell in cells:
            y = x + cell
            if _hand_on(maps, rule, x, y) >= 0 and not waiting[y]:
                waiting[y], queue[tail], tail = True, y, (tail + 1) % (size + 1)
    return waiting


@kernel
def _spread_foremost_first(maps: _Maps, rule: _Rule, cells: np.ndarray, waiting: np.ndarray) -> None:
    """Dijkstra's algorithm on the unrolled circle: a seed that an angle holds back waits for that much longer.

    A pixel spreads at most twice in each lap. There are many laps only if a path winds round the circle many times.
    """
    (_, seeds, _, _), (_, _, _, sign) = maps, rule
    due = np.empty(len(seeds))  # How far round the sweep has come when it is each pixel's turn.
    heap = [(0.0, 0)][:0]  # An empty list whose type numba can infer.
    for x in range(len(seeds)):
        if waiting[x]:
            due[x] = -sign * seeds[x]
            heap.append((due[x], x))
    heapify(heap)
    while heap:
        now, x = heappop(heap)
        if now != due[x]:  # It has got another seed since.
            continue
        for cell in cells:
            held_back = _hand_on(maps, rule, x, x + cell)
            if held_back >= 0:
                due[x + cell] = now + held_back
                heappush(heap, (now + held_back, x + cell))


@kernel
def sector(angles: np.ndarray, start: float, omega: float, period: float, slack: float) -> np.ndarray:
    """1 where an angle of a flat array lies in the closed sector [start, start + ω] or is NaN, else 0."""
    middle = (start + omega / 2) % period
    out = np.empty(len(angles), np.uint8)
    for x in range(len(angles)):
        out[x] = not _distance(angles[x], middle, period) > omega / 2 + slack
    return out
