"""Aptoula and Lefèvre's marker-based ordering."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.utils import get_tags

from .._base import Batch
from .._kernels.connected import level
from .._kernels.distinct import distinct
from .._kernels.flat import extremum
from ..color._spaces import Space
from ._base import split_like
from ._cascade import Cascade, Channels
from ._lattice import Lattice, Palette, Which


class MarkerOrdering(Cascade):
    """A lexicographic ordering whose first channel is replaced by a flattened copy of itself, the marker.

    The marker decides across edges, and the later channels decide inside its flat zones. A marker value
    travels with its pixel, so the palette repeats colors, and the laws hold within one chain of operators.

    Parameters
    ----------
    marker : transformer, optional
        Any transformer of batches of gray images, such as ``AlternatingSequentialFilter()``. It is fitted
        on and applied to the first channel, as uint8 levels. The default is the paper's: the leveling with
        λ = 3 from the opening, then closing, by a 7×7 square.
    color_space : str or None, default="hsl"
        The space of the channels. None takes them as they are.
    channels : sequence of str or int, default=("L", "S")
        Names or indices, most important first; a leading minus reverses a channel.

    Attributes
    ----------
    marker_ : transformer
        The fitted clone of ``marker``, if one is given.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import MarkerOrdering
    >>> speck = np.pad([[200]], 1, constant_values=100).astype(np.uint8)
    >>> MarkerOrdering().weights(speck)[1]
    array([100., 100., 100.])
    """

    _why_not_local = "its marker can depend on the whole image"

    def __init__(self, marker: Any = None, *, color_space: str | None = "hsl", channels: Channels = ("L", "S")) -> None:
        self.marker = marker
        self.color_space = color_space
        self.channels = channels

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """What decides where markers tie: the later channels, and then the first."""
        first, *others = self._channels(self._space(colors.shape[1]))
        return self._criteria(colors, [*others, first])

    def _arrange(self, images: Sequence[np.ndarray], threads: int) -> tuple[list[np.ndarray], Lattice]:
        marks, indices = [], []
        colors: list[np.ndarray] = []
        for image in images:
            found, index, levels = self._first_channel(image)
            marks.append(self._flatten(levels).reshape(-1))
            indices.append(index.reshape(-1) + sum(len(earlier) for earlier in colors))
            colors.append(found)
        sources, merged = distinct(np.concatenate(colors))
        pairs, inverse = distinct(np.column_stack([np.concatenate(marks), merged[np.concatenate(indices)]]))
        palette, ranks = _MarkedPalette(self, sources[pairs[:, 1].astype(int)], pairs[:, 0]).sort(threads)
        return split_like(ranks.take(inverse), images), palette

    def _first_channel(self, image: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The image's distinct colors, each pixel's index among them, and its level in the first channel."""
        space = self._space(image.shape[-1])
        colors, index = distinct(image.reshape(-1, image.shape[-1]))
        levels = self._levels(space.encode(colors), self._channels(space)[0])
        return colors, index, levels.take(index).reshape(image.shape[:-1])

    def _flatten(self, levels: np.ndarray) -> np.ndarray:
        if self.marker is None:
            square, smooth = np.ones((7,) * levels.ndim, bool), levels
            for greatest in (False, True, True, False):
                smooth = extremum(smooth, square, greatest)
            return level(levels.astype(np.int32), smooth.astype(np.int32), slope=3).astype(np.uint8)
        if get_tags(self.marker).requires_fit and not hasattr(self, "marker_"):
            raise NotFittedError("This MarkerOrdering's marker has to be fitted. Call fit([image]) first.")
        marker = np.asarray(getattr(self, "marker_", self.marker).transform([_as_sample(levels)])[0])
        if marker.size != levels.size or not np.isfinite(marker).all():
            raise ValueError(f"`marker` must give one finite value per pixel of {levels.shape}, not {marker.shape}.")
        return marker

    def _check_colors(self, colors: np.ndarray, space: Space) -> None:
        space.check(colors)

    def _check_parameters(self, space: Space) -> None:
        if self.marker is not None and not hasattr(self.marker, "transform"):
            raise TypeError(
                f"`marker` takes a transformer of images, such as Opening(), not {type(self.marker).__name__}."
            )
        super()._check_parameters(space)

    def _needs_fit(self) -> bool:
        return super()._needs_fit() or (hasattr(self.marker, "transform") and get_tags(self.marker).requires_fit)

    def _fit(self, samples: Batch, y: Any, **fit_params: Any) -> None:
        self.__dict__.pop("marker_", None)
        super()._fit(samples, y)
        if self.marker is not None:
            needed = samples if get_tags(self.marker).requires_fit else samples[:1]
            levels = [_as_sample(self._first_channel(self._read(sample))[2]) for sample in needed]
            self.marker_ = clone(self.marker).fit(levels, y if needed is samples else None)


def _as_sample(levels: np.ndarray) -> np.ndarray:
    return levels if levels.ndim == 2 else levels[..., None]


@dataclass(eq=False)
class _MarkedPalette(Palette):
    """Pairs of a marker value and a color."""

    ordering: MarkerOrdering
    marks: np.ndarray

    def _criteria(self, which: Which) -> Iterator[np.ndarray]:
        yield self.ordering._channels(self.space)[0].signed(self.marks[which].astype(np.float64))
        yield from super()._criteria(which)
