"""An inspector, from files of sound samples."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..._base import Pixels, is_lazy
from ...segmentation import SurfaceInspector
from ..label_maps.files import open_whole_or_lazily
from ..progress import call_interruptibly
from ..runner import run_over_files


def open_surface(path: Path) -> Any:
    """A file's one image; as a Dask array if it is large."""
    source = open_whole_or_lazily(path)
    if source.raster.pages > 1 or len(source.images) > 1 or source.images[0].ndim > 3:
        raise ValueError("It has several pages or planes. Give each as a file of its own.")
    return source.images[0]


def learn_from_files(
    paths: Sequence[Path], max_false_alarm: float | None, skip_bad: bool, n_jobs: int
) -> SurfaceInspector:
    """Check the files, and learn from them."""
    run = run_over_files(paths, _checked_sample, label="Reading", n_jobs=n_jobs)
    run.report_failures(skip_bad)
    inspector = SurfaceInspector(n_jobs=n_jobs)
    if max_false_alarm is not None:
        inspector.set_params(max_false_alarm=max_false_alarm)
    call_interruptibly(inspector.fit, run.results, label="Learning")
    return inspector.set_params(n_jobs=None)


def usual_heat(inspector: SurfaceInspector) -> float:
    """The greatest heat of a typical sound image."""
    return float(np.median(inspector.sound_scores_))


def _checked_sample(path: Path) -> Any:
    """The path, so that not all images are in memory at once; or a large file's Dask array."""
    image = open_surface(path)
    if is_lazy(image):
        return image
    if not Pixels.read(image).valid_map.any():
        raise ValueError("Every pixel is missing.")
    return path
