"""The base class of the estimators that apply a function to each image."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any, ClassVar

import numpy as np

from .batches import Batch, load_sample
from .brief import plain
from .estimators import ImageTransformer
from .footprints import check_footprint
from .pixels import Pixels, as_channels


class FunctionStep(ImageTransformer):
    """Applies ``_function`` to each image, with the estimator's parameters as its arguments.

    A subclass is a dataclass of those parameters, and of ``n_jobs`` and ``verbose``. It declares its ``_result``;
    a "map" gains a channel axis.
    """

    _function: ClassVar[Callable[..., Any]]
    _takes_dask = True

    def _fit(self, samples: Batch, y: Any) -> None:
        super()._fit(samples, y)
        self._fit_parts(samples, y)
        first = load_sample(samples[0], lazy=True)
        self._transform_one(self._trial_image(first))  # The function checks the parameters.

    def _fit_parts(self, samples: Batch, y: Any) -> None:
        """Fit the parameters that are estimators, besides any ordering."""

    def _trial_image(self, image: Any) -> Any:
        """A blank image of this one's type and channels."""
        pixels = Pixels.read(image)
        return np.zeros((*self._trial_shape(pixels.shape), pixels.n_channels), pixels.stored.dtype)

    def _trial_shape(self, shape: tuple[int, ...]) -> np.ndarray:
        """As little of an image as shows whether the footprint suits it."""
        return np.minimum(shape, check_footprint(getattr(self, "footprint", None), len(shape)).mask.shape)

    def _transform_one(self, image: Any, **instead: Any) -> Any:
        result = type(self)._function(image, **self._arguments(image) | instead)
        return as_channels(result, dim="band") if self._result == "map" else result

    def _arguments(self, image: Any) -> dict[str, Any]:
        """The function's arguments besides the image. The workers share out the images, so each gets one thread."""
        arguments = {name: plain(value) for name, value in self.get_params(deep=False).items()}
        del arguments["n_jobs"], arguments["verbose"]
        return arguments | {"n_jobs": 1} if takes(type(self)._function, "n_jobs") else arguments


@cache
def takes(function: Callable[..., Any], parameter: str) -> bool:
    """Whether a function has a parameter of that name."""
    return parameter in inspect.signature(function).parameters
