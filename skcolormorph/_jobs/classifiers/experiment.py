"""Training the texture classifier on a folder, and scoring it on images that it has not seen."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer

from ..._base import load_sample
from ...feature import ColorHistogram
from ...feature._textures.band_changes import BAND_CHANGES
from ...feature._textures.bands import Bands
from ...feature._textures.changes import CHANGES, altered_copies
from ...ordering import Ordering
from ..messages import count
from ..progress import call_interruptibly, map_with_progress, track
from .collection import Collection
from .search import Grid, Search

_FOLDS = 5
_IMAGES_AHEAD = 8
_MAX_CHANGED_IMAGES = 200


@dataclass
class Outcome:
    """A trained `model`, and the classes that it and the `baseline` gave to the `tested` images.

    `fold_models` has, for each of those, the classifier and the baseline that were trained without it.
    """

    model: Pipeline
    grid: Grid | None
    trained: Collection
    features: np.ndarray
    method: str
    tested: Collection
    tested_features: np.ndarray
    predicted: np.ndarray
    baseline: np.ndarray
    fold_models: list[tuple[Pipeline, Pipeline]]

    @property
    def baseline_name(self) -> str:
        """What the baseline compares."""
        return "mean spectrum" if self.trained.n_bands else "color histogram"

    @property
    def classifier_names(self) -> tuple[str, str]:
        return "color morphology", f"{self.baseline_name} (baseline)"

    @property
    def scores(self) -> list[tuple[str, str, str]]:
        """Each classifier's name, accuracy and number of mistakes, as text."""
        wrong = np.array([self.predicted, self.baseline]) != self.tested.labels
        return [
            (name, f"{100 * (1 - each.mean()):.1f} %", f"{each.sum():,}")
            for name, each in zip(self.classifier_names, wrong, strict=True)
        ]

    def under_changes(self, n_jobs: int) -> tuple[int, dict[str, np.ndarray]]:
        """A number of tested images, and both accuracies on them as they are and after each change."""
        changes = BAND_CHANGES if self.trained.n_bands else CHANGES

        def check_answers(row: int) -> np.ndarray:
            image = load_sample(self.tested.paths[row])
            versions = [image, *(change(image) for change in changes.values())]
            answers = np.column_stack([model.predict(versions) for model in self.fold_models[row]])
            return answers == self.tested.labels[row]

        rows = self.tested.sample(_MAX_CHANGED_IMAGES, least=1).tolist()
        right = np.mean(list(map_with_progress(check_answers, rows, "Changing", n_jobs, ahead=1)), axis=0)
        return len(rows), dict(zip(["unchanged", *changes], right, strict=True))


class _Trainer:
    """Does what ``template.fit`` would on any rows, but describes the images only once for each ordering."""

    def __init__(self, template: Pipeline, images: Collection, memory: str | None, n_jobs: int) -> None:
        self.template, self.images, self.memory, self.n_jobs = template, images, memory, n_jobs
        self.described: dict[str, tuple[Any, np.ndarray, np.ndarray | None]] = {}

    def fit(self, rows: np.ndarray, ordering: Ordering | None) -> tuple[Pipeline, np.ndarray]:
        """The model of those rows, and its features of all the images."""
        if ordering is not None and ordering.learns:
            descriptor, features, altered = self._describe(ordering, rows)
        else:
            key = repr(ordering)
            self.described[key] = self.described.get(key) or self._describe(ordering, rows[:1])
            descriptor, features, altered = self.described[key]
        model = clone(self.template).set_params(descriptor=descriptor)
        fit = partial(model[-1].fit, groups=self.images[rows].groups_to_leave_out)
        call_interruptibly(fit, features[rows], self.images.labels[rows], None if altered is None else altered[rows])
        return model, features

    def _describe(self, ordering: Ordering | None, rows: np.ndarray) -> tuple[Any, np.ndarray, np.ndarray | None]:
        paths, numbers = self.images.paths, range(getattr(self.template, "copies", 0))
        descriptor = clone(self.template[0]).set_params(ordering=ordering, memory=self.memory)
        call_interruptibly(descriptor.fit, paths[rows])

        def alter(path: Any) -> np.ndarray:
            signal, as_bands = self.template.signal, self.images.n_bands is not None
            return descriptor.transform([altered_copies([path], each, signal, as_bands)[0] for each in numbers])

        features = _describe(lambda path: descriptor.transform([path])[0], paths, "Describing", self.n_jobs)
        # The pixels seed the copies, so all folds share them. A set's own test images, which come last, need none.
        altered = _describe(alter, paths[~self.images.held_out], "Altering", self.n_jobs) if numbers else None
        return descriptor.set_params(memory=None), features, altered  # The model outlives the folder.


