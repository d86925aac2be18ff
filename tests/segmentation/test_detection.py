import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import data

from skcolormorph.segmentation import PixelClassifier, detect_objects
from skcolormorph.segmentation._counting.fragments import cut_into_fragments
from skcolormorph.segmentation._counting.graph import RegionGraph
from skcolormorph.segmentation._counting.grid import Grid
from skcolormorph.segmentation._counting.weights import JOINING, KEEPING, weigh

ROW, COL = np.indices((120, 150))


def disk(row, col, radius):
    return np.hypot(ROW - row, COL - col) < radius


def rod(row, col, length, slope=0.0):
    return (abs(ROW - row - slope * (COL - col)) < 4) & (abs(COL - col) < length / 2)


SCENES = {
    "nothing": [],
    "one": [disk(60, 70, 50)],
    "a chain": [disk(60, col, 11) for col in range(15, 140, 20)],
    "chains from side to side": [disk(row, col, 11) for row in (20, 60, 100) for col in range(5, 150, 20)],
    "a lattice": [disk(row, col, 14.5) for row in (30, 58, 86) for col in (30, 58, 86, 114)],
    "rods": [rod(row, 75, 90, 0.2) for row in range(20, 110, 20)],
    "rods and disks": [rod(20, 40, 60), rod(60, 40, 60, 0.3), *(disk(row, 110, 14) for row in (20, 60, 100))],
    "rings": [disk(row, col, 20) & ~disk(row, col, 13) for row in (30, 85) for col in (30, 69, 120)],
    "washers": [disk(row, col, 20) & ~disk(row, col, 7) for row in (30, 85) for col in (30, 75, 120)],
    "rings at the border": [disk(row, col, 20) & ~disk(row, col, 13) for row in (5, 60) for col in (30, 75, 120)],
    "mixed sizes": [disk(50, 45, 36), disk(40, 115, 18), disk(90, 110, 9), disk(105, 70, 5), disk(105, 20, 6)],
    "crosses": [rod(row, 40, 44) | (disk(row, 40, 22) & (abs(COL - 40) < 4)) for row in (30, 85)],
    "cut off": [disk(0, 30, 15), disk(60, 75, 15), disk(119, 149, 18)],
}


def blurred(mask, rng):
    """A probability with soft edges and specks, and a noisy picture."""
    soft = ndimage.gaussian_filter(1.0 * mask, 1)
    specks = ndimage.gaussian_filter(rng.normal(0, 0.3, mask.shape), 1)
    return np.clip(0.06 + 0.88 * soft + specks, 0, 1), soft + rng.normal(0, 0.1, mask.shape)


def assert_finds(objects, shapes):
    assert objects.max() == len(shapes)
    for shape in shapes:
        found = objects == np.bincount(objects[shape]).argmax()
        assert (found & shape).sum() > 0.75 * (found | shape).sum()


@pytest.mark.parametrize("name", SCENES)
def test_shapes_are_found_in_a_mask_and_in_a_noisy_probability(name, rng):
    mask = np.any([ROW < 0, *SCENES[name]], axis=0)
    assert_finds(detect_objects(mask), SCENES[name])
    assert_finds(detect_objects(*blurred(mask, rng)), SCENES[name])


def test_a_dish_does_not_swallow_its_colonies():
    colonies = [disk(row, col, 6) for row in (40, 60, 80) for col in (55, 75, 95)]
    objects = detect_objects(np.any([disk(60, 75, 56) & ~disk(60, 75, 50), *colonies], axis=0))
    assert_finds(np.unique(objects * disk(60, 75, 45), return_inverse=True)[1].reshape(ROW.shape), colonies)


def test_the_coins_are_24():
    image = data.coins()
    strokes = np.zeros(image.shape, np.uint8)
    strokes[9, 20:200] = strokes[20:290, 73] = strokes[225, 180:370] = strokes[90:150, 302] = 1
    strokes[54, 24:66] = strokes[18:70, 335] = strokes[174:214, 212] = strokes[263, 219:270] = 2
    probability = PixelClassifier().fit([image], [strokes]).predict_proba([image])[0][..., 1]
    for arguments in [(probability, image), (probability,), (probability > 0.5,)]:
        assert detect_objects(*arguments).max() == 24


def test_a_seam_in_the_image_parts_what_the_mask_shows_as_one():
    mask = ((ROW - 60) / 16) ** 2 + ((COL - 75) / 30) ** 2 < 1
    assert detect_objects(0.9 * mask).max() == 1
    assert detect_objects(0.9 * mask, mask & (abs(COL - 75) > 1)).max() == 2


def test_the_image_adds_no_object_that_the_probability_rules_out():
    wanted, lookalike = disk(60, 40, 12), disk(60, 100, 12)
    assert_finds(detect_objects(wanted, wanted | lookalike), [wanted])


