"""What Benavent, Dura, Vegara and Domingo's orderings have in common."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._base import Batch, check_batch
from ._base import Ordering
from ._census import Census


class FrequencyOrdering(Ordering):
    """An ordering in which the rarer color is the greater. Subclasses write ``_count``."""

    per_image: bool
    _weight_sign = -1

    def fit(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Learn how frequent each color is.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images or file paths. Each weighs the same, whatever its size.
        y : None
            Ignored.
        sample_weight : array of shape (n,), optional
            A factor for each image.

        Returns
        -------
        self
            The fitted ordering.
        """
        self._fit(check_batch(X), y, sample_weight=sample_weight, resume=False)
        return self

    def partial_fit(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Add more images to those learned so far.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images or file paths.
        y : None
            Ignored.
        sample_weight : array of shape (n,), optional
            A factor for each image.

        Returns
        -------
        self
            The fitted ordering.
        """
        samples, resume = check_batch(X), hasattr(self, "total_weight_")
        if resume:
            self._check_ready(self._read(samples[0]).shape[-1])
        self._fit(samples, y, sample_weight=sample_weight, resume=resume)
        return self

    def _needs_fit(self) -> bool:
        return not self.per_image

    def _learn(self, samples: Batch, y: Any, sample_weight: ArrayLike | None = None, resume: bool = False) -> None:
        weights = np.ones(len(samples)) if sample_weight is None else np.asarray(sample_weight, np.float64)
        total = weights.sum() + (self.total_weight_ if resume else 0)
        if weights.shape != (len(samples),) or not (weights.min() >= 0 and 0 < total < np.inf):
            raise ValueError(
                f"`sample_weight` takes one number per image, {len(samples)} here: none below 0, not all 0."
            )
        shares = (
            Census(colors, counts * (weight / total / counts.sum()))
            for (colors, counts), weight in zip(self._censuses(samples), weights, strict=True)
        )
        self._count(samples, shares, kept=self.total_weight_ / total if resume else 0)
        self.total_weight_: float = float(total)

    def _count(self, samples: Batch, shares: Iterator[Census], kept: float) -> None:
        """Add the colors' ``shares`` to ``kept`` times the frequencies known so far."""
        raise NotImplementedError
