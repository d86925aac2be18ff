"""Scores of filters."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import Pixels, check_batch, load_sample
from .._base.dataarrays import align
from .._kernels.ranking.distinct import distinct
from ..color._encoding import check_srgb, full_scale, to_counts


def rnmse(clean: ArrayLike, noisy: ArrayLike, filtered: ArrayLike) -> float:
    """The squared error that a filter leaves, as a share of the noise's: 0 is perfect, and 1 no gain.

    Parameters
    ----------
    clean, noisy, filtered : array or OrderedImage
        The original, its noisy copy, and the filter's result, all of one shape. If their types differ,
        each is first divided by its type's full scale. Pixels that are missing in any of them are left out.

    Returns
    -------
    float
        The relative normalized mean squared error.

    References
    ----------
    Aptoula and Lefèvre, "On lexicographical ordering in multivariate mathematical morphology", 2008, equation 10.

    Examples
    --------
    >>> from skcolormorph.metrics import rnmse
    >>> rnmse([[10, 10]], [[10, 14]], [[10, 12]])
    0.25
    """
    pixels = [Pixels.read(align(image, clean)).in_memory() for image in (clean, noisy, filtered)]
    if len({each.stored.shape for each in pixels}) > 1:
        raise ValueError(f"The images have shapes {[each.stored.shape for each in pixels]}. Give three of one shape.")
    masks = [each.valid for each in pixels if each.valid is not None]
    images = [each.stored[np.logical_and.reduce(masks) if masks else ...] for each in pixels]
    types_differ = len({image.dtype for image in images}) > 1
    truth, before, after = (x.astype(np.float64) / (full_scale(x.dtype) if types_differ else 1) for x in images)
    noise = np.square(before - truth).sum()
    if noise == 0:
        raise ValueError("The noisy image equals the clean one, so there is no error to compare with. Add noise.")
    return float(np.square(after - truth).sum() / noise)


def false_color_rate(image: ArrayLike, result: ArrayLike, *, channel_axis: int | None = -1) -> float:
    """The share of a result's pixels whose color is nowhere in the image.

    Parameters
    ----------
    image, result : array or OrderedImage
        An operator's input and output. If their types differ, both are read as sRGB. Missing pixels are left out.
    channel_axis : int or None, default=-1
        The axis of the channels, or None if there is none.

    Returns
    -------
    float
        From 0 to 1.

    Examples
    --------
    >>> from skcolormorph.metrics import false_color_rate
    >>> false_color_rate([[[255, 255, 0], [0, 0, 255]]], [[[255, 255, 255], [0, 0, 255]]])
    0.5
    """
    images = [Pixels.read(given, channel_axis).in_memory() for given in (image, result)]
    before, after = (each.stored[... if each.valid is None else each.valid] for each in images)
    before, after = (colors.reshape(-1, colors.shape[-1]) for colors in (before, after))
    if not (len(before) and len(after)):
        raise ValueError("Every pixel of one of the images is missing. Give images with data.")
    if before.shape[1] != after.shape[1]:
        raise ValueError(f"The images have {before.shape[1]} and {after.shape[1]} channels. Give two of one kind.")
    if before.dtype != after.dtype:
        for colors in (before, after):
            check_srgb(colors)
        before, after = to_counts(before), to_counts(after)
    _, index = distinct(np.concatenate([before, after]))
    return float(np.mean(index[len(before) :] > index[: len(before)].max()))  # Colors are numbered as they appear.


def rnmse_scorer(estimator: Any, X: Any, y: Any) -> float:
    """Minus the mean :func:`rnmse` of a filter, for ``scoring=`` in scikit-learn's searches.

    Parameters
    ----------
    estimator : transformer
        The fitted filter.
    X, y : batch of images
        The noisy images, and the clean ones.

    Returns
    -------
    float
        The greater, the better.
    """
    triples = zip(check_batch(y), check_batch(X), estimator.transform(X), strict=True)
    return -float(np.mean([rnmse(*map(load_sample, triple)) for triple in triples]))


def false_color_scorer(estimator: Any, X: Any, y: Any = None) -> float:
    """Minus the mean :func:`false_color_rate` of an operator, for ``scoring=`` in scikit-learn's searches.

    Parameters
    ----------
    estimator : transformer
        The fitted operator.
    X : batch of images
        Its input.
    y : None
        Ignored.

    Returns
    -------
    float
        The greater, the better.
    """
    pairs = zip(check_batch(X), estimator.transform(X), strict=True)
    return 0.0 - float(np.mean([false_color_rate(load_sample(image), result) for image, result in pairs]))
