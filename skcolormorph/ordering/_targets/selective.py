"""Acting on one color, and leaving the rest of the picture alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator

from ..._base import Pixels, check_number
from ..._order import ColorOrder, Selector
from ...color._spaces import RGB, Space, get_space
from .._base import Ordering, is_fitted, resolve, space_of, unwrap
from .._learned.census import TrainingImages, take_census
from .._learned.supervised import SupervisedOrdering
from .membership import (
    ColorTest,
    are_colors,
    color_test,
    if_visible,
    is_greater,
    list_targets,
    weights_of,
    weights_rise,
)

_TRAINING_PIXELS = 100_000
_WIDEST_RIM = 100


@dataclass(eq=False, repr=False)
class SelectiveOrdering(Ordering):
    """Act on one color, and leave the rest of the picture alone.

    The colors are parted into a *target* and a *ground*. An operator acts on the target's shape as on a binary
    image: a dilation grows it, and an opening removes its thin parts. A pixel that changes sides takes a color from
    nearby on its new side. All others keep their bits, but for a thin ``rim``. See :doc:`/selecting`.

    Parameters
    ----------
    target : str, color, spectrum, list or Ordering, default="red"
        One of the words red, orange, yellow, green, blue, purple, pink, brown, black, gray and white selects what
        people call so, in light and in shade. Any other CSS name, a hex string or an sRGB triple selects what lies
        near it; so does a spectrum, a number for each channel in the image's own units. A list selects what any of
        its entries does. A total ordering selects its greater colors; if it is fitted, it stays as it is.
    tolerance : float, optional
        For a word, by how much to widen it, in ΔE. For a color, the greatest ΔE: by default 12 plus a quarter of its
        chroma. For a spectrum, the greatest distance: by default a tenth of its length. For an ordering, the weight
        at which the target begins: by default a classifier's own border, or else Otsu's threshold of the training
        pixels.
    rim : int, default=1
        Pixels this near to one that changes sides lose any halo of its old color. Raise it for blurred edges.

    Attributes
    ----------
    target_ : Ordering
        The fitted target, if that is an ordering.
    tolerance_ : float
        The weight at which such a target begins.

    Examples
    --------
    >>> from skcolormorph import SelectiveOrdering, morphology
    >>> row = [[[0, 90, 0], [20, 20, 200], [200, 30, 20], [250, 250, 250], [9, 9, 9]]]
    >>> red = SelectiveOrdering("red")
    >>> red.select(row)
    array([[False, False,  True, False, False]])
    >>> morphology.dilation(row, ordering=red)[0].tolist()
    [[0, 90, 0], [200, 30, 20], [200, 30, 20], [200, 30, 20], [9, 9, 9]]
    """

    target: str | ArrayLike | Sequence[str | ArrayLike] | Ordering = "red"
    _: KW_ONLY
    tolerance: float | None = None
    rim: int = 1

    _ranks_colors = False

    def select(self, image: ArrayLike, *, mask: ArrayLike | None = None, channel_axis: int | None = -1) -> np.ndarray:
        """Map the target.

        Parameters
        ----------
        image : array
            The image. If the ordering has yet to learn, a clone does so from it, as in an operator.
        mask : array of bool, optional
            False where a pixel is missing. Masked arrays and NaN say the same.
        channel_axis : int or None, default=-1
            The axis of its channels, or None if it has none.

        Returns
        -------
        ndarray of bool
            True on the target, and False where a pixel is missing or fully transparent. A masked array, dask array or
            DataArray gives its like.
        """
        pixels = Pixels.read(image, channel_axis, mask)
        order = resolve(self, [pixels], fit=True)
        return pixels.as_map(pixels.local(order.select, 0, bool, gives_map=True), False)

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """1 for the target's colors, and 0 for the ground's."""
        yield self._test([Pixels(colors[None])])(colors)

    @property
    def learns(self) -> bool:
        """Whether the target is an ordering that has yet to learn, or to be told where its greater colors begin."""
        if (target := self._ordering()) is None:
            return False
        needs_threshold = self.tolerance is None and not isinstance(target, SupervisedOrdering)
        return needs_threshold or (target.learns and not is_fitted(target))

    def learn(self, images: TrainingImages, y: Any = None) -> None:
        """Fit a target that is an ordering, unless it is fitted; then find the weight at which it begins."""
        for name in ("target_", "tolerance_"):
            self.__dict__.pop(name, None)
        if (target := self._ordering()) is not None:
            self.target_ = deepcopy(target) if is_fitted(target) else clone(target).fit(images.samples, y)
            given = self._given_threshold(self.target_)
            self.tolerance_ = _learn_threshold(self.target_, images) if given is None else given

    def set_params(self, **params: Any) -> Self:
        """Set parameters. A fitted target whose own parameters change, such as ``target__bins``, forgets its fit."""
        if any(name.startswith("target__") for name in params):
            params = params | {"target": clone(params.get("target", self.target), safe=False)}
        return super().set_params(**params)

    def __sklearn_clone__(self) -> Self:
        """A fitted target says what to select, as a color does. So it is not to be forgotten."""
        twin = super().__sklearn_clone__()
        if isinstance(self.target, Ordering) and is_fitted(self.target):
            twin.target = deepcopy(self.target)
        return twin

    def _ordering(self) -> Ordering | None:
        """The target, if it is an ordering."""
        return unwrap(self.target) if isinstance(self.target, Ordering | FrozenEstimator) else None

    def _given_threshold(self, target: Ordering) -> float | None:
        if self.tolerance is None and isinstance(target, SupervisedOrdering):
            return 0.0 if hasattr(target.estimator_, "decision_function") else 0.5
        return self.tolerance

    def _space(self, n_channels: int) -> Space:
        target = self._ordering()
        is_srgb = (
            are_colors(list_targets(self.target), n_channels)
            if target is None
            else space_of(target, n_channels).is_srgb
        )
        return RGB if is_srgb else get_space(None, n_channels)

    def _check_parameters(self, space: Space) -> None:
        check_number("rim", self.rim, 0, _WIDEST_RIM, integer=True)
        is_ordering = self._ordering() is not None
        if self.tolerance is not None:
            check_number("tolerance", self.tolerance, -np.inf if is_ordering else 0)
        if not is_ordering:
            color_test(list_targets(self.target), self.tolerance, len(space.channels))

    def _check_colors(self, space: Space, colors: np.ndarray) -> None:
        try:
            space.check(colors)
        except ValueError as error:
            raise ValueError(str(error).replace("use color_space=None", "give the target as a spectrum,")) from None

    def _test(self, images: Sequence[Pixels]) -> ColorTest:
        if (target := self._ordering()) is None:
            return color_test(list_targets(self.target), self.tolerance, images[0].n_channels)
        if self.learns and not hasattr(self, "target_"):
            raise self._not_fitted()
        target = self.target_ if self.learns else target
        given = self._given_threshold(target)
        return partial(is_greater, _order_of(target, images), self.tolerance_ if given is None else given)

    def _resolve(self, images: Sequence[Pixels]) -> ColorOrder:
        order, test = super()._resolve(images), self._test(images)
        return replace(
            order, selector=Selector(partial(if_visible, test) if order.space.is_srgb else test, int(self.rim))
        )


def _order_of(target: Ordering, images: Sequence[Pixels]) -> ColorOrder:
    order = resolve(target, images)
    if not order.is_total or order.marker or order.selector:
        raise ValueError(
            f"{order.name} does not give each color a weight by which to select it. As a target, use an ordering such "
            "as SupervisedOrdering, StainOrdering or ReferenceOrdering."
        )
    return order


def _learn_threshold(target: Ordering, images: TrainingImages) -> float:
    """Otsu's threshold of the weights of the training pixels."""
    from skimage.filters import threshold_otsu

    samples = []
    for image in map(images.read, range(len(images))):
        order = _order_of(target, [image])
        census = take_census(image.without_transparent() if order.space.is_srgb else image)
        if len(census.colors):
            order.check(census.colors)
            samples.append(weights_of(order, census.sample(images.share(_TRAINING_PIXELS))))
    if not samples:
        raise ValueError("Every pixel of the training images is missing or transparent. Give images with data.")
    weights = np.nan_to_num(np.concatenate(samples))
    trimmed = np.clip(weights, *np.quantile(weights, [0.001, 0.999]))  # A few extreme pixels would be one class.
    weights = trimmed if np.ptp(trimmed) else weights
    if not np.ptp(weights):  # Nothing stands out, so the target begins just beyond these colors.
        return float(weights[0] + 1e-6 * (1 + abs(weights[0])) * (1 if weights_rise(order) else -1))
    threshold = threshold_otsu(weights)  # It lies anywhere in a gap between the classes, so take the gap's middle.
    return float(weights[weights <= threshold].max() + weights[weights > threshold].min()) / 2
