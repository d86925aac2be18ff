import dask
import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from skcolormorph import circular

LOCAL = [
    circular.gradient,
    circular.tophat,
    circular.center,
    circular.median,
    circular.pseudo_erosion,
    circular.pseudo_dilation,
    circular.pseudo_opening,
    circular.pseudo_closing,
    circular.labeled_opening,
    circular.labeled_residue,
    circular.cyclic_opening,
]
CHUNKS = [(7, 9), (1, 23), ((1, 15, 1), (2, 20, 1))]
FOOTPRINT = np.array([[1, 0, 0, 1], [0, 1, 1, 0], [0, 0, 1, 0]])


@pytest.fixture(autouse=True)
def _nothing_is_computed_unasked():
    def refuse(*args, **kwargs):
        raise AssertionError("A lazy call computed its input.")

    with dask.config.set(scheduler=refuse):
        yield


@pytest.fixture
def angles(rng):
    return (rng.integers(-2, 3, (17, 23)) % 12 * (np.pi / 6)).astype(np.float32)


@pytest.fixture
def mask(rng):
    return rng.random((17, 23)) < 0.8


def assert_lazily_equal(lazy, expected):
    assert isinstance(lazy, da.Array)
    assert (lazy.shape, lazy.dtype) == (expected.shape, expected.dtype)
    assert_array_equal(lazy.compute(scheduler="sync"), expected, strict=True)


@pytest.mark.parametrize("chunks", CHUNKS, ids=str)
@pytest.mark.parametrize("operator", LOCAL)
def test_a_local_operator_is_lazy_and_exact_for_any_chunks(operator, chunks, angles, mask):
    lazy = operator(da.from_array(angles, chunks), FOOTPRINT, mask=da.from_array(mask, 10))
    assert_lazily_equal(lazy, operator(angles, FOOTPRINT, mask=mask))


@pytest.mark.parametrize("operator", [circular.gradient, circular.tophat, circular.median])
def test_weights_may_be_lazy_or_not(operator, angles, mask, rng):
    weights = np.where(mask, rng.random(mask.shape), np.nan)
    expected = operator(angles, FOOTPRINT, weights=np.nan_to_num(weights))
    assert_lazily_equal(operator(da.from_array(angles, 8), FOOTPRINT, weights=weights), expected)
    assert_lazily_equal(operator(angles, FOOTPRINT, weights=da.from_array(weights, 7)), expected)


def test_angles_and_mask_need_not_both_be_lazy(angles, mask):
    expected = circular.median(angles, mask=mask)
    assert_lazily_equal(circular.median(da.from_array(angles, 8), mask=mask), expected)
    assert_lazily_equal(circular.median(angles, mask=da.from_array(mask, 8)), expected)
    assert_lazily_equal(circular.median(da.from_array(angles, 8)), circular.median(angles))


def test_a_full_turn_is_rounded_alike_in_chunks_with_and_without_negative_angles(rng):
    angles = np.where(rng.random(60) < 0.3, 2 * np.pi, rng.random(60))
    angles[0] = -1
    assert_lazily_equal(circular.gradient(da.from_array(angles, 10)), circular.gradient(angles))


def test_a_footprint_may_be_larger_than_the_lazy_image(angles):
    lazy = circular.tophat(da.from_array(angles, 5), np.ones((41, 2)))
    assert_lazily_equal(lazy, circular.tophat(angles, np.ones((41, 2))))


def test_a_lazy_masked_array_keeps_its_mask(angles, mask):
    lazy = da.ma.masked_array(da.from_array(angles, 8), ~mask)
    assert_lazily_equal(circular.tophat(lazy), circular.tophat(angles, mask=mask))


def test_distance_is_lazy(angles, mask):
    lazy = circular.distance(da.from_array(angles, 8), angles[0], mask=mask)
    assert_lazily_equal(lazy, circular.distance(angles, angles[0], mask=mask))
    assert_lazily_equal(circular.distance(1, da.from_array(angles, 8)), circular.distance(1, angles))


def test_granulometry_is_lazy(angles):
    lazy = circular.labeled_granulometry(da.from_array(angles, 12), [2, 3], [1, 2], step=np.pi / 6)
    assert_lazily_equal(lazy, circular.labeled_granulometry(angles, [2, 3], [1, 2], step=np.pi / 6))


@pytest.mark.parametrize("space", ["hsv", "lch"])
def test_a_hue_is_filtered_and_put_back_lazily(space, rng, mask):
    def smooth(image):
        hues = circular.median(circular.hue(image, color_space=space, mask=mask))
        return circular.replace_hue(image, hues, color_space=space)

    image = rng.integers(256, size=(17, 23, 3), dtype=np.uint8)
    assert_lazily_equal(smooth(da.from_array(image, (8, 9, 1))), smooth(image))


@pytest.mark.parametrize("chunks", [(13, 29, 1), (3, 100, 3), (25, 17, 2)], ids=str)
@pytest.mark.parametrize(("window", "step"), [(16, 8), (5, 3), (3, 7)])
def test_orientation_is_lazy_and_exact_for_any_chunks(window, step, chunks, rng):
    image, mask = rng.random((53, 61, 3)), rng.random((53, 61)) < 0.99
    options = {"window": window, "step": step, "mask": mask}
    results = circular.dominant_orientation(da.from_array(image, chunks), **options)
    for lazy, expected in zip(results, circular.dominant_orientation(image, **options), strict=True):
        assert_lazily_equal(lazy, expected)


@pytest.mark.parametrize("operator", [circular.labeled_opening, circular.labeled_residue, circular.cyclic_opening])
def test_a_connected_opening_refuses_and_says_why(operator, angles):
    with pytest.raises(ValueError, match=r"chunk by chunk.*compute"):
        operator(da.from_array(angles, 8), connected=True)
