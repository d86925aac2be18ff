"""Operators that look for a pattern: lines of any direction, or one that the user draws."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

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
from .._operand import Operand
from .._probe import Mode, Probe
from .residues import check_metric, needs_ranks

if TYPE_CHECKING:
    from ...ordering import Ordering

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
    return _directional(Operand.read(image, ordering, mask, channel_axis, n_jobs), length, mode, opening=True)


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
    return _directional(Operand.read(image, ordering, mask, channel_axis, n_jobs), length, mode, opening=False)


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
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    hits = check_footprint(hit, len(operand.shape))
    if miss is None:
        miss = ~hits.mask[tuple(map(slice, hits.shape))]
        if not miss.any():
            raise ValueError(
                "By default `miss` is the zeros of `hit`, which has none. Pad it with zeros, or give `miss`."
            )
    pair = hits, check_footprint(miss, len(operand.shape))
    reach = np.maximum(pair[0].reach, pair[1].reach)
    check_extent(2 * reach + 1)
    inner, outer = (np.pad(each.mask, np.transpose([reach - each.reach] * 2)) for each in pair)
    if (inner & outer).any():
        raise ValueError("`hit` and `miss` share a cell, so nothing can match. Set it to 0 in one of them.")
    formula = partial(_hit_or_miss, hit=inner, miss=outer, metric=check_metric(metric))
    return operand.map(formula, _box(operand, reach, mode), passes=1, needs_ranks=needs_ranks(metric))


def _directional(operand: Operand, length: int, mode: Mode, opening: bool) -> Any:
    check_number("length", length, 1, integer=True)
    length, ndim = int(length), len(operand.shape)
    if (count := ndim * (2 * length - 1) ** (ndim - 1)) > _MOST_DIRECTIONS:
        raise ValueError(
            f"length={length} takes over {_MOST_DIRECTIONS} directions in {ndim}-D. Use a shorter one on a "
            'reduced image, or attribute_opening or attribute_closing by "diameter".'
        )
    check_cost(count * length * (0.6 if ndim < 3 else 6), int(np.prod(operand.shape)), "length")
    box = _box(operand, np.full(ndim, length // 2), mode)
    return operand.filter(partial(_along_lines, length=length, opening=opening), box, passes=2, needs_ranks=True)


def _box(operand: Operand, reach: np.ndarray, mode: Mode) -> Probe:
    """A box that holds all the footprints of one operator, and so sets the border and the overlap of chunks."""
    if not operand.order.marginal:
        operand.order.require_total()
    check_extent(2 * reach + 1)
    return operand.probe(np.ones(2 * reach + 1, bool), None, mode)


def _along_lines(box: Probe, f: Ordered, length: int, opening: bool) -> Ordered:
    if (f.planes == f.planes.flat[0]).all():
        return f.with_planes(f.planes.copy())
    probes = (replace(box, footprint=Footprint(mask, mask.shape)) for mask in all_lines(length, len(f.shape)))
    results = ((b.open(f) if opening else b.close(f)).planes for b in probes)
    best = next(results)
    for planes in results:
        (np.maximum if opening else np.minimum)(best, planes, out=best)
    return f.with_planes(best)


def _hit_or_miss(box: Probe, f: Ordered, hit: np.ndarray, miss: np.ndarray, metric: str | None) -> np.ndarray:
    def extremum_under(padded: Ordered, mask: np.ndarray, greatest: bool) -> Ordered:
        present = np.ones(padded.shape, np.uint8) if padded.valid is None else padded.valid.view(np.uint8)
        sees_both = extrema.extremum(present, hit, True) & extrema.extremum(present, miss, True)
        found = padded.extremum(mask, greatest, box.threads)
        return found if sees_both.all() else found.where(sees_both.view(bool), padded)

    on_hit = box.with_border(f, lambda padded: extremum_under(padded, hit, greatest=False))
    on_miss = box.with_border(f, lambda padded: extremum_under(padded, miss, greatest=True))
    least, greatest = _sortable(on_hit), _sortable(on_miss)
    exceeds = (least >= greatest).all(axis=0) & (least != greatest).any(axis=0)
    if f.order.selector:  # A selection fills in its colors from the whole plane, so no pixels can be picked out.
        return on_hit.difference(on_miss, metric, box.threads) * exceeds
    matches = np.unravel_index(np.flatnonzero(exceeds), f.shape)
    out = np.zeros(f.shape)
    if len(matches[0]):
        above, below = (Ordered(np.array([p[matches] for p in each.planes]), f.lattice) for each in (on_hit, on_miss))
        out[matches] = above.difference(below, metric, box.threads)
    return out


def _sortable(f: Ordered) -> np.ndarray:
    """Planes that compare as the colors do."""
    return pack(f.colors(), f.lattice.packing)[None] if isinstance(f.lattice, Packed) else f.planes
