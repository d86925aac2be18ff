"""Operators that look for a pattern: lines of any direction, or one that the user draws."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base import Footprint, FootprintLike, Image, NestedList, check_footprint, check_number
from ..._base.footprints import all_lines, check_extent
from ..._base.glossary import documented
from ..._kernels.flat import extrema
from ..._kernels.ranking.keys import pack
from ..._kernels.rows import check_cost
from ..._order import Ordered
from ..._order._packed import Packed
from ...ordering import Ordering
from .._operand import Operand
from .._probe import Mode, Probe
from .residues import check_metric, needs_ranks

_MOST_DIRECTIONS = 2000  # Each takes milliseconds to prepare, however small the image.


@documented
def directional_opening(
    image: Image | NestedList,
    length: int,
    *,
    ordering: Ordering | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Remove the details of greater colors in which no straight line fits, and keep vessels, roads and cracks.

    The result is the greatest of the openings by all straight lines of ``length`` pixels.

    {parameters}
    length : int
        The number of pixels in a line. The cost grows with its square, and in a volume with its cube.

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import directional_opening
    >>> directional_opening([[7, 0, 0, 0, 0, 0], [0, 7, 0, 0, 9, 0], [0, 0, 7, 0, 0, 0]], 3)[1]
    array([0, 7, 0, 0, 0, 0])
    """
    return _directional(Operand.read(image, ordering, mask, channel_axis, n_jobs), length, mode, 1)


@documented
def directional_closing(
    image: Image | NestedList,
    length: int,
    *,
    ordering: Ordering | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Fill the details of lesser colors in which no straight line fits: the dual of :func:`directional_opening`.

    {parameters}
    length : int
        The number of pixels in a line. The cost grows with its square, and in a volume with its cube.

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import directional_closing
    >>> directional_closing([[2, 9, 9, 9, 9, 9], [9, 2, 9, 9, 0, 9], [9, 9, 2, 9, 9, 9]], 3)[1]
    array([9, 2, 9, 9, 9, 9])
    """
    return _directional(Operand.read(image, ordering, mask, channel_axis, n_jobs), length, mode, -1)


@documented
def hit_or_miss(
    image: ArrayLike,
    hit: FootprintLike = None,
    miss: FootprintLike = None,
    *,
    metric: str | None = None,
    ordering: Ordering | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> np.ndarray:
    """Map how clearly a pattern stands out: by how much all colors under ``hit`` exceed all those under ``miss``.

    It is the difference between the least color under ``hit`` and the greatest under ``miss``, where the first is
    the greater. Elsewhere it is 0, as it is where either footprint covers no valid pixel.

    {parameters}

    {map}

    Examples
    --------
    >>> from skcolormorph.morphology import hit_or_miss
    >>> hit_or_miss([[0, 9, 2, 5, 5, 0]], [[0, 1, 0]])
    array([[0., 7., 0., 0., 0., 0.]])
    """
    f = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    hits = check_footprint(hit, len(f.shape))
    if miss is None:
        miss = ~hits.mask[tuple(map(slice, hits.shape))]
        if not miss.any():
            raise ValueError(
                "By default `miss` is the zeros of `hit`, which has none. Pad it with zeros, or give `miss`."
            )
    pair = hits, check_footprint(miss, len(f.shape))
    reach = np.maximum(pair[0].reach, pair[1].reach)
    check_extent(2 * reach + 1)
    inner, outer = (np.pad(each.mask, np.transpose([reach - each.reach] * 2)) for each in pair)
    if (inner & outer).any():
        raise ValueError("`hit` and `miss` share a cell, so nothing can match. Set it to 0 in one of them.")
    formula = partial(_hit_or_miss, hit=inner, miss=outer, metric=check_metric(metric))
    return f.map(formula, _box(f, reach, mode), passes=1, needs_ranks=needs_ranks(metric))


def _directional(f: Operand, length: int, mode: Mode, sign: int) -> Any:
    check_number("length", length, 1, integer=True)
    length, ndim = int(length), len(f.shape)
    if (count := ndim * (2 * length - 1) ** (ndim - 1)) > _MOST_DIRECTIONS:
        raise ValueError(
            f"length={length} takes over {_MOST_DIRECTIONS} directions in {ndim}-D. Use a shorter one on a "
            'reduced image, or attribute_opening or attribute_closing by "diameter".'
        )
    check_cost(count * length * (0.6 if ndim < 3 else 6), int(np.prod(f.shape)), "length")
    box = _box(f, np.full(ndim, length // 2), mode)
    return f.filter(partial(_along_lines, length=length, sign=sign), box, passes=2, needs_ranks=True)


def _box(f: Operand, reach: np.ndarray, mode: Mode) -> Probe:
    """A probe that stands for several footprints within that reach, whose results are to be compared."""
    if not f.order.marginal:
        f.order.require_total()
    check_extent(2 * reach + 1)
    return f.probe(np.ones(2 * reach + 1, bool), None, mode)


def _along_lines(box: Probe, f: Ordered, length: int, sign: int) -> Ordered:
    if not (f.planes != f.planes.flat[0]).any():
        return f.with_planes(f.planes.copy())
    probes = (replace(box, footprint=Footprint(mask, mask.shape)) for mask in all_lines(length, len(f.shape)))
    results = ((b.open(f) if sign > 0 else b.close(f)).planes for b in probes)
    best = next(results)
    for planes in results:
        (np.maximum if sign > 0 else np.minimum)(best, planes, out=best)
    return f.with_planes(best)


def _hit_or_miss(box: Probe, f: Ordered, hit: np.ndarray, miss: np.ndarray, metric: str | None) -> np.ndarray:
    def under(g: Ordered, mask: np.ndarray, greatest: bool) -> Ordered:
        present = np.ones(g.shape, np.uint8) if g.valid is None else g.valid.view(np.uint8)
        seen = extrema.extremum(present, hit, True) & extrema.extremum(present, miss, True)
        found = g.extremum(mask, greatest, box.threads)
        return found if seen.all() else found.where(seen.view(bool), g)

    pair = box.with_border(f, lambda g: under(g, hit, False)), box.with_border(f, lambda g: under(g, miss, True))
    least, greatest = (_sortable(each) for each in pair)
    exceeds = (least >= greatest).all(axis=0) & (least != greatest).any(axis=0)
    if f.order.selector:  # Its colors depend on whole planes.
        return pair[0].difference(pair[1], metric, box.threads) * exceeds
    matches, out = np.unravel_index(np.flatnonzero(exceeds), f.shape), np.zeros(f.shape)
    if len(matches[0]):
        above, below = (Ordered(np.array([plane[matches] for plane in each.planes]), f.lattice) for each in pair)
        out[matches] = above.difference(below, metric, box.threads)
    return out


def _sortable(f: Ordered) -> np.ndarray:
    """Planes that compare as the colors do."""
    return pack(f.colors(), f.lattice.packing)[None] if isinstance(f.lattice, Packed) else f.planes