def experiment(images: Collection, template: Pipeline, search: bool, n_jobs: int) -> Outcome:
    """Train and score. A search is repeated within each fold, so it never sees what it is tested on."""
    if not search:
        return _experiment(images, template, None, n_jobs)
    with TemporaryDirectory(prefix="skcolormorph-", ignore_cleanup_errors=True) as memory:
        return _experiment(images, template, memory, n_jobs)


def _experiment(images: Collection, template: Pipeline, memory: str | None, n_jobs: int) -> Outcome:
    """It searches if it has a `memory` for the features."""
    labels, training = images.labels, np.flatnonzero(~images.held_out)
    if images.held_out.any():
        splits = [(training, np.flatnonzero(images.held_out))]
        method = f"on the set's own {count(len(splits[0][1]), 'test image')}"
    else:
        splits = images.folds(_FOLDS, min_groups=2 if memory else 1)
        method = f"by {len(splits)}-fold cross-validation{'' if images.groups is None else ' on unseen groups'}"
    if any(np.unique(labels[train], return_counts=True)[1].min() < 2 for train, _ in splits):
        warnings.warn(
            "A class is tested after learning from one image, which shows nothing of how it varies. "
            "The accuracy says little: give each class five images or more.",
            stacklevel=1,
        )
    trainer, searcher = _Trainer(template, images, memory, n_jobs), Search(memory, n_jobs) if memory else None
    counter = (FunctionTransformer(_mean_spectra) if images.n_bands else ColorHistogram()).fit(list(images.paths[:1]))
    counts = _describe(lambda path: counter.transform([path])[0], images.paths, "Baseline", n_jobs)

    def learn(rows: np.ndarray) -> tuple[Grid | None, Pipeline, np.ndarray]:
        grid = searcher(images[rows]) if searcher else None
        return grid, *trainer.fit(rows, grid.best if grid else None)

    predicted, baseline = np.empty_like(labels), np.empty_like(labels)
    fold_models: dict[int, tuple[Pipeline, Pipeline]] = {}
    for train, test in track(splits, "Testing"):
        grid, model, features = learn(train)
        nearest = KNeighborsClassifier(1).fit(counts[train], labels[train])
        predicted[test], baseline[test] = model[-1].predict(features[test]), nearest.predict(counts[test])
        fold_models |= dict.fromkeys(test.tolist(), (model, make_pipeline(counter, nearest)))
    if len(splits) > 1:
        for rows in track([training], "Training"):  # The model that is kept learns from all the images.
            grid, model, features = learn(rows)

    tested = sorted(fold_models)
    return Outcome(
        model=model,
        grid=grid,
        trained=images[training],
        features=features[training],
        method=method,
        tested=images[tested],
        tested_features=features[tested],
        predicted=predicted[tested],
        baseline=baseline[tested],
        fold_models=[fold_models[row] for row in tested],
    )


def _mean_spectra(samples: list[Any]) -> np.ndarray:
    return np.array([Bands.read(load_sample(sample)).mean for sample in samples])


def _describe(function: Callable[[Any], np.ndarray], paths: np.ndarray, label: str, n_jobs: int) -> np.ndarray:
    return np.array(list(map_with_progress(function, list(paths), label, n_jobs, ahead=_IMAGES_AHEAD)))
