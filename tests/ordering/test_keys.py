"""8-bit colors compare by keys just as they do by ranks, however they are stored."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage.morphology import disk

import skcolormorph as cm
from skcolormorph import morphology as mm
from skcolormorph._base import Pixels
from skcolormorph._kernels.color import lab
from skcolormorph._kernels.ranking import keys
from skcolormorph._order import arrange_directly
from skcolormorph.color import convert, to_rgb
from skcolormorph.color._encoding import to_counts
from skcolormorph.ordering._base import resolve
from tests.oracles import PSEUDO_ORDERS, fitted, name, picture

NOISE = np.random.default_rng(0).integers(0, 256, (260, 261, 3), np.uint8)
NOISE[::2] = picture(shape=(130, 261), colors=60)
PACKED = [
    cm.LexicographicOrdering(),
    cm.LexicographicOrdering("lch", channels=("L", "-H")),
    cm.WitteOrdering(),
    cm.LexicographicOrdering("rgb", channels=("G", "-B")),
    cm.LexicographicOrdering("rgb", channels=("-B", "R", "G"), levels=(3, 5)),
    cm.LexicographicOrdering("hsv", channels="-S"),
    cm.AlphaModulusOrdering(),
    cm.AlphaModulusOrdering(30, color_space="rgb", channels=("-G", "R")),
    cm.QuantizedOrdering(),
    cm.QuantizedOrdering((30, 60), priority=("histogram", "exponential"), channels=("S", "-L")),
    cm.BitInterleavedOrdering(),
    cm.BitInterleavedOrdering(channels=("-B", "R")),
    cm.BitInterleavedOrdering("hsl", channels=("L", "S")),
]


@pytest.mark.parametrize("ordering", PACKED, ids=name)
def test_keys_sort_colors_as_ranks_do(ordering):
    ordering = fitted(ordering)
    packed = arrange_directly(resolve(ordering, [Pixels(NOISE)]), Pixels(NOISE))
    ordered = keys.pack(ordering.order(NOISE).palette, packed.lattice.packing)
    assert np.isfinite(ordered).all() and ordered.min() >= np.finfo(float).tiny
    assert (np.diff(ordered) > 0).all()


@pytest.mark.parametrize("footprint", [disk(3), np.ones((15, 4)), np.eye(49), np.ones((1, 600))], ids=np.shape)
@pytest.mark.parametrize("operator", [mm.opening, mm.gradient, mm.black_tophat, mm.toggle_contrast, mm.occo], ids=name)
def test_operators_on_keys_equal_those_on_ranks(operator, footprint):
    image, mask = NOISE[:60, :131], NOISE[:60, :131, 0] > 60
    for options in ({}, {"mask": mask, "mode": ("reflect", "wrap"), "n_jobs": 2}):
        expected = operator(cm.LexicographicOrdering().order(image), footprint, **options)
        assert_array_equal(operator(image, footprint, **options), np.asarray(expected))


def test_colors_of_one_key_place_are_in_one_order_however_they_are_stored():
    terms = keys.luminance_terms()
    codes = np.arange(0, 1 << 24, 5)
    colors = (codes[:, None] >> np.array([16, 8, 0]) & 255).astype(np.uint8)
    places = terms[np.arange(3), colors].sum(axis=1)
    by_place = np.argsort(places)
    near = np.flatnonzero(np.diff(places[by_place]) <= 3)
    pairs = colors[by_place[near[:, None] + [0, 1]]]
    assert (np.diff(places[by_place])[near] == 0).any()
    expected = mm.erosion(pairs, [[1, 1, 1]])
    for stored, scale in [(np.uint16, 257), (np.float64, 1 / 255), (np.float32, 1 / 255), (np.int64, 1)]:
        assert_array_equal(
            np.rint(mm.erosion((pairs * np.float64(scale)).astype(stored), [[1, 1, 1]]) / scale), expected
        )
    assert np.ptp(convert(pairs, "lab")[..., 0], axis=1).max() < 1e-8


def test_colors_of_one_lightness_are_ordered_by_the_next_channel(rng):
    opponents = rng.uniform(-20, 20, (200, 2))
    image = to_rgb(np.column_stack([np.full(200, 60), opponents]), "lab")[None]
    assert_array_equal(cm.LexicographicOrdering().order(image).ranks[0].argsort(), opponents[:, 0].argsort())


@pytest.mark.parametrize("ordering", [cm.ReferenceOrdering("teal"), *PSEUDO_ORDERS], ids=name)
def test_a_large_picture_is_ranked_as_its_parts_are_in_every_storage(ordering):
    large = np.tile(NOISE[:40], (14, 1, 1))
    expected = mm.erosion(large[:41], ordering=ordering)[:40]
    for stored in (large, large * np.uint16(257), large / 255, large * np.float32(1 / 255), large / 255.00001):
        result = mm.erosion(stored, ordering=ordering, n_jobs=2)
        assert np.isin(result[:40], stored[:40]).all()
        if stored.max() != 255 / 255.00001:
            assert_array_equal(np.rint(result[:40] / stored.max() * 255), expected)


def test_the_cube_root_is_the_librarys(rng):
    counts = np.concatenate([rng.uniform(0, 65535, 5000), rng.uniform(65535, 1e6, 100)])
    light = np.where(counts > 0.04045 * 65535, ((counts / 65535 + 0.055) / 1.055) ** 2.4, counts / 65535 / 12.92)
    expected = np.where(light > (6 / 29) ** 3, 116 * np.cbrt(light) - 16, light * (29 / 3) ** 3)
    assert_allclose(lab.lab_from_srgb(np.repeat(counts[:, None], 3, axis=1))[:, 0], expected, rtol=4e-15, atol=1e-14)


@pytest.mark.parametrize("step", [cm.Opening(disk(2), mode=("wrap", "ignore")), cm.Gradient(np.ones((2, 3)))], ids=name)
@pytest.mark.parametrize("ordering", [None, cm.DepthOrdering(), cm.ReferenceOrdering("mean"), *PSEUDO_ORDERS], ids=name)
def test_tiles_filtered_many_at_a_time_equal_those_filtered_alone(step, ordering):
    tiles = np.stack([picture(seed) for seed in range(11)])
    step = step.set_params(ordering=ordering, n_jobs=2).fit(tiles)
    expected = [step.transform([tile])[0] for tile in tiles]
    assert_array_equal(step.transform(tiles), np.stack(expected), strict=True)
    np.testing.assert_equal(step.transform(list(tiles)), expected)


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_floats_near_the_grid_are_snapped_whichever_way_they_are_read(dtype, rng):
    levels = rng.integers(0, 256, (3000, 3)) * 257 if dtype == np.float16 else rng.integers(0, 65536, (3000, 3))
    on_grid = (levels / 65535).astype(dtype)
    assert_array_equal(to_counts(on_grid), levels)
    assert_array_equal(to_counts(on_grid, keep_integers=True), levels)
    mixed = np.vstack([on_grid, np.array([[-0.2, 1.2, 0.5]], dtype)])
    assert_array_equal(to_counts(mixed, keep_integers=True), [*levels, [0, 65535, 32767.5]])
