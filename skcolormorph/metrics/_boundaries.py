"""Scores of boundary maps."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import check_number
from .._base.dataarrays import align
from .._kernels.texture.ridges import squared_distances


def pratt_fom(y_true: ArrayLike, y_pred: ArrayLike, *, alpha: float = 1 / 9) -> float:
    """Pratt's figure of merit of one image's detected boundaries: 1 if they are the true ones.

    Each detected pixel earns 1 / (1 + α d²), where d is its distance to the nearest true pixel. The sum is
    divided by the number of detected or of true pixels, whichever is greater.

    Parameters
    ----------
    y_true : array of shape (rows, cols) or (maps, rows, cols)
        The true boundaries, as a binary map. Several maps, drawn by different people, give the mean figure.
    y_pred : array of shape (rows, cols)
        The detected boundaries, as a binary map. Thin them first: the figure hardly punishes thick lines.
        A pixel that either argument masks is left out of both.
    alpha : float, default=1/9
        The price of displacement. By default a pixel that is three pixels off earns a half.

    Returns
    -------
    float
        From 0 to 1. Two empty maps score 1; one empty map scores 0.

    References
    ----------
    Pratt, "Digital Image Processing", 1978.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.metrics import pratt_fom
    >>> line = np.zeros((8, 8), bool)
    >>> line[:, 2] = True
    >>> pratt_fom(line, line), pratt_fom(line, np.roll(line, 3, axis=1))
    (1.0, 0.5)
    """
    check_number("alpha", alpha, 0, above=True)
    y_true = align(y_true, y_pred)
    detected = _check_binary(y_pred, "y_pred")
    if detected.ndim != 2:
        raise ValueError(f"y_pred is one map of shape (rows, cols), not {detected.shape}. Score one image at a time.")
    truths = check_boundary_maps(y_true, detected.shape)
    masks = [np.ma.getmaskarray(np.ma.asarray(maps)).reshape(-1, *detected.shape) for maps in (y_true, y_pred)]
    known = ~np.concatenate(masks).any(axis=0)
    return float(figures_of_merit(truths & known, detected & known, alpha).mean())


def figures_of_merit(truths: np.ndarray, detected: np.ndarray, alpha: float = 1 / 9) -> np.ndarray:
    """The figure of a boolean map against each of a stack of true ones."""
    rows, cols = np.divmod(np.flatnonzero(detected), detected.shape[1])
    earned = [np.sum(1 / (1 + alpha * squared_distances(truth, rows, cols))) for truth in truths]
    counts = np.maximum([np.count_nonzero(truth) for truth in truths], len(rows))
    return np.divide(earned, counts, out=np.ones(len(truths)), where=counts > 0)


def check_boundary_maps(maps: Any, shape: tuple[int, ...]) -> np.ndarray:
    """The true boundaries of an image of that shape, as a boolean ``(maps, rows, cols)``."""
    stack = _check_binary(maps, "The true boundaries")
    if stack.ndim not in (2, 3) or stack.shape[-2:] != shape or not stack.size:
        raise ValueError(
            f"True boundaries of shape {stack.shape} do not fit an image of shape {shape}. "
            "Give each image one map of its own size, or several as (maps, rows, cols)."
        )
    return stack.reshape(-1, *shape)


def _check_binary(maps: Any, name: str) -> np.ndarray:
    try:
        values = np.ma.asarray(maps).filled(0)
    except ValueError:
        raise ValueError(f"{name} must be maps of one size, that of their image.") from None
    if values.dtype.kind not in "buif":
        raise TypeError(f"{name} must be boolean or numeric, not {values.dtype}. Give binary maps as arrays.")
    marked = np.asarray(values, dtype=bool, order="C")
    if values.dtype.kind != "b" and not np.array_equal(values, marked * values.max(initial=0)):
        raise ValueError(
            f"{name} must be binary: zero, and one positive value on the boundaries. Threshold strengths "
            "first, and turn region labels into boundaries with skimage.segmentation.find_boundaries."
        )
    return marked
