import colorsys

import numpy as np
import pytest
from skimage import color as skcolor

from skcolormorph.color import convert, delta_e, parse_color, to_rgb
from skcolormorph.color._gamut import chroma_ridge, lab_in
from tests.oracles import picture

SPACES = ["rgb", "lab", "lch", "hsl", "hsv", "hsy", "lsh"]
COLORS = picture(shape=(500,), colors=500)


def test_lab_agrees_with_scikit_image():
    np.testing.assert_allclose(convert(COLORS, "lab"), skcolor.rgb2lab(COLORS), atol=0.01)


def test_hsl_and_hsv_agree_with_the_standard_library():
    hls = np.array([colorsys.rgb_to_hls(*color) for color in COLORS / 255])
    hsv = np.array([colorsys.rgb_to_hsv(*color) for color in COLORS / 255])
    np.testing.assert_allclose(convert(COLORS, "hsl"), hls[:, [0, 2, 1]] * [360, 1, 1], atol=1e-9)
    np.testing.assert_allclose(convert(COLORS, "hsv"), hsv * [360, 1, 1], atol=1e-9)


def test_hsy_and_lsh_follow_their_formulas():
    orange = np.array([1.0, 0.2, 0])
    hue = np.degrees(np.arccos(0.9 / np.sqrt(1 + 0.04 - 0.2)))
    np.testing.assert_allclose(convert(orange, "hsy"), [hue, 1, 0.2126 + 0.2 * 0.7152])
    np.testing.assert_allclose(convert(orange, "lsh"), [0.4, 1.5 * (1 - 0.4), 60 * (0.5 - 0.6 / 1.8)])


@pytest.mark.parametrize("space", SPACES)
def test_conversion_can_be_undone(space, rng):
    for colors in (COLORS / 255, rng.random((100, 3))):
        np.testing.assert_allclose(to_rgb(convert(colors, space), space), colors, atol=1e-9)


@pytest.mark.parametrize("space", SPACES)
def test_storage_does_not_change_a_single_bit(space):
    for stored in (COLORS.astype(np.uint16) * 257, COLORS / 255, COLORS * np.float32(1 / 255), COLORS.tolist()):
        np.testing.assert_array_equal(convert(stored, space), convert(COLORS, space))
    np.testing.assert_array_equal(convert((COLORS / 255).astype(np.float16), space), convert(COLORS, space))


def test_grays_are_exactly_neutral():
    grays = np.arange(65536, dtype=np.uint16)[:, None]
    lab = convert(grays, "lab")
    assert not lab[:, 1:].any()
    assert lab[[0, -1], 0].tolist() == [0, 100]
    assert not convert(grays, "lch")[:, 1:].any()
    assert not convert(grays, "hsy")[:, :2].any()


@pytest.mark.parametrize("given", ["orange", " Orange", "#ffa500", (255, 165, 0), (1.0, 165 / 255, 0)])
def test_every_way_to_name_a_color_agrees(given):
    np.testing.assert_array_equal(parse_color(given), np.array([255, 165, 0]) / 255)


@pytest.mark.parametrize("given", ["organge", (255.0, 0, 0), (1, 2), (256, 0, 0), None, (np.nan, 0, 0)])
def test_an_unknown_color_is_refused_with_the_forms_that_work(given):
    with pytest.raises(ValueError, match="CSS name"):
        parse_color(given)


def test_ciede2000_matches_sharmas_test_pair():
    assert delta_e([50, 2.6772, -79.7751], [50, 0, -82.7485], "ciede2000") == pytest.approx(2.0425, abs=1e-4)


@pytest.mark.parametrize("metric", ["cie76", "cie94", "CIE 2000", "cmc", "din99"])
def test_almost_equal_colors_differ_by_almost_nothing(metric):
    lab = convert(COLORS, "lab")
    assert delta_e(lab, lab * (1 + 1e-12), metric).max() < 1e-4


@pytest.mark.parametrize(("space", "light"), [("sRGB", "D65"), ("Adobe RGB (1998)", "D50")])
def test_the_ridge_has_the_highest_chroma_of_each_hue(space, light):
    def polar(lab):
        return np.arctan2(lab[:, 2], lab[:, 1]), np.hypot(lab[:, 1], lab[:, 2])

    ridge = chroma_ridge(space, light, 0.05)
    hue, chroma = polar(lab_in(np.indices((24,) * 3).reshape(3, -1).T / 23, space, light))
    excess = chroma - np.interp(hue, *polar(ridge), period=2 * np.pi)
    assert -0.1 < excess.max() < 0.1
    gaps = np.linalg.norm(np.diff(chroma_ridge(space, light, 2.0), axis=0), axis=1)
    assert np.median(gaps) == pytest.approx(2, abs=0.01)
