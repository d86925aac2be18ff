"""The changes that the texture classifier trains on and is tested under."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import color, data, transform

from skcolormorph.feature._textures.changes import CHANGES, SIGNALS, altered_copies

IMAGE = data.coffee()[100:164, 300:364]
STORED = [IMAGE, IMAGE[..., 0], IMAGE / np.float32(255), IMAGE * np.uint16(257), np.dstack([IMAGE, IMAGE[..., 0] | 1])]


def copies(image, count=12, signal=()):
    return [np.asanyarray(altered_copies([image], number, signal)[0]) for number in range(count)]


def test_named_changes_are_what_scikit_image_and_scipy_make():
    expected = {
        "turned": transform.rotate(IMAGE, 30)[9:55, 9:55],
        "darker": color.xyz2rgb(0.6 * color.rgb2xyz(IMAGE)),
        "gamma": (IMAGE / 255) ** 1.4,
        "blurred": ndimage.gaussian_filter(IMAGE / 255, (0.7, 0.7, 0)),
    }
    for name, image in expected.items():
        assert_allclose(CHANGES[name](IMAGE), 255 * image, atol=1.5, err_msg=name)


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_alters_the_picture_but_not_how_it_is_stored(name):
    assert not np.array_equal(CHANGES[name](IMAGE), IMAGE)
    for image in STORED:
        changed = CHANGES[name](image)
        assert (changed.dtype, changed.shape[2:]) == (image.dtype, image.shape[2:])
    assert_array_equal(CHANGES[name](STORED[3]), CHANGES[name](IMAGE) * np.uint16(257))


def test_a_deep_image_that_uses_little_of_its_range_keeps_its_detail():
    dim = IMAGE.astype(np.uint16) * 4
    assert_allclose(CHANGES["blurred"](dim), ndimage.gaussian_filter(dim / 1, (0.7, 0.7, 0)), atol=8)


def test_copies_depend_on_the_pixels_and_not_on_the_batch():
    alone, among = altered_copies([IMAGE])[0], altered_copies([IMAGE[::-1], IMAGE])[1]
    assert_array_equal(np.asarray(alone), np.asarray(among))
    assert len({copy.tobytes() for copy in copies(IMAGE)}) > 10


def test_copies_keep_the_signal():
    flat, sharp = np.full((32, 32, 3), (150, 90, 60), np.uint8), np.kron(np.eye(2), np.ones((16, 16)))

    def drift(signal):
        return max(np.abs(copy.mean(axis=(0, 1)) - flat[0, 0]).max() for copy in copies(flat, signal=signal))

    assert drift(["color"]) < 4 < 20 < drift(["size"])
    assert min(len(copy) for copy in copies(flat, signal=["size"])) >= 22 > min(map(len, copies(flat)))
    assert all(np.isin(copy, [0, 1]).mean() > 0.8 for copy in copies(sharp, signal=SIGNALS))


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (3, 2)])
def test_tiny_pictures_have_copies(rng, shape):
    assert all(copy.size for copy in copies(rng.random(shape)))
