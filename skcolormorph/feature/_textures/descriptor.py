"""The descriptor that is made to classify."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base import Batch, Descriptor, check_choice, check_number, check_switch
from ..._order import ordered_of
from ...color import parse_color
from ...color._spaces import LAB
from ...ordering import LexicographicOrdering, OrderedImage, Ordering, ReferenceOrdering
from ...ordering._user import OrderingUser, what_is_described
from .._checks import check_sizes
from . import measures
from .ordered import OrderedPicture
from .pictures import Planes, read_picture

_GROUPS = ("color", "channels", "ordered")
_PLAIN = ("color", "channels", "nearness")  # The last is 12 features a scale, under `reference` and `alpha`.


@dataclass(eq=False, repr=False)
class ColorTextureDescriptor(OrderingUser, Descriptor):
    """Describe a texture by its colors and by morphological residues at several scales.

    The features are color statistics, gradients and top-hats with their couplings, granulometries, covariances
    pooled over directions, and hit-or-miss patterns. Flips and quarter turns leave them alone. Gray and color
    images of any sizes can share a batch, and masked, NaN and fully transparent pixels do not count. See
    :doc:`/texture_features` for every feature's meaning.

    Parameters
    ----------
    ordering : Ordering, optional
        The order of the "ordered" group. A clone of it is fitted in ``fit``, so a learned one sees only the
        training fold. Leave it out if an earlier step has ordered the images.
    groups : sequence of {"color", "channels", "ordered"}, optional
        "color" is the shape of the histogram, "channels" is gray morphology on L*, a* and b*, and "ordered" is
        morphology on whole colors. Given an ordering or ordered images, the default is all three. Otherwise it is
        the first two and a quick sketch of the third, 801 features in all.
    scales : sequence of int, default=(1, 2, 4)
        The factors by which the image is shrunk before it is measured. Add 8 and 16 for coarse textures.
    reference : color or "mean", default="mean"
        Without an ordering, whole colors are ordered by nearness to this color in L*a*b*. "mean" is each image's
        own mean color.
    alpha : float, default=1
        Distances from that reference are compared in steps of so many levels, of which 255 span black to
        white. The larger it is, the more often lightness decides.
    alignment : bool, default=False
        Add up to 36 features at each scale: how well the edges of each channel line up, as those of a road, a
        weave or a bundle of fibers do.
    n_jobs : int, optional
        The number of images described at once, as in joblib.
    verbose : bool, default=False
        Whether to show progress.

    See Also
    --------
    make_texture_classifier : This descriptor with the classifier that suits it.

    Examples
    --------
    >>> from skimage import data
    >>> from skcolormorph import ColorTextureDescriptor, ReferenceOrdering
    >>> images = [data.coffee()[:64, :96], data.brick()[:50, :50]]
    >>> descriptor = ColorTextureDescriptor()
    >>> descriptor.fit_transform(images).shape
    (2, 801)
    >>> descriptor.get_feature_names_out()[54]
    'L white top-hat mean at scale 1'
    >>> descriptor = ColorTextureDescriptor(ReferenceOrdering("brown"), groups=["ordered"]).fit(images)
    >>> descriptor.get_feature_names_out()[6]
    'ordered L white top-hat mean at scale 1'
    """

    ordering: Ordering | None = None
    _: KW_ONLY
    groups: Sequence[str] | None = None
    scales: Sequence[int] = (1, 2, 4)
    reference: str | ArrayLike = "mean"
    alpha: float = 1
    alignment: bool = False
    n_jobs: int | None = None
    verbose: bool = False

    def _fit(self, samples: Batch, y: Any) -> None:
        check_number("alpha", self.alpha, 1)
        check_switch("alignment", self.alignment)
        self.scales_ = check_sizes("scales", self.scales)
        own_mean = isinstance(self.reference, str) and self.reference == "mean"
        self.reference_ = None if own_mean else LAB.encode(parse_color(self.reference))

        came_ordered = isinstance(samples[0], OrderedImage)
        has_order = came_ordered or self.ordering is not None
        groups = list(_GROUPS if has_order else _PLAIN) if self.groups is None else _check_groups(self.groups)
        super()._fit(samples, y)
        if "ordered" in groups and not has_order:
            self.ordering_ = self._default_ordering()
        self.groups_, self.came_ordered_ = groups, came_ordered

        if has_order and "ordered" not in groups:
            warnings.warn(f"groups={self.groups!r} has no use for an ordering. Add 'ordered'.", stacklevel=3)
        if (not own_mean or self.alpha != 1) and (has_order or not {"ordered", "nearness"} & {*groups}):
            reason = (
                "the ordering that was given replaces them: set its own" if has_order else "add the group 'ordered'"
            )
            warnings.warn(f"The descriptor's `reference` and `alpha` have no effect here; {reason}.", stacklevel=3)

    def _default_ordering(self) -> Ordering:
        return ReferenceOrdering(self.reference, alpha=self.alpha)

    def _needs_fit(self) -> bool:
        return True

    @property
    def _groups(self) -> Sequence[str]:
        return getattr(self, "groups_", _PLAIN)

    def _describe(self, image: Any) -> np.ndarray:
        # A stored model that lacks the attribute described the colors of ordered images, and still does.
        is_ordered = isinstance(image, OrderedImage)
        if is_ordered != getattr(self, "came_ordered_", is_ordered):
            trained, given = ("plain", "ordered") if is_ordered else ("ordered", "plain")
            raise ValueError(
                f"This descriptor was fitted on {trained} images, but this one is {given}. Pass every image through "
                "the same steps, or fit it again."
            )
        picture = None
        if "ordered" in self._groups:
            ordered = self._ordered(image)
            if ordered_of(ordered).order.selector:
                image = ordered = what_is_described(ordered)
            picture = OrderedPicture.read(ordered)
        lab = Planes.in_lab(*read_picture(image))
        features = np.concatenate([values.ravel() for *_, values in self._measure(lab, picture)], dtype=np.float64)
        # Features that a gray image lacks must be equal, or a scaler would blow their rounding noise up.
        return features.round(9)

    def _feature_names(self) -> Iterator[str]:
        pixel = np.zeros((1, 1, 3), np.uint8)
        picture = OrderedPicture.read(LexicographicOrdering().order(pixel)) if "ordered" in self._groups else None
        for suffix, names, _ in self._measure(Planes.in_lab(pixel, None), picture):
            yield from (name + suffix for name in names)

    def _measure(self, lab: Planes, picture: OrderedPicture | None) -> Iterator[tuple[str, Any, np.ndarray]]:
        """Blocks of features, each as a suffix for its names, the names and the values."""
        if "color" in self._groups:
            for block in measures.color_statistics(lab):
                yield "", *block
        reference = lab.rows(lab.values).mean(axis=1, dtype=np.float64) if self.reference_ is None else self.reference_
        for scale in self.scales_:
            level = lab.shrunk(scale)
            for block in self._measure_level(level, picture and picture.shrunk(scale, level), reference):
                yield f" at scale {scale}", *block

    def _measure_level(self, level: Planes, picture: OrderedPicture | None, reference: np.ndarray) -> measures.Blocks:
        has_channels = "channels" in self._groups
        if has_channels:
            yield from measures.channel_residues(level)
        if "nearness" in self._groups:
            yield from measures.color_residues(level, reference.astype(np.float32), self.alpha * 100 / 255)
        if has_channels:
            yield from measures.granulometry(level)
        if picture:
            yield from picture.measure()
        if has_channels or picture:  # A pair's erosion and dilation are its two colors, so both groups have these.
            yield from measures.lines(level, 1)
            yield from measures.lines(level, 2)
        if has_channels:
            yield from measures.patterns(level)
        if self.alignment:
            yield from measures.alignments(level)
        if self.alignment or picture:
            yield from measures.color_anisotropy(level)


def _check_groups(groups: Any) -> list[str]:
    names = [groups] if isinstance(groups, str) or not np.iterable(groups) else list(groups)
    for name in names or [groups]:
        check_choice("groups", name, _GROUPS)
    return [name for name in _GROUPS if name in names]
