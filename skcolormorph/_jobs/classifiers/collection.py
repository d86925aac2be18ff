"""The images that ``train`` is given: their classes, their groups, and the folds that test them."""

import itertools
import re
import unicodedata
import warnings
import zlib
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.model_selection import LeaveOneGroupOut, StratifiedGroupKFold, StratifiedKFold

from ...datasets import load_image_folder, load_outex
from ...datasets._folder import find_halves
from ...datasets._outex import is_outex
from ..messages import about_files, count, invalid_option


@dataclass
class Collection:
    """Image files with their class names; `held_out` marks the set's own test images, if any.

    `n_bands` is None for gray and color images.
    """

    paths: np.ndarray
    labels: np.ndarray
    held_out: np.ndarray
    groups: np.ndarray | None = None
    n_bands: int | None = None

    def __getitem__(self, chosen: Any) -> "Collection":
        groups = None if self.groups is None else self.groups[chosen]
        return Collection(self.paths[chosen], self.labels[chosen], self.held_out[chosen], groups, self.n_bands)

    @property
    def units(self) -> np.ndarray:
        """Each image's group, or its own number if there are no groups. A fold never divides a unit."""
        return np.arange(len(self.paths)) if self.groups is None else self.groups

    @property
    def groups_to_leave_out(self) -> np.ndarray | None:
        """The groups, for a classifier's `fit`; or None if no class has two."""
        return self.groups if max(self.sizes(np.unique(self.labels)).values()) > 1 else None

    def sizes(self, names: np.ndarray) -> dict[str, int]:
        """How many units each of these classes has."""
        return {str(name): len(set(self.units[self.labels == name])) for name in names}

    def folds(self, most: int, min_groups: int = 1) -> list[tuple[np.ndarray, np.ndarray]]:
        """Training and test rows, which leave each class `min_groups` groups to learn from."""
        names, sizes = np.unique(self.labels, return_counts=True)
        number = min(most, sizes.max(), len(set(self.units)))
        with warnings.catch_warnings():
            # A small class is then missing from some test folds, but from no training fold.
            warnings.filterwarnings("ignore", "The least populated class")
            if self.groups is None:
                return list(StratifiedKFold(number, shuffle=True, random_state=0).split(self.labels, self.labels))
            folds = list(StratifiedGroupKFold(number).split(self.labels, self.labels, self.groups))
        if any(min(self[train].sizes(names).values()) < min_groups for train, _ in folds):
            return list(LeaveOneGroupOut().split(self.labels, self.labels, self.groups))
        return [(train, test) for train, test in folds if len(test)]

    def sample(self, most: int, least: int) -> np.ndarray:
        """The rows of about `most` images: as many of each class, at `least` so many, from its groups in turn."""
        if len(self.paths) <= most:
            return np.arange(len(self.paths))
        names, chosen = np.unique(self.labels), []
        # Files are drawn in the order of their names' hashes, so that all folds draw mostly the same ones.
        hashes = np.array([zlib.crc32(path.name.encode(errors="replace")) for path in self.paths])
        for name in names:
            rows = np.flatnonzero(self.labels == name)
            rows = rows[np.argsort(hashes[rows], kind="stable")]
            counters = defaultdict[Any, Any](itertools.count)
            place_in_unit = [next(counters[unit]) for unit in self.units[rows]]
            chosen.append(rows[np.argsort(place_in_unit, kind="stable")[: max(most // len(names), least)]])
        return np.sort(np.concatenate(chosen))


def collect(folder: Path, groups: str | None = None) -> Collection:
    """List an Outex suite, a folder with training and test halves, or a folder of classes."""
    if is_outex(folder):
        roots, parts = [folder] * 2, [load_outex(folder, half) for half in ("train", "test")]
    else:
        roots = list(find_halves(folder) or [folder])
        with warnings.catch_warnings():
            if groups == "folders":  # Classes with the same subfolders are then to be expected.
                warnings.filterwarnings("ignore", "The classes are taken to be")
            parts = [load_image_folder(root) for root in roots]
    images = Collection(
        np.array([Path(path) for part in parts for path in part.data]),
        np.concatenate([part.target_names[part.target] for part in parts]),
        np.repeat(np.arange(len(parts)) == 1, [len(part.data) for part in parts]),
    )
    if groups == "folders":
        places = [
            Path(path).relative_to(root).parts for root, part in zip(roots, parts, strict=True) for path in part.data
        ]
        found = [place[1] if len(place) > 2 else "" for place in places]
        problem = "--groups folders takes CLASS/GROUP/IMAGE, but this lies in no folder of a group. Move it into one."
    elif groups is not None:
        found = _match_groups(groups, [path.name for path in images.paths])
        problem = (
            f"--groups '{groups}' finds nothing in the file's name. Give 'folders', or a regular expression whose "
            r"first brackets take the group, as 'slide(\d+)' does in slide12_tile3.png."
        )
    else:
        return images
    if missed := [path for path, group in zip(images.paths, found, strict=True) if not group]:
        raise ValueError(about_files(problem, missed))
    images.groups = np.array([unicodedata.normalize("NFC", group) for group in found])
    return images


def _match_groups(text: str, names: list[str]) -> list[str]:
    """In each name, what the pattern's first brackets match; or the whole match, if it has none."""
    try:
        pattern = re.compile(text)
    except re.error as error:
        message = f"it is no regular expression ({error}). Write 'folders', or a pattern such as 'slide(\\d+)'."
        raise invalid_option("--groups", message) from None
    return [(found[min(pattern.groups, 1)] or "") if (found := pattern.search(name)) else "" for name in names]


def check_classes(images: Collection, names: np.ndarray, search: bool) -> None:
    """Refuse classes that cannot be both learned and tested."""
    if len(names) < 2:
        raise ValueError(f"There is only one class, '{names[0]}'. Add a folder for another.")
    training, purpose = images[~images.held_out], " for --search" if search else ""
    needs = [("training images", replace(training, groups=None), 3 if search else 2, "Add images")]
    if images.groups is not None:  # Cross-validation takes a group away, and so does a search.
        is_cross_validated = not images.held_out.any()
        least = 1 + int(is_cross_validated) + int(search)
        needs.append(("groups", training, least, "Check what --groups takes, add images of another group"))
    for what, counted, least, remedy in needs:
        if small := [f"'{name}' has {size}" for name, size in counted.sizes(names).items() if size < least]:
            raise ValueError(
                f"Each class needs at least {least} {what}{purpose}, but "
                f"{', '.join(small[:10])}{', …' if small[10:] else ''}. {remedy}, or take the class away."
            )


def describe_groups(images: Collection) -> str:
    """The groups, for a sentence about the images. Warns where they cannot do what they are for."""
    if images.groups is None:
        return ""
    names = np.unique(images.groups).tolist()
    if shared := np.intersect1d(images.groups[images.held_out], images.groups[~images.held_out]).tolist():
        message = f"The training and test images share {count(len(shared), 'group')}, such as '{shared[0]}'"
        warnings.warn(f"{message}, which flatters the accuracy.", stacklevel=1)
    if len(names) == len(images.paths):
        warnings.warn("Every image is a group of its own, so --groups keeps nothing together.", stacklevel=1)
    return f" and {count(len(names), 'group')} ({', '.join(names[:4])}{', …' if names[4:] else ''})"
