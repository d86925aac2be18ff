"""Where to draw, and how any image is shown."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from .._base import Pixels, Prepared, check_plane
from ..color._encoding import check_srgb, full_scale


def axes(ax: Axes | None, size: tuple[float, float] | None = None) -> Axes:
    """The given axes, or those of a new figure of that size in inches."""
    if ax is None:
        from matplotlib import pyplot  # It starts a backend, which a caller with its own figure may not want.

        return pyplot.subplots(figsize=size, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"`ax` takes one matplotlib Axes, not a {type(ax).__name__}. Of several, give axes[0].")
    return ax


def viewable(image: Any) -> np.ndarray:
    """An 8-bit gray, RGB or RGBA view, which is RGBA and clear where pixels are missing.

    An image that is not sRGB is stretched. Its last, middle and first bands become red, green and blue.
    """
    pixels = read_plane(image)
    colors, channels = pixels.colors, pixels.n_channels
    if _is_srgb(colors):
        shades = colors / np.float32(full_scale(colors.dtype))
    else:
        shades = np.dstack([_stretch(colors[..., band]) for band in ([-1, channels // 2, 0] if channels > 1 else [0])])
    view = np.rint(255 * np.clip(shades, 0, 1)).astype(np.uint8)
    if pixels.valid is None:
        return view[..., 0] if channels == 1 else view
    rgba = np.full((*view.shape[:2], 4), 255, np.uint8)
    rgba[..., : max(view.shape[-1], 3)] = view
    return rgba * pixels.valid[..., None]


def read_plane(image: Any) -> Pixels:
    """A flat image in memory. Infinity, which no picture can show, is missing too."""
    image = image.compute() if hasattr(image, "__dask_graph__") else image
    image = np.asarray(image) if isinstance(image, list | tuple) else image
    is_float = not isinstance(image, Prepared) and getattr(image, "dtype", np.dtype(bool)).kind == "f"
    if is_float and np.isinf(image).any():
        image = image.where(np.isfinite(image)) if hasattr(image, "dims") else np.ma.masked_invalid(image)
    pixels = Pixels.read(image)
    check_plane(pixels.shape, "a viewer such as napari")
    return pixels


def show(ax: Axes, view: np.ndarray, **options: Any) -> AxesImage:
    """Draw a `viewable` image. Colors are not blended; grays are, lest thin lines vanish."""
    interpolation = "nearest" if view.ndim == 3 else None
    return ax.imshow(view, cmap="gray", vmin=0, vmax=255, interpolation=interpolation, origin="upper", **options)


def _is_srgb(colors: np.ndarray) -> bool:
    if colors.shape[-1] == 1:
        return colors.dtype in (np.uint8, bool)
    try:
        check_srgb(colors)
    except ValueError:
        return False
    return True


def _stretch(band: np.ndarray) -> np.ndarray:
    """The band, scaled so that its least value is 0 and its greatest 1."""
    values = band.astype(float)
    return (values - values.min()) / (np.ptp(values) or 1)
