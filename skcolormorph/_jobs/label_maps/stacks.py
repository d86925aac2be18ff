"""Stacks and volumes in ``segment``: opening them, and writing a map for each of their planes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...io._imwrite import write_raster
from ...io._raster.metadata import Stack
from ...io._raster.raster import array_raster
from ...io._source import Source
from ..messages import warn
from ..progress import call_interruptibly
from .files import label_raster, open_whole_or_lazily
from .overlay import draw_overlay, overlay_step


def is_stack(source: Source) -> bool:
    """Whether a file has several planes: in depth, in time, or both."""
    return source.raster.samples.ndim > 3


def open_images(path: Path, output: Path | None = None, *, as_depth: bool = False, labels: bool = False) -> Source:
    """A file as its planes or, if it has depth, its volumes. A large single plane is lazy, as in `open_plane`.

    Pages or an axis that the file does not explain are bands, unless they are wanted `as_depth`.
    """
    source = Source.read(path, labels) if labels else open_whole_or_lazily(path, output)
    raster = source.raster
    stack = raster.metadata.stack
    if stack is not None:
        may_hide_depth = "Z" not in stack.axes
    else:
        has_many_bands = path.suffix.lower() == ".npy" and raster.samples.shape[-1] > 4
        may_hide_depth = not is_stack(source) and (raster.pages > 1 or has_many_bands)
    if as_depth and may_hide_depth:
        with suppress(ValueError):  # It has no axis that could be depth.
            return Source.read(path, labels, ndim=3)
    if not is_stack(source):
        return source
    source = Source.read(path, labels) if raster.is_lazy else source
    return source if stack is None else replace(source, is_volume="Z" in stack.axes)


def images_of(source: Source) -> list[Any]:
    """The file's planes, or its volumes with an axis of channels."""
    return [image[..., None] if source.is_volume and image.ndim == 3 else image for image in source.images]


def planes_of(source: Source) -> list[Any]:
    """All the file's planes, in the order of time and then of depth."""
    return [plane for volume in images_of(source) for plane in volume] if source.is_volume else source.images


def write_stack(path: Path, source: Source, maps: Sequence[np.ndarray]) -> None:
    """Write a map for each of a stack's images, with the stack's axes and pixel size."""
    raster = label_raster(np.stack(maps).reshape(source.raster.samples.shape[:-1]), source)
    if raster.metadata.stack is None:  # An array names no axes.
        shape = raster.samples.shape[:-1]
        axes = "ZYX".rjust(len(shape), "T")
        stack = Stack("shaped", axes, shape, {"axes": axes}) if path.suffix.lower() != ".npy" else None
        raster = replace(raster, metadata=replace(raster.metadata, stack=stack))
    path.parent.mkdir(parents=True, exist_ok=True)
    if dropped := write_raster(path, replace(raster, valid=None), source=source.raster):
        warn(f"'{path}': Written without: {', '.join(dropped)}.")


def write_middle_overlay(
    path: Path, source: Source, labels: Sequence[np.ndarray], colors: Mapping[int, str], objects: Sequence[np.ndarray]
) -> None:
    """Draw the middle plane of the middle frame. There may be no `objects`."""
    frame, step = len(labels) // 2, overlay_step(labels[0].shape[-2:])
    shown = (len(labels[frame]) // 2,) * source.is_volume + np.s_[::step, ::step]
    outlined = objects[frame][shown] if objects else None
    overlay = call_interruptibly(draw_overlay, source.images[frame][shown], labels[frame][shown], colors, outlined)
    write_raster(path, array_raster(overlay))
