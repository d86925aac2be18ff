from collections import Counter
from functools import partial

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from scipy import ndimage
from skimage import measure, segmentation
from skimage.morphology import disk

from skcolormorph import labels

LOPSIDED = np.array([[1, 0, 0, 1], [0, 1, 0, 0], [1, 1, 0, 1]])  # Even, and without its origin.
PALETTE = np.array([[0, 0, 0], [0, 0, 200], [0, 90, 0], [0, 90, 7], [255, 0, 0]], np.uint8)  # Sorted.
LOCAL = {
    "majority": partial(labels.majority, footprint=disk(2)),
    "shrink": partial(labels.shrink_labels, footprint=LOPSIDED),
    "expand": partial(labels.expand_labels, distance=3, spacing=(1, 0.7)),
    "open": labels.open_labels,
    "close": partial(labels.close_labels, footprint=LOPSIDED),
}
ALL = LOCAL | {
    "sieve": partial(labels.sieve, min_size=7),
    "fill": labels.fill_label_holes,
    "clear": labels.clear_border_labels,
}
WITH_BACKGROUND = [
    labels.shrink_labels,
    labels.expand_labels,
    labels.open_labels,
    labels.close_labels,
    labels.fill_label_holes,
    labels.clear_border_labels,
]
each_operator = pytest.mark.parametrize("operator", ALL.values(), ids=ALL)


