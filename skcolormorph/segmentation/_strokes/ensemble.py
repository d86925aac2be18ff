"""The default classifier of pixels."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy.special import softmax
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import LogisticRegression

from ..._kernels.texture.votes import add_products
from .trees import Tree

_TREES = 32
# C of each regression, times its number of samples: thicker strokes tell it little more.
_STRENGTH, _COLOR_STRENGTH = 5, 50
# The vote of color alone, where it tells all the strokes apart; it halves with each 4 % that it gets wrong.
_COLOR_VOTE, _COLOR_POWER = 2, 16
_SHARE_POWER = 0.5
_SHARE_ROUNDS = 5


@dataclass(frozen=True, eq=False)
class Regression:
    """A logistic regression on some ``columns`` of the features."""

    columns: slice | np.ndarray
    slopes: np.ndarray
    offsets: np.ndarray

    @classmethod
    def learn(cls, rows: np.ndarray, labels: np.ndarray, scale: np.ndarray, columns: Any, strength: float) -> Self:
        rows, scale = rows[:, columns], scale[columns]
        mean = rows.mean(axis=0, dtype=np.float64)
        model = LogisticRegression(**_penalty(strength / len(rows)), class_weight="balanced", tol=1e-3, max_iter=500)
        slopes = model.fit((rows - mean) / scale, labels).coef_ / scale
        offsets = model.intercept_ - slopes @ mean
        if len(slopes) == 1:  # Of two classes, scikit-learn scores the second against a first that scores 0.
            slopes, offsets = np.vstack([0 * slopes, slopes]), np.append(0, offsets)
        return cls(columns, np.ascontiguousarray(slopes), offsets)

    def __call__(self, features: np.ndarray) -> np.ndarray:
        """The ``(classes, n)`` probabilities of ``(features, n)``."""
        scores = np.repeat(self.offsets[:, None], features.shape[1], axis=1)
        add_products(np.ascontiguousarray(features[self.columns]), self.slopes, scores)
        return softmax(scores, axis=0)


@dataclass(frozen=True, eq=False)
class StrokeEnsemble:
    """The votes of randomized trees and of logistic regressions, weighted by how common each class seems.

    Trees follow the strokes closely, and a regression carries over better to pixels that are unlike all of them.
    A second one sees only a pixel's own color: strokes seldom come near an edge, where the wider features mislead.
    """

    classes: np.ndarray
    trees: list[Tree]
    regressions: list[tuple[float, Regression]]
    weights: np.ndarray

    @classmethod
    def learn(cls, rows: np.ndarray, labels: np.ndarray, anywhere: np.ndarray, colors: list[int], seed: int) -> Self:
        """Learn from painted ``rows`` and rows from ``anywhere``; ``colors`` are the columns of a pixel's own color."""
        rows, anywhere = _checked(rows), _checked(anywhere)
        forest = ExtraTreesClassifier(_TREES, min_samples_leaf=2, class_weight="balanced", random_state=seed)
        trees, classes = [Tree.copy_of(each) for each in forest.fit(rows, labels)], forest.classes_
        # A feature that hardly varies under the strokes must not be blown up, to swamp the rest where it does.
        scale = np.maximum(rows.std(axis=0, dtype=np.float64), anywhere.std(axis=0, dtype=np.float64))
        scale[scale <= 1e-6 * np.abs(rows[0])] = np.inf
        regressions = [(1.0, Regression.learn(rows, labels, scale, slice(None), _STRENGTH))]
        if colors:
            by_color = Regression.learn(rows, labels, scale, np.array(colors), _COLOR_STRENGTH)
            right = classes[by_color(rows.T).argmax(axis=0)] == labels
            accuracy = np.mean([right[labels == label].mean() for label in classes])
            regressions.append((float(_COLOR_VOTE * accuracy**_COLOR_POWER), by_color))
        model = cls(classes, trees, regressions, np.ones(len(classes)))
        return replace(model, weights=_class_weights(model.predict_proba(anywhere)))

    def predict_proba(self, rows: np.ndarray) -> np.ndarray:
        features, votes = _checked(rows.T), np.zeros((len(self.weights), len(rows)))
        for tree in self.trees:
            tree.add_votes(features, votes)
        votes /= len(self.trees)
        for vote, regression in self.regressions:
            votes += vote * regression(features)
        votes *= self.weights[:, None]
        return (votes / votes.sum(axis=0)).T

    def predict(self, rows: np.ndarray) -> np.ndarray:
        return self.classes[self.predict_proba(rows).argmax(axis=1)]

    def __setstate__(self, state: dict[str, Any]) -> None:
        if isinstance(forest := state["trees"], ExtraTreesClassifier):  # As in a pickle of an earlier release.
            state = state | {"classes": forest.classes_, "trees": [Tree.copy_of(each) for each in forest]}
        vars(self).update(state)


def _penalty(inverse_strength: float) -> dict[str, float]:
    """The parameter of a LogisticRegression's penalty: ``alpha`` from scikit-learn 1.10 on, and its inverse before."""
    return {"alpha": 1 / inverse_strength} if "alpha" in LogisticRegression().get_params() else {"C": inverse_strength}


def _checked(rows: np.ndarray) -> np.ndarray:
    if not np.isfinite(rows := np.ascontiguousarray(rows, np.float32)).all():
        raise ValueError("The features of a valid pixel hold NaN or infinity. Replace them, or set `estimator`.")
    return rows


def _class_weights(probabilities: np.ndarray) -> np.ndarray:
    """The square roots of the classes' shares among the image's pixels.

    People paint rare and common classes about alike, so the rare would be found too often. This is the iteration of
    Saerens, Latinne and Decaestecker, damped: the full shares give the fewest wrong pixels, but lose rare classes.
    """
    weights = np.ones(probabilities.shape[1])
    for _ in range(_SHARE_ROUNDS):
        weighted = probabilities * weights
        weights = np.maximum((weighted / weighted.sum(axis=1, keepdims=True)).mean(axis=0), 1e-3) ** _SHARE_POWER
    return weights
