from itertools import product

import numpy as np
import pytest
from scipy import ndimage
from skimage import morphology, segmentation

from skcolormorph import MarginalOrdering, SphericalOrdering
from skcolormorph.morphology import gradient
from skcolormorph.segmentation import Watershed, watershed
from tests.segmentation.scenes import disk, paint


def flood(relief, *args, **options):
    return watershed(relief, *args, metric="precomputed", channel_axis=None, **options)


def agreement(regions, truth):
    same = np.mean((regions == regions.flat[0]) == (truth == truth.flat[0]))
    return same if regions.max() == 2 else 0


def volume_extinctions(relief):
    """The volume of each lake when it first meets a greater one, for a relief without ties."""
    lakes, values = [], {}
    for level in np.sort(relief, axis=None):
        labels, _ = ndimage.label(relief <= level)
        pixel = np.flatnonzero(relief == level)[0]
        joined = [(root, cells) for root, cells in lakes if labels.flat[root] == labels.flat[pixel]]
        volumes = {root: np.sum(level - relief[cells]) for root, cells in joined} or {pixel: 0}
        winner = max(volumes, key=volumes.get)
        values |= volumes | {winner: np.inf}
        lakes = [lake for lake in lakes if lake[0] not in volumes] + [(winner, labels == labels.flat[pixel])]
    return values


def test_seeds_flood_the_gradient_as_in_scikit_image(rng):
    image, seeds = rng.random((20, 25, 3)), np.zeros((20, 25), int)
    seeds[[2, 10, 17], [3, 20, 8]] = 7, 3, 9
    options = {"footprint": np.ones((3, 3)), "ordering": SphericalOrdering("red"), "structure": 1.1}
    flooding = {"connectivity": 2, "compactness": 0.5}
    expected = segmentation.watershed(gradient(image, **options, metric="cie94"), seeds, **flooding)
    np.testing.assert_array_equal(watershed(image, seeds, metric="cie94", **options, **flooding), expected)


@pytest.mark.parametrize(
    ("shape", "connectivity"), [((60,), 1), ((30, 31), 1), ((30, 31), 2), ((6, 7, 8), 1), ((1, 9), 2)]
)
def test_ties_and_missing_pixels_are_treated_as_in_scikit_image(rng, shape, connectivity):
    for levels, share, dtype in product([1, 3, 100], [0.03, 0.4], [np.int8, np.int64]):
        relief, valid = rng.integers(levels, size=shape) - 1.0, rng.random(shape) < 0.9
        seeds = (rng.integers(-2, 50, shape) * (rng.random(shape) < share)).astype(dtype)
        seeds.flat[0], valid.flat[0] = 1, True
        regions = flood(relief, seeds, connectivity=connectivity, mask=valid)
        np.testing.assert_array_equal(
            regions, segmentation.watershed(relief, seeds, connectivity, mask=valid), strict=True
        )


def touches(regions, connectivity):
    """The pixels that have a neighbor in another region."""
    neighbors = ndimage.generate_binary_structure(regions.ndim, connectivity)
    near = [ndimage.binary_dilation(regions == label, neighbors) for label in np.unique(regions[regions != 0])]
    return (regions != 0) & (np.sum(near, axis=0) > 1)


def test_a_line_parts_adjacent_seeds():
    image = np.uint8([[[0, 0, 0]] * 3 + [[255, 0, 0]] * 3])
    assert watershed(image, [[0, 0, 1, 2, 0, 0]], watershed_line=True).tolist() == [[1, 1, 1, 0, 2, 2]]


@pytest.mark.filterwarnings("ignore:The lines leave no room")
@pytest.mark.parametrize("compactness", [0, 0.5])
@pytest.mark.parametrize(("shape", "connectivity"), [((40,), 1), ((12, 13), 1), ((12, 13), 2), ((5, 6, 7), 3)])
def test_lines_part_all_regions_and_take_no_other_pixel(rng, shape, connectivity, compactness):
    for levels in (1, 3, 100):
        relief, seeds = rng.integers(levels, size=shape), rng.integers(-2, 5, shape) * (rng.random(shape) < 0.2)
        options = {"connectivity": connectivity, "compactness": compactness, "watershed_line": True}
        regions = flood(relief, seeds, **options)
        theirs = segmentation.watershed(relief, seeds, **options)
        assert not touches(regions, connectivity).any()
        assert not touches(flood(relief, **options), connectivity).any()
        for pixel in np.flatnonzero(regions != theirs):
            restored = regions.copy()
            restored.flat[pixel] = theirs.flat[pixel]
            assert regions.flat[pixel] == 0 and touches(restored, connectivity).any()


def test_a_line_spares_a_narrow_region_or_says_that_it_could_not():
    assert flood([0, 0, 0, 9], [0, 0, 1, 2], watershed_line=True).tolist() == [1, 1, 0, 2]
    with pytest.warns(UserWarning, match="no room for 1 of the regions, such as 2"):
        assert flood([0, 9], [1, 2], watershed_line=True).tolist() == [1, 0]


def test_an_imposed_seed_on_a_slope_keeps_its_basin():
    relief, seeds = [0, 1, 2, 3, 2, 1, 0, 1, 2, 4], [1, 0, 0, 0, 0, 0, 0, 0, 0, 2]
    assert flood(relief, seeds).tolist() == [1] * 9 + [2]
    assert flood(relief, seeds, impose_minima=True, watershed_line=True).tolist() == [1] * 3 + [0] + [2] * 6


