"""Where to draw, and how any image is shown."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from .._base import check_image
from ..color._encoding import check_srgb, full_scale


def axes(ax: Axes | None, size: tuple[float, float] | None = None) -> Axes:
    """The given axes, or those of a new figure of that size in inches."""
    if ax is None:
        from matplotlib import pyplot  # It starts a backend, which a caller with its own figure may not want.

        return pyplot.subplots(figsize=size, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"`ax` takes one matplotlib Axes, not a {type(ax).__name__}. Of several, give axes[0].")
    return ax


def check_flat(shape: tuple[int, ...]) -> None:
    """Refuse a volume, given its shape without channels."""
    if len(shape) != 2:
        raise ValueError(f"A picture has rows and columns, but the image's pixels have shape {shape}. Give one slice.")


def viewable(image: Any) -> np.ndarray:
    """An 8-bit gray, RGB or RGBA view. What is not sRGB is stretched: of bands, the last, middle and first."""
    colors = check_image(image, allow_nan=True)
    check_flat(colors.shape[:-1])
    channels = colors.shape[-1]
    if _is_srgb(colors):
        shades = np.nan_to_num(colors / np.float32(full_scale(colors.dtype)))
    else:
        shades = np.dstack([_stretch(colors[..., band]) for band in ([-1, channels // 2, 0] if channels > 1 else [0])])
    view = np.rint(255 * np.clip(shades, 0, 1)).astype(np.uint8)
    return view[..., 0] if channels == 1 else view


def show(ax: Axes, view: np.ndarray, **options: Any) -> AxesImage:
    """Draw a `viewable` image. Colors are not blended; grays are, lest thin lines vanish."""
    interpolation = "nearest" if view.ndim == 3 else None
    return ax.imshow(view, cmap="gray", vmin=0, vmax=255, interpolation=interpolation, origin="upper", **options)


def _is_srgb(colors: np.ndarray) -> bool:
    if colors.shape[-1] == 1:
        return colors.dtype in (np.uint8, bool)
    try:
        check_srgb(np.nan_to_num(colors))
    except ValueError:
        return False
    return True


def _stretch(band: np.ndarray) -> np.ndarray:
    """From its least value to its greatest on 0–1, with 0 where it has none."""
    shades, known = np.zeros(band.shape), np.isfinite(band)
    if known.any():
        values = band[known].astype(float)
        shades[known] = (values - values.min()) / (np.ptp(values) or 1)
    return shades
