"""The base class of descriptors that sum the channels of a filtered image."""

from typing import Any

import numpy as np

from .._base import Batch, Descriptor, load_sample
from ..color._formulas import hue_distance
from ..color._spaces import LAB, RGB, get_space
from ..ordering import OrderedImage
from ..ordering._user import OrderingUser


class VolumeDescriptor(OrderingUser, Descriptor):
    """A descriptor made of volumes in ``color_space``. Subclasses write ``_volumes``."""

    color_space: str | None
    normalize: bool

    def _volumes(self, image: OrderedImage, planes: np.ndarray) -> np.ndarray:
        """The features, one row per channel, of an image with these ``planes``."""
        raise NotImplementedError

    def _fit(self, samples: Batch, y: Any) -> None:
        super()._fit(samples, y)
        first = self._ordered(load_sample(samples[0]))
        self.channels_ = list(get_space(self.color_space, first._n_channels).channels)

    def _describe(self, image: Any) -> np.ndarray:
        ordered = self._ordered(image)
        planes = self._planes(ordered)
        if len(planes) != len(self.channels_):
            raise ValueError(
                f"This {type(self).__name__} was fitted on {len(self.channels_)} channel(s), but an image has "
                f"{len(planes)}. Convert the images to one kind, or set color_space='rgb' to take a gray as a color."
            )
        return self._volumes(ordered, planes).ravel()

    def _planes(self, image: OrderedImage) -> np.ndarray:
        """The values that are summed, channels first."""
        space, colors = get_space(self.color_space, image._n_channels), image._colors()
        space.check(colors)
        if space is RGB and colors.dtype == np.uint8 and colors.shape[-1] == 3:
            return np.divide(np.moveaxis(colors, -1, 0), 255, order="C")  # The same values, in one pass.
        planes = np.ascontiguousarray(np.moveaxis(space.encode(colors), -1, 0))
        if space.hue is not None:
            planes[space.hue] = hue_distance(planes[space.hue], getattr(image._lattice.ordering, "hue_reference", 0))
        if space is LAB and self.normalize:
            planes[1:] += 128  # The volume of a signed channel can be near zero.
        return planes

    def _change(self, image: OrderedImage, planes: np.ndarray) -> np.ndarray:
        """By how much each volume of the image exceeds that of the planes."""
        return volumes(self._planes(image) - planes)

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
    return planes.reshape(len(planes), -1).sum(axis=1)
