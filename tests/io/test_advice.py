import warnings

import numpy as np
import pytest
import tifffile

from skcolormorph import LexicographicOrdering, Opening
from skcolormorph.io import imwrite


@pytest.mark.parametrize(
    ("name", "image", "ending"),
    [
        ("a.png", np.full((2, 2, 3), 0.5), "img_as_ubyte)."),
        ("a.jpg", np.full((2, 2, 3), 900, np.uint16), "img_as_ubyte)."),
        ("a.png", np.full((2, 2), 1200), "astype(np.uint16)."),
        ("a.jpg", np.full((2, 2), 354, np.uint16), "Use .png or .tif."),
        ("a.png", np.full((2, 2), 812.5), "Use .tif or .npy."),
    ],
)
def test_a_conversion_is_offered_only_if_it_keeps_the_meaning(name, image, ending, tmp_path):
    with pytest.raises(ValueError, match="cannot hold") as error:
        imwrite(tmp_path / name, image)
    assert str(error.value).endswith(ending)


def test_swapped_arguments_are_explained():
    with pytest.raises(TypeError, match="path first"):
        imwrite(np.zeros((2, 2)), "a.png")


def test_an_operator_says_when_it_takes_a_stain_for_alpha(tmp_path):
    stains = np.arange(4 * 9 * 9, dtype=np.uint16).reshape(4, 9, 9)
    tifffile.imwrite(path := tmp_path / "a.ome.tif", stains, photometric="minisblack", metadata={"axes": "CYX"})
    with pytest.warns(UserWarning, match="are no colors"):
        Opening().fit([path])
    with warnings.catch_warnings(action="error"):
        Opening(ordering=LexicographicOrdering(None)).fit([path])
