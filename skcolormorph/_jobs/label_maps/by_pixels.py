"""Label maps from a classifier of pixels, and the objects in them."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...color import parse_color
from ...io._imwrite import write_raster
from ...io._source import Source
from ...segmentation import PixelClassifier, measure_objects, split_objects
from ..messages import invalid_option, warn
from ..pictures import class_colors
from ..runner import Run, run_over_files
from ..tables import Number, as_csv
from ..writing import write_bytes
from .files import MapFiles, label_raster, open_plane, shows_tile_progress, write_map_and_overlay

_MAX_PIXELS = 50_000_000  # Splitting objects takes the whole map, and some 60 bytes a pixel.
_MIN_SIZE = 10
_DECIMAL_COLUMNS = ("row", "column", "diameter", "length", "width", "perimeter")
_HEADERS = ["image", "object", "class", "area", *_DECIMAL_COLUMNS, "at border"]


class Segmented(NamedTuple):
    """What one image holds: the pixels and the objects of each class, and a row of the table for each object."""

    n_pixels: Counter[int]
    n_objects: Counter[int]
    rows: list[list[Any]]


def files_of_segmentations(outputs: Mapping[Path, MapFiles], with_objects: bool) -> list[Path]:
    """Every image that `Segmenter` writes."""
    endings = ["overlay.png", "objects.tif"] if with_objects else ["overlay.png"]
    return [path for files in outputs.values() for path in (files.labels, *map(files.companion, endings))]


def objects_table_path(destination: Path, outputs: Mapping[Path, MapFiles]) -> Path:
    """Where the table goes: into the folder, or beside the one label map that was named."""
    first = next(iter(outputs.values()))
    return first.companion("objects.csv") if first.labels == destination else destination / "objects.csv"


def write_objects_table(path: Path, rows: Sequence[Sequence[Any]]) -> None:
    """Write the rows of all images, with as many means as any has channels."""
    n_channels = max(map(len, rows), default=0) - len(_HEADERS)
    write_bytes(path, as_csv([*_HEADERS, *(f"mean {channel + 1}" for channel in range(n_channels))], rows))


def colors_of(classifier: PixelClassifier) -> dict[int, str]:
    """The color of each class: that of its strokes, if the model remembers it."""
    colors = class_colors(classifier.classes_.tolist()) | getattr(classifier, "colors_", {})
    return {label - _offset_of(classifier): color for label, color in colors.items()}


def _offset_of(classifier: PixelClassifier) -> int:
    """1 if the classifier, to which 0 means unpainted, has learned its strokes' labels plus 1; or else 0."""
    return getattr(classifier, "label_offset_", 0)


def choose_classes(names: Sequence[str], colors: Mapping[int, str]) -> list[int]:
    """The classes that have these numbers, or are nearest to these colors. By default, all but the first."""
    chosen = set()
    for name in names:
        try:
            wanted = parse_color(colors[int(name)] if name.isdecimal() else name)
        except (KeyError, ValueError):
            wanted = np.full(3, np.inf)  # It is near to no class.
        distances = {label: np.abs(parse_color(color) - wanted).max() for label, color in colors.items()}
        if min(distances.values()) > 0.5:
            known = ", ".join(f"{label} ({color})" for label, color in colors.items())
            raise invalid_option("--objects", f"{name!r} is no class. They are {known}.")
        chosen.add(int(name) if name.isdecimal() else min(distances, key=distances.__getitem__))
    return sorted(chosen or list(colors)[1:])


@dataclass
class Segmenter:
    """Writes each image's label map and overlay, and finds the objects of the `measured` classes."""

    classifier: PixelClassifier
    outputs: Mapping[Path, MapFiles]
    measured: list[int]
    split_options: Mapping[str, Any]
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
        return int(np.iinfo(self._dtype).max) if _offset_of(self.classifier) else 0

    def _compute(self, path: Path) -> "_Pending":
        source = open_plane(path, self.outputs[path].labels)
        finds_objects = bool(self.measured)
        if finds_objects and math.prod(source.images[0].shape[:2]) > _MAX_PIXELS:
            warn(f"'{path}' has over {_MAX_PIXELS:,} pixels, so its objects are not measured. Cut it into parts.")
            finds_objects = False
        if finds_objects and source.raster.is_lazy:
            source = Source.read(path)
        [labels] = self.classifier.predict([source.images[0]])
        labels = labels.astype(self._dtype)
        labels = labels - self._dtype.type(1) if self._blank else labels  # A missing pixel's 0 wraps around.
        if not finds_objects:
            return _Pending(path, source, labels, None, [], [])
        filled = np.ma.filled(labels, self._blank)
        objects, classes = self._split(filled)
        # The classifier has decided whether a fourth channel is alpha: it gives a transparent pixel no class.
        table = measure_objects(np.ma.masked_array(objects, filled == self._blank), source.images[0], has_alpha=False)
        return _Pending(path, source, labels, objects, classes, _format_rows(path, classes, table))

    def _split(self, labels: np.ndarray) -> tuple[np.ndarray, list[int]]:
        """The objects of all measured classes, numbered from 1, and the class of each."""
        objects, classes = np.zeros(labels.shape, np.int32), list[int]()
        for label in self.measured:
            found = split_objects(labels == label, **{"min_size": _MIN_SIZE, **self.split_options})
            objects[found > 0] = found[found > 0] + len(classes)
            classes += [label] * int(found.max())
        return objects, classes

    def _write(self, pending: "_Pending") -> Segmented:
        path, source, labels, objects, classes, rows = pending
        files = self.outputs[path]
        n_pixels = write_map_and_overlay(
            files, source, labels, colors_of(self.classifier), self.n_jobs, objects, self._blank
        )
        if objects is not None:
            numbers = objects.astype(np.uint16 if len(classes) < 2**16 else np.uint32)
            write_raster(files.companion("objects.tif"), label_raster(numbers, source), source=source.raster)
        return Segmented(n_pixels, Counter(classes), rows)


class _Pending(NamedTuple):
    """An image's results, not yet written."""

    path: Path
    source: Source
    labels: Any
    objects: np.ndarray | None
    classes: list[int]
    rows: list[list[Any]]


def _format_rows(path: Path, classes: list[int], table: Mapping[str, np.ndarray]) -> list[list[Any]]:
    """The table's columns in the order of `_HEADERS`, and then the means."""
    means = [values for name, values in table.items() if name.startswith("mean ")]
    columns = [
        [str(path)] * len(classes),
        table["object"].tolist(),
        classes,
        table["area"].astype(int).tolist(),
        *(table[name].round(2).tolist() for name in _DECIMAL_COLUMNS),
        table["at border"].astype(int).tolist(),
        *([Number(f"{mean:.6g}") for mean in values] for values in means),
    ]
    return [list(row) for row in zip(*columns, strict=True)]
