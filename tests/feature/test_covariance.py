import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import make_pipeline

import skcolormorph as cm
from skcolormorph import MorphologicalCovariance
from skcolormorph.color import convert
from skcolormorph.morphology import dilation, erosion
from tests.oracles import PARTIAL_ORDERS, PSEUDO_ORDERS, TOTAL_ORDERS, fitted, name, picture

STEPS = np.array([(0, 1), (-1, 1), (-1, 0), (-1, -1)])
DISTANCES = (1, 3, 10, 12)  # The picture is 9×11: the third fits in one direction only, and the last in none.


def describe(image, *args, **kwargs):
    return MorphologicalCovariance(*args, **{"distances": DISTANCES} | kwargs).fit_transform([image])[0]


def paired(image, ranks, offset, pick):
    """Each pixel or its partner at ``offset``, whichever has the rank that ``pick`` picks."""
    out = image.copy()
    for pixel in np.ndindex(ranks.shape):
        partner = tuple(pixel + offset)
        if all(0 <= i < side for i, side in zip(partner, ranks.shape, strict=True)):
            out[pixel] = image[pick(pixel, partner, key=ranks.__getitem__)]
    return out


def slow_covariance(image, ranks, values=lambda image: image / 255, pick=min):
    """Equations 12 and 13, as (channel, angle, distance)."""
    sign = 1 if pick is min else -1
    sums = [[values(paired(image, ranks, sign * d * step, pick)).sum(axis=(0, 1)) for d in DISTANCES] for step in STEPS]
    return np.moveaxis(sums / values(image).sum(axis=(0, 1)), -1, 0)


@pytest.mark.parametrize("ordering", TOTAL_ORDERS, ids=name)
def test_covariance_is_the_volume_of_erosions_by_pairs(ordering):
    image, ordering = picture(), fitted(ordering)
    ranks = ordering.order(image).ranks
    expected = np.stack([slow_covariance(image, ranks, pick=pick) for pick in (min, max)], axis=1)
    assert_allclose(describe(image, FrozenEstimator(ordering), operator="both"), expected.ravel())


@pytest.mark.parametrize("ordering", [cm.QuantizedOrdering(), *PARTIAL_ORDERS, *PSEUDO_ORDERS], ids=name)
@pytest.mark.parametrize("operator", [erosion, dilation])
def test_covariance_agrees_with_the_operators_under_any_kind_of_order(ordering, operator):
    image, pair = picture(), np.zeros((7, 7), bool)
    pair[3, 3] = pair[0, 6] = True
    found = describe(image, ordering, distances=[3], angles=[45], operator=operator.__name__, normalize=False)
    assert_allclose(found, operator(image, pair, ordering=ordering).sum(axis=(0, 1)) / 255)


def test_hue_is_summed_as_its_distance_to_the_reference():
    def values(image):
        hsl = convert(image, "hsl")
        hsl[..., 0] = abs((hsl[..., 0] - 200 + 180) % 360 - 180)
        return hsl

    image, ordering = picture(), cm.LexicographicOrdering("hsl", hue_reference=200)
    expected = slow_covariance(image, ordering.order(image).ranks, values)
    assert_allclose(describe(image, ordering, color_space="hsl"), expected.ravel())


def test_signed_channels_are_shifted_before_they_are_normalized():
    image = picture()
    ranks = cm.LexicographicOrdering().order(image).ranks
    expected = slow_covariance(image, ranks, lambda image: np.add(convert(image, "lab"), (0, 128, 128)))
    assert_allclose(describe(image, color_space="lab"), expected.ravel())


def test_a_gray_image_is_summed_in_its_own_units(rng):
    gray = rng.uniform(0, 5000, (9, 11))
    assert_allclose(describe(gray), slow_covariance(gray[..., None], gray, np.asarray).ravel())
    assert describe(gray, normalize=False)[-1] == pytest.approx(gray.sum())


def test_a_channel_without_volume_gives_one():
    assert_array_equal(describe(picture() * np.uint8([1, 0, 1])).reshape(3, -1)[1], 1)


def test_storage_does_not_change_the_features():
    image = picture()
    for same in (image * np.uint16(257), image / 255, np.float32(image / 255)):
        assert_array_equal(describe(same, cm.QuantizedOrdering()), describe(image, cm.QuantizedOrdering()))


def test_pooled_covariance_is_the_mean_over_eight_directions_and_ignores_turns():
    image = picture()
    pooled = describe(image, pooled=True)
    assert_allclose(pooled, describe(image, angles=range(0, 360, 45)).reshape(3, 8, -1).mean(axis=1).ravel())
    for turned in (np.rot90(image), image[::-1]):
        assert_allclose(describe(turned, pooled=True), pooled)


def test_an_ordering_may_be_a_step_of_its_own():
    images, covariance = [picture(1), picture(2, (20, 7))], MorphologicalCovariance(n_jobs=2)
    inside = clone(covariance).set_params(ordering=cm.MarkerOrdering()).fit_transform(images)
    assert_array_equal(make_pipeline(cm.MarkerOrdering(), covariance).fit_transform(images), inside)


def test_each_name_tells_its_feature():
    whole = MorphologicalCovariance(operator="both").fit([picture()])
    features = dict(zip(whole.get_feature_names_out(), whole.transform([picture()])[0], strict=True))
    assert len(features) == 600
    alone = describe(picture(), distances=[5], angles=[135], operator="dilation")
    assert features["G dilation at 135 deg distance 5"] == alone[1]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"distances": []}, "sequence of whole numbers"),
        ({"distances": 3}, "sequence of whole numbers"),
        ({"distances": [0, 1]}, "at least 1"),
        ({"distances": [1.5]}, "whole number"),
        ({"distances": [3, 1]}, "Sort it"),
        ({"angles": [0, 0]}, "distinct degrees"),
        ({"angles": [np.nan]}, "finite"),
        ({"operator": "erode"}, "Use one of 'erosion'"),
        ({"color_space": "cmyk"}, "Unknown color space"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(ValueError, match=message):
        describe(picture(), **parameters)


def test_volumes_are_refused():
    with pytest.raises(ValueError, match="Pass slices"):
        describe(picture(shape=(4, 5, 6)))


def test_gray_beside_color_is_refused_with_a_remedy_that_works():
    images = [picture(), picture()[..., 0]]
    with pytest.raises(ValueError, match="color_space='rgb'"):
        MorphologicalCovariance().fit_transform(images)
    assert MorphologicalCovariance(color_space="rgb").fit_transform(images).shape == (2, 300)
