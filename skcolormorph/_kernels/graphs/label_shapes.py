"""Operators on the shape of each label, for all labels in one pass.

Codes run from 0 to ``missing - 1``, and a missing pixel has the code ``missing``. It counts as outside the image.

Closing and filling give each label a padded, flattened copy of the image, and lay these copies end to end: pixel p of
code c is at ``c * size + p``. All shapes are then one set on one line, in which no two labels meet. Kept as runs, that
set takes no more room than the image does, however many labels there are.
"""

import numpy as np

from .._jit import kernel
from ..flat.extrema import extremum, within_reach
from ..neighbors import Neighbors
from . import runs


def fitting_pixels(codes: np.ndarray, mask: np.ndarray, valid: np.ndarray | None) -> np.ndarray:
    """Which pixels lie in some window that holds only one code."""
    fits = extremum(codes, mask, greatest=False, valid=valid) == extremum(codes, mask, greatest=True, valid=valid)
    return extremum(fits.view(np.uint8), np.flip(mask), greatest=True, valid=valid).view(bool)


def close(codes: np.ndarray, missing: int, background: int, mask: np.ndarray) -> np.ndarray:
    """Give each background pixel the code whose closing holds it, if just one does."""
    mask = within_reach(mask, codes.shape)
    # The shapes grow by up to three masks below. The border leaves room for that, so that no run wraps around a row.
    room = np.pad(mask, [(side - 1,) * 2 for side in mask.shape])
    grid = Neighbors(codes.shape, room)
    padded = grid.pad(codes, missing)
    chords = _as_runs(grid.steps)

    dilated = runs.dilate(_lay_end_to_end(padded, missing, background), chords)
    # The erosion ignores what is outside, so that is added to each shape, as far as any window reaches.
    has_origin = mask[tuple(side // 2 for side in mask.shape)]
    candidates = dilated if has_origin else runs.dilate(dilated, runs.mirrored(chords))
    inside = np.flatnonzero(np.diff(padded == missing)) + 1
    outside = _parts_outside(runs.dilate(candidates, chords), inside, len(padded))
    closed = runs.erode(runs.union(dilated, outside, 0, 0), chords)

    claims = _sole_claims(closed, len(padded))
    is_taken = (padded == background) & (claims >= 0)
    if not has_origin:  # A pixel whose whole window is outside is in every closing.
        is_taken &= grid.pad(extremum((codes != missing).view(np.uint8), mask, greatest=True), 0, bool)
    np.copyto(padded, claims, casting="unsafe", where=is_taken)
    return grid.crop(padded)


def fill_holes(codes: np.ndarray, missing: int, background: int, cross: np.ndarray) -> np.ndarray:
    """Give each background pixel the code that has the smallest hole around it, if any has one."""
    grid = Neighbors(codes.shape, cross)
    padded = grid.pad(codes, missing)
    gaps = runs.complement(_lay_end_to_end(padded, missing, background))
    parts = runs.connect(gaps, grid.steps[grid.steps > 1])
    starts, stops = gaps[::2], gaps[1::2]

    # A gap is open if it reaches the next missing pixel. The first and the last are endless, and are open too.
    owners, places = np.divmod(starts, len(padded))
    outside = np.flatnonzero(padded == missing)
    lengths = np.concatenate([[len(padded)], stops[1:] - starts[1:]])
    is_open = np.zeros(len(parts), bool)
    is_open[parts[outside[np.searchsorted(outside, places)] - places < lengths]] = True

    enclosed = np.flatnonzero(~is_open[parts])
    holes = parts[enclosed]
    sizes = np.bincount(holes, lengths[enclosed])[holes]
    enclosed = enclosed[np.lexsort((places[holes], sizes))]
    _paint_once(padded, background, places[enclosed], lengths[enclosed], owners[enclosed])
    return grid.crop(padded)


def regions_at_border(codes: np.ndarray, missing: int, background: int) -> np.ndarray:
    """Which pixels are in a region that touches the outside. Corners connect, and the background is no region."""
    around = np.ones((3,) * codes.ndim, bool)
    grid = Neighbors(codes.shape, around)
    padded = grid.pad(codes, missing)
    is_outside = np.pad(codes == missing, 1, constant_values=True).view(np.uint8)
    reached = extremum(is_outside, around, greatest=True).view(bool).reshape(-1)
    reached &= (padded != missing) & (padded != background)
    _spread(reached, padded, grid.steps)
    return grid.crop(reached)


def _as_runs(positions: np.ndarray) -> np.ndarray:
    """The set of some sorted positions."""
    single = np.column_stack([positions, positions + 1]).reshape(-1).astype(np.int64)
    return runs.union(single[:0], single, 0, 0)


@kernel
def _lay_end_to_end(codes: np.ndarray, missing: int, background: int) -> np.ndarray:
    """The runs of all codes but these two, by a counting sort. The map begins and ends with a missing pixel."""
    slots = np.zeros(missing + 2, np.int64)
    for p in range(1, len(codes)):
        if codes[p] != codes[p - 1] and codes[p] != missing and codes[p] != background:
            slots[np.int64(codes[p]) + 1] += 2
    for code in range(missing + 1):
        slots[code + 1] += slots[code]
    bounds = np.empty(slots[-1], np.int64)
    for p in range(1, len(codes)):
        if codes[p] != codes[p - 1]:
            for code in (codes[p - 1], codes[p]):  # One run stops here, and another starts.
                if code != missing and code != background:
                    bounds[slots[code]] = np.int64(code) * len(codes) + p
                    slots[code] += 1
    return bounds


def _parts_outside(bounds: np.ndarray, inside: np.ndarray, size: int) -> np.ndarray:
    """The parts of a set that are not among the runs ``inside`` of their copy of the image."""
    outside = np.concatenate([[0], inside, [size]]).reshape(-1, 2)
    offsets = bounds[::2] // size * size
    starts, stops = bounds[::2] - offsets, bounds[1::2] - offsets
    first = np.searchsorted(outside[:, 1], starts, side="right")
    counts = np.searchsorted(outside[:, 0], stops) - first
    run = np.repeat(np.arange(len(starts)), counts)
    met = first[run] + np.arange(len(run)) - (np.cumsum(counts) - counts)[run]
    return (outside[met].clip(starts[run, None], stops[run, None]) + offsets[run, None]).reshape(-1)


@kernel
def _sole_claims(bounds: np.ndarray, size: int) -> np.ndarray:
    """For each pixel the one code whose shape holds it, or a negative number."""
    unclaimed, contested = -1, -2
    claims = np.full(size, unclaimed, np.int32)
    for i in range(0, len(bounds), 2):
        code, start = divmod(bounds[i], size)
        for p in range(start, min(start + bounds[i + 1] - bounds[i], size)):
            claims[p] = code if claims[p] == unclaimed else contested
    return claims


@kernel
def _paint_once(
    codes: np.ndarray, background: int, starts: np.ndarray, lengths: np.ndarray, owners: np.ndarray
) -> None:
    """Paint the background in each run in turn. What is done is jumped over, so nested holes cost nothing more."""
    jumps = np.zeros(len(codes), np.int32)
    for i in range(len(starts)):
        p, stop = starts[i], starts[i] + lengths[i]
        while p < stop:
            if codes[p] == background:
                codes[p] = owners[i]
            step = max(jumps[p], 1)
            jumps[p] = max(step, stop - p)
            p += step


@kernel
def _spread(reached: np.ndarray, codes: np.ndarray, steps: np.ndarray) -> None:
    """Mark all that is connected to a marked pixel through pixels of its code."""
    stack, size = np.empty(len(codes), np.int64), 0
    for p in range(len(codes)):
        if reached[p]:
            stack[size] = p
            size += 1
    while size:
        size -= 1
        p = stack[size]
        for step in steps:
            if codes[p + step] == codes[p] and not reached[p + step]:
                reached[p + step], stack[size] = True, p + step
                size += 1
