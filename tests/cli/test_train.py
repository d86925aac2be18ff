from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.model_selection import StratifiedKFold, cross_val_predict
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from skcolormorph import ColorHistogram, make_texture_classifier
from skcolormorph.cli._experiment import collect, experiment
from skcolormorph.io import load_model


@pytest.fixture
def woods(put, patches):
    for name in ("fur", "wood"):
        for number, patch in enumerate(patches[name][:5]):
            put(f"woods/{name}/{number}.png", patch)


@pytest.mark.usefixtures("woods")
def test_the_saved_model_is_the_librarys_trained_on_every_image(run):
    output = run("train woods --model woods.skops").stdout
    assert "10 images in 2 classes" in output
    assert "5-fold" in output
    assert "baseline" in output
    paths = sorted(Path("woods").glob("*/*"))
    expected = make_texture_classifier().fit(paths, [path.parent.name for path in paths])
    assert_allclose(load_model("woods.skops").predict_proba(paths), expected.predict_proba(paths), atol=1e-9)


@pytest.mark.parametrize("search", [False, True])
def test_no_image_is_scored_by_a_model_that_saw_it(put, tmp_path, search):
    for number, noise in enumerate(np.random.default_rng(0).integers(0, 256, (30, 12, 12, 3), np.uint8)):
        put(f"{number % 3}/{number}.png", noise)
    images = collect(tmp_path)
    outcome = experiment(images, search, jobs=1)
    assert (outcome.predicted == images.labels).mean() < 0.65
    if not search:
        folds = StratifiedKFold(5, shuffle=True, random_state=0)
        baseline = make_pipeline(ColorHistogram(), KNeighborsClassifier(1))
        for model, predicted in [(make_texture_classifier(), outcome.predicted), (baseline, outcome.baseline)]:
            assert predicted.tolist() == cross_val_predict(model, images.paths, images.labels, cv=folds).tolist()


@pytest.mark.usefixtures("woods")
def test_a_search_saves_the_setting_that_it_reports(run):
    output = run("train woods --search --model woods.skops").stdout
    descriptor = load_model("woods.skops")[0]
    assert f"alpha={descriptor.alpha}, reference={descriptor.reference}" in output


def test_a_set_with_its_own_test_images_is_scored_on_those(run, put, patches):
    for half, number in [("train", 0), ("train", 1), ("train", 2), ("test", 3)]:
        for name in ("fur", "galaxies"):
            put(f"set/{half}/{name}/{number}.png", patches[name][number])
    output = run("train set --model set.skops").stdout
    assert "own 2 test images" in output
    assert "trained on 6 images" in output


def test_an_outex_suite_is_scored_on_its_test_list(run, data_dir):
    assert "own 12 test images" in run(f"train '{data_dir / 'outex13-excerpt'}'").stdout


@pytest.mark.usefixtures("woods")
def test_a_folder_as_people_have_it_trains(run, put, patches):
    patch = patches["petals"][0]
    put("woods/chêne 木/A.JPG", patch[:20])
    put("woods/chêne 木/gray.bmp", patch[..., 0])
    put("woods/chêne 木/deep.TIF", patch.astype(np.uint16) * 257)
    put("woods/chêne 木/alpha.png", np.dstack([patch, patch[..., 0]]))
    put("woods/fur/Thumbs.db", b"litter")
    put("woods/.DS_Store", b"litter")
    assert "14 images in 3 classes" in run("train woods --report woods.html").stdout


def test_two_images_a_class_are_enough(run, put, patches):
    for name in ("fur", "galaxies"):
        for number in range(2):
            put(f"woods/{name}/{number}.png", patches[name][number])
    assert "2-fold" in run("train woods").stdout
    assert "at least 3" in run("train woods --search", 1).stderr


@pytest.mark.usefixtures("woods")
def test_unreadable_images_are_all_named_and_stop_the_run_unless_skipped(run, put):
    put("woods/fur/cut.png", Path("woods/fur/0.png").read_bytes()[:200])
    put("woods/wood/text.jpg", b"nothing")
    errors = run("train woods --model woods.skops", 1).stderr
    assert all(word in errors for word in ("cut.png", "text.jpg", "--skip-bad"))
    assert not Path("woods.skops").exists()
    result = run("train woods --skip-bad")
    assert "cut.png" in result.stderr
    assert "10 images" in result.stdout


@pytest.mark.usefixtures("woods")
@pytest.mark.parametrize("readable", [True, False])
def test_a_class_with_too_few_images_is_named(run, put, patches, readable):
    for number in range(1 if readable else 2):
        put(f"woods/rare/{number}.png", patches["petals"][0] if readable else b"nothing")
    assert f"'rare' has {int(readable)}" in run("train woods --skip-bad", 1).stderr


@pytest.mark.usefixtures("woods")
@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("empty", 1, "holds no images"),
        ("woods/fur", 1, "no class folders"),
        ("woods --model absent/woods.skops", 1, "no folder"),
        ("woods --model same --report same", 2, "same name"),
        ("woods --report woods/fur/0.png", 2, "would replace the input"),
    ],
)
def test_a_mistake_is_reported_before_any_training(run, line, status, message):
    Path("empty").mkdir()
    result = run(f"train {line}", status)
    assert message in result.stderr
    assert not result.stdout


@pytest.mark.usefixtures("woods")
def test_a_readable_file_that_is_no_picture_is_a_bad_image_too(run, put):
    put("woods/fur/cube.npy", np.ones((8, 8, 6)))
    put("woods/fur/hole.tif", np.full((8, 8), np.nan, np.float32))
    errors = run("train woods", 1).stderr
    assert all(word in errors for word in ("cube.npy", "hole.tif", "--skip-bad"))
    assert "10 images" in run("train woods --skip-bad").stdout
