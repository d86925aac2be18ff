"""Files of painted strokes: which image each belongs to, and the classifier that they teach."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..._base import is_lazy
from ...io import load_model, read_labels
from ...segmentation import PixelClassifier
from ..paths import expand_folders
from ..pictures import class_colors
from ..progress import call_interruptibly
from ..runner import run_over_files
from .files import open_plane

_SUFFIX = re.compile(r"[-_ .]strokes$", re.IGNORECASE)
_MAX_CLASSES = 64


@dataclass
class Strokes:
    """Images, a map of labels for each that is 0 where it is unpainted, and the color that shows each label.

    If 0 is a class of the files, the `offset` is 1, and the maps hold each label plus that.
    """

    images: list[Any]
    maps: list[np.ndarray]
    colors: dict[int, str]
    offset: int

    def n_painted(self, label: int) -> int:
        """The number of pixels that have a label."""
        return sum(int(np.count_nonzero(each == label + self.offset)) for each in self.maps)


def find_strokes(strokes: Path) -> list[Path]:
    """The files of strokes. If any is named NAME-strokes, the others are images that share their folder."""
    files = expand_folders([strokes])
    return [path for path in files if _SUFFIX.search(path.stem)] or files


def pair_strokes(files: Sequence[Path], images: Sequence[Path]) -> dict[Path, Path]:
    """The strokes of each image that has any: those of its name, or the only ones of the only image."""
    if len(files) == len(images) == 1:
        return {images[0]: files[0]}
    pairs: dict[Path, Path] = {}
    for file in files:
        stem = _SUFFIX.sub("", file.stem)
        found = [image for image in images if image.stem == stem]
        found = [image for image in found if image.parent.name == file.parent.name] or found
        if len(found) != 1:
            raise ValueError(
                f"The strokes '{file}' need one image named {stem}.*, but have {len(found)}. "
                "Name strokes as their image, or as NAME-strokes.png."
            )
        if found[0] in pairs:
            raise ValueError(f"'{found[0]}' has two files of strokes, '{pairs[found[0]]}' and '{file}'. Keep one.")
        pairs[found[0]] = file
    return pairs


def read_strokes(pairs: Mapping[Path, Path], skip_bad: bool) -> Strokes:
    """Read each image with its file of strokes, and number the classes alike in all."""
    run = run_over_files(list(pairs), lambda path: open_plane(path).images[0], label="Reading")
    run.report_failures(skip_bad)
    files = [pairs[path] for path, _ in run.done]
    underneath = [None if is_lazy(image) else np.ma.getdata(image) for image in run.results]
    read = partial(read_labels, files, kind="strokes", painted_over=underneath, return_colors=True)
    masked_maps, colors = call_interruptibly(read)
    painted = [each if np.ma.isMaskedArray(each) else np.ma.masked_equal(each, 0) for each in masked_maps]
    classes = np.unique(np.concatenate([each.compressed() for each in painted])).tolist()
    offset = int(0 in classes)
    maps = [np.ma.filled(each + np.int16(1) if offset else each, 0) for each in painted]
    _check_count(len(classes))
    for (path, image), file, labels in zip(run.done, files, maps, strict=True):
        if labels.shape != image.shape[:2]:
            raise ValueError(
                f"The strokes '{file}' have {labels.shape[1]} x {labels.shape[0]} pixels, but '{path}' has "
                f"{image.shape[1]} x {image.shape[0]}. Save the whole layer, at the image's size."
            )
    return Strokes(run.results, maps, class_colors(classes) | colors, offset)


def learn_from_strokes(strokes: Strokes, n_jobs: int) -> PixelClassifier:
    """A classifier that also remembers the strokes' colors, and by how much its classes exceed their labels."""
    classifier = call_interruptibly(PixelClassifier(n_jobs=n_jobs).fit, strokes.images, strokes.maps, label="Learning")
    classifier.colors_ = {label: strokes.colors[label - strokes.offset] for label in classifier.classes_.tolist()}
    classifier.label_offset_ = strokes.offset
    return classifier.set_params(n_jobs=None)


def load_pixel_classifier(path: Path) -> PixelClassifier:
    """The trained classifier of pixels in a model file."""
    if not path.exists():
        raise ValueError(f"There is no model '{path}'. Add --strokes to make it.")
    model = load_model(path)
    model = getattr(model, "best_estimator_", model)
    if not (isinstance(model, PixelClassifier) and hasattr(model, "classes_")):
        raise ValueError(
            f"'{path}' holds no trained PixelClassifier. Make one with --strokes; "
            "a model of whole images goes to `skcolormorph predict --map`."
        )
    return model


def _check_count(classes: int) -> None:
    if classes < 2:
        raise ValueError(
            f"The strokes hold {'only one' if classes else 'no'} class. Paint the background too, in another color or "
            "number. What is 0, transparent, or a black or white ground is unpainted."
        )
    if classes > _MAX_CLASSES:
        raise ValueError(
            f"The strokes hold {classes:,} different values, too many to be classes. "
            "Paint with a hard brush, in one number or color for each class."
        )
