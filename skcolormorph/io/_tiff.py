"""Decoding of TIFF, with tifffile."""

import math
from typing import Any, BinaryIO

import numpy as np
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, TiffFile

from ._raster import Model, Raster, check_page, check_size, rescale
from ._refusal import Refusal

_MODELS: dict[int, Model] = {
    PHOTOMETRIC.MINISWHITE: "gray",
    PHOTOMETRIC.MINISBLACK: "gray",
    PHOTOMETRIC.RGB: "rgb",
    PHOTOMETRIC.PALETTE: "rgb",
    PHOTOMETRIC.YCBCR: "rgb",
    PHOTOMETRIC.SEPARATED: "cmyk",
    PHOTOMETRIC.CIELAB: "lab",
    PHOTOMETRIC.ICCLAB: "lab",
}


def read(file: BinaryIO, page: int | None, max_pixels: int | None) -> Raster:
    """Decode one page of an open file or, given no page, a stack of gray pages as bands."""
    with TiffFile(file) as tiff:
        every = [each.aspage() for each in tiff.pages]
        _check_complete(tiff, every)
        if len(every) == 1 and tiff.series[0].is_truncated:
            return _read_flat_stack(tiff.series[0], page, max_pixels)
        pages = [each for each in every if not (each.is_reduced or each.is_mask)] or every[:1]
        check_page(page or 0, len(pages))
        first = pages[page or 0]
        stacked = page is None and len(pages) > 1 and all(_is_band(each, first) for each in pages)
        channels = len(pages) if stacked else first.samplesperpixel * first.imagedepth
        check_size(first.imagelength, first.imagewidth, channels, max_pixels)
        orientation = first.tags.valueof("Orientation")
        if stacked:
            bands = np.concatenate([_decode(each).samples for each in pages], axis=-1)
            return Raster(bands, "bands", orientation=orientation)
        raster = _decode(first)
        raster.orientation, raster.pages = orientation, len(pages)
        return raster


def _read_flat_stack(series: Any, page: int | None, max_pixels: int | None) -> Raster:
    """Decode a stack that has a header for its first page alone, as ImageJ writes large ones."""
    first = series.keyframe
    pages = series.size // first.size
    check_page(page or 0, pages)
    check_size(first.imagelength, first.imagewidth, pages * first.samplesperpixel, max_pixels)
    stack = series.asarray().reshape(pages, first.imagelength, first.imagewidth, -1)
    if page is None and stack.shape[-1] == 1:
        return Raster(np.moveaxis(stack[..., 0], 0, -1), "bands")
    return Raster(stack[page or 0].copy(), "bands", pages=pages)


def _check_complete(tiff: Any, pages: list[Any]) -> None:
    """Raise for a cut file, of which tifffile would log a line and return what is left."""
    handle = tiff.filehandle
    if not pages:
        raise EOFError("no page is whole")
    handle.seek(tiff.pages.next_page_offset)
    if any(handle.read(tiff.tiff.offsetsize)):
        raise EOFError(f"the pages after the first {len(pages)} are missing")
    for page in pages:
        ends = map(sum, zip(page.dataoffsets, page.databytecounts, strict=True))
        if max(ends, default=math.inf) > handle.size:
            raise EOFError("its pixels end past the end of the file")


def _is_band(page: Any, first: Any) -> bool:
    return (
        _MODELS.get(page.photometric) == "gray"
        and len(page.shape) == 2
        and (page.shape, page.dtype) == (first.shape, first.dtype)
    )


def _decode(page: Any) -> Raster:
    photometric = page.photometric
    if photometric not in _MODELS:
        kind = getattr(photometric, "name", photometric)
        raise Refusal(f"its kind of TIFF ({kind}) is not supported. Save it as RGB.")
    # tifffile's five axes are planes, depth, rows, columns and interleaved samples.
    samples = page.asarray(squeeze=False, maxworkers=1).transpose(2, 3, 1, 0, 4)
    samples = samples.reshape(*samples.shape[:2], -1)

    if photometric == PHOTOMETRIC.PALETTE:
        samples = _look_up(samples, page.colormap)
    elif samples.dtype.kind in "bu" and samples.itemsize <= 2 and isinstance(page.bitspersample, int):
        samples = rescale(samples, 2**page.bitspersample - 1)
    if photometric == PHOTOMETRIC.MINISWHITE and samples.dtype.kind == "u":
        samples[..., 0] = ~samples[..., 0]
    elif photometric == PHOTOMETRIC.CIELAB and samples.dtype.kind == "u":
        samples[..., 1:3] = _unsigned_chroma(samples[..., 1:3])
    elif photometric == PHOTOMETRIC.YCBCR and page.compression not in (
        COMPRESSION.JPEG,
        COMPRESSION.OJPEG,
    ):
        from PIL import Image

        picture = Image.frombytes("YCbCr", samples.shape[1::-1], samples.tobytes())
        samples = np.asarray(picture.convert("RGB"))

    extra = page.extrasamples[0] if len(page.extrasamples) == 1 else EXTRASAMPLE.UNSPECIFIED
    if extra == EXTRASAMPLE.ASSOCALPHA:
        samples = _unmultiply(samples)
    model, alpha = _MODELS[photometric], extra != EXTRASAMPLE.UNSPECIFIED
    if model == "gray" and samples.shape[-1] > 1 + alpha:
        model = "bands"
    return Raster(samples, model, alpha, page.tags.valueof("InterColorProfile"))


def _look_up(samples: np.ndarray, colormap: np.ndarray) -> np.ndarray:
    """Replace indices by their colors, at 8 bits where the 16-bit table holds no more."""
    high, low = np.divmod(colormap.T, 256)
    if not high.any():  # old writers store 8-bit values unscaled
        table = low.astype(np.uint8)
    elif samples.shape[-1] > 1 or not low.any() or np.array_equal(high, low):
        table = high.astype(np.uint8)
    else:
        table = colormap.T
    return np.concatenate([table[samples[..., 0].astype(np.intp)], samples[..., 1:]], axis=-1)


def _unsigned_chroma(chroma: np.ndarray) -> np.ndarray:
    """Turn TIFF's two's-complement a* and b* into ICC's, whose zero is 0x80 or 0x8080."""
    if chroma.dtype == np.uint8:
        return chroma ^ 0x80
    return np.minimum((chroma ^ 0x8000).astype(np.uint32) * 257 // 256, 0xFFFF)


def _unmultiply(samples: np.ndarray) -> np.ndarray:
    """Divide premultiplied colors by their opacity."""
    colors, alpha = samples[..., :-1], samples[..., -1:]
    straight = np.divide(colors, alpha, out=np.zeros(colors.shape), where=alpha > 0)
    if samples.dtype.kind != "f":
        straight = np.rint(np.minimum(straight, 1) * np.iinfo(samples.dtype).max)
    return np.concatenate([straight.astype(samples.dtype), alpha], axis=-1)
