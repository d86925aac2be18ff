"""Which of an ordering's criteria decide its comparisons."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._base import FootprintLike, check_footprint
from .._kernels.ranking.sorting import sortable
from .._order import OrderedImage, frame_of, ordered_of
from ..ordering import Ordering
from ..ordering._user import as_ordered


def decision_shares(
    image: Any, footprint: FootprintLike = None, *, ordering: Ordering | None = None, channel_axis: int | None = -1
) -> np.ndarray:
    """The share of a dilation's comparisons that each criterion decides.

    Each window is scanned in row-major order, comparing every color with the greatest so far.

    Parameters
    ----------
    image : array or OrderedImage
        The image.
    footprint : array or decomposition sequence, optional
        The window. The default is the cross.
    ordering : Ordering, optional
        A total order. The default is lightness first.
    channel_axis : int or None, default=-1
        The axis of the channels, or None if there is none.

    Returns
    -------
    ndarray of shape (criteria + 1,)
        A share for each criterion, and last the share on which they all tie. They sum to 1, unless no
        window holds two pixels.

    References
    ----------
    Aptoula and Lefèvre, "On lexicographical ordering in multivariate mathematical morphology", 2008, Table 1.

    Examples
    --------
    >>> from skcolormorph import LexicographicOrdering
    >>> from skcolormorph.metrics import decision_shares
    >>> decision_shares([[[9, 0, 0], [9, 5, 0]]], ordering=LexicographicOrdering("rgb"))
    array([0., 1., 0., 0.])
    """
    counts = _count_decisions(as_ordered(image, ordering, channel_axis), footprint)
    totals = counts.reshape(len(counts), -1).sum(axis=1)
    return totals / max(totals.sum(), 1)


def priority_map(
    image: Any, footprint: FootprintLike = None, *, ordering: Ordering | None = None, channel_axis: int | None = -1
) -> np.ndarray:
    """At each pixel, the share of its window's comparisons that the first criterion decides.

    Parameters
    ----------
    image : array or OrderedImage
        The image.
    footprint : array or decomposition sequence, optional
        The window, scanned as in :func:`decision_shares`. The default is the cross.
    ordering : Ordering, optional
        A total order. The default is lightness first.
    channel_axis : int or None, default=-1
        The axis of the channels, or None if there is none.

    Returns
    -------
    ndarray
        A float map on 0–1.

    References
    ----------
    Aptoula and Lefèvre, "On lexicographical ordering in multivariate mathematical morphology", 2008, Fig. 10.

    Examples
    --------
    >>> from skcolormorph.metrics import priority_map
    >>> priority_map([[0, 0, 0, 9]])
    array([[0. , 0. , 0.5, 1. ]])
    """
    ordered = as_ordered(image, ordering, channel_axis)
    counts = _count_decisions(ordered, footprint)
    return frame_of(ordered).as_map(counts[0] / np.maximum(counts.sum(axis=0), 1))


def _count_decisions(image: OrderedImage, footprint: FootprintLike) -> np.ndarray:
    """For each criterion, and then for ties, a map of how many comparisons it decides."""
    ordered = ordered_of(image)
    ranks, palette = ordered.palette.compact(ordered.planes[0])
    window = check_footprint(footprint, ranks.ndim)
    # Two ranks tie on the first k criteria when they lie in the same run of the sorted palette.
    columns = [sortable(criterion, rounded=True) for criterion in palette.criteria(slice(None))]
    changes = np.logical_or.accumulate([column[1:] != column[:-1] for column in columns])
    runs = np.pad(np.cumsum(changes, axis=1), [(0, 0), (1, 0)])

    valid = True if ordered.valid is None else ordered.valid
    margins = np.column_stack([window.reach] * 2)
    padded = np.pad(np.where(valid, ranks.astype(np.int32), -1), margins, constant_values=-1)
    best = np.full(ranks.shape, -1)
    undecided = np.zeros((len(runs) + 2, *ranks.shape), np.int32)  # Row k counts the ties on the first k criteria.
    for corner in np.argwhere(np.flip(window.mask)):
        rival = padded[tuple(map(slice, corner, corner + ranks.shape))]
        compared = (best >= 0) & (rival >= 0) & valid
        undecided[0] += compared
        for depth, run in enumerate(runs, start=1):
            undecided[depth] += compared & (run[best] == run[rival])
        best = np.maximum(best, rival)
    return undecided[:-1] - undecided[1:]
