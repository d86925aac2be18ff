"""Filters that smooth or sharpen."""

from __future__ import annotations

from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..._base import FootprintLike, Image, NestedList, check_choice, check_number
from ..._base.glossary import documented
from ..._kernels.flat.network import suits_network
from ..._order import Ordered
from ...color._encoding import has_alpha, store
from ...ordering import Ordering
from .._operand import Operand
from .._probe import Mode, Probe
from .residues import check_metric, needs_ranks

_MOST_STEPS = 200  # That takes 80,400 erosions and dilations.


@documented
def occo(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """The mean of the opening's closing and the closing's opening, which removes noise without bias.

    Being a mean, it can create colors. Integers are rounded, and an ``OrderedImage`` is ordered anew.

    {parameters}

    {colors}

    References
    ----------
    Aptoula and Lefèvre, "On lexicographical ordering in multivariate mathematical morphology", 2008, equation 11.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import occo
    >>> occo([[5, 5, 9, 5, 5, 0, 5, 5]], np.ones((1, 3)))
    array([[5, 5, 5, 5, 5, 5, 5, 5]])
    """
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return operand.filter(_occo, operand.probe(footprint, structure, mode), passes=4)


@documented
def alternating_sequential_filter(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    steps: int = 2,
    first: Literal["opening", "closing"] = "opening",
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Open and close in turn with ever larger footprints, removing the smallest details first.

    {parameters}

    {colors}

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import alternating_sequential_filter
    >>> alternating_sequential_filter([[5, 5, 9, 9, 9, 5, 5, 0, 5, 5]], np.ones((1, 3)), steps=1)
    array([[5, 5, 9, 9, 9, 5, 5, 5, 5, 5]])
    """
    check_number("steps", steps, 1, _MOST_STEPS, integer=True)
    check_choice("first", first, ["opening", "closing"])
    formula = partial(_alternate, steps=steps, first=first)
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return operand.filter(formula, operand.probe(footprint, structure, mode), passes=2 * steps * (steps + 1))


@documented
def toggle_contrast(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    metric: str | None = None,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Sharpen edges: give each pixel its dilation or its erosion, whichever is nearer.

    A pixel that is as near to one as to the other stays.

    {parameters}

    {colors}

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import toggle_contrast
    >>> toggle_contrast([[0, 0, 2, 8, 9, 9]], np.ones((1, 3)))
    array([[0, 0, 0, 9, 9, 9]])
    """
    formula = partial(_toggle, metric=check_metric(metric))
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return operand.filter(formula, operand.probe(footprint, structure, mode), passes=1, needs_ranks=needs_ranks(metric))


@documented
def median(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    ordering: Ordering | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Give each pixel the middle color of its window; of an even number, the greater of the two.

    {parameters}

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import median
    >>> red_green_blue = [[[255, 0, 0], [0, 255, 0], [0, 0, 255]]]
    >>> median(red_green_blue)[0, 1]
    array([255,   0,   0])
    """
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return _filter_by_rank(operand, operand.probe(footprint, None, mode))


@documented
def rank_filter(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    rank: int = 0,
    ordering: Ordering | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Give each pixel the color of a given rank in its window.

    {parameters}

    {colors}

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import rank_filter
    >>> rank_filter([[1, 7, 3, 9, 5]], np.ones((1, 5)), rank=-2, mode="wrap")
    array([[7, 7, 7, 7, 7]])
    """
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return _filter_by_rank(operand, operand.probe(footprint, None, mode), rank)


def _occo(b: Probe, f: Ordered) -> Ordered | np.ndarray:
    if f.order.selector:  # The mean of two shapes is rounded down, to their intersection.
        return f.with_planes(b.close(b.open(f)).planes & b.open(b.close(f)).planes)
    one, other = b.close(b.open(f)).colors(b.threads), b.open(b.close(f)).colors(b.threads)
    if f.is_color and has_alpha(one):  # A hidden color has no share in the mean.
        for colors, rival in ((one, other), (other, one)):
            np.copyto(colors[..., :3], rival[..., :3], where=(colors[..., 3:] <= 0) & (rival[..., 3:] > 0))
    if f.dtype.kind in "fb":
        return store(one / np.float64(2) + other / np.float64(2), f.dtype)
    mean = (one & other) + ((one ^ other) >> 1)  # Rounded down, and never out of range.
    return mean + ((one ^ other) & mean & 1)  # A half goes to the even number.


def _alternate(b: Probe, f: Ordered, steps: int, first: str) -> Ordered:
    outer, inner = (b.erode, b.dilate) if first == "opening" else (b.dilate, b.erode)
    for size in range(1, steps + 1):
        for operator in [outer] * size + [inner] * 2 * size + [outer] * size:
            f = operator(f)
    return f


def _toggle(b: Probe, f: Ordered, metric: str | None) -> Ordered:
    if f.order.selector:  # A shape has no edge to sharpen: each pixel equals its dilation or its erosion.
        return f
    upper, lower = b.dilate(f), b.erode(f)
    rise, fall = f.difference(upper, metric, b.threads), f.difference(lower, metric, b.threads)
    decided = ~np.isclose(rise, fall, rtol=1e-9, atol=0)
    return upper.where(rise < fall, lower).where(decided, f)


def _filter_by_rank(operand: Operand, probe: Probe, rank: int | None = None) -> Any:
    cells = int(probe.footprint.mask.sum())
    rank = cells // 2 if rank is None else rank
    check_number("rank", rank, -cells, cells - 1, integer=True)
    return operand.filter(partial(_rank, rank=int(rank % cells)), probe, passes=1, needs_ranks=not suits_network(cells))


def _rank(b: Probe, f: Ordered, rank: int) -> Ordered:
    return b.with_border(f, lambda padded: padded.rank_filter(b.footprint.mask, rank, b.threads))
