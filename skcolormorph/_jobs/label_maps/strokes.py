"""Files of painted strokes: which image each belongs to, and the classifier that they teach."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..._base import is_lazy
from ...io import read_labels
from ...io._source import Source
from ...segmentation import PixelClassifier
from ..paths import expand_folders
from ..pictures import class_colors
from ..progress import call_interruptibly
from ..runner import run_over_files
from .files import may_be_stack
from .stacks import is_stack, open_images, planes_of

_SUFFIX = re.compile(r"[-_ .]strokes$", re.IGNORECASE)
_MAX_CLASSES = 64


@dataclass
class Strokes:
    """Images, a map of labels for each that is 0 where it is unpainted, and the color that shows each label.

    If 0 is a class of the files, the `offset` is 1, and the maps hold each label plus that. Each painted plane of a
    stack is an image here, and then they are `from_stacks`.
    """

    images: list[Any]
    maps: list[np.ndarray]
    colors: dict[int, str]
    offset: int
    from_stacks: bool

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
    stacks = {file: stack for file in pairs.values() if (stack := _open_stack_of_strokes(file))}
    run = run_over_files(list(pairs), lambda path: open_images(path, as_depth=pairs[path] in stacks), label="Reading")
    run.report_failures(skip_bad)
    flat = [(path, source) for path, source in run.done if pairs[path] not in stacks]
    masked_maps, colors = _read_flat_strokes(flat, pairs) if flat else ([], {})
    examples = [(path, source.images[0]) for path, source in flat]
    for path, source in run.done:
        if pairs[path] in stacks:
            for plane, labels in _painted_planes(source, stacks[pairs[path]]):
                examples.append((path, plane))
                masked_maps.append(labels)
    if colors and stacks:
        raise ValueError("Some of the strokes are stacks of numbers, and others colors. Save them all as numbers.")
    painted = [each if np.ma.isMaskedArray(each) else np.ma.masked_equal(each, 0) for each in masked_maps]
    classes = np.unique(np.concatenate([np.empty(0, int), *(each.compressed() for each in painted)])).tolist()
    offset = int(0 in classes)
    maps = [np.ma.filled(each + np.int16(1) if offset else each, 0) for each in painted]
    _check_count(len(classes))
    for (path, image), labels in zip(examples, maps, strict=True):
        if labels.shape != image.shape[:2]:
            raise ValueError(
                f"The strokes '{pairs[path]}' have {labels.shape[1]} x {labels.shape[0]} pixels, but '{path}' has "
                f"{image.shape[1]} x {image.shape[0]}. Save the whole layer, at the image's size."
            )
    return Strokes([image for _, image in examples], maps, class_colors(classes) | colors, offset, bool(stacks))


def _open_stack_of_strokes(file: Path) -> Source | None:
    source = open_images(file, as_depth=True, labels=True) if may_be_stack(file) else None
    return source if source and is_stack(source) else None


def _read_flat_strokes(
    sources: Sequence[tuple[Path, Source]], pairs: Mapping[Path, Path]
) -> tuple[list[np.ndarray], dict[int, str]]:
    """The labels of each image, and their colors if the files have any."""
    for path, source in sources:
        if is_stack(source):
            raise ValueError(
                f"'{path}' is a stack, but its strokes '{pairs[path]}' are one plane. Save them as a stack of the "
                "same size, or learn from that plane alone and then give the --model."
            )
    underneath = [None if is_lazy(each.images[0]) else np.ma.getdata(each.images[0]) for _, each in sources]
    files = [pairs[path] for path, _ in sources]
    return call_interruptibly(lambda: read_labels(files, kind="strokes", painted_over=underneath, return_colors=True))


def _painted_planes(source: Source, strokes: Source) -> list[tuple[Any, np.ndarray]]:
    """The planes of a stack that have strokes, each with its labels."""
    planes, numbers = planes_of(source), strokes.raster.samples
    if numbers.shape[-1] != 1 or numbers.dtype.kind not in "bui" or numbers.min() < 0:
        raise ValueError(
            f"The stack of strokes '{strokes.raster.name}' holds no class numbers. "
            "Save it with one channel of whole numbers, which is 0 where nothing is painted."
        )
    maps = [np.ma.filled(np.ma.atleast_3d(each)[..., 0], 0) for each in planes_of(strokes)]
    if len(maps) != len(planes):
        raise ValueError(
            f"The strokes '{strokes.raster.name}' have {len(maps)} planes, but '{source.raster.name}' has "
            f"{len(planes)}. Save the whole layer, with its unpainted planes."
        )
    return [(plane, labels) for plane, labels in zip(planes, maps, strict=True) if labels.any()]


def learn_from_strokes(strokes: Strokes, n_jobs: int) -> PixelClassifier:
    """A classifier that also remembers the strokes' colors, their offset, and whether they were stacks."""
    classifier = call_interruptibly(PixelClassifier(n_jobs=n_jobs).fit, strokes.images, strokes.maps, label="Learning")
    classifier.colors_ = {label: strokes.colors[label - strokes.offset] for label in classifier.classes_.tolist()}
    classifier.label_offset_, classifier.from_stacks_ = strokes.offset, strokes.from_stacks
    return classifier.set_params(n_jobs=None)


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
