"""Reconstruction and leveling: connected operators, which merge flat regions and never move an edge."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..._base import FootprintLike, Image, NestedList, Pixels, check_choice, check_footprint, check_number
from ..._base.glossary import documented
from ..._kernels.graphs.connected import level, reconstruct
from ..._order import Ordered, OrderedImage, arrange, ordered_of
from ...color._encoding import check_exact, store
from ...ordering import Ordering
from .._operand import Operand, require_whole
from .._probe import Mode, Probe, check_modes
from .components import neighborhood


@documented
def reconstruction(
    seed: Image | NestedList,
    mask: Image | NestedList,
    method: Literal["dilation", "erosion"] = "dilation",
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
        The limit, with the seed's shape and type. Two ordered images need the same ordering. A pixel that is
        masked or NaN in either is missing.
    method : {"dilation", "erosion"}, default="dilation"
        Whether the greater colors spread, or the lesser.
    footprint : array or decomposition sequence, optional
        The neighbors to which a color spreads. The default is the cross.

    Returns
    -------
    ndarray or OrderedImage
        The result, of the same kind, shape and type as ``mask``.

    References
    ----------
    Vincent, "Morphological grayscale reconstruction in image analysis: applications and efficient algorithms", IEEE
    Transactions on Image Processing 2(2), 1993. doi:10.1109/83.217222

    Examples
    --------
    >>> from skcolormorph.morphology import reconstruction
    >>> reconstruction([[7, 0, 0, 0]], [[9, 8, 2, 9]])
    array([[7, 7, 2, 2]])
    """
    check_choice("method", method, ["dilation", "erosion"])
    f, limit, start = _order_pair(Operand.read(mask, ordering, None, channel_axis, n_jobs), seed, ordering)
    neighbors = check_footprint(footprint, len(f.shape)).mask
    return f.as_image(reconstructed(start, limit, neighbors, 1 if method == "dilation" else -1))


@documented
def opening_by_reconstruction(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    connectivity: int = 1,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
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
    f = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return f.as_image(_by_reconstruction(f.probe(footprint, structure, mode), f.whole(), connectivity, 1))


@documented
def closing_by_reconstruction(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    connectivity: int = 1,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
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
    f = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return f.as_image(_by_reconstruction(f.probe(footprint, structure, mode), f.whole(), connectivity, -1))


@documented
def leveling(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    marker: Image | NestedList | None = None,
    slope: float = 0,
    ordering: Ordering | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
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

    References
    ----------
    Meyer, "Levelings, image simplification filters for segmentation", Journal of Mathematical Imaging and Vision
    20(1–2), 2004.

    Examples
    --------
    >>> from skcolormorph.morphology import leveling
    >>> leveling([[1, 2, 1, 8, 9, 8]], marker=[[1, 1, 1, 6, 8, 8]])
    array([[1, 1, 1, 8, 8, 8]])
    """
    check_number("slope", slope, 0)
    if marker is not None and footprint is not None:
        raise ValueError("The footprint only serves to make a marker. Give either `marker` or `footprint`.")
    f = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    periodic = [each == "wrap" for each in check_modes(mode, len(f.shape))]
    if marker is None:
        b, ordered = f.probe(footprint, None, mode), f.whole()
        return f.as_image(_level(ordered, b.close(b.open(ordered)), slope, periodic))
    f, ordered, marks = _order_pair(f, marker, ordering)
    return f.as_image(_level(ordered, marks, slope, periodic))


def reconstructed(seed: Ordered, limit: Ordered, mask: np.ndarray, sign: int, periodic: Sequence[bool] = ()) -> Ordered:
    """The reconstruction by dilation, or with a ``sign`` of −1 by erosion, through the neighbors in ``mask``."""
    (limit, seed), mask = limit.aligned(seed), mask if sign > 0 else np.flip(mask)
    return limit.on_ranks(lambda f, g: sign * reconstruct(sign * g, sign * f, mask, 0, limit.valid, periodic), seed)


def _order_pair(f: Operand, other: Any, ordering: Ordering | None) -> tuple[Operand, Ordered, Ordered]:
    """An operand, and its image and another of that shape on one lattice."""
    if isinstance(f.image, OrderedImage) != isinstance(other, OrderedImage):
        raise TypeError("Only one of the two images is ordered. Give two arrays, or ordering.order_together(a, b).")
    other = f.image.align(other) if isinstance(f.image, Pixels) else other
    shape = np.shape(f.image if isinstance(f.image, OrderedImage) else f.image.given)
    if shape != np.shape(other):
        raise ValueError(f"The two images have shapes {shape} and {np.shape(other)}. Give them the same.")
    if isinstance(f.image, OrderedImage):
        return f, *ordered_of(f.image).aligned(ordered_of(other))
    pair = [require_whole(f.image), require_whole(Pixels.read(other, f.image.channel_axis, f.image.valid))]
    if ordering is None and f.image.n_channels == 1 and pair[0].stored.dtype != pair[1].stored.dtype:
        common = np.result_type(*(each.stored for each in pair))
        for each in pair if common.kind == "f" else ():
            check_exact(each.colors, "With images of two types, this operator")
        pair = [replace(each, stored=each.stored.astype(common)) for each in pair]
    first, second = arrange(f.order, pair, f.threads)
    return replace(f, image=pair[0]), *first.aligned(second)


def _by_reconstruction(b: Probe, f: Ordered, connectivity: int, sign: int) -> Ordered:
    neighbors = neighborhood(len(f.shape), connectivity)
    return reconstructed(b.erode(f) if sign > 0 else b.dilate(f), f, neighbors, sign, b.periodic)


def _level(f: Ordered, marker: Ordered, slope: float, periodic: Sequence[bool]) -> Ordered | np.ndarray:
    if not slope:
        return f.on_ranks(lambda image, marks: level(image, marks, 0, f.valid, periodic), marker)
    if f.order.selector:
        raise ValueError(f"{f.order.name} acts on the target's shape, which has no `slope`. Leave it at 0.")
    if f.n_channels > 1:
        raise ValueError("Colors cannot be subtracted, so `slope` is for gray images only. Leave it at 0.")
    grays, marks = f.colors()[..., 0], marker.colors()[..., 0]
    check_exact(grays, "A `slope`")
    leveled = level(grays.astype(np.float64), marks.astype(np.float64), float(slope), f.valid, periodic)
    return store(leveled if f.valid is None else np.where(f.valid, leveled, grays), f.dtype)[..., None]
