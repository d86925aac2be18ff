"""Under a selective ordering, operators act on the target's shape and leave the rest of the picture alone."""

import pickle
from functools import partial

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage
from skimage import color, data
from skimage.morphology import disk
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.frozen import FrozenEstimator

import skcolormorph as cm
from skcolormorph import SelectiveOrdering
from skcolormorph import morphology as mm
from skcolormorph.color import convert
from skcolormorph.color._words import WORDS
from tests.oracles import FOOTPRINTS

PHOTO = data.stereo_motorcycle()[0][170:250:2, 330:430:2].copy()
BANDS = np.dstack([PHOTO, PHOTO[..., :2] // 2]).astype(np.int16) - 40
IS_RED = PHOTO[..., 0] > 2 * PHOTO[..., 1].astype(int)
SPRITE = np.dstack([PHOTO, np.uint8(255) * (np.indices(IS_RED.shape).sum(axis=0) % 17 > 2)])
VALID = ndimage.binary_opening(np.random.default_rng(0).random(IS_RED.shape) > 0.1)

CASES = {
    "word": (PHOTO, SelectiveOrdering("red")),
    "widened word, no rim": (PHOTO / 255, SelectiveOrdering("black", tolerance=9, rim=0)),
    "list, wide rim": (PHOTO, SelectiveOrdering(["#b02020", "gray"], rim=2)),
    "alpha": (SPRITE, SelectiveOrdering("red")),
    "gray": (PHOTO[..., 0], SelectiveOrdering(180)),
    "spectrum": (BANDS, SelectiveOrdering(np.median(BANDS[IS_RED], axis=0), tolerance=50)),
    "volume": (PHOTO.reshape(4, 10, 50, 3), SelectiveOrdering("red")),
    "supervised": (PHOTO, SelectiveOrdering(cm.SupervisedOrdering().fit([PHOTO], [IS_RED]))),
    "stain": (PHOTO, SelectiveOrdering(cm.StainOrdering("eosin")).fit([PHOTO])),
    "potential": (PHOTO, SelectiveOrdering(cm.HistogramPotentialOrdering(bins=8)).fit([PHOTO])),
}
LOCAL = [
    mm.erosion,
    mm.dilation,
    mm.opening,
    mm.closing,
    mm.median,
    mm.occo,
    mm.toggle_contrast,
    mm.alternating_sequential_filter,
    partial(mm.rank_filter, rank=1),
    partial(mm.directional_opening, length=4),
    partial(mm.directional_closing, length=3),
    partial(mm.closing, mode="reflect"),
]
CONNECTED = [
    mm.opening_by_reconstruction,
    mm.closing_by_reconstruction,
    partial(mm.area_opening, area_threshold=12),
    partial(mm.area_closing, area_threshold=12),
    partial(mm.attribute_opening, attribute="elongation", threshold=2),
    mm.fill_holes,
    mm.clear_border,
    mm.leveling,
]
every_case = pytest.mark.parametrize(("image", "ordering"), CASES.values(), ids=CASES)


def valid_for(image, ordering, has_gaps):
    shape = ordering.select(image).shape
    return VALID.reshape(shape) if has_gaps else np.ones(shape, bool)


def colors_of(image, where):
    return set(map(bytes, np.ascontiguousarray(image[where]).reshape(where.sum(), -1 if where.any() else 1)))


@every_case
@pytest.mark.parametrize("has_gaps", [False, True])
def test_the_shape_is_filtered_and_only_what_changes_sides_or_lies_in_the_rim_takes_a_real_color(
    image, ordering, has_gaps
):
    valid = valid_for(image, ordering, has_gaps)
    before, changes = ordering.select(image, mask=valid), 0
    assert 0.02 < before.mean() < 0.9
    for operator in LOCAL + CONNECTED:
        result = operator(image, ordering=ordering, mask=valid)
        after = ordering.select(result, mask=valid)
        assert_array_equal(after, operator(before, mask=valid, channel_axis=None), str(operator))

        changed = (result != image).reshape(*valid.shape, -1).any(axis=-1)
        may_change = (
            ndimage.distance_transform_edt(after == before) <= ordering.rim if (after != before).any() else False
        )
        assert not (changed & ~(valid & may_change)).any()
        for side in (True, False):
            assert colors_of(result, changed & (after == side)) <= colors_of(image, valid & (before == side))
        changes += changed.sum()
    assert changes


@pytest.mark.parametrize("footprint", FOOTPRINTS.values(), ids=FOOTPRINTS)
@pytest.mark.parametrize("operator", [mm.opening, mm.closing])
def test_filters_are_idempotent_to_the_bit_with_any_footprint(operator, footprint):
    red = SelectiveOrdering("red")
    once = operator(PHOTO, footprint, ordering=red)
    assert_array_equal(red.select(once), operator(red.select(PHOTO), footprint))
    assert_array_equal(operator(once, footprint, ordering=red), once)
    assert (once != PHOTO).any()


@pytest.mark.parametrize("operator", [*LOCAL, *CONNECTED, mm.grain_filter])
def test_an_image_without_the_target_comes_back_as_it_was(operator):
    assert_array_equal(operator(data.camera()[:30, :30], ordering=SelectiveOrdering("red")), data.camera()[:30, :30])


def test_a_new_color_comes_from_nearby():
    places = np.moveaxis(np.indices((60, 60)), 0, -1)
    image = np.dstack([places, ndimage.binary_dilation(np.eye(60), disk(2)) * 1000])
    result = mm.opening(image, disk(4), ordering=SelectiveOrdering([30, 30, 1000], tolerance=100))
    assert not result[..., 2].any()
    assert np.abs(result[..., :2] - places).max() <= 8


@every_case
@pytest.mark.parametrize("has_gaps", [False, True])
def test_chunks_give_the_result_of_the_whole(image, ordering, has_gaps):
    valid = valid_for(image, ordering, has_gaps)
    repeats = [1] * (valid.ndim - 1) + [3]
    image, valid = np.tile(image, repeats + [1] * (image.ndim - valid.ndim)), np.tile(valid, repeats)
    lazy = da.from_array(image, chunks=37)
    assert_array_equal(ordering.select(lazy, mask=valid), ordering.select(image, mask=valid))
    for operator in (
        mm.dilation,
        mm.opening,
        mm.median,
        mm.white_tophat,
        mm.gradient,
        partial(mm.erosion, mode="wrap"),
    ):
        result = operator(lazy, ordering=ordering, mask=valid)
        assert result.npartitions > 1
        assert_array_equal(result, operator(image, ordering=ordering, mask=valid), str(operator))


@every_case
def test_a_top_hat_is_zero_wherever_the_filter_changes_nothing(image, ordering):
    for tophat, operator in ((mm.white_tophat, mm.opening), (mm.black_tophat, mm.closing)):
        hat, shape = tophat(image, ordering=ordering), ordering.select(image)
        changed = (operator(image, ordering=ordering) != image).reshape(*shape.shape, -1).any(axis=-1)
        assert not hat[~changed].any()
        assert hat[changed].any()
        assert_array_equal(tophat(image, ordering=ordering, metric="weight"), tophat(shape, channel_axis=None))


@pytest.mark.parametrize("marks", [mm.local_maxima, mm.h_minima, partial(mm.hit_or_miss, hit=[[0, 1, 1]])])
def test_peaks_and_patterns_are_those_of_the_shape(marks):
    red = SelectiveOrdering("red")
    assert_array_equal(marks(PHOTO, ordering=red) > 0, marks(red.select(PHOTO)) > 0)


def test_a_reconstruction_keeps_the_objects_that_the_seed_touches():
    red, seed = SelectiveOrdering("red"), PHOTO * (np.arange(50) < 9)[:, None]
    result = mm.reconstruction(seed, PHOTO, ordering=red)
    kept = ndimage.binary_propagation(red.select(seed), mask=red.select(PHOTO))
    assert_array_equal(red.select(result), kept)
    assert_array_equal(result[kept], PHOTO[kept])


@pytest.mark.parametrize("cls", [cm.Granulometry, cm.MorphologicalCovariance, cm.ColorTextureDescriptor])
def test_descriptors_describe_the_shapes(cls):
    red = SelectiveOrdering("red")
    expected = cls(cm.LexicographicOrdering(None)).fit_transform([red.select(PHOTO)])
    assert_array_equal(cls(red).fit_transform([PHOTO]), expected)
    assert expected.any()


def test_on_a_periodic_image_the_result_does_not_depend_on_where_the_seam_lies():
    erode = partial(mm.erosion, footprint=disk(2), ordering=SelectiveOrdering("red"), mode="wrap")
    assert_array_equal(erode(np.roll(PHOTO, (9, 21), (0, 1))), np.roll(erode(PHOTO), (9, 21), (0, 1)))


def test_an_ordered_image_chains_operators_and_lifts_binary_ones():
    red = SelectiveOrdering("red")
    ordered = pickle.loads(pickle.dumps(red.order(PHOTO, mask=VALID)))
    assert_array_equal(np.asarray(mm.dilation(mm.erosion(ordered))), mm.opening(PHOTO, ordering=red, mask=VALID))
    filled = ndimage.binary_fill_holes(red.select(PHOTO))
    assert_array_equal(red.select(np.asarray(red.order(PHOTO).with_ranks(filled))), filled)
    assert ordered._repr_png_().startswith(b"\x89PNG")


def test_the_versions_of_a_picture_give_one_result():
    for ordering in (SelectiveOrdering("red"), SelectiveOrdering("#b02020")):
        expected = mm.closing(PHOTO, disk(2), ordering=ordering)
        assert_array_equal(
            mm.closing(PHOTO * np.uint16(257), disk(2), ordering=ordering, n_jobs=2), expected * np.uint16(257)
        )
        assert_array_equal(mm.closing(np.float32(PHOTO / 255), disk(2), ordering=ordering), np.float32(expected / 255))


def test_small_images_in_a_batch_take_no_colors_from_each_other():
    tiles, red = np.stack(np.split(PHOTO, 10)), SelectiveOrdering("red")
    assert_array_equal(
        cm.Erosion(ordering=red).fit_transform(tiles), [mm.erosion(tile, ordering=red) for tile in tiles]
    )


def test_a_smoothed_line_leaves_no_trace_on_either_side_of_an_edge():
    clean = np.where(np.arange(40)[:, None] < 20, [230, 220, 200], [40, 120, 40]) * np.ones((21, 1, 1))
    cover = np.pad([0.3, 1, 0.3], 9)[:, None, None]
    marked = np.rint(clean + cover * ([0, 0, 255] - clean)).astype(np.uint8)
    assert_array_equal(mm.opening(marked, disk(2), ordering=SelectiveOrdering("#00f")), clean)
    assert (mm.opening(marked, disk(2), ordering=SelectiveOrdering("#00f", rim=0))[9] == marked[9]).all()


# What is selected.

SHADES = {
    "red": ["red", "crimson", "darkred", "firebrick", "#500508", "#e84040"],
    "orange": ["orange", "darkorange", "coral", "#c06010"],
    "yellow": ["yellow", "gold", "khaki", "#a09a10"],
    "green": ["green", "lime", "seagreen", "palegreen", "darkolivegreen", "#103818"],
    "blue": ["blue", "navy", "skyblue", "steelblue", "royalblue"],
    "purple": ["purple", "indigo", "darkviolet", "mediumpurple", "violet"],
    "pink": ["pink", "hotpink", "deeppink", "palevioletred"],
    "brown": ["saddlebrown", "sienna", "#4a2c12", "#8a6a48", "#705409"],
    "black": ["black", "#202024"],
    "gray": ["gray", "silver", "dimgray", "slategray"],
    "white": ["white", "ivory", "#e4e4e8"],
}


@pytest.mark.parametrize("word", WORDS)
def test_a_word_selects_its_shades_and_no_others(word):
    names, row = zip(*((name, cm.color.parse_color(shade)) for name in SHADES for shade in SHADES[name]), strict=True)
    assert SelectiveOrdering(word).select([row])[0].tolist() == [name == word for name in names]


def test_a_tolerance_widens_a_word_by_so_many_delta_e():
    colors = np.random.default_rng(0).integers(256, size=(1, 30_000, 3), dtype=np.uint8)
    lab, green = convert(colors[0], "lab"), SelectiveOrdering("green").select(colors)[0]
    distances = np.array([np.linalg.norm(lab[green] - each, axis=1).min() for each in lab[:500]])
    widened = SelectiveOrdering("green", tolerance=15).select(colors[:, :500])[0]
    assert widened[distances < 12].all()
    assert not widened[distances > 20].any()


def test_a_color_selects_by_delta_e_and_a_spectrum_by_its_own_units():
    distances = color.deltaE_cie76(convert(PHOTO, "lab"), convert(np.uint8([[[170, 30, 30]]]), "lab"))
    assert_array_equal(SelectiveOrdering((170, 30, 30), tolerance=25).select(PHOTO), distances <= 25)
    assert_array_equal(SelectiveOrdering(PHOTO[5, 7], tolerance=0).select(PHOTO), (PHOTO[5, 7] == PHOTO).all(axis=-1))
    near = [
        np.linalg.norm(BANDS - np.float64(each), axis=-1) <= 0.1 * np.linalg.norm(np.float64(each))
        for each in BANDS[9, ::20]
    ]
    assert_array_equal(SelectiveOrdering(BANDS[9, ::20]).select(BANDS), np.any(near, axis=0))


def test_a_pixel_of_three_deep_bands_is_a_spectrum_as_an_array_and_as_a_list():
    bands = PHOTO * np.uint16(20)
    for pixel in (bands[9, 9], bands[9, 9].tolist()):
        expected = np.linalg.norm(bands - np.float64(pixel), axis=-1) <= 300
        assert_array_equal(SelectiveOrdering(pixel, tolerance=300).select(bands), expected)


def test_an_ordering_selects_its_greater_colors_from_a_weight_on():
    for target, sign in ((cm.StainOrdering("eosin"), 1), (cm.ReferenceOrdering("red"), -1)):
        weights, learned = target.weights(PHOTO), SelectiveOrdering(target).fit([PHOTO])
        assert_array_equal(learned.select(PHOTO), sign * weights >= sign * learned.tolerance_)
        assert_array_equal(SelectiveOrdering(target).select(PHOTO), learned.select(PHOTO))
        assert 0.05 < learned.select(PHOTO).mean() < 0.95
        middle = weights.mean()
        assert_array_equal(SelectiveOrdering(target, tolerance=middle).select(PHOTO), sign * weights >= sign * middle)
        assert not SelectiveOrdering(target).select(np.full((3, 3, 3), 0.5)).any()


def test_a_fitted_target_survives_cloning_and_an_unfitted_one_is_fitted():
    trained = cm.SupervisedOrdering().fit([PHOTO], [IS_RED])
    expected = mm.opening(PHOTO, ordering=SelectiveOrdering(trained))
    assert (SelectiveOrdering(trained).select(PHOTO) == IS_RED).mean() > 0.95
    for target, y in ((trained, None), (FrozenEstimator(trained), None), (cm.SupervisedOrdering(), [IS_RED])):
        assert_array_equal(cm.Opening(ordering=SelectiveOrdering(target)).fit_transform([PHOTO], y)[0], expected)
    retuned = clone(SelectiveOrdering(trained)).set_params(target__color_space="lab")
    with pytest.raises(NotFittedError):
        retuned.order(PHOTO)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SelectiveOrdering("rde").select(PHOTO), "Did you mean 'red'"),
        (lambda: SelectiveOrdering("red").select(BANDS), "spectrum of 5 numbers"),
        (lambda: SelectiveOrdering([1, 2]).select(BANDS), "no target for an image of 5"),
        (lambda: SelectiveOrdering("dab").select(PHOTO), "StainOrdering"),
        (lambda: SelectiveOrdering("red,blue").select(PHOTO), "as a list"),
        (lambda: SelectiveOrdering(["red", cm.StainOrdering()]).select(PHOTO), "only target"),
        (lambda: SelectiveOrdering("red").select(PHOTO * 1.0), "Divide them.*as a spectrum"),
        (lambda: cm.plot.ordering_strip(SelectiveOrdering(), PHOTO), "its select"),
        (lambda: cm.plot.equipotentials(SelectiveOrdering()), "its select"),
        (lambda: SelectiveOrdering([]).select(PHOTO), "empty"),
        (lambda: SelectiveOrdering(None).select(PHOTO), "no target"),
        (lambda: SelectiveOrdering([0] * 5).select(BANDS), "Give a `tolerance`"),
        (lambda: SelectiveOrdering(tolerance=-1).select(PHOTO), "tolerance=-1"),
        (lambda: SelectiveOrdering(cm.MarginalOrdering()).select(PHOTO), "does not give each color a weight"),
        (lambda: mm.erosion(PHOTO, ordering=SelectiveOrdering(), structure=1), "Leave `structure` out"),
        (lambda: SelectiveOrdering().order(PHOTO).palette, "no palette"),
        (lambda: np.asarray(SelectiveOrdering("green").order([[0, 9]]).with_ranks([[0, 1]])), "no color of that side"),
    ],
)
def test_what_cannot_be_selected_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
