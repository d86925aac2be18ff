"""Peaks and pits, as boolean maps."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..._base import Pixels, check_number, check_switch
from ..._base.glossary import documented
from ..._kernels.graphs.plateaus import summits
from ..._order import Ordered, arrange_directly
from ...ordering import Ordering
from .._operand import Operand, require_whole
from .components import components, neighborhood


@documented
def local_maxima(
    image: ArrayLike,
    *,
    connectivity: int | None = None,
    allow_borders: bool = True,
    ordering: Ordering | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> np.ndarray:
    """Mark each region of one color whose neighbors are all lesser. An image of one color has none.

    {parameters}
    connectivity : int, optional
        Along how many axes at once neighbors may differ. The default is all: eight neighbors in a plane.

    {marks}

    Examples
    --------
    >>> from skcolormorph.morphology import local_maxima
    >>> local_maxima([[1, 3, 3, 2, 2, 5]]).astype(int)
    array([[0, 1, 1, 0, 0, 1]])
    """
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return _plateaus(operand, connectivity, allow_borders, maxima=True)


@documented
def local_minima(
    image: ArrayLike,
    *,
    connectivity: int | None = None,
    allow_borders: bool = True,
    ordering: Ordering | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> np.ndarray:
    """Mark each region of one color whose neighbors are all greater. An image of one color has none.

    {parameters}
    connectivity : int, optional
        Along how many axes at once neighbors may differ. The default is all: eight neighbors in a plane.

    {marks}

    Examples
    --------
    >>> from skcolormorph.morphology import local_minima
    >>> local_minima([[1, 3, 3, 2, 2, 5]]).astype(int)
    array([[1, 0, 0, 1, 1, 0]])
    """
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return _plateaus(operand, connectivity, allow_borders, maxima=False)


@documented
def h_maxima(
    image: ArrayLike,
    h: float | None = None,
    *,
    connectivity: int | None = None,
    ordering: Ordering | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> np.ndarray:
    """Mark the local maxima from which every path to a greater color falls by ``h`` or more.

    The greatest color of all is marked if it lies that far above the least.

    {parameters}
    h : float, optional
        The least height, in the ordering's weights: by default L* on 0–100 for color, and a gray's own units.
        The default is a tenth of the image's range.
    connectivity : int, optional
        Along how many axes at once neighbors may differ. The default is all: eight neighbors in a plane.

    {marks}

    Examples
    --------
    >>> from skcolormorph.morphology import h_maxima
    >>> h_maxima([[0, 5, 4, 9, 0, 3]], 3).astype(int)
    array([[0, 0, 0, 1, 0, 1]])
    """
    return _prominent(Operand.read(image, ordering, mask, channel_axis, n_jobs), h, connectivity, maxima=True)


@documented
def h_minima(
    image: ArrayLike,
    h: float | None = None,
    *,
    connectivity: int | None = None,
    ordering: Ordering | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> np.ndarray:
    """Mark the local minima from which every path to a lesser color rises by ``h`` or more.

    The least color of all is marked if it lies that far below the greatest.

    {parameters}
    h : float, optional
        The least depth, in the ordering's weights: by default L* on 0–100 for color, and a gray's own units.
        The default is a tenth of the image's range.
    connectivity : int, optional
        Along how many axes at once neighbors may differ. The default is all: eight neighbors in a plane.

    {marks}

    Examples
    --------
    >>> from skcolormorph.morphology import h_minima
    >>> h_minima([[9, 4, 5, 0, 9, 6]], 3).astype(int)
    array([[0, 0, 0, 1, 0, 1]])
    """
    return _prominent(Operand.read(image, ordering, mask, channel_axis, n_jobs), h, connectivity, maxima=False)


def _plateaus(operand: Operand, connectivity: int | None, allow_borders: bool, maxima: bool) -> np.ndarray:
    check_switch("allow_borders", allow_borders)
    neighbors = neighborhood(len(operand.shape), len(operand.shape) if connectivity is None else connectivity)
    image = None
    if isinstance(operand.image, Pixels) and operand.order.is_total:
        # With alpha it needs ranks, among which all hidden colors can be made one.
        image = arrange_directly(operand.order, require_whole(operand.image)) if operand.image.n_channels != 4 else None
    image = image or _comparable(operand).with_one_transparent()
    extremes = image.extremum(neighbors, maxima, operand.threads)
    values, tops = (np.moveaxis(each.planes, 0, -1) for each in (image, extremes))
    return operand.as_map(summits(values, tops, neighbors, image.valid, bool(allow_borders)), False)


def _prominent(operand: Operand, h: float | None, connectivity: int | None, maxima: bool) -> np.ndarray:
    if h is not None:
        check_number("h", h, 0, above=True)
    connectivity = len(operand.shape) if connectivity is None else connectivity
    (regions,) = components(_comparable(operand), connectivity, greater=maxima)
    heights = regions.height
    marked = (heights > 0) & (heights >= (heights.max(initial=0) / 10 if h is None else float(h)))
    marked[regions.tree.parent] = False  # Only the tree's leaves are extrema.
    return operand.as_map(regions.tree.paint(marked), False)


def _comparable(operand: Operand) -> Ordered:
    """The image as one plane of comparable values. That takes a total order, unless the image is gray."""
    image = operand.whole()
    if not operand.order.marginal or len(image.planes) > 1:
        operand.order.require_total()
    return image
