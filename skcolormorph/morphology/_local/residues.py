"""Gradients and top-hats: maps of the difference between two images."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..._base import FootprintLike, check_choice
from ..._base.glossary import documented
from ..._order import Ordered
from ...color._difference import DELTA_E, delta_e_name
from .._operand import Operand
from .._probe import Mode, Probe

if TYPE_CHECKING:
    from ...ordering import Ordering

GradientKind: TypeAlias = Literal["full", "internal", "external"]


@documented
def gradient(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    kind: GradientKind = "full",
    metric: str | None = None,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> np.ndarray:
    """The color difference between the dilation and the erosion, which is high along edges.

    {parameters}

    {map}

    References
    ----------
    Benavent, Dura, Vegara and Domingo, "Mathematical morphology for color images: an image-dependent approach",
    Mathematical Problems in Engineering, 2012, section 5.4, for ``metric="weight"``. doi:10.1155/2012/678326

    Examples
    --------
    >>> from skcolormorph.morphology import gradient
    >>> black_black_white = [[[0, 0, 0], [0, 0, 0], [255, 255, 255]]]
    >>> gradient(black_black_white)
    array([[  0., 100., 100.]])
    """
    check_choice("kind", kind, ["full", "internal", "external"])
    formula = partial(_gradient, kind=kind, metric=check_metric(metric))
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return operand.map(formula, operand.probe(footprint, structure, mode), passes=1, needs_ranks=needs_ranks(metric))


@documented
def white_tophat(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    metric: str | None = None,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> np.ndarray:
    """The color difference between the image and its opening: small details of greater colors.

    {parameters}

    {map}

    References
    ----------
    Hanbury and Serra, "Mathematical morphology in the CIELAB space", 2002.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import white_tophat
    >>> white_tophat([[0, 9, 0, 5, 5, 5]], np.ones((1, 3)))
    array([[0., 9., 0., 0., 0., 0.]])
    """
    formula = partial(_white_tophat, metric=check_metric(metric))
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return operand.map(formula, operand.probe(footprint, structure, mode), passes=2, needs_ranks=needs_ranks(metric))


@documented
def black_tophat(
    image: ArrayLike,
    footprint: FootprintLike = None,
    *,
    metric: str | None = None,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> np.ndarray:
    """The color difference between the closing and the image: small details of lesser colors.

    {parameters}

    {map}

    References
    ----------
    Hanbury and Serra, "Mathematical morphology in the CIELAB space", 2002.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import black_tophat
    >>> black_tophat([[9, 0, 9, 5, 5, 5]], np.ones((1, 3)))
    array([[0., 9., 0., 0., 0., 0.]])
    """
    formula = partial(_black_tophat, metric=check_metric(metric))
    operand = Operand.read(image, ordering, mask, channel_axis, n_jobs)
    return operand.map(formula, operand.probe(footprint, structure, mode), passes=2, needs_ranks=needs_ranks(metric))


def check_metric(metric: str | None) -> str | None:
    if metric is not None and not delta_e_name(metric):
        check_choice("metric", metric, ["euclidean", "weight", *DELTA_E])
    return metric


def needs_ranks(metric: str | None) -> bool:
    """Whether a difference is better looked up for each distinct color than computed for each pixel."""
    return metric not in (None, "euclidean")


def _gradient(b: Probe, f: Ordered, kind: str, metric: str | None) -> np.ndarray:
    upper = f if kind == "internal" else b.dilate(f)
    lower = f if kind == "external" else b.erode(f)
    return upper.difference(lower, metric, b.threads)


def _white_tophat(b: Probe, f: Ordered, metric: str | None) -> np.ndarray:
    return f.difference(b.open(f), metric, b.threads)


def _black_tophat(b: Probe, f: Ordered, metric: str | None) -> np.ndarray:
    return b.close(f).difference(f, metric, b.threads)
