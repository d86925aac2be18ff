import pickle

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import data, measure, morphology
from sklearn.pipeline import make_pipeline

from skcolormorph import BoundaryDetector, MarginalOrdering
from skcolormorph.morphology import gradient
from skcolormorph.segmentation import RegionHierarchy, region_hierarchy
from tests.segmentation.scenes import disk, in_scan_order, paint

ALL = 10**9


def of_relief(relief, **options):
    return region_hierarchy(relief, relief, channel_axis=None, **options)


def adjacent_pixels(shape):
    index = np.arange(np.prod(shape)).reshape(shape)
    return np.hstack([[np.delete(index, -1, a).ravel(), np.delete(index, 0, a).ravel()] for a in range(len(shape))])


def basins_by_definition(relief):
    """Where steepest descent leads each pixel, for a relief without ties. NaN is missing."""
    cross = ndimage.generate_binary_structure(relief.ndim, 1)
    lowest = ndimage.minimum_filter(np.nan_to_num(relief, nan=np.inf), footprint=cross, mode="nearest")
    below = dict(zip(relief.ravel().tolist(), lowest.ravel().tolist(), strict=True))

    def bottom(height):
        return 0 if np.isnan(height) else height if below[height] == height else bottom(below[height])

    return in_scan_order(np.reshape([bottom(height) for height in relief.ravel().tolist()], relief.shape))


def merges_by_definition(relief, regions, power):
    """Each merge's cost and the regions after it, with all costs computed anew from the pixels."""
    ends = adjacent_pixels(relief.shape)
    strengths = relief.ravel()[ends].mean(axis=0)
    while True:
        a, b = np.sort(regions.ravel()[ends], axis=0)
        shares = np.bincount(regions.ravel()) / np.count_nonzero(regions)
        costs = {
            (i, j): strengths[(a == i) & (b == j)].mean() * min(shares[i], shares[j]) ** power
            for i, j in set(zip(a, b, strict=True))
            if 0 < i < j
        }
        if not costs:
            return
        i, j = min(costs, key=costs.get)
        regions = in_scan_order(np.where(regions == j, i, regions))
        yield costs[i, j], regions


def outlines(regions):
    first, second = adjacent_pixels(regions.shape)
    a, b = regions.ravel()[[first, second]]
    return np.isin(np.arange(regions.size), first[(a != b) & (a > 0) & (b > 0)]).reshape(regions.shape)


@pytest.mark.parametrize("shape", [(60,), (16, 19), (5, 6, 7)])
@pytest.mark.parametrize(("power", "missing"), [(0, 0), (0.1, 0), (1, 0), (0.1, 0.3)])
def test_the_cheapest_boundary_goes_at_each_merge(rng, shape, power, missing):
    relief = np.where(rng.random(shape) < missing, np.nan, rng.random(shape))
    hierarchy, basins = of_relief(relief, size_weight=power), basins_by_definition(relief)
    assert_array_equal(hierarchy.cut(ALL), basins)
    costs, cuts = zip(*merges_by_definition(relief, basins, power), strict=True)
    assert_allclose(hierarchy.levels, costs)
    assert_array_equal(np.isnan(hierarchy.saliency), np.isnan(relief))
    for level, regions in zip(hierarchy.levels, cuts, strict=True):
        assert_array_equal(hierarchy.cut(n_regions=regions.max()), regions)
        assert_array_equal(hierarchy.cut(threshold=level), regions)
        assert_array_equal(hierarchy.saliency > level, outlines(regions))
    assert_array_equal(hierarchy.cut(1), ndimage.label(~np.isnan(relief))[0])


def test_a_ground_takes_in_its_many_specks_cheapest_first(rng):
    relief = np.zeros((33, 61))
    for row in range(2, 32, 4):
        for col in range(2, 60, 4):
            relief[row - 1 : row + 2, col - 1 : col + 2] = 1 + rng.random()
            relief[row, col] = 0
    hierarchy = of_relief(relief)
    assert_allclose(hierarchy.levels, [cost for cost, _ in merges_by_definition(relief, hierarchy.cut(ALL), 0.1)])


