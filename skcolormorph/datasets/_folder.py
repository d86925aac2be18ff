"""A folder per class."""

import os
import re
import unicodedata
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ..io._folders import check_folder, find_images, list_folder
from ._bunch import as_bunch

_HELD_OUT = ("test", "testing", "val", "valid", "validation", "eval", "evaluation", "dev", "holdout")
_TRAINING = re.compile("train(?:ing)?|learn(?:ing)?")


def load_image_folder(folder: str | os.PathLike[str], *, return_X_y: bool = False) -> Any:
    """List a set of images that has one subfolder per class.

    No image is read: estimators take the paths, and read each file when they need it.
    Classes and files are sorted by name. Hidden files, and those that are no images, are
    passed over. A class includes the images in its own subfolders.

    Parameters
    ----------
    folder : str or path-like
        Holds ``<class name>/<image>``.
    return_X_y : bool, default=False
        Return ``(data, target)`` in place of a Bunch.

    Returns
    -------
    Bunch
        ``data``, a list of file paths; ``target``, each file's class as an index into
        ``target_names``, the array of the subfolders' names.

    Warns
    -----
    UserWarning
        If a subfolder has no images, or an image lies in no subfolder. Both are left out.
        Also if the subfolders look like parts of the set, each with every class in it.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> from skcolormorph.datasets import load_image_folder
    >>> from skcolormorph.io import imwrite
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     for name in ("oak", "ash"):
    ...         Path(folder, name).mkdir()
    ...         imwrite(Path(folder, name, "1.png"), [[0, 255]])
    ...     woods = load_image_folder(folder)
    >>> woods.target_names[woods.target].tolist()
    ['ash', 'oak']
    """
    root = check_folder(folder)
    if halves := find_halves(root):
        raise ValueError(
            f"'{root}' is divided into '{halves[0].name}' and '{halves[1].name}', which are not "
            f"classes. Load each by itself, as in load_image_folder({str(halves[0])!r})."
        )
    subfolders, loose_images = list_folder(root)
    found = {subfolder: find_images(subfolder) for subfolder in subfolders}
    classes = {subfolder: images for subfolder, images in found.items() if images}
    if not classes:
        problem = "has images but no class folders" if loose_images else "holds no images"
        raise ValueError(
            f"'{root}' {problem}. Put each class in a subfolder of its own, as in '{root / 'oak' / '1.png'}'."
        )
    for empty in sorted(found.keys() - classes.keys()):
        warnings.warn(f"The folder '{empty}' holds no images, so it is not a class.", stacklevel=2)
    if _look_like_splits(list(classes)):
        warnings.warn(
            f"The classes are taken to be {', '.join(repr(each.name) for each in classes)}, though all have the same "
            "subfolders. If those are the classes, give one of these folders, or name them 'train' and 'test'.",
            stacklevel=2,
        )
    if loose_images:
        warnings.warn(
            f"Leaving out {len(loose_images)} image(s) in no class folder, such as '{loose_images[0]}'.", stacklevel=2
        )
    return as_bunch(
        return_X_y,
        data=[str(image) for images in classes.values() for image in images],
        target=np.repeat(np.arange(len(classes)), [len(images) for images in classes.values()]),
        # macOS decomposes accents in file names; a class is the same on every system.
        target_names=np.array([unicodedata.normalize("NFC", each.name) for each in classes]),
    )


def find_halves(root: Path) -> tuple[Path, Path] | None:
    """Return the training and test folders of a set laid out as ``train/<class>/<image>``.

    The two names may have more in them, as ``seg_train`` and ``seg_test``, or ``Training Set`` and ``Test``.
    """
    subfolders = {each.name.lower(): each for each in list_folder(root)[0]}
    classes = {name: {each.name for each in list_folder(folder)[0]} for name, folder in subfolders.items()}
    for train in sorted(filter(_TRAINING.search, subfolders), key=len):
        for word in _HELD_OUT:
            for test in sorted(subfolders.keys() - {train}, key=lambda name: (len(name), name)):
                names_match = test == word or test == _TRAINING.sub(word, train)
                if classes[train] and (names_match or (word in test and classes[train] & classes[test])):
                    return subfolders[train], subfolders[test]
    return None


def _look_like_splits(folders: list[Path]) -> bool:
    """Whether a few folders hold no images of their own, but the same subfolders."""
    contents = [list_folder(folder) for folder in folders]
    names = {tuple(each.name for each in subfolders) for subfolders, _ in contents}
    alike = len(names) == 1 and len(contents[0][0]) > 1 and not any(images for _, images in contents)
    return alike and len(folders) in (2, 3)
