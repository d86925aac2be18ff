import dask.array as da
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage.measure import label, regionprops

from skcolormorph.segmentation import measure_objects

PROPERTIES = {
    "object": "label",
    "area": "area",
    "diameter": "equivalent_diameter_area",
    "length": "axis_major_length",
    "width": "axis_minor_length",
    "perimeter": "perimeter",
}


@pytest.mark.parametrize(("shape", "spacing"), [((60, 70), (1, 1)), ((60, 70), (0.3, 0.3)), ((14, 20, 22), (3, 1, 1))])
def test_the_measures_are_those_of_scikit_image(rng, shape, spacing):
    objects = 3 * label(ndimage.gaussian_filter(rng.standard_normal(shape), 1.5) > 0.05)
    image = rng.random((*shape, 3))
    table, regions = measure_objects(objects, image, spacing=spacing), regionprops(objects, image, spacing=spacing)
    assert len(regions) > 2
    assert ("perimeter" in table, "plane" in table) == (len(shape) == 2, len(shape) == 3)
    solid = [row for row, region in enumerate(regions) if min(region.image.shape) > 1 and region.num_pixels > 9]
    for name in table.keys() & PROPERTIES.keys():
        assert_allclose(table[name][solid], [regions[row][PROPERTIES[name]] for row in solid], atol=1e-6)
    assert_allclose(np.transpose([table["row"], table["column"]]), [region.centroid[-2:] for region in regions])
    assert_allclose(table["mean 3"], [region.intensity_mean[2] for region in regions])


def test_a_perimeter_follows_pixels_that_are_not_square():
    rectangle = np.pad(np.ones((5, 11), int), 1)
    assert measure_objects(rectangle, spacing=(3, 0.5))["perimeter"] == pytest.approx(2 * (4 * 3 + 10 * 0.5))


def test_missing_pixels_are_a_border_and_count_in_no_mean():
    objects = np.pad([[1, 1, 0, 2, 0, 0, 3, 0, 0, 10**12]], 1)
    image = np.pad([[4, np.nan, 0, 5, 0, 0, np.nan, 0, 0, 7]], 1)
    table = measure_objects(objects, image)
    assert_array_equal(table["mean 1"], [4, 5, np.nan, 7])
    assert table["at border"].tolist() == [True, False, True, False]
    assert measure_objects(objects[1:])["at border"].all()
    assert measure_objects(np.ma.masked_equal(objects, 2))["object"].tolist() == [1, 3, 10**12]


def test_a_transparent_pixel_counts_in_no_mean():
    objects, image = [[1, 1]], np.uint8([[(10, 0, 0, 255), (30, 0, 0, 0)]])
    assert measure_objects(objects, image)["mean 1"] == 10
    assert measure_objects(objects, image, has_alpha=False)["mean 1"] == 20


def test_data_arrays_are_aligned_by_name(rng):
    objects, image = xr.DataArray(np.tri(4, dtype=int), dims=("y", "x")), rng.random((2, 4, 4))
    table = measure_objects(objects, xr.DataArray(image, dims=("band", "x", "y")))
    assert table["mean 2"] == pytest.approx(image[1].T[objects.data == 1].mean())


def test_no_objects_give_empty_columns():
    table = measure_objects(np.zeros((3, 3), int), np.zeros((3, 3, 2)))
    assert list(table) == list(measure_objects(np.ones((3, 3), int), np.zeros((3, 3, 2))))
    assert {len(column) for column in table.values()} == {0}


@pytest.mark.parametrize(
    ("objects", "options", "error", "message"),
    [
        (np.eye(3, dtype=bool), {}, TypeError, "split_objects"),
        (np.eye(3) / 2, {}, ValueError, "fractions or negative"),
        (-np.eye(3), {}, ValueError, "fractions or negative"),
        (np.ones(3, int), {}, ValueError, "plane or volume"),
        (np.eye(3), {"image": np.eye(4)}, ValueError, "in which the objects were found"),
        (np.eye(3), {"spacing": (1, 2, 3)}, ValueError, "one for each axis"),
        (da.eye(3), {}, ValueError, "compute"),
    ],
)
def test_a_mistake_is_explained(objects, options, error, message):
    with pytest.raises(error, match=message):
        measure_objects(objects, **options)
