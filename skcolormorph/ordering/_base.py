"""The base class of orderings."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from .._base import Batch, ImageTransformer, Sample, check_batch, check_image, is_lazy, load_sample
from ..color._spaces import Space, get_space
from ..quantale import Quantale
from ._census import Census, take_census
from ._image import OrderedImage
from ._lattice import Lattice, Palette
from ._nonflat import MovedPalette
from ._table import rank_pixels


class Ordering(ImageTransformer):
    """The base class of orderings: scikit-learn transformers from images to ordered images.

    To add an ordering, subclass this and write :meth:`criteria`. Set ``color_space``, as a parameter or
    on the class, to choose the coordinates that it receives. The default, ``"auto"``, is RGB on 0–1 for
    color images, and the channels as they are otherwise.

    Examples
    --------
    >>> from skcolormorph import Ordering
    >>> class Warmth(Ordering):
    ...     def criteria(self, colors):
    ...         red, green, blue = colors.T
    ...         return [red - blue, green]
    >>> Warmth().order([[[255, 0, 0], [0, 0, 255], [255, 255, 255]]]).ranks.tolist()
    [[2, 0, 1]]
    """

    color_space: str | None = "auto"

    _takes_dask = True  # So that ``transform`` refuses a whole slide, rather than load it.
    _weight_sign: ClassVar[int] = 1  # −1 where the lower weight is the greater color.
    _why_not_local: ClassVar[str | None] = None

    def criteria(self, colors: np.ndarray) -> Iterable[np.ndarray]:
        """Say how colors compare.

        Colors are compared by the first criterion, ties by the next, and last by their stored channels.
        Floats are first rounded to about 11 significant digits. A color's criteria must not depend on
        the other colors passed with it.

        Parameters
        ----------
        colors : ndarray of shape (n, channels)
            Distinct colors, as floats in ``color_space``.

        Returns
        -------
        iterable of ndarray of shape (n,)
            One array per criterion, in which the greater color has the greater value.
        """
        raise NotImplementedError(f"{type(self).__name__} does not compare colors by criteria.")

    def order(self, image: ArrayLike, *, channel_axis: int | None = -1) -> OrderedImage:
        """Order the colors of one image.

        Parameters
        ----------
        image : array
            The image.
        channel_axis : int or None, default=-1
            The axis of its channels, or None if it has none. The result has them last.

        Returns
        -------
        OrderedImage
            The image, ready for operators.
        """
        return self._order([image], channel_axis)[0]

    def order_together(self, *images: ArrayLike, channel_axis: int | None = -1) -> list[OrderedImage]:
        """Order several images on one palette, so that their ranks compare.

        Parameters
        ----------
        *images : array
            Images of any sizes, with the same type and channels.
        channel_axis : int or None, default=-1
            The axis of their channels, or None if they have none.

        Returns
        -------
        list of OrderedImage
            One for each image.
        """
        return self._order(images, channel_axis)

    def weights(self, image: ArrayLike, *, channel_axis: int | None = -1) -> np.ndarray:
        """The first criterion at each pixel: a lightness, a group, a distance or a potential.

        Parameters
        ----------
        image : array
            The image.
        channel_axis : int or None, default=-1
            The axis of its channels, or None if it has none.

        Returns
        -------
        ndarray
            A float map. Distances, frequencies and potentials are lowest for the greatest colors.
        """
        ordered = self.order(image, channel_axis=channel_axis)
        table, rows = ordered._lattice.measure(ordered._planes, "weight")
        return table[rows, 0]

    def transform(self, X: Any) -> list[OrderedImage]:
        """Order each image of a batch.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images or file paths.

        Returns
        -------
        list of OrderedImage
            One for each image.
        """
        return self._map(self.order, check_batch(X))

    def inverse_transform(self, X: Iterable[OrderedImage]) -> list[np.ndarray]:
        """Give the colors back.

        Parameters
        ----------
        X : sequence of OrderedImage
            Ordered images.

        Returns
        -------
        list of ndarray
            Their colors.
        """
        return [np.asarray(image) for image in check_batch(X)]

    @property
    def algebra(self) -> Quantale | None:
        """The algebra that reads a non-flat ``structure``, or None if the ordering has none."""
        if type(self)._quantale is Ordering._quantale:
            return None
        return self._quantale(self._space(getattr(self, "n_channels_in_", 3)))

    def _fit(self, samples: Batch, y: Any, **fit_params: Any) -> None:
        first = self._read(samples[0])
        space = self._space(first.shape[-1])
        if not is_lazy(first):
            self._check_colors(first, space)
        self._check_parameters(space)
        if self._needs_fit():
            self._learn(samples, y, **fit_params)
        self.n_channels_in_ = first.shape[-1]

    def _check_parameters(self, space: Space) -> None:
        """Refuse parameters that are wrong, or do not suit the space."""

    def _learn(self, samples: Batch, y: Any) -> None:
        """Set the fitted attributes, if ``_needs_fit``."""

    def _space(self, n_channels: int) -> Space:
        return get_space(self.color_space, n_channels)

    def _check_colors(self, colors: np.ndarray, space: Space) -> None:
        space.check(colors)

    def _read(self, sample: Sample) -> np.ndarray:
        """A training sample with its channels last."""
        if isinstance(sample, OrderedImage):
            return sample._colors()
        return check_image(load_sample(sample, lazy=True))

    def _censuses(self, samples: Batch) -> Iterator[Census]:
        """The census of each sample in turn, in the color space."""
        widths = set()
        for sample in samples:
            colors, counts = take_census(self._read(sample))
            space = self._space(colors.shape[1])
            self._check_colors(colors, space)
            widths.add(len(space.channels))
            if len(widths) > 1:
                raise ValueError("The training images have different numbers of channels. Convert them to one kind.")
            yield Census(space.encode(colors), counts)

    def _order(self, images: Sequence[Any], channel_axis: int | None, threads: int = 1) -> list[OrderedImage]:
        if any(map(is_lazy, images)):
            raise TypeError("An OrderedImage lives in memory. Give the dask array to the operator, or compute it.")
        arrays = [
            image._colors() if isinstance(image, OrderedImage) else check_image(image, channel_axis) for image in images
        ]
        if len({(array.dtype, array.shape[-1]) for array in arrays}) != 1:
            raise ValueError("Images that share a palette need the same dtype and channels. Convert them to one kind.")
        ordering = self._adapted(arrays)
        ordering._check_ready(arrays[0].shape[-1])
        for array in arrays:
            ordering._check_colors(array, ordering._space(array.shape[-1]))
        stacks, lattice = ordering._arrange(arrays, threads)
        return [
            OrderedImage(planes, lattice, len(getattr(image, "shape", None) or np.shape(image)) == array.ndim)
            for planes, image, array in zip(stacks, images, arrays, strict=True)
        ]

    def _check_ready(self, n_channels: int) -> None:
        space = self._space(n_channels)
        self._check_parameters(space)
        if not self._needs_fit():
            return
        if not hasattr(self, "n_channels_in_"):
            raise NotFittedError(f"This {type(self).__name__} learns its order from images. Call fit([image]) first.")
        if len(space.channels) != len(self._space(self.n_channels_in_).channels):
            raise ValueError(
                f"This {type(self).__name__} was fitted on {self.n_channels_in_} channels, but the image has "
                f"{n_channels}. Fit it on images like this one."
            )

    def _adapted(self, images: Sequence[np.ndarray]) -> "Ordering":
        """The ordering that serves these images: this one, unless the order depends on the image."""
        if getattr(self, "per_image", False):
            return clone(self).set_params(per_image=False).fit(list(images))
        return self

    def _arrange(self, images: Sequence[np.ndarray], threads: int) -> tuple[list[np.ndarray], Lattice]:
        """The planes of each image, and the lattice that they share."""
        rows = [image.reshape(-1, image.shape[-1]) for image in images]
        ranks, palette = rank_pixels(self, rows[0] if len(rows) == 1 else np.concatenate(rows), threads)
        return split_like(ranks, images), palette

    def _checked_criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        for criterion in map(np.asarray, self.criteria(colors)):
            if criterion.shape != colors.shape[:1] or criterion.dtype.kind not in "buif" or np.isnan(criterion).any():
                raise ValueError(
                    f"{type(self).__name__}.criteria must give a list of arrays, each with one number per color and "
                    f"no NaN. For {len(colors)} colors, one has shape {criterion.shape} or holds something else."
                )
            yield criterion

    def _weigh(self, first_criterion: np.ndarray, space: Space) -> np.ndarray:
        return self._weight_sign * first_criterion.astype(np.float64) + 0.0

    def _quantale(self, space: Space) -> Quantale:
        raise ValueError(
            f"{type(self).__name__} has no algebra for a non-flat `structure`. Leave it out, or use "
            "SphericalOrdering, LexicographicOrdering, MarginalOrdering or WitteOrdering."
        )

    def _in_algebra(self, palette: Palette) -> MovedPalette:
        """The palette's colors as elements of the algebra, on which a structure can act."""
        space, sources = palette.space, palette.sources
        space.check(sources)
        elements = self._quantale(space).embed(space.encode(sources))
        return MovedPalette(self, sources, elements, np.zeros(len(sources), bool))

    def _element_criteria(self, elements: np.ndarray, space: Space) -> Iterator[np.ndarray]:
        """The criteria of elements of the algebra."""
        return self._checked_criteria(elements)

    def __setattr__(self, name: str, value: Any) -> None:
        self.__dict__.pop("_table", None)  # New parameters or a new fit may give new ranks.
        super().__setattr__(name, value)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in dict(super().__getstate__()).items() if name != "_table"}

    def _fitted_to(self, images: Sequence[Any]) -> Self:
        """This ordering if it is fitted, and else a clone fitted on the images."""
        if any(name.endswith("_") and not name.startswith("_") for name in list(vars(self))):
            return self
        return clone(self).fit(list(images))


def split_like(values: np.ndarray, images: Sequence[np.ndarray]) -> list[np.ndarray]:
    """One value per pixel of all the images, as a stack of one plane for each image."""
    ends = np.cumsum([image[..., 0].size for image in images])
    parts = np.split(values, ends[:-1])
    return [part.reshape(1, *image.shape[:-1]) for part, image in zip(parts, images, strict=True)]
