"""Checking a collection's images before a classifier is trained on them."""

from pathlib import Path

import numpy as np

from ..._base import load_sample
from ...feature._textures.pictures import read_picture
from ..runner import run_over_files
from .collection import Collection, check_classes


def keep_usable(listed: Collection, search: bool, skip_bad: bool, n_jobs: int) -> tuple[Collection, tuple[int, ...]]:
    """The images that the classifier can take, and the median rows and columns of those that it will learn from."""
    names = np.unique(listed.labels)
    check_classes(listed, names, search)
    run = run_over_files(list(listed.paths), _read_shape, label="Reading", n_jobs=n_jobs, ahead=32)
    run.report_failures(skip_bad)
    shapes = dict(run.done)
    images = listed[[path in shapes for path in listed.paths]]
    check_classes(images, names, search)
    median = np.median([shapes[path] for path in images.paths[~images.held_out]], axis=0)
    return images, tuple(median.astype(int).tolist())


def _read_shape(path: Path) -> tuple[int, ...]:
    colors, _ = read_picture(load_sample(path))
    return colors.shape[:2]
