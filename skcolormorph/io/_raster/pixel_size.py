"""How large a file's pixels are, by its position on a map, its microscope's header or its resolution."""

import math
from contextlib import suppress
from dataclasses import dataclass
from xml.parsers.expat import ExpatError

import numpy as np

from .headers import parse_ome
from .metadata import Metadata

_METERS = {"pm": 1e-12, "nm": 1e-9, "um": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "km": 1e3, "in": 0.0254}
_SPELLINGS = {
    "um": ("µm", "μm", "\\u00b5m", "micron", "microns", "micrometer"),
    "in": ("inch", "inches"),
    "nm": ("nanometer",),
    "mm": ("millimeter",),
    "cm": ("centimeter",),
    "m": ("meter",),
    "": ("pixel", "pixels", "px"),
}
_SCREEN_DPI = (72, 96, 100, 144)  # What programs write when they know no size.
_EXIF_DETAILS, _FOCAL_LENGTH = 0x8769, 37386
# A GeoTIFF's tags, its keys, and their values.
_SCALE, _TIE_POINTS, _TRANSFORMATION, _KEYS = 33550, 33922, 34264, 34735
_MODEL_TYPE, _RASTER_TYPE, _LINEAR_UNIT = 1024, 1025, 3076
_GEOGRAPHIC, _PIXEL_IS_POINT = 2, 2
_MAP_UNITS = {9001: "m", 9002: "ft", 9003: "US ft"}


@dataclass(frozen=True)
class PixelSize:
    """The ``sizes`` of a pixel along each axis, in a ``unit``. ``to_map`` takes (column, row, 1) to a map's x and y."""

    sizes: tuple[float, ...]
    unit: str
    to_map: np.ndarray | None = None


def find_pixel_size(metadata: Metadata) -> PixelSize | None:
    """The size that a file states: down and across, after the distance between its planes if it gives that too."""
    kind = metadata.stack.kind if metadata.stack else None
    readers = {"imagej": [_of_imagej, _of_resolution], "ome": [_of_ome, _of_resolution]}.get(
        kind or "", [_of_resolution]
    )
    for read in [_of_map] if metadata.position else readers:
        with suppress(ValueError, TypeError, LookupError, ExpatError):  # A header that makes no sense gives no size.
            if (found := read(metadata)) and found.unit and all(0 < size < math.inf for size in found.sizes):
                return found
    return None


def _unit_name(text: str) -> str:
    """The usual short name of a unit, or nothing for a pixel."""
    return next((name for name, others in _SPELLINGS.items() if text.strip().lower() in others), text.strip())


def in_one_unit(lengths: list[tuple[float, str]]) -> PixelSize:
    """Sizes, each with its unit, in the unit of the last."""
    named = [(size, _unit_name(unit)) for size, unit in lengths]
    common = named[-1][1]
    sizes = (size if unit == common else size * _METERS[unit] / _METERS[common] for size, unit in named)
    return PixelSize(tuple(sizes), common)


def _of_imagej(metadata: Metadata) -> PixelSize:
    assert metadata.stack is not None
    header, (across, down) = metadata.stack.header, metadata.resolution or (1, 1)
    unit = str(header["unit"])
    # ImageJ leaves out a spacing of 1.
    depth = [(abs(float(header.get("spacing", 1))), str(header.get("zunit", unit)))] * ("Z" in metadata.stack.axes)
    return in_one_unit([*depth, (1 / down, str(header.get("yunit", unit))), (1 / across, unit)])


def _of_ome(metadata: Metadata) -> PixelSize:
    assert metadata.stack is not None
    stated = parse_ome(metadata.stack.header)[1].getAttribute
    axes = "ZYX" if stated("PhysicalSizeZ") else "YX"
    return in_one_unit([(float(stated(f"PhysicalSize{a}")), stated(f"PhysicalSize{a}Unit") or "um") for a in axes])


def _of_resolution(metadata: Metadata) -> PixelSize | None:
    """The size in a scan or a micrograph. A screenshot's or a photograph's dpi say nothing of its subject."""
    if metadata.dpi is None or min(metadata.dpi) <= 1 or round(metadata.dpi[0]) in _SCREEN_DPI:
        return None
    if metadata.exif and _is_from_camera(metadata.exif):
        return None
    across, down = (_METERS["in"] / each for each in metadata.dpi)
    unit = "um" if across < 1e-5 else "mm"
    return PixelSize((down / _METERS[unit], across / _METERS[unit]), unit)


def _is_from_camera(exif: bytes) -> bool:
    from PIL import Image

    tags = Image.Exif()
    try:
        tags.load(exif)
        return _FOCAL_LENGTH in tags.get_ifd(_EXIF_DETAILS)
    except Exception:  # Pillow raises anything for damaged EXIF, which leaves the question open.
        return True


def _of_map(metadata: Metadata) -> PixelSize | None:
    """A projected map's size. Degrees are no length: they shrink towards the poles."""
    tags = {tag.code: tag.value for tag in metadata.position}
    keys = {key: value for key, _, _, value in np.reshape(tags.get(_KEYS, ()), (-1, 4))[1:].tolist()}
    if keys.get(_MODEL_TYPE) == _GEOGRAPHIC:
        return None
    if _TRANSFORMATION in tags:
        to_map = np.reshape(tags[_TRANSFORMATION], (4, 4))[:2, [0, 1, 3]].astype(float)
    else:
        (across, down, *_), (column, row, _, x, y, *_) = tags[_SCALE], tags[_TIE_POINTS]
        to_map = np.array([[across, 0, x - across * column], [0, -down, y + down * row]], float)
    if keys.get(_RASTER_TYPE) != _PIXEL_IS_POINT:  # The position is that of a pixel's corner.
        to_map[:, 2] += to_map[:, :2].sum(axis=1) / 2
    across, down = np.hypot(*to_map[:, :2]).tolist()
    return PixelSize((down, across), _MAP_UNITS.get(keys.get(_LINEAR_UNIT, 0), "map units"), to_map)
