"""From a texture to its orientations."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from .._base import Pixels, check_number, is_lazy
from .._base.chunks import lazy_if_any
from .._base.glossary import documented
from .._kernels.rows import check_cost
from .._kernels.texture.orientation import dominant
from .._kernels.threads import interruptible
from ..color import convert
from ..color._encoding import check_exact
from ._angles import TURN, check_period

_LARGEST_SIZE = 2**16


@documented
def dominant_orientation(
    image: ArrayLike,
    *,
    window: int = 16,
    step: int = 8,
    sigma: float = 1.4,
    period: float = TURN,
    mask: ArrayLike | None = None,
    channel_axis: int | None = -1,
) -> tuple[np.ndarray, np.ndarray]:
    """The dominant orientation of a texture in a moving frame, and its coherence, by Rao's method.

    The gradients of the smoothed image are averaged as doubled angles, weighted by their squared lengths.
    The texture runs at a right angle to that average.

    {parameters}
    image : array
        A gray or sRGB image, of which the lightness is used. A masked array, dask array or DataArray gives its like.
    step : int, default=8
        The results have one pixel for each square of that side, on which its frame is centered.
    sigma : float, default=1.4
        The width of the Gaussian smoothing, which is cut at 1.5 σ: 5×5 pixels by default.
    period : float, default=2π
        The value of a half turn in the result, since an orientation repeats after that. 180 gives degrees.
    mask : array of bool, optional
        The valid pixels. A gradient that depends on any other, on NaN or on a transparent pixel is left out.

    Returns
    -------
    orientation : ndarray of shape (⌈rows / step⌉, ⌈cols / step⌉)
        Counter-clockwise from the horizontal, as the image is displayed. NaN in a frame without gradients.
    coherence : ndarray of that shape
        The share of the gradients' length that lies along the dominant one: 1 for parallel lines, near
        2/π for an isotropic texture, and 0 in a frame without gradients.

    References
    ----------
    Rao, "A Taxonomy for Texture Description and Identification", Springer, 1990.

    Hanbury and Serra, "Morphological operators on the unit circle", IEEE Transactions on Image Processing, 2001.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import circular
    >>> upright = np.tile(np.sin(np.arange(16)), (8, 1))
    >>> circular.dominant_orientation(upright, period=180)
    (array([[90., 90.]]), array([[1., 1.]]))
    """
    check_number("window", window, 1, _LARGEST_SIZE, integer=True)
    check_number("step", step, 1, _LARGEST_SIZE, integer=True)
    check_number("sigma", sigma, 0, _LARGEST_SIZE)
    pixels = Pixels.read(lazy_if_any(image, mask), channel_axis, mask).without_transparent()
    if pixels.stored.ndim != 3:
        raise ValueError(
            f"An orientation is an angle in a plane, but the image has {pixels.stored.ndim - 1} axes besides its "
            "channels. Give one slice at a time."
        )
    window, step = int(window), int(step)
    radius = round(1.5 * sigma)
    measure = partial(_measure, window, step, sigma, radius, check_period(period))
    gray = pixels.local(_lightness, (0, 0), np.float64, gives_map=True)
    if is_lazy(gray):
        # Blocks that start on the grid and overlap by whole steps see the frames that the whole image has.
        reach = math.ceil((window // 2 + radius + 2) / step) * step
        blocks = Pixels(_rechunk_on_grid(gray, step, reach)[..., None])
        both = blocks.local(partial(_on_grid, measure, step), reach, complex, gives_map=True)
        orientation, coherence = both[::step, ::step].real, both[::step, ::step].imag
    else:
        orientation, coherence = measure(gray)
    grid = Pixels(orientation[..., None], ~np.isnan(orientation), _subsampled(pixels, step), pixels.channel_axis)
    return grid.as_map(orientation), grid.as_map(coherence, 0)


def _lightness(pixels: Pixels) -> np.ndarray:
    colors = pixels.colors
    check_exact(colors, "dominant_orientation")
    gray = colors[..., 0].astype(np.float64) if colors.shape[-1] == 1 else convert(colors, "lab")[..., 0]
    return gray if pixels.valid is None else np.where(pixels.valid, gray, np.nan)


def _subsampled(pixels: Pixels, step: int) -> Any:
    """The image as given. A DataArray is cut to one pixel for each frame, with the frame's center as coordinates."""
    image = pixels.given
    for axis, name in enumerate(getattr(pixels.given, "dims", ())):
        if image.ndim == 2 or axis != (pixels.channel_axis or 0) % 3:
            places, image = image[name].data, image.isel({name: slice(None, None, step)})
            if name in image.coords and places.dtype.kind in "iuf" and len(places) > 1:
                shift = (step - 1) / 2 * (float(places[1]) - float(places[0]))
                image = image.assign_coords({name: (name, places[::step] + shift, image[name].attrs)})
    return image


def _measure(
    window: int, step: int, sigma: float, radius: int, period: float, gray: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    check_cost(3 * radius, gray.size, "sigma")
    blur = partial(ndimage.gaussian_filter, gray, sigma, mode="nearest", radius=radius)
    smooth = interruptible(blur, (20 + 3 * radius) * gray.size)
    right, up = ndimage.sobel(smooth, 1, mode="nearest"), -ndimage.sobel(smooth, 0, mode="nearest")
    unknown = np.isnan(right + up)
    right[unknown] = up[unknown] = 0
    doubled_angle, coherence = dominant(right, up, window, step)
    return (doubled_angle / TURN + 0.5) % 1 * period, coherence


def _rechunk_on_grid(array: Any, step: int, least: int) -> Any:
    """Chunks of at least ``least`` pixels a side that start at multiples of ``step``."""
    sides = [max(side // step * step, least) for side in array.chunksize]
    cuts = [[0, *range(side, n - least + 1, side), n] for side, n in zip(sides, array.shape, strict=True)]
    return array.rechunk(tuple(tuple(np.diff(axis).tolist()) for axis in cuts))


def _on_grid(measure: partial, step: int, gray: Pixels) -> np.ndarray:
    """Both results as one complex image of the block's shape, filled in at every ``step``-th pixel."""
    both = np.zeros(gray.shape, complex)
    both.real[::step, ::step], both.imag[::step, ::step] = measure(gray.with_nan())
    return both
