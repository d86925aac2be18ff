import tracemalloc
import warnings
from zipfile import ZipFile

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from scipy.spatial.distance import cdist
from sklearn.base import is_outlier_detector
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

import skcolormorph as cm
from skcolormorph import SurfaceInspector
from skcolormorph._base import Pixels, tiles
from skcolormorph.datasets import load_mvtec
from skcolormorph.io import load_model, save_model
from skcolormorph.segmentation._inspection import sound, training
from skcolormorph.segmentation._inspection.cells import Surface
from skcolormorph.segmentation._inspection.heat import to_pixels, warm_the_gaps


def cloth(seed, shape=(72, 80)):
    """A brown surface with an upright grain."""
    noise = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(*shape, 3)), (3, 0.7, 1))
    return np.uint8([150, 120, 90] * (1 + 0.25 * noise))


def spoiled(image, kind):
    image, patch = image.copy(), np.s_[28:44, 32:48]
    if kind == "scratch":
        image[36, 25:55] = image[36, 25:55] * 0.8
    elif kind == "stain":
        image[patch] = image[patch] * [1, 1, 1.15]
    elif kind == "turned":
        image[patch] = image[patch].swapaxes(0, 1).copy()
    else:
        image[patch] = image[patch].mean(axis=(0, 1))
    return image


SOUND = [cloth(seed) for seed in range(20)]
NEW = cloth(100)
SCRATCHED = spoiled(NEW, "scratch")
KINDS = {
    "gray": lambda image: image[..., 0],
    "16-bit": lambda image: image * np.uint16(257),
    "opaque": lambda image: np.dstack([image, np.full_like(image[..., 0], 255)]),
    "both signs": lambda image: image[..., 0] / 255 - 0.59,
    "millionths": lambda image: image[..., 0] * 1e-8,
    "five bands": lambda image: np.dstack([image, image[..., :2]]) * 40.0,
    "twelve signed bands": lambda image: np.tile(image, 4) * np.arange(1, 13) - 400.0,
}


@pytest.fixture(scope="module")
def inspector():
    return SurfaceInspector().fit(SOUND)


@pytest.mark.parametrize("kind", ["scratch", "stain", "turned", "worn"])
def test_a_defect_is_hot_and_the_rest_is_not(inspector, kind):
    [heat] = inspector.transform([spoiled(NEW, kind)])
    assert (heat.shape, heat.dtype) == (NEW.shape[:2], np.float32)
    assert heat[36, 40] > 1 > max(heat[:8].max(), heat[:, :8].max())


@pytest.mark.parametrize("kind", KINDS)
def test_any_kind_of_image_is_inspected(kind):
    convert = KINDS[kind]
    model = SurfaceInspector().fit([convert(image) for image in SOUND[:6]])
    assert model.predict([convert(NEW), convert(SCRATCHED)]).tolist() == [1, -1]


@pytest.mark.parametrize(("n_images", "wanted"), [(39, 0.05), (19, 0.25), (6, 0.05)])
def test_about_the_wanted_share_of_new_sound_images_is_rejected(n_images, wanted):
    images = [cloth(seed, (32, 32)) for seed in range(4 * n_images + 40)]
    model = SurfaceInspector(max_false_alarm=wanted).set_params(features__radii=[1])
    rejected = [model.fit(images[40 + draw :: 4]).predict(images[:40]) == -1 for draw in range(4)]
    assert wanted - 0.15 < np.mean(rejected) < wanted + 0.07


@pytest.mark.parametrize("count", [5, 12, 19, 60])
def test_a_predicted_quantile_covers_new_scores(count):
    draws = np.random.default_rng(0).lognormal(1, 0.2, (3000, count + 1))
    exceeded = [row[-1] > training.predict_quantile(row[:-1], 0.95) for row in draws]
    assert 0.03 < np.mean(exceeded) < 0.062


