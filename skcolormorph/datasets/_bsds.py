"""The Berkeley segmentation data set."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from ..io._folders import check_folder, list_folder
from ._bunch import as_bunch

# Where the data lies below what a user may give: itself, or a level of the unpacked archive.
_NESTINGS = ("", "data", "BSDS500/data", "BSR/BSDS500/data")


def load_bsds(folder: str | os.PathLike[str], split: str, *, return_X_y: bool = False) -> Any:
    """Load a part of BSDS500, with its human boundaries and segmentations.

    BSDS300 is ``"train"`` and ``"val"`` together, and its test set is ``"val"``.

    Parameters
    ----------
    folder : str or path-like
        Holds ``images/<split>/*.jpg`` and ``groundTruth/<split>/*.mat``. The top of the
        unpacked archive will do too.
    split : {"train", "val", "test"}
        The part to load.
    return_X_y : bool, default=False
        Return ``(data, target)`` in place of a Bunch.

    Returns
    -------
    Bunch
        ``data``, a list of file paths, sorted by name; ``target``, for each image a boolean
        ``(people, rows, cols)`` array of boundaries; ``segmentations``, likewise, of region
        labels.

    Examples
    --------
    >>> from skcolormorph.datasets import load_bsds
    >>> X, y = load_bsds("BSR", "val", return_X_y=True)  # doctest: +SKIP
    """
    if split not in ("train", "val", "test"):
        raise ValueError(f"split must be 'train', 'val' or 'test', not {split!r}.")
    given = check_folder(folder)
    root = next((given / each for each in _NESTINGS if (given / each / "images" / split).is_dir()), None)
    images = list_folder(root / "images" / split)[1] if root else []
    if root is None or not images:
        raise FileNotFoundError(
            f"'{given}' has no images in 'images/{split}'. Give the folder of BSDS500 that holds "
            "'images' and 'groundTruth'."
        )
    truths = [_read_truth(root / "groundTruth" / split / f"{image.stem}.mat") for image in images]
    return as_bunch(
        return_X_y,
        data=[str(image) for image in images],
        target=[boundaries for boundaries, _ in truths],
        segmentations=[regions for _, regions in truths],
    )


def _read_truth(path: Path) -> tuple[np.ndarray, np.ndarray]:
    from scipy.io import loadmat

    with path.open("rb") as file:
        try:
            people = loadmat(file)["groundTruth"].ravel()
            return (
                np.array([person["Boundaries"].item() for person in people], dtype=bool),
                np.array([person["Segmentation"].item() for person in people]),
            )
        except Exception as error:  # SciPy reports bad bytes by any type of exception
            raise ValueError(
                f"Cannot read '{path}': it is damaged, or no BSDS500 ground truth ({error}). Copy it again."
            ) from error
