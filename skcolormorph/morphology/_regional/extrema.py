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
    return _plateaus(Operand.read(image, ordering, mask, channel_axis, n_jobs), connectivity, allow_borders, 1)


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
    return _plateaus(Operand.read(image, ordering, mask, channel_axis, n_jobs), connectivity, allow_borders, -1)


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
    return _prominent(Operand.read(image, ordering, mask, channel_axis, n_jobs), h, connectivity, 1)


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
    return _prominent(Operand.read(image, ordering, mask, channel_axis, n_jobs), h, connectivity, -1)


def _plateaus(f: Operand, connectivity: int | None, allow_borders: bool, sign: int) -> np.ndarray:
    check_switch("allow_borders", allow_borders)
    neighbors, image = neighborhood(len(f.shape), len(f.shape) if connectivity is None else connectivity), None
    if isinstance(f.image, Pixels) and f.order.is_total:
        image = arrange_directly(f.order, require_whole(f.image))
    image = image or _comparable(f).with_one_transparent()
    values, tops = (np.moveaxis(each.planes, 0, -1) for each in (image, image.extremum(neighbors, sign > 0, f.threads)))
    return f.as_map(summits(values, tops, neighbors, image.valid, bool(allow_borders)), False)


def _prominent(f: Operand, h: float | None, connectivity: int | None, sign: int) -> np.ndarray:
    if h is not None:
        check_number("h", h, 0, above=True)
    (regions,) = components(_comparable(f), len(f.shape) if connectivity is None else connectivity, sign)
    heights = regions.height
    marked = (heights > 0) & (heights >= (heights.max(initial=0) / 10 if h is None else float(h)))
    marked[regions.tree.parent] = False
    return f.as_map(regions.tree.paint(marked), False)


def _comparable(f: Operand) -> Ordered:
    """The image as one plane. A gray is one even under the marginal order."""
    image = f.whole()
    if not f.order.marginal or len(image.planes) > 1:
        f.order.require_total()
    return image
