"""What a discriminant knows of its training samples besides their features: classes, weights and groups."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.class_weight import compute_class_weight

from .._base import check_choice, check_number


@dataclass(frozen=True, eq=False)
class Training:
    """Each sample's class number, its weight, and its group's number if there are groups. The weights average 1."""

    labels: np.ndarray
    weights: np.ndarray
    groups: np.ndarray | None = None

    @classmethod
    def of(cls, labels: np.ndarray, weights: np.ndarray | None = None, groups: np.ndarray | None = None) -> "Training":
        return cls(labels, np.ones(len(labels)) if weights is None else weights / weights.mean(), groups)

    def __getitem__(self, rows: Any) -> "Training":
        return self.of(self.labels[rows], self.weights[rows], None if self.groups is None else self.groups[rows])

    @property
    def class_totals(self) -> np.ndarray:
        """The sum of the weights in each class."""
        return np.bincount(self.labels, self.weights)

    @property
    def log_priors(self) -> np.ndarray:
        return np.log(self.class_totals / self.weights.sum())

    @property
    def can_be_left_out(self) -> np.ndarray:
        """Which samples have a class that is still there without them, or without their group."""
        if self.groups is None:
            return np.bincount(self.labels)[self.labels] > 1
        label_of_pair, _ = np.unique([self.labels, self.groups], axis=1)
        return np.bincount(label_of_pair)[self.labels] > 1

    def mean(self, values: np.ndarray) -> np.ndarray:
        return self.weights @ values / len(values)

    def variance(self, values: np.ndarray) -> np.ndarray:
        return self.mean((values - self.mean(values)) ** 2)

    def class_means(self, values: np.ndarray) -> np.ndarray:
        members = (self.labels == label for label in range(self.labels.max() + 1))
        return np.array([self.weights[rows] @ values[rows] for rows in members]) / self.class_totals[:, None]

    def quantile(self, values: np.ndarray, shares: ArrayLike) -> Any:
        """The values that so many new samples would fall below. With equal weights it is NumPy's "weibull" method."""
        order = np.argsort(values)
        places = np.cumsum(self.weights[order]) + (1 - self.weights[order]) / 2
        return np.interp(np.multiply(shares, len(values) + 1), places, values[order])


def check_sample_weight(sample_weight: ArrayLike | None, n_samples: int) -> np.ndarray:
    """One finite weight for each sample, of which the greatest is 1."""
    weights = np.asarray(1 if sample_weight is None else sample_weight)
    weights = np.full(n_samples, weights) if weights.ndim == 0 else weights
    if weights.shape != (n_samples,) or weights.dtype.kind not in "buif":
        raise ValueError(
            f"`sample_weight` holds {weights.dtype} in shape {weights.shape}. Give a number for each of the "
            f"{n_samples} samples."
        )
    if not np.isfinite(weights).all() or weights.min() < 0:
        raise ValueError("`sample_weight` holds NaN, infinity or a negative number. Give finite weights of 0 or more.")
    if not weights.any():
        raise ValueError("Every weight in `sample_weight` is zero. Give some samples a weight above zero.")
    return weights.astype(np.float64) / weights.max()


def check_groups(groups: ArrayLike, n_samples: int) -> np.ndarray:
    """The number of each sample's group."""
    names = np.asarray(groups)
    if names.shape != (n_samples,):
        raise ValueError(f"`groups` has shape {names.shape}. Give a name or number for each of {n_samples} samples.")
    try:
        if (names == names).all():  # NaN differs from itself.
            return np.unique(names, return_inverse=True)[1]
    except TypeError:
        pass
    raise ValueError("`groups` has missing values, or mixes text with numbers. Give every sample a group of one kind.")


def without_useless_groups(training: Training) -> Training:
    """The samples without their groups, and a warning, if no group can be left out."""
    if training.groups is None or training.can_be_left_out.any():
        return training
    warnings.warn(
        "Each class lies within one group, so no group can be left out, and single samples are left out instead. "
        "Probabilities and `rejection` then hold for these groups only. Add a second group to the classes.",
        stacklevel=3,
    )
    return Training(training.labels, training.weights)


def log_class_weights(class_weight: Any, classes: np.ndarray, training: Training) -> np.ndarray:
    """What ``class_weight`` adds to each class's log-odds."""
    if class_weight is None:
        return np.zeros(len(classes))
    if not isinstance(class_weight, dict):
        check_choice("class_weight", class_weight, ["balanced"])
        return -training.log_priors
    for name, weight in class_weight.items():
        check_number(f"class_weight[{name!r}]", weight, 0, above=True)
    known = classes.tolist()
    if (absent := [name for name in class_weight if name not in known]) and not class_weight.keys() >= {*known}:
        raise ValueError(
            f"class_weight names {absent}, which no training sample has. Check the names against {known}; or if a "
            "fold may lack a class, give every class a weight."
        )
    return np.log(compute_class_weight(class_weight, classes=classes, y=classes))
