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


def statistics(image, *args, **kwargs):
    model = MorphologicalCovariance(*args, **{"distances": (1, 3), "statistics": "all"} | kwargs).fit([image])
    return dict(zip(model.get_feature_names_out(), model.transform([image])[0], strict=True))


@pytest.mark.parametrize("has_holes", [False, True])
@pytest.mark.parametrize("ordering", [cm.QuantizedOrdering(), cm.ReferenceOrdering("red")], ids=name)
def test_all_statistics_are_those_of_what_a_pair_and_its_opposite_erode(ordering, has_holes):
    image = picture()
    valid = np.indices(image.shape[:2]).sum(axis=0) % 5 != (0 if has_holes else 9)
    ranks, lab = ordering.order(image).ranks, convert(image, "lab")

    def changes(offset):
        """One for each pair of valid pixels; zero where their colors are equal."""
        pairs = [(p, tuple(p + offset)) for p in np.ndindex(ranks.shape)]
        pairs = [(p, q) for p, q in pairs if min(q) >= 0 and np.less(q, ranks.shape).all() and valid[p] and valid[q]]
        forward, backward = (paired(lab, ranks, each, min) - lab for each in (offset, -offset))
        return np.array([forward[p] + backward[q] for p, q in pairs])

    near, far = ([changes(distance * step) for step in STEPS] for distance in (1, 3))

    def logs(by_angle, power):
        return np.log([np.mean(np.abs(each[:, 1]) ** power) ** (1 / power) + 0.01 for each in by_angle])

    def mean(function):
        return np.mean([function(each[:, 2], each[:, 0]).mean() for each in far])

    root_b, root_l = mean(lambda b, _: np.abs(b) ** 0.5), mean(lambda _, light: np.abs(light) ** 0.5)
    variances = mean(lambda b, _: np.abs(b)) - root_b**2, mean(lambda _, light: np.abs(light)) - root_l**2
    correlation = mean(np.multiply) / np.sqrt(mean(lambda b, _: b**2) * mean(lambda _, light: light**2))
    expected = {
        "a mean absolute change distance 1": logs(near, 1).mean(),
        "a mean absolute change from distance 1 to 3": np.mean(logs(far, 1) - logs(near, 1)),
        "a mean root change distance 1": np.mean(logs(near, 0.5) - logs(near, 1)),
        "a mean square change distance 1": np.mean(logs(near, 2) - logs(near, 1)),
        "a anisotropy of mean square change distance 3": logs(far, 2).std(),
        "coupling of changes of b with L distance 3": np.arctanh(0.99 * correlation),
        "coupling of root changes of b with L distance 3": (
            (mean(lambda b, light: np.abs(b * light) ** 0.5) - root_b * root_l) / np.sqrt(np.prod(variances))
        ),
        "L percentile 25": np.sort(lab[valid, 0])[valid.sum() // 4],
        "b mean": lab[valid, 2].mean(),
        "b spread": np.log(lab[valid, 2].std() + 0.01),
    }
    found = statistics(np.ma.masked_array(image, np.dstack([~valid] * 3)), ordering)
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=1e-4)


def test_all_statistics_follow_the_volumes_and_ignore_turns_and_storage():
    image, options = picture(), {"pooled": True, "statistics": "all"}
    volumes, expected = describe(image, pooled=True), describe(image, **options)
    assert_array_equal(expected[: len(volumes)], volumes)
    for same in (np.rot90(image), image[::-1], image / 255, np.dstack([image, np.full_like(image[..., 0], 255)])):
        assert_allclose(describe(same, **options), expected, atol=1e-4)


@pytest.mark.parametrize("n_bands", [1, 2, 5])
def test_all_statistics_of_bands_are_in_their_own_units(rng, n_bands):
    bands = rng.normal(size=(300, 200, n_bands))  # The kernel adds up so many pixels in more than one run.
    small, large = statistics(1e-20 * bands), statistics(1e30 * bands)
    expected = np.log(2 / np.sqrt(np.pi) * 1e30)
    assert large["0 mean absolute change distance 1"] == pytest.approx(expected, abs=0.01)
    assert large["0 mean root change distance 1"] == pytest.approx(small["0 mean root change distance 1"], abs=1e-5)
    assert np.isfinite(list(statistics(np.zeros((1, 1, n_bands)), angles=[0]).values())).all()


def test_under_a_selective_order_all_statistics_describe_the_shape():
    image, red = picture(), cm.SelectiveOrdering("red", tolerance=30)
    assert statistics(image, red) == statistics(red.select(image))
