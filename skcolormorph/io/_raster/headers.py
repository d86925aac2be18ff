"""The headers of results: ImageJ's, OME's and GDAL's, without what is no longer true."""

import math
import re
from typing import Any
from xml.dom import minidom

import numpy as np

from .metadata import Stack

_IMAGEJ_LAYOUT = ("ImageJ", "images", "channels", "slices", "frames", "hyperstack")
_IMAGEJ_VALUES = ("Labels", "LUTs", "Ranges", "min", "max", "mode", "cf", "c0", "c1", "vunit")
_OME_TYPES = {"float32": "float", "float64": "double"}
_GDAL_ITEM = r"[ \t]*<Item [^>]*{}[^>]*(?:/>|(?<!/)>[^<]*</Item>)\n?"


def without_statistics(gdal: str) -> str:
    """GDAL's metadata without its bands' means and extremes."""
    return re.sub(_GDAL_ITEM.format('name="STATISTICS_'), "", gdal)


def without_bands(gdal: str) -> str:
    """GDAL's metadata without its bands' names, units, scales, colors and nodata values."""
    return re.sub(_GDAL_ITEM.format(r'(?:\bsample="|name="NODATA_VALUES")'), "", gdal)


def stack_for_map(stack: Stack, shape: tuple[int, ...]) -> Stack:
    """The stack that holds measurements of another, given their folded shape."""
    leading = "".join(stack.axes[axis] for axis in stack.order)[: len(shape) - 3]
    *frames, rows, cols, channels = shape
    axes, sizes = (f"{leading}CYX", (channels,)) if channels > 1 else (f"{leading}YX", ())
    header = stack.header
    if stack.kind == "imagej":
        header = {key: value for key, value in header.items() if key not in _IMAGEJ_VALUES}
    elif stack.kind == "ome":
        document, pixels = parse_ome(header)
        for element in children(pixels, "Channel") + children(pixels, "Plane"):
            pixels.removeChild(element)
        # The folded axes put time before depth, whatever the source did.
        for name, value in {"SizeC": channels, "SizeY": rows, "SizeX": cols, "DimensionOrder": "XYCZT"}.items():
            pixels.setAttribute(name, str(value))
        for name in {"SignificantBits", "Interleaved"} & set(pixels.attributes.keys()):
            pixels.removeAttribute(name)
        for channel in reversed(range(channels)):
            element = new_element(pixels, "Channel", ID=f"Channel:0:{channel}", SamplesPerPixel=1)
            pixels.insertBefore(element, pixels.firstChild)
        header = document.toxml()
    elif stack.kind == "shaped":
        header = header | {"axes": axes}
    return Stack(stack.kind, axes, (*frames, *sizes, rows, cols), header)


def writer_arguments(stack: Stack, dtype: np.dtype, rows: int) -> dict[str, Any]:
    """What makes tifffile's `write` put down a stack's header. The stack may describe only the first of the `rows`."""
    if stack.kind == "imagej":
        kept = {key: value for key, value in stack.header.items() if key not in _IMAGEJ_LAYOUT}
        return {"metadata": kept | {"axes": stack.axes}}
    if stack.kind == "shaped":
        return {"metadata": {key: value for key, value in stack.header.items() if key not in ("shape", "truncated")}}
    if stack.kind == "generic":
        return {}
    document, pixels = parse_ome(stack.header)
    pixels.setAttribute("Type", _OME_TYPES.get(dtype.name, dtype.name))
    pixels.setAttribute("BigEndian", "false")
    pixels.setAttribute("SizeY", str(rows))
    # The source's planes may have lain in any order, and in several files.
    for element in children(pixels, "TiffData"):
        pixels.removeChild(element)
    planes = math.prod(size for axis, size in zip(stack.axes, stack.shape, strict=True) if axis not in "YXS")
    following = next(iter(children(pixels, "Plane")), None)
    pixels.insertBefore(new_element(pixels, "TiffData", IFD=0, PlaneCount=planes), following)
    return {"description": document.toxml("UTF-8")}


def parse_ome(xml: str) -> tuple[Any, Any]:
    """The document, cut down to its first image and no longer claiming to be its file; and that image's Pixels."""
    document = minidom.parseString(xml)
    root: Any = document.documentElement
    first, *others = children(root, "Image")
    for image in others:
        root.removeChild(image)
    if root.hasAttribute("UUID"):
        root.removeAttribute("UUID")
    return document, children(first, "Pixels")[0]


def children(parent: Any, name: str) -> list[Any]:
    """The elements of this name directly under another."""
    return [node for node in parent.childNodes if node.localName == name]


def new_element(parent: Any, name: str, **attributes: object) -> Any:
    """An element in the namespace of `parent`, not yet placed."""
    element = parent.ownerDocument.createElement(f"{parent.prefix}:{name}" if parent.prefix else name)
    for key, value in attributes.items():
        element.setAttribute(key, str(value))
    return element
