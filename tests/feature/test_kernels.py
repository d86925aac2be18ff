"""Each compiled loop of the descriptors equals a few lines of NumPy or SciPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage.morphology import disk

from skcolormorph._kernels.texture import measures as texture
from skcolormorph._kernels.texture.covariance import pair_changes
from skcolormorph._kernels.texture.disks import disk_operators

SHAPES = [(1, 1), (1, 7), (6, 1), (2, 3), (13, 70)]
RINGS = {
    1: [(0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1)],
    2: [(0, 2), (-1, 1), (-2, 0), (-1, -1), (0, -2), (1, -1), (2, 0), (1, 1)],
}


def planes(rng, shape):
    """L*a*b* planes with ties."""
    palette = rng.uniform((0, -100, -100), 100, (30, 3)).astype(np.float32)
    return np.ascontiguousarray(np.moveaxis(palette[rng.integers(30, size=shape)], -1, 0))


def neighbors(plane, reach):
    padded, (rows, cols) = np.pad(plane, 2, mode="edge"), plane.shape
    return np.array([padded[2 + down :, 2 + across :][:rows, :cols] for down, across in RINGS[reach]])


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("radius", [1, 2, 3, 5])
@pytest.mark.parametrize("dtype", [np.float32, np.int64])
def test_disk_operators_are_scipys(rng, shape, radius, dtype):
    stack, mask = planes(rng, shape).astype(dtype), disk(radius)[None]

    def erode(image):
        return ndimage.minimum_filter(image, footprint=mask, mode="constant", cval=999)

    def dilate(image):
        return ndimage.maximum_filter(image, footprint=mask, mode="constant", cval=-999)

    expected = [erode(stack), dilate(stack), dilate(erode(stack)), erode(dilate(stack))]
    assert_array_equal(disk_operators(stack, radius), expected)


@pytest.mark.parametrize("shape", SHAPES)
def test_order_statistics_are_those_of_a_sort_to_half_a_step(rng, shape):
    lab = planes(rng, shape)
    lab[1] /= 200  # Many values then share a high byte.
    found = texture.order_statistics(lab, np.arange(lab[0].size).repeat(2))
    assert_allclose(found, np.sort(lab.reshape(3, -1)).repeat(2, axis=1), rtol=0, atol=0.5 / 256)


def test_block_means_leave_the_remainder_at_both_ends(rng):
    lab = planes(rng, (14, 11))
    expected = lab[:, 1:13, 1:10].reshape(3, 3, 4, 3, 3).mean(axis=(2, 4), dtype=float)
    assert_allclose(texture.block_means(lab, 4, 3), expected, rtol=1e-6)


@pytest.mark.parametrize("length", [1, 5, 512, 513, 70_001])
def test_moments_are_numpys_even_far_from_zero(rng, length):
    rows = (rng.normal(size=(4, 4)) @ rng.normal(size=(4, length)) + 1000).astype(np.float32)
    mean, covariance = texture.moments(rows)
    assert_allclose(mean, rows.mean(axis=1, dtype=float), rtol=1e-9)
    assert_allclose(covariance, np.cov(rows, bias=True), atol=1e-5)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("reach", RINGS)
def test_line_responses_are_roots_of_first_and_second_differences(rng, shape, reach):
    plane, found = planes(rng, shape)[0], np.empty((3, 4, *shape), np.float32)
    ahead, behind = neighbors(plane.astype(float), reach).reshape(2, 4, *shape)
    texture.line_responses(plane, reach, found)
    bends = 2 * plane - ahead - behind
    assert_allclose(found * abs(found), [abs(ahead - behind), bends, abs(bends)], atol=1e-4)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("reach", RINGS)
def test_patterns_are_the_sets_of_lighter_neighbors(rng, shape, reach):
    plane = planes(rng, shape)[0]
    codes = np.packbits(neighbors(plane, reach) > plane, axis=0, bitorder="little")
    assert_array_equal(texture.pattern_codes(plane, reach), codes[0])


@pytest.mark.parametrize("shell", [100 / 255, 40])
def test_packed_colors_compare_by_nearness_and_then_by_channel(rng, shell):
    lab, reference = planes(rng, (9, 11)), np.float32([50, 20, -30])
    lab[0, :4] = 60
    keys, pixels = texture.pack(lab, reference, shell), lab.reshape(3, -1)
    shells = np.linalg.norm(pixels.T - reference, axis=1) // shell
    assert_array_equal(keys.ravel().argsort(stable=True), np.lexsort([*pixels[::-1], -shells]))
    assert_allclose(texture.unpack(keys), lab, rtol=0, atol=0.5 / 256)


@pytest.mark.parametrize("greatest", [False, True])
@pytest.mark.parametrize("key_type", [np.uint16, np.float64])
@pytest.mark.parametrize("unit", [1, 1 / 255, 1 / 65535, -1, 300], ids=["8-bit", "0-1", "fine", "signed", "wide"])
def test_pair_changes_add_up_what_each_pixel_takes_from_its_partner(rng, greatest, key_type, unit):
    keys = rng.choice([0, 1, 2, 65535], (5, 7)).astype(key_type)
    values = rng.integers(0, 256, (2, 5, 7)) / (1 / unit)
    offsets = np.array([(0, 1), (-2, 3), (4, -6), (5, 0), (0, -7), (0, 0)])
    expected = np.zeros((2, len(offsets)))
    for k, *pixel in np.ndindex(len(offsets), *keys.shape):
        partner = pixel + offsets[k]
        if (partner >= 0).all() and (partner < keys.shape).all():
            wins = keys[*partner] > keys[*pixel] if greatest else keys[*partner] < keys[*pixel]
            expected[:, k] += wins * (values[:, *partner] - values[:, *pixel])
    assert_allclose(pair_changes(keys, values, offsets, greatest), expected, atol=1e-9)


@pytest.mark.parametrize("length", [1, 129, 70_001])
def test_means_and_variances_are_numpys(rng, length):
    rows = rng.normal(2, 1, (3, length)).astype(np.float32)
    expected = rows.mean(axis=1, dtype=float), rows.var(axis=1, dtype=float)
    assert_allclose(texture.means_and_variances(rows), expected, atol=1e-5)


@pytest.mark.parametrize("shape", SHAPES)
def test_harmonics_are_powers_of_the_direction_of_scharrs_slope(rng, shape):
    plane, found = planes(rng, shape)[0], np.empty((4, *shape), np.float32)
    weights = np.outer([3, 10, 3], [-1, 0, 1]) / 32
    across, down = (ndimage.correlate(plane.astype(float), each, mode="nearest") for each in (weights, weights.T))
    twice = (across - 1j * down) ** 2 / (across**2 + down**2 + 0.5**2)
    texture.slope_harmonics(plane, 0.5, found)
    assert_allclose(found[::2] + 1j * found[1::2], [twice, twice**2], atol=1e-4)
