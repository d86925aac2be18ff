"""A classifier's classes as ``segment`` shows them, and which of them are counted."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from ...color import parse_color
from ...segmentation import PixelClassifier
from ...segmentation._strokes.ensemble import StrokeEnsemble
from ..messages import invalid_option
from ..pictures import class_colors
from ..runner import run_over_files
from .objects import Prediction
from .stacks import images_of, open_images

_SURVEYED_SIDE = 1024


def colors_of(classifier: PixelClassifier) -> dict[int, str]:
    """The color of each class: that of its strokes, if the model remembers it."""
    colors = class_colors(classifier.classes_.tolist()) | getattr(classifier, "colors_", {})
    return {label - offset_of(classifier): color for label, color in colors.items()}


def offset_of(classifier: PixelClassifier) -> int:
    """1 if the classifier, to which 0 means unpainted, has learned its strokes' labels plus 1; or else 0."""
    return getattr(classifier, "label_offset_", 0)


def expects_depth(classifier: PixelClassifier) -> bool:
    """Whether the classifier learned from stacks, so that the pages of a file are its planes and not its bands."""
    return classifier.n_axes_ == 3 or getattr(classifier, "from_stacks_", False)


def find_background(classifier: PixelClassifier, paths: Sequence[Path]) -> int:
    """The class that covers most of the painted images.

    Only the default classifier remembers that. Any other is asked about the middle of the first of these images.
    """
    if isinstance(classifier.estimator_, StrokeEnsemble):
        return int(classifier.classes_[classifier.estimator_.weights.argmax()]) - offset_of(classifier)

    def commonest(path: Path) -> int:
        source = open_images(path, as_depth=expects_depth(classifier))
        image = images_of(source)[0]
        starts = [max(side - _SURVEYED_SIDE, 0) // 2 for side in image.shape[: 2 + source.is_volume]]
        labels = Prediction.of(classifier, image[tuple(slice(at, at + _SURVEYED_SIDE) for at in starts)]).labels
        return max(classifier.classes_.tolist(), key=lambda label: np.count_nonzero(labels == label))

    # A file that fails here will fail again when it is segmented, and is reported then.
    found = (label for path in paths for label in run_over_files([path], commonest, label=None).results)
    return next(found, int(classifier.classes_[0])) - offset_of(classifier)


def choose_classes(names: Sequence[str], colors: Mapping[int, str]) -> list[int]:
    """The classes that have these numbers, or are nearest to these colors."""
    chosen = set()
    for name in names:
        try:
            wanted = parse_color(colors[int(name)] if name.isdecimal() else name)
        except (KeyError, ValueError):
            wanted = np.full(3, np.inf)  # It is near to no class.
        distances = {label: np.abs(parse_color(color) - wanted).max() for label, color in colors.items()}
        if min(distances.values()) > 0.5:
            known = ", ".join(f"{label} ({color})" for label, color in colors.items())
            raise invalid_option("--objects", f"{name!r} is no class. They are {known}.")
        chosen.add(int(name) if name.isdecimal() else min(distances, key=distances.__getitem__))
    return sorted(chosen)
