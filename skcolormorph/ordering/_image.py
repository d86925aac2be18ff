"""The one type on which operators are written."""

import io
from typing import Any

import joblib
import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._base import Prepared
from .._kernels.distances import paired_distances
from .._kernels.threads import in_bands
from ..color import convert, delta_e
from ..color._encoding import SRGB_CHANNELS
from ._lattice import Lattice, Palette


class OrderedImage(Prepared):
    """An image whose colors have been put in order, by :meth:`Ordering.order` or ``transform``.

    Operators take one and give one, so a chain of them ranks the colors only once. ``np.asarray`` gives
    the colors, channels last.

    Examples
    --------
    Any flat gray operator lifts to color through the ranks:

    >>> import numpy as np
    >>> from skimage import data, morphology
    >>> from skcolormorph import LexicographicOrdering
    >>> ordered = LexicographicOrdering().order(data.coffee()[:64, :64])
    >>> opened = ordered.with_ranks(morphology.diameter_opening(ordered.ranks, 9))
    >>> np.asarray(opened).shape
    (64, 64, 3)
    """

    def __init__(self, _planes: np.ndarray, _lattice: Lattice, _has_channels: bool = True) -> None:
        self._planes, self._lattice, self._has_channels = _planes, _lattice, _has_channels

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the colors."""
        return self._planes.shape[1:] + self._lattice.sources.shape[1:] * self._has_channels

    @property
    def ndim(self) -> int:
        """The number of axes of the colors."""
        return len(self.shape)

    @property
    def dtype(self) -> np.dtype:
        """The type of the colors."""
        return self._lattice.sources.dtype

    @property
    def ranks(self) -> np.ndarray:
        """An integer image in which the greater color has the greater rank.

        Ranks mean something only with their own palette. They need not be dense, and their integer type
        may vary. Raises TypeError where the order is not total.
        """
        self._palette()
        return self._planes[0]

    @property
    def palette(self) -> np.ndarray:
        """Colors from least to greatest, such that ``palette[ranks]`` is the image."""
        entries = self._palette().entries
        colors = entries[:] if self._has_channels else entries[:, 0]
        colors.flags.writeable = False  # Other images share it.
        return colors

    def with_ranks(self, ranks: ArrayLike) -> "OrderedImage":
        """The image with the same palette and other ranks.

        Parameters
        ----------
        ranks : array of int
            Indices into :attr:`palette`, such as a flat gray operator makes of :attr:`ranks`.

        Returns
        -------
        OrderedImage
            The image ``palette[ranks]``.
        """
        count, given = len(self._palette().sources), np.asarray(ranks)
        valid = given.size > 0 and given.dtype.kind in "iuf" and given.min() >= 0 and given.max() < count
        if not valid or (given.dtype.kind == "f" and (given % 1).any()):
            raise ValueError(
                f"Ranks are whole numbers from 0 to {count - 1}, indices into this image's palette. Use an operator "
                "that picks among the given ranks, rather than one that averages, rescales or offsets them."
            )
        return self._with(given.astype(self._planes.dtype, order="C")[None])

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        if copy is False:
            raise ValueError("An OrderedImage makes its colors anew each time. Leave out copy=False.")
        colors = self._colors()
        return np.asarray(colors if self._has_channels else colors[..., 0], dtype)

    def __repr__(self) -> str:
        return f"<OrderedImage {self.shape} {self.dtype} by {self._lattice.ordering!r}>"

    def _repr_png_(self) -> bytes | None:
        """The picture, for notebooks; of a volume its middle slice, and of other channels their ranks."""
        from PIL import Image

        middle = tuple(side // 2 for side in self._planes.shape[1:-2])
        step = 1 + max(self._planes.shape[1:][-2:]) // 1024
        view = self._with(np.atleast_3d(self._planes[:, *middle])[:, ::step, ::step])
        if self._is_color or (self._n_channels == 1 and self.dtype == np.uint8):
            shades = convert(view._colors(), "rgb")
        else:
            plane = view._planes[0].astype(float)
            shades = (plane - plane.min()) / (np.ptp(plane) or 1)
        file = io.BytesIO()
        Image.fromarray(np.rint(255 * shades).astype(np.uint8)).save(file, "PNG")
        return file.getvalue()

    def __getstate__(self) -> dict[str, Any]:
        planes, lattice = self._lattice.trimmed(self._planes)
        return vars(self) | {"_planes": planes, "_lattice": lattice}

    @property
    def _n_channels(self) -> int:
        return self._lattice.sources.shape[1]

    @property
    def _is_color(self) -> bool:
        return self._lattice.space.is_srgb and self._n_channels in SRGB_CHANNELS[1:]

    def _palette(self) -> Palette:
        lattice = self._lattice
        if lattice.why_no_ranks or not isinstance(lattice, Palette):
            raise NoRanksError(f"{type(lattice.ordering).__name__} gives no ranks: {lattice.why_no_ranks}")
        return lattice

    def _with(self, planes: np.ndarray, lattice: Lattice | None = None) -> "OrderedImage":
        return OrderedImage(planes, lattice or self._lattice, self._has_channels)

    def _colors(self, threads: int = 1) -> np.ndarray:
        """The colors, always with a channel axis."""
        return self._lattice.colors(self._planes, threads)

    def _aligned(self, other: "OrderedImage") -> tuple["OrderedImage", "OrderedImage"]:
        """Both images on one lattice, so that their planes compare."""
        ours, theirs = self._lattice, other._lattice
        if ours is theirs:
            return self, other
        alike = ours.ordering is theirs.ordering or joblib.hash(ours.ordering) == joblib.hash(theirs.ordering)
        if not alike or (self.dtype, self._n_channels) != (other.dtype, other._n_channels):
            raise ValueError("These images are ordered differently. Order them with ordering.order_together(a, b).")
        planes, other_planes, lattice = ours.join(self._planes, theirs, other._planes)
        return self._with(planes, lattice), other._with(other_planes, lattice)

    def _difference(self, other: "OrderedImage", metric: str | None = None, threads: int = 1) -> np.ndarray:
        """A float map of a ΔE formula, of the "weight" difference, or by default of the Euclidean distance."""
        euclidean = metric in (None, "euclidean")
        quantity = "weight" if metric == "weight" else "values" if euclidean and not self._is_color else "lab"
        table, rows = self._lattice.measure(self._planes, quantity)
        other_table, other_rows = other._lattice.measure(other._planes, quantity)
        if metric and not euclidean and quantity == "lab":
            return delta_e(table[rows], other_table[other_rows], metric)
        out, ours, theirs = np.empty(rows.size), rows.reshape(-1), other_rows.reshape(-1)
        in_bands(lambda a, b: paired_distances(table, ours[a:b], other_table, theirs[a:b], out[a:b]), out.size, threads)
        return out.reshape(rows.shape)


class NoRanksError(TypeError, ValueError):
    """The ordering is not a total order."""
