"""Operators that need only distances between angles, and so no origin."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import Footprint, FootprintLike, Pixels, check_switch, is_lazy
from .._base.chunks import lazy_if_any
from .._base.dataarrays import align, is_dataarray
from .._base.glossary import documented
from .._kernels.flat import circular as kernels
from ._angles import TURN, Angles, check_omega, check_period, wrap
from ._windows import Windows

_FEW_CELLS = 56  # Up to here, taking all pairs with vector instructions beats keeping a window sorted.


def distance(a: ArrayLike, b: ArrayLike, *, period: float = TURN, mask: ArrayLike | None = None) -> np.ndarray:
    """The acute angle between two angles, from 0 to half the period.

    Parameters
    ----------
    a, b : array_like
        Angles whose shapes broadcast. A dask array gives a lazy result.
    period : float, default=2π
        One full turn, in the unit of the angles.
    mask : array of bool, optional
        The valid pixels. The others, and NaN, have a distance of NaN.

    Returns
    -------
    ndarray of float
        The distances.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.distance([358, 90], 2, period=360)
    array([ 4., 88.])
    """
    between = partial(_distance, check_period(period))
    b = align(b, a)
    mask = align(mask, a if is_dataarray(a) else b)
    arrays: list[Any] = [
        Pixels.read_map(x).with_nan() if min(np.shape(x), default=0) else np.asanyarray(x) for x in (a, b)
    ]
    if mask is not None:
        shape = np.broadcast_shapes(*(x.shape for x in arrays))
        masked = Pixels.read_map(lazy_if_any(np.zeros(shape or 1), mask), mask if shape else [mask])
        gaps = masked.with_nan().reshape(shape)  # NaN where masked, and 0 elsewhere.
        arrays = [x + gaps for x in arrays]
    if any(map(is_lazy, arrays)):
        import dask.array as da

        result = da.map_blocks(between, *da.broadcast_arrays(*arrays), dtype=np.float64)
    else:
        result = between(*arrays)
    for given in (a, b):
        marks_missing = is_dataarray(given) or np.ma.isMA(given)
        if marks_missing and np.ndim(given) and np.prod(np.shape(given)) == result.size > 0:
            frame = Pixels.read_map(given)
            return Pixels(frame.stored, ~np.isnan(result), given, frame.channel_axis).as_map(result)
    return result


@documented
def gradient(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
    weights: ArrayLike | None = None,
    period: float = TURN,
    mask: ArrayLike | None = None,
    n_jobs: int | None = None,
) -> np.ndarray:
    """Half the difference between the largest and the smallest distance from a pixel to its neighbors.

    The pixel is not its own neighbor, so a lone pixel on a constant background has a gradient of 0.

    {parameters}
    footprint : array or sequence, optional
        The neighborhood; by default the cross.
    mask : array of bool, optional
        The valid pixels. The others, and NaN, are left out of every window and have a gradient of 0.

    Returns
    -------
    ndarray of float
        From 0 to a quarter of the period.

    References
    ----------
    Hanbury and Serra, "Morphological operators on the unit circle", IEEE Transactions on Image Processing, 2001,
    equation 3.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.gradient([358, 358, 2, 2], period=360)
    array([0., 2., 2., 0.])
    """
    image = Angles.check(angles, period, mask, weights)
    window = image.check_footprint(footprint)
    return image.measure(partial(_gradient, _neighbors(window), n_jobs), window.reach)


@documented
def tophat(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
    weights: ArrayLike | None = None,
    period: float = TURN,
    mask: ArrayLike | None = None,
    n_jobs: int | None = None,
) -> np.ndarray:
    """How far a pixel's angle stands out, either way round, in details too small for the footprint.

    Of all placements of the footprint that cover the pixel, take the one whose farthest angle is nearest to
    the pixel's: the top-hat is that distance.

    {parameters}
    footprint : array or sequence, optional
        The shape that a region must hold to be no detail; by default the cross.
    mask : array of bool, optional
        The valid pixels. The others, and NaN, are left out of every window and have a top-hat of 0.

    Returns
    -------
    ndarray of float
        From 0 to half the period.

    References
    ----------
    Hanbury and Serra, "Morphological operators on the unit circle", IEEE Transactions on Image Processing, 2001,
    equation 5.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.tophat([355, 355, 355, 15, 355, 355, 355], period=360)
    array([ 0.,  0.,  0., 20.,  0.,  0.,  0.])
    """
    return tophat_of(Angles.check(angles, period, mask, weights), footprint, n_jobs)


def tophat_of(image: Angles, footprint: FootprintLike, n_jobs: int | None = None) -> np.ndarray:
    window = image.check_footprint(footprint)
    return image.measure(partial(_tophat, window.mask, n_jobs), [2 * r for r in window.reach])


@documented
def center(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
    omega: float | None = None,
    conditional: bool = True,
    period: float = TURN,
    mask: ArrayLike | None = None,
    n_jobs: int | None = None,
) -> np.ndarray:
    """The morphological center: move a pixel that lies outside its neighbors' arc to the nearer end.

    {parameters}
    footprint : array or sequence, optional
        The neighbors, among which the pixel itself never counts; by default the cross.
    omega : float, optional
        Neighbors spread over a longer arc leave the pixel as it is. At most half the period, the default.

    {angles} Of two equally near neighbors, the first in the footprint wins.

    References
    ----------
    Hanbury and Serra, "Morphological operators on the unit circle", IEEE Transactions on Image Processing, 2001.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.center([350, 350, 90, 10, 10], period=360)
    array([350, 350,  10,  10,  10])
    """
    image = Angles.check(angles, period, mask)
    window = image.check_footprint(footprint)
    check_switch("conditional", conditional)
    omega = check_omega(omega, period)
    return image.filter(partial(_center, _neighbors(window), omega, conditional, n_jobs), window.reach)


@documented
def median(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
    weights: ArrayLike | None = None,
    period: float = TURN,
    mask: ArrayLike | None = None,
    n_jobs: int | None = None,
) -> np.ndarray:
    """The angle of each window with the least sum of distances to the others.

    A tie goes to the angle nearest to the pixel's own, then to the first in the footprint.

    {parameters}
    footprint : array or sequence, optional
        The window; by default the cross.
    weights : array, optional
        How much each pixel's angle counts in the sums, from 0 to 1: its saturation, or its coherence. An angle
        of weight 0, or NaN, is never chosen, unless the whole window is such.

    {angles}

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.median([358, 358, 170, 2, 2], period=360)
    array([358, 358,   2,   2,   2])
    """
    image = Angles.check(angles, period, mask, weights)
    window = image.check_footprint(footprint)
    return image.filter(partial(_median, window.mask, n_jobs), window.reach)


def _neighbors(footprint: Footprint) -> np.ndarray:
    mask = footprint.mask.copy()
    mask[footprint.reach] = False
    return mask


def _distance(period: float, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    turn = np.abs(np.subtract(*(wrap(np.ma.filled(x.astype(np.float64), np.nan), period) for x in (a, b))))
    return np.minimum(turn, period - turn)


def _gradient(mask: np.ndarray, n_jobs: int | None, angles: Angles) -> np.ndarray:
    windows = Windows(angles, mask, n_jobs)
    out = windows.full(0.0)
    windows.sweep(kernels.gradient, None if angles.weights is None else windows.weights(), out, cost=1)
    return windows.crop(out).copy()


def _tophat(mask: np.ndarray, n_jobs: int | None, angles: Angles) -> np.ndarray:
    windows = Windows(angles, mask, n_jobs)
    centers = windows.pad(angles.centers, False)
    out = windows.full(0.0)
    worst = 3 * len(windows.cells)  # The cost of one cell, at worst.
    if angles.weights is None:
        firsts, lasts = windows.arcs(angles.period / 2)
        firsts[~centers] = -1
        windows.sweep(kernels.tophat, firsts, lasts, centers, out, cost=5, worst=worst)
    else:
        windows.sweep(kernels.weighted_tophat, windows.weights(), centers, out, cost=40, worst=worst)
    return windows.crop(out).copy()


def _center(mask: np.ndarray, omega: float, conditional: bool, n_jobs: int | None, angles: Angles) -> np.ndarray:
    windows = Windows(angles, mask, n_jobs)
    sources, may_move = windows.full(-1), windows.full(True)
    if conditional:  # Outside an arc, the nearer end is the nearest neighbor.
        may_move = kernels.outside(windows.wrapped, *windows.arcs(omega), angles.period, angles.slack)
    windows.sweep(kernels.nearest, angles.slack, may_move, sources, cost=3)
    return windows.take(sources)


def _median(mask: np.ndarray, n_jobs: int | None, angles: Angles) -> np.ndarray:
    windows = Windows(angles, mask, n_jobs)
    size = int(mask.sum())
    sources = windows.full(-1)
    slacks = angles.slack * size, angles.slack  # For a sum of distances, and for one.
    if angles.weights is None and size <= _FEW_CELLS:
        windows.sweep(kernels.median, *slacks, sources, cost=size)
    else:
        windows.sweep(kernels.sorted_median, windows.weights(), windows.edges()[1], *slacks, sources, cost=12)
    return windows.take(sources)
