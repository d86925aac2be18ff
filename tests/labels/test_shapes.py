from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage
from skimage import measure, segmentation
from skimage.morphology import disk

from skcolormorph import labels
from tests.labels.test_labels import LOPSIDED, patches, windows

WINDOWS = [
    ((14, 17), disk(1)),
    ((14, 17), disk(3)),
    ((14, 17), LOPSIDED),
    ((9, 8), np.array([[1, 1, 0, 0, 0, 0, 0]])),
    ((3, 4), disk(9)),
    ((4, 5, 6), np.ones((3, 2, 3))),
    ((40,), np.ones(4)),
]


def scattered(rng, shape, kinds):
    return patches(rng, shape, kinds) * (rng.random(shape) < 0.7)


def in_free_window(is_obstacle, footprint, valid):
    """The pixels of all windows that hold no obstacle."""
    covered = np.zeros(valid.size, bool)
    for _, cells in windows(np.arange(valid.size).reshape(valid.shape), footprint, valid):
        covered[cells] |= not is_obstacle.flat[cells].any()
    return covered.reshape(valid.shape)


def slow_fill(image, valid):
    holes = []
    for label in set(image[valid].tolist()) - {0}:
        parts = measure.label(np.pad((image != label) | ~valid, 1, constant_values=True), connectivity=1)
        closed = set(parts.flat) - set(parts[np.pad(~valid, 1, constant_values=True)]) - {0}
        inner = parts[(slice(1, -1),) * image.ndim]
        holes += [((inner == part).sum(), (inner == part).argmax(), label, inner == part) for part in closed]
    filled = image.copy()
    for *_, label, hole in sorted(holes, key=lambda each: each[:2]):
        filled[hole & (filled == 0)] = label
    return filled


def outlines(rng, shape):
    """Boxes and diamonds that cross and hold each other."""
    image, places = np.zeros(shape, int), np.moveaxis(np.indices(shape), 0, -1)
    for _ in range(6):
        distances = np.linalg.norm(places - rng.integers(3, np.subtract(shape, 3)), rng.choice([1, np.inf]), axis=-1)
        image[distances == rng.integers(1, 7)] = rng.integers(1, 5)
    return image


@pytest.mark.parametrize("share", [1, 0.7])
@pytest.mark.parametrize("kinds", [2, 5])
@pytest.mark.parametrize(("shape", "footprint"), WINDOWS)
def test_opening_and_closing_are_those_of_each_label_and_idempotent(rng, shape, footprint, kinds, share):
    image, valid = scattered(rng, shape, kinds), rng.random(shape) < share
    opened, claims, owner = image * ~valid, np.zeros(shape, int), np.zeros(shape, int)
    for label in range(1, kinds):
        opened[in_free_window(image != label, footprint, valid)] = label
        # A dilation mirrors the footprint. The zeros keep the origin of an even one in its place.
        mirrored = np.flip(np.pad(footprint, [(0, 1 - side % 2) for side in footprint.shape]))
        closing = ~in_free_window(image == label, mirrored, valid)
        closing &= in_free_window(np.zeros(shape, bool), mirrored, valid)
        claims, owner = claims + closing, np.where(closing, label, owner)
    closed = np.where((image == 0) & (claims == 1), owner, image)
    for operator, expected in [(labels.open_labels, opened), (labels.close_labels, closed)]:
        apply = partial(operator, footprint=footprint, mask=valid, channel_axis=None)
        assert_array_equal(apply(image), expected)
        assert_array_equal(apply(expected), expected)


@pytest.mark.parametrize("share", [1, 0.99])
@pytest.mark.parametrize("shape", [(20, 23), (9, 10, 11)])
def test_each_hole_goes_to_the_label_that_encloses_it_most_tightly(rng, shape, share):
    for image in [outlines(rng, shape) for _ in range(15)] + [scattered(rng, shape, 3) for _ in range(3)]:
        valid, names = rng.random(shape) < share, np.append(0, rng.permutation(4) + 1)
        fill = partial(labels.fill_label_holes, mask=valid, channel_axis=None)
        assert_array_equal(fill(image), slow_fill(image, valid))
        assert_array_equal(fill(names[image]), names[fill(image)])


def test_a_mask_is_filled_as_by_scipy_and_rings_keep_what_is_in_them(rng):
    mask = rng.random((30, 31)) < 0.55
    assert_array_equal(labels.fill_label_holes(mask), ndimage.binary_fill_holes(mask), strict=True)
    radii = np.abs(np.indices((13, 13)) - 6).max(axis=0)
    nested, filled = np.array([0, 9, 0, 2, 0, 9, 0]), np.array([9, 9, 2, 2, 9, 9, 0])
    assert_array_equal(labels.fill_label_holes(nested[radii]), filled[radii])


@pytest.mark.parametrize("shape", [(18, 23), (1, 9), (7, 8, 9)])
def test_clearing_the_border_is_scikit_images_and_missing_pixels_are_border(rng, shape):
    for kinds in (2, 9, 400):
        image, valid = scattered(rng, shape, kinds), rng.random(shape) < 0.98
        clear = partial(labels.clear_border_labels, image, channel_axis=None)
        assert_array_equal(clear(), segmentation.clear_border(image))
        inner = ndimage.binary_erosion(valid, np.ones((3,) * len(shape)))
        assert_array_equal(
            clear(mask=valid), np.where(valid, segmentation.clear_border(image * valid, mask=inner), image)
        )


@pytest.mark.parametrize("n_labels", [1, 255, 256, 70_000])
def test_the_number_of_labels_does_not_matter(n_labels):
    numbers = np.arange(n_labels)[None]
    rings, squares = np.kron(numbers, [[1, 1, 1], [1, 0, 1], [1, 1, 1]]), np.kron(numbers, np.ones((3, 3), int))
    assert_array_equal(labels.fill_label_holes(rings), squares)
    assert_array_equal(labels.close_labels(rings), squares)
