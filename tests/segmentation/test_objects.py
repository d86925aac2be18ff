import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage.measure import label, regionprops_table

from skcolormorph.segmentation._regions.objects import split_objects


def ball(shape, center, radius, spacing=1):
    return np.linalg.norm((np.moveaxis(np.indices(shape), 0, -1) - center) * spacing, axis=-1) < radius


@pytest.mark.parametrize("radii", [(4, 4), (5, 12), (6, 30), (25, 30)])
@pytest.mark.parametrize("angle", [0, 0.5, np.pi / 4])
def test_touching_disks_of_any_sizes_are_parted_where_they_meet(radii, angle):
    step = (sum(radii) - radii[0] / 5) / 2 * np.array([np.sin(angle), np.cos(angle)])
    disks = [ball((130, 130), 65 + sign * step, radius) for sign, radius in zip((1, -1), radii, strict=True)]
    assert label(disks[0] | disks[1]).max() == 1
    table = regionprops_table(split_objects(disks[0] | disks[1]), properties=["label", "area"])
    assert table["label"].tolist() == [1, 2]
    assert_allclose(np.sort(table["area"]), [disk.sum() for disk in disks], rtol=0.15)


def test_one_convex_object_is_never_cut(rng):
    assert split_objects(np.eye(4, dtype=bool)).max() == 1
    row, col = np.indices((110, 110)) - 55.3
    for width, stretch, angle in rng.uniform([2, 1, 0], [18, 2.5, np.pi], (15, 3)):
        u, v = row * np.cos(angle) + col * np.sin(angle), col * np.cos(angle) - row * np.sin(angle)
        assert split_objects(np.hypot(u / stretch, v) < width).max() == 1
        assert split_objects((abs(u) < 30) & (abs(v) < width)).max() == 1


def test_a_hole_cuts_no_object_but_a_gap_parts_three():
    pierced = ball((60, 60), 30, 20) & ~ball((60, 60), (28, 33), 4) & ~ball((60, 60), (38, 22), 1.5)
    assert_array_equal(split_objects(pierced), pierced)
    clover = np.any([ball((90, 90), 45 + 20 * np.array([np.sin(a), np.cos(a)]), 18) for a in (0, 2.09, 4.19)], axis=0)
    assert split_objects(clover).max() == 3


@pytest.mark.parametrize("spacing", [(1, 1, 1), (3, 1, 1)])
def test_touching_balls_are_parted(spacing):
    shape = (48 // spacing[0], 30, 30)
    balls = [ball(shape, (depth / spacing[0], 15, 15), radius, spacing) for depth, radius in [(15, 12), (33, 7.5)]]
    objects = split_objects(balls[0] | balls[1], spacing=spacing)
    assert_allclose(np.bincount(objects.ravel())[1:], [each.sum() for each in balls], rtol=0.15)


def test_every_pixel_gets_one_connected_object(rng):
    for mask in (rng.random((40, 50)) < 0.6, rng.random((8, 9, 10)) < 0.5, rng.random((1, 30)) < 0.5):
        objects = split_objects(mask)
        assert_array_equal(objects > 0, mask)
        assert_array_equal(label(objects), objects)
        assert_array_equal(split_objects(mask, indent=1), label(mask))
        kept = split_objects(mask, min_size=3)
        assert_array_equal(kept > 0, mask & (np.bincount(objects.ravel())[objects] >= 3))
        assert_array_equal(label(kept), kept)


def test_empty_full_and_missing():
    assert not split_objects(np.zeros((4, 5), bool)).any()
    assert (split_objects(np.full((4, 5), 255)) == 1).all()
    assert split_objects(np.ma.masked_array([[1, 1, 7, 1]], [[0, 0, 1, 0]])).tolist() == [[1, 1, 0, 2]]


@pytest.mark.parametrize(
    ("image", "options", "message"),
    [
        ([[1, 2]], {}, "labels == 2"),
        (da.ones((4, 4), dtype=bool), {}, "compute"),
        ([[1]], {"indent": 2}, "indent"),
        ([[1]], {"min_size": 0.5}, "min_size"),
        ([[1]], {"spacing": (1, 1, 1)}, "2 axes"),
        ([[1]], {"spacing": 0}, "above 0"),
    ],
)
def test_bad_input_is_refused(image, options, message):
    with pytest.raises(ValueError, match=message):
        split_objects(image, **options)
