"""Label maps from a classifier of whole images, which is given their tiles."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...feature import classify_tiles
from ...feature._fitted_classifier import FittedClassifier
from ...io._source import Source
from ..classifiers.prediction import NO_CLASS
from ..messages import warn
from ..pictures import class_colors
from ..runner import Run, run_over_files
from ..tables import as_csv
from ..writing import write_bytes
from .files import MapFiles, open_plane, shows_tile_progress, write_map_and_overlay


def files_of_maps(outputs: Mapping[Path, MapFiles]) -> list[Path]:
    """Every file that `map_files` writes."""
    endings = ("overlay.png", "classes.csv")
    return [path for files in outputs.values() for path in (files.labels, *map(files.companion, endings))]


def map_files(
    classifier: FittedClassifier, outputs: Mapping[Path, MapFiles], tile: tuple[int, int], overlap: float, n_jobs: int
) -> Run:
    """Write each image's map, overlay and legend. Its result is the legend: rows of label, class, color and pixels."""
    names = dict(enumerate(map(str, classifier.last_step.classes_), 1))
    colors = class_colors(list(names))
    if classifier.reject:
        names[classifier.n_answers], colors[classifier.n_answers] = NO_CLASS, "black"
    verbose = shows_tile_progress(outputs)

    def write(opened: tuple[Path, Source]) -> list[list[Any]]:
        path, source = opened
        image, files = source.images[0], outputs[path]
        if np.less_equal(image.shape[:2], tile).all():
            warn(f"'{path}' is no larger than one tile of {tile[1]} x {tile[0]} pixels. Give a smaller --tile.")
        model, reject = classifier.model, classifier.reject
        labels = classify_tiles(model, image, tile=tile, overlap=overlap, reject=reject, n_jobs=n_jobs, verbose=verbose)
        counts = write_map_and_overlay(files, source, labels, colors, n_jobs)
        legend = [[label, name, colors[label], counts[label]] for label, name in names.items()]
        write_bytes(files.companion("classes.csv"), as_csv(["label", "class", "color", "pixels"], legend))
        return legend

    return run_over_files(
        list(outputs),
        compute=lambda path: (path, open_plane(path, outputs[path].labels)),
        write=write,
        label=None if verbose else "Mapping",
    )
