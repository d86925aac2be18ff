"""What ``train --search`` tries, and how it chooses."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from PIL import ImageColor
from scipy.spatial.distance import cdist
from sklearn.base import clone

from ..._base import load_sample
from ...color import parse_color
from ...color._spaces import LAB
from ...feature import ColorTextureDescriptor, KernelDiscriminant
from ...feature._textures.pictures import read_picture
from ...ordering import Ordering, QuantizedOrdering, ReferenceOrdering
from ..operators.catalog import name_of
from ..progress import call_interruptibly, map_with_progress, track
from .collection import Collection

_ALPHAS = (1, 10, 40)
_PROPOSALS, _FOLDS, _MAX_IMAGES = 3, 3, 600
_MAX_LOADED_BYTES = 1 << 28


@dataclass
class Grid:
    """The `settings` that were tried, each an ordering and its α, and their mean accuracies."""

    settings: list[dict[str, Any]]
    scores: np.ndarray

    @property
    def best(self) -> Ordering:
        """The ordering that scored highest; in a tie, the first."""
        return _ordering(self.settings[self.scores.argmax()])

    @property
    def choice(self) -> str:
        """A sentence that names it, by the options of ``apply``."""
        best = self.best.get_params()
        names = [name for name in ("alpha", "reference", "priority") if best.get(name) is not None]
        return f"The search chose ordering={name_of(type(self.best))}, {', '.join(f'{n}={best[n]}' for n in names)}."


@dataclass
class Search:
    """Scores orderings on any part of a collection. The folder `memory` keeps the features from fold to fold."""

    memory: str
    n_jobs: int
    colors: dict[Path, np.ndarray] = field(default_factory=dict)

    def __call__(self, images: Collection) -> Grid:
        """What ``GridSearchCV`` finds for an ordering, the features that it affects and a discriminant."""
        images = images[images.sample(_MAX_IMAGES, least=2 * _FOLDS)]
        settings = self._settings_for_bands() if images.n_bands else self._settings_for_colors(images.paths)
        samples, folds = self._load_some(images.paths), images.folds(_FOLDS)
        scores = [
            np.mean([call_interruptibly(self._score, _ordering(setting), images, samples, *fold) for fold in folds])
            for setting in track(settings, "Searching")
        ]
        return Grid(settings, np.array(scores))

    def _settings_for_colors(self, paths: np.ndarray) -> list[dict[str, Any]]:
        if new := [path for path in paths if path not in self.colors]:
            found = map_with_progress(_color_shares, new, "Finding colors", self.n_jobs, ahead=8)
            self.colors.update(zip(new, found, strict=True))
        references = propose_references(np.mean([self.colors[path] for path in paths], axis=0))
        orderings = [*map(ReferenceOrdering, ["mean", *references]), QuantizedOrdering()]
        settings = [{"ordering": ordering, "alpha": alpha} for ordering in orderings for alpha in _ALPHAS]
        # Under an ordering that learns, every fold describes the images anew, so it is tried with one α only.
        return [*settings, {"ordering": QuantizedOrdering(priority="histogram"), "alpha": 10}]

    def _settings_for_bands(self) -> list[dict[str, Any]]:
        """Nearness to each image's mean spectrum, and to darkness. Any α would learn the bands' ranges in each fold."""
        return [{"ordering": ReferenceOrdering(each, color_space=None), "alpha": None} for each in ("mean", 0)]

    def _load_some(self, paths: np.ndarray) -> list[Any]:
        """As many of the images as may stay in memory, and the paths of the rest. Finding features takes the pixels."""
        samples, room = list(paths), _MAX_LOADED_BYTES
        for row, image in enumerate(map_with_progress(load_sample, list(paths), "Reading", self.n_jobs, ahead=8)):
            if (room := room - image.nbytes) < 0:
                break
            samples[row] = image
        return samples

    def _score(
        self, ordering: Ordering, images: Collection, samples: list[Any], train: np.ndarray, test: np.ndarray
    ) -> float:
        descriptor = ColorTextureDescriptor(
            ordering,
            groups=["color", "ordered"],
            color_space=None if images.n_bands else "auto",
            memory=self.memory,
            n_jobs=self.n_jobs,
        )
        features = descriptor.fit([samples[row] for row in train]).transform(samples)
        classifier = KernelDiscriminant()
        classifier.fit(features[train], images.labels[train], groups=images[train].groups_to_leave_out)
        return classifier.score(features[test], images.labels[test])


def _ordering(setting: dict[str, Any]) -> Ordering:
    return clone(setting["ordering"]).set_params(alpha=setting["alpha"])


def propose_references(shares: np.ndarray) -> list[str]:
    """Named colors, chosen one by one so that the pixels' mean distance to the nearest of them is least."""
    names, lab = _named_colors()
    distances, present = cdist(lab, lab), np.flatnonzero(shares)
    chosen, nearest = [], np.full(len(names), np.inf)
    for _ in range(min(_PROPOSALS, len(present))):
        best = present[(np.minimum(distances[present], nearest) @ shares).argmin()]
        chosen.append(names[best])
        nearest = np.minimum(nearest, distances[best])
    return chosen


def _color_shares(path: Path) -> np.ndarray:
    """The share of an image's pixels that is nearest to each named color."""
    colors, valid = read_picture(load_sample(path))
    colors = colors.reshape(-1, colors.shape[-1]) if valid is None else colors[valid]
    drawn = LAB.encode(colors[np.random.default_rng(0).integers(len(colors), size=256)])
    names, lab = _named_colors()
    return np.bincount(cdist(drawn, lab).argmin(axis=1), minlength=len(names)) / len(drawn)


@cache
def _named_colors() -> tuple[list[str], np.ndarray]:
    names = sorted(name for name in ImageColor.colormap if "grey" not in name)
    return names, LAB.encode(np.array([parse_color(name) for name in names]))
