"""From a texture to its orientations."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from .._base import check_image, check_number, is_lazy, map_local
from .._kernels.orientation import dominant
from ..color import convert
from ._angles import TURN, check_mask, check_period
from ._docs import documented

_LONGEST = 2**16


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
        A gray or sRGB image, of which the lightness is used. A dask array gives lazy results.
    step : int, default=8
        The results have one pixel for each square of that side, on which its frame is centered.
    sigma : float, default=1.4
        The width of the Gaussian smoothing, which is cut at 1.5 σ: 5×5 pixels by default.
    period : float, default=2π
        The value of a half turn in the result, since an orientation repeats after that. 180 gives degrees.
    mask : array of bool, optional
        The valid pixels. A gradient that depends on any other, or on NaN, is left out.

    Returns
    -------
    orientation : ndarray of shape (⌈rows / step⌉, ⌈cols / step⌉)
        Counter-clockwise from the horizontal, as the image is displayed. NaN in a frame without gradients.
    coherence : ndarray of that shape
        The share of the gradients' length that lies along the dominant one: 1 for parallel lines, near
        2/π for an isotropic texture, and 0 in a frame without gradients.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import circular
    >>> upright = np.tile(np.sin(np.arange(16)), (8, 1))
    >>> circular.dominant_orientation(upright, period=180)
    (array([[90., 90.]]), array([[1., 1.]]))
    """
    check_number("window", window, 1, _LONGEST, integer=True)
    check_number("step", step, 1, _LONGEST, integer=True)
    check_number("sigma", sigma, 0, _LONGEST)
    colors = check_image(image, channel_axis, allow_nan=True)
    if colors.ndim != 3:
        raise ValueError(
            f"An orientation is an angle in a plane, but the image has {colors.ndim - 1} axes besides its "
            "channels. Give one slice at a time."
        )
    valid = check_mask(mask, colors.shape[:-1])
    window, step, radius = int(window), int(step), round(1.5 * sigma)
    measure = partial(_measure, window, step, sigma, radius, check_period(period))
    gray = _lightness(colors) if not is_lazy(colors) else _lazy_lightness(colors)
    if valid is not None:
        gray = np.where(valid, gray, np.nan)
    if not is_lazy(gray):
        return measure(gray)

    # Blocks that start on the grid and overlap by whole steps see the frames that the whole image has.
    reach = -(-(window // 2 + radius + 2) // step) * step
    blocks = _align(gray, step, reach)
    both = map_local(partial(_on_grid, measure, step), blocks, reach=(reach, reach), dtype=complex)
    return both[::step, ::step].real, both[::step, ::step].imag


def _lightness(colors: np.ndarray) -> np.ndarray:
    if colors.shape[-1] == 1:
        return colors[..., 0].astype(np.float64)
    unknown = np.isnan(colors)
    if not unknown.any():
        return convert(colors, "lab")[..., 0]
    return np.where(unknown.any(axis=-1), np.nan, convert(np.where(unknown, 0, colors), "lab")[..., 0])


def _lazy_lightness(colors: Any) -> np.ndarray:
    return colors.rechunk({2: -1}).map_blocks(_lightness, drop_axis=2, meta=np.empty((0, 0)))


def _measure(
    window: int, step: int, sigma: float, radius: int, period: float, gray: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    if np.isinf(gray).any():
        raise ValueError("The image holds infinity. Replace it by NaN, which counts as masked.")
    smooth = ndimage.gaussian_filter(gray, sigma, mode="nearest", radius=radius)
    right, up = ndimage.sobel(smooth, 1, mode="nearest"), -ndimage.sobel(smooth, 0, mode="nearest")
    unknown = np.isnan(right + up)
    right[unknown] = up[unknown] = 0
    doubled, coherence = dominant(right, up, window, step)
    return (doubled / TURN + 0.5) % 1 * period, coherence


def _align(array: Any, step: int, least: int) -> Any:
    """Chunks of at least ``least`` pixels a side that start at multiples of ``step``."""
    sides = [max(side // step * step, least) for side in array.chunksize]
    cuts = [[0, *range(side, n - least + 1, side), n] for side, n in zip(sides, array.shape, strict=True)]
    return array.rechunk(tuple(tuple(np.diff(axis).tolist()) for axis in cuts))


def _on_grid(measure: partial, step: int, gray: np.ndarray) -> np.ndarray:
    """Both results as one complex image of the block's shape, filled in at every ``step``-th pixel."""
    both = np.zeros(gray.shape, complex)
    both.real[::step, ::step], both.imag[::step, ::step] = measure(gray)
    return both
