"""From pixels to planes."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._base import Pixels
from .._kernels.channels import to_planes
from .._kernels.ranking.distinct import LARGE_IMAGE, distinct, distinct_colors
from .._kernels.ranking.keys import Packing
from .._kernels.ranking.renumbering import invert, relabel
from ..color._encoding import blank_hidden
from ._channels import Channels
from ._keyed import Keyed
from ._ordered import Ordered
from ._packed import Packed, packing_by_census, packing_of
from ._palette import Palette
from ._selection import Selection
from ._value import ColorOrder, Marker


def arrange(order: ColorOrder, images: Sequence[Pixels], threads: int = 1) -> list[Ordered]:
    """Put images in memory on one lattice: as channels under the marginal order, and otherwise as ranks.

    Under a selective order each has a lattice of its own.
    """
    arrays = [image.colors for image in images]
    if len({(array.dtype, array.shape[-1]) for array in arrays}) != 1:
        raise ValueError("Images that share a palette need the same dtype and channels. Convert them to one kind.")
    if order.selector:
        return [_select(order, image, image.colors.copy()) for image in images]
    for array in arrays:
        order.check(array)
    if order.marginal:
        return _split_channels(order, arrays, images)

    rows = [array.reshape(-1, array.shape[-1]) for array in arrays]
    colors, look_up = distinct_colors(rows[0] if len(rows) == 1 else np.concatenate(rows), threads)
    palette, ranks = Palette(order, colors).sort(threads)
    ranks = look_up(ranks)
    ends = np.cumsum([len(part) for part in rows[:-1]], dtype=int)
    if order.marker:
        palette, ranks = _rank_with_marker(order.marker, palette, np.split(ranks, ends), images)
    return [
        Ordered(part.reshape(1, *image.shape), palette, image.valid)
        for part, image in zip(np.split(ranks, ends), images, strict=True)
    ]


def arrange_directly(order: ColorOrder, image: Pixels) -> Ordered | None:
    """The image as it is stored, missing values and all, if its type and the order need no ranking.

    That serves only flat, local operators and their Euclidean differences, and only until the image changes.
    """
    if order.selector:
        return _select(order, image, image.colors)
    colors = image.stored
    if order.marginal and (not order.space.is_srgb or colors.dtype in (np.uint8, np.uint16)):
        return _split_channels(order, [colors], [image], copy=False)[0]
    if colors.dtype != np.uint8 or (packing := packing_of(order, math.prod(image.shape), image.n_channels)) is None:
        return None
    return _packed(order, image, colors, packing)


def arrange_by_census(order: ColorOrder, image: Pixels, threads: int) -> Ordered | None:
    """A large 8-bit color image as `arrange_directly` gives it, under any total order: its own colors get keys.

    Beside ranks, that saves turning them back into colors, but each pass costs twice as much.
    """
    is_large_rgb = image.stored.dtype == np.uint8 and image.n_channels == 3 and math.prod(image.shape) >= LARGE_IMAGE
    if not (is_large_rgb and order.compares_colors):
        return None
    colors = np.ascontiguousarray(image.colors)
    return _packed(order, image, colors, packing_by_census(order, colors.reshape(-1, 3), threads))


def _packed(order: ColorOrder, image: Pixels, colors: np.ndarray, packing: Packing) -> Ordered:
    planes = np.moveaxis(np.ascontiguousarray(colors), -1, 0)
    return Ordered(planes, Packed(order, np.empty((0, image.n_channels), np.uint8), packing), image.valid)


def arrange_by_keys(order: ColorOrder, tile: Pixels, reach: Sequence[int], threads: int = 1) -> Ordered:
    """A tile under a total order, as keys. That serves only flat operators that look no further than ``reach``."""
    strides = [math.prod(tile.shape[axis + 1 :]) for axis in range(len(tile.shape))]
    span = min(2 * int(np.dot(reach, strides)), math.prod(tile.shape))  # From the first cell of a window to the last.
    lattice, keys = Keyed.of(order, np.ascontiguousarray(tile.stored).reshape(-1, tile.n_channels), span, threads)
    return Ordered(keys.reshape(1, *tile.shape), lattice, tile.valid)


def _select(order: ColorOrder, image: Pixels, colors: np.ndarray) -> Ordered:
    target = order.select(image)
    lattice = Selection(order, np.empty((0, image.n_channels), colors.dtype), colors, target)
    return Ordered(target[None].astype(np.uint8), lattice, image.valid)


def _split_channels(
    order: ColorOrder, arrays: Sequence[np.ndarray], images: Sequence[Pixels], copy: bool = True
) -> list[Ordered]:
    lattice = Channels(order, np.empty((0, arrays[0].shape[-1]), arrays[0].dtype))
    dtype = {"b1": "u1", "f2": "f4"}.get(arrays[0].dtype.str[1:], arrays[0].dtype)  # The kernels know neither.
    stacks = [to_planes(array.astype(dtype, copy=copy)) for array in arrays]
    if order.space.name not in ("", "rgb"):
        stacks = [lattice.encode(planes)[0] for planes in stacks]
        lattice = replace(lattice, encoded=True)
    return [Ordered(planes, lattice, image.valid) for planes, image in zip(stacks, images, strict=True)]


def _rank_with_marker(
    marker: Marker, palette: Palette, ranks: Sequence[np.ndarray], images: Sequence[Pixels]
) -> tuple[Palette, np.ndarray]:
    """Rank the pairs of a marker value and a color, given the ranks of the colors alone."""
    entries = Pixels(palette.sources).without_transparent() if palette.space.is_srgb else Pixels(palette.sources)
    visible = entries.valid_map
    levels = marker.levels(palette.space.encode(entries.stored if visible.all() else blank_hidden(entries.stored)))
    parts = []
    for part, image in zip(ranks, images, strict=True):
        part, valid = part.reshape(image.shape), image.valid
        if not visible.all():
            valid = visible[part] if valid is None else visible[part] & valid
        flat = marker.flatten(relabel(part, levels), valid).reshape(part.shape)
        parts.append((flat if valid is None else np.where(valid, flat, 0)).reshape(-1))
    marks, values = np.concatenate(parts), np.arange(256)
    if marks.dtype != np.uint8:
        values, marks = np.unique(marks, return_inverse=True)
    # A pair's code sorts by the marker's rank and then by the color's. Marker rank 0 is for the transparent colors.
    color_ranks, marker_ranks = np.concatenate(ranks), marks.astype(np.int64) + 1
    if marker.descends:
        values, marker_ranks = values[::-1], len(values) + 1 - marker_ranks
    marker_ranks = marker_ranks if visible.all() else marker_ranks * visible[color_ranks]
    codes, inverse = distinct((marker_ranks * len(visible) + color_ranks)[:, None])
    sorter = np.argsort(codes[:, 0])
    marker_rank, color_rank = np.divmod(codes[sorter, 0], len(visible))
    pairs = replace(palette.take(color_rank), marks=np.append(0.0, values)[marker_rank])
    return pairs, relabel(inverse, invert(sorter))
