"""The Outex test suites."""

import codecs
import os
import re
from collections import Counter
from pathlib import Path, PureWindowsPath
from typing import Any
from unicodedata import normalize

import numpy as np

from ..io._folders import check_folder, comparable_name, list_folder
from ._bunch import as_bunch, choose_splits, split_indices

# A name and a class number. In classes.txt the cost of an error follows, which is not used.
_ENTRY = re.compile(r"(?P<name>\S.*?)\s+(?P<label>\d+)(?P<cost>\s+[\d.]+)?")
_ENTRY_WITH_TAB = re.compile(r"(?P<name>[^\t]*\S) *\t\s*(?P<label>\d+)(?P<cost>\s+[\d.]+)?")
_ENTRY_WITHOUT_COST = re.compile(r"(?P<name>\S.*?)\s+(?P<label>\d+)")


def load_outex(
    folder: str | os.PathLike[str],
    split: str = "all",
    *,
    problem: int | str = 0,
    return_X_y: bool = False,
) -> Any:
    """List an Outex texture classification suite, such as Outex_TC_00013.

    No image is read: estimators take the paths, and read each file when they need it.
    The count on a list's first line is ignored, since edited lists seldom keep it right.

    Parameters
    ----------
    folder : str or path-like
        Holds ``images/``, and ``000/`` with ``train.txt``, ``test.txt`` and ``classes.txt``.
    split : {"all", "train", "test"}, default="all"
        Which images to list. ``"all"`` is the training list, then the test list.
    problem : int or str, default=0
        The number or name of the folder of lists, for suites that have several.
    return_X_y : bool, default=False
        Return ``(data, target)`` in place of a Bunch.

    Returns
    -------
    Bunch
        ``data``, a list of file paths; ``target``, each file's class as an index into
        ``target_names``; ``train`` and ``test``, the indices of each half in ``data``.

    Examples
    --------
    >>> from skcolormorph.datasets import load_outex
    >>> X, y = load_outex("Outex_TC_00013", "train", return_X_y=True)  # doctest: +SKIP
    """
    halves = choose_splits(split)
    root = check_folder(folder)
    lists = root / (problem if isinstance(problem, str) else f"{problem:03d}")
    for needed in (root / "images", lists / "classes.txt", *(lists / f"{half}.txt" for half in halves)):
        if not needed.exists():
            raise FileNotFoundError(
                f"'{needed}' is missing. Give the folder of an Outex suite, which holds 'images' "
                f"and '{lists.name}' with train.txt, test.txt and classes.txt."
            )
    names = _read_classes(lists / "classes.txt")
    indices = {label: index for index, label in enumerate(names)}
    images = _index_images(root / "images")

    data, target, splits = [], [], []
    for half in halves:
        for place, name, label in _read_list(lists / f"{half}.txt"):
            if label not in indices:
                raise ValueError(f"{place}: class {label} is not in classes.txt. Correct either list.")
            data.append(str(_find_image(name, images, place)))
            target.append(indices[label])
            splits.append(half)
    return as_bunch(
        return_X_y,
        data=data,
        target=np.array(target),
        target_names=np.array(list(names.values())),
        **split_indices(splits),
    )


def is_outex(root: Path) -> bool:
    """Whether a folder is laid out as an Outex suite."""
    return (root / "images").is_dir() and any(root.glob("*/train.txt"))


def _read_list(path: Path) -> list[tuple[str, str, int]]:
    """Return each entry's place (for messages), name and class number."""
    content = path.read_bytes()
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise ValueError(f"'{path}' is not UTF-8 text (byte {error.start}). Save it as UTF-8.") from None
    lines = [(number, line.strip(" \t\xa0\x1a")) for number, line in enumerate(text.splitlines(), 1)]
    lines = [(number, line) for number, line in lines if line and not line.startswith("#")]
    if lines and lines[0][1].isdecimal():
        del lines[0]
    if not lines:
        raise ValueError(f"'{path}' lists nothing. Each line must be a name and a class number.")
    entry_with_spaces = _ENTRY_WITHOUT_COST if _names_end_in_numbers([line for _, line in lines]) else _ENTRY
    entries = []
    for number, line in lines:
        place = f"'{path}', line {number}"
        if not (entry := _ENTRY_WITH_TAB.fullmatch(line) or entry_with_spaces.fullmatch(line)):
            raise ValueError(f"{place}: expected a name, a space and a class number, not {line!r}.")
        entries.append((place, entry["name"].strip('"'), int(entry["label"])))
    return entries


def _names_end_in_numbers(lines: list[str]) -> bool:
    """Whether "Grade 1 0" is class 0, named "Grade 1", rather than class 1 with a cost of 0."""
    with_cost = [entry for line in lines if (entry := _ENTRY.fullmatch(line)) and entry["cost"]]
    labels = {int(entry["label"]) for line in lines if (entry := _ENTRY_WITHOUT_COST.fullmatch(line))}
    # If the last numbers were costs, every line would have one, the names would differ, and none would be 0.
    cannot_be_costs = len({entry["name"] for entry in with_cost}) < len(lines) or 0 in labels
    return len(labels) == len(lines) and cannot_be_costs


def _read_classes(path: Path) -> dict[int, str]:
    """Return a distinct name for each class number, in the order of the numbers."""
    names: dict[int, str] = {}
    for place, name, label in _read_list(path):
        if names.setdefault(label, name) != name:
            raise ValueError(f"{place}: class {label} is already {names[label]!r}. Correct the list.")
    uses = Counter(names.values())
    return {label: name if uses[name] == 1 else f"{name} ({label})" for label, name in sorted(names.items())}


def _index_images(folder: Path) -> dict[str, list[Path]]:
    """Group the files by stem, as copies of a suite differ in format (.ras, .bmp), in case and in accents' encoding."""
    images: dict[str, list[Path]] = {}
    for path in list_folder(folder)[1]:
        images.setdefault(comparable_name(path.stem), []).append(path)
    return images


def _find_image(name: str, images: dict[str, list[Path]], place: str) -> Path:
    listed = PureWindowsPath(name)  # takes both kinds of slash
    candidates = images.get(comparable_name(listed.stem), [])
    matches = [
        path for path in candidates if normalize("NFC", path.name) == normalize("NFC", listed.name)
    ] or candidates
    if not matches:
        raise FileNotFoundError(f"{place}: {name!r} is not in 'images'. Restore it, or remove the line.")
    if len(matches) > 1:
        choices = " or ".join(path.name for path in matches)
        raise ValueError(f"{place}: {name!r} could be {choices}. Name one of them.")
    return matches[0]
