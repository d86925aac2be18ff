from pathlib import Path

import numpy as np
import pytest
import rasterio
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from skimage import data
from skimage.morphology import ball, disk
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer

import skcolormorph as cm
from skcolormorph import apply_to_file, morphology
from skcolormorph.io import _large, imread, imwrite

PHOTO = data.astronaut()[300:364, 130:200]
PLACE = {"crs": "EPSG:32633", "transform": rasterio.Affine(10, 0, 5e5, 0, -10, 5e6)}


@pytest.fixture(autouse=True)
def photo(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    imwrite("in.png", PHOTO)


def write_scene(image, **options):
    rows, cols, count = image.shape
    with rasterio.open(
        "in.tif", "w", "GTiff", cols, rows, count, dtype=image.dtype, tiled=True, **PLACE, **options
    ) as f:
        f.write(np.moveaxis(image, -1, 0))


@pytest.mark.parametrize(
    "transformer",
    [
        cm.Opening(disk(2), ordering=cm.HistogramOrdering()),
        make_pipeline(cm.ReferenceOrdering("red"), cm.Opening(disk(2)), "passthrough", make_pipeline(cm.Closing())),
        make_pipeline(cm.Gradient(), cm.Closing(disk(2))),
        make_pipeline(cm.Hue(), cm.CircularMedian()),
        make_pipeline(cm.Median(), cm.QuasiFlatZones(alpha=5)),
        make_pipeline(FunctionTransformer(lambda images: [255 - image for image in images]), cm.Erosion()),
    ],
)
def test_the_file_holds_what_the_transformer_gives(transformer):
    apply_to_file(transformer, "in.png", "out.npy")
    assert_array_equal(imread("out.npy"), np.squeeze(transformer.fit_transform([PHOTO])[0]), strict=True)


def test_a_filtered_map_is_still_a_map():
    apply_to_file(make_pipeline(cm.Gradient(), cm.Closing()), "in.png", "out.png", white=51)
    assert_allclose(imread("out.png"), np.minimum(5 * morphology.closing(morphology.gradient(PHOTO)), 255), atol=0.51)


def test_a_fitted_step_is_used_as_it_is_and_an_unfitted_one_is_left_unfitted():
    unfitted = cm.Erosion(ordering=cm.HistogramOrdering())
    apply_to_file(unfitted, "in.png", "own.png")
    assert not hasattr(unfitted, "ordering_")
    fitted = unfitted.fit([data.coffee()])
    apply_to_file(fitted, "in.png", "out.png")
    assert_array_equal(imread("out.png"), fitted.transform([PHOTO])[0])
    assert (imread("out.png") != imread("own.png")).any()


def test_a_classifier_of_pixels_writes_its_labels():
    model = cm.PixelClassifier().fit([PHOTO], [1 + (PHOTO[..., 0] > 150)])
    apply_to_file(model, "in.png", "out.png")
    assert_array_equal(imread("out.png"), model.predict([PHOTO])[0])


def test_label_operators_keep_a_palette():
    Image.fromarray(PHOTO).quantize(5).save("in.png")
    steps = make_pipeline(cm.Majority(), cm.Sieve(20))
    apply_to_file(steps, "in.png", "out.png")
    with Image.open("in.png") as source, Image.open("out.png") as result:
        assert_array_equal(result, steps.fit_transform([np.asarray(source)])[0])
        assert result.getpalette() == source.getpalette()


def test_a_stack_goes_plane_by_plane_unless_a_footprint_is_a_volume(rng):
    stack = rng.integers(0, 4000, (4, 9, 10), np.uint16)
    tifffile.imwrite("in.tif", stack, imagej=True, metadata={"axes": "ZYX"})
    apply_to_file(make_pipeline(cm.Erosion(), cm.Median()), "in.tif", "out.tif")
    assert_array_equal(tifffile.imread("out.tif"), [morphology.median(morphology.erosion(plane)) for plane in stack])
    apply_to_file(cm.Erosion([(ball(1), 1)]), "in.tif", "out.tif")
    assert_array_equal(tifffile.imread("out.tif"), morphology.erosion(stack, ball(1), channel_axis=None))


def test_a_fourth_band_is_no_alpha_unless_the_file_says_so(rng):
    write_scene(bands := rng.integers(0, 256, (9, 10, 4), np.uint8), photometric="minisblack")
    apply_to_file(make_pipeline(cm.Erosion(), cm.Dilation()), "in.tif", "out.tif")
    assert_array_equal(imread("out.tif"), morphology.opening(bands, ordering=cm.LexicographicOrdering(None)))


@pytest.mark.parametrize(
    "steps",
    [
        [cm.Opening(disk(3)), cm.Closing(disk(5)), cm.Median()],
        [cm.Dilation(np.ones((91, 1))), cm.Erosion(disk(2), mode="wrap")],
        [cm.ReferenceOrdering("red"), cm.Opening(disk(2)), cm.Gradient(), cm.Dilation(disk(2))],
        [cm.HistogramOrdering().fit([PHOTO]), cm.Erosion(disk(2)), cm.Dilation()],
    ],
)
def test_a_pipeline_gives_in_parts_what_it_gives_whole(monkeypatch, steps):
    scene = np.tile(PHOTO, (9, 4, 1))
    scene[250:259, 100:140] = 0
    write_scene(scene, nodata=0)
    apply_to_file(make_pipeline(*steps), "in.tif", "whole.tif")
    monkeypatch.setattr(_large, "LARGE", 2**17)
    monkeypatch.setattr(_large, "_BLOCK", 1)
    monkeypatch.setattr("skcolormorph.io._source.Source.read", None)
    apply_to_file(make_pipeline(*steps), "in.tif", "parts.tif", n_jobs=2)
    with rasterio.open("whole.tif") as whole, rasterio.open("parts.tif") as parts:
        assert (parts.crs, parts.transform) == (PLACE["crs"], PLACE["transform"])
        assert_array_equal(parts.read(), whole.read(), strict=True)
        assert not parts.read_masks(1)[250:259, 100:140].any()


def test_a_large_file_is_read_whole_for_a_step_that_must_learn_from_it(monkeypatch):
    write_scene(scene := np.tile(PHOTO, (16, 1, 1)) // np.arange(1, 9, dtype=np.uint8).repeat(128)[:, None, None])
    monkeypatch.setattr(_large, "LARGE", 2**17)
    steps = make_pipeline(cm.HistogramOrdering(), cm.Erosion())
    apply_to_file(steps, "in.tif", "out.tif")
    assert_array_equal(imread("out.tif"), steps.fit_transform([scene])[0])


def test_a_step_of_a_streamed_pipeline_works_on_each_row_about_once(monkeypatch):
    write_scene(np.tile(PHOTO, (16, 1, 1)))
    monkeypatch.setattr(_large, "LARGE", 2**17)
    heights = []

    def count_rows(images):
        return [image.map_blocks(lambda block: heights.append(len(block)) or block, meta=image) for image in images]

    apply_to_file(make_pipeline(FunctionTransformer(count_rows), cm.Erosion()), "in.tif", "out.tif")
    assert 1024 <= sum(heights) < 1.25 * 1024


def test_what_is_lost_is_named():
    write_scene(PHOTO)
    with pytest.warns(UserWarning, match="'out.png' was written without: position"):
        apply_to_file(cm.Erosion(), "in.tif", "out.png")


def test_the_source_is_replaced_when_asked():
    apply_to_file(cm.Erosion(), "in.png", "in.png", overwrite=True)
    assert_array_equal(imread("in.png"), morphology.erosion(PHOTO))


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"transformer": morphology.erosion}, TypeError, "takes an estimator"),
        ({"transformer": cm.make_texture_classifier()}, TypeError, "gives no image"),
        ({"transformer": Pipeline([("nothing", "passthrough")])}, ValueError, "does nothing"),
        ({"transformer": cm.Erosion(ordering=cm.SupervisedOrdering())}, ValueError, "Fit the transformer first"),
        ({"transformer": cm.Erosion(ball(1))}, ValueError, "no z axis"),
        ({"source": PHOTO}, TypeError, "takes a file's path"),
        ({"source": "absent.png"}, FileNotFoundError, "absent.png"),
        ({"destination": "./in.png"}, ValueError, "overwrite=True"),
        ({"destination": "out.doc"}, ValueError, "must end in"),
        ({"destination": "absent/out.png"}, FileNotFoundError, "no folder"),
        ({"white": 3}, ValueError, "keeps its values"),
        ({"strength": True}, ValueError, "no detector"),
        ({"n_jobs": 0}, ValueError, "n_jobs=0"),
    ],
)
def test_a_mistake_is_explained_and_nothing_is_written(changes, error, message):
    with pytest.raises(error, match=message):
        apply_to_file(**{"transformer": cm.Erosion(), "source": "in.png", "destination": "out.png"} | changes)
    assert [path.name for path in Path().iterdir()] == ["in.png"]
    assert_array_equal(imread("in.png"), PHOTO)
