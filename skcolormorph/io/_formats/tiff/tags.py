"""What a TIFF's tags say about its pixels."""

import re
from typing import Any

from tifffile import COMPRESSION, DATATYPE, EXTRASAMPLE, PHOTOMETRIC

from ..._raster.metadata import Metadata, Storage, Tag
from ..exif import exif_from_tiff

# Pixel scale, tie points (control points too), transformation, the three of the geokeys, and rational polynomials.
_POSITION = (33550, 33922, 34264, 34735, 34736, 34737, 50844)
GDAL_METADATA, GDAL_NODATA = 42112, 42113
_NOT_KEPT = {700: "XMP", 33723: "IPTC"}
_LOSSLESS = (COMPRESSION.NONE, COMPRESSION.LZW, COMPRESSION.PACKBITS, COMPRESSION.LZMA, COMPRESSION.ZSTD)
_COLOR_NAMES = re.compile(r'<Item (?=[^>]*role="colorinterp")[^>]*sample="(\d+)"[^>]*>(\w+)<')


def read_metadata(page: Any) -> Metadata:
    """The metadata of one of tifffile's pages."""
    tags = page.tags
    gdal, nodata = (
        _text(tags[code]).decode("latin-1") if code in tags else None for code in (GDAL_METADATA, GDAL_NODATA)
    )
    lost = [name for code, name in _NOT_KEPT.items() if code in tags]
    if page.photometric == PHOTOMETRIC.PALETTE and page.samplesperpixel > 1:
        lost.append("palette")
    if page.subifds or any(each.aspage().is_reduced for each in page.parent.pages[:3]):
        lost.append("overviews")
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
        storage=storage,
        lost=tuple(lost),
    )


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
