"""What counts as a label, and labels as consecutive numbers."""

from typing import Any

import numpy as np

from .._base import Pixels, is_lazy
from .._kernels.missing import none_of
from .._kernels.ranking.distinct import distinct
from .._kernels.ranking.renumbering import relabel
from ..color import parse_color
from ..color._encoding import full_scale, store


def read_labels(image: Any, channel_axis: int | None, mask: Any) -> Pixels:
    pixels = Pixels.read(image, channel_axis, mask)
    if (channels := pixels.stored.shape[-1]) > 4:
        raise ValueError(
            f"A label is a number or a color, but this image has {channels} channels. For a volume of numbers, "
            "pass channel_axis=None, or give an estimator volume[..., None]."
        )
    return pixels


def encode(pixels: Pixels) -> tuple[np.ndarray, np.ndarray]:
    """The sorted labels, and each pixel's place among them; a missing pixel's is one past the last."""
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
    dtype, channels = pixels.stored.dtype, pixels.stored.shape[-1]
    if isinstance(background, str):
        label = store(parse_color(background) * full_scale(dtype), dtype)
        label = label[:1] if channels == 1 and (label == label[0]).all() else label
    else:
        label = np.asarray(background)
    if label.ndim == 0 and label.dtype.kind in "buif":
        label = np.full(3 if channels == 4 and not (label == 0 and _has_clear_ground(pixels)) else channels, label)
    if label.shape == (3,) and channels == 4:
        label = np.append(label, full_scale(dtype))
    if label.shape == (channels,) and label.dtype.kind in "buif":
        with np.errstate(invalid="ignore", over="ignore"):
            stored = label.astype(dtype)
        if np.isfinite(stored).all() and (dtype.kind == "f" or (stored == label).all()):
            return stored
    wanted = "a number" if channels == 1 else f"a color's name, or {channels} numbers"
    raise ValueError(f"background={background!r} is no label of this image. Give {wanted} that {dtype} can hold.")


def _has_clear_ground(pixels: Pixels) -> bool:
    if is_lazy(pixels.stored):
        raise ValueError(
            "With an alpha channel, background=0 could be transparent or black, and a dask array is not searched "
            "to see which. Give background=(0, 0, 0, 0) or background='black'."
        )
    return bool(none_of(pixels.colors != 0).any())
