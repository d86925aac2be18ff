"""One file of an OME set, whose header describes the planes of all its files, as an image by itself."""

import math
from collections.abc import Iterator
from typing import Any
from xml.dom import minidom

import numpy as np

from .headers import children, new_element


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
    for image in children(root, "Image"):
        pixels = children(image, "Pixels")[0]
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
    for data in children(pixels, "TiffData"):
        page, count = int(data.getAttribute("IFD") or 0), int(data.getAttribute("PlaneCount") or 1)
        first = np.ravel_multi_index([int(data.getAttribute(f"First{axis}") or 0) for axis in axes], [*sizes.values()])
        for step in range(count):
            yield page + step, dict(zip(axes, map(int, np.unravel_index(first + step, [*sizes.values()])), strict=True))


def _keep_planes(pixels: Any, places: dict[int, dict[str, int]]) -> None:
    """Cut an image down to some planes. If those fill no whole channels, depths and times, they become a sequence."""
    samples = _samples_per_pixel(pixels)
    kept = {axis: sorted({place[axis] for place in places.values()}) for axis in "ZCT"}
    planes, channels = children(pixels, "Plane"), children(pixels, "Channel")
    for element in planes + channels + children(pixels, "TiffData"):
        pixels.removeChild(element)
    if math.prod(map(len, kept.values())) != len(places):
        places = {page: {"Z": 0, "C": 0, "T": number} for number, page in enumerate(sorted(places))}
        kept, planes = {"Z": [0], "C": [0], "T": list(range(len(places)))}, []
        channels = [new_element(pixels, "Channel", ID="Channel:0:0", SamplesPerPixel=samples)]
    renumbered = {axis: {old: new for new, old in enumerate(indices)} for axis, indices in kept.items()}
    for axis, indices in kept.items():
        pixels.setAttribute(f"Size{axis}", str(len(indices) * (samples if axis == "C" else 1)))
    for index, channel in enumerate(channels):
        if index in kept["C"]:
            pixels.appendChild(channel)
    for page, place in places.items():
        firsts = {f"First{axis}": renumbered[axis][index] for axis, index in place.items()}
        pixels.appendChild(new_element(pixels, "TiffData", IFD=page, PlaneCount=1, **firsts))
    for plane in planes:
        indices_here = {axis: renumbered[axis].get(int(plane.getAttribute(f"The{axis}") or 0)) for axis in "ZCT"}
        if None not in indices_here.values():
            for axis, number in indices_here.items():
                plane.setAttribute(f"The{axis}", str(number))
            pixels.appendChild(plane)


def _samples_per_pixel(pixels: Any) -> int:
    return max((int(each.getAttribute("SamplesPerPixel") or 1) for each in children(pixels, "Channel")), default=1)
