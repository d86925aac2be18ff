"""What counts as a label, and labels as consecutive numbers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._base import Pixels
from .._base.dataarrays import is_dataarray, nodata_of
from .._kernels.ranking.distinct import distinct
from .._kernels.ranking.renumbering import relabel
from ..color import parse_color
from ..color._encoding import blank_hidden, full_scale, store


def check_labels(pixels: Pixels) -> Pixels:
    """Refuse an image whose pixels are neither numbers nor colors."""
    if pixels.n_channels > 4:
        raise ValueError(
            f"A label is a number or a color, but this image has {pixels.n_channels} channels. For a volume of "
            "numbers, pass channel_axis=None, or give an estimator volume[..., None]."
        )
    return pixels


def relabeled(pixels: Pixels, operator: Callable[[Pixels], np.ndarray], reach: Sequence[int] | int) -> Any:
    """The labels that an operator gives, as the kind of image that was given."""
    return pixels.as_image(pixels.local(partial(_with_one_transparent, operator), reach, pixels.stored.dtype))


def _with_one_transparent(operator: Callable[[Pixels], np.ndarray], pixels: Pixels) -> np.ndarray:
    """The operator sees all transparent pixels as one label. Those that stay transparent keep their hidden color."""
    if (visible := Pixels(pixels.stored).without_transparent().valid) is None:
        return operator(pixels)
    result = operator(replace(pixels, stored=blank_hidden(pixels.stored)))
    unchanged = ~visible & ~Pixels(result).without_transparent().valid_map
    return np.where(unchanged[..., None], pixels.stored, result)


def encode(pixels: Pixels) -> tuple[np.ndarray, np.ndarray]:
    """The sorted labels, and each pixel's index into them. A missing pixel gets the number of labels."""
    colors = pixels.colors
    found, places = distinct(colors.reshape(-1, colors.shape[-1]))
    order = np.lexsort(found.T[::-1])
    codes = relabel(places, np.argsort(order).astype(np.min_scalar_type(len(found)))).reshape(colors.shape[:-1])
    if pixels.valid is not None:
        codes[~pixels.valid] = len(found)
    return found[order], codes


def decode(labels: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """Undo :func:`encode`, with any label at the missing pixels."""
    return labels.take(codes, axis=0, mode="clip")


def check_background(background: Any, pixels: Pixels) -> np.ndarray:
    """The background's channels, as these pixels would store them."""
    dtype, channels = pixels.stored.dtype, pixels.n_channels
    if isinstance(background, str):
        label = store(parse_color(background) * full_scale(dtype), dtype)
        label = label[:1] if channels == 1 and (label == label[0]).all() else label
    else:
        label = np.asarray(background)
    if label.ndim == 0 and label.dtype.kind in "buif":
        is_opaque = channels == 4 and not (label == 0 and _has_transparent_pixels(pixels))
        label = np.full(3 if is_opaque else channels, label)
    if label.shape == (3,) and channels == 4:
        label = np.append(label, full_scale(dtype))
    if label.shape == (channels,) and label.dtype.kind in "buif":
        with np.errstate(invalid="ignore", over="ignore"):
            stored = label.astype(dtype)
        if np.isfinite(stored).all() and (dtype.kind == "f" or (stored == label).all()):
            return _refuse_nodata(stored, pixels)
    wanted = "a finite number" if channels == 1 else f"a color's name, or {channels} finite numbers"
    raise ValueError(f"background={background!r} is no label of this image. Give {wanted} that {dtype} can hold.")


def _refuse_nodata(background: np.ndarray, pixels: Pixels) -> np.ndarray:
    if is_dataarray(pixels.given) and (background == (nodata := nodata_of(pixels.given))).any():
        raise ValueError(
            f"The background is also this array's nodata, {nodata}, so every background pixel would be missing. "
            "Give another `background`, or take the nodata out of the array's attrs."
        )
    return background


def _has_transparent_pixels(pixels: Pixels) -> bool:
    pixels.require_in_memory(
        "With an alpha channel, background=0 is transparent or black according to the whole image",
        "give background=(0, 0, 0, 0) or background='black'",
    )
    return Pixels(pixels.colors).without_transparent().valid is not None
