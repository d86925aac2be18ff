import dask.array as da
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.metrics import jaccard_score
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import LinearSVC

import skcolormorph as cm
from skcolormorph._base import tiles as _stroke_tiles
from skcolormorph._kernels.texture.votes import add_products
from skcolormorph.io import imread, imwrite, load_model, save_model
from skcolormorph.segmentation._strokes.classifier import PixelClassifier
from skcolormorph.segmentation._strokes.features import MultiscaleFeatures
from skcolormorph.segmentation._strokes.trees import Tree


def scene(seed=0, shape=(64, 72)):
    """Noisy blobs of classes 3 and 7, strokes on every ninth row, and the truth."""
    rng = np.random.default_rng(seed)
    inside = ndimage.gaussian_filter(rng.normal(size=shape), 4) > 0
    image = np.where(inside[..., None], [120, 70, 150], [170, 130, 170]) + rng.normal(0, 20, (*shape, 3))
    truth, strokes = np.where(inside, 7, 3).astype(np.uint8), np.zeros(shape, np.uint8)
    strokes[..., 4::9, :] = truth[..., 4::9, :]
    return image.clip(0, 255).astype(np.uint8), strokes, truth


IMAGE, STROKES, TRUTH = scene()


def quick(**options):
    return PixelClassifier(MultiscaleFeatures(radii=[1, 2, 4]), **options)


def labels_of(model, image, strokes=STROKES):
    return model.fit([image], [strokes]).predict([image])[0]


@pytest.fixture(scope="module")
def model():
    return PixelClassifier().fit([IMAGE], [STROKES])


@pytest.fixture
def small_tiles(monkeypatch):
    return lambda side=30: monkeypatch.setattr(_stroke_tiles, "TILE_PIXELS", side**2)


def test_another_image_gets_the_strokes_own_numbers(model):
    image, _, truth = scene(1)
    labels, probabilities = model.predict([image])[0], model.predict_proba([image])[0]
    assert labels.dtype == np.uint8 and model.classes_.tolist() == [3, 7]
    assert np.mean(labels == truth) > 0.93
    assert_allclose(probabilities.sum(axis=-1), 1, atol=1e-6)
    assert_array_equal(model.classes_[probabilities.argmax(axis=-1)], labels)


def test_the_score_is_the_mean_iou_of_labelled_pixels(model):
    (a, _, full), (b, partial, _) = scene(1), scene(2)
    found = model.predict([a, b])
    each = [jaccard_score(t[t > 0], p[t > 0], average="macro") for t, p in zip([full, partial], found, strict=True)]
    assert model.score([a, b, a], [full, partial, 0 * full]) == pytest.approx(np.mean(each))


def test_the_kernels_vote_as_scikit_learn_does(model, rng):
    features = model.features_.transform([IMAGE])[0].reshape(TRUTH.size, -1).T.copy()
    forest, votes = ExtraTreesClassifier(4, min_samples_leaf=2), np.zeros((2, TRUTH.size))
    for each in forest.fit(features.T[::7], TRUTH.ravel()[::7]):
        Tree.copy_of(each).add_votes(features, votes)
    assert_allclose(votes.T / len(forest), forest.predict_proba(features.T))
    slopes, scores = rng.normal(size=(2, len(features))), np.ones_like(votes)
    add_products(features, slopes, scores)
    assert_allclose(scores, 1 + slopes @ features, atol=1e-9)


@pytest.mark.parametrize("noise", [0, 8])
def test_plain_colors_are_followed_to_edges_that_no_stroke_comes_near(noise, rng):
    row, col = np.indices((120, 120))
    truth = np.where(np.hypot(row - 35, col - 35) < 22, 2, np.where(np.hypot(row - 80, col - 85) < 25, 3, 1))
    truth[90:100, 20:30] = 2
    strokes = np.zeros_like(truth)
    strokes[115, 5:60], strokes[35, 25:45], strokes[80, 75:95] = 1, 2, 3
    colors = np.array([[220, 200, 210], [120, 60, 150], [60, 160, 70]])[truth - 1]
    image = (colors + rng.normal(0, noise, colors.shape)).clip(0, 255).astype(np.uint8)
    assert PixelClassifier().fit([image], [strokes]).score([image], [truth]) > 0.95


def test_a_rare_class_is_weighted_down():
    rare = np.indices(TRUTH.shape)[1] < 8
    strokes = np.zeros_like(STROKES)
    strokes[:, 3], strokes[:, 40] = 1, 2
    weights = quick().fit([np.where(rare[..., None], 255 - IMAGE, IMAGE)], [strokes]).estimator_.weights
    assert_allclose(weights**2, [rare.mean(), 1 - rare.mean()], atol=0.06)


