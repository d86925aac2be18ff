"""An inspector, from files of sound samples or from a model file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..._base import Pixels, is_lazy, load_sample
from ...io import load_model
from ...io._source import Source
from ...segmentation import SurfaceInspector
from ..messages import warn
from ..progress import call_interruptibly
from ..runner import run_over_files

_SUSPECT = 2.5  # A training image that is so many times as hot as the usual one may not be sound.


def open_surface(path: Path) -> Any:
    """A file's one image; as a Dask array if it is large."""
    source = Source.open_lazily(path)
    image = load_sample(path) if source is None else source.images[0]
    if image.ndim > 3:
        raise ValueError("It is a stack or a volume. Give its planes as files of their own.")
    return image


def learn_from_files(
    paths: Sequence[Path], max_false_alarm: float | None, skip_bad: bool, n_jobs: int
) -> SurfaceInspector:
    """Check the files, learn from them, and warn of any that is unlike the rest."""
    run = run_over_files(paths, _checked_sample, label="Reading", n_jobs=n_jobs)
    run.report_failures(skip_bad)
    inspector = SurfaceInspector(n_jobs=n_jobs)
    if max_false_alarm is not None:
        inspector.set_params(max_false_alarm=max_false_alarm)
    call_interruptibly(inspector.fit, run.results, label="Learning")
    for (path, _), heat in zip(run.done, inspector.sound_scores_ / usual_heat(inspector), strict=True):
        if heat > _SUSPECT:
            warn(f"'{path}' is unlike the other sound images: {heat:.1f} times as hot. If it is faulty, remove it.")
    return inspector.set_params(n_jobs=None)


def load_inspector(path: Path) -> SurfaceInspector:
    """The trained inspector in a model file."""
    if not path.exists():
        raise ValueError(f"There is no model '{path}'. Add --sound to make it.")
    model = load_model(path)
    model = getattr(model, "best_estimator_", model)
    if not (isinstance(model, SurfaceInspector) and hasattr(model, "offset_")):
        raise ValueError(f"'{path}' holds no trained SurfaceInspector. Make one with --sound.")
    return model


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
