"""Opening, closing, filling and clearing the shape of each label."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._base import FootprintLike, Image, NestedList, Pixels, check_footprint
from .._base.footprints import ball
from .._base.glossary import documented
from .._kernels.graphs import label_shapes
from .._kernels.threads import interruptible
from ..color._encoding import blank_hidden
from ._codes import check_background, check_labels, decode, encode, relabeled

_COST = 100  # Nanoseconds for each pixel of a speckled map.


@documented
def open_labels(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    background: float | str | Sequence[float] = 0,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> Image:
    """Open each label on its own: the parts in which the footprint does not fit become background.

    This removes specks, spurs and thin bridges, also where they touch another label.

    {parameters}

    {labels}

    Examples
    --------
    >>> from skcolormorph import labels
    >>> labels.open_labels([[3, 3, 3, 8, 5, 5, 5]])
    array([[3, 3, 3, 0, 5, 5, 5]])
    """
    pixels = check_labels(Pixels.read(image, channel_axis, mask))
    window = check_footprint(footprint, len(pixels.shape))
    opening = partial(_open, window.mask, check_background(background, pixels))
    return relabeled(pixels, opening, [2 * reach for reach in window.reach])


@documented
def close_labels(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    background: float | str | Sequence[float] = 0,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> Image:
    """Close each label on its own: it takes the background in those of its gaps in which the footprint does not fit.

    No label loses a pixel, and the gap between two labels stays. So does background in the closings of several.

    {parameters}

    {labels}

    Examples
    --------
    >>> from skcolormorph import labels
    >>> labels.close_labels([[3, 0, 3, 0, 8, 8]])
    array([[3, 3, 3, 0, 8, 8]])
    """
    pixels = check_labels(Pixels.read(image, channel_axis, mask))
    window = check_footprint(footprint, len(pixels.shape))
    close = partial(label_shapes.close, mask=window.mask)
    closing = partial(_take_background, close, check_background(background, pixels))
    return relabeled(pixels, closing, [2 * reach for reach in window.reach])


@documented
def fill_label_holes(
    image: Image | NestedList,
    *,
    background: float | str | Sequence[float] = 0,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> Image:
    """Give the background that one label encloses that label. Objects inside the hole stay.

    A label encloses a pixel if every path from there to the border, or to a missing pixel, crosses that label. Paths
    do not pass through corners. Of labels within each other, the one with the smallest hole takes the pixel. A gap
    that only several labels enclose together stays.

    {parameters}
    image : array, masked array or DataArray
        A label for each pixel: a number, or a color of up to four channels.

    {labels}

    Examples
    --------
    >>> from skcolormorph import labels
    >>> labels.fill_label_holes([[7, 7, 7, 7, 7], [7, 0, 2, 0, 7], [7, 7, 7, 7, 7]])[1]
    array([7, 7, 2, 7, 7])
    """
    pixels = check_labels(Pixels.read(image, channel_axis, mask))
    pixels.require_in_memory("A hole can reach across the whole image", "use close_labels")
    fill = partial(label_shapes.fill_holes, cross=ball(1, len(pixels.shape)))
    return relabeled(pixels, partial(_take_background, fill, check_background(background, pixels)), 0)


@documented
def clear_border_labels(
    image: Image | NestedList,
    *,
    background: float | str | Sequence[float] = 0,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> Image:
    """Turn the objects that touch the border, or a missing pixel, into background. Their neighbors stay.

    As in scikit-image's ``clear_border``, an object is a region of one label, and corners connect.

    {parameters}
    image : array, masked array or DataArray
        A label for each pixel: a number, or a color of up to four channels.

    {labels}

    Examples
    --------
    >>> from skcolormorph import labels
    >>> labels.clear_border_labels([[0, 0, 0, 0], [9, 9, 2, 0], [0, 0, 0, 0]])[1]
    array([0, 0, 2, 0])
    """
    pixels = check_labels(Pixels.read(image, channel_axis, mask))
    pixels.require_in_memory("An object can reach across the whole image")
    return relabeled(pixels, partial(_clear_border, check_background(background, pixels)), 0)


def _open(window: np.ndarray, background: np.ndarray, pixels: Pixels) -> np.ndarray:
    fits = label_shapes.fitting_pixels(_encode(pixels)[1], window, pixels.valid)
    return np.where(fits[..., None], pixels.colors, background)


def _clear_border(background: np.ndarray, pixels: Pixels) -> np.ndarray:
    labels, codes = _encode(pixels)
    find = partial(label_shapes.regions_at_border, codes, len(labels), _code_of(background, labels))
    return np.where(interruptible(find, _COST * codes.size)[..., None], background, pixels.colors)


def _take_background(operator: Callable[..., np.ndarray], background: np.ndarray, pixels: Pixels) -> np.ndarray:
    """Run an operator on codes that changes only the background."""
    labels, codes = _encode(pixels)
    if (code := _code_of(background, labels)) < 0:
        return pixels.colors.copy()
    codes = interruptible(partial(operator, codes, len(labels), code), _COST * codes.size)
    is_own_code = labels.dtype.kind in "iu" and np.array_equal(labels, np.arange(len(labels))[:, None])
    return codes[..., None].astype(labels.dtype) if is_own_code else decode(labels, codes)


def _encode(pixels: Pixels) -> tuple[np.ndarray, np.ndarray]:
    """As `encode`, but small whole numbers are their own codes, which saves counting them. Not all need occur."""
    numbers = pixels.stored
    if pixels.valid is None and pixels.n_channels == 1 and numbers.dtype.kind in "iu":
        greatest = int(numbers.max())
        if greatest < numbers.size and numbers.min() >= 0:
            labels = np.arange(greatest + 1).astype(numbers.dtype)[:, None]
            return labels, numbers[..., 0].astype(np.min_scalar_type(len(labels)), order="C")
    return encode(pixels)


def _code_of(label: np.ndarray, labels: np.ndarray) -> int:
    """A label's index, or −1 if no pixel has it."""
    found = np.flatnonzero((labels == blank_hidden(label)).all(axis=1))
    return int(found[0]) if len(found) else -1
