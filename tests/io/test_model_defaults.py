"""The default models open under any release of scikit-learn, from files of every version.

Never write a file in `stored` again: add a folder. Each has `fitted(name)`, and beside it its `answer`.
`version_1` was saved by skcolormorph 0.1.0 under scikit-learn 1.9.1, and `version_2` under 1.6.0.
"""

import json
import pickle
import re
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data
from sklearn.base import clone
from sklearn.ensemble import ExtraTreesClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression

import skcolormorph as scm
from skcolormorph.io import load_model, save_model

STORED = Path(__file__).with_name("stored")
IMAGE = data.astronaut()[300:332, 130:162]
MASK = IMAGE[..., 1] > 110
STROKES = np.where(np.arange(32) % 8 == 0, 3 + 4 * MASK, 0)
DEFAULTS = ["boundaries", "defects", "projection", "strokes", "supervised"]


def fitted(name):
    model, y = {
        "boundaries": (scm.SupervisedBoundaryDetector(max_samples=400), np.diff(MASK, prepend=MASK[:, :1])),
        "defects": (scm.DefectDetector(background=None), MASK),
        "projection": (scm.ProjectionOrdering(), MASK),
        "strokes": (scm.PixelClassifier(), STROKES),
        "supervised": (scm.SupervisedOrdering(), MASK),
        "own_forest": (scm.PixelClassifier(estimator=RandomForestClassifier(3, random_state=0)), STROKES),
    }[name]
    return model.fit([IMAGE], [y])


def answer(model):
    if isinstance(model, scm.Ordering):
        return np.array(list(model.criteria(IMAGE[0] / 255)))
    return (model.predict_proba if hasattr(model, "predict_proba") else model.transform)([IMAGE])[0]


def read_json(path, member):
    with ZipFile(path) as archive:
        return json.loads(archive.read(member))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("name", DEFAULTS)
def test_a_stored_default_answers_as_it_did_and_without_a_warning(name, version):
    path = STORED / f"version_{version}" / f"{name}.skops"
    assert read_json(path, "skcolormorph.json")["version"] == version
    assert_allclose(answer(load_model(path)), np.load(path.with_suffix(".npy")), atol=1e-5)


def test_a_file_of_the_version_that_is_written_is_kept(tmp_path):
    save_model(scm.Opening(), path := tmp_path / "model.skops")
    assert (STORED / f"version_{read_json(path, 'skcolormorph.json')['version']}").is_dir()


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_default_part_has_every_parameter_of_the_installed_release(version):
    regression = load_model(STORED / f"version_{version}" / "supervised.skops").estimator_[-1]
    assert regression.get_params().keys() == LogisticRegression().get_params().keys()
    assert (clone(regression).max_iter, regression.coef_.shape) == (1000, (1, 3))


@pytest.mark.parametrize("name", DEFAULTS)
def test_a_default_is_saved_without_a_private_name_of_another_library(name, tmp_path):
    save_model(load_model(STORED / "version_1" / f"{name}.skops"), path := tmp_path / "model.skops")
    modules = set(re.findall(r'"__module__": "([\w.]+)"', json.dumps(read_json(path, "schema.json"))))
    foreign = {module for module in modules if not module.startswith("skcolormorph")}
    assert "numpy" in foreign
    assert [module for module in foreign if not re.fullmatch(r"builtins|numpy|sklearn\.[a-z_]+", module)] == []
    assert_allclose(answer(load_model(path)), np.load(STORED / "version_1" / f"{name}.npy"), atol=1e-5)


def test_the_default_network_can_be_trained_further_after_loading(rng):
    network = load_model(STORED / "version_2" / "boundaries.skops").estimator_[-1]
    before = network.coefs_[0].copy()
    network.partial_fit(rng.random((400, network.n_features_in_), np.float32), rng.random(400, np.float32))
    assert not np.array_equal(network.coefs_[0], before)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_a_users_forest_from_before_trees_had_categories_answers_as_it_did():
    path = STORED / "version_1" / "own_forest.skops"
    model = load_model(path)
    assert_allclose(answer(model), np.load(path.with_suffix(".npy")), atol=1e-5)
    assert clone(model).estimator.n_estimators == 3


def test_a_pickle_of_strokes_that_holds_a_forest_predicts_as_the_forest_does(rng):
    rows, labels = rng.random((50, 4), np.float32), rng.choice([3, 7], 50)
    forest, ensemble = ExtraTreesClassifier(3, min_samples_leaf=2).fit(rows, labels), fitted("strokes").estimator_
    vars(ensemble).clear()
    vars(ensemble).update(trees=forest, regressions=[], weights=np.ones(2))
    loaded = pickle.loads(pickle.dumps(ensemble))
    assert_allclose(loaded.predict_proba(rows), forest.predict_proba(rows))
    assert_array_equal(loaded.classes, [3, 7])
