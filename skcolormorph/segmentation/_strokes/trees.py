"""Decision trees as plain arrays, which open under any release of scikit-learn."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..._kernels.texture.votes import add_votes


@dataclass(frozen=True, eq=False)
class Tree:
    """A row of each array for each node. A node comes before its children, and a leaf's children are negative.

    A sample goes to the left child if its feature number ``tested`` is at most the threshold.
    ``shares`` has a column for each class.
    """

    tested: np.ndarray
    thresholds: np.ndarray
    lefts: np.ndarray
    rights: np.ndarray
    shares: np.ndarray

    @classmethod
    def copy_of(cls, fitted: Any) -> Self:
        """The nodes of a fitted tree classifier of scikit-learn."""
        nodes = fitted.tree_
        arrays = nodes.feature, nodes.threshold, nodes.children_left, nodes.children_right, nodes.value[:, 0]
        return cls(*(array.copy() for array in arrays))

    def add_votes(self, features: np.ndarray, votes: np.ndarray) -> None:
        """Add to ``(classes, n)`` votes the shares of the leaves that ``(features, n)`` reach."""
        add_votes(features, self.tested, self.thresholds, self.lefts, self.rights, self.shares, votes)
