"""Evening out a background, and filling in what is missing. Neither compares colors."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ..._base import FootprintLike, Image, NestedList, Pixels, check_switch
from ..._base.glossary import documented
from ..._kernels.threads import interruptible
from ..._order import Ordered, OrderedImage, arrange, ordered_of
from ...color._encoding import full_scale
from ...ordering import MarginalOrdering
from .._operand import Operand, require_whole
from .._probe import Mode, Probe

_SIDE = 31


@documented
def subtract_background(
    image: Image | NestedList,
    footprint: FootprintLike = None,
    *,
    light_background: bool = False,
    has_alpha: bool = True,
    mode: Mode = "ignore",
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
    n_jobs: int | None = None,
) -> Image:
    """Make an uneven background black, or white, and keep the color by which each object differs from it.

    This is each channel's top-hat, which never wraps around. It makes new colors, and has no use for an order: an
    ordered image comes back ordered anew.

    {parameters}
    footprint : array or decomposition sequence, optional
        A window that fits into none of the objects. The default is a square of 31 pixels a side.

    {colors}

    Examples
    --------
    >>> from skcolormorph.morphology import subtract_background
    >>> subtract_background([[[40, 30, 20], [200, 30, 20], [40, 30, 20]]])[0, 1]
    array([160,   0,   0])
    """
    check_switch("light_background", light_background)
    check_switch("has_alpha", has_alpha)
    f = Operand.read(_as_array(image, mask), MarginalOrdering(None), mask, _axis(image, channel_axis), n_jobs)
    b = f.probe(np.ones((_SIDE,) * len(f.shape), bool) if footprint is None else footprint, None, mode)
    return _ordered_as(image, f.filter(partial(_tophats, light=light_background, has_alpha=has_alpha), b, passes=2))


@documented
def fill_missing(
    image: Image | NestedList, *, has_alpha: bool = True, mask: ArrayLike | None = None, channel_axis: int | None = -1
) -> Image:
    """Give each missing pixel the color of the nearest valid one, for tools that know no missing pixels.

    In an image with alpha and no mask or NaN, the missing pixels are the fully transparent ones. They stay
    transparent, and their new color keeps dark fringes away when the image is resized. This has no use for an order:
    an ordered image comes back ordered anew.

    {parameters}
    mask : array of bool, optional
        False where a pixel is missing, as NaN and a masked array's mask say too.

    Returns
    -------
    ndarray, DataArray or OrderedImage
        The image without missing pixels, in its shape and type. If no pixel is valid, it comes back as it was.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.morphology import fill_missing
    >>> fill_missing([[1, np.nan, np.nan, 4]])
    array([[1., 1., 4., 4.]])
    """
    check_switch("has_alpha", has_alpha)
    pixels = require_whole(Pixels.read(_as_array(image, mask), _axis(image, channel_axis), mask))
    colors, valid = pixels.stored.copy(order="C"), pixels.valid
    if valid is not None and not valid.any():
        return _ordered_as(image, pixels.as_image(colors))
    if valid is not None:
        _spread(colors, valid)
    elif has_alpha and mask is None:
        _spread(colors[..., :3], pixels.without_transparent().valid_map)
    given = pixels.given.data if np.ma.isMaskedArray(pixels.given) else pixels.given
    return _ordered_as(image, replace(pixels, valid=None, given=given).as_image(colors))


def _tophats(b: Probe, f: Ordered, light: bool, has_alpha: bool) -> np.ndarray:
    planes, seen = f.planes, f.valid
    if has_alpha and len(planes) == 4:
        planes, seen = planes[:3], Pixels(np.moveaxis(planes, 0, -1), seen).without_transparent().valid
    g = Ordered(planes, f.lattice, seen)
    upper, lower = (b.close(g).planes, planes) if light else (planes, b.open(g).planes)
    hats = upper - np.minimum(upper, lower)
    if hats.dtype.kind == "i":
        hats[hats < 0] = np.iinfo(hats.dtype).max  # The difference of two signed numbers may not fit their type.
    if light:
        hats = _white(planes if seen is None else planes[:, seen], f.dtype) - hats
    if len(planes) < len(f.planes):
        hats = np.concatenate([hats if seen is None else np.where(seen, hats, planes), f.planes[3:]])
    return f.with_planes(hats).colors()


def _white(values: np.ndarray, dtype: np.dtype) -> int:
    white = int(np.iinfo(dtype).max) if dtype == np.int8 else full_scale(dtype)
    if (high := values.max(initial=0)) > (1.5 if dtype.kind == "f" else white):  # Resampled floats overshoot.
        raise ValueError(
            f"A light background becomes white, which is {white} in {dtype}, but these values reach {high:g}. "
            "Convert the image to uint8, uint16, or floats on 0–1."
        )
    return white


def _spread(colors: np.ndarray, valid: np.ndarray) -> None:
    """Fill in place. The nearest valid pixel lies at most one step beyond the box around the missing ones."""
    if valid.all() or not valid.any():
        return
    axes = range(valid.ndim)
    spans = (np.flatnonzero(~valid.all(axis=tuple(other for other in axes if other != axis))) for axis in axes)
    box = tuple(slice(max(span[0] - 1, 0), span[-1] + 2) for span in spans)
    colors, missing = colors[box], ~valid[box]
    search = partial(ndimage.distance_transform_edt, missing, return_distances=False, return_indices=True)
    where = np.unravel_index(np.flatnonzero(missing), missing.shape)
    colors[where] = colors[*interruptible(search, 100 * missing.size)[:, *where]]


def _as_array(image: Any, mask: Any) -> Any:
    if not isinstance(image, OrderedImage):
        return image
    return Pixels.read(image, _axis(image, -1), mask).frame().as_image(np.array(image))


def _axis(image: Any, channel_axis: int | None) -> int | None:
    if not isinstance(image, OrderedImage):
        return channel_axis
    return -1 if image.ndim > len(ordered_of(image).shape) else None


def _ordered_as(image: Any, result: Any) -> Any:
    """The result, under the image's order if it has one."""
    if not isinstance(image, OrderedImage):
        return result
    pixels = Pixels.read(result, _axis(image, -1))
    return OrderedImage(arrange(ordered_of(image).order, [pixels])[0], pixels.frame())
