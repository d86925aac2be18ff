"""Label maps from a classifier of pixels, and the objects in them."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...io._imwrite import write_raster
from ...io._raster.pixel_size import find_pixel_size
from ...io._source import Source
from ...segmentation import PixelClassifier
from ..messages import warn
from ..runner import Run, run_over_files
from .classes import colors_of, expects_depth, offset_of
from .files import MapFiles, label_raster, shows_tile_progress, write_map_and_overlay
from .object_table import Table, object_table
from .objects import ObjectFinder, Prediction, doubts_about
from .stacks import images_of, is_stack, open_images, write_middle_overlay, write_stack

_MAX_PIXELS = 50_000_000  # Finding objects takes the whole map, and some 80 bytes a pixel.


class Segmented(NamedTuple):
    """What one file holds: the pixels and the objects of each class, and a table of objects for each frame."""

    n_pixels: Counter[int]
    n_objects: Counter[int]
    tables: list[Table]


@dataclass
class _Pending:
    """A file's results, not yet written: one entry in each list for each frame, or none if no objects are found."""

    path: Path
    source: Source
    labels: list[Any] = field(default_factory=list)
    objects: list[np.ndarray] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)


def files_of_segmentations(outputs: Mapping[Path, MapFiles], with_objects: bool) -> list[Path]:
    """Every image that `Segmenter` may write."""
    endings = ["overlay.png", "objects.tif"] if with_objects else ["overlay.png"]
    return [
        path
        for files in outputs.values()
        for path in dict.fromkeys([files.labels, files.stack_labels or files.labels, *map(files.companion, endings)])
    ]


def objects_table_path(destination: Path, outputs: Mapping[Path, MapFiles]) -> Path:
    """Where the table goes: into the folder, or beside the one label map that was named."""
    first = next(iter(outputs.values()))
    return first.companion("objects.csv") if first.labels == destination else destination / "objects.csv"


def earlier_objects(destination: Path, outputs: Mapping[Path, MapFiles]) -> list[Path]:
    """The files of objects that lie where those of these images would."""
    paths = [objects_table_path(destination, outputs), *(files.companion("objects.tif") for files in outputs.values())]
    return [path for path in paths if path.is_file()]


@dataclass
class Segmenter:
    """Writes each image's label map and overlay, and finds the objects of the `counted` classes."""

    classifier: PixelClassifier
    outputs: Mapping[Path, MapFiles]
    counted: list[int]
    finder: ObjectFinder
    n_jobs: int

    def run(self) -> Run:
        """Segment every image. Each one's result is a `Segmented`."""
        verbose = shows_tile_progress(self.outputs)
        self.classifier.set_params(n_jobs=self.n_jobs, verbose=verbose)
        return run_over_files(list(self.outputs), self._compute, self._write, label=None if verbose else "Segmenting")

    @property
    def _dtype(self) -> np.dtype:
        return np.min_scalar_type(self.classifier.classes_.max())

    @property
    def _blank(self) -> int:
        """The label of a missing pixel: 0, or the greatest number of its type if 0 is a class."""
        return int(np.iinfo(self._dtype).max) if offset_of(self.classifier) else 0

    def _as_written(self, labels: Any) -> Any:
        """The classifier's labels as those of its strokes. A missing pixel's 0 wraps around."""
        return labels.astype(self._dtype) - self._dtype.type(offset_of(self.classifier))

    def _compute(self, path: Path) -> _Pending:
        source = self._open(path)
        finds_objects = bool(self.counted)
        if finds_objects and math.prod(source.images[0].shape[: 2 + source.is_volume]) > _MAX_PIXELS:
            warn(f"'{path}' has over {_MAX_PIXELS:,} pixels, so its objects are not measured. Cut it into parts.")
            finds_objects = False
        if not finds_objects and not is_stack(source):
            return _Pending(path, source, [self._as_written(self.classifier.predict(source.images)[0])])
        pending = _Pending(path, Source.read(path) if source.raster.is_lazy else source)
        for image in images_of(pending.source):
            prediction = Prediction.of(self.classifier, image)
            pending.labels.append(self._as_written(prediction.labels))
            if finds_objects:
                self._add_objects(pending, prediction, image)
        return pending

    def _open(self, path: Path) -> Source:
        files = self.outputs[path]
        source = open_images(path, files.labels, as_depth=expects_depth(self.classifier))
        if is_stack(source) and files.stack_labels is None:
            raise ValueError("It is a stack, which a PNG cannot hold. End the label map's name in .tif.")
        if self.classifier.n_axes_ == 3 and not source.is_volume:
            raise ValueError("The model learned from volumes, but this has no depth. Train another on 2-D images.")
        return source

    def _add_objects(self, pending: _Pending, prediction: Prediction, image: Any) -> None:
        """Find and measure the objects of the next frame."""
        source, ndim, offset = pending.source, prediction.labels.ndim, offset_of(self.classifier)
        pixel_size = find_pixel_size(source.raster.metadata)
        sizes = pixel_size.sizes if pixel_size else (1.0, 1.0)
        if len(sizes) < ndim and not pending.objects:
            warn(f"'{pending.path}' does not say how far apart its planes are, so its voxels are taken for cubes.")
        spacing = (sizes[-1], *sizes)[-ndim:]
        objects, classes = self.finder.find(prediction, [label + offset for label in self.counted], image, spacing)
        table = object_table(objects, [label - offset for label in classes], image, prediction.labels == 0, pixel_size)
        table["image"] = np.full(len(classes), str(pending.path), object)
        if len(source.images) > 1:
            table["frame"] = np.full(len(classes), len(pending.objects))
        pending.objects.append(objects)
        pending.tables.append(table)

    def _write(self, pending: _Pending) -> Segmented:
        files, source, colors = self.outputs[pending.path], pending.source, colors_of(self.classifier)
        most_objects = max((len(table["object"]) for table in pending.tables), default=0)
        objects = [each.astype(np.uint16 if most_objects < 2**16 else np.uint32) for each in pending.objects]
        if is_stack(source):
            write_stack(files.stack_labels or files.labels, source, pending.labels)
            write_middle_overlay(files.companion("overlay.png"), source, pending.labels, colors, objects)
            if objects:
                write_stack(files.companion("objects.tif"), source, objects)
            n_pixels = Counter({c: sum(int(np.count_nonzero(each == c)) for each in pending.labels) for c in colors})
        else:
            outlined = objects[0] if objects else None
            n_pixels = write_map_and_overlay(
                files, source, pending.labels[0], colors, self.n_jobs, outlined, self._blank
            )
            if objects:
                write_raster(files.companion("objects.tif"), label_raster(objects[0], source), source=source.raster)
        for doubt in doubts_about(self.counted, {label: n_pixels[label] for label in colors}) if objects else ():
            warn(f"'{pending.path}': {doubt} If it is, choose the objects' class with --objects.")
        n_objects = Counter(label for table in pending.tables for label in table["class"].tolist())
        return Segmented(n_pixels, n_objects, pending.tables)
