"""Reconstruction and leveling: connected operators, which merge flat regions and never move an edge."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..._base import FootprintLike, Image, NestedList, Pixels, check_choice, check_footprint, check_number
from ..._base.glossary import documented
from ..._kernels.graphs.connected import level, reconstruct
from ..._order import Ordered, OrderedImage, arrange, ordered_of
from ...color._encoding import check_exact, store
from .._operand import Operand, require_whole
from .._probe import Mode, Probe, check_modes
from .components import neighborhood

if TYPE_CHECKING:
    from ...ordering import Ordering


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
    operand, limit, start = _order_pair(Operand.read(mask, ordering, None, channel_axis, n_jobs), seed, ordering)
    neighbors = check_footprint(footprint, len(operand.shape)).mask
    return operand.as_image(_reconstruct(start, limit, neighbors, by_dilation=method == "dilation"))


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
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    probe = operand.probe(footprint, structure, mode)
    return operand.as_image(_by_reconstruction(probe, operand.whole(), connectivity, opening=True))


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
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    probe = operand.probe(footprint, structure, mode)
    return operand.as_image(_by_reconstruction(probe, operand.whole(), connectivity, opening=False))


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
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    periodic = [each == "wrap" for each in check_modes(mode, len(operand.shape))]
    if marker is None:
        probe, ordered = operand.probe(footprint, None, mode), operand.whole()
        return operand.as_image(_level(ordered, probe.close(probe.open(ordered)), slope, periodic))
    operand, ordered, marks = _order_pair(operand, marker, ordering)
    return operand.as_image(_level(ordered, marks, slope, periodic))


def _reconstruct(
    seed: Ordered, limit: Ordered, mask: np.ndarray, by_dilation: bool, periodic: Sequence[bool] = ()
) -> Ordered:
    """The reconstruction by dilation, or else by erosion, through the neighbors in ``mask``."""
    limit, seed = limit.aligned(seed)
    mask = mask if by_dilation else np.flip(mask)
    sign = 1 if by_dilation else -1  # An erosion is the dilation of the negated ranks.
    return limit.on_ranks(lambda f, g: sign * reconstruct(sign * g, sign * f, mask, 0, limit.valid, periodic), seed)


def _order_pair(operand: Operand, other: Any, ordering: Ordering | None) -> tuple[Operand, Ordered, Ordered]:
    """Put the operand's image and another on one lattice. The operand is returned too, as its type may widen."""
    image = operand.image
    if isinstance(image, OrderedImage) != isinstance(other, OrderedImage):
        raise TypeError("Only one of the two images is ordered. Give two arrays, or ordering.order_together(a, b).")
    other = image.align(other) if isinstance(image, Pixels) else other
    shape = np.shape(image if isinstance(image, OrderedImage) else image.given)
    if shape != np.shape(other):
        raise ValueError(f"The two images have shapes {shape} and {np.shape(other)}. Give them the same.")
    if isinstance(image, OrderedImage):
        return operand, *ordered_of(image).aligned(ordered_of(other))
    pair = [require_whole(image), require_whole(Pixels.read(other, image.channel_axis, image.valid))]
    if ordering is None and image.n_channels == 1 and pair[0].stored.dtype != pair[1].stored.dtype:
        common = np.result_type(*(each.stored for each in pair))
        for each in pair if common.kind == "f" else ():
            check_exact(each.colors, "With images of two types, this operator")
        pair = [replace(each, stored=each.stored.astype(common)) for each in pair]
    first, second = arrange(operand.order, pair, operand.threads)
    return replace(operand, image=pair[0]), *first.aligned(second)


def _by_reconstruction(b: Probe, f: Ordered, connectivity: int, opening: bool) -> Ordered:
    neighbors = neighborhood(len(f.shape), connectivity)
    return _reconstruct(b.erode(f) if opening else b.dilate(f), f, neighbors, opening, b.periodic)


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
