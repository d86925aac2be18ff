"""The images that ``--train`` and ``--masks`` name."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ._files import expand, report_failures
from ._program import MISTAKES, explain
from ._source import Source
from ._terminal import work_through
from ._values import read_mask


class Example(NamedTuple):
    """A file's `samples` for an estimator, and its `mask` if it has one."""

    path: Path
    samples: list[Any]
    mask: np.ndarray | None
    only_looks_like_color: bool


@dataclass
class Examples:
    """Images to learn from, with their masks if there are any."""

    paths: list[Path]
    masks: list[Path] | None

    @property
    def files(self) -> list[Path]:
        """Every file that is read."""
        return self.paths + (self.masks or [])

    def read(self, skip_bad: bool = False, jobs: int = 1) -> list[Example]:
        """Every example, or with `skip_bad` every one that can be read."""
        if not self.paths:
            return []
        found = list(work_through(self._read, range(len(self.paths)), "Reading", jobs, ahead=1))
        failures = [(path, each) for path, each in zip(self.paths, found, strict=True) if isinstance(each, str)]
        report_failures(failures, len(found), skip_bad)
        return [each for each in found if isinstance(each, Example)]

    def _read(self, number: int) -> Example | str:
        path = self.paths[number]
        try:
            source = Source.read(path)
            # An estimator reads an ordinary picture again when it needs it, so many need not fit in memory.
            samples = source.images if source.raster.holds_measurements else [path]
            mask = read_mask(self.masks[number]) if self.masks else None
            return Example(path, samples, mask, source.only_looks_like_color)
        except MISTAKES as error:
            return explain(error)


def find_examples(train: Sequence[Path], masks: Path | None, inputs: Sequence[Path]) -> Examples:
    """Pair training images with masks by name. Masks alone belong to the inputs."""
    paths = expand(train) or list(inputs if masks else [])
    if masks is None:
        return Examples(paths, None)
    candidates = expand([masks])
    if masks.is_file() and len(paths) == 1:
        return Examples(paths, candidates)
    by_stem: dict[str, list[Path]] = {}
    for mask in candidates:
        by_stem.setdefault(mask.stem, []).append(mask)
    for path in paths:
        if (found := len(by_stem.get(path.stem, []))) != 1:
            raise ValueError(f"'{path}' needs one mask named {path.stem}.* in '{masks}', but has {found}.")
    return Examples(paths, [by_stem[path.stem][0] for path in paths])
