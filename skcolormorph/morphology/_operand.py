"""From what a user passes to a formula on ordered images, and back."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from .._base import FootprintLike, Pixels, count_threads
from .._order import ColorOrder, Ordered, OrderedImage, arrange, frame_of, ordered_of
from ..ordering._argument import order_for, refuse_second_ordering
from ._evaluation import Evaluation, Formula
from ._probe import Probe


@dataclass(frozen=True)
class Operand:
    """An operator's checked ``image``, its ``order``, and the ``threads`` that may work on it."""

    image: Pixels | OrderedImage
    order: ColorOrder
    threads: int

    @classmethod
    def read(cls, image: Any, ordering: Any, mask: Any, channel_axis: int | None, n_jobs: int | None) -> Self:
        threads = count_threads(n_jobs)
        if not isinstance(image, OrderedImage):
            pixels = Pixels.read(image, channel_axis, mask)
            return cls(pixels, order_for([pixels], ordering), threads)
        refuse_second_ordering(ordering)
        ordered = ordered_of(image)
        if mask is not None:
            frame = Pixels.read(image, -1 if image.ndim > len(ordered.shape) else None, mask).frame()
            image = OrderedImage(replace(ordered, valid=frame.valid), frame)
        return cls(image, ordered.order, threads)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape without the channels."""
        return ordered_of(self.image).shape if isinstance(self.image, OrderedImage) else self.image.shape

    def probe(self, footprint: FootprintLike, structure: Any = None, mode: Any = "ignore") -> Probe:
        return Probe.check(footprint, structure, mode, self.order, self.shape, self.threads)

    def filter(self, formula: Formula, probe: Probe, *, passes: int, needs_ranks: bool = False) -> Any:
        """The image that a local formula gives, which looks ``passes`` footprints far."""
        return self.as_image(self._evaluate(formula, probe, passes, needs_ranks, gives_map=False))

    def map(self, formula: Formula, probe: Probe, *, passes: int, needs_ranks: bool = False) -> Any:
        """The float map that a local formula gives."""
        return self.as_map(self._evaluate(formula, probe, passes, needs_ranks, gives_map=True))

    def whole(self) -> Ordered:
        """The image with its ranks, for an operator that is not local."""
        if isinstance(self.image, OrderedImage):
            return ordered_of(self.image)
        return arrange(self.order, [require_whole(self.image)], self.threads)[0]

    def as_image(self, result: Ordered | np.ndarray) -> Any:
        """A result, or new colors with their channels last, as the kind of image that was given."""
        if isinstance(self.image, Pixels):
            return self.image.as_image(result.colors(self.threads) if isinstance(result, Ordered) else result)
        if not isinstance(result, Ordered):
            (result,) = arrange(self.order, [Pixels(result, ordered_of(self.image).valid)], self.threads)
        return OrderedImage(replace(result, valid=ordered_of(self.image).valid), frame_of(self.image))

    def as_map(self, values: np.ndarray, blank: Any = np.nan) -> Any:
        """A map as the kind of array that was given, with ``blank`` at the missing pixels."""
        return (self.image if isinstance(self.image, Pixels) else frame_of(self.image)).as_map(values, blank)

    def _evaluate(self, formula: Formula, probe: Probe, passes: int, needs_ranks: bool, gives_map: bool) -> Any:
        if isinstance(self.image, OrderedImage):
            return formula(probe, ordered_of(self.image))
        self.order.require_local(self.image)
        on_block = Evaluation(formula, probe, self.order, passes, needs_ranks, gives_map)
        dtype = np.float64 if gives_map else self.image.stored.dtype
        return self.image.local(on_block, on_block.reach, dtype, periodic=probe.periodic, gives_map=gives_map)


def require_whole(image: Pixels) -> Pixels:
    """Refuse a dask array, for an operator that is not local."""
    return image.require_in_memory("This operator follows regions across the whole image")


def as_plain(image: Any, mask: Any, channel_axis: int | None) -> tuple[Any, int | None]:
    """For an operator that has no use for an order: an ordered image as its colors, and the axis of the channels."""
    if not isinstance(image, OrderedImage):
        return image, channel_axis
    frame = Pixels.read(image, frame_of(image).channel_axis, mask).frame()
    return frame.as_image(np.array(ordered_of(image).colors())), frame.channel_axis


def ordered_as(image: Any, result: Any) -> Any:
    """Undo `as_plain`: the result under the image's order, if it has one."""
    if not isinstance(image, OrderedImage):
        return result
    pixels = Pixels.read(result, frame_of(image).channel_axis)
    return OrderedImage(arrange(ordered_of(image).order, [pixels])[0], pixels.frame())
