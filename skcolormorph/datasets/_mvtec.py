"""Sets for inspection, laid out as MVTec AD is."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from ..io._folders import check_folder, comparable_name, find_images, list_folder
from ._bunch import as_bunch

_SOUND = "good"


def load_mvtec(folder: str | os.PathLike[str], split: str, *, return_X_y: bool = False) -> Any:
    """List the sound and faulty images of one product, in the layout of MVTec AD.

    No image is read: estimators take the paths.

    Parameters
    ----------
    folder : str or path-like
        Holds ``train/good/``, ``test/good/``, ``test/<kind>/`` for each kind of defect, and optionally
        ``ground_truth/<kind>/<image's name>_mask.png``.
    split : {"train", "test"}
        The part to list.
    return_X_y : bool, default=False
        Return ``(data, target)`` in place of a Bunch.

    Returns
    -------
    Bunch
        ``data``, a list of file paths, sorted by kind and name; ``target``, 1 for a sound image and −1 for a faulty
        one; ``kinds``, the name of each image's folder; and ``masks``, a list with the path of each image's mask, or
        None for a sound image, and for all in a set without masks.

    Examples
    --------
    >>> from skcolormorph import SurfaceInspector
    >>> from skcolormorph.datasets import load_mvtec
    >>> inspector = SurfaceInspector().fit(load_mvtec("mvtec/carpet", "train").data)  # doctest: +SKIP
    >>> inspector.score(*load_mvtec("mvtec/carpet", "test", return_X_y=True))  # doctest: +SKIP
    """
    if split not in ("train", "test"):
        raise ValueError(f"split must be 'train' or 'test', not {split!r}.")
    root = check_folder(folder)
    if not (root / split).is_dir():
        products = [each for each in list_folder(root)[0] if (each / split).is_dir()]
        remedy = f"one product, such as '{products[0]}'" if products else "a product, which holds 'train' and 'test'"
        raise FileNotFoundError(f"'{root}' has no folder '{split}'. Give the folder of {remedy}.")
    kinds, loose_images = list_folder(root / split)
    if loose_images:
        raise ValueError(f"'{loose_images[0]}' is in no kind's folder. Move it into '{_SOUND}', or that of its defect.")
    if kinds and not any(map(_is_sound, kinds)) and split == "train":
        raise ValueError(f"'{root / split}' has no folder '{_SOUND}'. Give that name to the folder of sound images.")
    truth = root / "ground_truth"
    masks = _find_masks(truth) if truth.is_dir() and not all(map(_is_sound, kinds)) else None
    rows = [(image, kind, mask) for kind in kinds for image, mask in _with_masks(kind, truth, masks)]
    if not rows:
        raise ValueError(f"'{root / split}' holds no images. Put the sound ones in '{root / split / _SOUND}'.")
    return as_bunch(
        return_X_y,
        data=[str(image) for image, _, _ in rows],
        target=np.array([1 if _is_sound(kind) else -1 for _, kind, _ in rows]),
        kinds=np.array([kind.name for _, kind, _ in rows]),
        masks=[mask and str(mask) for _, _, mask in rows],
    )


def _is_sound(kind: Path) -> bool:
    return comparable_name(kind.name) == _SOUND


def _find_masks(truth: Path) -> dict[str, Path]:
    """Each mask, under the `_key` of its image."""
    return {_key(mask, truth).removesuffix("_mask"): mask for mask in find_images(truth)}


def _with_masks(kind: Path, truth: Path, masks: dict[str, Path] | None) -> list[tuple[Path, Path | None]]:
    """The images of one kind, each with its mask."""
    images = find_images(kind)
    if _is_sound(kind) or masks is None:
        return [(image, None) for image in images]
    for image in images:
        if _key(image, kind.parent) not in masks:
            expected = truth / image.relative_to(kind.parent).with_name(f"{image.stem}_mask.png")
            raise FileNotFoundError(f"'{image}' has no mask. Add it as '{expected}', or remove the image.")
    return [(image, masks[_key(image, kind.parent)]) for image in images]


def _key(path: Path, folder: Path) -> str:
    return comparable_name(path.relative_to(folder).with_suffix(""))
