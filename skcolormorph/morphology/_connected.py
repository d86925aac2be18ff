"""Connected operators, which merge flat regions and never move an edge."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import generate_binary_structure

from .._base import (
    FootprintLike,
    check_choice,
    check_footprint,
    check_image,
    check_number,
    count_threads,
    restore_layout,
)
from .._kernels.connected import level, open_by_area, reconstruct
from ..color._encoding import store
from ..ordering import OrderedImage, Ordering
from ..ordering._user import refuse_second_ordering
from ._apply import Image, apply, choose_ordering, on_ranks, order_checked, refuse_lazy, reorder
from ._docs import documented
from ._probe import Probe


@documented
def reconstruction(
    seed: Image,
    mask: Image,
    method: str = "dilation",
    footprint: FootprintLike = None,
    *,
    ordering: Ordering | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Dilate the seed again and again, never above the mask, until nothing changes; or erode it, never below.

    {parameters}
    seed : array or OrderedImage
        The colors that spread. Where it starts beyond the mask, it is cut back to it.
    mask : array or OrderedImage
        The limit, with the seed's shape and type. Two ordered images need the same ordering.
    method : {"dilation", "erosion"}, default="dilation"
        Whether the greater colors spread, or the lesser.
    footprint : array or decomposition sequence, optional
        The neighbors to which a color spreads. The default is the cross.

    Returns
    -------
    ndarray or OrderedImage
        The result, of the same kind, shape and type as ``mask``.

    Examples
    --------
    >>> from skcolormorph.morphology import reconstruction
    >>> reconstruction([[7, 0, 0, 0]], [[9, 8, 2, 9]])
    array([[7, 7, 2, 2]])
    """
    check_choice("method", method, ["dilation", "erosion"])
    limit, start = _order_pair(mask, seed, ordering, channel_axis, n_jobs)
    neighbors = check_footprint(footprint, limit._planes.ndim - 1).mask
    return _like(mask, _reconstruct(start, limit, neighbors, 1 if method == "dilation" else -1), channel_axis)


