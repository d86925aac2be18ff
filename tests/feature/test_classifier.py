import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, PredefinedSplit, cross_val_score
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.svm import SVC

import skcolormorph as cm
from skcolormorph import make_texture_classifier
from skcolormorph.datasets import load_outex, load_textures
from skcolormorph.feature._textures.changes import CHANGES, altered_copies
from skcolormorph.io import imwrite, load_model, save_model


@pytest.fixture(scope="module")
def halves():
    return [load_textures(split=half, return_X_y=True) for half in ("train", "test")]


@pytest.fixture(scope="module")
def model(halves):
    return make_texture_classifier().fit(*halves[0])


@pytest.fixture(scope="module")
def few(halves):
    return [each[:36:3] for each in halves[0]]


def test_it_knows_the_built_in_textures_turned_and_cropped(model, halves):
    images, labels = halves[1]
    assert model.score([np.rot90(image)[1:, 3:] for image in images], labels) > 0.9


def test_probabilities_sum_to_one_and_agree_with_predictions(model, halves):
    images = halves[1][0][::10]
    probabilities = model.predict_proba(images)
    assert_allclose(probabilities.sum(axis=1), 1)
    assert_array_equal(model.classes_[probabilities.argmax(axis=1)], model.predict(images))


def test_it_holds_up_where_the_plain_classifier_fails(model, halves):
    images, labels = (each[::2] for each in halves[1])
    plain = make_texture_classifier(robust=False).fit(*halves[0])
    changed = [CHANGES[name](image) for name in ("noisy", "warmer", "JPEG") for image in images]
    assert model.score(changed, np.tile(labels, 3)) > plain.score(changed, np.tile(labels, 3)) + 0.05


def test_images_like_none_of_the_classes_score_below_zero(model, halves, rng):
    stripes = np.tile([[0, 0, 255, 255]], (32, 8))
    assert (model.score_samples([rng.random((32, 32, 3)), stripes, np.zeros((32, 32))]) < 0).all()
    assert np.mean(model.score_samples(halves[0][0][::4]) > 0) > 0.9


def test_one_argument_gives_the_plain_pipeline(few):
    plain, built = (
        make_texture_classifier(robust=False),
        make_pipeline(cm.ColorTextureDescriptor(), cm.KernelDiscriminant()),
    )
    assert type(plain) is Pipeline
    assert_array_equal(plain.fit(*few).predict_proba(few[0]), built.fit(*few).predict_proba(few[0]))


def test_fit_is_that_of_the_steps_with_the_features_of_altered_copies(few, halves):
    (images, labels), unseen = few, [CHANGES["JPEG"](image) for image in halves[1][0][:6]]
    model = make_texture_classifier(signal="size", copies=2)
    descriptor, classifier = clone(model)
    features = descriptor.fit_transform(images)
    altered = np.stack([descriptor.transform(altered_copies(images, number, ["size"])) for number in (0, 1)], axis=1)
    expected = classifier.fit(features, labels, altered).predict_proba(descriptor.transform(unseen))
    for same in (model, clone(model), clone(model)[:]):
        assert_array_equal(same.fit(iter(images), labels).predict_proba(unseen), expected)
    assert_array_equal(model[1:].predict_proba(model[:-1].transform(unseen)), expected)


def test_files_tables_caches_and_model_files_change_nothing(few, halves, tmp_path):
    (images, labels), unseen = few, [CHANGES["noisy"](image) for image in halves[1][0][:4]]
    expected = make_texture_classifier().fit(images, labels).predict_proba(unseen)
    paths = [tmp_path / f"{number}.png" for number in range(len(images))]
    for path, image in zip(paths, images, strict=True):
        imwrite(path, image)
    model = make_texture_classifier(n_jobs=2).set_output(transform="pandas").set_params(memory=str(tmp_path))
    save_model(model.fit(paths, labels), tmp_path / "model.skops")
    for same in (model, load_model(tmp_path / "model.skops"), pickle.loads(pickle.dumps(model))):
        assert_allclose(same.predict_proba(unseen), expected, atol=1e-6)
        assert_allclose(same.score_samples(unseen), model.score_samples(unseen))
    assert list(model["classifier"].feature_names_in_) == list(model[:-1].get_feature_names_out())


@pytest.mark.parametrize("reference", ["mean", "red"])
def test_the_copies_are_ordered_as_the_images_are(few, reference):
    within, before, nested = (make_texture_classifier().set_params(descriptor__scales=[1]) for _ in range(3))
    ordering, unseen = cm.ReferenceOrdering(reference), [CHANGES["JPEG"](image) for image in few[0]]
    expected = within.set_params(descriptor__ordering=ordering).fit(*few).score_samples(unseen)
    before.steps.insert(0, ("order", ordering))
    assert_array_equal(before.fit(*few).score_samples(unseen), expected)
    if reference != "mean":  # Images that arrive ordered keep their own mean.
        assert_array_equal(make_pipeline(ordering, nested).fit(*few).score_samples(unseen), expected)


def test_another_classifier_can_take_the_last_step(few):
    assert make_texture_classifier().set_params(classifier=SVC(kernel="linear")).fit(*few).score(*few) == 1


def test_one_image_a_class_is_enough(halves):
    images, labels = (each[::12] for each in halves[0])
    model = make_texture_classifier().fit(images, labels)
    assert model.score(*(each[::3] for each in halves[1])) > 0.6
    assert (model.score_samples(images) > 0).all()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"signal": "colour"}, "Did you mean 'color'"),
        ({"signal": 3}, "Unknown signal"),
        ({"copies": 10**9}, "at most 100"),
        ({"robust": "no"}, "True or False"),
        ({"robust": False, "signal": "size"}, "robust=False makes none"),
    ],
)
def test_bad_parameters_are_refused(few, parameters, message):
    with pytest.raises(ValueError, match=message):
        make_texture_classifier(**parameters).fit(*few)


def test_alpha_and_reference_can_be_searched(halves):
    images, labels = (each[:24:2] for each in halves[0])
    grid = {"descriptor__alpha": [1, 10], "descriptor__reference": ["mean", "white"]}
    search = GridSearchCV(make_texture_classifier(), grid, cv=2, scoring="neg_log_loss").fit(images, labels)
    assert len(set(search.cv_results_["mean_test_score"])) == 4


def test_it_cross_validates_above_90_percent_on_gray_outex(data_dir):
    paths, labels = load_outex(data_dir / "outex13-grey", "train", return_X_y=True)
    descriptor, classifier = make_texture_classifier(n_jobs=2).set_params(classifier__expect_altered=False)
    folds = PredefinedSplit(np.arange(len(labels)) % 5)
    assert cross_val_score(classifier, descriptor.fit_transform(paths), labels, cv=folds).mean() > 0.9
