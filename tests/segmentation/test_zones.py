import itertools

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from skimage import data, measure

from skcolormorph.color import convert
from skcolormorph.segmentation import QuasiFlatZones, quasi_flat_zones
from tests.segmentation.scenes import in_scan_order


def zones_by_definition(values, alpha, omega, norm=2, connectivity=1, valid=True):
    """Each pixel's largest α′-connected component, for α′ ≤ α, whose range is at most ω."""
    shape = values.shape[:-1]
    values, valid = values.reshape(-1, values.shape[-1]).astype(float), np.broadcast_to(valid, shape).ravel()
    places = np.indices(shape).reshape(len(shape), -1).T
    apart = np.abs(places[:, None] - places)
    adjacent = (apart.max(-1) == 1) & (apart.sum(-1) <= connectivity) & valid[:, None] & valid
    differences = np.linalg.norm(values[:, None] - values, norm, axis=-1)
    zones, names = np.arange(1, len(values) + 1), itertools.count(len(values) + 1)
    for level in np.unique(differences[adjacent & (differences <= alpha)]):
        count, parts = sparse.csgraph.connected_components(adjacent & (differences <= level))
        for part in np.flatnonzero(np.bincount(parts, minlength=count) > 1):
            if omega is None or np.linalg.norm(np.ptp(values[parts == part], axis=0), norm) <= omega:
                zones[parts == part] = next(names)
    return in_scan_order((zones * valid).reshape(shape))


@pytest.mark.parametrize(("shape", "connectivity"), [((40,), 1), ((9, 11), 1), ((9, 11), 2), ((4, 5, 6), 2)])
@pytest.mark.parametrize(("alpha", "omega"), [(0, None), (2, None), (1, 1), (3, 5), (9, 4), (2, 0)])
def test_gray_zones_are_soilles(rng, shape, connectivity, alpha, omega):
    gray = rng.integers(10, size=shape, dtype=np.uint8)
    expected = zones_by_definition(gray[..., None], alpha, omega, connectivity=connectivity)
    assert_array_equal(quasi_flat_zones(gray, alpha, omega, connectivity=connectivity, channel_axis=None), expected)


@pytest.mark.parametrize(("alpha", "omega"), [(3, None), (5, 9), (30, 12)])
def test_colors_differ_by_delta_e_or_by_their_most_different_channel(alpha, omega):
    image = data.coffee()[60:80:2, 500:524:2]
    expected = zones_by_definition(convert(image, "lab"), alpha, omega)
    assert 1 < expected.max() < expected.size
    for same in (image, image / 255, image.astype(np.uint16) * 257):
        assert_array_equal(quasi_flat_zones(same, alpha, omega), expected)
    bands_first = quasi_flat_zones(np.moveaxis(image, -1, 0), alpha, omega, metric="chebyshev", channel_axis=0)
    assert_array_equal(bands_first, zones_by_definition(image, alpha, omega, np.inf))


def test_bands_are_compared_in_their_own_units(rng):
    cube = rng.normal(1000, 20, (8, 9, 5))
    assert_array_equal(quasi_flat_zones(cube, 60, 100), zones_by_definition(cube, 60, 100))


def test_differences_that_almost_tie_are_told_apart():
    tiny = 2.0**-52
    assert quasi_flat_zones([[-1 - tiny, 0, 1]], 2, 1.5).tolist() == [[1, 2, 2]]
    assert quasi_flat_zones([[-1, 0, 1]], 2, 1.5).tolist() == [[1, 2, 3]]
    assert quasi_flat_zones(np.iinfo(np.int64).max - np.array([[0, 1, 3]]), 1).tolist() == [[1, 1, 2]]


def test_without_a_step_they_are_the_flat_zones(rng):
    gray = rng.integers(1, 4, (30, 40))
    assert_array_equal(quasi_flat_zones(gray, 0), measure.label(gray, connectivity=1))


def test_zones_nest_and_do_not_depend_on_the_scan_order():
    image = data.coffee()[100:160, 200:280]
    fine, coarse = quasi_flat_zones(image, 4, 10), quasi_flat_zones(image, 6, 25)
    assert np.unique([fine.ravel(), coarse.ravel()], axis=1).shape[1] == fine.max() > coarse.max()
    assert_array_equal(in_scan_order(np.rot90(quasi_flat_zones(np.rot90(image), 6, 25), -1)), coarse)


def test_transparent_pixels_are_one_color_whatever_they_hide(rng):
    sprite = np.zeros((4, 6, 4), np.uint8)
    sprite[:, :3, :3], sprite[:, 3:, 3] = rng.integers(256, size=(4, 3, 3)), 255
    assert quasi_flat_zones(sprite, 5).tolist() == [[1, 1, 1, 2, 2, 2]] * 4


@pytest.mark.parametrize("omega", [None, 4])
def test_no_zone_holds_or_crosses_a_missing_pixel(rng, omega):
    gray, valid = rng.integers(8, size=(9, 11)), rng.random((9, 11)) < 0.75
    expected = zones_by_definition(gray[..., None], 3, omega, valid=valid)
    assert_array_equal(quasi_flat_zones(np.where(valid, gray, 99), 3, omega, mask=valid), expected)
    assert_array_equal(quasi_flat_zones(np.where(valid, gray, np.nan), 3, omega), expected)
    masked = QuasiFlatZones(3, omega).fit_transform([np.ma.array(gray, mask=~valid)])[0]
    assert_array_equal([masked.data, masked.mask], [expected, ~valid])
    assert not quasi_flat_zones(gray * np.nan, 3, omega).any()


@pytest.mark.parametrize(
    "options", [{"alpha": -1}, {"alpha": np.nan}, {"omega": "wide"}, {"metric": "taxi"}, {"connectivity": 3}]
)
def test_bad_parameters_are_refused_in_fit(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        QuasiFlatZones(**options).fit([np.zeros((4, 4))])


def test_chunks_and_channels_that_are_no_colors_are_refused():
    with pytest.raises(TypeError, match="chunk by chunk"):
        quasi_flat_zones(da.zeros((4, 4)), 1)
    with pytest.raises(ValueError, match="chebyshev"):
        quasi_flat_zones(np.full((4, 4, 3), 900.0), 1)
