"""Reading painted strokes, and drawing training pixels from them."""

import warnings
from collections.abc import Sequence
from os import PathLike, fspath
from typing import Any, NamedTuple, Self

import numpy as np

from ..._base import NeedsTargetsError, Pixels, is_lazy, load_sample
from ..._base.pixels import plain_map
from ...io import read_labels
from ...io._reader import read_raster


def pair_strokes(n_images: int, y: Any) -> list[Any]:
    """One sample of strokes for each image."""
    wanted = "Give a list with the strokes of each image, as in fit([image], [strokes])."
    if y is None:
        raise NeedsTargetsError(f"PixelClassifier learns from painted strokes, and got none. {wanted}")
    if isinstance(y, str | PathLike) or not hasattr(y, "__iter__") or getattr(y, "ndim", 0) == 2:
        raise ValueError(f"The strokes are not a batch. {wanted}")
    if len(strokes := list(y)) != n_images:
        raise ValueError(f"There are {n_images} image(s), but strokes for {len(strokes)}. {wanted}")
    return _with_pictures_read(strokes)


def _with_pictures_read(strokes: list[Any]) -> list[Any]:
    """The strokes, with class numbers for each picture's path. A color has one number in all of them."""
    paths = {number: each for number, each in enumerate(strokes) if _is_picture_file(each)}
    if not paths:
        return strokes
    maps, colors = read_labels(list(paths.values()), kind="strokes", return_colors=True)
    for path, labels in zip(paths.values(), maps, strict=True):
        if np.ma.isMaskedArray(labels) and (labels.compressed() == 0).any():
            warnings.warn(
                f"'{path}' has a class 0, which was left out, since 0 means unpainted here. "
                "To keep it, give read_labels(path) + 1.",
                stacklevel=2,
            )
    if colors and read_raster(next(iter(paths.values()))).palette is None:
        warnings.warn(
            f"The strokes' colors were numbered by how much of each is painted: {colors}. Other files may give other "
            "numbers, so to score or cross-validate, read them all at once with read_labels(paths, kind='strokes').",
            stacklevel=2,
        )
    read = dict(zip(paths, maps, strict=True))
    return [read.get(number, each) for number, each in enumerate(strokes)]


def _is_picture_file(sample: Any) -> bool:
    """Whether this is the path of one flat picture, and not of an array or a volume."""
    if not isinstance(sample, str | PathLike) or fspath(sample).lower().endswith(".npy"):
        return False
    return load_sample(sample).shape[2:] in ((), (3,), (4,))


def load_strokes(sample: Any, image: Pixels | None = None) -> Any:
    """An array or dask array of strokes, checked against their image if that is given."""
    strokes, shape = load_sample(sample, lazy=True), None if image is None else image.shape
    strokes = plain_map(strokes) if image is None else image.align_map(strokes)
    if strokes.ndim < 2 or strokes.dtype.kind not in "buif":
        raise NeedsTargetsError(
            "PixelClassifier learns from strokes: for each image, an array of whole numbers in its shape, "
            f"0 where nothing is painted. These are {strokes.dtype} in shape {strokes.shape}."
        )
    if shape is None or strokes.shape == shape:
        return strokes
    if strokes.shape == (*shape, 1):
        return strokes[..., 0]
    colored = strokes.shape in ((*shape, 3), (*shape, 4))
    raise ValueError(
        f"The strokes have shape {strokes.shape}, but their image has shape {shape} without its channels. "
        + ("Give each class a number rather than a color." if colored else "Paint them on an array of that shape.")
    )


def check_labels(values: np.ndarray) -> np.ndarray:
    """The values as integers: of their own type, if they have one."""
    if not (whole := (values >= 0) & (values < 2**53) & (np.round(values + 0) == values)).all():
        raise ValueError(
            f"The strokes hold {values[~whole][0]}. Number the classes 1, 2, 3 and so on, and leave the rest at 0."
        )
    return values if values.dtype.kind in "iu" else values.astype(np.int64)


def painted_classes(strokes: Sequence[Any]) -> np.ndarray:
    """The numbers that were painted."""
    found = [np.asarray(np.unique(each if is_lazy(each) else each[each != 0])) for each in map(load_strokes, strokes)]
    classes = check_labels(np.unique(np.concatenate(found)))
    return check_classes(classes[classes > 0], "The strokes")


def check_classes(classes: np.ndarray, subject: str) -> np.ndarray:
    if len(classes) < 2:
        held = f"only class {classes[0]}" if len(classes) else "no class"
        raise ValueError(
            f"{subject} hold {held}, and 0 means unpainted. Paint at least two classes: "
            "the background with 1 and the objects with 2, say."
        )
    return classes


class Targets(Sequence[Any]):
    """Strokes as scikit-learn has partial labels, made when asked for: classes count from 0, and −1 is unpainted."""

    def __init__(self, strokes: Sequence[Any], classes: np.ndarray) -> None:
        self.strokes, self.classes = strokes, classes

    def __len__(self) -> int:
        return len(self.strokes)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return Targets(self.strokes[index], self.classes)
        return np.searchsorted(self.classes, np.asarray(load_strokes(self.strokes[index])), side="right") - 1


class Draw(NamedTuple):
    """Pixels' ``rows`` and ``labels``. Those with the least random ``keys`` are a fair sample, however they came."""

    keys: np.ndarray
    labels: np.ndarray
    rows: np.ndarray

    def thinned(self, most: int) -> Self:
        """At most so many of each label."""
        kept = []
        for label in np.unique(self.labels):
            members = np.flatnonzero(self.labels == label)
            kept.append(members if len(members) <= most else members[np.argpartition(self.keys[members], most)[:most]])
        chosen = np.sort(np.concatenate(kept))
        return type(self)(*(part[chosen] for part in self))

    def joined(self, other: Self | None, most: int) -> Self:
        return self if other is None else type(self)(*map(np.concatenate, zip(other, self, strict=True))).thinned(most)
