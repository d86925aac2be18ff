"""Each flat operator, against its definition and against SciPy on grays."""

import numpy as np
import pytest
from scipy import ndimage
from skimage import morphology as skimage

import skcolormorph as cm
from skcolormorph import morphology as mm
from skcolormorph.color import convert, delta_e
from tests.oracles import FOOTPRINTS, picture, slow_filter

IMAGE = picture()
RED = cm.ReferenceOrdering("red")
ORDERED = RED.order(IMAGE)
every_footprint = pytest.mark.parametrize("footprint", FOOTPRINTS.values(), ids=FOOTPRINTS)


def nearness(color):
    return -np.linalg.norm(convert(color, "lab") - convert([255, 0, 0], "lab"))


def erode(image, footprint):
    return slow_filter(image, footprint, lambda colors: min(colors, key=nearness))


def dilate(image, footprint):
    return slow_filter(image, footprint, lambda colors: max(colors, key=nearness), mirrored=True)


def difference(a, b):
    return np.linalg.norm(convert(a, "lab") - convert(b, "lab"), axis=-1)


@every_footprint
def test_erosion_dilation_and_what_is_built_on_them(footprint):
    def ours(operator, **options):
        return operator(IMAGE, footprint, ordering=RED, **options)

    eroded, dilated = erode(IMAGE, footprint), dilate(IMAGE, footprint)
    opened, closed = dilate(eroded, footprint), erode(dilated, footprint)
    for operator, expected in {
        mm.erosion: eroded,
        mm.dilation: dilated,
        mm.opening: opened,
        mm.closing: closed,
    }.items():
        np.testing.assert_array_equal(ours(operator), expected, strict=True)
    np.testing.assert_allclose(ours(mm.gradient), difference(dilated, eroded))
    np.testing.assert_allclose(ours(mm.gradient, kind="internal"), difference(IMAGE, eroded))
    np.testing.assert_allclose(ours(mm.gradient, kind="external"), difference(dilated, IMAGE))
    np.testing.assert_allclose(ours(mm.gradient, metric="weight"), abs(RED.weights(dilated) - RED.weights(eroded)))
    np.testing.assert_allclose(ours(mm.white_tophat), difference(IMAGE, opened))
    np.testing.assert_allclose(ours(mm.black_tophat), difference(closed, IMAGE))
    by_cie94 = delta_e(convert(closed, "lab"), convert(IMAGE, "lab"), "cie94")
    np.testing.assert_allclose(ours(mm.black_tophat, metric="cie94"), by_cie94)

    open_close, close_open = erode(dilate(opened, footprint), footprint), dilate(erode(closed, footprint), footprint)
    np.testing.assert_array_equal(ours(mm.occo), np.rint(open_close / 2 + close_open / 2).astype(np.uint8), strict=True)
    np.testing.assert_array_equal(ours(mm.alternating_sequential_filter, steps=1, first="closing"), close_open)

    rise, fall = difference(dilated, IMAGE)[..., None], difference(eroded, IMAGE)[..., None]
    np.testing.assert_array_equal(
        ours(mm.toggle_contrast), np.select([rise < fall, rise > fall], [dilated, eroded], IMAGE)
    )


def test_the_alternating_filter_grows_its_footprint():
    image = expected = picture(shape=(25, 25))
    for side in (3, 5, 7):
        expected = mm.closing(mm.opening(expected, np.ones((side, side))), np.ones((side, side)))
    np.testing.assert_array_equal(mm.alternating_sequential_filter(image, np.ones((3, 3)), steps=3), expected)