def test_scores_verdicts_and_maps_agree(inspector):
    holed = np.ma.masked_array(SCRATCHED, np.random.default_rng(0).random(NEW.shape) < 0.2)
    images = [NEW, SCRATCHED, SCRATCHED[:37, :41], holed, NEW[:1, :1], NEW[:3]]
    heat = np.array([each.max() for each in inspector.transform(images)])
    assert_array_equal(inspector.score_samples(images), -heat)
    assert_allclose(inspector.decision_function(images), 1 - heat, atol=1e-6)
    assert_array_equal(inspector.predict(images), np.where(heat > 1, -1, 1))
    assert is_outlier_detector(inspector)


def test_a_change_of_exposure_among_the_sound_images_hides_no_defect():
    exposed = [np.uint8(image * gain) for image, gain in zip(SOUND, np.linspace(0.5, 1.3, 20), strict=True)]
    tested = [np.uint8(image * gain) for image in (NEW, SCRATCHED) for gain in (0.6, 1.2)]
    assert SurfaceInspector().fit(exposed).predict(tested).tolist() == [1, 1, -1, -1]


def test_a_rim_that_all_sound_parts_have_is_no_defect():
    def framed(image):
        return np.pad(image, [(0, 0), (6, 6), (0, 0)], constant_values=20)

    model = SurfaceInspector().fit(list(map(framed, SOUND)))
    assert model.predict([framed(NEW), framed(SCRATCHED)]).tolist() == [1, -1]


def test_samples_that_are_all_alike_pass_their_like_and_no_other():
    plain = np.full((40, 40), 120, np.uint8)
    spotted = plain.copy()
    spotted[20, 20] = 110
    assert SurfaceInspector().fit([plain] * 5).predict([plain, plain[:30], spotted]).tolist() == [1, 1, -1]


def test_a_faulty_image_among_the_sound_ones_stands_out():
    X = [*SOUND[:7], spoiled(NEW, "turned"), *SOUND[7:]]
    with pytest.warns(UserWarning, match="number 7 is unlike the other") as caught:
        assert SurfaceInspector().fit(X).sound_scores_.argmax() == 7
    assert [each.filename for each in caught] == [__file__]
    y = [1] * 7 + [-1] + [1] * 13
    assert SurfaceInspector().fit_predict(iter(X), y).tolist() == y


def test_a_band_of_both_signs_is_inspected_as_if_it_were_shifted():
    def heat(shift):
        sound, tested = ([image[..., 0] - shift for image in images] for images in (SOUND[:6], [SCRATCHED]))
        return SurfaceInspector().fit(sound).score_samples(tested)

    assert_allclose(heat(150.0), heat(900.0), rtol=1e-2)


def test_gray_and_color_are_not_mixed_in_silence(inspector):
    with pytest.raises(ValueError, match="An image is gray"):
        inspector.predict([NEW[..., 0]])
    grays = [image[..., 0] for image in SOUND[:6]]
    with pytest.warns(UserWarning, match="only the lightness"):
        SurfaceInspector().fit(grays).predict([NEW])
    stored_as_rgb = SurfaceInspector().fit([*grays[:3], *(np.dstack([gray] * 3) for gray in grays[3:])])
    assert stored_as_rgb.predict([NEW[..., 0], SCRATCHED[..., [0, 0, 0]]]).tolist() == [1, -1]


def test_missing_pixels_are_like_the_outside(inspector):
    rimmed = np.pad(SCRATCHED / 255, [(8, 3), (4, 6), (0, 0)], constant_values=np.nan)
    heat, expected = inspector.transform([rimmed, SCRATCHED / 255])
    assert_array_equal(np.isnan(heat), np.isnan(rimmed[..., 0]))
    assert_allclose(heat[8:-3, 4:-6], expected, atol=2e-3)


def test_a_masked_defect_is_not_seen(inspector):
    assert inspector.predict([np.ma.masked_where(SCRATCHED != NEW, SCRATCHED)])[0] == 1


@pytest.mark.parametrize("count", [1, 2, 4])
def test_too_few_images_work_and_warn(count):
    with pytest.warns(UserWarning, match=rf"{count} sound image.* too few.*at least 5, and better 19") as caught:
        model = SurfaceInspector().fit([cloth(seed, (160, 200)) for seed in range(count)])
    assert caught[0].filename == __file__
    assert model.predict([NEW, SCRATCHED]).tolist() == [1, -1]


