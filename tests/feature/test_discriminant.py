import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.datasets import make_circles
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.metrics import roc_auc_score
from sklearn.utils.estimator_checks import check_estimator

from skcolormorph.feature import KernelDiscriminant
from skcolormorph.feature._fisher import distances_left_out, fit_ellipsoids
from skcolormorph.feature._training import Training


def blobs(rng, sizes, features=4, apart=1.5):
    labels = np.repeat(np.arange(len(sizes)), sizes)
    return rng.normal(size=(len(labels), features)) + apart * np.eye(features)[labels], labels


def test_it_passes_scikit_learns_checks():
    unlike_repeats = {"check_sample_weight_equivalence_on_dense_data": "A heavy sample is left out whole."}
    results = check_estimator(KernelDiscriminant(), expected_failed_checks=unlike_repeats, on_fail=None, on_skip=None)
    assert [(each["check_name"], each["exception"]) for each in results if each["status"] == "failed"] == []


@pytest.mark.parametrize("is_weighted", [False, True])
@pytest.mark.parametrize("groups", [None, np.arange(12) // 2, np.arange(12) % 2], ids=["none", "small", "large"])
def test_distances_left_out_are_those_of_refitting_without_each_sample_or_group(rng, groups, is_weighted):
    points, labels = blobs(rng, [3, 5, 4])
    training = Training.of(labels, rng.uniform(0.2, 3, 12) if is_weighted else None, groups)

    def fit(rows):
        weights = training.weights * rows
        means = np.array([np.average(points, axis=0, weights=weights * (labels == label)) for label in range(3)])
        residuals = points - means[labels]
        return means, np.linalg.inv(residuals.T * weights @ residuals + 0.3 * np.eye(4))

    expected, units = [], np.arange(12) if groups is None else groups
    for unit, point in zip(units, points, strict=True):
        means, precision = fit(units != unit)
        expected.append([(point - mean) @ precision @ (point - mean) for mean in means])
    means, precision = fit(True)
    whiten = np.linalg.cholesky(precision)
    assert_allclose(distances_left_out((points - means[labels]) @ whiten, means @ whiten, training), expected)


def test_a_wide_kernel_decides_as_linear_discriminant_analysis_does(rng):
    (features, labels), (unseen, _) = blobs(rng, [40] * 3), blobs(rng, [200] * 3)
    linear = LinearDiscriminantAnalysis().fit(features, labels).predict(unseen)
    assert np.mean(KernelDiscriminant(gamma=1e-4).fit(features, labels).predict(unseen) == linear) > 0.99


@pytest.mark.parametrize("landmarks", [20, 2000])
def test_it_bends_around_a_class(landmarks):
    train, test = (make_circles(200, noise=0.05, factor=0.5, random_state=seed) for seed in (0, 1))
    model = KernelDiscriminant(max_landmarks=landmarks).fit(*train)
    assert len(model.landmarks_) == min(landmarks, 200)
    assert model.score(*test) > 0.98


def test_the_kernel_narrows_only_for_classes_that_have_several_looks(rng):
    looks = rng.normal(size=(60, 8))
    train, unseen = (looks.repeat(5, axis=0) + rng.normal(0, 0.4, (300, 8)) for _ in range(2))
    labels = np.arange(300) // 100
    auto, wide = KernelDiscriminant().fit(train, labels), KernelDiscriminant(gamma=0.3).fit(train, labels)
    assert auto.gamma_ > wide.gamma_ == 0.3
    assert auto.score(unseen, labels) > wide.score(unseen, labels)
    fixed = KernelDiscriminant(gamma=auto.gamma_).fit(train, labels)
    assert_array_equal(auto.predict_proba(unseen), fixed.predict_proba(unseen))
    assert KernelDiscriminant().fit(*blobs(rng, [100] * 3, 8)).gamma_ == 0.3


@pytest.mark.parametrize("features", [4, 200])
def test_confidence_matches_accuracy_even_where_training_is_learned_by_heart(rng, features):
    model, (unseen, labels) = KernelDiscriminant().fit(*blobs(rng, [60] * 3, features)), blobs(rng, [500] * 3, features)
    assert model.predict_proba(unseen).max(axis=1).mean() == pytest.approx(model.score(unseen, labels), abs=0.07)


def test_units_and_constant_features_change_nothing(rng):
    features, labels = blobs(rng, [10] * 3)
    rescaled = np.column_stack([features * [1e-6, 1, 1e6, -3] + 7, np.full(30, 0.1)])
    found, expected = (KernelDiscriminant().fit(each, labels).predict_proba(each) for each in (rescaled, features))
    assert_allclose(found, expected, atol=1e-5)


def test_a_rare_class_keeps_its_landmarks(rng):
    features, labels = blobs(rng, [300, 3])
    model = KernelDiscriminant(max_landmarks=6).fit(features, labels)
    assert_allclose(model.landmarks_[-3:] / model.weights_ + model.mean_, features[-3:])


@pytest.mark.parametrize("copies", [1, 3])
def test_one_sample_a_class_is_enough(rng, copies):
    features, labels = blobs(rng, [1] * 4)
    model = KernelDiscriminant().fit(features.repeat(copies, axis=0), labels.repeat(copies))
    assert_array_equal(model.predict(features + 0.01), labels)


def test_features_that_tell_nothing_give_the_priors():
    assert_allclose(
        KernelDiscriminant().fit(np.ones((8, 2)), [0] * 6 + [1] * 2).predict_proba([[1, 1]]), [[0.75, 0.25]]
    )


@pytest.mark.parametrize("parameter", ["gamma", "shrinkage", "max_landmarks", "rejection"])
def test_bad_parameters_are_refused(rng, parameter):
    with pytest.raises(ValueError, match=f"Set {parameter} to"):
        KernelDiscriminant(**{parameter: -1}).fit(*blobs(rng, [3, 3]))


def test_a_single_class_is_refused():
    with pytest.raises(ValueError, match="only one class, 'oak'"):
        KernelDiscriminant().fit([[0], [1]], ["oak", "oak"])


def test_an_unknown_rule_for_gamma_is_refused(rng):
    with pytest.raises(ValueError, match=r"'scale'.*'auto'"):
        KernelDiscriminant(gamma="scale").fit(*blobs(rng, [3, 3]))


@pytest.mark.parametrize("features", [4, 40])
def test_ellipsoids_give_mahalanobis_distances_under_the_shrunk_scatter(rng, features):
    (points, labels), (unseen, _) = blobs(rng, [5, 6, 7], features), blobs(rng, [2] * 3, features)
    model, _ = fit_ellipsoids(points, Training.of(labels), None, np.zeros(3), 0.05)
    means = np.array([points[labels == label].mean(axis=0) for label in range(3)])
    residuals, offsets = (points - means[labels]) * model.weights, (unseen[:, None] - means) * model.weights
    precision = np.linalg.inv(residuals.T @ residuals + np.eye(features))  # The weights make the ridge 1.
    assert_allclose(model.distances(unseen), np.einsum("nki,ij,nkj->nk", offsets, precision, offsets), rtol=1e-3)


def test_what_the_copies_change_is_discounted_only_for_samples_that_changed(rng):
    """The first feature parts the classes best, but it drifts."""

    def draw(drift):
        labels = np.arange(200) % 2
        features = rng.normal(size=(200, 6)) + np.outer(labels, [10, 3, 0, 0, 0, 0])
        return features + np.outer(drift, np.eye(6)[0]), labels

    features, labels = draw(np.zeros(200))
    altered = features + np.outer(rng.normal(0, 50, 200), np.eye(6)[0])
    robust, plain = KernelDiscriminant().fit(features, labels, altered), KernelDiscriminant().fit(features, labels)
    drifted = draw(np.full(200, 12))
    assert robust.score(*drifted) > 0.8 > 0.6 > plain.score(*drifted)
    assert robust.score(*draw(np.zeros(200))) > 0.985


@pytest.mark.parametrize("rejection", [0.05, 0.3])
def test_the_score_rejects_the_share_asked_for_and_finds_an_unknown_class(rng, rejection):
    model = KernelDiscriminant(rejection=rejection).fit(*blobs(rng, [200] * 2, 8, apart=6))
    unseen, labels = blobs(rng, [400] * 3, 8, apart=6)
    scores = model.score_samples(unseen)
    assert np.mean(scores[labels < 2] < 0) == pytest.approx(rejection, abs=0.06)
    assert roc_auc_score(labels < 2, scores) > 0.98


def test_classes_that_lie_far_apart_leave_room_for_samples_that_vary_more(rng):
    model = KernelDiscriminant().fit(*blobs(rng, [50] * 5, 8, apart=40))
    unseen, labels = blobs(rng, [100] * 6, 8, apart=20)
    known = model.score_samples(2 * unseen) > 0
    assert known[labels < 5].all()
    assert known[labels == 5].mean() < 0.5


def test_a_model_stored_without_a_novelty_score_predicts_and_says_so(rng):
    features, labels = blobs(rng, [5, 5])
    model = KernelDiscriminant().fit(features, labels)
    expected = model.predict_proba(features)
    del model.ellipsoids_, model.handover_, model.rejection
    assert_array_equal(model.predict_proba(features), expected)
    with pytest.raises(ValueError, match="Train it again"):
        model.score_samples(features)


def test_copies_of_another_shape_are_refused(rng):
    features, labels = blobs(rng, [5, 5])
    with pytest.raises(ValueError, match="a row of features for each sample"):
        KernelDiscriminant().fit(features, labels, features[:4])


def in_groups(rng, n_groups, features=30):
    """Three classes. The four samples of a group are near twins."""
    centers, labels = blobs(rng, [n_groups] * 3, features, apart=3)
    samples = centers.repeat(4, axis=0)
    return samples + rng.normal(0, 0.3, samples.shape), labels.repeat(4), np.arange(len(samples)) // 4


def test_with_groups_the_rejection_and_the_confidence_hold_for_new_groups(rng):
    (features, labels, groups), (unseen, truth, _) = in_groups(rng, 25), in_groups(rng, 200)
    plain, grouped = (KernelDiscriminant(rejection=0.1).fit(features, labels, groups=each) for each in (None, groups))
    assert np.mean(plain.score_samples(unseen) < 0) > 0.2
    assert np.mean(grouped.score_samples(unseen) < 0) == pytest.approx(0.1, abs=0.06)
    assert grouped.predict_proba(unseen).max(axis=1).mean() == pytest.approx(grouped.score(unseen, truth), abs=0.05)


def answers(model, features):
    return np.column_stack([model.predict_proba(features), model.score_samples(features)])


def test_equal_weights_and_groups_of_one_change_nothing_and_weight_zero_drops_a_sample(rng):
    features, labels = blobs(rng, [8, 9, 10, 3])
    altered, kept = features + rng.normal(size=features.shape), (labels < 3) & (np.arange(30) % 7 > 0)
    expected = answers(KernelDiscriminant().fit(features[kept], labels[kept], altered[kept]), features)
    for groups in (None, [f"leaf {number}" for number in range(30)]):
        model = KernelDiscriminant().fit(features, labels, altered, sample_weight=1e-9 * kept, groups=groups)
        assert_allclose(answers(model, features), expected, atol=1e-4)


def test_light_samples_with_wrong_labels_do_little_harm(rng):
    (features, labels), unseen = blobs(rng, [60, 60], apart=3), blobs(rng, [200, 200], apart=3)
    is_wrong = np.arange(120) % 5 < 3
    plain, weighted = (
        KernelDiscriminant().fit(features, labels ^ is_wrong, sample_weight=weights).score(*unseen)
        for weights in (None, np.where(is_wrong, 0.01, 1))
    )
    assert plain < 0.6 < 0.9 < weighted


@pytest.mark.parametrize(("class_weight", "odds"), [({"rare": 3}, 3), ("balanced", 4)])
def test_a_class_weight_multiplies_the_odds_of_usual_and_of_changed_samples(rng, class_weight, odds):
    features, labels = blobs(rng, [40, 10])
    names, altered = np.array(["common", "rare"])[labels], features + rng.normal(0, 5, features.shape)
    plain, weighted = (KernelDiscriminant(class_weight=w).fit(features, names, altered) for w in (None, class_weight))
    unseen = [features[labels == 0].mean(axis=0), [90, 0, 50, 0]]
    assert_allclose(weighted.decision_function(unseen) - plain.decision_function(unseen), np.log(odds))


def test_classes_that_each_lie_in_one_group_fall_back_on_single_samples(rng):
    features, labels = blobs(rng, [5, 5])
    with pytest.warns(UserWarning, match="no group can be left out"):
        model = KernelDiscriminant().fit(features, labels, groups=labels)
    assert_array_equal(answers(model, features), answers(KernelDiscriminant().fit(features, labels), features))
    some = KernelDiscriminant().fit(features, labels, features + 1, groups=[0] * 7 + [1] * 3)
    assert np.isfinite(answers(some, features)).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sample_weight": [1, 2]}, "each of the 4 samples"),
        ({"sample_weight": [1, -1, 1, 1]}, "0 or more"),
        ({"sample_weight": [1, np.nan, 1, 1]}, "0 or more"),
        ({"sample_weight": [1, 1, 0, 0]}, "only one class"),
        ({"groups": [1, 2]}, "each of 4 samples"),
        ({"groups": [1, 2, np.nan, 2]}, "missing values"),
        ({"groups": ["a", "b", None, "b"]}, "missing values"),
    ],
)
def test_bad_weights_and_groups_are_refused(rng, arguments, message):
    with pytest.raises(ValueError, match=message):
        KernelDiscriminant().fit(*blobs(rng, [2, 2]), **arguments)


@pytest.mark.parametrize(
    ("class_weight", "message"), [("even", "'balanced'"), ({0: -1}, "above 0"), ({7: 2}, r"names \[7\], which no")]
)
def test_bad_class_weights_are_refused(rng, class_weight, message):
    with pytest.raises(ValueError, match=message):
        KernelDiscriminant(class_weight=class_weight).fit(*blobs(rng, [2, 2]))