@every_footprint
def test_rank_filters_pick_from_the_sorted_window(footprint):
    def ours(rank):
        return mm.rank_filter(IMAGE, footprint, rank=rank, ordering=RED)

    expected = slow_filter(IMAGE, footprint, lambda colors: sorted(colors, key=nearness)[len(colors) // 2])
    np.testing.assert_array_equal(mm.median(IMAGE, footprint, ordering=RED), expected)
    np.testing.assert_array_equal(ours(0), erode(IMAGE, footprint))
    np.testing.assert_array_equal(ours(-1), slow_filter(IMAGE, footprint, lambda colors: max(colors, key=nearness)))


@pytest.mark.parametrize(
    ("shape", "footprint"), [((270, 260), skimage.disk(3)), ((20, 35, 18), skimage.ball(1)), ((5000,), np.ones(8))]
)
def test_rank_filters_work_across_tiles_and_past_16_bits(shape, footprint, rng):
    image = rng.permutation(np.prod(shape)).reshape(shape)
    ours = mm.rank_filter(image, footprint, rank=2, mode="mirror", channel_axis=None, n_jobs=2)
    np.testing.assert_array_equal(ours, ndimage.rank_filter(image, 2, footprint=footprint, mode="mirror"))


@every_footprint
@pytest.mark.parametrize("mode", ["reflect", "mirror", "nearest", "wrap"])
@pytest.mark.parametrize("ordering", [None, cm.LexicographicOrdering()])
def test_grays_give_scipys_result(footprint, mode, ordering, rng):
    pairs = {
        mm.erosion: ndimage.grey_erosion,
        mm.dilation: ndimage.grey_dilation,
        mm.opening: ndimage.grey_opening,
        mm.closing: ndimage.grey_closing,
        mm.median: ndimage.median_filter,
    }
    for gray in (IMAGE[..., 0], rng.normal(0, 1000, (7, 8)), rng.integers(-9999, 9999, (7, 8))):
        for ours, scipy in pairs.items():
            expected = scipy(gray, footprint=footprint, mode=mode)
            np.testing.assert_array_equal(ours(gray, footprint, ordering=ordering, mode=mode), expected, strict=True)
        expected = abs(ndimage.morphological_gradient(gray.astype(float), footprint=footprint, mode=mode))
        np.testing.assert_allclose(mm.gradient(gray, footprint, ordering=ordering, mode=mode), expected)


def test_booleans_give_binary_morphology(rng):
    mask = rng.random((12, 12)) < 0.2
    np.testing.assert_array_equal(mm.dilation(mask), ndimage.binary_dilation(mask), strict=True)


@pytest.mark.parametrize(
    "operator", [mm.opening, mm.median, mm.area_closing, mm.leveling, mm.opening_by_reconstruction]
)
def test_the_marginal_ordering_filters_each_channel(operator):
    image, options = picture(channels=4) / 255, [5] if operator is mm.area_closing else []
    expected = np.dstack([operator(image[..., channel], *options) for channel in range(4)])
    np.testing.assert_array_equal(operator(image, *options, ordering=cm.MarginalOrdering()), expected)


@every_footprint
@pytest.mark.parametrize(
    ("method", "step", "grow", "limit"),
    [("dilation", mm.dilation, np.maximum, np.minimum), ("erosion", mm.erosion, np.minimum, np.maximum)],
)
def test_reconstruction_is_the_limit_of_geodesic_steps(footprint, method, step, grow, limit):
    seed, mask = picture(1, (30, 30)), picture(2, (30, 30))
    seed[1:] = [0, 0, 255] if method == "dilation" else [255, 0, 0]
    start, bound = RED.order_together(seed, mask)
    ranks, previous = limit(start.ranks, bound.ranks), None
    while not np.array_equal(ranks, previous):
        previous, ranks = ranks, limit(grow(ranks, step(ranks, footprint)), bound.ranks)
    np.testing.assert_array_equal(mm.reconstruction(seed, mask, method, footprint, ordering=RED), bound.palette[ranks])


@pytest.mark.parametrize("connectivity", [1, 2])
def test_connected_filters_equal_scikit_image_on_the_ranks(connectivity):
    ordered = RED.order(picture(shape=(30, 30)))
    ranks, square = ordered.ranks.astype(np.int32), np.ones((2, 2))
    neighbors = ndimage.generate_binary_structure(2, connectivity)
    for area in (1, 4, 50):
        for ours, theirs in {mm.area_opening: skimage.area_opening, mm.area_closing: skimage.area_closing}.items():
            np.testing.assert_array_equal(ours(ordered, area, connectivity).ranks, theirs(ranks, area, connectivity))
    for ours, first, method in [
        (mm.opening_by_reconstruction, mm.erosion, "dilation"),
        (mm.closing_by_reconstruction, mm.dilation, "erosion"),
    ]:
        expected = skimage.reconstruction(first(ranks, square), ranks, method, neighbors)
        np.testing.assert_array_equal(ours(ordered, square, connectivity=connectivity).ranks, expected)


def slow_leveling(f, g, slope):
    f, g = f.astype(int), g.astype(int)
    for _ in range(f.size):
        g = np.where(g < f, np.minimum(f, np.maximum(g, ndimage.maximum_filter(g, 3) - slope)), g)
    for _ in range(f.size):
        g = np.where(g > f, np.maximum(f, np.minimum(g, ndimage.minimum_filter(g, 3) + slope)), g)
    return g


def test_leveling_raises_and_then_lowers_its_marker():
    image, marker = RED.order_together(IMAGE, picture(1))
    expected = image.palette[slow_leveling(image.ranks, marker.ranks, 0)]
    np.testing.assert_array_equal(mm.leveling(IMAGE, marker=picture(1), ordering=RED), expected)
    np.testing.assert_array_equal(mm.leveling(ORDERED), mm.leveling(ORDERED, marker=mm.closing(mm.opening(ORDERED))))
    gray, rough = IMAGE[..., 0], IMAGE[..., 1]
    np.testing.assert_array_equal(mm.leveling(gray, marker=rough, slope=9), slow_leveling(gray, rough, 9))


def test_dilating_yellow_beside_blue_gives_one_of_the_two():
    image = np.array([[[255, 255, 0], [0, 0, 255]]], np.uint8)
    assert mm.dilation(image).tolist() == [[[255, 255, 0]] * 2]
    assert mm.dilation(image, ordering=cm.MarginalOrdering()).tolist() == [[[255, 255, 255]] * 2]


def test_red_beside_green_in_a_label_image_never_gives_yellow():
    labels = np.array([[[1000, 0, 0], [0, 1000, 0]]])
    assert mm.dilation(labels, ordering=cm.LexicographicOrdering(None)).tolist() == [[[1000, 0, 0]] * 2]


def test_a_color_image_takes_a_plane_disk():
    assert mm.opening(picture(shape=(8, 8)), skimage.disk(2)).shape == (8, 8, 3)


def test_channels_may_lie_on_any_axis():
    for operator in (mm.opening, mm.median, mm.leveling):
        first = operator(np.moveaxis(IMAGE, -1, 0), channel_axis=0)
        np.testing.assert_array_equal(np.moveaxis(first, 0, -1), operator(IMAGE))


def test_volumes_are_filtered_across_their_slices():
    volume, footprint = picture(shape=(4, 5, 6)), np.random.default_rng(0).random((3, 2, 3)) < 0.7
    np.testing.assert_array_equal(mm.dilation(volume, footprint, ordering=RED), dilate(volume, footprint))
    gray = volume[..., 0]
    expected = ndimage.grey_erosion(gray, footprint=footprint, mode="wrap")
    np.testing.assert_array_equal(mm.erosion(gray, footprint, mode="wrap", channel_axis=None), expected)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mm.erosion(IMAGE * 1.0), "Divide them.*color_space=None"),
        (lambda: mm.erosion(IMAGE.astype(int) * 257), "uint16.*color_space=None"),
        (lambda: mm.erosion(picture(channels=5), ordering=RED), "not 5.*color_space=None"),
        (lambda: mm.erosion(IMAGE, mode="constant"), "Unknown mode.*'ignore'"),
        (lambda: mm.erosion(IMAGE, ordering="red"), "takes an Ordering"),
        (lambda: mm.erosion(ORDERED, ordering=RED), "already ordered"),
        (lambda: mm.erosion(IMAGE, channel_axis=5), "not an axis"),
        (lambda: mm.erosion(IMAGE, [[1, 0, 0]]), "Include its origin"),
        (lambda: mm.gradient(IMAGE, metric="cie"), "Unknown metric"),
        (lambda: mm.rank_filter(IMAGE, rank=5), "at most 4"),
        (lambda: mm.area_opening(IMAGE, connectivity=3), "at most 2"),
        (lambda: mm.leveling(IMAGE, slope=3), "gray images only"),
        (lambda: mm.reconstruction(IMAGE[1:], IMAGE), "shapes"),
        (lambda: mm.reconstruction(IMAGE / 255, IMAGE), "same dtype"),
        (lambda: mm.reconstruction(ORDERED, IMAGE), "order_together"),
    ],
)
def test_bad_input_gets_cause_and_remedy(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
