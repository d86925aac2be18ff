"""Erosion and dilation of the windows whose angles are grouped, and their products."""

from __future__ import annotations

from functools import partial
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._base import FootprintLike
from .._base.glossary import documented
from ._angles import TURN, Angles, check_omega
from ._windows import Windows

_Steps: TypeAlias = list[Literal["erode", "dilate"]]


@documented
def pseudo_erosion(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
    omega: float | None = None,
    period: float = TURN,
    mask: ArrayLike | None = None,
    n_jobs: int | None = None,
) -> np.ndarray:
    """The clockwise end of the shortest arc that holds the angles of each window.

    Clockwise is the way in which angles fall. A pixel keeps its angle if that arc is longer than ``omega``,
    or if two arcs are equally short.

    {parameters}

    {angles}

    References
    ----------
    Hanbury and Serra, "Morphological operators on the unit circle", IEEE Transactions on Image Processing, 2001.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.pseudo_erosion([10, 350, 5, 20], period=360)
    array([350, 350, 350,   5])
    """
    return _apply(["erode"], angles, footprint, omega, period, mask, n_jobs)


@documented
def pseudo_dilation(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
    omega: float | None = None,
    period: float = TURN,
    mask: ArrayLike | None = None,
    n_jobs: int | None = None,
) -> np.ndarray:
    """The counter-clockwise end of the shortest arc that holds the angles of each window.

    The window is the footprint reflected, as in any dilation.

    {parameters}

    {angles}

    References
    ----------
    Hanbury and Serra, "Morphological operators on the unit circle", IEEE Transactions on Image Processing, 2001.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.pseudo_dilation([10, 350, 5, 20], period=360)
    array([10, 10, 20, 20])
    """
    return _apply(["dilate"], angles, footprint, omega, period, mask, n_jobs)


@documented
def pseudo_opening(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
    omega: float | None = None,
    period: float = TURN,
    mask: ArrayLike | None = None,
    n_jobs: int | None = None,
) -> np.ndarray:
    """The pseudo-dilation of the pseudo-erosion: remove small details that lie counter-clockwise.

    Unlike a true opening it need not be idempotent, since each pass changes which windows are grouped.

    {parameters}

    {angles}

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.pseudo_opening([350, 350, 10, 350, 350], period=360)
    array([350, 350, 350, 350, 350])
    """
    return _apply(["erode", "dilate"], angles, footprint, omega, period, mask, n_jobs)


@documented
def pseudo_closing(
    angles: ArrayLike,
    footprint: FootprintLike = None,
    *,
    omega: float | None = None,
    period: float = TURN,
    mask: ArrayLike | None = None,
    n_jobs: int | None = None,
) -> np.ndarray:
    """The pseudo-erosion of the pseudo-dilation: remove small details that lie clockwise.

    Like :func:`pseudo_opening`, it need not be idempotent.

    {parameters}

    {angles}

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.pseudo_closing([10, 10, 350, 10, 10], period=360)
    array([10, 10, 10, 10, 10])
    """
    return _apply(["dilate", "erode"], angles, footprint, omega, period, mask, n_jobs)


def _apply(
    steps: _Steps,
    angles: ArrayLike,
    footprint: FootprintLike,
    omega: float | None,
    period: float,
    mask: ArrayLike | None,
    n_jobs: int | None,
) -> np.ndarray:
    image = Angles.check(angles, period, mask)
    window = image.check_footprint(footprint)
    operator = partial(_chain, steps, window.mask, check_omega(omega, period), n_jobs)
    return image.filter(operator, [len(steps) * r for r in window.reach])


def _chain(steps: _Steps, mask: np.ndarray, omega: float, n_jobs: int | None, angles: Angles) -> np.ndarray:
    for step in steps:
        windows = Windows(angles, mask, n_jobs, mirrored=step == "dilate")
        firsts, lasts = windows.arcs(omega)
        angles = angles.with_values(windows.take(firsts if step == "erode" else lasts))
    return angles.values
