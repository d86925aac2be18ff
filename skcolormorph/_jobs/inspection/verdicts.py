"""Each file's verdict, its overlay, and the table of all."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._base.pixels import plain_map
from ...io._imwrite import write_raster
from ...io._raster.raster import array_raster
from ...segmentation import SurfaceInspector
from ..label_maps.files import shows_tile_progress
from ..label_maps.overlay import overlay_step
from ..paths import find_inputs, names_an_image, not_a_folder, refuse_clashes
from ..runner import Run, run_over_files
from ..tables import Number
from .model import open_surface, usual_heat
from .overlay import draw_heat

HEADERS = ("image", "verdict", "heat", "row", "column", "flagged pixels")
TABLE_NAME = "verdicts.csv"

_ROWS_AT_ONCE = 256  # Of an overlay. A large image's heat map is never whole in memory.


class Verdict(NamedTuple):
    """An image's greatest heat, its place, and the number of pixels above 1."""

    heat: float
    row: int
    column: int
    n_flagged: int

    @property
    def is_faulty(self) -> bool:
        return self.heat > 1


def plan_overlays(sources: Sequence[Path], destination: str | None) -> dict[Path, Path | None]:
    """Each image, with its overlay in a folder that mirrors the inputs'; or without a destination, with None."""
    if destination and names_an_image(destination):
        raise not_a_folder(destination)
    names = find_inputs(sources, Path(destination) if destination else None)
    # Earlier overlays that lie beside their images are no inputs, unless the user names them.
    earlier = set(map(_overlay_name, names))
    names = {path: name for path, name in names.items() if path in sources or path not in earlier}
    if not destination:
        return dict.fromkeys(names)
    overlays = {path: destination / _overlay_name(name) for path, name in names.items()}
    refuse_clashes(overlays)
    return dict(overlays)


def inspect_files(inspector: SurfaceInspector, overlays: Mapping[Path, Path | None], n_jobs: int) -> Run:
    """Judge each file, and write its overlay if it has one."""
    verbose = shows_tile_progress(overlays)
    inspector.set_params(n_jobs=n_jobs if len(overlays) == 1 else None, verbose=verbose)
    compute = partial(_inspect, inspector, overlays)
    run = run_over_files(list(overlays), compute, _write, label=None if verbose else "Inspecting", n_jobs=n_jobs)
    for path, _ in run.failed if run.done else ():
        if (stale := overlays[path]) and stale.is_file():  # It would contradict the new table.
            stale.unlink()
    return run


def table_rows(run: Run, paths: Sequence[Path]) -> list[list[str]]:
    """A row for each file. One that could not be inspected has a row too, lest it pass for sound."""
    verdicts = dict(run.done)
    return [[str(path), *_cells(verdicts.get(path))] for path in paths]


def _overlay_name(image: Path) -> Path:
    return image.with_name(f"{image.stem}-heat.png")


def _cells(verdict: Verdict | None) -> list[str]:
    if verdict is None:
        return ["not inspected", "", "", "", ""]
    numbers = [f"{verdict.heat:.3f}", verdict.row, verdict.column, verdict.n_flagged]
    return ["faulty" if verdict.is_faulty else "sound", *map(Number, numbers)]


def _inspect(
    inspector: SurfaceInspector, overlays: Mapping[Path, Path | None], path: Path
) -> tuple[Verdict, Path | None, np.ndarray | None]:
    image = open_surface(path)
    step = overlay_step(image.shape)
    verdict, small_heat = _summarize(plain_map(inspector.transform([image])[0], np.nan), step)
    if overlays[path] is None:
        return verdict, None, None
    return verdict, overlays[path], draw_heat(image[::step, ::step], small_heat, usual_heat(inspector))


def _summarize(heat: Any, step: int) -> tuple[Verdict, np.ndarray]:
    """A heat map's verdict; and its greatest value in each square of `step` pixels, so that no small defect is lost."""
    peaks, n_flagged, shrunk = [], 0, []
    for top in range(0, len(heat), step * _ROWS_AT_ONCE):
        strip = np.nan_to_num(np.asarray(heat[top : top + step * _ROWS_AT_ONCE]), nan=-1)
        row, column = np.unravel_index(strip.argmax(), strip.shape)
        peaks.append((float(strip[row, column]), top + int(row), int(column)))
        n_flagged += int(np.count_nonzero(strip > 1))
        for axis in (0, 1):
            strip = np.maximum.reduceat(strip, np.arange(0, strip.shape[axis], step), axis)
        shrunk.append(strip)
    verdict = Verdict(*max(peaks, key=lambda peak: peak[0]), n_flagged)
    if verdict.heat < 0:
        raise ValueError("Every pixel is missing, so it is neither sound nor faulty.")
    return verdict, np.concatenate(shrunk)


def _write(result: tuple[Verdict, Path | None, np.ndarray | None]) -> Verdict:
    verdict, path, overlay = result
    if path is not None and overlay is not None:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_raster(path, array_raster(overlay))
    return verdict
