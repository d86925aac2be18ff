"""A user's program, which mypy checks but nothing runs. It fails on an ignore that is not needed."""

from typing import assert_type

import numpy as np
import xarray as xr

from skcolormorph import ColorTextureDescriptor, Gradient, Opening, OrderedImage, ReferenceOrdering, labels, morphology
from skcolormorph.segmentation import watershed


def filter_images(image: np.ndarray, scene: xr.DataArray, batch: np.ndarray) -> None:
    red = ReferenceOrdering("red")
    assert_type(morphology.opening(image, np.ones((3, 3)), ordering=red, mode=("ignore", "wrap")), np.ndarray)
    assert_type(morphology.opening([[1, 2]]), np.ndarray)
    assert_type(morphology.opening(scene), xr.DataArray)
    assert_type(morphology.opening(red.order(image)), OrderedImage)
    assert_type(labels.majority([[1, 2]]), np.ndarray)
    assert_type(watershed(image, 5), np.ndarray)

    assert_type(Opening(ordering=red).fit([image]).transform(batch), np.ndarray)
    assert_type(Gradient().fit_transform([image, "photo.png"]), list[np.ndarray])
    Opening().fit_transform(scene), Opening().transform(image for image in batch)
    assert_type(red.fit_transform([image]), list[OrderedImage])
    assert_type(ColorTextureDescriptor().fit_transform([image]), np.ndarray)

    morphology.opening(image, mode="bogus")  # type: ignore[arg-type]
    morphology.gradient(image, kind="bogus")  # type: ignore[arg-type]
    Opening(mode="bogus")  # type: ignore[arg-type]
    Opening(ordering="red")  # type: ignore[arg-type]
