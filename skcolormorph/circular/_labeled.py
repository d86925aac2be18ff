"""Openings of the sets of pixels whose angles fall in each sector of the circle."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy import ndimage

from .._base import Footprint, FootprintLike, check_number, check_switch
from .._base.footprints import check_extent
from .._base.glossary import documented
from .._kernels.flat.circular import sector
from .._kernels.flat.extrema import extremum
from ._angles import TURN, Angles, check_omega

MOST_SECTORS = 2**16
_LONGEST_SERIES = 1000
_DEFAULT_SECTORS = 72  # Every 5° of hue. The paper's eight sectors are among them.
_MASKED, _LOST, _KEPT = -1, 0, 1


@documented
def labeled_opening(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
    omega: float | None = None,
    step: float | None = None,
    connected: bool = False,
    period: float = TURN,
    mask: ArrayLike | None = None,
) -> np.ndarray:
    """The pixels of regions that hold the footprint and whose angles stay within ``omega``.

    This is the union, over α = 0, step, 2·step, …, of the binary openings of the pixels in the sector
    [α, α + ω]. It commutes with rotations by whole steps.

    {parameters}
    footprint : array or sequence, optional
        The shape that a region must hold; by default the cross.
    omega : float, optional
        The width of a sector: at most half the period, by default a quarter.
    connected : bool, default=False
        Open by reconstruction: keep the whole of each region that holds the footprint somewhere. Pixels
        that share a corner are connected. This is not local, so it refuses dask arrays.
    mask : array of bool, optional
        The valid pixels. The others, and NaN, are left out of every window and are False in the result.

    Returns
    -------
    ndarray of bool
        True where a pixel survives in some sector.

    References
    ----------
    Hanbury and Serra, "Morphological operators on the unit circle", IEEE Transactions on Image Processing, 2001.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.labeled_opening([355, 5, 0, 180, 90, 95, 90], omega=20, period=360)
    array([ True,  True,  True, False,  True,  True,  True])
    """
    image = Angles.check(angles, period, mask)
    return image.pixels.as_map(_outcomes(image, footprint, omega, step, connected) == _KEPT, False)


def labeled_residue(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
    omega: float | None = None,
    step: float | None = None,
    connected: bool = False,
    period: float = TURN,
    mask: ArrayLike | None = None,
) -> np.ndarray:
    """The valid pixels that the labeled opening removes: where the angles are disturbed.

    Parameters
    ----------
    angles, footprint, omega, step, connected, period, mask
        As in :func:`labeled_opening`.

    Returns
    -------
    ndarray of bool
        True where a valid pixel survives in no sector.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.labeled_residue([355, 5, 0, 180, 90, 95, 90], omega=20, period=360)
    array([False, False, False,  True, False, False, False])
    """
    return residue_of(Angles.check(angles, period, mask), footprint, omega, step, connected)


def residue_of(
    image: Angles, footprint: FootprintLike, omega: float | None, step: float | None, connected: bool
) -> np.ndarray:
    return image.pixels.as_map(_outcomes(image, footprint, omega, step, connected) == _LOST, False)


def labeled_granulometry(
    angles: ArrayLike,
    sizes: Iterable[int],
    omegas: Iterable[float],
    *,
    step: float | None = None,
    connected: bool = False,
    period: float = TURN,
    mask: ArrayLike | None = None,
) -> np.ndarray:
    """The double granulometry: the share of pixels that labeled openings keep, by size and by ω.

    Parameters
    ----------
    angles : array
        One angle per pixel, in any number of dimensions. A dask array gives a lazy result.
    sizes : sequence of int
        The sides of the square footprints (cubes, in a volume).
    omegas : sequence of float
        The widths of the sectors, each at most half the period.
    step, connected, period, mask
        As in :func:`labeled_opening`.

    Returns
    -------
    ndarray of shape (len(sizes), len(omegas))
        Shares of the valid pixels, 0 if there are none. They rise with ω, and fall with the size unless a
        smaller square would have to be centered on a missing pixel.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.labeled_granulometry([350, 10, 350, 10, 180], [1, 3], [10, 30], period=360)
    array([[1. , 1. ],
           [0. , 0.8]])
    """
    image = Angles.check(angles, period, mask)
    sides, widths = _check_series("sizes", sizes), _check_series("omegas", omegas)
    shares = []
    for side in sides:
        check_number("size", side, 1, integer=True)
        shape = (side,) * image.values.ndim
        check_extent(shape)
        for omega in widths:
            outcomes = _outcomes(image, np.ones(shape, bool), omega, step, connected)
            shares.append((outcomes == _KEPT).sum() / np.maximum((outcomes != _MASKED).sum(), 1))
    return np.stack(shares).reshape(len(sides), len(widths))


def cyclic_opening(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
    n_sectors: int = 8,
    connected: bool = False,
    period: float = TURN,
    mask: ArrayLike | None = None,
) -> np.ndarray:
    """Label each pixel by its sector, open each label in turn, and give what it loses to a residue label.

    Parameters
    ----------
    angles : array
        One angle per pixel, in any number of dimensions. A masked array, dask array or DataArray gives its like.
    footprint : array or sequence, optional
        The shape that a label's region must hold; by default the cross.
    n_sectors : int, default=8
        The number of equal sectors. The first starts at 0, and each includes its start but not its end.
    connected, period, mask
        As in :func:`labeled_opening`.

    Returns
    -------
    ndarray of int32
        The sector, from 0 to ``n_sectors - 1``; ``n_sectors`` for the residue; -1 at masked pixels.

    References
    ----------
    Hanbury and Serra, "Morphological operators on the unit circle", IEEE Transactions on Image Processing, 2001, name
    this operator but do not define it.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.cyclic_opening([10, 20, 30, 200, 100, 110, 120], n_sectors=4, period=360)
    array([0, 0, 0, 4, 1, 1, 1], dtype=int32)
    """
    image = Angles.check(angles, period, mask)
    check_number("n_sectors", n_sectors, 1, MOST_SECTORS, integer=True)
    labels = _apply(partial(_open_each_sector, int(n_sectors)), image, footprint, connected, np.int32)
    return image.pixels.as_map(labels, _MASKED)


def _check_series(name: str, values: Iterable) -> list:
    series = list(islice(values, _LONGEST_SERIES + 1)) if np.iterable(values) else []
    if not 0 < len(series) <= _LONGEST_SERIES:
        raise ValueError(f"Set {name} to a list of at least one number, and at most {_LONGEST_SERIES}.")
    return series


def _count_sectors(step: float | None, omega: float, period: float) -> int:
    if step is None:
        if omega < period / _DEFAULT_SECTORS * (1 - 1e-9):
            raise ValueError(
                f"Sectors of omega={omega:g} leave gaps at the default step of {period / _DEFAULT_SECTORS:g}. "
                "Set a step of at most omega, or give omega in the unit of the period."
            )
        return _DEFAULT_SECTORS
    check_number("step", step, period / MOST_SECTORS, period)
    count = round(period / step)
    if not math.isclose(count * step, period, rel_tol=1e-6):
        raise ValueError(
            f"step={step:g} does not divide the period of {period:g}, so the sectors would favor an origin. "
            f"Use period / {count}, which is {period / count:.9g}."
        )
    return count


def _outcomes(
    image: Angles, footprint: FootprintLike, omega: float | None, step: float | None, connected: bool
) -> np.ndarray:
    """Whether the labeled opening keeps or loses each pixel, or finds it masked."""
    omega = check_omega(omega, image.period, default=1 / 4)
    operator = partial(_union_of_openings, omega, _count_sectors(step, omega, image.period))
    return _apply(operator, image, footprint, connected, np.int8)


def _apply(
    operator: Callable[[Footprint, bool, Angles], np.ndarray],
    image: Angles,
    footprint: FootprintLike,
    connected: bool,
    dtype: DTypeLike,
) -> np.ndarray:
    check_switch("connected", connected)
    if connected:
        image.pixels.require_in_memory("A connected opening follows regions across the image", "use connected=False")
    window = image.check_footprint(footprint)
    return image.map(partial(operator, window, connected), [2 * r for r in window.reach], dtype)


def _union_of_openings(omega: float, count: int, footprint: Footprint, connected: bool, angles: Angles) -> np.ndarray:
    wrapped, period = angles.wrapped(), angles.period
    valid, centers = ~np.isnan(wrapped), angles.centers
    kept = np.zeros_like(valid)
    for index in range(count):
        allowed = sector(wrapped.ravel(), index * period / count, omega, period, angles.slack)
        kept |= _open(allowed.reshape(valid.shape), valid, centers, footprint, connected)
    return np.where(valid, kept, np.int8(_MASKED))


def _open_each_sector(count: int, footprint: Footprint, connected: bool, angles: Angles) -> np.ndarray:
    turns = (angles.wrapped() + angles.slack) / angles.period
    valid, centers = ~np.isnan(turns), angles.centers
    labels = np.where(valid, np.floor(turns * count) % count, _MASKED).astype(np.int32)
    for label in np.flatnonzero(np.bincount(labels[valid])):
        members = labels == label
        labels[members & ~_open((members | ~valid).view(np.uint8), valid, centers, footprint, connected)] = count
    return labels


def _open(
    allowed: np.ndarray, valid: np.ndarray, centers: np.ndarray, footprint: Footprint, connected: bool
) -> np.ndarray:
    """The binary opening of ``allowed``, at the valid pixels. Masked pixels must be 1, so that they erode nothing."""
    eroded = extremum(allowed, footprint.mask, greatest=False)
    eroded &= centers
    opened = extremum(eroded, np.flip(footprint.mask), greatest=True).view(bool) & valid
    if not connected or not opened.any():
        return opened
    regions, count = ndimage.label(allowed.view(bool) & valid, np.ones((3,) * valid.ndim))
    reached = np.zeros(count + 1, bool)
    reached[regions[opened]] = True
    return reached[regions]
