"""The default features of the pixel classifier."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from ..._base import Batch, ImageTransformer, Pixels, check_choice, check_switch, load_sample
from ..._base.glossary import documented
from ..._base.tiles import Tiles, Where
from ..._order import ColorOrder, OrderedImage, arrange, ordered_of
from ...feature._checks import check_sizes
from ...ordering import Ordering
from ...ordering._argument import order_for, refuse_second_ordering
from ...ordering._user import OrderingUser
from .maps import Maps, Neighborhoods
from .planes import BandPlanes, LabPlanes, choose_planes, sample_colors

_RADII = {2: (1, 2, 4, 8, 16), 3: (1, 2, 4)}
_LARGEST_RADIUS = {2: 128, 3: 16}


@documented
class MultiscaleFeatures(OrderingUser, ImageTransformer):
    """The color around each pixel, and the size, contrast and elongation of what it lies in.

    This is the default feature step of :class:`PixelClassifier`. An image becomes ``(rows, cols, features)``
    float32 values, NaN where it is missing. At each radius, they are smoothed colors and their differences,
    gradients, top-hats by disks and by lines, and the top-hats' local means, which describe texture.

    {parameters}
    ordering : Ordering, optional
        Adds the ordering's weight, such as the distance to a reference color, as one more channel, and the
        gradients and top-hats of whole colors under it. Leave it out for an ``OrderedImage``.
    radii : sequence of int, optional
        The scales in pixels, increasing: at most 128 in a plane, and 16 in a volume. The default is
        (1, 2, 4, 8, 16) in a plane, and (1, 2, 4) in a volume.
    color_space : {"auto", "lab"} or None, default="auto"
        "lab" reads gray, RGB or RGBA, and takes fully transparent pixels as missing. None takes the channels
        as bands in any range; more than eight are reduced to eight principal components. "auto" is "lab" if
        the training images can be sRGB, and any fourth channel is mostly opaque or clear.
    directional : bool, default=False
        Adds the gradient and top-hats by a line in each direction. They see a grain, and what crosses it, but
        they change when the image is turned.
    relative : bool, default=False
        Measure contrast as a ratio, which a change of exposure hardly alters. A band with negative values is
        left as it is.

    Attributes
    ----------
    radii_ : list of int
        The scales in use.

    Examples
    --------
    >>> from skimage import data
    >>> from skcolormorph.segmentation import MultiscaleFeatures
    >>> features = MultiscaleFeatures(radii=[1, 4])
    >>> features.fit_transform([data.coffee()[:40, :60]])[0].shape
    (40, 60, 36)
    >>> features.get_feature_names_out()[[0, 7]].tolist()
    ['L value', 'L white top-hat 1']
    """

    _result = "map"
    _takes_dask = True
    directional = relative = is_directional_ = False  # For those that were stored without them.

    def __init__(
        self,
        ordering: Ordering | None = None,
        *,
        radii: Sequence[int] | None = None,
        color_space: str | None = "auto",
        directional: bool = False,
        relative: bool = False,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.ordering = ordering
        self.radii = radii
        self.color_space = color_space
        self.directional = directional
        self.relative = relative
        self.n_jobs = n_jobs
        self.verbose = verbose

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> np.ndarray:
        """The name of each feature on the last axis; ``input_features`` is ignored, as images have none."""
        check_is_fitted(self)
        return np.array(self.names_, dtype=object)

    def _fit(self, samples: Batch, y: Any) -> None:
        if self.color_space is not None:
            check_choice("color_space", self.color_space, ("auto", "lab"))
        check_switch("directional", self.directional)
        check_switch("relative", self.relative)
        self.is_directional_ = bool(self.directional)
        first = load_sample(samples[0], lazy=True)
        stored = Pixels.read(first).stored
        self.n_axes_ = stored.ndim - 1
        if self.n_axes_ not in _RADII:
            raise ValueError(f"MultiscaleFeatures reads planes and volumes, not shape {stored.shape}. Pass slices.")
        self.radii_ = check_sizes("radii", _RADII[self.n_axes_] if self.radii is None else self.radii)
        if self.radii_[-1] > (limit := _LARGEST_RADIUS[self.n_axes_]):
            raise ValueError(f"radii={self.radii!r} is not allowed. Keep them within {limit}, or shrink the images.")
        is_rgb = self.color_space is not None and stored.shape[-1] == 3 and stored.dtype in (np.uint8, np.uint16)
        if is_rgb:  # No pixel need be read, of what may be a whole slide.
            colors = [np.empty((0, 3), stored.dtype)]
        else:
            colors = [sample_colors(Pixels.read(load_sample(sample, lazy=True))) for sample in samples]
        self.planes_ = choose_planes(colors, self.color_space, bool(self.relative))
        super()._fit(samples, y)

        self.is_ordered_ = self.ordering is not None or isinstance(first, OrderedImage)
        self.names_: list[str] = []
        blank = Pixels(np.zeros((1,) * self.n_axes_ + stored.shape[-1:], stored.dtype))
        self.names_ = [name for name, _ in prepare(self, first)[1].maps(blank)]

    def _transform_one(self, image: Any) -> Any:
        tiles, describe = prepare(self, image)
        return tiles.map(describe, len(self.names_), np.float32)

    def _needs_fit(self) -> bool:
        return True


@dataclass(frozen=True, eq=False)
class Describer:
    """The features of any tile of one image, whose ``order`` has been settled on the whole of it."""

    planes: LabPlanes | BandPlanes
    radii: Sequence[int]
    order: ColorOrder | None
    width: int
    directional: bool

    def __call__(self, pixels: Pixels, where: Where) -> np.ndarray:
        """The features of some of the pixels, on a last axis."""
        out = np.empty((self.width, *pixels.stored[where].shape[:-1]), np.float32)
        for row, (_, values) in zip(out, self.maps(pixels), strict=True):
            row[...] = values[where]
        if pixels.valid is not None:
            np.copyto(out, np.nan, where=~pixels.valid[where])
        return np.moveaxis(out, 0, -1)

    def maps(self, pixels: Pixels) -> Maps:
        around = Neighborhoods(self.radii, pixels.shape, pixels.valid, self.directional)
        planes = dict(zip(self.planes.names, self.planes.split(pixels.colors), strict=True))
        groups = {name: around.of_channel(plane) for name, plane in planes.items()}
        groups[self.planes.names[0]] = around.of_lightness(planes[self.planes.names[0]])
        if self.order is not None:
            ordered = arrange(self.order, [pixels])[0]
            weights, rows = ordered.measure("weight")
            finite = np.nan_to_num(weights[:, 0].astype(np.float32), posinf=0, neginf=0)
            groups |= {"weight": around.of_channel(finite[rows]), "color": around.of_colors(ordered)}
        for group, maps in groups.items():
            yield from ((f"{group} {name}", values) for name, values in maps)


def prepare(features: MultiscaleFeatures, image: Any) -> tuple[Tiles, Describer]:
    """An image's tiles, and what gives their features."""
    pixels = Pixels.read(image)
    if pixels.stored.ndim - 1 != features.n_axes_:
        raise ValueError(
            f"These features were fitted on images of {features.n_axes_} axes besides the channels, but an image has "
            f"shape {np.shape(image)}. Give planes to a model of planes, and volumes to one of volumes."
        )
    features.planes_.check(pixels.n_channels)
    pixels = features.planes_.visible(pixels)

    order = None if features.ordering_ is None else order_for([pixels], features.ordering_)
    if isinstance(image, OrderedImage):
        refuse_second_ordering(features.ordering_)
        order = ordered_of(image).order
    if features.is_ordered_ != (order is not None):
        raise ValueError("These features take ordered images if, and only if, they were fitted on such. Fit them anew.")
    if order is not None:
        order.require_local(pixels)
    reach = None if order is not None and order.marker else Neighborhoods(features.radii_, (), None).reach
    if reach is not None and order is not None:
        reach = max(reach, *order.extend_reach([2 * features.radii_[-1]]))
    describer = Describer(features.planes_, features.radii_, order, len(features.names_), features.is_directional_)
    return Tiles(pixels, reach), describer


def color_columns(features: MultiscaleFeatures) -> list[int]:
    """The features that are a pixel's own color, as it is or smoothed the least."""
    own = ("value", f"smoothed {features.radii_[0]}")
    return [column for column, name in enumerate(features.names_) if name.partition(" ")[2] in own]


def contrast_columns(features: MultiscaleFeatures) -> np.ndarray:
    """Which features are the size of a difference, and so never negative."""
    return np.array([name.split()[1] not in ("value", "smoothed") for name in features.names_])
