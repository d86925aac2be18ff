"""What Benavent, Dura, Vegara and Domingo's orderings have in common."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone

from ..._base import check_batch, check_switch
from ...color._spaces import Space
from .._base import Ordering
from .census import Census, TrainingImages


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
            self._check_ready(self._training(samples).read(0).n_channels)
        self._fit(samples, y, sample_weight=sample_weight, resume=resume)
        return self

    @property
    def learns(self) -> bool:
        """Whether one order is learned for all images."""
        return not self.per_image

    def learn(
        self, images: TrainingImages, y: Any = None, *, sample_weight: ArrayLike | None = None, resume: bool = False
    ) -> None:
        """Count the colors; with ``resume``, on top of those counted so far."""
        if self.per_image:
            if sample_weight is not None:
                warnings.warn("With per_image=True nothing is learned, so `sample_weight` is not used.", stacklevel=2)
            return
        weights = np.ones(len(images)) if sample_weight is None else np.asarray(sample_weight, np.float64)
        total = weights.sum() + (self.total_weight_ if resume else 0)
        if weights.shape != (len(images),) or not (weights.min() >= 0 and 0 < total < np.inf):
            raise ValueError(
                f"`sample_weight` takes one number per image, {len(images)} here: none below 0, not all 0."
            )
        shares = (
            Census(colors, counts * (weights[number] / total / counts.sum()))
            for number, (colors, counts) in images.numbered()
        )
        self._count(images, shares, kept=self.total_weight_ / total if resume else 0)
        self.total_weight_: float = float(total)

    def _count(self, images: TrainingImages, shares: Iterator[Census], kept: float) -> None:
        """Add the colors' ``shares`` to ``kept`` times the frequencies known so far."""
        raise NotImplementedError

    def _check_parameters(self, space: Space) -> None:
        check_switch("per_image", self.per_image)

    def _per_image(self) -> bool:
        return bool(self.per_image)

    def _for_images(self, images: TrainingImages) -> Ordering:
        return clone(self).set_params(per_image=False).fit([images.read(n).sample for n in range(len(images))])

    def _shared(self) -> Iterator[np.ndarray]:
        for name, value in list(vars(self).items()):
            if name.endswith("_") and isinstance(value, np.ndarray) and value.nbytes > 1 << 16:
                value.flags.writeable = False
                yield value
