"""Connected filters that keep or remove whole regions, by what is measured on them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base import Image, NestedList, check_number, check_plane
from ..._base.glossary import documented
from ..._kernels.flat import extrema
from ..._kernels.graphs.shapes import remove_grains
from ..._order import Ordered
from .._operand import Operand
from .components import Attribute, by_attribute, check_attribute, components, neighborhood, with_filtered

if TYPE_CHECKING:
    from ...ordering import Ordering


@documented
def attribute_opening(
    image: ArrayLike,
    attribute: Attribute = "area",
    threshold: float | Sequence[float] = 64,
    connectivity: int = 1,
    *,
    ordering: Ordering | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Any:
    """Remove the regions of greater colors that are too small, too short, too faint or too round.

    A region is a connected set of the pixels at or above some color. Each pixel takes the least color of the
    smallest region around it that reaches the threshold. The whole image always counts as one.

    {parameters}
    threshold : float or sequence of float, default=64
        Regions that measure less are removed. A sequence gives a list of results, at little more than the cost of one.

    {colors}

    Notes
    -----
    A callable ``attribute`` is called once, and gives a number for each region. Its argument has the four named
    measures as arrays; ``extent``, the sides of the bounding boxes as ``(regions, axes)``; and ``sum(values)``, which
    adds up a map over each region. The filter is idempotent if the measure depends on a region's shape alone.

    References
    ----------
    Salembier, Oliveras and Garrido, "Antiextensive connected operators for image and sequence processing", IEEE
    Transactions on Image Processing 7(4), 1998. doi:10.1109/83.663500

    Examples
    --------
    >>> from skcolormorph.morphology import attribute_opening
    >>> attribute_opening([[0, 9, 0, 2, 3, 2, 0]], "diameter", 2)
    array([[0, 0, 0, 2, 2, 2, 0]])
    >>> attribute_opening([[0, 9, 0, 2, 3, 2, 0]], "height", [3, 4])
    [array([[0, 9, 0, 2, 3, 2, 0]]), array([[0, 9, 0, 0, 0, 0, 0]])]
    """
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return _filter(operand, attribute, threshold, connectivity, opening=True)


@documented
def attribute_closing(
    image: ArrayLike,
    attribute: Attribute = "area",
    threshold: float | Sequence[float] = 64,
    connectivity: int = 1,
    *,
    ordering: Ordering | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Any:
    """Fill the regions of lesser colors that measure less than a threshold: the dual of :func:`attribute_opening`.

    {parameters}
    threshold : float or sequence of float, default=64
        Regions that measure less are filled. A sequence gives a list of results, at little more than the cost of one.

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import attribute_closing
    >>> attribute_closing([[9, 0, 9, 5, 5, 5, 9]], "elongation", 3)
    array([[9, 9, 9, 5, 5, 5, 9]])
    """
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return _filter(operand, attribute, threshold, connectivity, opening=False)


@documented
def area_opening(
    image: Image | NestedList,
    area_threshold: int = 64,
    connectivity: int = 1,
    *,
    ordering: Ordering | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Remove small regions of greater colors, whatever their shape.

    {parameters}

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import area_opening
    >>> area_opening([[0, 9, 0, 5, 7]], 2)
    array([[0, 0, 0, 5, 5]])
    """
    check_number("area_threshold", area_threshold, 0)
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return _filter(operand, "area", area_threshold, connectivity, opening=True)


