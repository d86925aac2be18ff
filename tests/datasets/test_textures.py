import numpy as np
from numpy.testing import assert_array_equal

from skcolormorph.datasets import load_textures
from skcolormorph.datasets._textures import _CLASSES


def test_each_half_has_twelve_patches_of_ten_classes():
    textures = load_textures()
    assert (textures.data.shape, textures.data.dtype) == ((240, 32, 32, 3), np.uint8)
    for half in ("train", "test"):
        X, y = load_textures(half, return_X_y=True)
        assert np.bincount(y).tolist() == [12] * len(textures.target_names)
        assert_array_equal(X, textures.data[textures[half]])


def test_no_pixel_of_a_photograph_is_used_twice():
    uses = {name: np.zeros((1000, 1000), int) for _, name, *_ in _CLASSES.values()}
    for _, name, *regions in _CLASSES.values():
        for top, left, (down, across) in regions:
            uses[name][top : top + 32 * down, left : left + 32 * across] += 1
    assert sum((count == 1).sum() for count in uses.values()) == 240 * 32 * 32
