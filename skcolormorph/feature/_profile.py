"""Features of each pixel."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from .._base import Batch, ImageTransformer, check_image, check_number, load_sample
from ..color._encoding import full_scale
from ..morphology import closing, closing_by_reconstruction, opening, opening_by_reconstruction
from ..morphology._docs import documented
from ..ordering import MarginalOrdering, OrderedImage, Ordering
from ..ordering._user import OrderingUser, as_ordered
from ._checks import check_sizes
from ._sieves import ball, check_shape


@documented
class MorphologicalProfile(OrderingUser, ImageTransformer):
    """Each pixel's value in the image and in its openings and closings of growing size.

    The profile tells the size of the structure to which a pixel belongs, for land cover and segmentation. An
    image becomes ``(rows, cols, features)`` floats: its channels, then each opening's, then each closing's.
    Three or four channels are an sRGB color and are given on 0–1, unless the ordering has ``color_space=None``.

    {parameters}
    ordering : Ordering, optional
        How pixels compare, after any reduction. The default is lightness first for color, and each band on
        its own otherwise. Leave it out for an ``OrderedImage``.
    radii : sequence of int, default=(2, 4, 6, 8, 12)
        The sizes of the footprints, increasing.
    shape : {"disk", "diamond", "square"}, default="disk"
        Their shape.
    by_reconstruction : bool, default=False
        Keep the outlines of the structures that survive, at a higher cost.
    n_components : int or None, default=16
        An image with more channels is first reduced to so many principal components, which ``fit`` learns
        from all its pixels. None keeps every channel.

    Attributes
    ----------
    components_ : ndarray of shape (n_components, channels), or None
        The principal axes, if the channels are reduced.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import MorphologicalProfile
    >>> cube = np.random.default_rng(0).normal(size=(20, 30, 50))
    >>> profile = MorphologicalProfile(radii=[1, 3], n_components=4)
    >>> profile.fit_transform([cube])[0].shape
    (20, 30, 20)
    >>> profile.get_feature_names_out()[[0, 5]].tolist()
    ['PC1', 'PC2 opening radius 1']
    """

    channels_: list[str]

    def __init__(
        self,
        ordering: Ordering | None = None,
        *,
        radii: Sequence[int] = (2, 4, 6, 8, 12),
        shape: str = "disk",
        by_reconstruction: bool = False,
        n_components: int | None = 16,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.ordering = ordering
        self.radii = radii
        self.shape = shape
        self.by_reconstruction = by_reconstruction
        self.n_components = n_components
        self.n_jobs = n_jobs
        self.verbose = verbose

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> np.ndarray:
        """The name of each feature on the last axis; ``input_features`` is ignored, as images have none."""
        check_is_fitted(self)
        suffix = " by reconstruction" if self.by_reconstruction else ""
        steps = [f" {operator}{suffix} radius {radius}" for operator in ("opening", "closing") for radius in self.radii]
        return np.array([channel + step for step in ["", *steps] for channel in self.channels_], dtype=object)

    def _fit(self, samples: Batch, y: Any) -> None:
        check_sizes("radii", self.radii)
        check_shape(self.shape)
        if self.n_components is not None:
            check_number("n_components", self.n_components, 1, integer=True)
        first = load_sample(samples[0])
        self.n_channels_in_ = _channels_last(first).shape[-1]
        self.mean_ = self.components_ = None
        if not isinstance(first, OrderedImage) and self.n_channels_in_ > (self.n_components or np.inf):
            self._learn_components(samples)
            samples = [self._reduce(load_sample(sample)) for sample in (samples if self.ordering else samples[:1])]
        super()._fit(samples, y)

        ordered = self._order_reduced(load_sample(samples[0]))
        numbers = range(ordered._n_channels)
        if self.components_ is not None:
            self.channels_ = [f"PC{number + 1}" for number in numbers]
        else:
            self.channels_ = ["RGBA"[number] if ordered._is_color else str(number) for number in numbers]

    def _learn_components(self, samples: Batch) -> None:
        """Principal axes, from sums over one image at a time."""
        count, sums, products, origin = 0, 0, 0, None
        for sample in samples:
            pixels = self._checked(load_sample(sample)).reshape(-1, self.n_channels_in_)
            origin = pixels.mean(axis=0, dtype=np.float64) if origin is None else origin
            pixels = pixels - origin
            count, sums, products = count + len(pixels), sums + pixels.sum(axis=0), products + pixels.T @ pixels
        axes = np.linalg.eigh(products - np.outer(sums, sums) / count).eigenvectors.T[::-1][: self.n_components]
        # An axis has no sign of its own, and a change of sign would swap openings with closings.
        signs = np.sign(np.take_along_axis(axes, np.abs(axes).argmax(axis=1, keepdims=True), axis=1))
        self.mean_, self.components_ = origin + np.divide(sums, count), signs * axes

    def _transform_one(self, image: Any) -> np.ndarray:
        ordered = self._order_reduced(self._reduce(image))
        operators = (
            (opening_by_reconstruction, closing_by_reconstruction) if self.by_reconstruction else (opening, closing)
        )
        footprints = [ball(self.shape, radius, ordered._planes.shape[1:]) for radius in self.radii]
        filtered = [operator(ordered, footprint, n_jobs=1) for operator in operators for footprint in footprints]
        profile = np.concatenate([each._colors() for each in (ordered, *filtered)], axis=-1, dtype=np.float64)
        return np.divide(profile, full_scale(ordered.dtype), out=profile) if ordered._is_color else profile

    def _checked(self, image: Any) -> np.ndarray:
        colors = _channels_last(image)
        if colors.shape[-1] != self.n_channels_in_:
            raise ValueError(
                f"This MorphologicalProfile was fitted on {self.n_channels_in_} channel(s), but an image has "
                f"{colors.shape[-1]}. Convert the images to one kind."
            )
        return colors

    def _reduce(self, image: Any) -> Any:
        colors = self._checked(image)
        return image if self.components_ is None else (colors - self.mean_) @ self.components_.T

    def _order_reduced(self, image: Any) -> OrderedImage:
        if self.ordering_ is None and not isinstance(image, OrderedImage):
            is_color = self.components_ is None and self.n_channels_in_ in (3, 4)
            return as_ordered(image, None if is_color else MarginalOrdering(None))
        return as_ordered(image, self.ordering_)

    def _needs_fit(self) -> bool:
        return True


def _channels_last(image: Any) -> np.ndarray:
    return image._colors() if isinstance(image, OrderedImage) else check_image(image)
