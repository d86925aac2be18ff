"""What a TIFF's tags say about its pixels."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from tifffile import COMPRESSION, DATATYPE, EXTRASAMPLE, PHOTOMETRIC

from ..._raster.metadata import Metadata, Stack, Storage, Tag
from ..exif import DESCRIPTION, DIRECTORIES, TEXT_TAGS, exif_from_tiff

# Pixel scale, tie points (control points too), transformation, the three of the geokeys, and rational polynomials.
_POSITION = (33550, 33922, 34264, 34735, 34736, 34737, 50844)
GDAL_METADATA, GDAL_NODATA = 42112, 42113
# How the samples are stored and shown, which every result says for itself; and their extremes, which it outdates.
_STORAGE = {254, 255, 256, 257, 258, 259, 262, 266, 273, 274, 277, 278, 279, 280, 281, 284, 292, 293, 297, 317, 322}
_STORAGE |= {323, 324, 325, 330, 332, 338, 339, 340, 341, 347, *range(512, 522), 529, 530, 531, 532, 32995, 32996}
_STORAGE |= {32997, 32998, 50674}
_RESOLUTION, COLOR_MAP, _PROFILE, _IMAGEJ = (282, 283, 296), 320, 34675, (50838, 50839)
_KEPT = {*_POSITION, GDAL_METADATA, GDAL_NODATA, *TEXT_TAGS, *DIRECTORIES, *_RESOLUTION, COLOR_MAP, _PROFILE}
_USUAL_NAMES = {700: "XMP", 33723: "IPTC"}
_LOSSLESS = (COMPRESSION.NONE, COMPRESSION.LZW, COMPRESSION.PACKBITS, COMPRESSION.LZMA, COMPRESSION.ZSTD)
_COLOR_NAMES = re.compile(r'<Item (?=[^>]*role="colorinterp")[^>]*sample="(\d+)"[^>]*>(\w+)<')


def read_metadata(page: Any, stack: Stack | None = None, bands: Sequence[Any] = ()) -> Metadata:
    """The metadata of one of tifffile's pages. It may be the first of a `stack`, whose further pages are `bands`."""
    tags = page.tags
    gdal, nodata = (
        _text(tags[code]).decode("latin-1") if code in tags else None for code in (GDAL_METADATA, GDAL_NODATA)
    )
    table = page.colormap if page.photometric == PHOTOMETRIC.MINISBLACK and page.samplesperpixel == 1 else None
    has_table = table is not None and page.dtype.kind == "u" and table.shape[1] <= 256**page.dtype.itemsize
    lost = list(_find_unkept(page, stack, bands))
    if COLOR_MAP in tags and not has_table and (page.photometric, page.samplesperpixel) != (PHOTOMETRIC.PALETTE, 1):
        lost.append("palette")
    storage = Storage(
        compression=page.compression if page.compression in _LOSSLESS else "zlib",
        tile=(page.tilelength, page.tilewidth) if page.is_tiled and page.tiledepth == 1 else None,
        planarconfig=("separate" if page.planarconfig == 2 else "contig") if page.samplesperpixel > 1 else None,
        bigtiff=page.parent.is_bigtiff,
    )
    return Metadata(
        resolution=_resolution(page),
        unit=int(page.resolutionunit),
        exif=exif_from_tiff(page),
        position=tuple(_copy(tags[code]) for code in _POSITION if code in tags),
        nodata=nodata and nodata.strip(),
        gdal=gdal,
        meanings=_meanings(page, gdal or ""),
        color_table=page.colormap.T if has_table else None,
        stack=stack,
        storage=storage,
        lost=tuple(dict.fromkeys(lost)),
    )


def _find_unkept(page: Any, stack: Stack | None, bands: Sequence[Any]) -> Iterator[str]:
    """Name all that the file says and that `Metadata` has no place for."""
    tiff, kind = page.parent, stack.kind if stack else "generic"
    for tag in page.tags:
        if tag.code not in _STORAGE | _KEPT and not (tag.code in _IMAGEJ and kind == "imagej"):
            yield _name(tag)
    for tag in (tag for band in bands for tag in band.tags if tag.code not in _STORAGE):
        if (first := page.tags.get(tag.code)) is None or not np.array_equal(first.value, tag.value):
            yield f"{_name(tag)} of later pages"

    # A result has one description: its stack's header, or else the source's first one if that is plain text.
    is_header = page.is_imagej or page.is_ome or page.is_shaped
    keeps_first = {"generic": not is_header or page.is_shaped, "shaped": page.is_shaped}.get(kind, True)
    if sum(bool(tag.value) for tag in page.tags.getall(DESCRIPTION, [])) > keeps_first:
        yield "the header in its description"
    if stack is None and page.is_shaped and set(tiff.shaped_metadata[0]) - {"shape", "axes", "truncated"}:
        yield "the header in its description"
    if kind == "ome" and tiff.ome_metadata != page.description:
        yield "its place in a set of OME files"
    if page.subifds or any(each.aspage().is_reduced for each in tiff.pages):
        yield "overviews"


def _name(tag: Any) -> str:
    return _USUAL_NAMES.get(tag.code, f"tag {tag.name}")


def _text(tag: Any) -> bytes:
    """A tag's bytes as they are stored: other tags point into them."""
    return tag.astuple()[3].rstrip(b"\0")


def _copy(tag: Any) -> Tag:
    return Tag(tag.code, tag.dtype, tag.count, _text(tag) if tag.dtype == DATATYPE.ASCII else tag.value)


def _resolution(page: Any) -> tuple[float, float] | None:
    fractions = [page.tags.valueof(name) for name in ("XResolution", "YResolution")]
    if not all(isinstance(each, tuple) and len(each) == 2 and min(each) > 0 for each in fractions):
        return None
    across, down = (numerator / denominator for numerator, denominator in fractions)
    return None if (across, down, page.resolutionunit) == (1, 1, 1) else (across, down)


def _meanings(page: Any, gdal: str) -> tuple[str, ...]:
    if page.photometric not in (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE, PHOTOMETRIC.RGB, PHOTOMETRIC.YCBCR):
        return ()
    names = [""] * page.samplesperpixel * page.imagedepth
    if page.photometric in (PHOTOMETRIC.RGB, PHOTOMETRIC.YCBCR):
        names[:3] = "red", "green", "blue"
    for band, kind in zip(reversed(range(len(names))), reversed(page.extrasamples), strict=False):
        names[band] = "" if kind == EXTRASAMPLE.UNSPECIFIED else "alpha"
    stated = {int(band): name.lower() for band, name in _COLOR_NAMES.findall(gdal)}
    return tuple(stated.get(band, name) for band, name in enumerate(names))
