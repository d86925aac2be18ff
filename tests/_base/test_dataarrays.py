"""What a DataArray's dims, coordinates and nodata decide."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from sklearn.pipeline import make_pipeline

import skcolormorph as cm
from skcolormorph import labels, morphology
from skcolormorph._base import Pixels

CUBE = np.random.default_rng(0).integers(1, 255, (5, 12, 14), np.uint8)


@pytest.mark.parametrize(
    ("dims", "channel_axis"),
    [
        (("band", "y", "x"), 0),
        (("wavelength", "lat", "lon"), 0),
        (("y", "stain", "x"), 1),
        (("z", "y", "x"), None),
        (("dim_0", "dim_1", "dim_2"), -1),
    ],
)
def test_the_dims_say_where_the_channels_are(dims, channel_axis):
    expected = morphology.erosion(CUBE, channel_axis=channel_axis)
    assert_array_equal(morphology.erosion(xr.DataArray(CUBE, dims=dims)), expected)


def test_x_is_never_the_channels():
    series = xr.DataArray(CUBE, dims=("time", "y", "x"))
    with pytest.raises(ValueError, match="do not say where the channels are"):
        morphology.erosion(series)
    with pytest.raises(ValueError, match=r"'x'.*across the picture"):
        morphology.erosion(series, channel_axis=2)
    assert_array_equal(morphology.erosion(series, channel_axis=None), morphology.erosion(CUBE, channel_axis=None))


def test_a_series_of_planes_is_a_batch_that_keeps_its_coordinates():
    series = xr.DataArray(CUBE, {"time": [3, 5, 8, 9, 11], "sensor": ("time", list("ababa"))}, ("time", "y", "x"))
    result = make_pipeline(cm.Erosion(), cm.Dilation()).fit_transform(series.transpose("y", "x", "time"))
    xr.testing.assert_identical(
        result, series.copy(data=list(map(morphology.opening, CUBE))).transpose("y", "x", "time")
    )


def test_a_batch_in_the_layout_of_a_plain_array_gives_one():
    batch = xr.DataArray(CUBE[..., None], dims=("time", "y", "x", "band"))
    assert type(cm.Erosion().fit_transform(batch)) is np.ndarray


def test_one_image_of_bands_is_no_batch():
    with pytest.raises(ValueError, match=r"\[image\]"):
        cm.Erosion().fit(xr.DataArray(CUBE, dims=("band", "y", "x")))


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize(
    ("dtype", "attrs", "encoding", "least"),
    [
        ("uint8", {"_FillValue": 0}, {}, 1),
        ("int16", {"missing_value": 0}, {}, 1),
        ("float32", {"nodata": 0}, {}, np.nextafter(np.float32(0), 1)),
        ("float32", {}, {"_FillValue": 0, "dtype": "uint8"}, 1),
        ("float64", {}, {"_FillValue": 0, "dtype": "uint16", "scale_factor": 0.25}, 0.25),
        ("uint8", {"nodata": -9999}, {}, 0),
    ],
)
def test_a_result_that_would_be_nodata_moves_by_one_step(dtype, attrs, encoding, least, lazy):
    image = xr.DataArray(CUBE[0].astype(dtype), dims=("y", "x"), attrs=attrs)
    image.encoding = encoding
    result = morphology.subtract_background(image.chunk(5) if lazy else image, np.ones((3, 3)))
    expected = np.maximum(morphology.subtract_background(image.values, np.ones((3, 3))), np.array(least, dtype))
    assert_array_equal(result, expected, strict=True)
    assert Pixels.read(result.compute()).valid is None


def test_a_background_that_is_also_the_nodata_is_refused():
    with pytest.raises(ValueError, match="also this array's nodata"):
        labels.shrink_labels(xr.DataArray(CUBE[0], dims=("y", "x"), attrs={"nodata": 0}))


def test_a_mask_may_have_one_band_and_rounded_coordinates_that_run_the_other_way():
    image = xr.DataArray(CUBE[:1], {"y": np.arange(12) / 7}, ("band", "y", "x"))
    mask = (image > 99)[:, ::-1].assign_coords(y=image.y.values[::-1].astype(np.float32))
    assert_array_equal(Pixels.read(image, mask=mask).valid, CUBE[0] > 99)


@pytest.mark.parametrize("cls", [cm.PixelClassifier, cm.SupervisedOrdering])
def test_targets_are_aligned_with_their_image(cls):
    image = xr.DataArray(CUBE[:3, :, :12], dims=("band", "y", "x"))
    marks = (image[0] > 128).astype(int) + (cls is cm.PixelClassifier)
    models = [cls().fit([image], [each]) for each in (marks, marks.T)]
    one, other = (model.predict([image]) if cls is cm.PixelClassifier else model.weights(image) for model in models)
    assert_array_equal(one, other)


@pytest.mark.parametrize("channels", [1, 3, 5])
def test_a_plain_batch_with_its_channels_first_is_warned_of(channels):
    with pytest.warns(UserWarning, match="move them last"):
        cm.Erosion().transform(np.zeros((2, channels, 20, 30), np.uint8))
