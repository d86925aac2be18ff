"""Each ordering that learns nothing, against its definition."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import ndimage

import skcolormorph as cm
from skcolormorph.color import convert, delta_e, parse_color
from skcolormorph.color._gamut import chroma_ridge
from skcolormorph.morphology import dilation, erosion
from tests.oracles import FOOTPRINTS, assert_sorted_by, picture, slow_filter

IMAGE = picture(shape=(20, 20), colors=300)


def lightness(color):
    return Fraction(int(max(color)) + int(min(color)), 2)


def level(color):
    return math.floor(lightness(color) + Fraction(1, 2))


def saturation(color):
    return Fraction(int(max(color)) - int(min(color))) / (255 - abs(2 * lightness(color) - 255) or 1)


def lab(color):
    return convert(color, "lab")


def algorithm_1(alpha, priority):
    groups = []
    while len(groups) < 256:
        groups += [len(set(groups))] * max(1, math.ceil(alpha * priority(len(groups) / 255)))
    return groups


def test_lexicographic_compares_channels_in_turn():
    assert_sorted_by(cm.LexicographicOrdering(), IMAGE, lab)
    assert_sorted_by(
        cm.LexicographicOrdering("hsl", channels=("L", "-S")), IMAGE, lambda c: (lightness(c), -saturation(c))
    )
    assert_sorted_by(cm.LexicographicOrdering(None, channels=(2, "-0")), IMAGE, lambda c: (c[2], -c[0]))
    assert_sorted_by(cm.LexicographicOrdering("rgb", channels="G"), IMAGE, lambda c: (c[1],))


def test_levels_cut_the_first_channel_into_equal_parts():
    ordering = cm.LexicographicOrdering("rgb", channels=("R", "B"), levels=5)
    assert_sorted_by(ordering, IMAGE, lambda c: (min(5 * c[0] // 255, 4), c[2], c[0]))


def test_hues_compare_by_nearness_to_the_reference_across_zero():
    def key(color):
        return (-round(abs((convert(color, "hsv")[0] - 350 + 180) % 360 - 180), 6),)

    assert_sorted_by(cm.LexicographicOrdering("hsv", channels="H", hue_reference=-10), IMAGE, key)


@pytest.mark.parametrize("alpha", [1, 4, 10, 300])
def test_alpha_modulus_takes_the_floor_and_is_the_constant_priority(alpha):
    for ordering in (cm.AlphaModulusOrdering(alpha), cm.QuantizedOrdering(alpha, priority="constant")):
        assert_sorted_by(ordering, IMAGE, lambda c: (level(c) // alpha, saturation(c), lightness(c)))


@pytest.mark.parametrize(
    ("priority", "formula"),
    [
        ("double_sigmoid", lambda x: min(1, (1 / (1 + math.exp(2.5 - 10 * min(x, 1 - x))) - 0.0758) / 0.84834)),
        ("exponential", lambda x: (math.exp(x) - 1) / (math.e - 1)),
        (math.sqrt, math.sqrt),
    ],
)
def test_quantized_follows_algorithm_1(priority, formula):
    groups = algorithm_1(10, formula)
    ordering = cm.QuantizedOrdering(priority=priority)
    assert_sorted_by(ordering, IMAGE, lambda c: (groups[level(c)], saturation(c), lightness(c)))


def test_the_histogram_priority_is_the_training_histogram_over_its_peak():
    training = [picture(1), picture(2, (30, 5))]
    counts = np.bincount([level(c) for image in training for c in image.reshape(-1, 3)], minlength=256).tolist()
    groups = algorithm_1(20, lambda x: Fraction(counts[round(255 * x)], max(counts)))
    ordering = cm.QuantizedOrdering(20, priority="histogram").fit(training)
    assert_sorted_by(ordering, IMAGE, lambda c: (groups[level(c)], saturation(c), lightness(c)))


def test_several_channels_can_be_quantized():
    ordering = cm.QuantizedOrdering((64, 32), priority="constant", color_space="rgb", channels=("G", "-R", "B"))
    assert_sorted_by(ordering, IMAGE, lambda c: (c[1] // 64, -(c[0] // 32), c[2], c[1], -c[0]))


def test_raw_channels_are_cut_over_their_learned_range():
    image = np.array([[[1000, 9], [1090, 5], [3550, 0]]])
    ordering = cm.AlphaModulusOrdering(10, color_space=None, channels=None).fit([image])
    assert ordering.weights(image).tolist() == [[0, 0, 25]]
    assert ordering.order(image).ranks.tolist() == [[1, 0, 2]]


def test_the_default_marker_is_the_papers_leveling():
    image = np.repeat(picture(shape=(12, 6)), 3, axis=1) // 4
    f = np.apply_along_axis(level, 2, image)
    g = ndimage.grey_closing(ndimage.grey_opening(f, 7, mode="nearest"), 7, mode="nearest")
    for _ in range(f.size):
        g = np.where(g < f, np.minimum(f, np.maximum(g, ndimage.maximum_filter(g, 3) - 3)), g)
    for _ in range(f.size):
        g = np.where(g > f, np.maximum(f, np.minimum(g, ndimage.minimum_filter(g, 3) + 3)), g)
    np.testing.assert_array_equal(cm.MarkerOrdering().weights(image), g)

    keys = [(m, saturation(c), lightness(c), *c) for m, c in zip(g.ravel(), image.reshape(-1, 3), strict=True)]
    ranks = cm.MarkerOrdering().order(image).ranks.ravel()
    assert ranks.tolist() == [sorted(set(keys)).index(key) for key in keys]


def test_any_transformer_can_make_the_marker():
    square = np.ones((3, 3))
    ordering = cm.MarkerOrdering(cm.Dilation(square)).fit([IMAGE])
    np.testing.assert_array_equal(ordering.weights(IMAGE), dilation(np.apply_along_axis(level, 2, IMAGE), square))


def test_reference_orders_by_distance_then_by_angulos_cascade():
    assert_sorted_by(cm.ReferenceOrdering("red"), IMAGE, lambda c: (-np.linalg.norm(lab(c) - lab([255, 0, 0])),))
    in_rgb = cm.ReferenceOrdering("black", color_space="rgb")
    assert_sorted_by(in_rgb, IMAGE, lambda c: (-(c**2).sum(), c[1], c[0], c[2]))
    raw = cm.ReferenceOrdering([300, 0, -7], color_space=None)
    assert_sorted_by(raw, IMAGE, lambda c: (-((c - [300, 0, -7]) ** 2).sum(),))


@pytest.mark.parametrize("metric", ["cie94", "ciede2000", "cmc"])
def test_reference_weights_can_be_any_delta_e(metric):
    expected = delta_e(lab(parse_color("gold")), lab(IMAGE), metric)
    np.testing.assert_allclose(cm.ReferenceOrdering("gold", metric=metric).weights(IMAGE), expected)


def test_polar_distance_follows_the_law_of_cosines():
    hue, s, light = np.moveaxis(convert(IMAGE, "hsl"), -1, 0)
    expected = np.sqrt((light - 0.5) ** 2 + s**2 + 1 - 2 * s * np.cos(np.radians(hue)))
    np.testing.assert_allclose(cm.ReferenceOrdering("red", color_space="hsl").weights(IMAGE), expected)


def test_spherical_breaks_ties_by_elevation_then_azimuth():
    def key(color):
        x, y, z = color - 1.0
        elevation, azimuth = round(math.atan2(x, math.hypot(y, z)), 9), math.atan2(z, y)
        return -(x * x + y * y + z * z), abs(elevation), elevation, abs(azimuth), azimuth

    assert_sorted_by(cm.SphericalOrdering([1, 1, 1], color_space=None), np.indices((4, 4, 4)).T.reshape(8, 8, 3), key)


def test_witte_prefers_light_then_gray():
    assert_sorted_by(cm.WitteOrdering(), IMAGE, lambda c: (lab(c)[0],))
    keys = np.array(list(cm.WitteOrdering().criteria(np.array([[50.0, 3, 4], [50, 0, -1], [50, 0, 1]]))))
    assert np.lexsort(keys[::-1]).tolist() == [0, 1, 2]


def test_gamut_weight_is_the_sum_of_two_potentials():
    light, a, b = np.moveaxis(lab(IMAGE), -1, 0)
    chroma = np.maximum(np.hypot(a, b), 0.01)
    distances = np.linalg.norm(lab(IMAGE)[..., None, :] - chroma_ridge("sRGB", "D65", 2.0), axis=-1)
    expected = np.arcsinh((100 - light) / chroma) + np.arcsinh((100 + light) / chroma) - (1 / distances.clip(1)).sum(-1)
    ordering = cm.GamutPotentialOrdering()
    np.testing.assert_allclose(ordering.weights(IMAGE), expected)
    assert_sorted_by(ordering, IMAGE, lambda c: (-ordering.weights(c[None, None]).item(),))
    assert_sorted_by(cm.GamutPotentialOrdering(levels=1), IMAGE, lambda c: (lab(c)[0],))


@pytest.mark.parametrize("options", [{}, {"rgb_space": "ProPhoto RGB", "illuminant": "D50"}, {"illuminant": "A"}])
def test_gamut_dilation_grows_vivid_colors_and_light_grays(options):
    colors = [[[0, 0, 0], [128, 128, 128], [255, 255, 255], [150, 170, 150], [0, 255, 0]]]
    ranks = cm.GamutPotentialOrdering(**options).order(colors).ranks[0]
    assert ranks[0] < ranks[1] < ranks[2]
    assert ranks[1] < ranks[3] < ranks[4]


def test_bits_are_interleaved():
    def key(color):
        return ["".join(bits) for bits in zip(*(f"{channel:08b}" for channel in color), strict=True)]

    assert_sorted_by(cm.BitInterleavedOrdering(), IMAGE, key)


@pytest.mark.parametrize("footprint", FOOTPRINTS.values(), ids=FOOTPRINTS)
@pytest.mark.parametrize(("operator", "sign"), [(erosion, -1), (dilation, 1)])
def test_pseudo_orders_follow_their_rules(footprint, operator, sign):
    def rest(color):
        return saturation(color), lightness(color), *color

    def scan(colors):
        best = colors[0]
        for rival in colors[1:]:
            gap = level(rival) - level(best)
            if (gap > 0 if abs(gap) > 30 else rest(rival) > rest(best)) == (sign > 0):
                best = rival
        return best

    def trim(colors):
        limit = sorted((sign * lightness(c) for c in colors), reverse=True)[math.ceil(len(colors) * 2 / 5) - 1]
        return (max if sign > 0 else min)((c for c in colors if sign * lightness(c) >= limit), key=rest)

    image = picture()
    for ordering, rule in [(cm.AlphaLexicographicOrdering(30), scan), (cm.AlphaTrimmedOrdering(0.4), trim)]:
        expected = slow_filter(image, footprint, rule, mirrored=sign > 0)
        np.testing.assert_array_equal(operator(image, footprint, ordering=ordering), expected)


@pytest.mark.parametrize(
    ("ordering", "message"),
    [
        (cm.LexicographicOrdering("xyz"), "Unknown color space 'xyz'.*'lab'"),
        (cm.LexicographicOrdering(channels=("L", "S")), "Unknown channel 'S'.*'a', 'b'"),
        (cm.LexicographicOrdering(channels=[3]), "Unknown channel 3.*0 to 2"),
        (cm.LexicographicOrdering(channels=[]), "at least one"),
        (cm.LexicographicOrdering(levels=0), "at least 1"),
        (cm.AlphaModulusOrdering(0.5), "alpha=0.5.*at least 1"),
        (cm.QuantizedOrdering(np.nan), "alpha=nan"),
        (cm.QuantizedOrdering(priority="sigmoid"), "Did you mean 'double_sigmoid'"),
        (cm.QuantizedOrdering(priority=lambda x: 2), "Rescale"),
        (cm.QuantizedOrdering((1, 2, 3)), "more entries than `channels`"),
        (cm.QuantizedOrdering((1, 2, 3), priority=["constant"] * 2), "differ in length"),
        (cm.ReferenceOrdering("rde"), "Unknown color 'rde'"),
        (cm.ReferenceOrdering(color_space=None), "own units.*3 numbers"),
        (cm.ReferenceOrdering(metric="manhattan"), "Unknown metric"),
        (cm.SphericalOrdering(color_space="hsl"), "polar"),
        (cm.GamutPotentialOrdering("Adobe RGB"), r"Adobe RGB \(1998\)"),
        (cm.GamutPotentialOrdering(illuminant="sun"), "Unknown illuminant"),
        (cm.AlphaTrimmedOrdering(10), "at most 1"),
    ],
)
def test_a_bad_parameter_gets_cause_and_remedy(ordering, message):
    with pytest.raises(ValueError, match=message):
        ordering.order(IMAGE)
