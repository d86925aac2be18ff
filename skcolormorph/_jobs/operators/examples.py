"""The images that ``--train`` and ``--masks`` name."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import mode
from typing import Any, NamedTuple

import numpy as np

from ...io import imread, read_labels
from ...io._source import Source
from ..messages import UsageError, count
from ..paths import expand_folders
from ..progress import call_interruptibly
from ..runner import run_over_files
from .recipe import Recipe


class Example(NamedTuple):
    """A file's `samples` for an estimator, and its `mask` if it has one."""

    path: Path
    samples: list[Any]
    mask: np.ndarray | None
    has_bands_mistaken_for_color: bool
    n_channels: int


@dataclass
class ExampleFiles:
    """Images to learn from, and the mask of each if they have masks."""

    paths: list[Path]
    masks: dict[Path, Path]

    @property
    def files(self) -> list[Path]:
        """Every file that is read."""
        return [*self.paths, *self.masks.values()]

    def read(self, skip_bad: bool = False, n_jobs: int = 1) -> list[Example]:
        """Every example, or with `skip_bad` every one that can be read."""
        run = run_over_files(self.paths, self._read, label="Reading" if self.paths else None, n_jobs=n_jobs)
        run.report_failures(skip_bad)
        return run.results

    def _read(self, path: Path) -> Example:
        source = Source.read(path)
        # An estimator reads an ordinary picture again when it needs it, so many need not fit in memory.
        samples = source.images if source.raster.holds_measurements else [path]
        mask = _read_mask(self.masks[path]) if self.masks else None
        return Example(
            path, samples, mask, source.has_bands_mistaken_for_color, np.atleast_3d(source.images[0]).shape[-1]
        )


def _read_mask(path: Path) -> np.ndarray:
    # Under the array's mask, a transparent pixel is −1, which estimators take for "no label".
    mask = np.ma.getdata(read_labels(path, kind="mask"))
    if mask.min() > 0 and np.ptp(imread(path, page=0), axis=(0, 1)).any():
        raise ValueError(
            f"Its mask '{path}' has several colors but no black, and every color but black is foreground. "
            "Paint the background black, and leave transparent what has no label."
        )
    return mask


def find_examples(train: Sequence[Path], masks: Path | None, inputs: Sequence[Path]) -> ExampleFiles:
    """Pair training images with masks by name. Masks alone belong to the inputs."""
    paths = expand_folders(train)
    if masks is None:
        return ExampleFiles(paths, {})
    paths, candidates = paths or list(inputs), expand_folders([masks])
    if masks.is_file() and len(paths) > 1:
        raise ValueError(
            f"'{masks}' is one mask for {len(paths)} images. Give a folder of masks with the images' names."
        )
    if masks.is_file():
        return ExampleFiles(paths, {paths[0]: masks})
    by_stem: dict[str, list[Path]] = {}
    for mask in candidates:
        by_stem.setdefault(mask.stem, []).append(mask)
    for path in paths:
        if (found := len(by_stem.get(path.stem, []))) != 1:
            raise ValueError(
                f"'{path}' needs one mask named {path.stem}.* in '{masks}', but has {found}. "
                "Give each image one, or leave this image out."
            )
    return ExampleFiles(paths, {path: by_stem[path.stem][0] for path in paths})


def train_on_examples(recipe: Recipe, examples: Sequence[Example]) -> None:
    """Train on the masks or, for an ordering that tells classes apart, on the names of the images' folders."""
    if not examples:
        return
    if not recipe.learns and examples[0].mask is not None:
        raise UsageError("Nothing here learns from --masks. Leave it out, or add --ordering supervised, for example.")
    if not recipe.learns:
        raise UsageError("Nothing here learns from --train. Add --ordering histogram, for example.")
    samples = [sample for each in examples for sample in each.samples]
    targets: Any = None
    if examples[0].mask is not None:
        targets = [each.mask for each in examples for _ in each.samples]
    elif hasattr(getattr(recipe.steps[0], "ordering", None), "predict"):
        targets = [each.path.resolve().parent.name for each in examples for _ in each.samples]
    try:
        call_interruptibly(recipe.train, samples, targets, any(each.has_bands_mistaken_for_color for each in examples))
    except ValueError as error:
        usual = mode(each.n_channels for each in examples)
        if odd := [each for each in examples if each.n_channels != usual]:
            error.add_note(f"'{odd[0].path}' has {count(odd[0].n_channels, 'channel')}, where most have {usual}.")
        raise
