"""Writing an image file."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .._kernels.threads import interruptible
from ._atomic import replacing
from ._formats.writers import FORMATS, TIFF, Format, check_suffix
from ._raster.colors import to_image
from ._raster.raster import Raster, array_raster, full_range_samples, in_any_channel, note_loss, packing
from ._raster.results import with_colors, with_map, with_samples
from ._reader import read_raster, read_with_axes
from ._sidecars import clear_stale_sidecars, name_lost_sidecars


def imwrite(path: str | os.PathLike[str], image: ArrayLike, *, like: str | os.PathLike[str] | None = None) -> None:
    """Write an image file, keeping its depth and alpha.

    The file appears whole or not at all. An image that the format cannot hold is refused,
    never converted. Only JPEG loses detail. See :doc:`/files`.

    Parameters
    ----------
    path : str or path-like
        Its ending chooses the format: ``.png``, ``.tif``, ``.npy``, ``.jpg``, ``.webp``,
        ``.bmp``, ``.pgm`` or ``.ppm``.
    image : array-like or OrderedImage
        ``(rows, cols)`` or ``(rows, cols, channels)``. Four channels are RGBA, and two are
        two bands. Booleans are written as 0 and 255, except to ``.npy``. A TIFF keeps a masked
        array's mask.
    like : str or path-like, optional
        The file that the image came from. What it says about its pixels is carried over: a
        GeoTIFF's position, nodata and bands, a microscope's axes, and a picture's palette,
        color profile, dpi and EXIF.

    Raises
    ------
    ValueError
        If the format cannot hold the image. The message says what would be lost.
    OSError
        If the file cannot be written.

    Warns
    -----
    UserWarning
        Naming what had to be dropped, of a mask or of what `like` says.

    See Also
    --------
    imread : Read an image file.

    Examples
    --------
    >>> import tempfile
    >>> import numpy as np
    >>> from skcolormorph.io import imread, imwrite
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     imwrite(f"{folder}/deep.png", np.full((2, 2, 3), 40000, dtype=np.uint16))
    ...     imread(f"{folder}/deep.png")[0, 0]
    array([40000, 40000, 40000], dtype=uint16)
    """
    check_suffix(path)
    array = image if isinstance(image, np.ma.MaskedArray) else np.asarray(image)
    source = None if like is None else read_with_axes(like, None)
    if source is not None:
        raster = _raster_like(array, source)
    else:
        raster = array_raster(np.ma.getdata(array))
        if np.ma.is_masked(array):
            raster.valid = ~in_any_channel(array_raster(np.ma.getmaskarray(array)).samples)
    if dropped := write_raster(path, raster, source=source, keep_channel_axis=array.ndim != 2):
        warnings.warn(f"'{os.fspath(path)}' was written without: {', '.join(dropped)}.", stacklevel=2)


def _raster_like(image: np.ndarray, source: Raster) -> Raster:
    """The raster of any image, with as much of its source's metadata as is still true of it."""
    if stack := source.metadata.stack:
        rows, cols = source.samples.shape[-3:-1]
        shape_from_imread = (rows, cols, source.samples.size // (rows * cols))  # It makes a band of each page.
        if image.shape == shape_from_imread and "S" not in stack.axes and stack.axes.endswith("YX"):
            image = stack.fold(np.moveaxis(image, -1, 0))
        elif image.shape == stack.shape:
            image = stack.fold(image)
        elif image.shape[: source.samples.ndim - 1] != source.samples.shape[:-1]:
            source = note_loss(read_raster(source.name, 0, None), "axes")
        elif image.ndim < source.samples.ndim:
            image = image[..., None]
    if image.ndim < 2 or image.size == 0 or image.dtype.kind not in "buif":
        return array_raster(image)
    image = image[..., None] if image.ndim == 2 else image
    data, missing = np.ma.getdata(image), np.ma.getmaskarray(image) if np.ma.isMaskedArray(image) else None
    if source.model == "array" or image.ndim != source.samples.ndim:
        return with_samples(data, missing, array_raster(data))
    # The image holds colors if its channels and type are those that imread gives.
    first_pixel = source.samples[(0,) * (image.ndim - 1)]
    one_color = to_image(replace(source, samples=first_pixel[None, None]))
    if (data.shape[-1], data.dtype) == (one_color.size, one_color.dtype):
        return with_colors(data, missing, source)
    may_be_indices = source.palette is not None and data.dtype.kind in "iu" and data.shape[-1] == 1
    if may_be_indices and np.isin(np.ma.compressed(image), np.append(source.samples, 0)).all():
        return with_samples(data.astype(source.samples.dtype), missing, source)
    return with_map(data, missing, source)


def write_raster(
    path: str | os.PathLike[str],
    raster: Raster,
    later_parts: Iterable[Raster] = (),
    total_rows: int | None = None,
    *,
    source: Raster | None = None,
    keep_channel_axis: bool = False,
) -> list[str]:
    """Write a raster, and name the facts that were dropped, of it and of the `source` that it was made from.

    A TIFF can be written in parts: `raster` is then the top one, `later_parts` follow it, and `total_rows` is the
    height of them all. With `keep_channel_axis`, a single channel keeps its axis in an ``.npy`` file.
    """
    file_format = FORMATS[check_suffix(path)]
    converted, dropped = _convert_for(raster, file_format, total_rows)
    if obstacle := file_format.find_obstacle(converted):
        raise ValueError(f"Cannot write '{os.fspath(path)}': {obstacle}")
    if file_format.name == "NumPy" and not keep_channel_axis and converted.samples.shape[-1] == 1:
        converted = replace(converted, samples=converted.samples[..., 0])
    target, origin = Path(path).expanduser(), None if source is None else Path(source.name).expanduser()
    if source is not None and origin is not None:
        dropped += ["other pages"] * (source.pages > 1) + name_lost_sidecars(origin, target, source.valid is not None)
    was_there = target.exists()
    with replacing(path) as draft:
        if total_rows is None:
            interruptible(partial(file_format.write, draft, converted), cost=50 * converted.samples.nbytes)
        else:
            converted_parts = (_convert_for(part, file_format)[0] for part in later_parts)
            file_format.write(draft, converted, converted_parts, total_rows)
    clear_stale_sidecars(target, origin, was_there, holds_mask=file_format is TIFF)
    return dropped


def _convert_for(raster: Raster, file_format: Format, total_rows: int | None = None) -> tuple[Raster, list[str]]:
    """The raster in a form that a format can hold, by conversions that change no color; and what that drops."""
    metadata = raster.metadata
    if raster.samples.ndim < 3 or raster.samples.size == 0:
        return raster, []
    from ._formats.exif import exif_for_result, find_exif_losses  # Importing this folder does not load Pillow.

    rows, cols = raster.samples.shape[-3:-1]
    exif = exif_for_result(metadata.exif, total_rows or rows, cols) if metadata.exif else None
    dropped = file_format.find_losses(raster)
    if metadata.exif and not exif:
        dropped.append("EXIF (it is damaged)")
    elif metadata.exif and "EXIF" not in dropped:
        dropped += find_exif_losses(metadata.exif, in_tiff=file_format is TIFF)
    table = None if "color table" in dropped else metadata.color_table
    raster = replace(raster, metadata=replace(metadata, exif=None if "EXIF" in dropped else exif, color_table=table))

    as_stored = file_format is TIFF and raster.holds_measurements
    if white := raster.white or raster.stretched_from:
        dropped.append(packing(white))
    if "palette" in dropped or (not as_stored and (raster.white or raster.inverted)):
        raster = replace(raster, samples=full_range_samples(raster), palette=None, white=None, inverted=False)
    if "color profile" in dropped or (raster.model == "gray" and raster.alpha and not file_format.gray_alpha):
        raster = replace(array_raster(to_image(raster)), metadata=raster.metadata, valid=raster.valid)

    samples = raster.samples
    if file_format.name != "NumPy":
        if samples.dtype == bool:
            samples = samples.astype(np.uint8) * 255
        elif samples.dtype.kind in "iu" and samples.dtype not in (np.uint8, np.uint16):
            is_picture = file_format.dtypes or (raster.model == "rgb" and metadata.storage is None)
            if is_picture and samples.min() >= 0 and samples.max() <= 255:
                samples = samples.astype(np.uint8)  # np.array makes int64 of a list of 8-bit colors.
        samples = np.require(samples, samples.dtype.newbyteorder("="), "C")
    return replace(raster, samples=samples), list(dict.fromkeys([*dropped, *metadata.lost]))
