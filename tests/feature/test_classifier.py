import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.model_selection import GridSearchCV, PredefinedSplit, cross_val_score

from skcolormorph import make_texture_classifier
from skcolormorph.datasets import load_outex, load_textures


@pytest.fixture(scope="module")
def halves():
    return [load_textures(split=half, return_X_y=True) for half in ("train", "test")]


@pytest.fixture(scope="module")
def model(halves):
    return make_texture_classifier().fit(*halves[0])


def test_it_knows_the_built_in_textures_turned_and_cropped(model, halves):
    images, labels = halves[1]
    assert model.score([np.rot90(image)[1:, 3:] for image in images], labels) > 0.9


def test_probabilities_sum_to_one_and_agree_with_predictions(model, halves):
    images = halves[1][0][::10]
    probabilities = model.predict_proba(images)
    assert_allclose(probabilities.sum(axis=1), 1)
    assert_array_equal(model.classes_[probabilities.argmax(axis=1)], model.predict(images))


def test_alpha_and_reference_can_be_searched(halves):
    images, labels = (each[:24] for each in halves[0])
    grid = {"descriptor__alpha": [1, 10], "descriptor__reference": ["mean", "white"]}
    search = GridSearchCV(make_texture_classifier(), grid, cv=2, scoring="neg_log_loss").fit(images, labels)
    assert len(set(search.cv_results_["mean_test_score"])) == 4


def test_it_cross_validates_above_90_percent_on_gray_outex(data_dir):
    paths, labels = load_outex(data_dir / "outex13-grey", "train", return_X_y=True)
    descriptor, classifier = make_texture_classifier(n_jobs=2)
    folds = PredefinedSplit(np.arange(len(labels)) % 5)
    assert cross_val_score(classifier, descriptor.fit_transform(paths), labels, cv=folds).mean() > 0.9
