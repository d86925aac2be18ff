"""An operator gives on keys what it gives on ranks, also where the images are made to tie."""

from functools import cache, partial

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from skimage.morphology import ball, disk

import skcolormorph as cm
from skcolormorph import morphology as mm
from skcolormorph._base import Pixels
from skcolormorph._kernels.ranking import keys
from skcolormorph._order import _arrange, _keyed, keys_pay_off
from skcolormorph.color import to_rgb
from skcolormorph.morphology import _evaluation
from skcolormorph.ordering._user import default_ordering, order_for
from tests.oracles import TOTAL_ORDERS, fitted, name, picture

SHAPE = 41, 70
OPERATORS = [
    partial(mm.erosion, footprint=disk(2)),
    partial(mm.dilation, footprint=[[1, 0, 0], [0, 1, 1]]),
    partial(mm.dilation, footprint=[[1]]),
    partial(mm.closing, footprint=np.ones((2, 3))),
    partial(mm.median, footprint=np.ones((3, 3))),
    partial(mm.rank_filter, footprint=disk(2), rank=3),
    mm.gradient,
    mm.white_tophat,
    mm.toggle_contrast,
    mm.occo,
    partial(mm.hit_or_miss, hit=[[0, 1, 0]], miss=[[1, 0, 1]]),
]


def scattered(colors, shape=SHAPE):
    return colors[np.random.default_rng(0).integers(len(colors), size=shape)]


@cache
def same_luminance():
    """8-bit colors, in pairs that share a place in the order by luminance or lie one place apart."""
    codes = np.arange(0, 1 << 24, 5)
    colors = (codes[:, None] >> np.array([16, 8, 0]) & 255).astype(np.uint8)
    places = keys.luminance_terms()[np.arange(3), colors].sum(axis=1)
    by_place = np.argsort(places)
    steps = np.diff(places[by_place])
    return colors[by_place[np.append(np.flatnonzero(steps == 0)[:2], np.flatnonzero(steps == 1)[0])[:, None] + [0, 1]]]


def with_alpha(image, levels):
    return np.dstack([image, scattered(np.array(levels, image.dtype), image.shape[1::-1]).T])


def made_to_tie(kind):
    rng = np.random.default_rng(1)
    noise, pairs = rng.integers(0, 65536, (*SHAPE, 3), np.uint16), scattered(same_luminance().reshape(-1, 3))
    one_lightness = to_rgb(np.dstack([np.full(SHAPE, 60), rng.uniform(-20, 20, (*SHAPE, 2))]), "lab")
    bands = rng.integers(0, 2, (*SHAPE, 30), np.uint16)
    bands[..., :16] *= rng.random((*SHAPE, 1)) < 0.5  # These pixels tie in their first sixteen bands.
    return {
        "16 bits": np.where(noise[..., :1] < 9000, pairs * np.uint16(257), noise),
        "floats of one luminance": np.float32(pairs / 255),
        "floats of one lightness": np.where(noise[..., :1] < 40000, one_lightness, noise / 65535),
        "16 bits with alpha": with_alpha(pairs * np.uint16(257), [0, 1, 2, 65535]),
        "8 bits with alpha": with_alpha(pairs, [0, 1, 2, 255]),
        "any 8 bits with alpha": with_alpha((noise >> 8).astype(np.uint8), [0, 7, 255]),
        "bands": bands,
        "signed bands": bands[..., 14:19].astype(np.int64) - 1,
        "float bands": bands[..., 14:16] * (1 + 1e-13 * rng.integers(0, 3, (*SHAPE, 2))),
    }[kind]


@pytest.fixture
def on_small_tiles(monkeypatch):
    monkeypatch.setattr(_evaluation, "keys_pay_off", lambda order, pixels: order.compares_colors)
    monkeypatch.setattr(_evaluation, "_TILE", 1)
    monkeypatch.setattr(_evaluation, "_WIDE_TILE", 1)


