"""The base class of orderings, and the step from such an estimator to an order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.frozen import FrozenEstimator

from .._base import Batch, ImageTransformer, Pixels, check_batch, is_lazy
from .._order import ColorOrder, Ordered, OrderedImage, Unranked, arrange, frame_of, ordered_of
from ..color._spaces import Rescaled, Space, get_space
from ..quantale import Quantale
from ._learned.census import TrainingImages, or_placeholder, white_of


class Ordering(ImageTransformer):
    """The base class of orderings: scikit-learn transformers from images to ordered images.

    To add an ordering, subclass this and write :meth:`criteria`; and :meth:`learn`, if it learns from images.
    Set ``color_space``, as a parameter or on the class, to choose the coordinates that both receive. The
    default, ``"auto"``, is RGB on 0–1 for color images, and the channels as they are otherwise.

    Examples
    --------
    >>> from skcolormorph import Ordering
    >>> class Warmth(Ordering):
    ...     def criteria(self, colors):
    ...         red, green, blue = colors.T
    ...         return [red - blue, green]
    >>> Warmth().order([[[255, 0, 0], [0, 0, 255], [255, 255, 255]]]).ranks.tolist()
    [[2, 0, 1]]
    """

    color_space: str | None = "auto"

    _takes_dask = True  # So that ``transform`` refuses a whole slide, rather than load it.
    _ranks_colors: ClassVar[bool] = True  # False where ordering an image makes no palette, and so is quick.
    _weight_sign: ClassVar[int] = 1  # −1 where the lower weight is the greater color.

    def criteria(self, colors: np.ndarray) -> Iterable[np.ndarray]:
        """Say how colors compare.

        Colors are compared by the first criterion, ties by the next, and last by their stored channels.
        Floats are first rounded to about 11 significant digits. A color's criteria must not depend on
        the other colors passed with it.

        Parameters
        ----------
        colors : ndarray of shape (n, channels)
            Distinct colors, as floats in ``color_space``.

        Returns
        -------
        iterable of ndarray of shape (n,)
            One array per criterion, in which the greater color has the greater value.
        """
        raise NotImplementedError(f"{type(self).__name__} does not compare colors by criteria.")

    def learn(self, images: TrainingImages, y: Any = None) -> None:
        """Set the attributes that :meth:`criteria` needs. ``fit`` calls this.

        Parameters
        ----------
        images : iterable with a length
            Yields ``(colors, counts)`` for each training image: its distinct colors as :meth:`criteria` gets
            them, and the number of valid pixels of each. ``images.sample(n)`` gives about n colors instead, as
            often as they occur. Files, dask arrays and missing pixels are all taken care of.
        y : sequence, optional
            What ``fit`` was given.
        """

    @property
    def learns(self) -> bool:
        """Whether the ordering is of no use before ``fit``. By default, whether it has a :meth:`learn` of its own."""
        return type(self).learn is not Ordering.learn

    def order(self, image: ArrayLike, *, mask: ArrayLike | None = None, channel_axis: int | None = -1) -> OrderedImage:
        """Order the colors of one image.

        Parameters
        ----------
        image : array
            The image.
        mask : array of bool, optional
            False where a pixel is missing. Masked arrays and NaN say the same.
        channel_axis : int or None, default=-1
            The axis of its channels, or None if it has none. The result has them last.

        Returns
        -------
        OrderedImage
            The image, ready for operators.
        """
        return order_pixels(self, [Pixels.read(image, channel_axis, mask)])[0]

    def order_together(self, *images: ArrayLike, channel_axis: int | None = -1) -> list[OrderedImage]:
        """Order several images on one palette, so that their ranks compare.

        Parameters
        ----------
        *images : array
            Images of any sizes, with the same type and channels.
        channel_axis : int or None, default=-1
            The axis of their channels, or None if they have none.

        Returns
        -------
        list of OrderedImage
            One for each image.
        """
        return order_pixels(self, [Pixels.read(image, channel_axis) for image in images])

    def weights(self, image: ArrayLike, *, channel_axis: int | None = -1) -> np.ndarray:
        """The first criterion at each pixel: a lightness, a group, a distance or a potential.

        Parameters
        ----------
        image : array
            The image.
        channel_axis : int or None, default=-1
            The axis of its channels, or None if it has none.

        Returns
        -------
        ndarray
            A float map. Distances, frequencies and potentials are lowest for the greatest colors.
        """
        ordered = self.order(image, channel_axis=channel_axis)
        table, rows = ordered_of(ordered).measure("weight")
        return frame_of(ordered).as_map(table[rows, 0].astype(np.float64, copy=False))

    if TYPE_CHECKING:

        def fit_transform(self, X: Any, y: Any = None, **fit_params: Any) -> list[OrderedImage]: ...  # type: ignore[override]

    def transform(self, X: Any) -> list[OrderedImage]:  # type: ignore[override]
        """Order each image of a batch.

        Each image is checked and copied at once, but its colors are ranked only when a later step reads them.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images or file paths.

        Returns
        -------
        list of OrderedImage
            One for each image.
        """
        snapshot = self._snapshot()
        can_wait = self._ranks_colors and type(self).order is Ordering.order
        return self._map(partial(snapshot._order_later, set()) if can_wait else snapshot.order, check_batch(X))

    def _order_later(self, checked_channels: set[int], image: Any) -> OrderedImage:
        pixels = _in_memory(Pixels.read(image))
        if pixels.n_channels not in checked_channels:
            self._check_ready(pixels.n_channels)
            checked_channels.add(pixels.n_channels)
        self._check_colors(self._space_for([pixels]), pixels.colors)
        frame = pixels.frame()
        return OrderedImage(Unranked(self, Pixels(pixels.colors.copy(), frame.valid), _rank), frame)

    def inverse_transform(self, X: Iterable[OrderedImage]) -> list[np.ndarray]:
        """Give the colors back.

        Parameters
        ----------
        X : sequence of OrderedImage
            Ordered images.

        Returns
        -------
        list of ndarray
            Their colors.
        """
        return [image.to_array() if isinstance(image, OrderedImage) else np.asarray(image) for image in check_batch(X)]

    @property
    def algebra(self) -> Quantale | None:
        """The algebra that reads a non-flat ``structure``, or None if the ordering has none."""
        return self._algebra(self._space(getattr(self, "n_channels_in_", 3)))

    # What our own orderings may refine.

    def _check_parameters(self, space: Space) -> None:
        """Refuse parameters that are wrong, or do not suit the space."""

    def _space(self, n_channels: int) -> Space:
        return get_space(self.color_space, n_channels)

    def _check_colors(self, space: Space, colors: np.ndarray) -> None:
        space.check(colors)

    def _algebra(self, space: Space) -> Quantale | None:
        return None

    def _weigh(self, space: Space, first_criterion: np.ndarray) -> np.ndarray:
        return self._weight_sign * first_criterion.astype(np.float64) + 0.0

    def _details(self, space: Space) -> dict[str, Any]:
        """The fields of the `ColorOrder` that differ from their defaults."""
        return {}

    def _per_image(self) -> bool:
        """Whether each image has an order of its own, that of `_for_images`."""
        return False

    def _for_images(self, images: TrainingImages) -> Ordering:
        raise NotImplementedError

    def _shared(self) -> Iterable[Any]:
        """Large attributes that nothing can change, so that snapshots need not copy them."""
        return ()

    # Fitting and resolving.

    def _fit(self, samples: Batch, y: Any, **fit_params: Any) -> None:
        first = self._training(samples).read(0)
        space = self._space(first.n_channels)
        self._check_parameters(space)
        if not is_lazy(first.stored):
            self._check_colors(space, first.colors)
        if not fit_params.get("resume"):
            self.__dict__.pop("storage_", None)
            if self.learns and self.color_space == "auto" and not space.is_srgb:
                self.storage_ = first.stored.dtype.name, white_of([first])
        self.learn(self._training(samples), y, **fit_params)
        self.n_channels_in_ = first.n_channels

    def _needs_fit(self) -> bool:
        return self.learns

    def _training(self, samples: Batch) -> TrainingImages:
        def reader(colors: np.ndarray) -> Space:
            space = self._space_for([Pixels(colors)])
            self._check_colors(space, colors)
            return space

        return TrainingImages(samples, reader)

    def _space_for(self, images: Sequence[Pixels]) -> Space:
        """The color space. Grays or bands of another type than the training images are rescaled to match those."""
        colors = images[0].stored
        trained_dtype, trained_white = getattr(self, "storage_", (None, None))
        space = self._space(colors.shape[-1])
        if space.is_srgb or not trained_white or (colors.dtype == trained_dtype and colors.dtype.kind != "f"):
            return space
        white = trained_white if colors.dtype == trained_dtype else white_of(images)
        return Rescaled(colors.shape[-1], white, trained_white) if white else space

    def _check_ready(self, n_channels: int) -> None:
        space = self._space(n_channels)
        self._check_parameters(space)
        if not self.learns:
            return
        if not hasattr(self, "n_channels_in_"):
            raise self._not_fitted()
        if len(space.channels) != len(self._space(self.n_channels_in_).channels):
            raise ValueError(
                f"This {type(self).__name__} was fitted on {self.n_channels_in_} channels, but the image has "
                f"{n_channels}. Fit it on images like this one."
            )

    def _not_fitted(self) -> NotFittedError:
        return NotFittedError(f"This {type(self).__name__} learns its order from images. Call fit([image]) first.")

    def _snapshot(self) -> Self:
        """A copy that nothing done to this estimator can reach."""
        if "_is_snapshot" in vars(self):
            return self
        snapshot = object.__new__(type(self))
        memo = {id(value): value for value in self._shared()}  # `deepcopy` takes these as already copied.
        # scikit-learn lends each step of a Pipeline the context of the running fit, which is no part of its order.
        state = {name: _copied(value, memo) for name, value in vars(self).items() if name != "_parent_callback_ctx"}
        snapshot.__dict__.update(state, _is_snapshot=True)
        return snapshot

    def _resolve(self, images: Sequence[Pixels]) -> ColorOrder:
        """The order for these images, which later changes to the estimator do not affect."""
        self._check_ready(images[0].n_channels)
        if self._per_image():
            return self._for_images(self._training([*map(or_placeholder, images)]))._resolve(images)
        frozen, space = self._snapshot(), self._space_for(images)
        details = frozen._details(space)
        if not type(self).criteria.__module__.startswith(f"{__package__}."):  # Our shortcuts are for our criteria.
            details |= {"basis": None, "reads_stored": False}
        weigh, check = partial(frozen._weigh, space), partial(frozen._check_colors, space)
        return ColorOrder(frozen, space, frozen._checked_criteria, weigh, check, frozen._algebra(space), **details)

    def _checked_criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        try:
            for criterion in map(np.asarray, self.criteria(colors)):
                if criterion.shape != (len(colors),) or criterion.dtype.kind not in "buif" or np.isnan(criterion).any():
                    raise ValueError(
                        f"{type(self).__name__}.criteria must give a list of arrays, each with one number per color "
                        f"and no NaN. For {len(colors)} colors, one has shape {criterion.shape}, or is no number."
                    )
                yield criterion
        except AttributeError as error:  # A `fit` of the user's own has not run, or a parameter has changed since.
            if error.obj is self and str(error.name).endswith("_"):
                raise self._not_fitted() from error
            raise


def resolve(ordering: Ordering, images: Sequence[Pixels], *, fit: bool = False) -> ColorOrder:
    """The order for these images. With ``fit``, an ordering that has yet to learn does so from them, as a clone."""
    has_own_fit = not type(ordering).fit.__module__.startswith("skcolormorph.")
    if fit and not is_fitted(ordering) and (ordering.learns or has_own_fit):
        ordering = clone(ordering).fit([or_placeholder(image).sample for image in images])
    return ordering._resolve(images)


def unwrap(ordering: Any) -> Ordering:
    """The ordering itself, out of its ``FrozenEstimator`` if it has one."""
    inner = ordering.estimator if isinstance(ordering, FrozenEstimator) else ordering
    if not isinstance(inner, Ordering):
        raise TypeError(f"`ordering` takes an Ordering, such as ReferenceOrdering('red'), not {ordering!r}.")
    return inner


def is_fitted(ordering: Ordering) -> bool:
    return any(name.endswith("_") and not name.startswith("_") for name in list(vars(ordering)))


def space_of(ordering: Ordering, n_channels: int) -> Space:
    """The space in which the ordering reads an image of so many channels."""
    return ordering._space(n_channels)


def is_one_order(ordering: Ordering) -> bool:
    """Whether the order depends on colors alone, not on the image, so that several images can be ranked together."""
    return not (ordering._per_image() or any(hasattr(ordering, name) for name in ("storage_", "marker", "rim")))


def order_pixels(ordering: Ordering, images: Sequence[Pixels], *, fit: bool = False) -> list[OrderedImage]:
    """Ordered images on one palette."""
    frames = [_in_memory(image).frame() for image in images]
    ordered = arrange(resolve(ordering, images, fit=fit), images)
    return [OrderedImage(replace(each, valid=frame.valid), frame) for each, frame in zip(ordered, frames, strict=True)]


def _rank(ordering: Ordering, image: Pixels) -> Ordered:
    """Pickles of ordered images name this function."""
    return arrange(resolve(ordering, [image]), [image])[0]


def _in_memory(image: Pixels) -> Pixels:
    return image.require_in_memory("An OrderedImage lives in memory", "give it to the operator with `ordering`")


def _copied(value: Any, memo: dict[int, Any]) -> Any:
    try:
        return deepcopy(value, memo)
    except TypeError:  # A lock or a handle.
        return value
