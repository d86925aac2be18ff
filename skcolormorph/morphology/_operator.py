"""What an ordering adds to a step over a function: it is fitted, and it lets small images be ranked together."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from .._base import Batch, FootprintLike, FunctionStep, Pixels, check_batch, check_footprint
from .._base.batches import with_labels_of
from .._order import OrderedImage, ordered_of
from ..ordering import Ordering
from ..ordering._base import is_one_order, unwrap
from ..ordering._user import OrderingUser
from ._probe import Mode

_STACK_PIXELS = 1 << 20  # The pixels of small images that are filtered in one call.


class Operator(FunctionStep, OrderingUser):
    """A step whose function takes an ``ordering``."""

    _stacks: ClassVar[bool] = False  # Whether a stack of images may be filtered as a volume, by a flat footprint.

    def _fit(self, samples: Batch, y: Any) -> None:
        super()._fit(samples, y)
        if self.ordering is None and _has_bands_mistaken_for_color(samples[0]):
            warnings.warn(
                f"The bands of '{samples[0]}' are no colors, but are taken for red, green, blue and alpha. "
                "Set ordering=LexicographicOrdering(None) to compare them as they are, or use apply_to_file.",
                stacklevel=3,
            )

    def _trial_image(self, image: Any) -> Any:
        if not isinstance(image, OrderedImage):
            return super()._trial_image(image)
        ordered = replace(ordered_of(image), valid=None)
        corner = ordered.cropped([slice(side) for side in self._trial_shape(ordered.shape)])
        return OrderedImage(corner, Pixels(colors := corner.colors(), given=colors).frame())

    def _arguments(self, image: Any) -> dict[str, Any]:
        return super()._arguments(image) | {"ordering": self._ordering}

    def _apply(self, function: Callable[[Any], Any], X: Any) -> Any:
        """Filter small images in stacks, since the overhead of a call would exceed the work on one of them."""
        samples = check_batch(X)
        if (count := self._stack_size(samples)) < 4:
            return super()._apply(function, samples)
        check_is_fitted(self)
        stacks = [samples[start : start + count] for start in range(0, len(samples), count)]
        results = self._stream(self._transform_stack, stacks)
        if not isinstance(samples, np.ndarray):
            return with_labels_of(samples, (image for stack in results for image in stack))
        for number, stack in enumerate(results):
            if not number:
                out = np.empty((len(samples), *stack.shape[1:]), stack.dtype)
            out[number * count :][:count] = stack
        return out

    def _stack_size(self, samples: Batch) -> int:
        """How many samples to filter in one call, or 0 if they cannot be stacked."""
        first, ordering = samples[0], self._ordering
        if not self._stacks or getattr(self, "structure", None) is not None or np.ndim(first) != 3:
            return 0
        if ordering is not None and not (hasattr(self, "ordering_") and is_one_order(unwrap(ordering))):
            return 0
        like_first = (
            type(each) is np.ndarray and (each.shape, each.dtype) == (first.shape, first.dtype) for each in samples
        )
        return min(3 * _STACK_PIXELS // max(np.size(first), 1), len(samples) // 2) if all(like_first) else 0

    def _transform_stack(self, stack: np.ndarray) -> np.ndarray:
        arguments = self._arguments(stack)
        footprint = check_footprint(arguments["footprint"], 2).mask[None]
        mode = arguments["mode"]
        modes = mode if isinstance(mode, str) else ("ignore", *mode)
        return self._transform_one(stack, footprint=footprint, mode=modes)


@dataclass(eq=False, repr=False)
class WindowOperator(Operator):
    """A local operator with a footprint, which may be non-flat, and no parameter of its own."""

    footprint: FootprintLike = None
    _: KW_ONLY
    ordering: Ordering | None = None
    structure: ArrayLike | None = None
    mode: Mode = "ignore"
    n_jobs: int | None = None
    verbose: bool = False

    _stacks = True


def _has_bands_mistaken_for_color(sample: Any) -> bool:
    """Only a TIFF can say that its bands are no colors."""
    if not isinstance(sample, str | PathLike) or Path(sample).suffix.lower() not in (".tif", ".tiff"):
        return False
    from ..io._source import Source

    return Source.read(sample).has_bands_mistaken_for_color
