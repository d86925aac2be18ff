import pickle
from copy import deepcopy

import numpy as np
import pytest
from sklearn.cluster import KMeans
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import Ridge, RidgeClassifier
from sklearn.model_selection import GridSearchCV

from skcolormorph import LexicographicOrdering
from skcolormorph._base import NeedsTargetsError
from skcolormorph.datasets import load_bsds
from skcolormorph.io import imwrite, load_model, save_model
from skcolormorph.segmentation import BoundaryDetector, SupervisedBoundaryDetector
from tests.segmentation.scenes import disk, has_thick_spot, outline, paint


def scene(seed):
    """A disk under stripes that have more contrast than its outline, and are no boundaries."""
    rng = np.random.default_rng(seed)
    region = disk(rng.uniform(10, 18), rng.uniform(21, 29, 2))
    stripes = 45 * (np.arange(region.shape[1]) // 2 % 2 * 2 - 1)[:, None]
    image = paint(region, (170, 110, 90), (90, 140, 120)) + stripes + rng.normal(0, 3, (*region.shape, 3))
    return image.astype(np.uint8), outline(region)


X, Y = map(list, zip(*map(scene, range(6)), strict=True))


@pytest.fixture(scope="module")
def fitted():
    return SupervisedBoundaryDetector().fit(X[:4], Y[:4])


def test_it_learns_to_ignore_texture(fitted):
    assert fitted.score(X[4:], Y[4:]) > 0.85
    assert BoundaryDetector().score(X[4:], Y[4:]) < 0.4


def test_boundaries_are_thin_and_strengths_lie_between_0_and_1(fitted):
    strengths, curves = fitted.transform(np.stack(X)), fitted.predict(np.stack(X))
    assert strengths.shape == curves.shape == (6, 48, 56)
    assert curves.dtype == bool
    assert 0 <= strengths.min() < strengths.max() <= 1
    assert not any(map(has_thick_spot, curves))


@pytest.mark.parametrize("estimator", [Ridge(100), RidgeClassifier(100), HistGradientBoostingClassifier(max_iter=20)])
def test_regressors_and_classifiers_both_serve(estimator):
    detector = SupervisedBoundaryDetector(estimator).fit(X[:4], Y[:4])
    assert detector.score(X[4:], Y[4:]) > 0.7
    assert not hasattr(estimator, "n_features_in_")


def test_training_depends_on_neither_threads_nor_the_kind_of_sample(tmp_path):
    paths = [tmp_path / f"{number}.png" for number in range(3)]
    for path, image in zip(paths, X, strict=False):
        imwrite(path, image)
    first, *others = (
        SupervisedBoundaryDetector(Ridge(100), n_jobs=n_jobs).fit(batch, Y[:3]).transform(batch)
        for batch, n_jobs in [(X[:3], 1), (paths, 2), (LexicographicOrdering().transform(X[:3]), 1)]
    )
    for other in others:
        np.testing.assert_array_equal(other, first)


def test_it_survives_pickling_and_model_files(fitted, tmp_path):
    save_model(fitted, tmp_path / "detector.skops")
    for copy in (pickle.loads(pickle.dumps(fitted)), load_model(tmp_path / "detector.skops")):
        np.testing.assert_array_equal(copy.predict(X), fitted.predict(X))


def test_thresholds_change_without_another_fit(fitted):
    assert not deepcopy(fitted).set_params(high_threshold=1).predict(X)[0].any()
    everything = deepcopy(fitted).set_params(high_threshold=0).predict(X)[0]
    assert everything.sum() > fitted.predict(X)[0].sum()


def test_the_learned_threshold_is_the_best_on_the_training_images(fitted):
    rivals = [deepcopy(fitted).set_params(high_threshold=high) for high in (0.05, 0.3, 0.6, 0.95)]
    assert fitted.score(X[:4], Y[:4]) >= max(rival.score(X[:4], Y[:4]) for rival in rivals)


def test_the_learned_threshold_respects_a_given_low_one():
    assert SupervisedBoundaryDetector(Ridge(100), low_threshold=0.97).fit(X, Y).high_threshold_ == 0.97


def test_it_learns_on_which_side_the_true_maps_mark_an_edge():
    shifted = [np.roll(truth, -1, axis=(0, 1)) for truth in Y]
    detector = SupervisedBoundaryDetector().fit(X[:4], shifted[:4])
    assert detector.score(X[4:], shifted[4:]) > detector.score(X[4:], Y[4:])


def test_a_search_reaches_the_inner_estimator():
    search = GridSearchCV(SupervisedBoundaryDetector(Ridge(100)), {"estimator__alpha": [1e12, 100]}, cv=2)
    assert search.fit(X[:4], Y[:4]).best_params_ == {"estimator__alpha": 100}


def test_strengths_do_not_depend_on_how_many_places_are_read_at_once(fitted, monkeypatch):
    whole = fitted.transform(X[:1])
    monkeypatch.setattr("skcolormorph.segmentation._boundaries.supervised._PLACES_AT_ONCE", 100)
    np.testing.assert_allclose(fitted.transform(X[:1]), whole, atol=1e-5)


def test_a_constant_image_has_no_boundaries(fitted):
    image = np.full((20, 30, 3), (10, 200, 90), np.uint8)
    assert not fitted.transform([image])[0].any()
    assert not fitted.predict([image])[0].any()


@pytest.mark.parametrize("shape", [(1, 1, 3), (1, 9, 3), (7, 1), (2, 3, 4), (33, 17)])
def test_any_size_and_gray_and_alpha_work(fitted, rng, shape):
    image = rng.random(shape)
    assert np.isfinite(fitted.transform([image])[0]).all()
    assert fitted.predict([image])[0].shape == shape[:2]


def test_images_without_boundaries_may_be_among_the_examples():
    detector = SupervisedBoundaryDetector(Ridge(100)).fit([*X[:3], X[0] * 0], [*Y[:3], Y[0] * 0])
    assert detector.score(X[4:], Y[4:]) > 0.7


@pytest.mark.parametrize(
    ("params", "images", "maps", "message"),
    [
        ({}, X, None, "true boundaries"),
        ({}, X, Y[:2], "2 entries for 6 images"),
        ({}, X[:1], [Y[0].T], "do not fit"),
        ({}, X[:1], [Y[0] * 0], "no boundary"),
        ({}, [np.zeros((48, 56, 5))], Y[:1], "sRGB or gray"),
        ({"max_samples": 3}, X, Y, "max_samples"),
        ({"high_threshold": "best"}, X, Y, "high_threshold"),
        ({"low_threshold": 0.5, "high_threshold": 0.2}, X, Y, "exceeds"),
    ],
)
def test_bad_input_is_refused(params, images, maps, message):
    with pytest.raises(ValueError, match=message):
        SupervisedBoundaryDetector(**params).fit(images, maps)


@pytest.mark.parametrize("estimator", ["ridge", Ridge, KMeans()])
def test_only_regressors_and_classifiers_are_accepted(estimator):
    with pytest.raises(TypeError, match="regressor or a classifier"):
        SupervisedBoundaryDetector(estimator).fit(X, Y)


def test_it_refuses_to_work_before_fit():
    with pytest.raises(NotFittedError):
        SupervisedBoundaryDetector().predict(X)


def test_twenty_photographs_teach_it_to_beat_the_papers_detector(data_dir):
    paths, maps = load_bsds(data_dir / "bsds500", "train", return_X_y=True)
    detector = SupervisedBoundaryDetector(max_samples=12_000, high_threshold=0.4).fit(paths[::10], maps[::10])
    held_out = paths[5::20], maps[5::20]
    assert detector.score(*held_out) > BoundaryDetector().score(*held_out) + 0.08


def test_it_asks_for_missing_targets_and_refuses_gigabytes_of_samples():
    with pytest.raises(NeedsTargetsError, match="true boundaries"):
        SupervisedBoundaryDetector().fit([paint(disk())])
    with pytest.raises(ValueError, match="max_samples"):
        SupervisedBoundaryDetector(max_samples=10**9).fit([paint(disk())] * 1500, [outline(disk())] * 1500)
