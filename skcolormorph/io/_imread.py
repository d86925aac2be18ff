"""Reading an image file."""

import os
import warnings

import numpy as np

from ._raster.colors import to_image, to_masked_image
from ._reader import MAX_PIXELS, read_raster
from ._refusal import explaining_errors


def imread(
    path: str | os.PathLike[str],
    *,
    page: int | None = None,
    max_pixels: int | None = MAX_PIXELS,
    masked: bool = False,
) -> np.ndarray:
    """Read an image file as an upright gray, sRGB or multi-band array.

    The format is told from the content, not from the name. EXIF rotation is applied;
    palettes, CMYK, Lab and ICC profiles are converted to sRGB. See :doc:`/files`.

    Parameters
    ----------
    path : str or path-like
        A PNG, JPEG, TIFF, BMP, GIF, WebP, AVIF, JPEG 2000, PNM, Sun raster or ``.npy`` file.
    page : int, optional
        The page or frame to read, counted from 0. By default, gray TIFF pages of one size
        become bands, and any other file of several pages gives its first, with a warning.
    max_pixels : int or None, default=500_000_000
        A larger image is refused from its header. Past four channels, each four count as
        one more pixel. None lifts the limit.
    masked : bool, default=False
        Return a masked array, which hides what the file marks as missing: a GeoTIFF's nodata
        value, its mask band, or where its alpha is 0. Operators leave such pixels out.

    Returns
    -------
    ndarray
        ``(rows, cols)`` for gray, otherwise ``(rows, cols, channels)``. Up to 8 bits give
        uint8 and up to 16 uint16, on the full range. Alpha is the fourth channel, also for
        gray. Other sample types, and ``.npy`` arrays, come as they are stored.

    Raises
    ------
    ValueError
        If the file is no image, is damaged or is too large. The message names it.
    OSError
        If the file cannot be opened.

    See Also
    --------
    imwrite : Write an image file.

    Examples
    --------
    >>> from importlib.resources import files
    >>> from skcolormorph.io import imread
    >>> image = imread(files("skimage.data") / "astronaut.png")
    >>> image.shape, image.dtype.name
    ((512, 512, 3), 'uint8')
    """
    raster = read_raster(path, page, max_pixels)
    if page is None and raster.pages > 1:
        warnings.warn(
            f"'{raster.name}' has {raster.pages} pages, of which only the first was read. "
            "Choose one with imread(path, page=...).",
            stacklevel=2,
        )
    if raster.model == "array":
        return np.ma.asarray(raster.samples) if masked else raster.samples
    with explaining_errors(path):
        return np.ma.asarray(to_masked_image(raster)) if masked else to_image(raster)
