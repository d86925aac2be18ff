"""What the loaders share: the choice of a split, and the shape of their result."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sklearn.utils import Bunch


def choose_splits(split: str) -> tuple[str, ...]:
    """Return the halves that `split` asks for."""
    if split not in ("train", "test", "all"):
        raise ValueError(f"split must be 'train', 'test' or 'all', not {split!r}.")
    return ("train", "test") if split == "all" else (split,)


def split_indices(splits: Sequence[str]) -> dict[str, np.ndarray]:
    """Return where each half lies, given the half of every sample."""
    return {half: np.flatnonzero(np.array(splits) == half) for half in ("train", "test")}


def as_bunch(return_X_y: bool, **fields: Any) -> Any:
    """Return the fields as scikit-learn's loaders do."""
    return (fields["data"], fields["target"]) if return_X_y else Bunch(**fields)
