"""Decoding of TIFF, with tifffile."""

import logging
import math
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO
from xml.parsers.expat import ExpatError

import numpy as np
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, PLANARCONFIG, TiffFile, TiffPages

from ..._raster.metadata import Metadata, Stack
from ..._raster.ome_sets import own_part_of_ome
from ..._raster.raster import Model, Raster, check_page, check_size, full_range_samples, in_any_channel, rescale
from ..._refusal import Refusal
from ..._sidecars import find_mask_file
from .tags import read_metadata
from .windows import WindowReader, check_decoder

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
_JPEG = (COMPRESSION.JPEG, COMPRESSION.OJPEG)
_MOSAICS = (PHOTOMETRIC.CFA, PHOTOMETRIC.LINEAR_RAW)

# tifffile complains of a nodata value that it cannot cast. We read that tag ourselves.
logging.getLogger("tifffile").addFilter(lambda record: "GDAL_NODATA" not in record.getMessage())


def open_tiff(file: BinaryIO) -> TiffFile:
    """The file by itself, where tifffile would join it with the others of a microscope's set."""
    with TiffFile(file) as tiff:
        header = tiff.ome_metadata if tiff.pages else None
    file.seek(0)
    try:
        header = header and own_part_of_ome(header, Path(file.name).name)
    except (ExpatError, ValueError, LookupError):  # tifffile passes over a header that makes no sense.
        header = None
    # Micro-Manager's own index cannot be written, but its files have an OME or ImageJ header too.
    return TiffFile(file, omexml=header, is_mmstack=False)


def read(file: BinaryIO, page: int | None, max_pixels: int | None) -> Raster:
    """Decode one page of an open file or, given no page, a stack of gray pages as bands."""
    with open_tiff(file) as tiff:
        pages = find_pages(tiff)
        stack = find_stack(tiff, pages, as_depth=False) if page is None and tiff.is_shaped else None
        if stack and not stack.axes.endswith(("YX", "YXS")):  # Its pages are no pictures, but slices across the bands.
            cube = _decode_stack(tiff, pages, stack, max_pixels).samples
            return Raster(np.moveaxis(cube, (-3, -2), (0, 1)).reshape(*cube.shape[-3:-1], -1), "bands")
        if len(tiff.pages) == 1 and tiff.series[0].is_truncated:
            return _read_truncated_stack(tiff.series[0], page, max_pixels)
        check_page(page or 0, len(pages))
        first = pages[page or 0]
        stacked = page is None and len(pages) > 1 and all(_is_band(each, first) for each in pages)
        channels = len(pages) if stacked else first.samplesperpixel * first.imagedepth
        check_size(first.imagelength, first.imagewidth, channels, max_pixels)
        if stacked:
            bands = np.concatenate([full_range_samples(interpret(each, _decode(each))) for each in pages], axis=-1)
            metadata = replace(read_metadata(first, None, pages[1:]), meanings=(), storage=None)
            return Raster(bands, "bands", orientation=first.tags.valueof("Orientation"), metadata=metadata)
        raster = replace(interpret(first, _decode(first)), pages=len(pages), metadata=read_metadata(first))
        if len(pages) == 1 and (mask := find_mask(tiff, first)) is not None:
            raster.valid = ~in_any_channel(_decode(mask) == 0)
        elif len(pages) == 1 and (mask_file := find_mask_file(Path(file.name))):
            with TiffFile(mask_file) as other:
                raster.valid = ~in_any_channel(_decode(other.pages[0]) == 0).reshape(raster.samples.shape[:2])
        return raster


def read_stack(file: BinaryIO, max_pixels: int | None, as_depth: bool) -> Raster | None:
    """Decode the file's stack along its own axes, if it has one."""
    with open_tiff(file) as tiff:
        pages = find_pages(tiff)
        stack = find_stack(tiff, pages, as_depth)
        return None if stack is None else _decode_stack(tiff, pages, stack, max_pixels)