@documented
def opening_by_reconstruction(
    image: Image,
    footprint: FootprintLike = None,
    *,
    connectivity: int = 1,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: str = "ignore",
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Remove the regions of greater colors in which the footprint fits nowhere, and keep the others whole.

    {parameters}

    {colors}

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import opening_by_reconstruction
    >>> opening_by_reconstruction([[0, 9, 0, 3, 5, 5, 5]], np.ones((1, 3)))
    array([[0, 0, 0, 3, 5, 5, 5]])
    """
    formula = partial(_by_reconstruction, connectivity=connectivity, sign=1)
    return apply(formula, image, footprint, ordering, structure, mode, channel_axis, n_jobs, passes=None)


@documented
def closing_by_reconstruction(
    image: Image,
    footprint: FootprintLike = None,
    *,
    connectivity: int = 1,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: str = "ignore",
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Fill the regions of lesser colors in which the footprint fits nowhere, and keep the others whole.

    {parameters}

    {colors}

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import closing_by_reconstruction
    >>> closing_by_reconstruction([[9, 0, 9, 7, 5, 5, 5]], np.ones((1, 3)))
    array([[9, 9, 9, 7, 5, 5, 5]])
    """
    formula = partial(_by_reconstruction, connectivity=connectivity, sign=-1)
    return apply(formula, image, footprint, ordering, structure, mode, channel_axis, n_jobs, passes=None)


@documented
def area_opening(
    image: Image,
    area_threshold: int = 64,
    connectivity: int = 1,
    *,
    ordering: Ordering | None = None,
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
    formula = partial(_by_area, area=area_threshold, connectivity=connectivity, sign=1)
    return apply(formula, image, None, ordering, None, "ignore", channel_axis, n_jobs, passes=None)


@documented
def area_closing(
    image: Image,
    area_threshold: int = 64,
    connectivity: int = 1,
    *,
    ordering: Ordering | None = None,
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
    formula = partial(_by_area, area=area_threshold, connectivity=connectivity, sign=-1)
    return apply(formula, image, None, ordering, None, "ignore", channel_axis, n_jobs, passes=None)


@documented
def leveling(
    image: Image,
    footprint: FootprintLike = None,
    *,
    marker: Image | None = None,
    slope: float = 0,
    ordering: Ordering | None = None,
    mode: str = "ignore",
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Simplify an image as far as a marker does, while keeping the edges that remain sharp and in place.

    The marker is raised where it is below the image, and then lowered where it is above, each time
    through a pixel's eight neighbors until nothing changes.

    {parameters}
    footprint : array or decomposition sequence, optional
        The default marker is the image opened and then closed by this footprint, by default the cross.
    marker : array or OrderedImage, optional
        A simplified copy of the image, with its shape and type.

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import leveling
    >>> leveling([[1, 2, 1, 8, 9, 8]], marker=[[1, 1, 1, 6, 8, 8]])
    array([[1, 1, 1, 8, 8, 8]])
    """
    check_number("slope", slope, 0)
    if marker is not None and footprint is not None:
        raise ValueError("The footprint only serves to make a marker. Give either `marker` or `footprint`.")
    if marker is None:
        formula = partial(_level_from_filter, slope=slope)
        return apply(formula, image, footprint, ordering, None, mode, channel_axis, n_jobs, passes=None)
    return _like(image, _level(*_order_pair(image, marker, ordering, channel_axis, n_jobs), slope), channel_axis)


def _order_pair(
    image: Image, other: Image, ordering: Ordering | None, channel_axis: int | None, n_jobs: int | None
) -> tuple[OrderedImage, OrderedImage]:
    """Two images of one shape, on one lattice."""
    refuse_lazy(image, other)
    if np.shape(image) != np.shape(other):
        raise ValueError(f"The two images have shapes {np.shape(image)} and {np.shape(other)}. Give them the same.")
    if isinstance(image, OrderedImage) and isinstance(other, OrderedImage):
        refuse_second_ordering(ordering)
        return image._aligned(other)
    if isinstance(image, OrderedImage) or isinstance(other, OrderedImage):
        raise TypeError("Only one of the two images is ordered. Give two arrays, or ordering.order_together(a, b).")
    pair = [check_image(image, channel_axis), check_image(other, channel_axis)]
    if ordering is None and pair[0].shape[-1] == 1:
        pair = [colors.astype(np.result_type(*pair), copy=False) for colors in pair]
    first, second = order_checked(pair, choose_ordering(pair[:1], ordering), count_threads(n_jobs))
    return first, second


def _like(image: Image, result: OrderedImage, channel_axis: int | None) -> Image:
    return result if isinstance(image, OrderedImage) else restore_layout(result._colors(), image, channel_axis)


def _neighbors(f: OrderedImage, connectivity: int) -> np.ndarray:
    ndim = f._planes.ndim - 1
    check_number("connectivity", connectivity, 1, ndim, integer=True)
    return generate_binary_structure(ndim, connectivity)


def _reconstruct(seed: OrderedImage, mask: OrderedImage, neighbors: np.ndarray, sign: int) -> OrderedImage:
    neighbors = neighbors if sign > 0 else np.flip(neighbors)
    return on_ranks(lambda g, f: sign * reconstruct(sign * g, sign * f, neighbors), *seed._aligned(mask))


def _by_reconstruction(b: Probe, f: OrderedImage, connectivity: int, sign: int) -> OrderedImage:
    return _reconstruct(b.erode(f) if sign > 0 else b.dilate(f), f, _neighbors(f, connectivity), sign)


def _by_area(b: Probe, f: OrderedImage, area: int, connectivity: int, sign: int) -> OrderedImage:
    check_number("area_threshold", area, 0)
    neighbors, pixels = _neighbors(f, connectivity), int(np.clip(np.ceil(area), 1, f._planes[0].size))
    return on_ranks(lambda ranks: sign * open_by_area(sign * ranks, pixels, neighbors), f)


def _level_from_filter(b: Probe, f: OrderedImage, slope: float) -> OrderedImage:
    return _level(f, b.close(b.open(f)), slope)


def _level(f: OrderedImage, marker: OrderedImage, slope: float) -> OrderedImage:
    if not slope:
        return on_ranks(level, f, marker)
    if f._n_channels > 1:
        raise ValueError("Colors cannot be subtracted, so `slope` is for gray images only. Leave it at 0.")
    grays, marks = (image._colors()[..., 0].astype(np.float64) for image in (f, marker))
    return reorder(store(level(grays, marks, float(slope)), f.dtype)[..., None], f)
