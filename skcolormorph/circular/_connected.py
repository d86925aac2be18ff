"""Reconstruction and leveling, which spread angles between neighbors that form a group."""

from __future__ import annotations

from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._base import FootprintLike, check_choice
from .._base.glossary import documented
from .._kernels.flat import circular as kernels
from .._kernels.rows import check_cost
from .._kernels.threads import interruptible
from ._angles import TURN, Angles, check_omega
from ._windows import Windows


@documented
def pseudo_reconstruction(
    seed: ArrayLike,
    angles: ArrayLike,
    method: Literal["dilation", "erosion"] = "dilation",
    footprint: FootprintLike = None,
    *,
    omega: float | None = None,
    period: float = TURN,
    mask: ArrayLike | None = None,
) -> np.ndarray:
    """Spread the seed counter-clockwise, never past ``angles``, until nothing changes; or clockwise.

    Each pixel turns from its seed toward its angle, as far as a neighbor has come. Two pixels are neighbors only
    if their angles are within ``omega`` and not opposite. A pixel whose seed and angle are not so near keeps its
    angle, and passes nothing on. If all angles and seeds lie on one such arc, this is the gray reconstruction.

    {parameters}
    seed : array
        The angles that spread. Where it starts past ``angles``, it is turned back to them.
    angles : array
        The limit, of the seed's shape. A masked array or DataArray gives its like.
    method : {"dilation", "erosion"}, default="dilation"
        Whether the seed turns counter-clockwise, as angles rise, or clockwise.
    footprint : array or decomposition sequence, optional
        The neighbors to which an angle spreads. The default is the cross.

    Returns
    -------
    ndarray
        Values of ``seed`` and of ``angles``.

    References
    ----------
    Hanbury and Serra, "Morphological Operators on the Unit Circle", 2001, name this operator but do not define it.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.pseudo_reconstruction([5, 340, 340, 340], [20, 10, 350, 20], period=360)
    array([  5,   5, 350, 350])
    """
    check_choice("method", method, ["dilation", "erosion"])
    sign = 1.0 if method == "dilation" else -1.0
    return _spread(Angles.check(angles, period, mask), seed, footprint, omega, [sign])


@documented
def pseudo_leveling(
    angles: ArrayLike,
    marker: ArrayLike,
    *,
    omega: float | None = None,
    period: float = TURN,
    mask: ArrayLike | None = None,
) -> np.ndarray:
    """Remove the details that a smoothed ``marker`` lacks, and keep the other edges where ``angles`` has them.

    The marker turns toward the angles as in :func:`pseudo_reconstruction`: first where it lies clockwise of them,
    then where it lies counter-clockwise. Pixels that share a corner are neighbors. If all angles and markers lie
    on one arc within ``omega``, this is the gray leveling.

    {parameters}
    angles : array
        One angle per pixel, in any number of dimensions. A masked array or DataArray gives its like.
    marker : array
        A simpler version of the angles, such as their :func:`median`.

    Returns
    -------
    ndarray
        Values of ``marker`` and of ``angles``.

    References
    ----------
    Hanbury and Serra, "Morphological Operators on the Unit Circle", 2001, name this operator but do not define it.

    Examples
    --------
    >>> from skcolormorph import circular
    >>> circular.pseudo_leveling([350, 350, 350, 10, 10, 10], [350, 350, 357, 3, 10, 10], period=360)
    array([350, 350, 350,  10,  10,  10])
    """
    image = Angles.check(angles, period, mask)
    return _spread(image, marker, np.ones((3,) * image.values.ndim), omega, [1.0, -1.0])


def _spread(image: Angles, seed: ArrayLike, footprint: FootprintLike, omega: float | None, signs: list[float]) -> Any:
    """Spread the seed once for each of ``signs``: 1 is counter-clockwise, and −1 clockwise.

    A pixel that none of these would turn starts at the image's angle.
    """
    seed = image.pixels.align(seed)
    start = Angles.check(seed, image.period, None)
    if start.values.shape != image.values.shape:
        raise ValueError(
            f"The images have shapes {start.values.shape} and {image.values.shape}. Give two of one shape."
        )
    for each in (image, start):
        each.pixels.require_in_memory("A reconstruction or leveling follows regions across the whole image")
    start = Angles.check(seed, image.period, image.pixels.valid)
    period, slack = image.period, max(image.slack, start.slack)
    widest = min(check_omega(omega, period) + slack, period / 2 - slack)
    windows = Windows(image, image.check_footprint(footprint).mask, None)
    seeds = windows.pad(start.wrapped(), np.nan)
    sources = np.arange(len(windows.wrapped))
    cost = 15 * len(windows.cells)
    check_cost(cost, image.values.size)
    kernels.start(windows.wrapped, seeds, sources, period, widest, 1.0 in signs, -1.0 in signs)
    for sign in signs:
        turn = partial(kernels.spread, windows.wrapped, seeds, sources, windows.cells, period, widest, slack, sign)
        interruptible(turn, cost * len(seeds))
    stored = np.concatenate([windows.pad(image.values, 0), windows.pad(start.values, 0)])
    return image.pixels.as_image(windows.crop(stored[sources])[..., None].copy())
