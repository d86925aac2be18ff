"""The public face of an ordered image."""

from __future__ import annotations

import io
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._base import Pixels, Prepared
from ..color import convert
from ._ordered import Ordered


class Unranked(NamedTuple):
    """Private copies of an ``ordering`` and of the ``pixels``, and the function that will ``rank`` these by that."""

    ordering: Any
    pixels: Pixels
    rank: Callable[[Any, Pixels], Ordered]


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

    _unranked: Unranked | None = None

    def __init__(self, _ordered: Ordered | Unranked, _frame: Pixels) -> None:
        # The frame remembers the original image's layout and its missing pixels.
        self._frame = _frame
        vars(self)["_unranked" if isinstance(_ordered, Unranked) else "_ordered"] = _ordered

    @property
    def _ordered(self) -> Ordered:
        """The ranks, made when they are first read. Python 3.11's `cached_property` would make threads take turns."""
        if "_ordered" not in vars(self) and (unranked := self._unranked):
            vars(self).setdefault("_ordered", unranked.rank(unranked.ordering, unranked.pixels))
        return vars(self)["_ordered"]

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the colors."""
        image = self._unranked.pixels if self._unranked else self._ordered
        return image.shape + (image.n_channels,) * (self._frame.channel_axis is not None)

    @property
    def ndim(self) -> int:
        """The number of axes of the colors."""
        return len(self.shape)

    @property
    def dtype(self) -> np.dtype:
        """The type of the colors."""
        return self._unranked.pixels.stored.dtype if self._unranked else self._ordered.dtype

    @property
    def mask(self) -> np.ndarray | None:
        """True where a pixel is valid, or None if all are."""
        return None if self._ordered.valid is None else self._ordered.valid.copy()

    @property
    def ranks(self) -> np.ndarray:
        """An integer image in which the greater color has the greater rank.

        Ranks mean something only with their own palette. They need not be dense, and their integer type
        may vary. Those of missing pixels mean nothing. Raises TypeError where the order is not total.
        Under a selective order they are 1 on the target and 0 on the ground, and there is no palette.
        """
        self._ordered.order.require_total()
        return self._ordered.planes[0]

    @property
    def palette(self) -> np.ndarray:
        """Colors from least to greatest, such that ``palette[ranks]`` is the image."""
        entries = self._ordered.palette.entries
        colors = entries[:] if self._frame.channel_axis is not None else entries[:, 0]
        colors.flags.writeable = False  # Other images share it.
        return colors

    def with_ranks(self, ranks: ArrayLike) -> OrderedImage:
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
        is_selective = self._ordered.order.selector is not None
        given = np.asarray(ranks)
        count = 2 if is_selective else len(self._ordered.palette.sources)
        is_numeric = given.size > 0 and given.dtype.kind in ("biuf" if is_selective else "iuf")
        in_range = is_numeric and given.min() >= 0 and given.max() < count
        if not in_range or (given.dtype.kind == "f" and (given % 1).any()):
            raise ValueError(
                f"Ranks are whole numbers from 0 to {count - 1}, indices into this image's palette. Use an operator "
                "that picks among the given ranks, rather than one that averages, rescales or offsets them."
            )
        image = self._ordered.with_planes(given.astype(self._ordered.planes.dtype, order="C")[None])
        if (is_selective or image.valid is not None) and self._ordered.shape != given.shape:
            reason = "takes its colors from its pixels" if is_selective else "has missing pixels"
            raise ValueError(f"This image {reason}, so its ranks keep their shape, {self._ordered.shape}.")
        return OrderedImage(image, self._frame)

    def to_array(self) -> np.ndarray:
        """The colors, channels last. Unlike ``np.asarray``, it keeps missing pixels masked.

        Returns
        -------
        ndarray or masked array
            A masked array if pixels are missing, unless NaN alone marks them.
        """
        return self._frame.as_image(np.array(self._ordered.colors(), copy=self._ordered.order.marginal or None))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        if copy is False:
            raise ValueError("An OrderedImage makes its colors anew each time. Leave out copy=False.")
        return np.asarray(self.to_array(), dtype)

    def __repr__(self) -> str:
        return f"<OrderedImage {self.shape} {self.dtype} by {self._ordered.order.source!r}>"

    def _repr_png_(self) -> bytes | None:
        """The picture, for notebooks; of a volume its middle slice, and of other channels their ranks."""
        from PIL import Image

        shape = self._ordered.shape
        steps = [slice(None, None, 1 + max(shape[-2:]) // 1024)] * len(shape[-2:])
        view = self._ordered.cropped([*(side // 2 for side in shape[:-2]), *steps])
        if view.is_color or (view.n_channels == 1 and self.dtype == np.uint8):
            shades = convert(view.colors(), "rgb")
        else:
            plane = view.planes[0].astype(float)
            shades = np.stack([(plane - plane.min()) / (np.ptp(plane) or 1)] * 3, axis=-1)
        shades = shades if view.valid is None else np.concatenate([shades, view.valid[..., None]], axis=-1)
        file = io.BytesIO()
        Image.fromarray(np.rint(255 * np.array(shades, ndmin=3)).astype(np.uint8)).save(file, "PNG")
        return file.getvalue()

    def __getstate__(self) -> dict[str, Any]:
        if self._unranked:  # The colors are smaller than their ranks and palette.
            return {"_unranked": self._unranked, "_frame": self._frame}
        planes, lattice = self._ordered.lattice.trimmed(self._ordered.planes)
        return vars(self) | {"_ordered": replace(self._ordered, planes=planes, lattice=lattice)}


def ordered_of(image: OrderedImage) -> Ordered:
    """The planes and the lattice that operators work on."""
    return image._ordered


def unranked_of(image: OrderedImage) -> Unranked | None:
    """What the image is made from, if it comes straight from an ordering step. This does not rank it."""
    return image._unranked


def channels_of(image: Any) -> int:
    """The number of channels of any image in memory. An ordered one is not ranked for it."""
    if not isinstance(image, OrderedImage):
        return Pixels.read(image).n_channels
    return 1 if image._frame.channel_axis is None else image.shape[-1]


def frame_of(image: OrderedImage) -> Pixels:
    """What turns a result into an array with the image's layout and missing pixels."""
    return image._frame