def test_balls_are_parted_in_a_volume_of_thick_slices_in_any_unit():
    plane, row, col = np.indices((16, 30, 44))
    balls = [np.hypot(3 * (plane - z), np.hypot(row - 15, col - x)) < 9 for z, x in [(4, 12), (9, 12), (7, 32)]]
    objects = detect_objects(np.any(balls, axis=0), spacing=(3, 1, 1), diameter=18)
    assert_finds(objects, balls)
    assert_array_equal(detect_objects(np.any(balls, axis=0), spacing=(1.5, 0.5, 0.5), diameter=9), objects)
    assert_finds(detect_objects(np.any(balls, axis=0), spacing=(3, 1, 1)), balls)


def test_the_scale_of_the_image_and_the_type_of_the_mask_do_not_matter(rng):
    mask = np.any(SCENES["a chain"], axis=0)
    probability, image = blurred(mask, rng)
    expected = detect_objects(probability, image)
    for same in (-1000 * image + 7, np.dstack([image, 0 * image + 3]), image[..., None]):
        assert np.mean(detect_objects(probability, same) == expected) > 0.999
    assert_array_equal(detect_objects(probability, np.full(mask.shape, np.nan)), detect_objects(probability))
    assert_array_equal(detect_objects(mask * np.uint8(255)), detect_objects(mask), strict=True)


@pytest.mark.parametrize("shape", [(1, 1), (1, 30), (2, 3), (25, 30), (1, 9, 9), (7, 8, 9)])
def test_any_map_gives_objects_numbered_in_order_and_none_where_it_is_missing(shape, rng):
    for fill in (0.0, 0.52, 1.0, *(rng.random(shape) ** power for power in (0.1, 0.5, 1, 2))):
        for is_missing in (np.zeros(shape, bool), rng.random(shape) < 0.3, np.ones(shape, bool)):
            objects = detect_objects(np.where(is_missing, np.nan, fill), rng.random((*shape, 3)))
            assert objects.dtype == np.int32 and not objects[is_missing].any()
            assert list(dict.fromkeys(objects[objects > 0])) == list(range(1, objects.max() + 1))
    assert (detect_objects(np.ones(shape)) == 1).all()


def test_a_graph_after_joining_is_the_graph_of_the_joined_fragments(rng):
    probability = ndimage.gaussian_filter(rng.normal(0.5, 2, (60, 70)), 2.5).clip(0, 1).astype(np.float32)
    grid = Grid(np.ones(probability.shape, bool), np.array([1.5, 1]))
    fragments = cut_into_fragments(probability, None, grid, None)
    graph = RegionGraph(fragments, grid)
    for _ in range(2):
        pairs = graph.neighbors()
        assert graph.join_best(pairs, weigh(pairs.clues, JOINING) + 3)
    fragments.labels[:] = graph.owners[fragments.labels]
    anew = RegionGraph(fragments, grid)
    for weights, ours, theirs in [
        (JOINING, graph.neighbors().clues, anew.neighbors().clues),
        (KEEPING, graph.regions().clues, anew.regions().clues),
    ]:
        assert {"bias", *ours} == set(weights)
        assert_allclose(list(ours.values()), list(theirs.values()), atol=1e-5)


@pytest.mark.parametrize(
    ("probability", "options", "message"),
    [
        (ROW % 3, {}, "labels == 2"),
        (ROW / 50 - 1, {}, "from 0 to 1"),
        (np.dstack([ROW / 200, 1 - ROW / 200]), {}, "holds all classes"),
        (np.ones(5), {}, "plane or volume"),
        (da.ones((5, 5)), {}, "chunk by chunk"),
        (ROW > 9, {"image": np.ones((5, 5, 3))}, "but `probability` has"),
        (ROW > 9, {"diameter": 0}, "diameter"),
        (ROW > 9, {"diameter": 5, "spacing": 10}, "less than a pixel"),
        (ROW > 9, {"spacing": (1, 1, 1)}, "2 axes"),
    ],
)
def test_what_could_be_misread_is_refused(probability, options, message):
    with pytest.raises(ValueError, match=message):
        detect_objects(probability, **options)


@pytest.mark.parametrize(("n_planes", "axis"), [(1, 0), (1, 2), (2, 1), (3, 0), (7, 0)])
def test_a_stack_that_is_thinner_than_its_objects_counts_as_its_planes_do(n_planes, axis):
    pairs = [disk(row, col + step, 10) for row in (30, 80) for col in (30, 100) for step in (0, 16)]
    probability = ndimage.gaussian_filter(1.0 * np.any(pairs, axis=0), 1)
    stack = np.stack([probability] * n_planes, axis)
    objects = detect_objects(stack, stack[..., None])
    assert objects.shape == stack.shape
    assert_finds(objects.take(0, axis), pairs)
