"""Reading an image file."""

import math
import os
import warnings
from pathlib import Path

import numpy as np

from ._raster import check_page, check_size, develop
from ._refusal import Refusal

_TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def imread(
    path: str | os.PathLike[str],
    *,
    page: int | None = None,
    max_pixels: int | None = 500_000_000,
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
    name, source = os.fspath(path), Path(path).expanduser()
    with source.open("rb") as file:
        try:
            head = file.read(6)
            file.seek(0)
            if not head:
                raise Refusal("the file is empty.")
            if head == b"\x93NUMPY":
                check_page(page or 0, 1)
                return _read_npy(source, max_pixels)
            if head.startswith(_TIFF_SIGNATURES):
                from ._tiff import read
            else:
                from ._pillow import read
            raster = read(file, page, max_pixels)
            image = develop(raster, name)
        except Refusal as refusal:
            raise ValueError(f"Cannot read '{name}': {refusal}") from None
        except (MemoryError, ImportError, Warning):
            raise
        except Exception as error:  # decoders report bad bytes by any type of exception
            raise ValueError(
                f"Cannot read '{name}': it is truncated or damaged ({error}). Copy or export it again."
            ) from error
    if page is None and raster.pages > 1:
        warnings.warn(
            f"'{name}' has {raster.pages} pages, of which only the first was read. "
            "Choose one with imread(path, page=...).",
            stacklevel=2,
        )
    return image


def _read_npy(path: Path, max_pixels: int | None) -> np.ndarray:
    with path.open("rb") as file:
        if np.lib.format.read_magic(file) == (1, 0):
            shape, _, dtype = np.lib.format.read_array_header_1_0(file)
        else:
            shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    if len(shape) < 2 or dtype.kind not in "buif":
        raise Refusal(f"it holds {dtype} of shape {shape}, not numbers in rows and columns.")
    check_size(shape[0], shape[1], math.prod(shape[2:]), max_pixels)
    return np.require(np.load(path, allow_pickle=False), dtype.newbyteorder("="), "C")
