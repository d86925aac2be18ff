"""Each learned ordering, against a direct computation."""

from collections import Counter

import numpy as np
import pytest
from sklearn.decomposition import PCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.exceptions import NotFittedError
from sklearn.naive_bayes import GaussianNB
from sklearn.preprocessing import FunctionTransformer

import skcolormorph as cm
from skcolormorph._base import Pixels
from skcolormorph.color import convert
from skcolormorph.ordering._learned.census import take_census
from tests.oracles import assert_sorted_by, name, picture

IMAGE, OTHER = picture(0), picture(1, (5, 4))
PIXELS = IMAGE.reshape(-1, 3) / 255


def test_mahalanobis_uses_the_training_covariance():
    training = convert(np.concatenate([IMAGE.reshape(-1, 3), OTHER.reshape(-1, 3)]), "lab")
    offsets = convert(IMAGE, "lab") - [100, 0, 0]
    expected = np.sqrt(np.einsum("...i,ij,...j", offsets, np.linalg.inv(np.cov(training.T, bias=True)), offsets))
    np.testing.assert_allclose(cm.ReferenceOrdering(metric="mahalanobis").fit([IMAGE, OTHER]).weights(IMAGE), expected)


def test_the_rarer_color_is_the_greater_and_unseen_colors_are_rarest():
    counts = Counter(map(tuple, IMAGE.reshape(-1, 3).tolist()))
    mixed = np.concatenate([IMAGE[:5, :4], OTHER])
    assert_sorted_by(cm.HistogramOrdering().fit([IMAGE]), mixed, lambda c: (-counts[tuple(c)],))
    assert_sorted_by(cm.HistogramOrdering(per_image=True).fit([OTHER]), IMAGE, lambda c: (-counts[tuple(c)],))


def test_each_image_weighs_its_sample_weight_whatever_its_size():
    ordering = cm.HistogramOrdering().fit([np.zeros((50, 50), int), [[1, 2]]], sample_weight=[1, 3])
    np.testing.assert_allclose(ordering.weights([[0, 1, 2, 3]]), [[0.25, 0.375, 0.375, 0]])


@pytest.mark.parametrize("ordering", [cm.HistogramOrdering(), cm.HistogramPotentialOrdering(bins=9)], ids=name)
def test_partial_fits_add_up_to_one_fit(ordering):
    expected = ordering.fit([IMAGE, OTHER, IMAGE[:2]], sample_weight=[1, 2, 5]).weights(IMAGE)
    ordering.fit([IMAGE]).partial_fit([OTHER, IMAGE[:2]], sample_weight=[2, 5])
    np.testing.assert_allclose(ordering.weights(IMAGE), expected, atol=1e-11)


@pytest.mark.parametrize("metric", ["euclidean", "mahalanobis"])
@pytest.mark.parametrize(("space", "low", "span"), [("rgb", 0, 1), ("lab", [0, -128, -128], [100, 255, 255])])
def test_the_potential_is_the_sum_over_training_pixels(space, low, span, metric):
    def bins(image):
        return np.minimum(((convert(image, space).reshape(-1, 3) - low) / span * 7 + 1e-9).astype(int), 6)

    spread = np.cov(bins(IMAGE).T, bias=True) + np.eye(3) / 12
    form = np.linalg.inv(spread) * max(np.linalg.eigvalsh(spread)) if metric == "mahalanobis" else np.eye(3)
    steps = bins(OTHER)[:, None] - bins(IMAGE)
    distances = np.sqrt(np.einsum("...i,ij,...j", steps, form, steps))
    expected = (1 / np.where(distances == 0, 1, distances) ** 3).mean(axis=1)
    ordering = cm.HistogramPotentialOrdering(space, bins=7, exponent=3, metric=metric).fit([IMAGE])
    np.testing.assert_allclose(ordering.weights(OTHER).ravel(), expected, atol=1e-11)


