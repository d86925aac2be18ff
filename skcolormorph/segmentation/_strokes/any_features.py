"""The features of a tile's pixels, from our own step or from a user's."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from ..._base import Pixels, Prepared
from ..._base.tiles import Tiles, Where
from .features import MultiscaleFeatures, prepare

Describe: TypeAlias = Callable[[Pixels, Where], np.ndarray]


def check_features(features: Any) -> None:
    """Refuse what is neither None nor a transformer."""
    if features is not None and not (hasattr(features, "fit") and hasattr(features, "transform")):
        raise TypeError(f"`features` takes a transformer, such as MorphologicalProfile(), not {features!r}.")


def prepare_any(features: Any, image: Any, reach: int | None) -> tuple[Tiles, Describe]:
    """An image's tiles, and what gives the features of some of a tile's pixels. A user's look ``reach`` far."""
    if isinstance(features, MultiscaleFeatures):
        return prepare(features, image)
    tiles = Tiles(Pixels.read(image), reach)
    if isinstance(image, Prepared) and reach is not None:
        raise ValueError("An OrderedImage goes to your features whole. Leave `reach` out, or order it among them.")
    return tiles, partial(_describe_by, features, image if isinstance(image, Prepared) else None, image.ndim)


def _describe_by(features: Any, ordered: Any, ndim: int, pixels: Pixels, where: Where) -> np.ndarray:
    """A user's features of a tile, which they get with ``ndim`` axes; or of the whole ``ordered`` image."""
    shape, tile = pixels.shape, Pixels(pixels.colors, pixels.valid).sample
    values = features.transform([ordered or (tile[..., 0] if ndim == 2 else tile)])[0]
    values = np.ma.getdata(values.to_array() if isinstance(values, Prepared) else values)
    if shape not in (values.shape, values.shape[:-1]):
        raise ValueError(
            f"`features` made an array of shape {values.shape} of an image of shape {shape} without its channels. "
            "Give a transformer that describes each pixel, such as MorphologicalProfile, not each image."
        )
    return values.reshape(*shape, -1)[where]
