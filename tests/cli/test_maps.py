import csv
from pathlib import Path

import numpy as np
import pytest
import rasterio
from numpy.testing import assert_array_equal
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from skcolormorph import ColorHistogram
from skcolormorph.io import imread, save_model

RED, BLUE = (200, 30, 30), (30, 30, 200)


@pytest.fixture
def halves(run, put):
    """A picture that is red on the left and blue on the right, and a model of those colors."""
    model = make_pipeline(ColorHistogram(), KNeighborsClassifier(1))
    save_model(model.fit(np.full((2, 8, 8, 3), [[[RED]], [[BLUE]]], np.uint8), ["=red", "blue"]), "m.skops")
    return put("in/a.png", np.array([[RED] * 32 + [BLUE] * 32] * 40, np.uint8))


def test_a_model_from_train_maps_in_tiles_of_its_images_size(run, put, patches):
    for name in ("fur", "galaxies"):
        for number in range(4):
            put(f"set/{name}/{number}.png", patches[name][number])
    put("both.png", np.hstack([patches["fur"][0], patches["galaxies"][0], patches["petals"][0]]))
    run("train set --model m.skops")
    assert "none of these" in run("predict m.skops both.png --map map.png --overlap 0 --reject").stdout
    assert_array_equal(imread("map.png"), np.tile(np.repeat([1, 2, 3], 32), (32, 1)))


def test_a_map_comes_with_an_overlay_and_its_classes(run, halves):
    printed = run("predict m.skops in --map out --tile 16 --overlap 0 --csv").stdout.splitlines()
    assert_array_equal(imread("out/a-labels.png"), 1 + (halves[..., 2] > 100))
    assert printed[1].endswith("a.png,'=red,dodgerblue,1,1280")
    assert list(csv.reader(Path("out/a-classes.csv").read_text().splitlines()))[1:] == [
        ["1", "'=red", "dodgerblue", "1280"],
        ["2", "blue", "orange", "1280"],
    ]
    overlay = imread("out/a-overlay.png")
    assert overlay[5, 31:33].tolist() == [[30, 144, 255], [255, 165, 0]]
    assert RED[2] < overlay[5, 5, 2] < 128


@pytest.mark.parametrize("large", [False, True])
def test_a_scene_keeps_its_position_and_nodata(run, halves, monkeypatch, large):
    scene = np.moveaxis(halves.repeat(15, axis=0), -1, 0)
    scene[:, :70, :20] = 0
    place = {"crs": "EPSG:32633", "transform": rasterio.Affine(10, 0, 5e5, 0, -10, 5e6)}
    with rasterio.open("s.tif", "w", "GTiff", 64, 600, 3, dtype="uint8", nodata=0, tiled=True, **place) as file:
        file.write(scene)
    if large:
        monkeypatch.setattr("skcolormorph.io._large.LARGE", 50_000)
        monkeypatch.setattr("skcolormorph._jobs.label_maps.overlay._MAX_SIDE", 200)
        monkeypatch.setattr("skcolormorph.io._source.Source.read", None)
    assert not run("predict m.skops s.tif --map map.tif --tile 32 --overlap 0").stderr
    with rasterio.open("map.tif") as file:
        assert (file.crs, file.transform, file.nodata) == (place["crs"], place["transform"], 0)
        assert_array_equal(file.read(1), (1 + (scene[2] > 100)) * (scene[0] > 0))
    assert_array_equal(imread("map-overlay.png")[..., 3] > 0, scene[0, :: 1 + 2 * large, :: 1 + 2 * large] > 0)


@pytest.mark.usefixtures("halves")
def test_no_file_is_replaced_unasked_and_results_are_no_inputs(run, put):
    put("in/a-overlay.png", b"mine")
    assert "--overwrite" in run("predict m.skops in --map in --tile 32", 2).stderr
    assert Path("in/a-overlay.png").read_bytes() == b"mine"
    for place in ("in", "in", "in/maps", "in/maps"):
        run(f"predict m.skops in --map {place} --tile 32 --overwrite")
        if place == "in":
            assert len(list(Path("in").iterdir())) == 4
    assert not list(Path("in/maps").glob("maps"))
    assert "would replace the input" in run("predict m.skops in/a.png --map in/a.png --tile 32 --overwrite", 2).stderr


@pytest.mark.usefixtures("halves")
def test_a_bad_image_is_named_and_the_rest_are_mapped(run, put):
    put("in/0.png", b"nothing")
    assert "0.png" in run("predict m.skops in --map out --tile 32", 1).stderr
    assert Path("out/a-labels.png").exists()


@pytest.mark.usefixtures("halves")
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--map out", "--tile"),
        ("--tile 16", "belong to --map"),
        ("--map out.jpg --tile 16", "keep its numbers"),
        ("m.skops --map out.png --tile 16", "names a file"),
    ],
)
def test_a_mistake_is_explained(run, options, message):
    assert message in run(f"predict m.skops in {options}", 2).stderr
