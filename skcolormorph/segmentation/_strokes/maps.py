"""The maps from which a pixel's class is learned.

Differences are given as square roots, so that a faint texture counts beside a strong edge.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from itertools import pairwise, product
from typing import TypeAlias

import numpy as np

from ..._base.footprints import ball, line_along
from ..._kernels.flat.extrema import extremum
from ..._kernels.texture.blur import blur, blur_reach
from ..._order import Ordered

Maps: TypeAlias = Iterator[tuple[str, np.ndarray]]

_DIRECTIONS = 8  # Of lines in a plane.
_GRAIN = 0.7  # The smoothing that keeps noise from breaking a line, or from passing for a spot of color.


@dataclass(frozen=True, eq=False)
class Neighborhoods:
    """Filters on float32 planes of one ``shape``, which see only the ``valid`` pixels.

    Unless they are ``directional``, the maps hardly change when the image is turned.
    """

    radii: Sequence[int]
    shape: tuple[int, ...]
    valid: np.ndarray | None
    directional: bool = False

    @property
    def reach(self) -> int:
        """The furthest that any map looks."""
        smoothed_tophats = 2 * self._fine_radii[-1] + blur_reach(self.radii[-1])
        return blur_reach(_GRAIN) + max(smoothed_tophats, 2 * self.radii[-1])

    def of_lightness(self, plane: np.ndarray) -> Maps:
        """All the maps of the plane that shows shapes best."""
        yield from self._smoothed_maps(plane)
        for radius in self.radii:
            least, greatest, opened, closed = self._four_operators(plane, ball(radius, plane.ndim))
            yield f"internal gradient {radius}", _root(plane - least)
            yield f"external gradient {radius}", _root(greatest - plane)
            yield f"gradient {radius}", _root(greatest - least)
            yield from self._tophats(plane, opened, closed, radius, radius in self._fine_radii)
        yield from self._lines(plane, self.radii[2:] or self.radii[-1:])
        if self.directional and len(self.radii) > 1:
            for number, line in enumerate(_lines(self.radii[0], plane.ndim)):
                yield from _along(plane, self._four_operators(plane, line), f"line {self.radii[0]} direction {number}")

    def of_channel(self, plane: np.ndarray) -> Maps:
        """Fewer maps, of any other plane."""
        yield from self._smoothed_maps(plane)
        plane = self._smooth(plane, _GRAIN)
        for radius in self.radii[::-2]:
            least, greatest, opened, closed = self._four_operators(plane, ball(radius, plane.ndim))
            yield f"gradient {radius}", _root(greatest - least)
            yield from self._tophats(plane, opened, closed, radius, radius == self.radii[::-2][-1])

    def of_colors(self, image: Ordered) -> Maps:
        """The differences that morphology on whole colors makes."""
        for radius in self.radii[::-2]:
            window = ball(radius, len(self.shape))
            least, greatest = image.extremum(window, False), image.extremum(window, True)
            yield f"gradient {radius}", _root(greatest.difference(least))
            yield f"white top-hat {radius}", _root(image.difference(least.extremum(window, True)))
            yield f"black top-hat {radius}", _root(image.difference(greatest.extremum(window, False)))

    def _smoothed_maps(self, plane: np.ndarray) -> Maps:
        """The plane smoothed at each scale, and how the scales differ."""
        smooth = {radius: self._smooth(plane, radius) for radius in self.radii}
        yield "value", plane
        for radius, values in smooth.items():
            yield f"smoothed {radius}", values
        for small, large in sorted({*pairwise(self.radii), *product(self.radii[:-1][:2], self.radii[-1:])}):
            difference = smooth[small] - smooth[large]
            yield f"smoothed {small} less {large}", np.copysign(_root(difference), difference)

    def _tophats(self, plane: np.ndarray, opened: np.ndarray, closed: np.ndarray, radius: int, texture: bool) -> Maps:
        """Light and dark details that the ball does not fit in. With ``texture``, also their smoothed density."""
        for name, tophat in (("white", _root(plane - opened)), ("black", _root(closed - plane))):
            yield f"{name} top-hat {radius}", tophat
            for sigma in self.radii[::-2] if texture else ():
                if sigma > radius:
                    yield f"{name} top-hat {radius} smoothed {sigma}", self._smooth(tophat, sigma)

    def _lines(self, plane: np.ndarray, radii: Sequence[int]) -> Maps:
        """Top-hats by lines in the best and the worst direction, which tell vessels and roads from spots."""
        plane = self._smooth(plane, _GRAIN)
        for radius in radii:
            opened, closed = [], []
            for number, line in enumerate(_lines(radius, plane.ndim)):
                filtered = self._four_operators(plane, line)
                opened.append(filtered[2])
                closed.append(filtered[3])
                if self.directional:
                    yield from _along(plane, filtered, f"line {radius} direction {number}")
            for name, results in (("white", opened), ("black", closed)):
                low, high = reduce(np.minimum, results), reduce(np.maximum, results)
                along, across = (low, high) if name == "black" else (high, low)
                yield f"{name} top-hat along line {radius}", _root(plane - along)
                yield f"{name} top-hat across line {radius}", _root(plane - across)
                yield f"{name} elongation {radius}", _root(high - low)

    def _four_operators(self, plane: np.ndarray, window: np.ndarray) -> tuple[np.ndarray, ...]:
        """The erosion, dilation, opening and closing."""
        least, greatest = self._extremum(plane, window, False), self._extremum(plane, window, True)
        return least, greatest, self._extremum(least, window, True), self._extremum(greatest, window, False)

    def _extremum(self, plane: np.ndarray, footprint: np.ndarray, greatest: bool) -> np.ndarray:
        return self._zeroed(extremum(plane, footprint, greatest, valid=self.valid))

    def _smooth(self, plane: np.ndarray, sigma: float) -> np.ndarray:
        return blur(self._zeroed(plane), sigma) / self._totals[sigma]

    def _zeroed(self, plane: np.ndarray) -> np.ndarray:
        return plane if self.valid is None else np.where(self.valid, plane, np.float32(0))

    @property
    def _fine_radii(self) -> Sequence[int]:
        return self.radii[: math.ceil(len(self.radii) / 2)]

    @cached_property
    def _totals(self) -> dict[float, np.ndarray]:
        """The weight of the valid pixels under each Gaussian."""
        present = self._zeroed(np.ones(self.shape, np.float32))
        return {sigma: np.maximum(blur(present, sigma), np.float32(1e-30)) for sigma in (_GRAIN, *self.radii)}


def _along(plane: np.ndarray, filtered: tuple[np.ndarray, ...], line: str) -> Maps:
    """The gradient and the top-hats by one line, from its four operators."""
    least, greatest, opened, closed = filtered
    yield f"gradient by {line}", _root(greatest - least)
    yield f"white top-hat by {line}", _root(plane - opened)
    yield f"black top-hat by {line}", _root(closed - plane)


def _root(difference: np.ndarray) -> np.ndarray:
    magnitude = np.abs(difference, dtype=np.float32)
    return np.sqrt(magnitude, out=magnitude)


@cache
def _lines(radius: int, n_axes: int) -> list[np.ndarray]:
    """Segments of about twice the radius: evenly turned in a plane, and toward each neighbor in a volume."""
    if n_axes == 2:
        count = min(_DIRECTIONS, 4 * radius)  # Three pixels can lie in only four directions.
        angles = np.arange(count) * np.pi / count
        directions = np.column_stack([np.sin(angles), np.cos(angles)])
    else:
        steps = np.array([step for step in product((-1, 0, 1), repeat=n_axes) if step > (0,) * n_axes])
        directions = steps / np.linalg.norm(steps, axis=1, keepdims=True)
    return [line_along(2 * round(radius * np.abs(direction).max()) + 1, direction) for direction in directions]