def test_a_rare_false_alarm_needs_more_images():
    with warnings.catch_warnings(action="error"):
        SurfaceInspector().fit(SOUND[:5])
    with pytest.warns(UserWarning, match="1 % of images.*at least 25, and better 99"):
        SurfaceInspector(max_false_alarm=0.01).fit(SOUND[:5])


@pytest.mark.filterwarnings("ignore:.*too few")
def test_tiles_threads_chunks_and_a_full_memory_change_nothing(monkeypatch, capsys):
    large, tested = cloth(0, (150, 203)), spoiled(cloth(1, (141, 190)), "stain") / 255
    tested[60:90, 100:111] = np.nan
    [expected] = SurfaceInspector().fit([large]).transform([tested])
    monkeypatch.setattr(tiles, "TILE_PIXELS", 70**2)
    monkeypatch.setattr(training, "_KEPT_BYTES", 0)
    model = SurfaceInspector(n_jobs=2, verbose=True).fit([da.from_array(large, 64)])
    assert "SurfaceInspector" in capsys.readouterr().err
    [lazy] = model.transform([da.from_array(tested, 50)])
    assert lazy.chunks == ((50, 50, 41), (50, 50, 50, 40))
    assert_allclose(lazy.compute(), expected, rtol=2e-3)


def test_a_large_image_never_has_all_its_features_in_memory(inspector, monkeypatch):
    monkeypatch.setattr(tiles, "TILE_PIXELS", 100**2)
    large = cloth(0, (500, 500))
    tracemalloc.start()
    inspector.predict([large])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 500 * 500 * 4 * len(inspector.features_.names_) / 3


def test_cells_and_distances_equal_their_slow_definitions():
    image = NEW[:70, :79] / 255
    image[np.random.default_rng(0).random((70, 79)) < 0.1] = image[20:30, 40:49] = np.nan
    features = cm.MultiscaleFeatures(radii=[1]).fit([image])
    cells = Surface.of(image, features).cells(np.s_[0:70, 0:79])

    blocks = np.pad(features.transform([image])[0], [(0, 2), (0, 1), (0, 0)], constant_values=np.nan)
    blocks = blocks.reshape(18, 4, 20, 4, -1)
    sums, counts = np.nansum(blocks, axis=(1, 3)), np.isfinite(blocks).sum(axis=(1, 3)).astype(float)
    sums, weights = (
        ndimage.gaussian_filter(each, 1, mode="constant", radius=3, axes=(0, 1)) for each in (sums, counts)
    )
    assert_allclose(cells.views[0], sums / weights, atol=0.011)  # Each gives up what rounding could have made.
    gaps = np.argwhere(np.pad(counts[..., 0], 1) == 0) - 1
    depth = cdist(list(np.ndindex(18, 20)), gaps, "chebyshev").min(axis=1).reshape(18, 20)
    assert_array_equal(cells.depth, np.minimum(depth, 9))

    left = np.indices(depth.shape)[1] < 7
    moments = sound.Moments.of(cells, left) + sound.Moments.of(cells, ~left)
    zone, rows = (depth > 2) & (depth < 7), cells.views[1].astype(float)
    own, overall = (np.cov(rows[where].T, bias=True) for where in (zone, depth > 0))
    share, sizes = zone.sum() / (zone.sum() + 5 * len(own)), np.abs(rows[depth > 0].mean(axis=0))
    covariance = share * own + (1 - share) * overall
    covariance += np.diag(np.diag(covariance) / 100 + ((sizes + sizes.mean()) / 1000) ** 2)
    expected = cdist(rows[zone], [rows[zone].mean(axis=0)], "mahalanobis", VI=np.linalg.inv(covariance))[:, 0]
    assert_allclose(sound.Gaussians.learn(moments).distances(cells)[zone, 1], expected, rtol=1e-3)


