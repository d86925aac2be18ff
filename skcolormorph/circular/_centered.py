"""Operators that need only distances between angles, and so no origin."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import Footprint, FootprintLike, is_lazy
from .._kernels import circular as kernels
from ._angles import TURN, Angles, check_mask, check_omega, check_period, wrap
from ._docs import documented
from ._windows import Windows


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
    arrays: list[Any] = [x if is_lazy(x) else np.asanyarray(x) for x in (a, b)]
    if mask is not None:
        arrays.append(check_mask(mask, np.broadcast_shapes(*(x.shape for x in arrays))))
    if any(map(is_lazy, arrays)):
        import dask.array as da

        return da.map_blocks(between, *da.broadcast_arrays(*arrays), dtype=np.float64)
    return between(*arrays)


@documented
def gradient(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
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

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.gradient([358, 358, 2, 2], period=360)
    array([0., 2., 2., 0.])
    """
    image = Angles.check(angles, period, mask)
    window = image.check_footprint(footprint)
    return image.map(partial(_gradient, _neighbors(window), n_jobs), window.reach, np.float64)


@documented
def tophat(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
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

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.tophat([355, 355, 355, 15, 355, 355, 355], period=360)
    array([ 0.,  0.,  0., 20.,  0.,  0.,  0.])
    """
    image = Angles.check(angles, period, mask)
    window = image.check_footprint(footprint)
    return image.map(partial(_tophat, window.offsets, n_jobs), [2 * r for r in window.reach], np.float64)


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

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.center([350, 350, 90, 10, 10], period=360)
    array([350, 350,  10,  10,  10])
    """
    image = Angles.check(angles, period, mask)
    window = image.check_footprint(footprint)
    operator = partial(_center, _neighbors(window), check_omega(omega, period), bool(conditional), n_jobs)
    return image.map(operator, window.reach, image.values.dtype)


@documented
def median(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
    period: float = TURN,
    mask: ArrayLike | None = None,
    n_jobs: int | None = None,
) -> np.ndarray:
    """The angle of each window with the least sum of distances to the others.

    A tie goes to the angle nearest to the pixel's own, then to the first in the footprint.

    {parameters}
    footprint : array or sequence, optional
        The window; by default the cross. Time grows with the square of its number of cells.

    {angles}

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.median([358, 358, 170, 2, 2], period=360)
    array([358, 358,   2,   2,   2])
    """
    image = Angles.check(angles, period, mask)
    window = image.check_footprint(footprint)
    return image.map(partial(_median, window.offsets, n_jobs), window.reach, image.values.dtype)


def _neighbors(footprint: Footprint) -> np.ndarray:
    return footprint.offsets[footprint.offsets.any(axis=1)]


def _distance(period: float, a: np.ndarray, b: np.ndarray, mask: np.ndarray | None = None) -> np.ndarray:
    shape = np.broadcast_shapes(a.shape, b.shape)
    a, b = (np.broadcast_to(np.ma.filled(x.astype(np.float64), np.nan), shape) for x in (a, b))
    turn = np.abs(wrap(a, period, mask) - wrap(b, period, mask))
    return np.minimum(turn, period - turn)


def _gradient(offsets: np.ndarray, n_jobs: int | None, angles: Angles) -> np.ndarray:
    windows = Windows(angles, offsets, n_jobs)
    out = windows.full(0.0)
    windows.run(kernels.gradient, out)
    return windows.crop(out)


def _tophat(offsets: np.ndarray, n_jobs: int | None, angles: Angles) -> np.ndarray:
    windows = Windows(angles, offsets, n_jobs)
    inside, out = windows.pad(np.ones(angles.values.shape, bool), False), windows.full(0.0)
    windows.run(kernels.tophat, *windows.arcs(angles.period / 2), inside, out)
    return windows.crop(out)


def _center(offsets: np.ndarray, omega: float, conditional: bool, n_jobs: int | None, angles: Angles) -> np.ndarray:
    windows = Windows(angles, offsets, n_jobs)
    sources, moves = windows.full(-1), windows.full(True)
    if conditional:  # Outside an arc, the nearer end is the nearest neighbor.
        moves = kernels.outside(windows.wrapped, *windows.arcs(omega), angles.period, angles.slack)
    windows.run(kernels.nearest, angles.slack, moves, sources)
    return windows.take(sources)


def _median(offsets: np.ndarray, n_jobs: int | None, angles: Angles) -> np.ndarray:
    windows = Windows(angles, offsets, n_jobs)
    sources = windows.full(-1)
    windows.run(kernels.median, angles.slack * len(offsets), angles.slack, sources)
    return windows.take(sources)
