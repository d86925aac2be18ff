"""Filling holes with real colors: each pixel takes the nearby one that is closest to a smooth fill.

Rays from the pixel find the colors around its hole. Their mean, weighted by nearness, is the smooth fill. Two opposite
rays that find like colors count more, so an edge that runs into the hole goes on through it. The pixel takes the
found color that is closest to the fill, or a closer one from beside that.
"""

import math
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np
from numba import uintp

from .._jit import inlined, kernel
from ..neighbors import Neighbors
from ..threads import in_bands, interruptible
from .extrema import extremum

_OTHER, _TAINTED, _CLEAN = 0, 1, 2  # A pixel cannot give its color; can, but may hold a halo; or can.
_UNREACHED, _OUTSIDE = np.iinfo(np.int32).max, -1  # In place of a distance.
_NO_PIXEL = -1


class _Rays(NamedTuple):
    """Directions as rows of ``moves`` along the axes; as ``steps`` in a map; and their ``lengths``.

    Ray k is opposite to ray −1 − k.
    """

    moves: np.ndarray
    steps: np.ndarray
    lengths: np.ndarray


def fill_reach(distance: int, rim: int) -> int:
    """How far `choose_colors` looks from a hole whose nearest donor is ``distance`` away along every axis."""
    return _ray_length(distance, rim) + 1


def choose_colors(
    values: np.ndarray,
    holes: np.ndarray,
    donors: np.ndarray,
    replaced: np.ndarray | None = None,
    rim: int = 0,
    threads: int = 1,
) -> tuple[np.ndarray, ...]:
    """For each of the ``holes``, in scan order, the indices of the pixel among the ``donors`` whose color it takes.

    ``values`` has its channels last. A hole that is also a donor lies within ``rim`` of the ``replaced`` pixels, and
    may hold some of their color. It loses only that share.
    """
    grid = Neighbors(holes.shape, np.ones((3,) * holes.ndim, bool))
    places, states = np.flatnonzero(grid.pad(holes, False)), grid.pad(donors.view(np.uint8) << ~holes, _OTHER)
    distances, nearest = _find_nearest(grid, donors, places)
    sources = np.full_like(places, _NO_PIXEL) if replaced is None else _find_nearest(grid, replaced, places)[1][places]

    sides, moves = np.add(holes.shape, 2), _directions(holes.ndim)
    strides = np.append(np.cumprod(sides[:0:-1])[::-1], 1)
    rays = _Rays(moves, moves @ strides, np.linalg.norm(moves, axis=1))
    beside, cells = np.concatenate([[0], strides, -strides]), grid.pad(values, 0)
    scale = 257.0 if values.dtype == np.uint8 else 1.0  # So that 8-bit and 16-bit versions round alike.
    choose = partial(_choose, cells, scale, states, distances, nearest, sides, *rays, beside, rim)
    in_bands(lambda a, b: choose(places[a:b], sources[a:b]), len(places), threads, 30 * len(moves) * cells.shape[1])
    return tuple(index - 1 for index in np.unravel_index(sources, tuple(sides)))


@cache
def _directions(ndim: int) -> np.ndarray:
    """Sixteen in a plane, and otherwise toward each neighbor."""
    moves = product(range(-2, 3) if ndim == 2 else range(-1, 2), repeat=ndim)
    return np.array([move for move in moves if math.gcd(*move) == 1])