def test_equal_potentials_are_left_to_the_stored_channels():
    ordering = cm.HistogramPotentialOrdering(bins=17).fit([np.full((1, 1, 3), 128, np.uint8)])
    image = (15 * np.indices((17, 17, 17)).T + 7).reshape(17, -1, 3)
    assert_sorted_by(ordering, image, lambda c: (max(((c // 15 - 8) ** 2).sum(), 1),))


@pytest.mark.parametrize(
    ("options", "bands", "message"), [({"bins": 999}, 3, "bins=203"), ({"color_space": None}, 200, "Depth")]
)
def test_a_histogram_too_large_to_hold_is_refused(options, bands, message):
    with pytest.raises(ValueError, match=f"too large.*{message}"):
        cm.HistogramPotentialOrdering(**options).fit([np.zeros((2, 2, bands))])


def test_projection_is_a_cascade_over_the_components():
    pca = PCA().fit(PIXELS)
    assert_sorted_by(cm.ProjectionOrdering().fit([IMAGE]), OTHER, lambda c: pca.transform([c / 255])[0])
    reverse = cm.ProjectionOrdering(FunctionTransformer(np.fliplr)).fit([IMAGE])
    assert_sorted_by(reverse, OTHER, lambda c: c[::-1])


@pytest.mark.parametrize("dtype", [np.int16, np.float64])
def test_a_census_of_many_bands_holds_the_sorted_spectra_and_their_counts(rng, dtype):
    spectra = rng.integers(-2, 2, (40, 20)) * (rng.random((40, 20)) < np.linspace(0, 0.4, 20))  # They tie for long.
    image = spectra.astype(dtype)[rng.integers(40, size=(30, 20))]
    expected = np.unique(image.reshape(-1, 20), axis=0, return_counts=True)
    np.testing.assert_equal(tuple(take_census(Pixels(image))), expected)


def test_many_bands_far_from_zero_get_the_components_of_a_full_decomposition(rng):
    image = 1e7 + rng.normal(size=(30, 30, 20)) * np.arange(1, 21)
    ours, full = (cm.ProjectionOrdering(each).fit([image]) for each in (None, PCA(svd_solver="full")))
    np.testing.assert_allclose(ours.transformer_.components_, full.transformer_.components_, atol=1e-9)
    np.testing.assert_allclose(ours.weights(image), full.weights(image), atol=1e-6)
    np.testing.assert_array_equal(ours.order(image).ranks, full.order(image).ranks)


def test_depth_is_the_largest_robust_deviation_over_directions():
    ordering = cm.DepthOrdering(20).fit([IMAGE])
    deviations = []
    for direction in ordering.directions_:
        centre = np.median(PIXELS @ direction)
        deviations.append(abs(OTHER / 255 @ direction - centre) / np.median(abs(PIXELS @ direction - centre)))
    np.testing.assert_allclose(ordering.weights(OTHER), np.max(deviations, axis=0))


@pytest.mark.parametrize("classifier", [LinearDiscriminantAnalysis(), GaussianNB()], ids=name)
def test_supervised_orders_by_the_classifiers_belief_and_skips_unlabelled_pixels(classifier, rng):
    mask = rng.integers(-1, 2, IMAGE.shape[:2])
    ordering = cm.SupervisedOrdering(classifier).fit([IMAGE], [mask])
    classifier.fit(IMAGE[mask >= 0] / 255, mask[mask >= 0])
    assert_sorted_by(ordering, OTHER, lambda c: (classifier.predict_proba([c / 255])[0, 1],))


@pytest.mark.parametrize(
    ("y", "message"), [(None, "mask per image"), ([np.ones((2, 2))], "shape"), ([np.ones((9, 11))], "one class")]
)
def test_supervised_explains_bad_masks(y, message):
    with pytest.raises(ValueError, match=message):
        cm.SupervisedOrdering().fit([IMAGE], y)


@pytest.mark.parametrize("bands", [3, 6])
def test_an_image_gets_the_ordering_of_the_class_it_resembles(bands):
    dark, light = picture(channels=bands) // 4, 255 - picture(1, channels=bands) // 4
    ordering = cm.NearestClassOrdering(cm.HistogramOrdering()).fit([dark, light, dark[:3]], ["dark", "light", "dark"])
    assert ordering.predict([light[4:], dark[4:]]).tolist() == ["light", "dark"]
    np.testing.assert_array_equal(
        ordering.weights(dark[4:]), cm.HistogramOrdering().fit([dark, dark[:3]]).weights(dark[4:])
    )


@pytest.mark.parametrize(
    "ordering",
    [
        cm.QuantizedOrdering(priority="histogram"),
        cm.ReferenceOrdering(metric="mahalanobis"),
        cm.HistogramOrdering(),
        cm.HistogramPotentialOrdering(),
        cm.ProjectionOrdering(),
        cm.DepthOrdering(),
        cm.SupervisedOrdering(),
        cm.NearestClassOrdering(),
    ],
    ids=name,
)
def test_an_unfitted_learned_ordering_asks_for_fit(ordering):
    with pytest.raises(NotFittedError, match="Call fit"):
        ordering.transform([IMAGE])


def test_a_fitted_ordering_refuses_other_channels():
    with pytest.raises(ValueError, match=r"fitted on 3 channels.*has 5"):
        cm.DepthOrdering().fit([IMAGE]).order(picture(channels=5))
