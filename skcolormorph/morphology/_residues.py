"""Gradients and top-hats: maps of the difference between two images."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._base import FootprintLike, check_choice
from ..color._difference import DELTA_E, delta_e_name
from ..ordering import OrderedImage, Ordering
from ._apply import Image, apply
from ._docs import documented
from ._probe import Probe


@documented
def gradient(
    image: Image,
    footprint: FootprintLike = None,
    *,
    kind: str = "full",
    metric: str | None = None,
    ordering: Ordering | None = None,
    structure: ArrayLike | None = None,
    mode: str = "ignore",
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """The color difference between the dilation and the erosion, which is high along edges.

    {parameters}

    {map}

    Examples
    --------
    >>> from skcolormorph.morphology import gradient
    >>> black_black_white = [[[0, 0, 0], [0, 0, 0], [255, 255, 255]]]
    >>> gradient(black_black_white)
    array([[  0., 100., 100.]])
    """
    check_choice("kind", kind, ["full", "internal", "external"])
    formula = partial(_gradient, kind=kind, metric=check_metric(metric))
    return apply(formula, image, footprint, ordering, structure, mode, channel_axis, n_jobs, passes=1, gives_map=True)


@documented
def white_tophat(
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
    """The color difference between the image and its opening: small details of greater colors.

    {parameters}

    {map}

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import white_tophat
    >>> white_tophat([[0, 9, 0, 5, 5, 5]], np.ones((1, 3)))
    array([[0., 9., 0., 0., 0., 0.]])
    """
    formula = partial(_white_tophat, metric=check_metric(metric))
    return apply(formula, image, footprint, ordering, structure, mode, channel_axis, n_jobs, passes=2, gives_map=True)


@documented
def black_tophat(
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
    """The color difference between the closing and the image: small details of lesser colors.

    {parameters}

    {map}

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import black_tophat
    >>> black_tophat([[9, 0, 9, 5, 5, 5]], np.ones((1, 3)))
    array([[0., 9., 0., 0., 0., 0.]])
    """
    formula = partial(_black_tophat, metric=check_metric(metric))
    return apply(formula, image, footprint, ordering, structure, mode, channel_axis, n_jobs, passes=2, gives_map=True)


def check_metric(metric: str | None) -> str | None:
    if metric is not None and not delta_e_name(metric):
        check_choice("metric", metric, ["euclidean", "weight", *DELTA_E])
    return metric


def _gradient(b: Probe, f: OrderedImage, kind: str, metric: str | None) -> np.ndarray:
    upper = f if kind == "internal" else b.dilate(f)
    lower = f if kind == "external" else b.erode(f)
    return upper._difference(lower, metric, b.threads)


def _white_tophat(b: Probe, f: OrderedImage, metric: str | None) -> np.ndarray:
    return f._difference(b.open(f), metric, b.threads)


def _black_tophat(b: Probe, f: OrderedImage, metric: str | None) -> np.ndarray:
    return b.close(f)._difference(f, metric, b.threads)
