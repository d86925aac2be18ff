"""What ``predict --map`` and ``segment`` write for an image: a label map, and an overlay to look at."""

import colorsys
import math
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import click
import numpy as np
from joblib import effective_n_jobs
from PIL import ImageColor

from .._base import is_lazy
from ..io._atomic import check_destination
from ..io._formats.writers import FORMATS, TIFF, check_suffix
from ..io._imwrite import write_raster
from ..io._large import open_large
from ..io._raster.raster import Raster, array_raster, in_any_channel
from ..io._raster.results import omitted_extras, with_map
from ..plot._canvas import viewable
from ._files import clashing, expand, protect, report_failures
from ._program import MISTAKES, explain, printable, warn
from ._source import Source
from ._terminal import patiently, track

_OVERLAY_SIDE = 3000
_COLORS = "dodgerblue orange limegreen red blueviolet yellow cyan magenta saddlebrown pink teal navy"


@dataclass(frozen=True)
class Outputs:
    """An image's label map, and the beginning of the names of the files that go with it."""

    labels: Path
    stem: Path

    def beside(self, ending: str) -> Path:
        """The file whose name ends so."""
        return self.stem.with_name(f"{self.stem.name}-{ending}")


def find_inputs(images: Sequence[Path], without: Sequence[Path], results: Path | None = None) -> dict[Path, Path]:
    """Each image with its name in the folder given. A folder's strokes and `results` are not among its images."""
    names, others = {}, {path.resolve() for path in without}
    for source in images:
        inner = results.resolve() if results and source.resolve() in results.resolve().parents else None
        for path in expand([source]):
            if source.is_file() or not (path.resolve() in others or inner in path.resolve().parents):
                names[path] = path.relative_to(source if source.is_dir() else source.parent).with_suffix("")
    if not names:
        raise ValueError("There are no images but strokes and earlier results. Name the images themselves.")
    return names


def plan(images: Sequence[Path], destination: str, without: Sequence[Path] = ()) -> dict[Path, Outputs]:
    """The outputs of each image, in a folder that mirrors the inputs'; or of one image, under the name given."""
    target = Path(destination)
    names = find_inputs(images, without, target)
    if target.is_file() or (target.suffix.lower() in FORMATS and not target.is_dir() and destination[-1] != os.sep):
        if len(names) != 1:
            raise click.UsageError(printable(f"The results go into a folder, but '{target}' names a file."))
        if FORMATS[check_suffix(target)].name not in ("PNG", "TIFF", "NumPy"):
            raise click.UsageError("A label map must keep its numbers. End its name in .png, .tif or .npy.")
        check_destination(target)
        return dict.fromkeys(names, Outputs(target, target.with_suffix("")))

    stems = {path: target / name for path, name in names.items()}
    earlier = {Path(f"{stem.resolve()}-{kind}") for stem in stems.values() for kind in ("labels", "overlay", "objects")}
    stems = {
        path: stem for path, stem in stems.items() if path in images or path.resolve().with_suffix("") not in earlier
    }
    if clashes := clashing(stems):
        raise ValueError(f"{' and '.join(map(str, clashes[:2]))} would have one output name. Rename either.")
    return {
        path: Outputs(Path(f"{stem}-labels{'.tif' if FORMATS.get(path.suffix.lower()) is TIFF else '.png'}"), stem)
        for path, stem in stems.items()
    }


def guard(outputs: Sequence[Path], inputs: Sequence[Path], overwrite: bool) -> None:
    """Refuse, before any long work, to replace an input, or any other file unless `overwrite` is given."""
    protect(inputs, outputs)
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise click.UsageError("Two outputs have the same name. Give each its own.")
    for path in outputs:
        # Of folders that are yet to be made, the outermost tells whether they can be.
        check_destination(next((each for each in path.parents[::-1] if not each.exists()), path))
        if path.exists() and not overwrite:
            raise click.UsageError(printable(f"'{path}' exists. Choose another place, or add --overwrite."))


def for_each(work: Callable[[Path], None], paths: Sequence[Path], label: str, skip_bad: bool) -> Callable[[], None]:
    """Work on every image, whichever fail. Returns what reports the failures, once the rest has been said."""
    failures = []
    for path in track(paths, label) if len(paths) > 1 else paths:
        try:
            work(path)
        except MISTAKES as error:
            if isinstance(error, OSError) and not (error.filename and Path(error.filename) == path):
                raise  # A result that cannot be written is no fault of an image, for --skip-bad to pass over.
            failures.append((path, explain(error)))
    return lambda: report_failures(failures, len(paths), skip_bad)