def _decode_stack(tiff: Any, pages: list[Any], stack: Stack, max_pixels: int | None) -> Raster:
    first = pages[0]
    check_decoder(first)
    rows, cols = (stack.shape[stack.axes.index(axis)] for axis in "YX")
    check_size(rows, cols, math.prod(stack.shape) // (rows * cols), max_pixels)
    if stack.kind == "generic":
        whole = np.stack([each.asarray(maxworkers=1) for each in pages])
    else:
        whole = tiff.series[0].asarray(maxworkers=1)
    raster, metadata = interpret(first, stack.fold(whole)), read_stack_metadata(tiff, pages, stack)
    if stack.kind in ("shaped", "generic") and first.samplesperpixel == 1 and (raster.white or raster.inverted):
        grays = full_range_samples(replace(raster, samples=raster.samples[..., None]))  # As of a scanned document.
        raster = replace(raster, samples=grays[..., 0], white=None, inverted=False)
    if "C" in stack.axes:
        raster.palette, metadata = None, replace(metadata, meanings=("",) * raster.samples.shape[-1])
    return replace(raster, orientation=None, metadata=metadata)


def read_stack_metadata(tiff: Any, pages: list[Any], stack: Stack) -> Metadata:
    """The metadata of a stack, which is the file's first series unless its pages are unexplained."""
    is_series = stack.kind != "generic"
    metadata = read_metadata(pages[0], stack, pages[1 : len(tiff.series[0]) if is_series else None])
    unread = {"other series": is_series and len(tiff.series) > 1, "mask": find_mask(tiff, pages[0]) is not None}
    return replace(metadata, lost=(*metadata.lost, *(name for name, is_there in unread.items() if is_there)))


def find_stack(tiff: Any, pages: list[Any], as_depth: bool) -> Stack | None:
    """The axes of a microscope's file, or of pages of one size.

    Pages that the file does not explain are bands if they are gray, unless they are wanted `as_depth`.
    """
    series, first = tiff.series[0], pages[0]
    kind, axes, shape = series.kind, series.axes, series.shape
    if kind == "shaped" and axes == "QYX" and not as_depth and _has_bands_last(tiff):
        axes = "YXC"
    if kind not in ("imagej", "ome") and not set(axes) & set("TZC"):
        alike = all((each.shape, each.dtype) == (first.shape, first.dtype) for each in pages)
        upright = first.tags.valueof("Orientation", 1) == 1
        if len(pages) == 1 or not (alike and upright and (as_depth or _is_band(first, first))):
            return None
        if kind != "shaped" or series.size != len(pages) * first.size:
            kind, axes, shape = "generic", f"I{first.axes}", (len(pages), *first.shape)
    if _MODELS.get(first.photometric) not in ("gray", "rgb") or not {"X", "Y"} <= set(axes):
        return None
    header = {"axes": axes, **(tiff.shaped_metadata or [{}])[0]}
    if kind in ("imagej", "ome"):
        header = tiff.imagej_metadata if kind == "imagej" else tiff.ome_metadata
    elif kind != "generic":
        kind = "shaped"  # A vendor's own header cannot be written, but its axes can.
    if unnamed := [at for at, axis in enumerate(axes) if axis in "IQ"]:
        name = "Z" if as_depth or kind == "imagej" else "C"
        axes = axes if name in axes else axes[: unnamed[-1]] + name + axes[unnamed[-1] + 1 :]
    return Stack(kind, axes, shape, header)


def _has_bands_last(tiff: Any) -> bool:
    """Whether an array that was saved with no names for its axes is (rows, cols, bands), and not pages."""
    first, second, last = shape = tiff.series[0].shape
    if 2 * last < min(first, second):
        return True
    if first == second != last:
        warnings.warn(
            f"'{tiff.filename}' holds an array of shape {shape} and does not name its axes. It was read as {first} "
            "pages. If its bands come last, save it with metadata={'axes': 'YXC'}.",
            stacklevel=1,
        )
    return False


def find_pages(tiff: Any) -> list[Any]:
    """The pictures of a file, without its thumbnails, overviews and masks."""
    all_pages = [each.aspage() for each in tiff.pages]
    _check_complete(tiff, all_pages)
    # A camera puts a preview first, and the picture in a subpage of it.
    subpages = [each.aspage() for each in TiffPages(all_pages[0])] if all_pages[0].subifds else []
    tiff.filehandle.seek(8)
    if tiff.filehandle.read(3) == b"CR\2" or any(each.photometric in _MOSAICS for each in all_pages + subpages):
        raise Refusal("it is a camera's raw file, which is not supported. Develop it to TIFF or PNG first.")
    full = [[each for each in pages if not (each.is_reduced or each.is_mask)] for pages in (all_pages, subpages)]
    return full[0] or full[1] or all_pages[:1]


def find_mask(tiff: Any, page: Any) -> Any:
    """The page that says which of another's pixels are valid, if there is one."""
    masks = (each.aspage() for each in tiff.pages if each.aspage().is_mask and each.offset != page.offset)
    return next((each for each in masks if each.shaped[2:4] == page.shaped[2:4]), None)


def _read_truncated_stack(series: Any, page: int | None, max_pixels: int | None) -> Raster:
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


def _decode(page: Any) -> np.ndarray:
    reader = WindowReader(page)
    if page.imagedepth == 1 and (reader.has_masks or 0 in page.databytecounts):
        return reader.read(page.parent.filehandle, (0, page.imagelength), (0, page.imagewidth))
    # tifffile's five axes are planes, depth, rows, columns and interleaved samples.
    samples = page.asarray(squeeze=False, maxworkers=1).transpose(2, 3, 1, 0, 4)
    return samples.reshape(*samples.shape[:2], -1)


def interpret(page: Any, samples: np.ndarray) -> Raster:
    """The raster of a page's decoded samples, or of a part of them."""
    photometric = page.photometric
    if photometric not in _MODELS:
        kind = getattr(photometric, "name", photometric)
        raise Refusal(f"its kind of TIFF ({kind}) is not supported. Save it as RGB.")
    samples = samples.astype(np.uint8) if samples.dtype == bool else samples
    extra = page.extrasamples[0] if len(page.extrasamples) == 1 else EXTRASAMPLE.UNSPECIFIED
    raster = Raster(
        samples,
        _MODELS[photometric],
        alpha=extra != EXTRASAMPLE.UNSPECIFIED,
        profile=page.tags.valueof("InterColorProfile"),
        orientation=page.tags.valueof("Orientation"),
        inverted=photometric == PHOTOMETRIC.MINISWHITE and samples.dtype.kind == "u",
        lossy=page.compression in _JPEG,
    )
    if photometric == PHOTOMETRIC.PALETTE:
        table = _read_palette(page.colormap, eight_bits=page.samplesperpixel > 1)
        if page.samplesperpixel == 1:
            return replace(raster, palette=table)
        samples = np.concatenate([table[samples[..., 0]], samples[..., 1:]], axis=-1)
    elif samples.dtype.kind == "u" and page.bitspersample in range(1, 16) and page.bitspersample != 8:
        raster.white = 2**page.bitspersample - 1

    if photometric == PHOTOMETRIC.CIELAB and samples.dtype.kind == "u":
        samples = np.concatenate([samples[..., :1], _unsigned_chroma(samples[..., 1:3]), samples[..., 3:]], axis=-1)
    elif photometric == PHOTOMETRIC.YCBCR and (not raster.lossy or page.planarconfig == PLANARCONFIG.SEPARATE):
        samples = _from_ycbcr(samples)  # The JPEG decoder does so itself, if it sees all three planes.
    if extra == EXTRASAMPLE.ASSOCALPHA:
        samples, raster.white = _unmultiply(rescale(samples, raster.white) if raster.white else samples), None
    if raster.model == "gray" and samples.shape[-1] > 1 + raster.alpha:
        raster.model = "bands"
    return replace(raster, samples=samples)


def _read_palette(colormap: np.ndarray, eight_bits: bool) -> np.ndarray:
    """The color of each index, at 8 bits where the 16-bit table holds no more."""
    high, low = np.divmod(colormap.T, 256)
    if not high.any():  # old writers store 8-bit values unscaled
        return low.astype(np.uint8)
    return high.astype(np.uint8) if eight_bits or not low.any() or np.array_equal(high, low) else colormap.T


def _from_ycbcr(samples: np.ndarray) -> np.ndarray:
    from PIL import Image

    if samples.dtype != np.uint8 or samples.shape[-1] != 3:
        raise Refusal("YCbCr is supported with three samples of 8 bits only. Save it as RGB.")
    picture = Image.frombytes("YCbCr", (samples.shape[-2], math.prod(samples.shape[:-2])), samples.tobytes())
    return np.asarray(picture.convert("RGB")).reshape(samples.shape)


def _unsigned_chroma(chroma: np.ndarray) -> np.ndarray:
    """Turn TIFF's two's-complement a* and b* into ICC's, whose zero is 0x80 or 0x8080."""
    if chroma.dtype == np.uint8:
        return chroma ^ 0x80
    return np.minimum((chroma ^ 0x8000).astype(np.uint32) * 257 // 256, 0xFFFF).astype(chroma.dtype)


def _unmultiply(samples: np.ndarray) -> np.ndarray:
    """Divide premultiplied colors by their opacity."""
    colors, alpha = samples[..., :-1], samples[..., -1:]
    straight = np.divide(colors, alpha, out=np.zeros(colors.shape), where=alpha > 0)
    if samples.dtype.kind != "f":
        straight = np.rint(np.minimum(straight, 1) * np.iinfo(samples.dtype).max)
    return np.concatenate([straight.astype(samples.dtype), alpha], axis=-1)
