"""What angles add to a step over a function: a sample's channels are an angle and, perhaps, its weight."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np

from .._base import FootprintLike, FunctionStep, Pixels, ResultKind
from .._base.pixels import as_channels
from .._base.steps import takes
from ._angles import TURN


@dataclass(eq=False, repr=False)
class CircularOperator(FunctionStep):
    """A step whose function takes angles. A result of angles keeps the sample's weights."""

    footprint: FootprintLike = None
    _: KW_ONLY
    period: float = TURN
    n_jobs: int | None = None
    verbose: bool = False

    _result: ClassVar[ResultKind] = "angles"
    _blank: ClassVar[int] = 0  # What a result other than angles holds at the missing pixels.

    def _trial_image(self, image: Any) -> Any:
        return super()._trial_image(image)[..., :1]

    def _transform_one(self, image: Any, **instead: Any) -> Any:
        pixels = Pixels.read(image)
        function, name = type(self)._function, type(self).__name__
        if pixels.n_channels > 2:
            raise ValueError(
                f"{name} takes one channel of angles, not {pixels.n_channels}. "
                "Put a Hue or DominantOrientation step before it."
            )
        if pixels.n_channels == 2 and not takes(function, "weights"):
            raise ValueError(
                f"{name} has no use for weights, which are an image's second channel: only the gradient, top-hat "
                "and median have. Leave weights=None in the step that gives the angles."
            )
        weights = {"weights": pixels.stored[..., 1]} if pixels.n_channels == 2 else {}
        result = function(pixels.stored[..., 0], mask=pixels.valid, **weights, **self._arguments(image) | instead)
        if self._result == "angles":
            return pixels.as_image(np.concatenate([result[..., None], pixels.stored[..., 1:]], axis=-1))
        return as_channels(pixels.as_map(result, self._blank))