def patches(rng, shape=(18, 23), kinds=5):
    coarse = np.kron(rng.integers(kinds, size=[side // 4 + 1 for side in shape]), np.ones((4,) * len(shape), int))
    return np.where(rng.random(shape) < 0.25, rng.integers(kinds, size=shape), coarse[tuple(map(slice, shape))])


def windows(image, footprint, valid):
    for x in np.argwhere(valid):
        cells = x + np.argwhere(footprint) - np.array(footprint.shape) // 2
        inside = cells[((cells >= 0) & (cells < image.shape)).all(axis=1)]
        yield tuple(x), [image[cell] for cell in map(tuple, inside) if valid[cell]]


def slow_sieve(image, min_size, connectivity, valid):
    image, around = image.copy(), ndimage.generate_binary_structure(image.ndim, connectivity)
    while True:
        regions = measure.label(np.where(valid, image, -1), background=-1, connectivity=connectivity)
        sizes = np.bincount(regions.ravel())
        for region in sorted(range(1, len(sizes)), key=lambda region: sizes[region]):
            if sizes[region] >= min_size:
                return image
            if neighbors := set(regions[ndimage.binary_dilation(regions == region, around)]) - {0, region}:
                largest = max(sorted(neighbors), key=lambda neighbor: sizes[neighbor])
                image[regions == region] = image[regions == largest][0]
                break
        else:
            return image


@pytest.mark.parametrize("share", [1, 0.6])
@pytest.mark.parametrize("kinds", [3, 400])
@pytest.mark.parametrize(
    ("shape", "footprint"),
    [
        ((18, 23), disk(2)),
        ((18, 23), LOPSIDED),
        ((3, 4), disk(9)),
        ((5, 6, 7), np.ones((3, 2, 3))),
        ((40,), np.ones(4)),
    ],
)
def test_majority_and_shrinking_are_their_definitions(rng, shape, footprint, kinds, share):
    image, valid = patches(rng, shape, kinds) - 1, rng.random(shape) < share
    voted, shrunk = image.copy(), image.copy()
    for x, window in windows(image, footprint, valid):
        counts = Counter(window)
        voted[x] = min([image[x], *counts], key=lambda label: (-counts[label], label != image[x], label))
        shrunk[x] = -7 if set(window) - {image[x]} else image[x]
    assert_array_equal(labels.majority(image, footprint, mask=valid, channel_axis=None, n_jobs=2), voted)
    assert_array_equal(labels.shrink_labels(image, footprint, background=-7, mask=valid, channel_axis=None), shrunk)


@pytest.mark.parametrize("share", [1, 0.6])
@pytest.mark.parametrize("min_size", [0, 2, 5, 30, 10**9])
@pytest.mark.parametrize(("shape", "connectivity"), [((18, 23), 1), ((18, 23), 2), ((5, 6, 7), 2), ((1, 40), 1)])
def test_the_sieve_is_its_definition_and_idempotent(rng, shape, connectivity, min_size, share):
    image, valid = patches(rng, shape), rng.random(shape) < share
    sieve = partial(labels.sieve, min_size=min_size, connectivity=connectivity, mask=valid, channel_axis=None)
    assert_array_equal(sieve(image), slow_sieve(image, min_size, connectivity, valid))
    assert_array_equal(sieve(sieve(image)), sieve(image))


@pytest.mark.parametrize("distance", [0, 1, 2.5, 10**9])
@pytest.mark.parametrize(("shape", "spacing"), [((30, 31), 1), ((9, 10, 11), (2, 1, 0.5))])
def test_expansion_is_scikit_images_from_the_valid_labels(rng, shape, spacing, distance):
    image, valid = rng.integers(1, 9, shape) * (rng.random(shape) < 0.05), rng.random(shape) < 0.8
    expand = partial(labels.expand_labels, distance=distance, spacing=spacing, channel_axis=None)
    assert_array_equal(expand(image), segmentation.expand_labels(image, distance, spacing))
    expected = np.where(valid, segmentation.expand_labels(image * valid, distance, spacing), image)
    assert_array_equal(expand(image, mask=valid), expected)
    assert not expand(image * ~valid, mask=valid)[valid].any()


def test_renaming_the_labels_renames_the_result(rng):
    for _ in range(10):
        image, names = patches(rng), rng.permutation([2**62 + 1, 2**62, -3, 0, 77])
        assert_array_equal(labels.sieve(names[image], 9), names[labels.sieve(image, 9)])
        for operator in WITH_BACKGROUND:
            assert_array_equal(operator(names[image], background=names[0]), names[operator(image)])
        untied = labels.majority(image, disk(2)) == 4 - labels.majority(4 - image, disk(2))
        assert untied.mean() > 0.9
        assert_array_equal(
            labels.majority(names[image], disk(2))[untied], names[labels.majority(image, disk(2))][untied]
        )


@each_operator
def test_colors_and_any_type_stand_for_labels(rng, operator):
    image = patches(rng)
    opaque = np.column_stack([PALETTE, np.full(5, 255, np.uint8)])
    clear = opaque * PALETTE.any(axis=1, keepdims=True)
    numbers = [np.arange(5, dtype=dtype) for dtype in ("u1", "i2", "f2", "f8")]
    for names in (PALETTE, PALETTE / 255, PALETTE * np.uint16(257), opaque, clear, *numbers):
        assert_array_equal(operator(names[image]), names[operator(image)], strict=True)
    assert_array_equal(operator(image > 2), operator((image > 2).astype(int)) > 0, strict=True)
    planes = np.moveaxis(PALETTE[image], -1, 0)
    assert_array_equal(np.moveaxis(operator(planes, channel_axis=0), 0, -1), PALETTE[operator(image)])


@pytest.mark.parametrize("operator", WITH_BACKGROUND)
def test_the_background_may_be_a_color(rng, operator):
    image = patches(rng)
    expected = PALETTE[operator(image, background=4)]
    for red in ("red", "#ff0000", (255, 0, 0)):
        assert_array_equal(operator(PALETTE[image], background=red), expected)
    assert_array_equal(operator(PALETTE[image] / 255, background="red"), expected / 255)


@each_operator
def test_every_form_of_missing_pixel_counts_for_nothing_and_comes_back(rng, operator):
    image, valid = patches(rng), rng.random((18, 23)) < 0.8
    expected = operator(image, mask=valid)
    assert_array_equal(expected[~valid], image[~valid])
    assert_array_equal(operator(np.where(valid, image, np.nan)), np.where(valid, expected, np.nan))
    masked = operator(np.ma.masked_array(np.where(valid, image, 1), ~valid))
    assert_array_equal(masked.filled(9), np.where(valid, expected, 9))
    scene = xr.DataArray(np.where(valid, image, 99)[None], dims=("band", "y", "x"), attrs={"_FillValue": 99})
    xr.testing.assert_identical(operator(scene), scene.copy(data=np.where(valid, expected, 99)[None]))
    assert_array_equal(operator(image, mask=np.zeros_like(valid)), image)


@pytest.mark.parametrize("operator", LOCAL.values(), ids=LOCAL)
def test_chunks_change_nothing(rng, operator):
    image, valid = PALETTE[patches(rng, (40, 41)) * (rng.random((40, 41)) < 0.6)], rng.random((40, 41)) < 0.9
    lazy = operator(da.from_array(image, (11, 13, 2)), mask=valid)
    assert isinstance(lazy, da.Array)
    assert_array_equal(lazy, operator(image, mask=valid))


@pytest.mark.parametrize(
    ("estimator", "message"),
    [
        (labels.Majority(np.ones((3, 3, 3))), "3 dimensions"),
        (labels.Sieve(2.5), "min_size"),
        (labels.Sieve(connectivity=8), "connectivity"),
        (labels.ShrinkLabels(background=-1), "uint8 can hold"),
        (labels.ShrinkLabels(background=0.5), "uint8 can hold"),
        (labels.ShrinkLabels(background="red"), "a finite number"),
        (labels.ExpandLabels(background=None), "background"),
        (labels.ExpandLabels(-1), "distance"),
        (labels.ExpandLabels(spacing=0), "spacing"),
        (labels.ExpandLabels(spacing=(1, 1, 1)), "2 axes"),
    ],
)
def test_fit_refuses_a_bad_parameter(estimator, message):
    with pytest.raises(ValueError, match=message):
        estimator.fit([np.zeros((4, 4), np.uint8)])


def test_what_could_be_misread_is_refused():
    with pytest.raises(ValueError, match="channel_axis=None"):
        labels.majority(np.zeros((6, 6, 6), int))
    with pytest.raises(ValueError, match="chunk by chunk"):
        labels.sieve(da.zeros((6, 6)), 3)
    with pytest.raises(ValueError, match="transparent or black"):
        labels.shrink_labels(da.zeros((6, 6, 4)))