def _find_nearest(grid: Neighbors, members: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Maps of the chessboard distance to the members, and of a nearest one. They are right at least at ``places``.

    Elsewhere a distance may be too small.
    """
    distances = grid.pad(~members * np.int32(_UNREACHED), _OUTSIDE)
    first_layer = np.flatnonzero(grid.pad(extremum(members.view(np.uint8), grid.mask, True) > members, False))
    nearest, queue = np.empty((2, len(distances)), np.intp)
    nearest[places], queue[: len(first_layer)] = places, first_layer
    steps = grid.steps[np.argsort(np.abs(np.argwhere(grid.mask) - 1).sum(axis=1), kind="stable")][1:]  # Sides first.
    depth = interruptible(partial(_flood, distances, nearest, queue, len(first_layer), steps, places), 30 * grid.size)
    return np.minimum(distances, depth + 1, out=distances), nearest


@kernel
def _flood(
    distances: np.ndarray, nearest: np.ndarray, queue: np.ndarray, tail: int, steps: np.ndarray, places: np.ndarray
) -> int:
    """Number the layers around the members until all ``places`` are in one. Returns the number of the last."""
    distances[queue[:tail]] = 1
    head = depth = reached = 0
    while head < tail and reached < len(places):
        depth += 1
        layer, head = queue[head:tail], tail
        for p in layer:
            for step in steps[::-1]:  # The first neighbor in the layer before has the last word.
                if distances[p + step] == depth - 1:
                    nearest[p] = p + step if depth == 1 else nearest[p + step]
                elif distances[p + step] == _UNREACHED:
                    distances[p + step], queue[tail] = depth + 1, p + step
                    tail += 1
        while reached < len(places) and distances[places[reached]] <= depth:
            reached += 1
    return depth


@kernel
def _choose(
    cells: np.ndarray,
    scale: float,
    states: np.ndarray,
    distances: np.ndarray,
    nearest: np.ndarray,
    sides: np.ndarray,
    moves: np.ndarray,
    steps: np.ndarray,
    lengths: np.ndarray,
    beside: np.ndarray,
    rim: int,
    places: np.ndarray,
    sources: np.ndarray,
) -> None:
    """``sources`` comes with each place's nearest replaced pixel, and leaves with the pixel whose color it takes."""
    position, hits = np.empty(len(sides), np.intp), np.empty(len(steps), np.intp)
    weights, contrasts, goal = np.empty(len(steps)), np.empty(len(steps)), np.empty(cells.shape[1])
    for i, p in enumerate(places):
        rest, replaced = p, sources[i]
        for axis in range(len(sides) - 1, -1, -1):
            rest, position[axis] = divmod(rest, sides[axis])
        limit, found = _compiled_ray_length(distances[p], rim), False
        for k in range(len(steps)):
            count = _cast(states, distances, p, steps[k], _room(position, sides, moves, k, limit), lengths[k] > 2)
            hits[k] = p + count * steps[k] if count else _NO_PIXEL
            weights[k] = 1 / (count * lengths[k]) ** 2 if count else 0.0
            found |= count > 0
        if not found:
            sources[i] = _purest(cells, scale, states, nearest[p], beside, replaced)
            continue

        _smooth_fill(cells, scale, hits, weights, contrasts, goal)
        if states[p] == _TAINTED:
            _remove_halo(cells, scale, p, replaced, goal)
        best, least = _NO_PIXEL, np.inf
        for k in range(len(hits)):
            hit = hits[k]
            if hit != _NO_PIXEL:
                distance = _squared_distance(cells, scale, hit, goal)
                best, least = (hit, distance) if distance < least or best == _NO_PIXEL else (best, least)
        best_hit = best
        for step in beside:
            if step and states[uintp(best_hit + step)] == _CLEAN:
                distance = _squared_distance(cells, scale, best_hit + step, goal)
                best, least = (best_hit + step, distance) if distance < least else (best, least)
        sources[i] = p if states[p] == _TAINTED and _squared_distance(cells, scale, p, goal) <= least else best


def _ray_length(distance: int, rim: int) -> int:
    """A ray can cross a hole from its middle, and the rims. It looks no further, so that chunks give one result."""
    return 2 * (distance + rim + 2)


_compiled_ray_length = inlined(_ray_length)


@inlined
def _room(position: np.ndarray, sides: np.ndarray, moves: np.ndarray, k: int, limit: int) -> int:
    """How many moves along ray k stay in the image, and within ``limit`` along every axis."""
    room = limit
    for axis in range(len(sides)):
        move = moves[k, axis]
        if move:
            free = min(sides[axis] - 2 - position[axis] if move > 0 else position[axis] - 1, limit)
            room = min(room, free >> (abs(move) - 1))  # A move is 1 or 2 pixels.
    return room


@inlined
def _cast(states: np.ndarray, distances: np.ndarray, p: int, step: int, room: int, is_double: bool) -> int:
    """The steps to the first clean pixel, or 0. Far from every donor, a ray skips ahead."""
    count = 1
    while count <= room:
        if states[uintp(p + count * step)] == _CLEAN:
            return count
        count += max(distances[uintp(p + count * step)] >> is_double, 1)
    return 0


@inlined
def _smooth_fill(
    cells: np.ndarray, scale: float, hits: np.ndarray, weights: np.ndarray, contrasts: np.ndarray, goal: np.ndarray
) -> None:
    """Write the weighted mean of the hits to ``goal``. A ray without an opposite counts as of average contrast."""
    total, pairs = 0.0, 0
    for k in range(len(hits) // 2):
        contrasts[k] = -1
        if hits[k] != _NO_PIXEL and hits[-1 - k] != _NO_PIXEL:
            contrasts[k] = _squared_difference(cells, scale, hits[k], hits[-1 - k])
            total, pairs = total + contrasts[k], pairs + 1
        contrasts[-1 - k] = contrasts[k]
    goal[:], mass = 0.0, 0.0
    for k in range(len(hits)):
        if hits[k] != _NO_PIXEL:
            relative = contrasts[k] * pairs / total if total > 0 and contrasts[k] >= 0 else 1.0
            weight = weights[k] / math.sqrt(0.15 + relative)  # Chosen on the training photographs of BSDS500.
            mass += weight
            for c in range(len(goal)):
                goal[c] += weight * (scale * cells[uintp(hits[k]), uintp(c)])
    for c in range(len(goal)):
        goal[c] /= mass


@inlined
def _remove_halo(cells: np.ndarray, scale: float, p: int, replaced: int, goal: np.ndarray) -> None:
    """Move ``goal`` from the smooth fill to the pixel's own color, less its share of the replaced color.

    The greater that share is, the less the rest is to be trusted.
    """
    along, squared = 0.0, 0.0
    for c in range(len(goal)):
        toward = scale * cells[uintp(replaced), uintp(c)] - goal[c]
        along, squared = along + toward * (scale * cells[uintp(p), uintp(c)] - goal[c]), squared + toward * toward
    share = min(max(along / squared, 0.0), 1.0) if squared > 0 else 0.0
    for c in range(len(goal)):
        unmixed = scale * cells[uintp(p), uintp(c)] - share * (scale * cells[uintp(replaced), uintp(c)] - goal[c])
        goal[c] += (1 - share) ** 2 * (unmixed - goal[c])


@inlined
def _purest(cells: np.ndarray, scale: float, states: np.ndarray, donor: int, beside: np.ndarray, replaced: int) -> int:
    """Of a donor and those beside it, the one whose color is least like the replaced one: the core of a thin line."""
    best, most = donor, -1.0
    for step in beside:
        if replaced != _NO_PIXEL and states[donor + step] != _OTHER:
            difference = _squared_difference(cells, scale, donor + step, replaced)
            if difference > most:
                best, most = donor + step, difference
    return best


@inlined
def _squared_difference(cells: np.ndarray, scale: float, p: int, q: int) -> float:
    total = 0.0
    for c in range(cells.shape[1]):
        total += (scale * cells[uintp(p), uintp(c)] - scale * cells[uintp(q), uintp(c)]) ** 2
    return total


@inlined
def _squared_distance(cells: np.ndarray, scale: float, p: int, goal: np.ndarray) -> float:
    total = 0.0
    for c in range(len(goal)):
        total += (scale * cells[uintp(p), uintp(c)] - goal[c]) ** 2
    return total
