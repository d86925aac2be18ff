"""The base classes of the operators' estimators."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._base import Batch, FootprintLike, ImageTransformer, check_image, load_sample
from ..ordering import OrderedImage, Ordering
from ..ordering._user import OrderingUser, fit_for
from ._probe import Probe


class Operator(OrderingUser, ImageTransformer):
    """Applies ``_function`` to each image, with the estimator's parameters as its arguments."""

    _function: ClassVar[Callable[..., Any]]
    _takes_dask = True

    def _fit(self, samples: Batch, y: Any) -> None:
        super()._fit(samples, y)
        if hasattr(self, "footprint"):
            first = load_sample(samples[0], lazy=True)
            if isinstance(first, OrderedImage):
                ordering, shape = first._lattice.ordering, (*first._planes.shape[1:], first._n_channels)
            else:
                colors = check_image(first)
                ordering, shape = fit_for([colors], self.ordering_), colors.shape
            Probe.check(self.footprint, getattr(self, "structure", None), self.mode, ordering, shape)  # type: ignore[attr-defined]

    def _transform_one(self, image: Any) -> Any:
        return type(self)._function(image, **self._arguments(image))

    def _arguments(self, image: Any) -> dict[str, Any]:
        arguments = self.get_params(deep=False) | {"ordering": self._ordering, "n_jobs": 1}
        del arguments["verbose"]
        return arguments


class WindowOperator(Operator):
    """An operator with a footprint, which may be non-flat."""

    def __init__(
        self,
        footprint: FootprintLike = None,
        *,
        ordering: Ordering | None = None,
        structure: ArrayLike | None = None,
        mode: str = "ignore",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.footprint = footprint
        self.ordering = ordering
        self.structure = structure
        self.mode = mode
        self.n_jobs = n_jobs
        self.verbose = verbose


class ComparingOperator(WindowOperator):
    """An operator that measures differences between colors."""

    def __init__(
        self,
        footprint: FootprintLike = None,
        *,
        metric: str | None = None,
        ordering: Ordering | None = None,
        structure: ArrayLike | None = None,
        mode: str = "ignore",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(footprint, ordering=ordering, structure=structure, mode=mode, n_jobs=n_jobs, verbose=verbose)
        self.metric = metric


class MapOperator(ComparingOperator):
    """An operator that gives a float map, which gains a channel axis so that it is a gray image in a batch."""

    def _transform_one(self, image: Any) -> np.ndarray:
        return super()._transform_one(image)[..., None]