@documented
def area_closing(
    image: Image | NestedList,
    area_threshold: int = 64,
    connectivity: int = 1,
    *,
    ordering: Ordering | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Fill small regions of lesser colors, whatever their shape.

    {parameters}

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import area_closing
    >>> area_closing([[9, 0, 9, 5, 3]], 2)
    array([[9, 9, 9, 5, 5]])
    """
    check_number("area_threshold", area_threshold, 0)
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return _filter(operand, "area", area_threshold, connectivity, opening=False)


@documented
def grain_filter(
    image: Image | NestedList,
    area_threshold: int = 64,
    *,
    ordering: Ordering | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Remove light and dark specks at once, favoring neither. For 2-D images only.

    A speck is what a level line encloses, by itself or with the border. Its area includes its holes, and its pixels
    are connected by their sides. It takes the color around it. Reversing the order changes nothing, unless pixels
    are missing.

    {parameters}

    {colors}

    References
    ----------
    Géraud, Carlinet, Crozet and Najman, "A quasi-linear algorithm to compute the tree of shapes of nD images",
    International Symposium on Mathematical Morphology, 2013.

    Examples
    --------
    >>> from skcolormorph.morphology import grain_filter
    >>> grain_filter([[5, 5, 5, 5, 7], [5, 9, 0, 5, 7], [5, 5, 5, 5, 7]], 3)[1]
    array([5, 5, 5, 5, 7])
    """
    check_number("area_threshold", area_threshold, 0)
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    check_plane(operand.shape, "area_opening and area_closing")
    ordered = operand.whole()
    return operand.as_image(ordered.on_ranks(lambda ranks: remove_grains(ranks, float(area_threshold), ordered.valid)))


@documented
def fill_holes(
    image: Image | NestedList,
    connectivity: int = 1,
    *,
    ordering: Ordering | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Fill each region of lesser colors that does not reach the border, up to the least color of its rim.

    This is the reconstruction by erosion from the border. Missing pixels count as the outside, so a region beside one
    reaches the border. For numbered objects, use :func:`~skcolormorph.labels.fill_label_holes`.

    {parameters}

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import fill_holes
    >>> fill_holes([[0, 8, 9, 9], [0, 7, 1, 9], [0, 8, 9, 9]])[1]
    array([0, 7, 7, 9])
    """
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    ordered = operand.whole()
    border = _border(ordered, connectivity)
    basins = components(ordered, connectivity, greater=False)
    planes = [regions.keep(regions.tree.greatest(border) > 0) for regions in basins]
    return operand.as_image(with_filtered(ordered, planes))


@documented
def clear_border(
    image: Image | NestedList,
    connectivity: int | None = None,
    *,
    h: float = 0,
    ordering: Ordering | None = None,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Remove the objects of greater colors that touch the border, or a missing pixel.

    A pixel keeps its color if that exceeds the reconstruction by dilation from the border: if no path leads out
    without passing a lesser color. Every other pixel takes the least color of the image. For numbered objects, use
    :func:`~skcolormorph.labels.clear_border_labels`.

    {parameters}
    connectivity : int, optional
        Along how many axes at once neighbors may differ. The default is all: eight neighbors in a plane.
    h : float, default=0
        A pixel that stays also has to exceed the reconstruction by this much, in the ordering's weights. Set it above
        the noise and texture, which otherwise stay as specks.

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import clear_border
    >>> clear_border([[1, 1, 1, 1, 1], [8, 8, 1, 5, 1], [1, 1, 1, 1, 1]])[1]
    array([1, 1, 1, 5, 1])
    """
    check_number("h", h, 0)
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    ordered = operand.whole()
    connectivity = len(operand.shape) if connectivity is None else connectivity
    border = _border(ordered, connectivity)
    planes = []
    for regions in components(ordered, connectivity, greater=True):
        tree, values = regions.tree, regions.values
        cleared = tree.greatest(border) > 0
        if h:
            weights = regions.weigh(values)
            cleared |= np.abs(weights - weights[tree.nearest(cleared)]) < float(h)
        planes.append(tree.paint(np.where(cleared, values.min() if len(values) else values, values)))
    return operand.as_image(with_filtered(ordered, planes))


def _filter(operand: Operand, attribute: Attribute, threshold: Any, connectivity: int, opening: bool) -> Any:
    check_attribute(attribute)
    many = np.ndim(threshold) == 1 and len(threshold) > 0
    thresholds = threshold if many else [threshold]
    for each in thresholds:
        check_number("threshold", each, -np.inf if callable(attribute) else 0)
    filtered = by_attribute(operand.whole(), attribute, thresholds, connectivity, opening)
    results = [operand.as_image(each) for each in filtered]
    return results if many else results[0]


def _border(f: Ordered, connectivity: int) -> np.ndarray:
    """The pixels with a neighbor that is outside or missing."""
    present = np.pad(np.ones(f.shape, np.uint8) if f.valid is None else f.valid.view(np.uint8), 1)
    surrounded = extrema.extremum(present, neighborhood(present.ndim, connectivity), greatest=False)
    return surrounded[(slice(1, -1),) * present.ndim] == 0