def assert_same_as_on_ranks(operator, image, ordering, **options):
    for mask, n_jobs in ((None, 1), (np.random.default_rng(2).random(image.shape[:-1]) < 0.8, 2)):
        expected = np.asarray(operator(ordering.order(image, mask=mask), **options))
        assert_array_equal(operator(image, ordering=ordering, mask=mask, n_jobs=n_jobs, **options), expected)


@pytest.mark.parametrize(
    "kind",
    [
        "16 bits",
        "floats of one luminance",
        "floats of one lightness",
        "16 bits with alpha",
        "8 bits with alpha",
        "any 8 bits with alpha",
        "bands",
        "signed bands",
        "float bands",
    ],
)
def test_each_type_of_image(kind, on_small_tiles):
    image = made_to_tie(kind)
    for operator in OPERATORS:
        assert_same_as_on_ranks(operator, image, default_ordering(image.shape[-1]))


@pytest.mark.parametrize("ordering", TOTAL_ORDERS, ids=name)
def test_each_ordering(ordering, on_small_tiles):
    image = picture(shape=SHAPE) * np.uint16(257) ^ scattered(np.eye(3, dtype=np.uint16))
    assert_same_as_on_ranks(partial(mm.erosion, footprint=disk(1)), image, fitted(ordering))


@pytest.mark.parametrize("mode", ["reflect", "mirror", "nearest", "wrap", ("wrap", "ignore")], ids=str)
def test_each_border(mode, on_small_tiles):
    for operator in (mm.opening, mm.median):
        assert_same_as_on_ranks(operator, made_to_tie("floats of one lightness"), cm.LexicographicOrdering(), mode=mode)


def test_a_volume(on_small_tiles):
    volume = made_to_tie("floats of one lightness")[:40].reshape(4, 20, 35, 3)
    for operator in (mm.erosion, mm.median):
        assert_same_as_on_ranks(partial(operator, footprint=ball(1)), volume, cm.LexicographicOrdering())


def test_a_tie_between_the_far_corners_of_a_window(on_small_tiles):
    for first, last in same_luminance()[0], same_luminance()[0, ::-1]:
        image = np.full((5, 9, 3), 65535, np.uint16)
        image[0, 0], image[-1, -1] = first * np.uint16(257), last * np.uint16(257)
        assert_same_as_on_ranks(partial(mm.erosion, footprint=np.ones((5, 9))), image, cm.LexicographicOrdering())


def test_a_projection_of_many_bands(on_small_tiles, monkeypatch):
    monkeypatch.setattr(_keyed, "_MOST_COORDINATES", 1)
    monkeypatch.setattr(_keyed, "_AT_ONCE", 3000)
    image = made_to_tie("bands")
    ordering = cm.ProjectionOrdering().fit([image])
    assert_same_as_on_ranks(mm.opening, image, ordering)
    components = ordering.transformer_.transform(image.reshape(-1, 30).astype(float))
    np.testing.assert_allclose(ordering.weights(image).ravel(), components[:, 0], atol=1e-12)


@pytest.mark.parametrize("ordering", [*TOTAL_ORDERS, cm.ReferenceOrdering(9, color_space=None)], ids=name)
def test_keys_from_a_census(ordering, monkeypatch):
    monkeypatch.setattr(_arrange, "LARGE_IMAGE", 1)
    for operator in (mm.dilation, mm.median, mm.toggle_contrast):
        assert_same_as_on_ranks(operator, picture(shape=SHAPE), fitted(ordering))


def test_keys_are_chosen_where_colors_seldom_repeat(rng):
    noise = rng.integers(0, 65536, (300, 300, 3), np.uint16)
    repeated = np.tile(noise[:100, :100], (3, 3, 1))

    def by_keys(image, ordering=None):
        return keys_pay_off(order_for([Pixels(image)], ordering), Pixels(image))

    assert by_keys(noise) and by_keys(repeated) and not by_keys(noise >> 14)
    assert by_keys(noise, cm.ReferenceOrdering()) and not by_keys(repeated, cm.ReferenceOrdering())
    assert not by_keys(noise, cm.MarkerOrdering())
