from functools import partial

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import data, draw
from skimage.morphology import disk
from sklearn.exceptions import NotFittedError
from sklearn.preprocessing import FunctionTransformer

from skcolormorph import HistogramOrdering, MarginalOrdering
from skcolormorph import morphology as mm
from skcolormorph.color import convert
from skcolormorph.metrics import rnmse

LOPSIDED = np.array([[1, 0, 0, 1], [0, 1, 0, 0], [1, 1, 0, 1]])  # Even, and without its origin.
SHAPES = [
    ((9, 11), disk(2)),
    ((9, 11), LOPSIDED),
    ((6, 7), np.ones((3, 3))),
    ((3, 2), disk(5)),
    ((2, 140), disk(1)),
    ((3, 4, 5), np.ones((3, 2, 3))),
]
PHOTO = data.chelsea()[60:180, 120:260]


def snap_to_gray(image, **options):
    return mm.snap_colors(np.full(np.shape(image), 100, np.uint8), image, disk(2), **options)


FILTERS = {"median": partial(mm.vector_median, footprint=disk(2)), "impulses": mm.remove_impulses, "snap": snap_to_gray}
each_filter = pytest.mark.parametrize("function", FILTERS.values(), ids=FILTERS)


def spoil(image, rng, share=0.1, kind="random"):
    noisy, hit = image.copy(), rng.random(image.shape[:-1]) < share
    if kind == "one channel":
        noisy[hit, rng.integers(3, size=hit.sum())] = rng.integers(256, size=hit.sum())
    else:
        noisy[hit] = (
            rng.integers(256, size=noisy[hit].shape) if kind == "random" else rng.choice([0, 255], (hit.sum(), 1))
        )
    return noisy


def pick(image, footprint, valid, cost):
    """The color of each window with the least ``cost(x, y, window)``: of equals its own, or else the first."""
    out = image.copy()
    for x in map(tuple, np.argwhere(valid)):
        cells = x + np.argwhere(footprint) - np.array(footprint.shape) // 2
        window = [y for y in map(tuple, cells[((cells >= 0) & (cells < valid.shape)).all(axis=1)]) if valid[y]]
        out[x] = image[min(window, key=lambda y: (round(cost(x, y, window), 9), y != x), default=x)]
    return out


@pytest.mark.parametrize("share", [1, 0.6])
@pytest.mark.parametrize(("channels", "metric"), [(3, None), (3, "channels"), (1, None), (5, None)])
@pytest.mark.parametrize(("shape", "footprint"), SHAPES)
def test_the_vector_median_is_its_definition(rng, shape, footprint, channels, metric, share):
    image = rng.integers(256, size=(6, channels), dtype=np.uint8)[rng.integers(6, size=shape)]
    valid = rng.random(shape) < share
    points = convert(image, "lab") if (channels, metric) == (3, None) else image.astype(float)

    def cost(x, y, window):
        return np.linalg.norm(points[tuple(np.transpose(window))] - points[y], axis=1).sum()

    assert_array_equal(
        mm.vector_median(image, footprint, metric=metric, mask=valid), pick(image, footprint, valid, cost)
    )


@pytest.mark.parametrize("metric", [None, "channels"])
@pytest.mark.parametrize("shape", [(1, 1), (2, 5), (210, 7), (3, 1100)])
def test_the_vector_medians_kernel_for_squares_agrees_with_the_general_one(rng, shape, metric):
    square = np.ones((3, 3), bool)
    for dtype, n_colors, share in [(np.uint8, 3, 1), (np.uint8, 5, 0.6), (np.uint16, 1000, 0.9)]:
        image = rng.integers(np.iinfo(dtype).max, size=(n_colors, 3), dtype=dtype)[rng.integers(n_colors, size=shape)]
        median = partial(mm.vector_median, image, metric=metric, mask=rng.random(shape) < share)
        assert_array_equal(median(square), median(np.pad(square, 1)), strict=True)


@pytest.mark.parametrize("dtype", [np.uint8, np.int32, np.float64])
def test_the_vector_median_of_grays_is_the_median(rng, dtype):
    gray = (rng.random((30, 30)) * 255).astype(dtype)
    assert_array_equal(
        mm.vector_median(gray, disk(3))[3:-3, 3:-3], ndimage.median_filter(gray, footprint=disk(3))[3:-3, 3:-3]
    )


@pytest.mark.parametrize("share", [1, 0.6])
@pytest.mark.parametrize(("shape", "footprint"), SHAPES)
def test_snapping_is_its_definition(rng, shape, footprint, share):
    image, filtered = rng.integers(4, size=(2, *shape, 2))
    valid = rng.random(shape) < share
    expected = pick(image, footprint, valid, lambda x, y, _: np.linalg.norm(image[y] - filtered[x]))
    assert_array_equal(mm.snap_colors(filtered, image, footprint, mask=valid), expected)
    assert_array_equal(mm.snap_colors(expected, image, footprint, mask=valid), expected)


