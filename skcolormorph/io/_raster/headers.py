"""The headers of results: ImageJ's, OME's and GDAL's, without what is no longer true."""

import math
import re
from collections.abc import Iterator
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
        document, pixels = _parse_ome(header)
        for element in _children(pixels, "Channel") + _children(pixels, "Plane"):
            pixels.removeChild(element)
        # The folded axes put time before depth, whatever the source did.
        for name, value in {"SizeC": channels, "SizeY": rows, "SizeX": cols, "DimensionOrder": "XYCZT"}.items():
            pixels.setAttribute(name, str(value))
        for name in {"SignificantBits", "Interleaved"} & set(pixels.attributes.keys()):
            pixels.removeAttribute(name)
        for channel in reversed(range(channels)):
            element = _element(pixels, "Channel", ID=f"Channel:0:{channel}", SamplesPerPixel=1)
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
    document, pixels = _parse_ome(stack.header)
    pixels.setAttribute("Type", _OME_TYPES.get(dtype.name, dtype.name))
    pixels.setAttribute("BigEndian", "false")
    pixels.setAttribute("SizeY", str(rows))
    # The source's planes may have lain in any order, and in several files.
    for element in _children(pixels, "TiffData"):
        pixels.removeChild(element)
    planes = math.prod(size for axis, size in zip(stack.axes, stack.shape, strict=True) if axis not in "YXS")
    following = next(iter(_children(pixels, "Plane")), None)
    pixels.insertBefore(_element(pixels, "TiffData", IFD=0, PlaneCount=planes), following)
    return {"description": document.toxml("UTF-8")}


def own_part_of_ome(xml: str, file_name: str) -> str | None:
    """If the header is that of a set of files, one that describes only this file's planes."""
    if "FileName=" not in xml:
        return None
    document = minidom.parseString(xml)
    root: Any = document.documentElement
    links = [link for link in root.getElementsByTagNameNS("*", "UUID") if link.parentNode.localName == "TiffData"]
    # A file that was renamed still has its identifier.
    own_links = [link for link in links if link.firstChild and link.firstChild.data == root.getAttribute("UUID")]
    own_links = own_links or [link for link in links if link.getAttribute("FileName") == file_name]
    if len(own_links) in (0, len(links)):
        return None
    for link in set(links) - set(own_links):
        link.parentNode.parentNode.removeChild(link.parentNode)
    for image in _children(root, "Image"):
        pixels = _children(image, "Pixels")[0]
        if places := dict(_plane_places(pixels)):
            _keep_planes(pixels, places)
        else:
            root.removeChild(image)
    return document.toxml()


def _plane_places(pixels: Any) -> Iterator[tuple[int, dict[str, int]]]:
    """The number of each page, and its plane's index along Z, C and T."""
    axes = pixels.getAttribute("DimensionOrder")[:1:-1]  # The slowest first.
    sizes = {axis: int(pixels.getAttribute(f"Size{axis}")) for axis in axes}
    sizes["C"] //= _samples_per_pixel(pixels)
    for data in _children(pixels, "TiffData"):
        page, count = int(data.getAttribute("IFD") or 0), int(data.getAttribute("PlaneCount") or 1)
        first = np.ravel_multi_index([int(data.getAttribute(f"First{axis}") or 0) for axis in axes], [*sizes.values()])
        for step in range(count):
            yield page + step, dict(zip(axes, map(int, np.unravel_index(first + step, [*sizes.values()])), strict=True))


def _keep_planes(pixels: Any, places: dict[int, dict[str, int]]) -> None:
    """Cut an image down to some planes. If those fill no whole channels, depths and times, they become a sequence."""
    samples = _samples_per_pixel(pixels)
    kept = {axis: sorted({place[axis] for place in places.values()}) for axis in "ZCT"}
    planes, channels = _children(pixels, "Plane"), _children(pixels, "Channel")
    for element in planes + channels + _children(pixels, "TiffData"):
        pixels.removeChild(element)
    if math.prod(map(len, kept.values())) != len(places):
        places = {page: {"Z": 0, "C": 0, "T": number} for number, page in enumerate(sorted(places))}
        kept, planes = {"Z": [0], "C": [0], "T": list(range(len(places)))}, []
        channels = [_element(pixels, "Channel", ID="Channel:0:0", SamplesPerPixel=samples)]
    renumbered = {axis: {old: new for new, old in enumerate(indices)} for axis, indices in kept.items()}
    for axis, indices in kept.items():
        pixels.setAttribute(f"Size{axis}", str(len(indices) * (samples if axis == "C" else 1)))
    for index, channel in enumerate(channels):
        if index in kept["C"]:
            pixels.appendChild(channel)
    for page, place in places.items():
        firsts = {f"First{axis}": renumbered[axis][index] for axis, index in place.items()}
        pixels.appendChild(_element(pixels, "TiffData", IFD=page, PlaneCount=1, **firsts))
    for plane in planes:
        indices_here = {axis: renumbered[axis].get(int(plane.getAttribute(f"The{axis}") or 0)) for axis in "ZCT"}
        if None not in indices_here.values():
            for axis, number in indices_here.items():
                plane.setAttribute(f"The{axis}", str(number))
            pixels.appendChild(plane)


def _samples_per_pixel(pixels: Any) -> int:
    return max((int(each.getAttribute("SamplesPerPixel") or 1) for each in _children(pixels, "Channel")), default=1)


def _parse_ome(xml: str) -> tuple[Any, Any]:
    """The document, cut down to its first image and no longer claiming to be its file; and that image's Pixels."""
    document = minidom.parseString(xml)
    root: Any = document.documentElement
    first, *others = _children(root, "Image")
    for image in others:
        root.removeChild(image)
    if root.hasAttribute("UUID"):
        root.removeAttribute("UUID")
    return document, _children(first, "Pixels")[0]


def _children(parent: Any, name: str) -> list[Any]:
    return [node for node in parent.childNodes if node.localName == name]


def _element(parent: Any, name: str, **attributes: object) -> Any:
    element = parent.ownerDocument.createElement(f"{parent.prefix}:{name}" if parent.prefix else name)
    for key, value in attributes.items():
        element.setAttribute(key, str(value))
    return element