def test_tiles_threads_and_chunks_give_what_the_whole_gives(model, small_tiles, capsys):
    image = np.ma.masked_array(scene(1, (150, 130))[0])
    image[40:90, 50:60] = np.ma.masked
    labels, probabilities = model.predict([image])[0], model.predict_proba([image])[0]
    small_tiles(65)
    tiled = PixelClassifier(n_jobs=2, verbose=True)
    vars(tiled).update({name: value for name, value in vars(model).items() if name.endswith("_")})
    assert_array_equal(tiled.predict_proba([image])[0], probabilities)
    assert "100%" in capsys.readouterr().err
    lazy = da.from_array(image, (75, 130, 3), asarray=False)
    assert_array_equal(model.predict([lazy])[0].compute().data, labels.data)
    assert_array_equal(model.predict_proba([lazy])[0].compute(), probabilities)


def test_only_the_chunks_that_are_needed_are_read(small_tiles):
    read = set()

    def watch(block, block_id=None):
        read.add(block_id[1])
        return block

    image = da.from_array(np.tile(IMAGE, (1, 6, 1)), (64, 72, 3)).map_blocks(watch, meta=IMAGE[:0])
    small_tiles(72)
    fitted = quick().fit([image], [da.from_array(np.pad(STROKES, [(0, 0), (0, 360)]))])
    assert read == {0, 1}
    read.clear()
    lazy, expected = fitted.predict([image])[0], fitted.predict([np.tile(IMAGE, (1, 6, 1))])[0]
    fitted.fit([255 - IMAGE], [STROKES])
    assert not read
    assert_array_equal(lazy[:, -50:].compute(), expected[:, -50:])
    assert read == {4, 5}


@pytest.mark.parametrize(
    "image",
    [IMAGE[..., 1], IMAGE[..., 1:] * -3.0, np.tile(IMAGE, 4).astype(np.int16), IMAGE.astype(np.uint16) * 257],
    ids=["gray", "two bands", "twelve bands", "16 bits"],
)
def test_any_kind_of_image_is_segmented(image):
    assert np.mean(labels_of(quick(), image) == TRUTH) > 0.93


def test_volumes_are_segmented_whole_or_in_tiles(small_tiles):
    volume, strokes, truth = scene(0, (12, 40, 22))
    assert np.mean(labels_of(PixelClassifier(), volume, strokes) == truth) > 0.9
    gray = PixelClassifier()
    labels = labels_of(gray, volume[..., 1], strokes)
    assert np.mean(labels == truth) > 0.9
    small_tiles(70)
    assert_array_equal(gray.predict([volume[..., 1:2]])[0], labels)


def test_missing_pixels_teach_nothing_and_get_no_class(rng):
    missing = np.zeros(TRUTH.shape, bool)
    missing[20:45, 10:30] = True
    holes = np.broadcast_to(missing[..., None], IMAGE.shape)
    spoiled = np.where(holes, rng.integers(0, 256, IMAGE.shape, np.uint8), IMAGE)
    expected = labels_of(quick(), np.ma.masked_array(IMAGE, holes))
    assert_array_equal(expected.mask, missing)
    assert_array_equal(expected.data == 0, missing)
    alpha = np.dstack([spoiled, np.where(missing, 0, 255).astype(np.uint8)])
    for image in (np.ma.masked_array(spoiled, holes), np.where(holes, np.nan, IMAGE / 255), alpha):
        fitted = quick()
        assert_array_equal(np.asarray(labels_of(fitted, image, np.where(missing, 9, STROKES))), expected.data)
        assert_array_equal(np.isnan(fitted.predict_proba([image])[0]).all(axis=-1), missing)
    assert not fitted.predict([np.full(IMAGE.shape, np.nan)])[0].any()


def test_a_data_array_keeps_its_coordinates(model):
    labels = model.predict([xr.DataArray(IMAGE.T, {"x": np.arange(72) * 30}, ("band", "x", "y"))])[0]
    assert labels.dims == ("x", "y") and labels.x[1] == 30
    assert np.mean(labels.values.T == TRUTH) > 0.93


def test_files_in_and_a_model_file_out(model, tmp_path):
    imwrite(tmp_path / "image.png", IMAGE)
    imwrite(tmp_path / "strokes.png", STROKES)
    save_model(PixelClassifier().fit([tmp_path / "image.png"], [tmp_path / "strokes.png"]), tmp_path / "model.skops")
    assert_array_equal(load_model(tmp_path / "model.skops").predict_proba([IMAGE]), model.predict_proba([IMAGE]))
    bands = quick().set_params(features__color_space=None, features__ordering=cm.HistogramOrdering())
    save_model(bands.fit([IMAGE], [STROKES]), tmp_path / "bands.skops")
    assert_array_equal(load_model(tmp_path / "bands.skops").predict([IMAGE]), bands.predict([IMAGE]))


