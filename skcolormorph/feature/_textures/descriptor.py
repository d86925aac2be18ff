"""The descriptor that is made to classify."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base import Batch, Pixels, check_choice, check_number, check_switch, load_sample
from ..._order import channels_of
from ...color._encoding import full_scale
from ...color._spaces import LAB, get_space
from ...ordering import OrderedImage, Ordering, ReferenceOrdering
from ...ordering._distances.reference import locate
from ...ordering._user import OrderingUser, what_is_described
from .._checks import check_sizes
from .._memory.descriptor import CachingDescriptor, Part, is_selective
from .bands import Bands, are_bands
from .ordered import OrderedPicture
from .pictures import Planes, read_picture
from .plan import Plan, Subject

_GROUPS = ("color", "channels", "ordered")
_PLAIN = ("color", "channels", "nearness")  # The last is 12 features a scale, under `reference` and `alpha`.


@dataclass(eq=False, repr=False)
class ColorTextureDescriptor(CachingDescriptor, OrderingUser):
    """Describe a texture by its colors and by morphological residues at several scales.

    The features are color statistics, gradients and top-hats with their couplings, granulometries, covariances
    pooled over directions, and hit-or-miss patterns. Flips and quarter turns leave them alone. Gray and color
    images of any sizes can share a batch, and masked, NaN and fully transparent pixels do not count. An image may
    also have any number of bands, in any units. See :doc:`/texture_features` for every feature's meaning.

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
        own mean color. Of bands it is a spectrum, such as one of the pixels.
    alpha : float, default=1
        Distances from that reference are compared in steps of so many levels, of which 255 span black to
        white. The larger it is, the more often lightness decides.
    alignment : bool, default=False
        Add up to 36 features at each scale: how well the edges of each channel line up, as those of a road, a
        weave or a bundle of fibers do.
    color_space : "auto" or None, default="auto"
        "auto" takes one, three or four channels for gray, RGB or RGBA, and any other number for bands. None takes
        any channels for bands, such as red, green, blue and infrared. All images then need the same bands.
    memory : str, path or joblib.Memory, optional
        A folder in which each image's features are kept, so that a search computes them only once. The features do
        not depend on it, and a model file leaves it out.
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
    color_space: str | None = "auto"
    memory: Any = None
    n_jobs: int | None = None
    verbose: bool = False

    n_bands_ = None  # For stored models that lack it.
    _settings_of_order = ("reference", "reference_", "alpha")

    def _fit(self, samples: Batch, y: Any) -> None:
        check_number("alpha", self.alpha, 1)
        check_switch("alignment", self.alignment)
        self.scales_ = check_sizes("scales", self.scales)
        if self.color_space is not None:
            check_choice("color_space", self.color_space, ["auto"])

        came_ordered = isinstance(samples[0], OrderedImage)
        has_order = came_ordered or self.ordering is not None
        groups = list(_GROUPS if has_order else _PLAIN) if self.groups is None else _check_groups(self.groups)
        super()._fit(samples, y)
        self.n_bands_ = self._count_bands(load_sample(samples[0]), groups)
        own_mean = isinstance(self.reference, str) and self.reference == "mean"
        space = get_space(None, self.n_bands_) if self.n_bands_ else LAB
        self.reference_ = None if own_mean else locate(self.reference, space)
        if "ordered" in groups and not has_order:
            self.ordering_ = self._default_ordering()
            if self.n_bands_:  # The size of α's steps is then learned from the bands' ranges.
                self.ordering_.set_params(color_space=None).fit(samples)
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

    def _count_bands(self, first: Any, groups: list[str]) -> int | None:
        """None if the images are read as gray or color, as the shapes that a selective order picks out are."""
        if "ordered" in groups and is_selective(first, self.ordering_):
            return None
        if are_bands(n_channels := channels_of(first), self.color_space):
            return n_channels
        if n_channels == 4 and _fourth_channel_is_a_band(Pixels.read(first)):
            warnings.warn(
                "The fourth channel is read as opacity, and is not described. If it is a band, such as infrared, "
                "set color_space=None, or give `train` the option --bands.",
                stacklevel=4,
            )
        return None

    @property
    def _plan(self) -> Plan:
        return Plan(tuple(getattr(self, "groups_", _PLAIN)), tuple(self.scales_), bool(self.alignment), self.n_bands_)

    def _parts(self) -> list[Part]:
        return self._plan.parts

    def _join(self, rows: dict[Part, np.ndarray]) -> np.ndarray:
        return self._plan.join(rows)

    def _feature_names(self) -> Iterator[str]:
        return self._plan.names()

    def _measure(self, image: Any, parts: Collection[Part]) -> dict[Part, np.ndarray]:
        self._check_like_training(image)
        plan, ordered = self._plan, None
        if "ordered" in plan.groups and is_selective(image, self._ordering):
            image = ordered = what_is_described(self._ordered(image))
        elif "ordered" in plan.groups and "order" in parts:
            ordered = self._ordered(image)

        bands = Bands.read(image) if self.n_bands_ else None
        lab = bands.mixed_planes() if bands else Planes.in_lab(*read_picture(image))
        reference = bands.mix(self.reference_) if bands and self.reference_ is not None else self.reference_
        picture = None if ordered is None else OrderedPicture.read(ordered, bands)
        return plan.measure(Subject(lab, bands, picture, reference, self.alpha * 100 / 255), parts)

    def _check_like_training(self, image: Any) -> None:
        # A stored model that lacks the attribute described the colors of ordered images, and still does.
        is_ordered = isinstance(image, OrderedImage)
        if is_ordered != getattr(self, "came_ordered_", is_ordered):
            trained, given = ("plain", "ordered") if is_ordered else ("ordered", "plain")
            raise ValueError(
                f"This descriptor was fitted on {trained} images, but this one is {given}. Pass every image through "
                "the same steps, or fit it again."
            )
        n_channels = channels_of(image)
        is_shape = "ordered" in self._plan.groups and is_selective(image, self._ordering)
        if not is_shape and self.n_bands_ != (n_channels if are_bands(n_channels, self.color_space) else None):
            trained = f"images of {self.n_bands_} band(s)" if self.n_bands_ else "gray, RGB or RGBA images"
            raise ValueError(
                f"This descriptor was fitted on {trained}, but this one has {n_channels} channel(s). Give every "
                "image the same bands, channels last, or fit it again."
            )


def _fourth_channel_is_a_band(image: Pixels) -> bool:
    """Opacity is mostly none or full, or else even. A band is neither."""
    fourth = image.colors[..., 3]
    is_between = (fourth > 0) & (fourth < full_scale(fourth.dtype))
    return bool(is_between.mean() > 0.9 and fourth.min() < fourth.max())


def _check_groups(groups: Any) -> list[str]:
    names = [groups] if isinstance(groups, str) or not np.iterable(groups) else list(groups)
    for name in names or [groups]:
        check_choice("groups", name, _GROUPS)
    return [name for name in _GROUPS if name in names]
