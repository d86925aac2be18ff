"""The base class of descriptors that sum the channels of a filtered image."""

from collections.abc import Collection
from typing import Any

import numpy as np

from .._base import Batch, check_switch, load_sample
from .._kernels.channels import to_planes
from .._kernels.ranking.cube import as_bytes
from .._order import Ordered, channels_of, ordered_of
from ..color._formulas import hue_distance
from ..color._spaces import LAB, RGB, get_space
from ..ordering._user import OrderingUser, what_is_described
from ._memory.descriptor import CachingDescriptor, Part, is_selective


class VolumeDescriptor(CachingDescriptor, OrderingUser):
    """A descriptor made of volumes in ``color_space``, summed over the valid pixels. Subclasses write ``_volumes``."""

    color_space: str | None
    normalize: bool

    def _volumes(self, image: Ordered, planes: np.ndarray) -> np.ndarray:
        """The features, one row per channel, of an image with these ``planes``."""
        raise NotImplementedError

    def _fit(self, samples: Batch, y: Any) -> None:
        check_switch("normalize", self.normalize)
        super()._fit(samples, y)
        first = load_sample(samples[0])
        n_channels = 1 if is_selective(first, self.ordering_) else channels_of(first)
        self.channels_ = list(get_space(self.color_space, n_channels).channels)

    def _parts(self) -> list[Part]:
        return ["order"]

    def _measure(self, image: Any, parts: Collection[Part]) -> dict[Part, np.ndarray]:
        return {"order": self._describe_volumes(image)}

    def _describe_volumes(self, image: Any) -> np.ndarray:
        ordered = ordered_of(what_is_described(self._ordered(image))).without_transparent()
        if ordered.valid is not None and not ordered.valid.any():
            raise ValueError("Every pixel of this image is missing or transparent. Leave it out of the batch.")
        planes = self._planes(ordered)
        if len(planes) != len(self.channels_):
            is_gray_and_color = {len(planes), len(self.channels_)} == {1, 3}
            other_remedy = ", or set color_space='rgb' to take a gray as a color" if is_gray_and_color else ""
            raise ValueError(
                f"This {type(self).__name__} was fitted on {len(self.channels_)} channel(s), but an image has "
                f"{len(planes)}. Convert the images to one kind{other_remedy}."
            )
        is_scaled = planes.dtype == np.uint8 and get_space(self.color_space, ordered.n_channels) is RGB
        return self._volumes(ordered, planes).ravel() / (255 if is_scaled and not self.normalize else 1)

    def _planes(self, image: Ordered) -> np.ndarray:
        """The values that are summed, channels first, and 0 where they are missing. 8-bit levels stay what they are."""
        space = get_space(self.color_space, image.n_channels)
        colors = image.colors()
        space.check(colors)
        levels = colors if colors.dtype == np.uint8 and not space.is_srgb else None
        if space is RGB and (in_bytes := as_bytes(np.broadcast_to(colors[..., :3], (*image.shape, 3)), threads=1)):
            levels = in_bytes[0].reshape(*image.shape, 3)
        if levels is not None:
            planes = to_planes(levels)
        else:
            planes = np.ascontiguousarray(np.moveaxis(space.encode(colors), -1, 0))
        if space.hue is not None:
            planes[space.hue] = hue_distance(planes[space.hue], image.order.hue_reference)
        if space is LAB and self.normalize:
            planes[1:] += 128  # The volume of a signed channel can be near zero.
        return planes if image.valid is None else planes * image.valid

    def _change(self, image: Ordered, planes: np.ndarray) -> np.ndarray:
        """By how much each volume of the image exceeds that of the planes."""
        changed = self._planes(image)
        if changed.dtype != planes.dtype:  # Only one of them is an 8-bit picture.
            changed = changed * (255 if planes.dtype == np.uint8 else 1 / 255)
        return volumes(changed) - volumes(planes) if changed.dtype == np.uint8 else volumes(changed - planes)

    def _scaled(self, amounts: np.ndarray, planes: np.ndarray, *, if_empty: float) -> np.ndarray:
        """Rows of amounts, as shares of each channel's volume if ``normalize``."""
        if not self.normalize:
            return amounts
        whole = volumes(planes)[:, None]
        return np.divide(amounts, whole, out=np.full_like(amounts, if_empty), where=whole != 0)

    def _needs_fit(self) -> bool:
        return True


def volumes(planes: np.ndarray) -> np.ndarray:
    """The sum of each plane."""
    return planes.reshape(len(planes), -1).sum(axis=1).astype(np.float64)
