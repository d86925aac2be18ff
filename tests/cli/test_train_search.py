from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from skcolormorph import ColorTextureDescriptor, KernelDiscriminant, QuantizedOrdering, make_texture_classifier
from skcolormorph._jobs.classifiers import search as _search
from skcolormorph._jobs.classifiers.collection import collect
from skcolormorph._jobs.classifiers.experiment import experiment
from skcolormorph.io import load_model


@pytest.fixture(autouse=True)
def noise(put, monkeypatch):
    """Two classes that nothing tells apart, of navy and olive specks; and a grid of four settings."""
    monkeypatch.setattr(_search, "_ALPHAS", (40,))
    monkeypatch.setattr(_search, "_PROPOSALS", 1)
    rng = np.random.default_rng(0)
    for number in range(8):
        specks = np.where(rng.random((10, 10, 1)) < 0.7, (0, 0, 128), (128, 128, 0)) + rng.integers(0, 9, (10, 10, 3))
        put(f"set/{number % 2}/{number}.png", specks.astype(np.uint8))


def test_the_grid_has_the_scores_of_a_grid_search(tmp_path):
    images = collect(tmp_path / "set")
    grid = _search.Search(str(tmp_path / "memory"), n_jobs=1)(images)
    assert [getattr(each["ordering"], "reference", None) for each in grid.settings] == ["mean", "navy", None, None]
    pipe = make_pipeline(ColorTextureDescriptor(groups=["color", "ordered"]), KernelDiscriminant())
    name = "colortexturedescriptor__ordering"
    grids = [{name: [each["ordering"]], f"{name}__alpha": [each["alpha"]]} for each in grid.settings]
    expected = GridSearchCV(pipe, grids, cv=images.folds(3)).fit(images.paths, images.labels)
    assert_allclose(grid.scores, expected.cv_results_["mean_test_score"])
    assert repr(grid.best) == repr(expected.best_estimator_[0].ordering)


def test_references_are_the_named_colors_that_the_images_hold(tmp_path, monkeypatch):
    monkeypatch.setattr(_search, "_PROPOSALS", 2)
    assert _search.propose_references(_search._color_shares(tmp_path / "set/0/0.png")) == ["navy", "olive"]


def test_neither_the_search_nor_a_learned_ordering_sees_a_tested_image(tmp_path, monkeypatch):
    searched, learned = [], QuantizedOrdering(priority="histogram")

    def search(_, images):
        searched.append(set(images.paths))
        return _search.Grid([{"ordering": learned, "alpha": 10}], np.ones(1))

    monkeypatch.setattr(_search.Search, "__call__", search)
    images = collect(tmp_path / "set")
    outcome = experiment(images, make_texture_classifier(), True, n_jobs=1)
    assert searched.pop() == set(images.paths)
    for seen, (train, test) in zip(searched, images.folds(5), strict=True):
        assert seen == set(images.paths[train])
        assert outcome.fold_models[test[0]][0][0].ordering_.histograms_.sum() == 100 * len(train)


def test_a_search_saves_the_ordering_that_it_reports_and_draws_its_grid(run):
    output = run("train set --search --model set.skops --report set.html").stdout
    saved, images = load_model("set.skops"), collect(Path("set"))
    assert f"alpha={saved[0].ordering.alpha}, " in output
    assert getattr(saved[0].ordering, "reference", "ordering=quantized") in output
    expected = make_texture_classifier().set_params(descriptor__ordering=saved[0].ordering)
    expected.fit(images.paths, images.labels)
    assert_allclose(saved.score_samples(images.paths), expected.score_samples(images.paths), atol=1e-6)
    assert 'id="search"' in Path("set.html").read_text("utf-8")
