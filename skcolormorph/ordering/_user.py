"""How functions and estimators come by their ordering."""

from collections.abc import Sequence
from typing import Any, Self

from sklearn.base import clone
from sklearn.frozen import FrozenEstimator

from .._base import Batch, ImageEstimator, check_image, load_sample, restore_layout
from ._base import Ordering
from ._image import OrderedImage
from ._lexicographic import LexicographicOrdering


def default_ordering(n_channels: int) -> Ordering:
    """Lightness first for color, and the channels as they are otherwise."""
    return LexicographicOrdering("lab" if n_channels in (3, 4) else None)


def unwrap(ordering: Any) -> Ordering:
    """The ordering itself, out of its ``FrozenEstimator`` if it has one."""
    inner = ordering.estimator if isinstance(ordering, FrozenEstimator) else ordering
    if not isinstance(inner, Ordering):
        raise TypeError(f"`ordering` takes an Ordering, such as ReferenceOrdering('red'), not {ordering!r}.")
    return inner


def refuse_second_ordering(ordering: Any) -> None:
    if ordering is not None:
        raise ValueError("This image is already ordered. Leave `ordering` out, or pass np.asarray(image).")


def fit_for(images: Sequence[Any], ordering: Any) -> Ordering:
    """A function's ordering, for checked images: a fitted one as it is, and else a clone fitted on them."""
    return default_ordering(images[0].shape[-1]) if ordering is None else unwrap(ordering)._fitted_to(images)


def as_ordered(image: Any, ordering: Any = None, channel_axis: int | None = -1, threads: int = 1) -> OrderedImage:
    """A function's image, ordered."""
    if isinstance(image, OrderedImage):
        refuse_second_ordering(ordering)
        return image
    colors = check_image(image, channel_axis)
    axis = None if channel_axis is None else -1
    return fit_for([colors], ordering)._order([restore_layout(colors, image, axis)], axis, threads)[0]


class OrderingUser(ImageEstimator):
    """An estimator with an ``ordering`` parameter, which ``fit`` clones into ``ordering_``."""

    ordering: Any

    def set_params(self, **params: Any) -> Self:
        """Set parameters, among them those of the default ordering, such as ``ordering__color_space``."""
        if params.get("ordering", self.ordering) is None and any(name.startswith("ordering__") for name in params):
            params = params | {"ordering": self._default_ordering()}
        return super().set_params(**params)

    def _default_ordering(self) -> Ordering:
        return default_ordering(3)

    def _fit(self, samples: Batch, y: Any) -> None:
        ordering = None if self.ordering is None else unwrap(self.ordering)
        if ordering is not None:
            if isinstance(samples[0], OrderedImage):
                refuse_second_ordering(ordering)
            if not isinstance(self.ordering, FrozenEstimator):
                ordering = clone(ordering).fit(samples, y)
        self.ordering_ = ordering

    def _needs_fit(self) -> bool:
        return isinstance(self.ordering, Ordering) and self.ordering._needs_fit()

    @property
    def _ordering(self) -> Any:
        """The ordering to hand to a function; None stands for the default."""
        return getattr(self, "ordering_", self.ordering)

    def _ordered(self, sample: Any) -> OrderedImage:
        return as_ordered(load_sample(sample), self._ordering)
