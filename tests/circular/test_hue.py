import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage.color import hsv2rgb, rgb2hsv

from skcolormorph import circular

SPACES = ["hsv", "hsl", "hsy", "lsh", "lch"]


@pytest.fixture
def image(rng):
    return rng.integers(256, size=(12, 13, 3), dtype=np.uint8)


def test_hue_is_that_of_hsv_in_the_unit_of_the_period(image):
    assert_allclose(circular.hue(image, period=1, min_chroma=0), rgb2hsv(image)[..., 0], atol=1e-12)


@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(257), 1 / 255, np.float32(1 / 255)])
def test_pixels_too_gray_have_no_hue_however_they_are_stored(scale):
    pixels = np.array([[[90, 90, 90], [90, 90, 140], [90, 90, 141]]], np.uint8) * scale
    assert_array_equal(circular.hue(pixels, period=360, min_chroma=0.2), [[np.nan, np.nan, 240]])
    assert_array_equal(circular.hue(pixels, period=360, min_chroma=0), [[np.nan, 240, 240]])


def test_a_gray_image_and_masked_pixels_have_no_hue(image):
    assert np.isnan(circular.hue(image[..., 0])).all()
    assert np.isnan(circular.hue(image, mask=np.zeros((12, 13), bool))).all()


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.parametrize("scale", [np.uint8(1), 1 / 255])
def test_putting_back_an_unchanged_hue_changes_nothing(image, scale, space):
    hues = circular.hue(image * scale, color_space=space, min_chroma=0.3)
    assert_array_equal(circular.replace_hue(image * scale, hues, color_space=space), image * scale)


def test_replace_hue_keeps_saturation_and_value(image, rng):
    hsv = rgb2hsv(image)
    hsv[..., 0] = rng.random((12, 13))
    assert_allclose(circular.replace_hue(image / 255, hsv[..., 0] - 1, period=1), hsv2rgb(hsv), atol=1e-12)


@pytest.mark.parametrize("space", SPACES)
def test_the_hue_put_back_is_the_hue_read_again(space, rng):
    muted, hues = rng.uniform(0.4, 0.6, (5, 6, 3)), rng.uniform(0, 2 * np.pi, (5, 6))
    result = circular.replace_hue(muted, hues, color_space=space)
    assert_allclose(circular.hue(result, color_space=space, min_chroma=0), hues, atol=1e-6)


def test_replace_hue_keeps_alpha_dtype_layout_and_masked_pixels():
    image = np.moveaxis(np.array([[[900, 0, 0, 7], [900, 0, 0, 8]]], np.uint16), -1, 0)
    result = circular.replace_hue(image, [[[60], [60]]], period=180, mask=[[True, False]], channel_axis=0)
    assert_array_equal(np.moveaxis(result, 0, -1), [[[0, 900, 0, 7], [900, 0, 0, 8]]])
    assert result.dtype == np.uint16
    assert image[1, 0, 0] == 0


def test_bad_input_is_refused_with_its_cause(image):
    with pytest.raises(ValueError, match="looks like degrees"):
        circular.replace_hue(image, circular.hue(image, period=360))
    with pytest.raises(ValueError, match="one angle per pixel"):
        circular.replace_hue(image, np.zeros((13, 12)))
    with pytest.raises(ValueError, match="Unknown color_space 'lab'"):
        circular.hue(image, color_space="lab")
