"""The lattice of the marginal order: a plane for each channel."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from .._kernels.channels import from_planes
from ..color._encoding import full_scale, store
from ..color._spaces import LAB
from ._lattice import Lattice, Quantity


@dataclass(frozen=True, eq=False)
class Channels(Lattice):
    """The channels as stored, or else ``encoded`` as floats in the color space, and then alpha."""

    encoded: bool = False

    def encode(self, planes: np.ndarray) -> tuple[np.ndarray, Self]:
        """The same image, encoded."""
        if self.encoded:
            return planes, self
        coordinates = np.moveaxis(self.space.encode(self.colors(planes)), -1, 0)
        alpha = planes[3:] if self.space.is_srgb else planes[:0]
        return np.ascontiguousarray(np.concatenate([coordinates, alpha])), replace(self, encoded=True)

    def colors(self, planes: np.ndarray, threads: int = 1) -> np.ndarray:
        values = from_planes(planes)
        if not self.encoded:
            return values.astype(self.sources.dtype, copy=False)
        template = store(values[..., : self.sources.shape[1]], self.sources.dtype)
        return self.space.decode(values[..., : len(self.space.channels)], template)

    def measure(self, planes: np.ndarray, quantity: Quantity) -> tuple[np.ndarray, np.ndarray]:
        space = self.space
        rows = np.arange(planes[0].size).reshape(planes.shape[1:])
        planes = planes.reshape(len(planes), -1)
        if quantity == "weight":
            table = (self.encode(planes)[0] if space.is_srgb else planes)[space.cascade[0]][:, None]
        elif self.encoded and space.is_srgb and quantity == "lab":
            table = space.to_lab(planes[:3].T)
        elif self.encoded and space.is_srgb:  # A gray, whose differences are in its own units.
            table = space.to_rgb(planes[:3].T).mean(axis=1, keepdims=True) * full_scale(self.sources.dtype)
        elif quantity == "lab":
            LAB.check(colors := self.colors(planes))
            table = LAB.encode(colors)
        else:
            table = planes.T
        return np.ascontiguousarray(table), rows

    def join(self, planes: np.ndarray, other: Self, other_planes: np.ndarray) -> tuple[np.ndarray, np.ndarray, Self]:
        if self.encoded == other.encoded:
            return planes, other_planes, self
        return self.encode(planes)[0], *other.encode(other_planes)