@pytest.mark.parametrize("shape", [(50,), (30, 35), (8, 9, 10)])
@pytest.mark.parametrize("levels", [2, 5])
def test_plateaus_give_one_region_for_each_minimum_and_connected_nested_cuts(rng, shape, levels):
    relief = rng.integers(levels, size=shape)
    minima, count = ndimage.label(morphology.local_minima(relief, connectivity=1))
    hierarchy = of_relief(relief)
    finer = hierarchy.cut(ALL)
    assert finer.max() == count == len(np.unique(finer[minima > 0]))
    for n_regions in range(count, 0, -3):
        regions = hierarchy.cut(n_regions)
        assert regions.max() == n_regions == measure.label(regions, connectivity=1).max()
        assert len(set(zip(finer.flat, regions.flat, strict=True))) == finer.max()
        finer = regions


def test_a_flat_ridge_is_split_in_its_middle():
    assert of_relief(np.array([0, 5, 5, 5, 5, 5, 5, 1])).cut(2).tolist() == [1] * 4 + [2] * 4


def test_a_painted_disk_is_found_to_the_pixel_in_images_volumes_and_ordered_images():
    image, ordering = paint(disk()), MarginalOrdering("lab")
    assert_array_equal(region_hierarchy(image).cut(2), 1 + disk())
    assert_array_equal(region_hierarchy(ordering.order(image)).cut(2), 1 + disk())
    assert_array_equal(region_hierarchy(np.stack([image] * 3)).cut(2), [1 + disk()] * 3)
    assert_array_equal(region_hierarchy(np.moveaxis(image, -1, 0), channel_axis=0).cut(2), 1 + disk())


def test_the_default_strength_is_the_gradient_and_the_estimator_gives_the_same():
    image, ordering = data.coffee()[100:150, 200:260], MarginalOrdering("lab")
    expected = region_hierarchy(image, gradient(image, ordering=ordering))
    assert_array_equal(pickle.loads(pickle.dumps(region_hierarchy(image, ordering=ordering))).cut(7), expected.cut(7))
    assert_array_equal(RegionHierarchy(ordering=ordering).fit_transform([image])[0], expected.saliency)
    assert_array_equal(RegionHierarchy(threshold=4, ordering=ordering).transform([image])[0], expected.cut(threshold=4))
    pipeline = make_pipeline(BoundaryDetector(), RegionHierarchy(5, precomputed=True))
    strength = BoundaryDetector().transform([image])[0]
    assert_array_equal(pipeline.fit_transform([image])[0], region_hierarchy(image, strength).cut(5))


@pytest.mark.parametrize("image", [np.ones((1, 1)), np.full((5, 6, 3), 0.3)])
def test_a_constant_image_is_one_region(image):
    hierarchy = region_hierarchy(image)
    assert (hierarchy.cut(5) == 1).all() and (hierarchy.cut(threshold=0) == 1).all() and not hierarchy.saliency.any()
    assert not region_hierarchy(image * np.nan).cut(1).any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"strength": np.ones((56, 48))}, "shape"),
        ({"strength": -np.ones((48, 56))}, "negative"),
        ({"strength": da.ones((48, 56))}, "chunk by chunk"),
        ({"strength": np.ones((48, 56)), "ordering": MarginalOrdering()}, "only one"),
    ],
)
def test_bad_strengths_are_refused(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        region_hierarchy(paint(disk()), **options)


@pytest.mark.parametrize(
    "options",
    [{"n_regions": 0}, {"n_regions": 0.5}, {"threshold": -1}, {"n_regions": 2, "threshold": 1}, {"size_weight": 2}],
)
def test_bad_parameters_are_refused_in_fit(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        RegionHierarchy(**options).fit([paint(disk())])