def test_snapping_rescales_the_filtered_image_or_says_how_to():
    blurred = ndimage.gaussian_filter(PHOTO, (2, 2, 0))
    expected = mm.snap_colors(blurred, PHOTO)
    for scale in (np.uint16(257), 1 / 255):
        assert_array_equal(mm.snap_colors(blurred * scale, PHOTO), expected)
        assert_array_equal(mm.snap_colors(blurred, PHOTO * scale), expected * scale)
    assert_array_equal(mm.snap_colors(np.full(PHOTO.shape, np.nan), PHOTO), PHOTO)
    with pytest.raises(ValueError, match="Divide it by 255"):
        mm.snap_colors(blurred.astype(float), PHOTO)
    with pytest.raises(ValueError, match="size and channels"):
        mm.snap_colors(blurred[..., 0], PHOTO)


def slow_remove_impulses(image, valid):
    """The rule of the manual, for RGB."""
    mean = image.mean(axis=-1, keepdims=True)
    points, places = np.concatenate([mean, image - mean], axis=-1), list(map(tuple, np.argwhere(valid)))
    near, around, support, unit, extreme = {}, {}, np.ones(valid.shape), {}, {}
    for x in places:
        near[x] = [y for y in places if max(abs(y[0] - x[0]), abs(y[1] - x[1])) == 1]
        around[x] = tuple(slice(max(at - 20, 0), at + 21) for at in x)
        values = image[around[x]][valid[around[x]]]
        unit[x], extreme[x] = values.max() / 255, values.max() in image[x] or values.min() in image[x]
        squares = np.array([(points[y] - points[x]) / unit[x] for y in near[x]]) ** 2
        support[x] = np.mean((1 + squares[:, 0] / 36**2 + squares[:, 1:].mean(axis=1) / 20**2) ** -2.0)
    noise = {x: (support[around[x]][valid[around[x]]] < 0.01).mean() for x in places}
    doubtful = [x for x in places if noise[x] and support[x] < 0.1 + 12 * noise[x]]
    impulses = {x for x in doubtful if support[x] < 0.24 or extreme[x]}

    def is_impulse(x, suspects):
        weights = [(0.015 if y in suspects else 1) / np.square(np.subtract(x, y)).sum() for y in near[x]]
        steps = np.array([points[y] - points[x] for y in near[x]]) / unit[x]
        errors = np.average(steps, 0, weights) ** 2
        spreads = np.average(steps**2, 0, weights) - errors
        surprise = errors[0] / (spreads[0] + 200) + 3 * errors[1:].mean() / (spreads[1:].mean() + 3)
        return surprise * np.sqrt(noise[x] / 10) / (support[x] + 0.1) * (4 if extreme[x] else 1) > 7

    for _ in range(2):
        impulses = {x for x in doubtful if is_impulse(x, impulses)}
    out = image.copy()
    for x in impulses:
        if sound := [y for y in near[x] if y not in impulses]:
            colors = np.array([image[y] for y in sound], float)
            guess = np.average(colors, 0, [np.square(np.subtract(x, y)).sum() ** -3.0 for y in sound])
            costs = (colors - guess) ** 2 + 16 * unit[x] * np.minimum(abs(colors - image[x]), 64 * unit[x])
            out[x] = colors[costs.sum(axis=1).argmin()]
    return out


@pytest.mark.parametrize("kind", ["random", "salt and pepper", "one channel"])
def test_removing_impulses_is_its_definition(rng, kind):
    noisy, valid = spoil(PHOTO[:12, :50], rng, 0.2, kind), rng.random((12, 50)) < 0.9
    differ = (mm.remove_impulses(noisy, mask=valid) != slow_remove_impulses(noisy, valid)).any(axis=-1)
    assert differ.sum() <= 2  # Single precision may break a tie.


@pytest.mark.parametrize("share", [0.01, 0.1, 0.3])
@pytest.mark.parametrize("kind", ["random", "salt and pepper", "one channel"])
def test_impulses_go_with_no_tuning_and_each_by_a_neighbors_color(rng, kind, share):
    noisy = spoil(PHOTO, rng, share, kind)
    result, marginal = mm.remove_impulses(noisy), MarginalOrdering()
    rival = mm.area_closing(mm.area_opening(noisy, 4, ordering=marginal), 4, ordering=marginal)
    assert rnmse(PHOTO, noisy, result) < (1.2 if kind == "one channel" else 0.65) * rnmse(PHOTO, noisy, rival)
    assert_array_equal(mm.snap_colors(result, noisy, np.ones((3, 3))), result)


def test_a_clean_photograph_is_left_almost_alone_and_a_line_drawing_wholly():
    for photo in (data.coffee(), data.camera()[..., None]):
        assert (mm.remove_impulses(photo) != photo).any(axis=-1).mean() < 0.001
    drawing = np.full((60, 60), 255, np.uint8)
    drawing[draw.circle_perimeter(30, 30, 20)] = drawing[draw.line(3, 5, 50, 40)] = 0
    assert_array_equal(mm.remove_impulses(drawing), drawing)