def test_a_search_compares_orderings():
    images, _, truths = zip(scene(0, (40, 40)), scene(1, (40, 45)), strict=True)
    grid = [
        {"features__ordering": [None, cm.SupervisedOrdering()]},
        {"features__ordering": [cm.ReferenceOrdering()], "features__ordering__reference": ["lime"]},
    ]
    search = GridSearchCV(PixelClassifier(), grid, cv=2, error_score="raise").fit(images, truths)
    scores = search.cv_results_["mean_test_score"]
    assert scores.min() > 0.7 and len(set(scores)) > 1
    assert search.estimator.features is None


def test_an_ordering_may_come_before_it_in_a_pipeline():
    ordering = cm.ReferenceOrdering("purple")
    expected = labels_of(quick().set_params(features__ordering=ordering), IMAGE)
    assert_array_equal(labels_of(make_pipeline(ordering, quick()), IMAGE), expected)


def test_your_own_features_and_classifier_are_used_as_they_are(small_tiles):
    profile, nearest = cm.MorphologicalProfile(radii=[1, 3]), KNeighborsClassifier(3)
    rows = profile.fit_transform([IMAGE])[0].reshape(TRUTH.size, -1)
    expected = nearest.fit(rows[STROKES.ravel() > 0], STROKES[STROKES > 0]).predict(rows).reshape(TRUTH.shape)
    small_tiles()
    whole = PixelClassifier(profile, nearest)
    assert_array_equal(labels_of(whole, IMAGE), expected)
    assert_array_equal(labels_of(PixelClassifier(profile, nearest, reach=6), da.from_array(IMAGE, 40)), expected)
    with pytest.raises(ValueError, match="`reach`"):
        whole.predict([da.from_array(IMAGE)])
    smooth = FunctionTransformer(lambda images: [ndimage.uniform_filter(image, 3) for image in images])
    assert np.mean(labels_of(PixelClassifier(smooth), IMAGE[..., 1]) == TRUTH) > 0.9
    assert not hasattr(PixelClassifier(estimator=LinearSVC()), "predict_proba")


def test_at_most_max_samples_of_a_class_are_learned(small_tiles):
    small_tiles()
    fitted = quick(estimator=KNeighborsClassifier(), max_samples=50).fit([IMAGE] * 3, [TRUTH, 0 * TRUTH, STROKES])
    assert fitted.estimator_.n_samples_fit_ == 100


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (None, "got none"),
        (STROKES, "not a batch"),
        ([STROKES] * 2, "strokes for 2"),
        ([3], "array of whole numbers"),
        ([STROKES.T], r"shape \(72, 64\).*shape \(64, 72\)"),
        ([np.dstack([STROKES] * 3)], "rather than a color"),
        ([STROKES > 0], "only class 1"),
        ([0 * STROKES], "no class"),
        ([STROKES / 2], "hold 1.5"),
        ([STROKES.astype(int) - 1], "hold -1"),
    ],
)
def test_bad_strokes_are_refused(y, message):
    with pytest.raises(ValueError, match=message):
        PixelClassifier().fit([IMAGE], y)


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"max_samples": 0}, "max_samples"),
        ({"reach": 5}, "Leave `reach` out"),
        ({"features": "profile"}, "takes a transformer"),
        ({"features": cm.ColorHistogram()}, "each pixel"),
        ({"estimator": "forest"}, "takes a classifier"),
        ({"estimator__C": 1}, "no parameters"),
    ],
)
def test_bad_parameters_are_refused(params, message):
    with pytest.raises((ValueError, TypeError), match=message):
        PixelClassifier().set_params(**params).fit([IMAGE], [STROKES])


def test_images_that_cannot_serve_are_refused(model):
    with pytest.raises(ValueError, match="not missing, the strokes hold only class 3"):
        quick().fit([np.where(TRUTH[..., None] == 7, np.nan, IMAGE / 255)], [STROKES])
    with pytest.raises(ValueError, match="has 6 channels"):
        model.predict([np.tile(IMAGE, 2)])
    with pytest.raises(ValueError, match="volumes"):
        model.predict([IMAGE[None]])


def test_vessels_are_found_from_a_few_strokes(data_dir):
    image, strokes, truth = (
        imread(data_dir / f"scribbles/vessels/{kind}/00.png") for kind in ("images", "strokes", "truth")
    )
    assert PixelClassifier().fit([image], [strokes]).score([image], [truth]) > 0.7
