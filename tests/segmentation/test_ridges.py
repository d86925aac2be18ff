import numpy as np
import pytest
from scipy import ndimage

from skcolormorph._kernels.texture.ridges import interpolate
from skcolormorph.segmentation._boundaries.ridges import hysteresis, sharp_crests, smooth_crests


@pytest.mark.parametrize("shape", [(1, 1), (1, 6), (7, 5)])
def test_interpolation_equals_scipys(rng, shape):
    maps = rng.random((3, *shape), np.float32)
    places = rng.uniform(-2, 9, (2, 200)).astype(np.float32)
    expected = [ndimage.map_coordinates(plane, places, order=1, mode="nearest") for plane in maps]
    np.testing.assert_allclose(interpolate(maps, *places), expected, atol=1e-6)


@pytest.mark.parametrize("crests", [sharp_crests, smooth_crests])
@pytest.mark.parametrize("degrees", range(0, 180, 15))
def test_a_ridge_leaves_one_unbroken_curve_along_its_top(crests, degrees):
    rows, cols = np.indices((41, 41)) - 20.2
    distance = np.abs(rows * np.sin(np.radians(degrees)) + cols * np.cos(np.radians(degrees)))
    strength = np.exp(-((distance / 2.5) ** 2))
    kept = crests(strength)
    curve = kept[5:-5, 5:-5] > 0.01
    assert ndimage.label(curve, np.ones((3, 3)))[1] == 1
    assert 29 <= curve.sum() <= 36
    assert distance[5:-5, 5:-5][curve].max() < 1
    np.testing.assert_array_equal(kept[kept > 0], strength[kept > 0])


def test_hysteresis_follows_slanted_curves_from_their_strong_pixels():
    crests = np.diag([0.9, 0.3, 0.3, 0.05, 0.3, 0.3])
    assert hysteresis(crests, 0.1, 0.5).diagonal().tolist() == [True] * 3 + [False] * 3
    assert hysteresis(crests, 0, 0.5).sum() == 6
    assert not hysteresis(crests, 0, 0.9).any()