def test_impulses_go_from_grays_volumes_and_bands_of_any_range(rng):
    volume = np.stack([PHOTO[shift : shift + 50, :50] for shift in range(8)])
    for clean in (PHOTO[..., 1:2], volume, np.dstack([PHOTO, PHOTO // 2, PHOTO[..., :1]])):
        noisy = spoil(clean, rng, 0.1, "salt and pepper")
        result = mm.remove_impulses(noisy)
        assert rnmse(clean, noisy, result) < 0.02
        assert (mm.remove_impulses(noisy * np.uint16(16)) // 16 != result).mean() < 0.002  # Twelve bits, but for ties.


@each_filter
def test_the_type_layout_and_an_opaque_alpha_change_nothing(rng, function):
    noisy = spoil(PHOTO[:40, :50], rng)
    expected = function(noisy)
    assert (expected != noisy).any()
    for scale in (np.uint16(257), 1 / 255, np.float32(1 / 255)):
        assert_allclose(function(noisy * scale), expected * scale, strict=True)
    assert_array_equal(function(noisy.transpose(2, 0, 1), channel_axis=0), expected.transpose(2, 0, 1))
    assert_array_equal(function(np.dstack([noisy, np.full((40, 50), 255, np.uint8)]))[..., :3], expected)


@each_filter
def test_the_color_that_a_transparent_pixel_hides_decides_nothing(rng, function):
    sprite = np.dstack([spoil(PHOTO[:40, :50], rng), 255 * (rng.random((40, 50)) < 0.6).astype(np.uint8)])
    shown = [each * (each[..., 3:] > 0) for each in (function(sprite), function(sprite * (sprite[..., 3:] > 0)))]
    assert_array_equal(*shown)


@each_filter
def test_missing_pixels_are_like_the_outside_and_come_back(rng, function):
    noisy, valid = spoil(PHOTO[:40, :50], rng) | 1, np.indices((40, 50, 1))[1] < 33
    expected = np.hstack([function(noisy[:, :33]), noisy[:, 33:]])
    assert_array_equal(function(noisy, mask=valid[..., 0]), expected)
    assert_array_equal(function(np.where(valid, noisy / 255, np.nan)), np.where(valid, expected / 255, np.nan))
    assert_array_equal(function(np.ma.masked_equal(noisy * valid, 0)).filled(0), expected * valid)
    scene = xr.DataArray(noisy * valid, dims=("y", "x", "band"), attrs={"nodata": 0})
    xr.testing.assert_identical(function(scene), scene.copy(data=expected * valid))
    assert_array_equal(function(noisy, mask=np.zeros((40, 50), bool)), noisy)
    assert_array_equal(function(noisy[:1, :1]), noisy[:1, :1])


@each_filter
@pytest.mark.parametrize("channels", [1, 3])
def test_chunks_change_nothing(rng, function, channels):
    noisy = spoil(np.tile(PHOTO[..., :channels], (2, 1, 1)), rng, 0.05) / 255
    noisy[rng.random(noisy.shape) < 0.02] = np.nan
    lazy = function(da.from_array(noisy, (60, 70, 2)))
    assert isinstance(lazy, da.Array)
    assert_array_equal(lazy, function(noisy))


def test_snap_colors_wraps_any_transformer():
    expected = mm.snap_colors(mm.occo(PHOTO, ordering=MarginalOrdering()), PHOTO)
    for image in (PHOTO, da.from_array(PHOTO, 70)):
        assert_array_equal(mm.SnapColors().fit_transform([image])[0], expected)
    halve = FunctionTransformer(lambda images: [image // 2 for image in images])
    assert_array_equal(mm.SnapColors(halve, disk(2)).transform([PHOTO])[0], mm.snap_colors(PHOTO // 2, PHOTO, disk(2)))
    with pytest.raises(NotFittedError):
        mm.SnapColors(mm.Opening(ordering=HistogramOrdering())).transform([PHOTO])


@pytest.mark.parametrize(
    ("estimator", "message"),
    [
        (mm.VectorMedian(metric="lab"), "Unknown metric"),
        (mm.VectorMedian(np.zeros((3, 3))), "empty"),
        (mm.SnapColors("median"), "FunctionTransformer"),
        (mm.SnapColors(footprint=np.ones(3)), "1 dimensions"),
    ],
)
def test_fit_refuses_a_bad_parameter(estimator, message):
    with pytest.raises((ValueError, TypeError), match=message):
        estimator.fit([PHOTO])


def test_what_is_no_srgb_or_far_too_slow_is_refused_with_the_remedy():
    with pytest.raises(ValueError, match="metric='channels'"):
        mm.vector_median(PHOTO.astype(float))
    with pytest.raises(ValueError, match="smaller footprint"):
        mm.vector_median(PHOTO, np.ones((301, 301)))
