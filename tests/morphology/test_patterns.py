"""Lines, hit-or-miss, backgrounds and filling, against their definitions."""

from functools import partial
from itertools import product

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import data, draw
from skimage import morphology as skimage
from sklearn.pipeline import make_pipeline, make_union

import skcolormorph as cm
from skcolormorph import morphology as mm
from skcolormorph._base.footprints import all_lines
from skcolormorph.color import convert
from tests.oracles import picture, windows

IMAGE, VALID = picture(), np.random.default_rng(0).random((9, 11)) > 0.25
RED = cm.ReferenceOrdering("red")


def shape_of(mask):
    cells = np.argwhere(mask)
    return (cells - cells.min(axis=0)).tobytes()


@pytest.mark.parametrize("length", [1, 2, 5, 8])
def test_the_lines_are_all_segments_and_favor_no_direction(length):
    masks = list(all_lines(length, 2))
    shapes = {shape_of(mask) for mask in masks}
    assert all(mask.sum() == length for mask in masks)
    assert {shape_of(turn(mask)) for mask in masks for turn in (np.transpose, np.flipud)} == shapes
    for end in range(length):
        drawn = np.zeros((length, length), bool)
        drawn[draw.line(0, 0, end, length - 1)] = True
        assert shape_of(drawn) in shapes
    assert len(list(all_lines(2, 3))) >= 13


@pytest.mark.parametrize("shape", [(9, 11), (4, 5, 6)])
def test_a_directional_opening_is_the_greatest_opening_by_a_line(shape):
    ordered = RED.order(picture(shape=shape))
    ranks, masks = ordered.ranks.astype(int), list(all_lines(3, len(shape)))
    for function, sign in [(mm.directional_opening, 1), (mm.directional_closing, -1)]:
        eroded = [ndimage.grey_erosion(sign * ranks, footprint=b, mode="constant", cval=999) for b in masks]
        opened = [
            ndimage.grey_dilation(e, footprint=b, mode="constant", cval=-999)
            for e, b in zip(eroded, masks, strict=True)
        ]
        assert_array_equal(
            function(np.asarray(ordered), 3, ordering=RED), ordered.palette[sign * np.max(opened, axis=0)]
        )


def test_a_segment_of_any_direction_stays_and_a_blob_goes():
    for end in range(-10, 11):
        road = np.zeros((41, 41), np.uint8)
        road[draw.line(20, 15, 20 + end, 25)] = 200
        assert_array_equal(mm.directional_opening(road, 11), road)
    assert not mm.directional_opening(np.pad(np.ones((10, 10)), 12), 11).any()


@pytest.mark.parametrize(("hit", "miss"), [([[1]], [[1, 0, 0]]), ([[0, 1, 1]], [[1], [0], [1]]), ([[1, 0]], [[0, 1]])])
def test_hit_or_miss_is_the_gap_between_the_least_hit_and_the_greatest_miss(hit, miss):
    ordered, expected = RED.order(IMAGE), np.zeros(VALID.shape)
    lab = convert(ordered.palette, "lab")
    for (pixel, hits), (_, misses) in zip(*(windows(VALID.shape, np.array(b)) for b in (hit, miss)), strict=True):
        inner, outer = ([ordered.ranks[at] for at, _ in cells if VALID[at]] for cells in (hits, misses))
        if inner and outer and min(inner) > max(outer):
            expected[pixel] = np.linalg.norm(lab[min(inner)] - lab[max(outer)])
    assert expected.any()
    assert_allclose(mm.hit_or_miss(IMAGE, hit, miss, ordering=RED, mask=VALID), np.where(VALID, expected, np.nan))


def test_hit_or_miss_equals_scipy_on_binary_images():
    binary = np.random.default_rng(0).random((80, 80)) > 0.5
    for footprints in [(), (np.array([[0, 0, 0], [1, 1, 0], [0, 1, 0]]),), (np.eye(3), np.eye(3, k=2))]:
        expected = ndimage.binary_hit_or_miss(binary, *footprints)[1:-1, 1:-1]
        assert expected.any()
        assert_array_equal(mm.hit_or_miss(binary, *footprints)[1:-1, 1:-1], expected)


@pytest.mark.parametrize("convert", [np.uint8, lambda x: x * np.uint16(257), lambda x: np.float32(x / 255), np.int64])
def test_the_background_is_taken_from_each_channel(convert):
    image, disk, white = convert(data.coffee()[:30, :40]), skimage.disk(3), convert(np.array(255, np.uint8))
    dark, light = (
        np.dstack([hat(each, disk) for each in image.T.swapaxes(1, 2)])
        for hat in (skimage.white_tophat, skimage.black_tophat)
    )
    assert_array_equal(mm.subtract_background(image, disk), dark, strict=True)
    assert_array_equal(mm.subtract_background(image, disk, light_background=True), white - light, strict=True)


def test_a_subtracted_background_never_wraps_around():
    assert_array_equal(mm.subtract_background(np.int8([[-128, 127, -128]])), [[0, 127, 0]])
    assert_array_equal(mm.subtract_background(np.uint8([[9, 0, 0]]), [[1, 0, 0]], mode="nearest").max(), 0)
    assert_array_equal(mm.subtract_background([[True, False, True]], light_background=True), [[True, False, True]])
    with pytest.raises(ValueError, match="floats on 0–1"):
        mm.subtract_background(IMAGE * 1.0, light_background=True)


