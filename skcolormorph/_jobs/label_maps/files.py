"""The files that ``predict --map`` and ``segment`` write for an image: a label map, and an overlay to look at."""

import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...io._atomic import check_destination
from ...io._formats.writers import FORMATS, TIFF, check_suffix
from ...io._imwrite import write_raster
from ...io._raster.raster import Raster, array_raster, in_any_channel
from ...io._raster.results import with_map
from ...io._source import Source
from ..messages import UsageError, warn
from ..paths import find_inputs, names_an_image, not_a_folder, refuse_clashes
from ..pictures import with_label_colors
from ..progress import call_interruptibly
from ..writing import write_results
from .overlay import draw_overlay, overlay_step


@dataclass(frozen=True)
class MapFiles:
    """An image's label map, and the beginning of the names of the files that go with it.

    A stack's label map goes to `stack_labels`, which is None if the user has named a PNG, or the image is no stack.
    """

    labels: Path
    stem: Path
    stack_labels: Path | None

    def companion(self, ending: str) -> Path:
        """The file whose name ends so."""
        return self.stem.with_name(f"{self.stem.name}-{ending}")


def plan_maps(sources: Sequence[Path], destination: str, without: Sequence[Path] = ()) -> dict[Path, MapFiles]:
    """The outputs of each image, in a folder that mirrors the inputs'; or of one image, under the name given."""
    target = Path(destination)
    names = find_inputs(sources, target, without)
    if names_an_image(destination):
        if len(names) != 1:
            raise not_a_folder(destination)
        if FORMATS[check_suffix(target)].name not in ("PNG", "TIFF", "NumPy"):
            raise UsageError("A label map must keep its numbers. End its name in .png, .tif or .npy.")
        check_destination(target)
        return dict.fromkeys(
            names, MapFiles(target, target.with_suffix(""), None if target.suffix.lower() == ".png" else target)
        )

    stems = {path: target / name.with_suffix("") for path, name in names.items()}
    # Earlier results that lie among the images are no inputs, unless the user names them.
    earlier = {Path(f"{stem.resolve()}-{kind}") for stem in stems.values() for kind in ("labels", "overlay", "objects")}
    stems = {
        path: stem for path, stem in stems.items() if path in sources or path.resolve().with_suffix("") not in earlier
    }
    refuse_clashes(stems)
    return {path: _files_in_folder(path, stem) for path, stem in stems.items()}


def _files_in_folder(source: Path, stem: Path) -> MapFiles:
    tiff, png = Path(f"{stem}-labels.tif"), Path(f"{stem}-labels.png")
    is_tiff = FORMATS.get(source.suffix.lower()) is TIFF
    return MapFiles(tiff if is_tiff else png, stem, tiff if may_be_stack(source) else None)


def may_be_stack(path: Path) -> bool:
    """Whether files of this name's format can hold several planes."""
    return path.suffix.lower() == ".npy" or FORMATS.get(path.suffix.lower()) is TIFF


def open_whole_or_lazily(path: Path, output: Path | None = None) -> Source:
    """A file; as Dask arrays if it is large, and its `output` can be written in parts."""
    may_be_lazy = output is None or FORMATS[check_suffix(output)] is TIFF
    return (Source.open_lazily(path) if may_be_lazy else None) or Source.read(path)


def open_plane(path: Path, output: Path | None = None) -> Source:
    """A file of one flat image, whole or lazily."""
    source = open_whole_or_lazily(path, output)
    if source.raster.samples.ndim > 3:
        raise ValueError("It is a stack or a volume. Give one plane of it.")
    return source


def write_map_and_overlay(
    files: MapFiles,
    source: Source,
    labels: Any,
    colors: Mapping[int, str],
    n_jobs: int,
    objects: np.ndarray | None = None,
    blank: int = 0,
) -> Counter[int]:
    """Write labels at their source's place, with `blank` where it is missing. Returns the pixel count of each."""
    step, counts = overlay_step(labels.shape), Counter[int]()
    small_images, small_labels = [], []

    def to_raster(part: Source, results: Sequence[np.ndarray]) -> Raster:
        """Also count the labels of this part, and keep the pixels that the overlay shows."""
        image, rows_above = part.images[0], counts.total() // labels.shape[1]
        is_missing = in_any_channel(np.atleast_3d(np.ma.getmaskarray(image)))
        values = np.where(is_missing, blank, np.ma.filled(results[0], blank))
        in_overlay = np.s_[-rows_above % step :: step, ::step]
        small_images.append(image[in_overlay].copy())
        small_labels.append(values[in_overlay].copy())
        found, sizes = np.unique(values, return_counts=True)
        counts.update(dict(zip(found.tolist(), sizes.tolist(), strict=True)))
        raster = label_raster(values, part)
        if files.labels.suffix.lower() == ".png":
            raster = with_label_colors(raster, colors)
        nodata = str(blank) if part.raster.metadata.is_scene else None
        return replace(raster, valid=None, metadata=replace(raster.metadata, nodata=nodata))

    dropped = write_results(files.labels, source, [labels], to_raster, n_jobs=n_jobs, verbose=True)
    if set(counts) == {blank}:
        warn(f"'{source.raster.name}': Every pixel is missing, so its map is empty.")
    if dropped:
        warn(f"'{files.labels}': Written without: {', '.join(dropped)}.")
    image, outlined = np.ma.concatenate(small_images), None if objects is None else objects[::step, ::step]
    overlay = call_interruptibly(draw_overlay, image, np.concatenate(small_labels), colors, outlined)
    write_raster(files.companion("overlay.png"), array_raster(overlay))
    return counts


def label_raster(labels: np.ndarray, source: Source) -> Raster:
    """Compressed labels, with their source's position and a mask where it is missing."""
    raster = with_map(labels[..., None], None, source.raster)
    metadata = raster.metadata
    if metadata.storage and not metadata.stack:
        metadata = replace(metadata, storage=replace(metadata.storage, compression="zlib"))
    return replace(raster, metadata=metadata)


def shows_tile_progress(outputs: Mapping[Path, object]) -> bool:
    """Whether the progress bar counts one image's tiles, rather than the images."""
    return len(outputs) == 1 and sys.stderr.isatty()
