"""Filters that smooth or sharpen."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._base import FootprintLike, check_choice, check_number
from .._kernels.rank import rank_filter as gray_rank_filter
from ..color._encoding import store
from ..ordering import OrderedImage, Ordering
from ._apply import Image, apply, on_ranks
from ._docs import documented
from ._probe import Probe
from ._residues import check_metric


@documented
def occo(
    image: Image,
    footprint: FootprintLike = None,
    *,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: str = "ignore",
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """The mean of the opening's closing and the closing's opening, which removes noise without bias.

    Being a mean, it can create colors. Integers are rounded, and an ``OrderedImage`` is ordered anew.

    {parameters}

    {colors}

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import occo
    >>> occo([[5, 5, 9, 5, 5, 0, 5, 5]], np.ones((1, 3)))
    array([[5, 5, 5, 5, 5, 5, 5, 5]])
    """
    return apply(_occo, image, footprint, ordering, structure, mode, channel_axis, n_jobs, passes=4)


@documented
def alternating_sequential_filter(
    image: Image,
    footprint: FootprintLike = None,
    *,
    steps: int = 2,
    first: str = "opening",
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: str = "ignore",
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
    check_number("steps", steps, 1, integer=True)
    check_choice("first", first, ["opening", "closing"])
    formula, passes = partial(_alternate, steps=steps, first=first), 2 * steps * (steps + 1)
    return apply(formula, image, footprint, ordering, structure, mode, channel_axis, n_jobs, passes=passes)


@documented
def toggle_contrast(
    image: Image,
    footprint: FootprintLike = None,
    *,
    metric: str | None = None,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: str = "ignore",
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
    return apply(formula, image, footprint, ordering, structure, mode, channel_axis, n_jobs, passes=1)


@documented
def median(
    image: Image,
    footprint: FootprintLike = None,
    *,
    ordering: Ordering | None = None,
    mode: str = "ignore",
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Give each pixel the middle color of its window; of an even number, the greater of the two.

    A pixel costs two steps per row of the footprint.

    {parameters}

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import median
    >>> red_green_blue = [[[255, 0, 0], [0, 255, 0], [0, 0, 255]]]
    >>> median(red_green_blue)[0, 1]
    array([255,   0,   0])
    """
    return apply(_rank, image, footprint, ordering, None, mode, channel_axis, n_jobs, passes=1)


@documented
def rank_filter(
    image: Image,
    footprint: FootprintLike = None,
    *,
    rank: int = 0,
    ordering: Ordering | None = None,
    mode: str = "ignore",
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
    return apply(partial(_rank, rank=rank), image, footprint, ordering, None, mode, channel_axis, n_jobs, passes=1)


def _occo(b: Probe, f: OrderedImage) -> np.ndarray:
    one, other = b.close(b.open(f))._colors(b.threads), b.open(b.close(f))._colors(b.threads)
    return store(np.add(one, other, dtype=np.float64) / 2, f.dtype)


def _alternate(b: Probe, f: OrderedImage, steps: int, first: str) -> OrderedImage:
    outer, inner = (b.erode, b.dilate) if first == "opening" else (b.dilate, b.erode)
    for size in range(1, steps + 1):
        for operator in [outer] * size + [inner] * 2 * size + [outer] * size:
            f = operator(f)
    return f


def _toggle(b: Probe, f: OrderedImage, metric: str | None) -> OrderedImage:
    upper, lower = b.dilate(f), b.erode(f)
    rise, fall = f._difference(upper, metric, b.threads), f._difference(lower, metric, b.threads)
    decided = ~np.isclose(rise, fall, rtol=1e-9, atol=0)
    return _where(decided, _where(rise < fall, upper, lower), f)


def _where(condition: np.ndarray, chosen: OrderedImage, otherwise: OrderedImage) -> OrderedImage:
    chosen, otherwise = chosen._aligned(otherwise)
    return chosen._with(np.where(condition, chosen._planes, otherwise._planes))


def _rank(b: Probe, f: OrderedImage, rank: int | None = None) -> OrderedImage:
    cells = int(b.footprint.mask.sum())
    rank = cells // 2 if rank is None else rank
    check_number("rank", rank, -cells, cells - 1, integer=True)
    gray = partial(gray_rank_filter, mask=b.footprint.mask, rank=int(rank % cells), threads=b.threads)
    return b.with_border(f, partial(on_ranks, gray))
