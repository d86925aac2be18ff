"""Aptoula and Lefèvre's marker-based ordering."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.utils import get_tags

from ..._base import check_number
from ..._base.footprints import centered
from ..._kernels.flat.extrema import extremum
from ..._kernels.graphs.connected import level
from ..._order import Marker
from ...color._encoding import blank_hidden
from ...color._spaces import Space
from .._learned.census import TrainingImages
from .cascade import Cascade, Channels


@dataclass(eq=False, repr=False)
class MarkerOrdering(Cascade):
    """A lexicographic ordering whose first channel is replaced by a flattened copy of itself, the marker.

    The marker decides across edges, and the later channels decide inside its flat zones. A marker value
    travels with its pixel, so the palette repeats colors, and the laws hold within one chain of operators.

    Parameters
    ----------
    marker : transformer, optional
        Any transformer of batches of gray images, such as ``AlternatingSequentialFilter()``. It is fitted
        on and applied to the first channel, as uint8 levels. The default is the paper's: a leveling from
        the opening, then closing, by a square.
    size : int, default=7
        The side of that square. Details that are smaller stop counting.
    slope : float, default=3
        The leveling's λ: neighbors that differ by up to so many levels count as flat.
    color_space : str or None, default="hsl"
        The space of the channels. None takes them as they are.
    channels : sequence of str or int, default=("L", "S")
        Names or indices, most important first; a leading minus reverses a channel.
    hue_reference : float, default=0
        The hue, in degrees, that is greatest, if hue is among the channels.

    Attributes
    ----------
    marker_ : transformer
        The fitted clone of ``marker``, if one is given.

    References
    ----------
    Aptoula and Lefèvre, "On lexicographical ordering in multivariate mathematical morphology", 2008, equation 9.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph import MarkerOrdering
    >>> speck = np.pad([[200]], 1, constant_values=100).astype(np.uint8)
    >>> MarkerOrdering().weights(speck)[1]
    array([100., 100., 100.])
    """

    marker: Any = None
    _: KW_ONLY
    size: int = 7
    slope: float = 3
    color_space: str | None = "hsl"
    channels: Channels = ("L", "S")
    hue_reference: float = 0

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """What decides where markers tie: the later channels, and then the first."""
        first, *others = self._channels(self._space(colors.shape[1]))
        return self._criteria(colors, [*others, first])

    @property
    def learns(self) -> bool:
        """Whether the marker learns, or the channels are taken as they are."""
        return super().learns or (hasattr(self.marker, "transform") and get_tags(self.marker).requires_fit)

    def learn(self, images: TrainingImages, y: Any = None) -> None:
        """Fit the marker on the first channel."""
        self.__dict__.pop("marker_", None)
        super().learn(images, y)
        if self.marker is not None:
            marker_learns = get_tags(self.marker).requires_fit
            samples = []
            for image in map(images.read, range(len(images) if marker_learns else 1)):
                space, image = self._space(image.n_channels), image.in_memory()
                colors = space.encode(blank_hidden(image.colors) if space.is_srgb else image.colors)
                levels = self._first_levels(colors.reshape(-1, colors.shape[-1])).reshape(colors.shape[:-1])
                samples.append(_as_sample(levels, image.valid))
            self.marker_ = clone(self.marker).fit(samples, y if marker_learns else None)

    def _first_levels(self, colors: np.ndarray) -> np.ndarray:
        return self._levels(colors, self._channels(self._space(colors.shape[1]))[0])

    def _flatten(self, levels: np.ndarray, valid: np.ndarray | None) -> np.ndarray:
        if self.marker is not None:
            marker = np.asarray(getattr(self, "marker_", self.marker).transform([_as_sample(levels, valid)])[0])
            is_valid = ... if valid is None else valid.ravel()
            if marker.size != levels.size or not np.isfinite(marker.ravel()[is_valid]).all():
                raise ValueError(
                    f"`marker` must give one finite value per pixel of {levels.shape}, not {marker.shape}."
                )
            return marker
        square = centered(np.ones(np.minimum(self.size, 2 * np.array(levels.shape) + 1), bool))
        smooth = levels
        for greatest in (False, True, True, False):  # An opening, then a closing.
            smooth = extremum(smooth, np.flip(square) if greatest else square, greatest, valid=valid)
        slope = int(min(self.slope, 255)) if self.slope % 1 == 0 else self.slope
        marker = level(levels.astype(np.int16), smooth.astype(np.int16), slope, valid)
        return marker.astype(np.uint8) if isinstance(slope, int) else marker

    def _details(self, space: Space) -> dict[str, Any]:
        marker = Marker(self._first_levels, self._flatten, self._channels(space)[0].descends)
        return super()._details(space) | {"marker": marker, "basis": None}

    def _check_colors(self, space: Space, colors: np.ndarray) -> None:
        space.check(colors)

    def _check_parameters(self, space: Space) -> None:
        check_number("size", self.size, 1, 2**31, integer=True)
        check_number("slope", self.slope, 0)
        if self.marker is not None and not hasattr(self.marker, "transform"):
            raise TypeError(
                f"`marker` takes a transformer of images, such as Opening(), not {type(self.marker).__name__}."
            )
        if self.marker is not None and (self.size, self.slope) != (MarkerOrdering.size, MarkerOrdering.slope):
            raise ValueError("`size` and `slope` only serve to make the paper's marker. Give them or `marker`.")
        super()._check_parameters(space)


def _as_sample(levels: np.ndarray, valid: np.ndarray | None) -> np.ndarray:
    sample = levels if valid is None else np.ma.masked_array(levels, ~valid)
    return sample if levels.ndim == 2 else sample[..., None]