def open_plane(path: Path, output: Path | None = None) -> Source:
    """A file of one flat image; as Dask arrays if it is large, and its `output` can be written in parts."""
    in_parts = output is None or FORMATS[check_suffix(output)] is TIFF
    source = Source.of(raster) if in_parts and (raster := open_large(path)) else Source.read(path)
    if source.raster.samples.ndim > 3:
        raise ValueError("It is a stack or a volume. Give one plane of it.")
    return source


def class_colors(labels: Sequence[int]) -> dict[int, str]:
    """A color for each label, by name as far as plainly different names go."""
    # The golden ratio keeps the hues of any number of classes apart.
    hues = (colorsys.hsv_to_rgb(0.618 * n % 1, 1 - 0.25 * (n % 3), 255) for n in range(len(labels)))
    colors = _COLORS.split() + [f"#{bytes(map(round, rgb)).hex()}" for rgb in hues]
    return dict(zip(labels, colors, strict=False))


def write_map(source: Source, labels: Any, path: Path, jobs: int) -> tuple[np.ndarray, np.ndarray, Counter[int]]:
    """Write labels at their source's place, with 0 where it is missing. A lazy source's are taken in bands of rows.

    Returns the image and its labels as small as an overlay is, and the number of pixels of each label.
    """
    image, small, counts = source.images[0], [], Counter[int]()
    step = math.ceil(max(image.shape[:2]) / _OVERLAY_SIDE)

    def rasters(parts: Iterable[tuple[Source, np.ndarray]]) -> Iterator[Raster]:
        top = 0
        for part, values in parts:
            pixels = part.images[0]
            values = np.ma.filled(values, 0) * ~in_any_channel(np.atleast_3d(np.ma.getmaskarray(pixels)))
            small.append([each[-top % step :: step, ::step].copy() for each in (pixels, values)])
            counts.update(dict(zip(*(each.tolist() for each in np.unique(values, return_counts=True)), strict=True)))
            top += len(values)
            yield label_raster(values, part)

    path.parent.mkdir(parents=True, exist_ok=True)
    if is_lazy(image):
        parts = rasters(track(source.in_parts(labels, effective_n_jobs(jobs)), path.name, len(image.chunks[0])))
        dropped = write_raster(path, next(parts), parts, len(image))
    else:
        dropped = write_raster(path, patiently(next, rasters([(source, labels[:])])))
    if not counts.keys() - {0}:
        warn(f"'{source.raster.name}': Every pixel is missing, so its map is empty.")
    if dropped := dropped + omitted_extras(source.raster):
        warn(f"'{path}': Written without: {', '.join(dropped)}.")
    pictures, maps = zip(*small, strict=True)
    return np.ma.concatenate(pictures), np.concatenate(maps), counts


def label_raster(labels: np.ndarray, source: Source, nodata: bool = True) -> Raster:
    """Labels with their source's position. A scene's missing pixels have the `nodata` 0, or else a mask."""
    raster = with_map(labels[..., None], None, source.raster)
    metadata = raster.metadata
    if metadata.storage and not metadata.stack:
        metadata = replace(metadata, storage=replace(metadata.storage, compression="zlib"))
    if not nodata:
        return replace(raster, metadata=metadata)
    return replace(
        raster, valid=None, metadata=replace(metadata, nodata="0" if source.raster.metadata.is_scene else None)
    )


def write_overlay(
    path: Path, image: np.ndarray, labels: np.ndarray, colors: Mapping[int, str], objects: np.ndarray | None = None
) -> None:
    """Write the image tinted by its labels' colors, with a line around each region, or else each of the `objects`."""

    def draw() -> np.ndarray:
        view = np.atleast_3d(viewable(image))
        overlay = np.array(np.broadcast_to(view[..., :3], (*labels.shape, 3)))
        edges = _edges(labels) & (objects is None)
        for label in colors.keys() & np.unique(labels).tolist():
            rgb, region = np.array(ImageColor.getrgb(colors[label])[:3], np.float32), labels == label
            overlay[region] = 0.72 * overlay[region] + 0.28 * rgb
            overlay[region & edges] = rgb
        if objects is not None:
            step = math.ceil(max(objects.shape) / _OVERLAY_SIDE)
            overlay[_edges(objects[::step, ::step], both=False)] = 255
        return np.dstack([overlay, view[..., 3]]) if view.shape[-1] == 4 else overlay

    write_raster(path, array_raster(patiently(draw)))


def _edges(labels: np.ndarray, both: bool = True) -> np.ndarray:
    """The pixels before a change of label, down or across; or those on `both` sides of it."""
    edges = np.zeros(labels.shape, bool)
    for plane, found in ((labels, edges), (labels.T, edges.T)):
        changes = plane[1:] != plane[:-1]
        found[:-1] |= changes
        found[1:] |= changes & both
    return edges
