"""Features of each pixel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from .._base import Batch, ImageTransformer, Pixels, check_number, check_switch, load_sample
from .._base.footprints import ball
from .._base.glossary import documented
from .._kernels.threads import in_bands
from .._order import Ordered, ordered_of
from ..color._encoding import blank_hidden, full_scale
from ..morphology import closing, closing_by_reconstruction, opening, opening_by_reconstruction
from ..morphology._regional.components import Attribute, by_attribute
from ..ordering import MarginalOrdering, OrderedImage, Ordering
from ..ordering._targets.membership import SHARE_OF_SPECTRUM
from ..ordering._user import OrderingUser, as_ordered
from ._sieves import check_sieves, size_names, thresholds_of


@documented
@dataclass(eq=False, repr=False)
class MorphologicalProfile(OrderingUser, ImageTransformer):
    """Each pixel's value in the image and in its openings and closings of growing size.

    The profile tells the size of the structure to which a pixel belongs, for land cover and segmentation. An
    image becomes ``(rows, cols, features)`` floats: its channels, then each opening's, then each closing's.
    Three or four channels are an sRGB color and are given on 0–1, unless the ordering has ``color_space=None``.
    A missing pixel's features are NaN.

    {parameters}
    ordering : Ordering, optional
        How pixels compare, after any reduction. The default is lightness first for color, and each band on
        its own otherwise. Leave it out for an ``OrderedImage``. A reference or target may be one of the cube's own
        pixels: it is reduced as they are.
    radii : sequence of int, default=(2, 4, 6, 8, 12)
        The sizes of the footprints, increasing.
    shape : {"disk", "diamond", "square"}, default="disk"
        Their shape.
    by_reconstruction : bool, default=False
        Keep the outlines of the structures that survive, at a higher cost.
    attribute : {"area", "diameter", "height", "elongation"} or callable, optional
        Filter by this measure of regions instead of by footprints, as in
        :func:`~skcolormorph.morphology.attribute_opening`. All thresholds together cost little more than one.
    thresholds : sequence of float, optional
        The attribute's thresholds, increasing. The default for area is 4, 16, 64, 256 and 1024; for diameter 3, 6, 12,
        24 and 48; for height 2, 4, 8, 16 and 32; and for elongation 1.5, 2, 3, 5 and 8.
    n_components : int or None, default=16
        An image with more channels is first reduced to so many principal components, which ``fit`` learns
        from all its pixels. None keeps every channel.

    Attributes
    ----------
    components_ : ndarray of shape (n_components, channels), or None
        The principal axes, if the channels are reduced.

    References
    ----------
    Benediktsson, Palmason and Sveinsson, "Classification of hyperspectral data from urban areas based on extended
    morphological profiles", IEEE Transactions on Geoscience and Remote Sensing 43(3), 2005.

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

    ordering: Ordering | None = None
    _: KW_ONLY
    radii: Sequence[int] = (2, 4, 6, 8, 12)
    shape: Literal["disk", "diamond", "square"] = "disk"
    by_reconstruction: bool = False
    attribute: Attribute | None = None
    thresholds: Sequence[float] | None = None
    n_components: int | None = 16
    n_jobs: int | None = None
    verbose: bool = False

    _result = "map"

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> np.ndarray:
        """The name of each feature on the last axis; ``input_features`` is ignored, as images have none."""
        check_is_fitted(self)
        suffix = " by reconstruction" if self.by_reconstruction else ""
        steps = [f" {operator}{suffix} {size}" for operator in ("opening", "closing") for size in size_names(self)]
        return np.array([channel + step for step in ["", *steps] for channel in self.channels_], dtype=object)

    def _fit(self, samples: Batch, y: Any) -> None:
        check_sieves(self, "by_reconstruction")
        check_switch("by_reconstruction", self.by_reconstruction)
        if self.n_components is not None:
            check_number("n_components", self.n_components, 1, integer=True)
        first = load_sample(samples[0])
        self.n_channels_in_ = Pixels.read(first).n_channels
        self.mean_ = self.components_ = None
        if not isinstance(first, OrderedImage) and self.n_channels_in_ > (self.n_components or np.inf):
            self._learn_components(samples)
            samples = [self._reduce(load_sample(sample)) for sample in (samples if self.ordering else samples[:1])]
        super()._fit(samples, y)

        ordered = ordered_of(self._order_reduced(load_sample(samples[0])))
        numbers = range(ordered.n_channels)
        if self.components_ is not None:
            self.channels_: list[str] = [f"PC{number + 1}" for number in numbers]
        else:
            self.channels_ = ["RGBA"[number] if ordered.is_color else str(number) for number in numbers]

    def _ordering_to_fit(self) -> Ordering | None:
        ordering = super()._ordering_to_fit()
        if self.components_ is None or ordering is None:
            return ordering
        given = ordering.get_params(deep=False)
        spectra = {name: given[name] for name in ("reference", "target") if self._are_spectra(given.get(name))}
        ordering.set_params(**{name: self._project(np.asarray(each)) for name, each in spectra.items()})
        if "target" in spectra and given["tolerance"] is None:  # The default is a share of the whole spectrum.
            ordering.set_params(tolerance=SHARE_OF_SPECTRUM * np.linalg.norm(spectra["target"], axis=-1).mean())
        if "color_space" in given and (spectra or given["color_space"] == "auto"):
            ordering.set_params(color_space=None)  # Three or four components are no sRGB color.
        return ordering

    def _are_spectra(self, value: Any) -> bool:
        """Whether a parameter holds one or more pixels with all of the cube's bands."""
        try:
            spectra = np.asarray(value)
        except ValueError:  # Colors of several kinds in one list.
            return False
        return spectra.dtype.kind in "iuf" and spectra.shape[-1:] == (self.n_channels_in_,)

    def _project(self, spectra: np.ndarray) -> np.ndarray:
        return (spectra - self.mean_) @ np.asarray(self.components_).T

    def _learn_components(self, samples: Batch) -> None:
        """Principal axes, from sums over one image at a time."""
        count, sums, products, origin = 0, 0, 0, None
        for sample in samples:
            image = self._checked(load_sample(sample))
            pixels = image.stored.reshape(-1, self.n_channels_in_) if image.valid is None else image.stored[image.valid]
            if not len(pixels):
                continue
            origin = pixels.mean(axis=0, dtype=np.float64) if origin is None else origin
            pixels = pixels - origin
            count, sums, products = count + len(pixels), sums + pixels.sum(axis=0), products + pixels.T @ pixels
        if not count:
            raise ValueError("Every pixel of the training images is missing. Give images with data.")
        axes = np.linalg.eigh(products - np.outer(sums, sums) / count).eigenvectors.T[::-1][: self.n_components]
        # An axis has no sign of its own, and a change of sign would swap openings with closings.
        signs = np.sign(np.take_along_axis(axes, np.abs(axes).argmax(axis=1, keepdims=True), axis=1))
        self.mean_, self.components_ = origin + np.divide(sums, count), signs * axes

    def _transform_one(self, image: Any) -> np.ndarray:
        ordered = self._order_reduced(self._reduce(image))
        stages = [each.colors() for each in (ordered_of(ordered), *self._filtered(ordered))]
        stages = [blank_hidden(stage) for stage in stages] if ordered_of(ordered).is_color else stages
        profile = np.empty((*ordered_of(ordered).shape, sum(stage.shape[-1] for stage in stages)))
        white = full_scale(ordered.dtype) if ordered_of(ordered).is_color else 1

        def fill(start: int, stop: int) -> None:
            np.concatenate([stage[start:stop] for stage in stages], axis=-1, out=profile[start:stop])
            profile[start:stop] /= white

        in_bands(fill, len(profile), 1, cost=10 * profile[0].size)
        if (valid := ordered_of(ordered).valid) is not None:
            profile[~valid] = np.nan
        return profile

    def _filtered(self, image: OrderedImage) -> list[Ordered]:
        """The openings, and then the closings."""
        if self.attribute is not None:
            sieve = partial(by_attribute, ordered_of(image), self.attribute, thresholds_of(self), connectivity=1)
            return [*sieve(opening=True), *sieve(opening=False)]
        operators = (
            (opening_by_reconstruction, closing_by_reconstruction) if self.by_reconstruction else (opening, closing)
        )
        sides = ordered_of(image).shape
        footprints = [ball(radius, len(sides), self.shape, sides) for radius in self.radii]
        return [ordered_of(operator(image, footprint, n_jobs=1)) for operator in operators for footprint in footprints]

    def _checked(self, image: Any) -> Pixels:
        pixels = Pixels.read(image)
        if (count := pixels.n_channels) != self.n_channels_in_:
            raise ValueError(
                f"This MorphologicalProfile was fitted on {self.n_channels_in_} channel(s), but an image has "
                f"{count}. Convert the images to one kind."
            )
        return pixels

    def _reduce(self, image: Any) -> Any:
        pixels = self._checked(image)
        if self.components_ is None:
            return image
        return Pixels(self._project(pixels.colors), pixels.valid).sample

    def _order_reduced(self, image: Any) -> OrderedImage:
        if self.ordering_ is None and not isinstance(image, OrderedImage):
            is_color = self.components_ is None and self.n_channels_in_ in (3, 4)
            return as_ordered(image, None if is_color else MarginalOrdering(None))
        return as_ordered(image, self.ordering_)

    def _needs_fit(self) -> bool:
        return True