@pytest.mark.parametrize("shape", [(20, 25), (6, 7, 8)])
def test_imposing_minima_floods_the_reconstruction_by_erosion(rng, shape):
    relief, seeds = rng.random(shape), rng.integers(1, 5, shape) * (rng.random(shape) < 0.02)
    wells, cross = np.where(seeds, -1.0, 2.0), ndimage.generate_binary_structure(len(shape), 1)
    imposed = morphology.reconstruction(wells, np.minimum(relief, wells), "erosion", cross)
    np.testing.assert_array_equal(flood(relief, seeds, impose_minima=True), segmentation.watershed(imposed, seeds))


@pytest.mark.parametrize("shape", [(30,), (14, 17), (5, 6, 7)])
def test_every_regional_minimum_gets_its_own_region(rng, shape):
    relief = rng.integers(6, size=shape)
    minima, count = ndimage.label(morphology.local_minima(relief, connectivity=1))
    regions = flood(relief)
    assert regions.min() == 1
    assert regions.max() == count == len(np.unique(regions[minima > 0]))
    assert all(np.ptp(regions[minima == label]) == 0 for label in range(1, count + 1))


@pytest.mark.parametrize("depth", [0.1, 0.3, 0.6])
def test_min_depth_keeps_the_h_minima(rng, depth):
    relief = rng.random((15, 18))
    deep = morphology.h_minima(relief, depth, ndimage.generate_binary_structure(2, 1))
    np.testing.assert_array_equal(flood(relief, min_depth=depth), flood(relief, deep > 0))


@pytest.mark.parametrize("seed", range(5))
def test_a_number_keeps_the_basins_of_greatest_volume(seed):
    relief = np.random.default_rng(seed).random((10, 12))
    volumes = volume_extinctions(relief)
    seeds = np.zeros(relief.shape, int)
    seeds.flat[sorted(volumes, key=volumes.get, reverse=True)[:8]] = np.arange(1, 9)
    np.testing.assert_array_equal(flood(relief, 8), flood(relief, seeds))


def test_colors_of_one_lightness_are_told_apart(rng):
    image = paint(disk(), (200, 90, 110), (40, 140, 120)) / 255 + rng.normal(0, 0.01, (48, 56, 3))
    assert agreement(watershed(image, 2, ordering=MarginalOrdering("lab")), disk()) > 0.97


def test_a_change_in_one_band_splits_a_cube_with_its_bands_first(rng):
    cube = rng.normal(1000, 20, (7, 48, 56))
    cube[5] += 500 * disk()
    assert agreement(watershed(cube, 2, ordering=MarginalOrdering(None), channel_axis=0), disk()) > 0.97


def test_volumes_and_ordered_images_are_split():
    volume = np.stack([paint(disk())] * 4)
    for image in (volume, SphericalOrdering().order(volume)):
        assert agreement(watershed(image, 2), np.stack([disk()] * 4)) > 0.97


@pytest.mark.parametrize("markers", [None, 5])
def test_a_constant_image_is_one_region(markers):
    assert (watershed(np.full((6, 7, 3), 0.3), markers) == 1).all()


def test_each_part_of_a_mask_is_flooded(rng):
    mask = disk(8, (24, 12)) | disk(8, (24, 42))
    regions = watershed(rng.random((48, 56, 3)), 2, mask=mask)
    np.testing.assert_array_equal(regions, ndimage.label(mask)[0])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"markers": 0}, "markers"),
        ({"markers": 2.5}, "whole number"),
        ({"markers": np.ones((3, 3), int)}, "shape"),
        ({"markers": np.zeros((48, 56), int)}, "no seed"),
        ({"markers": np.ones((48, 56))}, "astype"),
        ({"markers": 3, "min_depth": 1}, "only one"),
        ({"min_depth": -1}, "min_depth"),
        ({"mask": np.ones((48, 56, 3))}, "shape"),
        ({"connectivity": 3}, "connectivity"),
        ({"metric": "precomputed"}, "one channel"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        watershed(paint(disk()), **options)


def test_the_estimator_gives_what_the_function_does_and_checks_its_parameters_in_fit(rng):
    image, seeds = rng.random((20, 25, 3)), rng.integers(1, 4, (20, 25)) * (rng.random((20, 25)) < 0.02)
    for markers in (5, seeds):
        options = {"markers": markers, "ordering": SphericalOrdering("red"), "impose_minima": True}
        np.testing.assert_array_equal(Watershed(**options).fit_transform([image])[0], watershed(image, **options))
    for name, value in {"markers": seeds.T, "min_depth": -1, "watershed_line": "no", "metric": "taxi"}.items():
        with pytest.raises(ValueError, match=name):
            Watershed(**{name: value}).fit([image])


def test_a_relief_of_huge_integers_keeps_its_basins():
    assert flood(np.iinfo(np.int64).max - np.array([2, 0, 1, 2])).tolist() == [1, 1, 2, 2]


@pytest.mark.parametrize("label", [np.uint8(255), 1, -1])
def test_separate_seeds_of_one_label_are_warned_of(label):
    seeds = np.pad([[1, 0, 0, 0, 1]], 2).astype(np.asarray(label).dtype) * label
    with pytest.warns(UserWarning, match="All 2 seeds"):
        watershed(np.zeros(seeds.shape), seeds)
    assert watershed(np.zeros(seeds.shape), seeds != 0).max() == 2
