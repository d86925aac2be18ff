"""How estimators, and the functions that give ordered images, get their ordering."""

from typing import Any, Self

from sklearn.base import clone
from sklearn.frozen import FrozenEstimator

from .._base import Batch, ImageEstimator, Pixels, load_sample
from .._order import OrderedImage, ordered_of
from ._argument import refuse_second_ordering
from ._base import Ordering, order_pixels, unwrap
from ._cascades.lexicographic import LexicographicOrdering


def default_ordering(n_channels: int) -> Ordering:
    """Lightness first for color, and the channels as they are otherwise."""
    return LexicographicOrdering("lab" if n_channels in (3, 4) else None)


def as_ordered(image: Any, ordering: Any = None, channel_axis: int | None = -1) -> OrderedImage:
    """A function's image as an `OrderedImage`. The default ordering is total, so the result then has ranks."""
    if isinstance(image, OrderedImage):
        refuse_second_ordering(ordering)
        return image
    pixels = Pixels.read(image, channel_axis)
    chosen = default_ordering(pixels.n_channels) if ordering is None else unwrap(ordering)
    return order_pixels(chosen, [pixels], fit=True)[0]


def what_is_described(image: OrderedImage) -> OrderedImage:
    """What a descriptor measures: the image, or under a selective order the shape of its target, white on black."""
    if ordered_of(image).order.selector is None:
        return image
    shape = ordered_of(image).without_transparent()
    return as_ordered(Pixels(shape.planes[0][..., None] != 0, shape.valid).sample)


def default_of(user: "OrderingUser") -> Ordering:
    """The ordering that an estimator gives color images when it has none."""
    return user._default_ordering()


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
        ordering = self._ordering_to_fit()
        if isinstance(samples[0], OrderedImage):
            refuse_second_ordering(self.ordering)
        is_frozen = isinstance(self.ordering, FrozenEstimator)
        self.ordering_ = unwrap(self.ordering) if is_frozen else ordering and ordering.fit(samples, y)

    def _ordering_to_fit(self) -> Ordering | None:
        """A clone of the ordering, unless there is none or it is frozen."""
        if self.ordering is None or isinstance(self.ordering, FrozenEstimator):
            return None
        return clone(unwrap(self.ordering))

    def _needs_fit(self) -> bool:
        return isinstance(self.ordering, Ordering) and self.ordering.learns

    @property
    def _ordering(self) -> Any:
        """The ordering to hand to a function; None stands for the default."""
        return getattr(self, "ordering_", self.ordering)

    def _ordered(self, sample: Any) -> OrderedImage:
        return as_ordered(load_sample(sample), self._ordering)
