"""Erosion and dilation, written once for every ordering and algebra."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self, TypeAlias

import numpy as np

from .._base import Footprint, FootprintLike, check_choice, check_footprint
from .._base.footprints import centered
from .._kernels.flat import extrema
from .._order import ColorOrder, Layers, Ordered
from ..quantale import Quantale
from ..quantale._base import read_values

_ModeName: TypeAlias = Literal["ignore", "reflect", "mirror", "nearest", "wrap"]
Mode: TypeAlias = _ModeName | Sequence[_ModeName]

_PADDING = {"reflect": "symmetric", "mirror": "reflect", "nearest": "edge", "wrap": "wrap"}


@dataclass(frozen=True)
class Probe:
    """A checked footprint, its structure if it is not flat, and how to treat the border along each axis."""

    footprint: Footprint
    layers: Layers | None
    modes: tuple[str, ...]
    threads: int = 1

    @classmethod
    def check(
        cls, footprint: FootprintLike, structure: Any, mode: Mode, order: ColorOrder, shape: Sequence[int], threads: int
    ) -> Self:
        """The probe for images of that shape, without their channels, under that order."""
        modes = check_modes(mode, len(shape))
        cells = check_footprint(footprint, len(shape))
        if "ignore" in modes:
            cells.check_windows(shape, unbounded=tuple(axis for axis, each in enumerate(modes) if each != "ignore"))
        layers = None if structure is None else _layers(structure, cells, order.require_algebra())
        return cls(cells, layers, modes, threads)

    @property
    def periodic(self) -> list[bool]:
        return [mode == "wrap" for mode in self.modes]

    def erode(self, image: Ordered) -> Ordered:
        """⋀ f(x + b) / s(b)."""
        return self._extremum(image, greatest=False)

    def dilate(self, image: Ordered) -> Ordered:
        """⋁ f(x − b) · s(b)."""
        return self._extremum(image, greatest=True)

    def open(self, image: Ordered) -> Ordered:
        return self.dilate(self.erode(image))

    def close(self, image: Ordered) -> Ordered:
        return self.erode(self.dilate(image))

    def with_border(self, image: Ordered, operator: Callable[[Ordered], Ordered]) -> Ordered:
        """Apply an operator that ignores the outside, to the image padded as the modes say."""
        if image.valid is not None and not image.valid.any():
            return image.with_planes(image.planes.copy(order="K"))
        margins = [0 if mode == "ignore" else r for mode, r in zip(self.modes, self.footprint.reach, strict=True)]
        padded = image
        for axis, margin in enumerate(margins):
            padded = padded.padded(axis, margin, _PADDING[self.modes[axis]]) if margin else padded
        result = self._keep_where_empty(padded, operator(padded))
        if padded is image:
            return result
        return result.cropped([slice(margin, margin + side) for margin, side in zip(margins, image.shape, strict=True)])

    def _keep_where_empty(self, image: Ordered, result: Ordered) -> Ordered:
        """A pixel whose whole window is missing keeps its color. The laws then hold only for symmetric footprints."""
        mask = self.footprint.mask
        if image.valid is None or mask[self.footprint.reach]:
            return result
        if not np.array_equal(mask, np.flip(mask)):
            raise ValueError(
                "Beside missing pixels, this footprint can leave a window empty. "
                "Include its origin, the cell at size // 2, or make it symmetric."
            )
        return result.where(extrema.extremum(image.valid.view(np.uint8), mask, True) > 0, image)

    def _extremum(self, image: Ordered, greatest: bool) -> Ordered:
        orient: Any = np.flip if greatest else np.asarray
        if self.layers is None:
            return self.with_border(image, lambda f: f.extremum(orient(self.footprint.mask), greatest, self.threads))
        layers = [(value, orient(mask)) for value, mask in self.layers]
        return self.with_border(image, lambda f: f.nonflat_extremum(layers, greatest, self.threads))


def check_modes(mode: Mode, ndim: int) -> tuple[str, ...]:
    """A mode for each axis."""
    modes: Any = tuple(mode) if isinstance(mode, list | tuple) else (mode,) * ndim
    if len(modes) != ndim:
        raise ValueError(f"mode={mode!r} has {len(modes)} entries. Give one mode, or one for each of the {ndim} axes.")
    for each in modes:
        check_choice("mode", each, ["ignore", *_PADDING])
    return modes


def _layers(structure: Any, footprint: Footprint, quantale: Quantale) -> Layers | None:
    """The cells of each structuring value; None if all are the identity."""
    given = np.asarray(structure)
    width, mask = len(quantale.identity), footprint.mask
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
    values = read_values(quantale, rows[:, 0] if given.shape in ((), footprint.shape) else rows)
    if not per_cell:
        values[~footprint.offsets.any(axis=1)] = quantale.identity
    if (values == quantale.identity).all():
        return None
    distinct, which = np.unique(values, axis=0, return_inverse=True)
    labels = np.full(mask.shape, -1)
    labels[mask] = which.ravel()
    return [(value, labels == label) for label, value in enumerate(distinct)]
