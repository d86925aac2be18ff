"""The two passes over the sound images: one to learn them, and one to try each on a model that has not seen it."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..._base.tiles import Box
from .cells import Cells, Distances, Surface
from .sound import Gaussians, Moments, total

_ENOUGH_IMAGES = 5
_MOST_FOLDS = 10
_KEPT_BYTES = 2**29  # Of cells, between the passes. Those that do not fit are described again.
_LEAST_THRESHOLD = 3  # The oddness of one sound cell in twenty, for samples that are all alike.


@dataclass(frozen=True)
class HoldOut:
    """How sound images are held out: in folds, and a single one strip by strip. A few are scored by strips too."""

    n_images: int

    @property
    def n_strips(self) -> int:
        return math.ceil(_ENOUGH_IMAGES / self.n_images)

    def strips(self, shape: tuple[int, ...]) -> np.ndarray:
        """The strip of each of an image's cells."""
        axis = int(np.argmax(shape))
        return np.broadcast_to(np.indices(shape, sparse=True)[axis] * self.n_strips // shape[axis], shape)

    def folds(self, image_number: int, shape: tuple[int, ...]) -> np.ndarray:
        """The fold of each of an image's cells."""
        return self.strips(shape) if self.n_images == 1 else np.broadcast_to(image_number % _MOST_FOLDS, shape)

    def threshold(self, oddness: Sequence[np.ndarray], max_false_alarm: float) -> float:
        """What about that share of new sound images exceed, given the cells' oddness in each held-out one."""
        peaks = [each[self.strips(each.shape) == n].max(initial=0) for each in oddness for n in range(self.n_strips)]
        passing = (1 - max_false_alarm) ** (1 / self.n_strips)  # An image passes only if all its strips do.
        return max(predict_quantile(np.array([peak for peak in peaks if peak], float), passing), _LEAST_THRESHOLD)

    def warn_if_too_few(self, max_false_alarm: float) -> None:
        """Warn where the threshold lies far beyond what the images can show."""
        rough, sound = math.ceil(0.25 / max_false_alarm), math.ceil(1 / max_false_alarm) - 1
        if self.n_images < (needed := max(rough, _ENOUGH_IMAGES)):
            warnings.warn(
                f"{self.n_images} sound image(s) are too few to set the threshold for a false alarm in "
                f"{100 * max_false_alarm:.3g} % of images, so it is a guess. Give at least {needed}, and better "
                f"{max(sound, 2 * needed)}; or rank images by their scores, and trust no verdict.",
                stacklevel=5,
            )


def predict_quantile(scores: np.ndarray, share: float) -> float:
    """A value that a new score stays within, with that probability."""
    scores, count = np.sort(scores), len(scores)
    # A new score is equally likely to fall into each of the count + 1 gaps around the sorted ones.
    rank = max(math.ceil((count + 1) * share - 1e-9), 1)
    if rank <= count:
        return float(scores[rank - 1])
    # It lies beyond all that were seen. Take the scores' logarithms as normal, and predict a new one.
    logs = np.log(scores)
    predicted = logs.mean() + special.stdtrit(count - 1, share) * logs.std(ddof=1) * math.sqrt(1 + 1 / count)
    return max(math.exp(min(predicted, 50)), float(scores[-1]))


def study(
    surface_of: Callable[[Any], Surface], hold_out: HoldOut, image: Any, number: int, **tiling: Any
) -> tuple[dict[int, Moments], list[Cells | None]]:
    """The moments of an image's cells, by fold; and the cells of each tile, if there is room to keep them."""
    surface = surface_of(image)
    folds = hold_out.folds(number, surface.shape)

    def study_tile(tile: Box) -> tuple[dict[int, Moments], Cells | None]:
        cells = surface.cells(tile)
        here = folds[cells.box]
        moments = {int(fold): Moments.of(cells, here == fold) for fold in np.unique(here[cells.depth > 0])}
        bytes_of_all = cells.views.nbytes / here.size * folds.size * hold_out.n_images
        return moments, cells if bytes_of_all <= _KEPT_BYTES else None

    by_fold: dict[int, Moments] = {}
    tiles = surface.tiles.visit(study_tile, **tiling)
    for moments, _ in tiles:
        add_moments(by_fold, moments)
    if not by_fold:
        raise ValueError("Every pixel of a sound image is missing. Leave it out.")
    return by_fold, [cells for _, cells in tiles]


def add_moments(by_fold: dict[int, Moments], more: Mapping[int, Moments]) -> None:
    for fold, moments in more.items():
        by_fold[fold] = by_fold[fold] + moments if fold in by_fold else moments


def learn_without_each(by_fold: Mapping[int, Moments]) -> dict[int, Gaussians]:
    """For each fold, what all the others teach."""
    if len(by_fold) < 2:
        raise ValueError("The one sound image is too small to hold out a part of it. Give a larger one, or several.")
    return {fold: Gaussians.learn(total(by_fold[other] for other in by_fold if other != fold)) for fold in by_fold}


def held_out_distances(
    surface_of: Callable[[Any], Surface],
    hold_out: HoldOut,
    models: Mapping[int, Gaussians],
    image: Any,
    number: int,
    kept: list[Cells | None],
    **tiling: Any,
) -> Distances:
    """The distances of a training image's cells, each under the model that did not learn from it."""
    surface = surface_of(image)
    folds, tiles = hold_out.folds(number, surface.shape), list(surface.tiles)

    def measure(cells: Cells) -> np.ndarray:
        here, values = folds[cells.box], np.zeros((*cells.depth.shape, len(cells.views)), np.float32)
        for fold in np.unique(here[cells.depth > 0]):
            values[here == fold] = models[fold].distances(cells)[here == fold]
        return values

    return Distances.over(surface, lambda tile: kept[tiles.index(tile)] or surface.cells(tile), measure, **tiling)
