"""Erosion and dilation, written once for every ordering and algebra."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._base import Footprint, FootprintLike, check_choice, check_footprint
from .._base.footprints import centered
from ..ordering import OrderedImage, Ordering
from ..ordering._lattice import Layers
from ..quantale import Quantale

_PADDING: dict[str, Any] = {"reflect": "symmetric", "mirror": "reflect", "nearest": "edge", "wrap": "wrap"}


@dataclass(frozen=True)
class Probe:
    """A checked footprint, its structure if it is not flat, and how to treat the border."""

    footprint: Footprint
    layers: Layers | None = None
    mode: str = "ignore"
    threads: int = 1

    @classmethod
    def check(
        cls,
        footprint: FootprintLike,
        structure: Any,
        mode: str,
        ordering: Ordering,
        shape: tuple[int, ...],
        threads: int = 1,
    ) -> Self:
        """The probe for images of that shape, channels last, under that ordering."""
        check_choice("mode", mode, ["ignore", *_PADDING])
        cells = check_footprint(footprint, len(shape) - 1)
        if mode == "ignore":
            cells.check_windows(shape[:-1])
        if structure is None:
            return cls(cells, None, mode, threads)
        return cls(cells, _layers(structure, cells, ordering._quantale(ordering._space(shape[-1]))), mode, threads)

    def erode(self, image: OrderedImage) -> OrderedImage:
        """⋀ f(x + b) / s(b)."""
        return self._extremum(image, greatest=False)

    def dilate(self, image: OrderedImage) -> OrderedImage:
        """⋁ f(x − b) · s(b)."""
        return self._extremum(image, greatest=True)

    def open(self, image: OrderedImage) -> OrderedImage:
        return self.dilate(self.erode(image))

    def close(self, image: OrderedImage) -> OrderedImage:
        return self.erode(self.dilate(image))

    def with_border(self, image: OrderedImage, operator: Callable[[OrderedImage], OrderedImage]) -> OrderedImage:
        """An operator that ignores the outside, made to see it as ``mode`` says."""
        if self.mode == "ignore":
            return operator(image)
        reach = (0, *self.footprint.reach)
        result = operator(image._with(np.pad(image._planes, np.column_stack([reach, reach]), _PADDING[self.mode])))
        inside = tuple(slice(margin, side - margin) for margin, side in zip(reach, result._planes.shape, strict=True))
        return result._with(np.ascontiguousarray(result._planes[inside]))

    def _extremum(self, image: OrderedImage, greatest: bool) -> OrderedImage:
        turn: Any = np.flip if greatest else np.asarray

        def ignoring_outside(f: OrderedImage) -> OrderedImage:
            if self.layers is None:
                return f._with(f._lattice.extremum(f._planes, turn(self.footprint.mask), greatest, self.threads))
            layers = [(value, turn(mask)) for value, mask in self.layers]
            return f._with(*f._lattice.nonflat_extremum(f._planes, layers, greatest, self.threads))

        return self.with_border(image, ignoring_outside)


def _layers(structure: Any, footprint: Footprint, quantale: Quantale) -> Layers | None:
    """The cells of each structuring value; None if all are the identity."""
    given, width, mask = np.asarray(structure), len(quantale.identity), footprint.mask
    per_cell = given.shape in (footprint.shape, (*footprint.shape, width))
    if given.dtype.kind not in "iuf" or not (per_cell or given.shape in ((), (width,))):
        raise ValueError(
            f"`structure` holds {given.dtype} in shape {given.shape}. Give one number, one vector of {width}, or one "
            f"for each cell of the footprint: shape {footprint.shape} or {(*footprint.shape, width)}."
        )
    if per_cell:
        vectors = given.reshape(*footprint.shape, -1)
        rows = np.column_stack([centered(component)[mask] for component in np.moveaxis(vectors, -1, 0)])
    else:
        rows = np.tile(given, (mask.sum(), 1))
    values = quantale._from_scalars(rows[:, 0]) if given.shape in ((), footprint.shape) else rows.astype(np.float64)
    quantale._check_values(values)
    if not per_cell:
        values[~footprint.offsets.any(axis=1)] = quantale.identity
    if (values == quantale.identity).all():
        return None
    distinct, which = np.unique(values, axis=0, return_inverse=True)
    labels = np.full(mask.shape, -1)
    labels[mask] = which.ravel()
    return [(value, labels == label) for label, value in enumerate(distinct)]