def test_warming_the_gaps_fills_a_ring_and_flags_nothing_more():
    heat = np.full((80, 80), 0.4, np.float32)
    heat[30:50, 30:50], heat[32:48, 32:48] = 5, 0.4
    warmed = warm_the_gaps(heat, np.ones(heat.shape, bool))
    assert_allclose([warmed[40, 40], warmed[30, 30], warmed[29, 40]], [0.7, 5, 0.4])
    assert_array_equal(warmed > 1, heat > 1)


def test_pixels_shade_from_one_cell_into_the_next():
    heat = to_pixels(np.float32([[0, 3]]), np.ones((1, 2), bool), Pixels.read(np.zeros((4, 8))))
    assert_allclose(heat, [[0, 0, 0, 1, 2, 3, 3, 3]] * 4)


def test_a_search_learns_from_the_sound_images_and_scores_on_both_kinds():
    X, y = [*SOUND[:10], *(spoiled(image, "turned") for image in SOUND[10:14])], [1] * 10 + [-1] * 4
    halves = [(np.arange(k, 14, 2), np.arange(1 - k, 14, 2)) for k in (0, 1)]
    search = GridSearchCV(SurfaceInspector(), {"features__directional": [False, True]}, cv=halves).fit(X, y)
    assert search.best_score_ == 1
    alone = SurfaceInspector().set_params(**search.best_params_).fit(X[:10])
    assert_array_equal(search.score_samples([NEW]), alone.score_samples([NEW]))


@pytest.mark.parametrize(
    "model",
    [
        SurfaceInspector(cm.Gradient()),
        SurfaceInspector(cm.MorphologicalProfile()),
        SurfaceInspector().set_params(features__ordering=cm.ReferenceOrdering("black")),
        make_pipeline(cm.ReferenceOrdering("black"), SurfaceInspector()),
    ],
    ids=["gradient", "profile", "ordering", "pipeline"],
)
def test_other_features_serve_too(model):
    spotted = NEW.copy()
    spotted[30:36, 30:36] = 0
    assert model.fit(SOUND[:6]).predict([NEW, spotted]).tolist() == [1, -1]


def test_a_model_file_holds_arrays_and_no_estimator_of_another_library(inspector, tmp_path):
    save_model(inspector, tmp_path / "model.skops")
    assert_array_equal(load_model(tmp_path / "model.skops").transform([NEW]), inspector.transform([NEW]))
    with ZipFile(tmp_path / "model.skops") as archive:
        assert '"__module__": "sklearn' not in archive.read("schema.json").decode()


@pytest.mark.parametrize(
    ("X", "y", "message"),
    [
        (SOUND[:2], [0, 1], "1 if it is sound, and −1"),
        (SOUND[:2], [NEW[..., 0]] * 2, "Masks are not used"),
        (SOUND[:2], [-1, -1], "Every image is marked"),
        ([NEW[..., 0], NEW], None, "An image is gray"),
        ([NEW[:4, :4]], None, "too small"),
        ([NEW, NEW * np.nan], None, "Every pixel of a sound image is missing"),
        ([np.stack([NEW] * 3)], None, "not a volume"),
        ([NEW, KINDS["five bands"](NEW)], None, "an image has 5 channels"),
    ],
)
def test_a_failed_fit_says_why_and_leaves_no_model(X, y, message):
    model = SurfaceInspector().fit([image[:16, :16] for image in SOUND[:5]])
    with pytest.raises(ValueError, match=message):
        model.fit(X, y)
    with pytest.raises(NotFittedError):
        model.predict([NEW])


def test_what_cannot_be_judged_is_refused(inspector):
    with pytest.raises(ValueError, match="neither sound nor faulty"):
        inspector.predict([NEW * np.nan])
    with pytest.raises(ValueError, match="5 channels"):
        inspector.predict([KINDS["five bands"](NEW)])
    with pytest.raises(ValueError, match="some of each"):
        inspector.score([NEW], [1])


def test_real_boards_with_defects_are_hotter_than_sound_ones(data_dir):
    folder = data_dir / "inspection/boards"
    X, y = load_mvtec(folder, "test", return_X_y=True)
    assert SurfaceInspector().fit(load_mvtec(folder, "train").data[::4]).score(X[::4], y[::4]) > 0.8