def test_alpha_is_kept_and_what_it_hides_is_no_background():
    sprite = np.dstack([IMAGE, VALID * np.uint8(200)])
    result = mm.subtract_background(sprite, np.ones((3, 3)))
    assert_array_equal(result, np.dstack([mm.subtract_background(IMAGE, np.ones((3, 3)), mask=VALID), sprite[..., 3]]))
    bands = mm.subtract_background(sprite, np.ones((3, 3)), has_alpha=False)
    assert_array_equal(bands[..., 3], skimage.white_tophat(sprite[..., 3], np.ones((3, 3))))


@pytest.mark.parametrize(
    "function",
    [
        partial(mm.directional_opening, length=4),
        partial(mm.directional_closing, length=3),
        partial(mm.hit_or_miss, hit=[[1, 1, 0]], miss=[[1], [0], [0], [0], [0]]),
        partial(mm.subtract_background, footprint=np.ones((3, 4))),
    ],
)
def test_chunks_change_nothing(function):
    image, valid = picture(shape=(16, 18)), np.random.default_rng(0).random((16, 18)) > 0.2
    for mode, mask in product(["ignore", ("reflect", "wrap")], [None, valid]):
        lazy = function(da.from_array(image, (8, 9, 3)), mode=mode, mask=mask)
        assert_array_equal(lazy.compute(), function(image, mode=mode, mask=mask), strict=True)


@pytest.mark.parametrize("function", [mm.fill_missing, mm.local_maxima, mm.fill_holes, mm.grain_filter])
def test_what_is_not_local_refuses_chunks(function):
    with pytest.raises(ValueError, match="compute"):
        function(da.from_array(IMAGE))


@pytest.mark.parametrize("shape", [(9, 11), (4, 5, 6)])
def test_a_missing_pixel_takes_a_nearest_valid_color(shape):
    image, valid = np.random.default_rng(0).random((*shape, 3)), np.random.default_rng(1).random(shape) > 0.8
    valid[:2] = True
    filled, places = mm.fill_missing(image, mask=valid), np.argwhere(valid)
    for pixel in np.ndindex(shape):
        distances = ((places - pixel) ** 2).sum(axis=1)
        assert filled[pixel].tolist() in image[valid][distances == distances.min()].tolist()
    holed = np.where(valid[..., None], image, np.nan)
    assert_array_equal(mm.fill_missing(holed), filled, strict=True)
    result = mm.fill_missing(np.ma.masked_invalid(holed))
    assert not np.ma.is_masked(result) and np.array_equal(result, filled)
    assert np.isnan(holed).any() and np.isnan(mm.fill_missing(holed * np.nan)).all()


def test_filling_keeps_alpha_and_the_kind_of_image():
    sprite, filled = np.dstack([IMAGE, VALID * np.uint8(200)]), mm.fill_missing(IMAGE, mask=VALID)
    assert_array_equal(mm.fill_missing(sprite), np.dstack([filled, sprite[..., 3]]), strict=True)
    assert_array_equal(mm.fill_missing(sprite, has_alpha=False), sprite)
    assert_array_equal(mm.fill_missing(sprite, mask=np.ones_like(VALID)), sprite)
    scene = xr.DataArray(np.where(VALID, np.moveaxis(IMAGE, -1, 0), np.nan), dims=("band", "y", "x"))
    xr.testing.assert_identical(mm.fill_missing(scene), scene.copy(data=np.moveaxis(filled, -1, 0) * 1.0))


@pytest.mark.parametrize("function", [mm.fill_missing, mm.subtract_background])
def test_an_order_is_handed_on(function):
    result = function(RED.order(IMAGE), mask=VALID)
    expected = function(np.ma.masked_array(IMAGE, np.dstack([~VALID] * 3)))
    assert_array_equal(mm.erosion(result).to_array(), mm.erosion(expected, ordering=RED))


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (cm.DirectionalOpening(0), "length=0"),
        (cm.DirectionalClosing(10**9), "diameter"),
        (cm.HitOrMiss(np.ones((3, 3))), "give `miss`"),
        (cm.HitOrMiss([[1]], [[1, 1, 1]]), "share a cell"),
        (cm.SubtractBackground(light_background="no"), "True or False"),
    ],
)
def test_bad_parameters_are_refused_in_fit(model, message):
    with pytest.raises(ValueError, match=message):
        model.fit([IMAGE])


def test_branches_that_end_in_descriptors_give_their_features_side_by_side():
    images = np.stack([picture(seed) for seed in range(3)])
    branches = [make_pipeline(step, cm.Granulometry(radii=[1, 2])) for step in (cm.Opening(), cm.Closing())]
    model = make_pipeline(RED, make_union(*branches))
    expected = np.hstack([make_pipeline(RED, branch).fit_transform(images) for branch in branches])
    assert_array_equal(model.fit_transform(images), expected)
    assert len(set(model.get_feature_names_out())) == expected.shape[1]
