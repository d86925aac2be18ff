"""A small set of textures that needs no download."""

from importlib.resources import as_file, files
from typing import Any

import numpy as np

from ..io import imread
from ._bunch import as_bunch, choose_splits, split_indices

_SIDE = 32
_WIDE, _TALL = (3, 4), (4, 3)
_SKIMAGE, _SKLEARN = "skimage.data", "sklearn.datasets.images"

# Per class: the package and name of its photograph, then the training and the test region,
# each as top, left, and how many patches it has down and across.
_CLASSES = {
    "concrete": (_SKIMAGE, "motorcycle_left.png", (402, 0, _WIDE), (436, 345, (2, 6))),
    "epithelium": (_SKIMAGE, "ihc.png", (110, 40, _WIDE), (340, 265, _TALL)),
    "foliage": (_SKLEARN, "china.jpg", (330, 10, _WIDE), (328, 365, _WIDE)),
    "fur": (_SKIMAGE, "chelsea.png", (0, 190, _WIDE), (155, 100, _WIDE)),
    "galaxies": (_SKIMAGE, "hubble_deep_field.jpg", (50, 380, _WIDE), (540, 690, _WIDE)),
    "grass": (_SKIMAGE, "grass.png", (40, 40, _WIDE), (340, 340, _WIDE)),
    "gravel": (_SKIMAGE, "gravel.png", (40, 40, _WIDE), (340, 340, _WIDE)),
    "petals": (_SKLEARN, "flower.jpg", (118, 243, _WIDE), (230, 243, _WIDE)),
    "stroma": (_SKIMAGE, "ihc.png", (310, 160, _TALL), (330, 410, _TALL)),
    "wood": (_SKIMAGE, "coffee.png", (10, 465, _WIDE), (200, 500, _TALL)),
}


def load_textures(split: str = "all", *, return_X_y: bool = False) -> Any:
    """Load ten textures, cut from photographs that scikit-image and scikit-learn ship.

    Each class has 12 training and 12 test patches of 32 × 32 pixels. No two patches overlap,
    and the halves come from separate regions of the photograph. Grass and gravel are gray,
    so color alone cannot tell them apart. The set is for examples and tests: it is too
    small to rank methods.

    Parameters
    ----------
    split : {"all", "train", "test"}, default="all"
        Which patches to load. ``"all"`` is the training patches, then the test patches.
    return_X_y : bool, default=False
        Return ``(data, target)`` in place of a Bunch.

    Returns
    -------
    Bunch
        ``data``, a uint8 array ``(n, 32, 32, 3)``; ``target``, each patch's class as an index
        into ``target_names``; ``train`` and ``test``, the indices of each half in ``data``.

    Examples
    --------
    >>> from skcolormorph.datasets import load_textures
    >>> X, y = load_textures("train", return_X_y=True)
    >>> X.shape
    (120, 32, 32, 3)
    """
    halves = choose_splits(split)
    photographs = {source: _read(*source) for source in {entry[:2] for entry in _CLASSES.values()}}
    data, target, splits = [], [], []
    for half in halves:
        for label, (owner, name, train, test) in enumerate(_CLASSES.values()):
            top, left, grid = train if half == "train" else test
            for row, col in _SIDE * np.array(list(np.ndindex(grid))) + (top, left):
                data.append(photographs[owner, name][row : row + _SIDE, col : col + _SIDE])
                target.append(label)
                splits.append(half)
    return as_bunch(
        return_X_y,
        data=np.array(data),
        target=np.array(target),
        target_names=np.array(list(_CLASSES)),
        **split_indices(splits),
    )


def _read(owner: str, name: str) -> np.ndarray:
    with as_file(files(owner) / name) as path:
        image = imread(path)
    return image if image.ndim == 3 else np.dstack([image] * 3)
