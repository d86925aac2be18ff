"""One ordering per class of images."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.base import clone

from ..._base import NeedsTargetsError, check_batch
from ...color._spaces import Space, get_space
from .._base import Ordering
from .._cascades.cascade import ScaledOrdering, cut
from .census import TrainingImages
from .histogram_potential import HistogramPotentialOrdering

_BINS = 16


@dataclass(eq=False, repr=False)
class NearestClassOrdering(ScaledOrdering):
    """Fit one ordering per label, and give each image that of the class which it most resembles.

    Resemblance is the intersection of histograms with 16 bins a channel: joint for up to three channels,
    and per channel beyond.

    Parameters
    ----------
    ordering : Ordering, optional
        Cloned and fitted on the images of each label. The default is ``HistogramPotentialOrdering()``.

    Attributes
    ----------
    classes_ : ndarray of shape (classes,)
        The labels.
    orderings_ : list of Ordering
        The ordering of each.
    histograms_ : ndarray of shape (classes, bins)
        The mean histogram of each.

    References
    ----------
    Benavent, Dura, Vegara and Domingo, "Mathematical morphology for color images: an image-dependent approach",
    Mathematical Problems in Engineering, 2012, who propose it as future work. doi:10.1155/2012/678326

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import HistogramOrdering, NearestClassOrdering
    >>> night, snow = np.array([[0, 0, 0, 255]]), np.array([[255, 255, 255, 0]])
    >>> ordering = NearestClassOrdering(HistogramOrdering()).fit([night, snow], ["night", "snow"])
    >>> ordering.predict([[[255, 0, 255]]]).tolist(), ordering.order([[255, 0, 255]]).ranks.tolist()
    (['snow'], [[0, 1, 0]])
    """

    ordering: Ordering | None = None

    def predict(self, X: Any) -> np.ndarray:
        """The label whose ordering each image gets.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images or file paths.

        Returns
        -------
        ndarray of shape (n,)
            The labels.
        """
        nearest = [self._nearest(self._training([sample])) for sample in check_batch(X)]
        return self.classes_[nearest]

    def learn(self, images: TrainingImages, y: Any = None) -> None:
        """Fit an ordering, and take a histogram, for each label in ``y``."""
        if y is None or len(y) != len(images) or any(np.ndim(label) for label in y):
            raise NeedsTargetsError(
                "NearestClassOrdering learns from one label per image. Call fit(images, labels) first."
            )
        self._learn_ranges(images)
        classes, members = np.unique(y, return_inverse=True)
        groups = [[images.samples[i] for i in np.flatnonzero(members == n).tolist()] for n in range(len(classes))]
        self.orderings_ = [clone(self._template()).fit(group) for group in groups]
        self.histograms_ = np.array([self._histogram(self._training(group)) for group in groups])
        self.classes_ = classes

    def set_params(self, **params: Any) -> "NearestClassOrdering":
        """Set parameters, among them those of the default ordering, such as ``ordering__bins``."""
        if params.get("ordering", self.ordering) is None and any(name.startswith("ordering__") for name in params):
            params = params | {"ordering": HistogramPotentialOrdering()}
        return super().set_params(**params)

    @property
    def algebra(self) -> Any:
        """The algebra of the classes' orderings."""
        return self._template().algebra

    def _template(self) -> Ordering:
        if self.ordering is not None and not isinstance(self.ordering, Ordering):
            raise TypeError(f"`ordering` takes an Ordering, such as HistogramOrdering(), not {self.ordering!r}.")
        return HistogramPotentialOrdering() if self.ordering is None else self.ordering

    def _space(self, n_channels: int) -> Space:
        return get_space("rgb" if get_space(self._template().color_space, n_channels).is_srgb else None, n_channels)

    def _histogram(self, images: TrainingImages) -> np.ndarray:
        total: Any = 0
        for colors, counts in images:
            n_channels = colors.shape[1]
            low, high = self._ranges(self._space(n_channels)).T
            bins = cut((colors - low) / (high - low), _BINS).astype(np.intp).T
            if n_channels <= 3:
                cells = np.ravel_multi_index(tuple(bins), (_BINS,) * n_channels)
                histogram = np.bincount(cells, counts, _BINS**n_channels)
            else:
                histogram = np.concatenate([np.bincount(channel, counts, _BINS) for channel in bins])
            total = total + histogram / histogram.sum()
        return total / len(images)

    def _nearest(self, images: TrainingImages) -> int:
        self._check_ready(images.read(0).n_channels)
        return int(np.minimum(self.histograms_, self._histogram(images)).sum(axis=1).argmax())

    def _per_image(self) -> bool:
        return True

    def _for_images(self, images: TrainingImages) -> Ordering:
        return self.orderings_[self._nearest(images)]

    def _shared(self) -> list[Any]:
        return [array for ordering in getattr(self, "orderings_", []) for array in ordering._shared()]
