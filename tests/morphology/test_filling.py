"""The smooth fill, the greatest distance, and division by the ground."""

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage
from skimage import data

from skcolormorph import morphology as mm

CAT = data.chelsea()[60:130, 100:190]
VALID = np.indices(CAT.shape[:2]).sum(axis=0) % 30 > 3
VALID[20:45, 30:60] = False


def masked(image):
    return np.ma.masked_array(image, np.dstack([~VALID] * 3))


def test_the_smooth_fill_uses_real_colors_and_errs_less_than_the_nearest():
    smooth, nearest = (mm.fill_missing(masked(CAT), method=method) for method in ("smooth", "nearest"))
    assert_array_equal(smooth[VALID], CAT[VALID])
    assert set(map(bytes, smooth[~VALID])) <= set(map(bytes, CAT[VALID]))
    assert np.square(smooth - 1.0 * CAT).sum() < 0.9 * np.square(nearest - 1.0 * CAT).sum()


@pytest.mark.parametrize("method", ["nearest", "smooth"])
@pytest.mark.parametrize("max_distance", [0, 1.5, 4])
def test_pixels_beyond_the_greatest_distance_stay_missing_in_memory_and_in_chunks(method, max_distance):
    near = ndimage.distance_transform_edt(~VALID) <= max_distance
    expected = np.where(near[..., None], mm.fill_missing(CAT / 255, method=method, mask=VALID), np.nan)
    for image in (masked(CAT / 255), masked(CAT / 255).filled(np.nan)):
        for each in (image, da.from_array(image, chunks=25)):
            result = mm.fill_missing(each, method=method, max_distance=max_distance)
            assert type(result) is type(each)
            assert_array_equal(np.ma.filled(da.compute(result)[0], np.nan), expected)


@pytest.mark.parametrize("method", ["nearest", "smooth"])
def test_a_sprite_bleeds_into_its_transparency_so_far(method):
    sprite = np.dstack([CAT * VALID[..., None], 255 * VALID]) / 255
    result = mm.fill_missing(sprite, method=method, max_distance=2)
    assert_array_equal(result[..., 3], VALID)
    assert_array_equal(result[..., :3].any(axis=-1), ndimage.distance_transform_edt(~VALID) <= 2)
    assert_array_equal(mm.fill_missing(da.from_array(sprite, chunks=25), method=method, max_distance=2), result)


@pytest.mark.parametrize("white", [np.uint8(255), np.uint16(65535), np.float32(1)])
def test_division_keeps_the_color_of_ink_on_any_paper(white):
    inks = np.array([[1, 1, 1], [0, 0, 0], [0.2, 0.2, 0.2], [0.8, 0, 0.2], [1, 1, 1]])
    scan = (inks * [1, 0.8, 0.6] * white)[None].astype(white.dtype)
    result = mm.subtract_background(scan, light_background=True, method="divide")
    assert result.dtype == white.dtype
    np.testing.assert_allclose(result[0] / white, inks, atol=0.01)


def test_a_dark_ground_is_not_divided_by():
    with pytest.raises(ValueError, match="light_background=True"):
        mm.subtract_background(CAT, method="divide")
