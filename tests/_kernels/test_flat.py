import numpy as np
import pytest
from scipy import ndimage
from skimage.morphology import ball, disk

from skcolormorph._kernels.flat import extrema
from skcolormorph._kernels.flat.extrema import extremum, neutral
from skcolormorph._kernels.ranking import keys

MASKS = {
    "disk": disk(6),
    "many chord lengths": disk(33),
    "speckle": np.random.default_rng(0).random((5, 9)) < 0.4,
    "short box": np.ones((3, 5)),
    "tall box": np.ones((29, 7)),
    "box off centre": np.pad(np.ones((14, 4)), [(0, 7), (3, 0)]),
    "box beside the origin": np.pad(np.ones((14, 2)), [(0, 17), (0, 5)]),
    "column": np.ones((41, 1)),
    "long row": np.ones((1, 299)),
    "long chords": np.arange(401) < np.array([[70], [401], [333]]),
    "diagonal": np.eye(49),
    "antidiagonal": np.eye(51)[::-1],
    "point": np.ones((1, 1)),
    "ball": ball(2),
    "cube": np.ones((5, 13, 3)),
    "four axes": np.random.default_rng(1).random((3, 1, 3, 3)) < 0.5,
    "signal": np.array([1, 0, 1, 1, 0]),
}
SHAPES = {1: [(70,)], 2: [(60, 70), (3, 450), (5, 3), (1, 1)], 3: [(7, 15, 6), (1, 2, 3)], 4: [(4, 3, 5, 6)]}


def by_shifts(image, mask, greatest):
    padded = np.pad(image, [(side // 2,) * 2 for side in mask.shape], constant_values=neutral(image.dtype, greatest))
    shifted = [padded[tuple(map(slice, cell, cell + image.shape))] for cell in np.argwhere(mask)]
    return (np.max if greatest else np.min)(shifted, axis=0)


@pytest.mark.parametrize("greatest", [False, True])
@pytest.mark.parametrize("mask", MASKS.values(), ids=MASKS)
def test_every_decomposition_equals_the_extremum_of_shifted_copies(mask, greatest, rng):
    for shape in SHAPES[mask.ndim]:
        image = rng.integers(0, 2**32, shape, dtype=np.uint32)
        for threads in (1, 3):
            result = extremum(image, mask.astype(bool), greatest, threads)
            np.testing.assert_array_equal(result, by_shifts(image, mask, greatest))
            assert not np.shares_memory(result, image)


@pytest.mark.parametrize("dtype", [np.uint8, np.int64, np.float64])
def test_other_types_equal_scipy(dtype, rng):
    image = rng.integers(-100, 100, (20, 30)).astype(dtype)
    for mask in (disk(2), np.ones((13, 3))):
        expected = ndimage.maximum_filter(image, footprint=mask, mode="nearest")
        np.testing.assert_array_equal(extremum(image, mask.astype(bool), True), expected)


def test_random_footprints_equal_the_extremum_of_shifted_copies(rng):
    for _ in range(60):
        rows, cols = rng.integers(0, 6) * 2 + 1, rng.choice([1, 4, 20, 90, 400]) * 2 + 1
        ends = np.sort(rng.integers(0, cols + 1, (2, rows, 1)), axis=0)
        mask = (np.arange(cols) >= ends[0]) & (np.arange(cols) < ends[1])
        mask[rng.integers(rows), rng.integers(cols)] = True
        image = rng.integers(0, 2**32, (rng.integers(1, 9), rng.choice([1, 63, 64, 65, 128, 700])), dtype=np.uint32)
        greatest = bool(rng.integers(2))
        np.testing.assert_array_equal(extremum(image, mask, greatest), by_shifts(image, mask, greatest))


@pytest.mark.parametrize("mask", [MASKS[name] for name in ("disk", "speckle", "short box", "long chords", "tall box")])
def test_strips_stacks_keys_and_missing_pixels_change_nothing(mask, rng, monkeypatch):
    monkeypatch.setattr(extrema, "_CACHE", 1)
    monkeypatch.setattr(extrema, "_lay_out", extrema._lay_out.__wrapped__)
    mask, packing = mask.astype(bool)[None], keys.by_channels(keys.luminance_terms())
    colors = rng.integers(0, 256, (3, 5, 12 * mask.shape[-1] + 300, 3), np.uint8)
    values, valid = keys.pack(colors, packing), rng.random(colors.shape[:-1]) < 0.9
    valid[..., :280] = True
    assert (keys.unpack(values, packing, np.empty_like(colors)) == colors).all()
    expected = by_shifts(np.where(valid, values, np.inf), mask, False)
    np.testing.assert_array_equal(extremum(values, mask, False, 2, valid), expected)
    np.testing.assert_array_equal(
        extremum(colors, mask, False, 2, valid, packing), keys.unpack(expected, packing, colors.copy())
    )
