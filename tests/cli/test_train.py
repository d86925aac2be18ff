import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.model_selection import StratifiedKFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from skcolormorph import ColorHistogram, make_texture_classifier
from skcolormorph._jobs.classifiers.collection import Collection, collect
from skcolormorph._jobs.classifiers.experiment import experiment
from skcolormorph.feature._textures.changes import CHANGES
from skcolormorph.io import imread, load_model


@pytest.fixture
def woods(put, patches):
    for name in ("fur", "wood"):
        for number, patch in enumerate(patches[name][:5]):
            put(f"woods/{name}/{number}.png", patch)


@pytest.mark.usefixtures("woods")
@pytest.mark.parametrize(
    ("options", "arguments"),
    [("", {}), ("--no-robust", {"robust": False}), ("--signal color --signal size", {"signal": ("color", "size")})],
)
def test_the_saved_model_is_the_librarys_trained_on_every_image(run, patches, options, arguments):
    output = run(f"train woods --model woods.skops {options}").stdout
    assert "10 images in 2 classes" in output
    assert "5-fold" in output
    assert "baseline" in output
    paths = sorted(Path("woods").glob("*/*"))
    expected = make_texture_classifier(**arguments).fit(paths, [path.parent.name for path in paths])
    saved, others = load_model("woods.skops"), [each[7] for each in patches.values()]
    assert type(saved) is type(expected)
    assert_allclose(saved.predict_proba(others), expected.predict_proba(others), atol=1e-9)
    assert_allclose(saved.score_samples(others), expected.score_samples(others), atol=1e-6)


def test_no_image_is_scored_by_a_model_that_saw_it_changed_or_not(put, tmp_path, monkeypatch):
    for number, noise in enumerate(np.random.default_rng(0).integers(0, 256, (15, 12, 12, 3), np.uint8)):
        put(f"{number % 3}/{number}.png", noise)
    monkeypatch.setattr("skcolormorph._jobs.classifiers.experiment.CHANGES", {"darker": CHANGES["darker"]})
    images = collect(tmp_path)
    outcome = experiment(images, make_texture_classifier(), False, n_jobs=1)
    assert (outcome.predicted == images.labels).mean() < 0.7
    right = np.zeros((2, 2))
    baseline = make_pipeline(ColorHistogram(), KNeighborsClassifier(1))
    for column, (model, given) in enumerate(
        [(make_texture_classifier(), outcome.predicted), (baseline, outcome.baseline)]
    ):
        for train, test in StratifiedKFold(5, shuffle=True, random_state=0).split(images.paths, images.labels):
            model.fit(images.paths[train], images.labels[train])
            assert given[test].tolist() == model.predict(images.paths[test]).tolist()
            darker = [CHANGES["darker"](imread(path)) for path in images.paths[test]]
            right[:, column] += (np.array([given[test], model.predict(darker)]) == images.labels[test]).sum(axis=1)
    number, scores = outcome.under_changes(n_jobs=1)
    assert number == 15
    assert_allclose([scores["unchanged"], scores["darker"]], right / 15)


@pytest.mark.parametrize(("name", "option"), [("{}/slide{}_{}.png", "'slide([0-9]+)'"), ("{}/{}/{}.png", "folders")])
def test_groups_keep_twins_from_flattering_the_score(run, put, rng, name, option):
    for slide, noise in enumerate(rng.integers(0, 256, (12, 8, 8, 3), np.uint8)):
        for twin in range(2):
            put("set/" + name.format("abc"[slide % 3], slide, twin), noise)
    result = run(f"train set --no-robust --groups {option}")
    assert "24 images in 3 classes and 12 groups (0, 1, 10, 11, …)" in result.stdout
    assert "unseen groups" in result.stdout
    assert all(float(score) < 70 for score in re.findall(r"([\d.]+) %", result.stdout))
    assert not result.stderr


@pytest.mark.parametrize("seed", range(12))
def test_folds_test_every_image_once_divide_no_group_and_lose_no_class(seed):
    rng = np.random.default_rng(seed)
    groups = np.concatenate(
        [rng.choice(6, 3, replace=False).repeat(rng.integers(1, 9, 3)) + 9 * (seed % 2) * k for k in range(3)]
    )
    labels = np.cumsum(np.diff(groups, prepend=groups[0]) != 0) // 3 if seed % 2 else np.arange(len(groups)) % 2
    images = Collection(np.array([Path(f"{n}.png") for n in range(len(groups))]), labels, labels < 0, groups)
    folds = images.folds(5, min_groups=2)
    assert sorted(np.concatenate([test for _, test in folds])) == list(range(len(groups)))
    for train, test in folds:
        assert not set(groups[train]) & set(groups[test])
        assert min(images[train].sizes(np.unique(labels)).values()) >= 2
    assert min(images[images.sample(6, least=3)].sizes(np.unique(labels)).values()) == 3


def test_a_group_in_both_halves_of_a_set_is_named(run, put, patches):
    for half, number in [("train", 0), ("train", 1), ("test", 2)]:
        for name in ("fur", "galaxies"):
            put(f"set/{half}/{name}/p{number % 2}_{number}.png", patches[name][number])
    assert "share 1 group, such as 'p0'" in run("train set --groups 'p.'").stderr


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
        ("woods --groups [0-3]", 1, "4.png' and 1 more: --groups '[0-3]' finds nothing"),
        ("woods --groups png", 1, "at least 2 groups, but 'fur' has 1, 'wood' has 1"),
        ("woods --groups '(.).png' --signal color --no-robust", 2, "--no-robust makes none"),
        ("woods --groups *.png", 2, "no regular expression"),
        ("woods --groups folders", 1, "CLASS/GROUP/IMAGE"),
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


@pytest.mark.parametrize(("n_bands", "option"), [(13, "--search"), (4, "--bands")])
def test_images_of_bands_are_learned_reported_and_predicted(run, put, rng, n_bands, option):
    for number in range(12):
        half = "train" if number < 8 else "test"
        bands = rng.normal(2000, 50, (12, 12, n_bands)) + 900 * (number % 2) * np.eye(n_bands)[-1]
        put(f"set/{half}/{'ab'[number % 2]}/{number}.tif", bands.astype(np.int16))
    output = run(f"train set {option} --model set.skops --report set.html").stdout
    assert f"12 images of {n_bands} bands" in output
    assert re.search(r"mean spectrum \(baseline\) +100", output)
    assert "tilted spectrum" in Path("set.html").read_text("utf-8")
    assert re.search(r"9\.tif,b,", run("predict set.skops set/test/b --csv").stdout)


def test_the_one_file_with_other_bands_is_named(run, put, rng):
    for number in range(6):
        put(f"set/{number % 2}/{number}.tif", rng.random((8, 8, 6 if number else 5), np.float32))
    assert re.search(r"0\.tif.*5 bands.*6 bands", run("train set", status=1).stderr, re.DOTALL)
