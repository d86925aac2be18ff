"""Checking a collection's images before a classifier is trained on them."""

import warnings
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ..._base import Pixels, load_sample
from ...feature._textures.bands import Bands, are_bands
from ...feature._textures.pictures import read_picture
from ..messages import count
from ..runner import run_over_files
from .collection import Collection, check_classes

_DECIDING_FILES = 15


def keep_usable(
    listed: Collection, search: bool, as_bands: bool, skip_bad: bool, n_jobs: int
) -> tuple[Collection, tuple[int, ...]]:
    """The images that the classifier can take, and the median rows and columns of those that it will learn from."""
    names = np.unique(listed.labels)
    check_classes(listed, names, search)
    color_space = None if as_bands else "auto"
    n_bands = _usual_bands(listed.paths, color_space)
    read = partial(_read_shape, color_space, n_bands)
    run = run_over_files(list(listed.paths), read, label="Reading", n_jobs=n_jobs, ahead=32)
    run.report_failures(skip_bad)
    shapes = dict(run.done)
    images = replace(listed[[path in shapes for path in listed.paths]], n_bands=n_bands)
    check_classes(images, names, search)
    median = np.median([shapes[path] for path in images.paths[~images.held_out]], axis=0)
    return images, tuple(median.astype(int).tolist())


def _usual_bands(paths: np.ndarray, color_space: str | None) -> int | None:
    """What most of a few files, spread over the collection, have. So one stray file is named, and not all others."""
    votes = Counter[int | None]()
    for path in paths[:: max(len(paths) // _DECIDING_FILES, 1)]:
        # Each file's faults are reported when all are read.
        with suppress(OSError, ValueError, TypeError), warnings.catch_warnings(action="ignore"):
            votes[_count_bands(load_sample(path), color_space)] += 1
    return votes.most_common(1)[0][0] if votes else None


def _count_bands(image: np.ndarray, color_space: str | None) -> int | None:
    n_channels = Pixels.read(image).n_channels
    return n_channels if are_bands(n_channels, color_space) else None


def _read_shape(color_space: str | None, n_bands: int | None, path: Path) -> tuple[int, ...]:
    image = load_sample(path)
    if (found := _count_bands(image, color_space)) != n_bands:
        this, others = (count(each, "band") if each else "gray or color" for each in (found, n_bands))
        raise ValueError(f"This image has {this}, but most have {others}. Give all images the same bands.")
    return (Bands.read(image).values if n_bands else read_picture(image)[0]).shape[:2]
