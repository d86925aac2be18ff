import csv
from pathlib import Path

import numpy as np
import pytest
import rasterio
from numpy.testing import assert_array_equal

from skcolormorph.io import imread, load_model

ROW, COL = np.indices((48, 64))
DISKS = (np.hypot(ROW - 14, COL - 14) < 9) | (np.hypot(ROW - 14, COL - 29) < 9) | (np.hypot(ROW - 45, COL - 50) < 7)
CELLS = (np.where(DISKS[..., None], (90, 40, 140), (230, 170, 190)) + (ROW * COL % 7)[..., None]).astype(np.uint8)
STROKES = np.zeros(DISKS.shape, np.uint8)
STROKES[12:16], STROKES[30:34, 4:60] = 1 + DISKS[12:16], 1
COLORS = np.array([(0, 0, 0), (0, 200, 0), (255, 0, 0)], np.uint8)


def objects(path="out/objects.csv"):
    return list(csv.DictReader(Path(path).read_text("utf-8").splitlines()))


@pytest.fixture
def cells(put):
    put("cells/=a.png", CELLS)
    put("cells/b.png", CELLS[:, ::-1])
    put("cells/empty.png", CELLS[24:36, :40])
    put("cells/=a-strokes.png", COLORS[STROKES])


@pytest.mark.usefixtures("cells")
def test_strokes_on_one_image_segment_and_measure_a_folder(run, monkeypatch):
    run("segment cells --strokes cells --model m.skops")
    monkeypatch.chdir("cells")
    assert "Wrote 6 objects" in run("segment =a.png b.png empty.png --model ../m.skops -o out --objects red").stdout
    labels = imread("out/=a-labels.png")
    assert_array_equal(labels, load_model("../m.skops").predict([CELLS])[0])
    assert ((labels == 2) == DISKS).mean() > 0.98
    assert imread("out/b-overlay.png").shape == CELLS.shape
    rows, numbers = objects()[:3], imread("out/=a-objects.tif")
    assert [(row["image"], row["class"], row["at border"]) for row in rows] == [
        ("'=a.png", "2", each) for each in "001"
    ]
    for row in rows:
        inside = numbers == int(row["object"])
        expected = inside.sum(), COL[inside].mean(), CELLS[inside, 2].mean()
        assert [float(row[name]) for name in ("area", "column", "mean 3")] == pytest.approx(expected, abs=0.01)

    assert "exists" in run("segment b.png --model ../m.skops -o out", 2).stderr
    run("segment b.png --model ../m.skops -o out --overwrite --indent 1 --min-size 200")
    assert len(objects()) == 1
    assert "no class. They are 1 (#00c800), 2" in run("segment b.png --model ../m.skops -o o --objects 7", 2).stderr
    assert "skcolormorph segment" in run("predict ../m.skops b.png", 1).stderr


@pytest.mark.parametrize(("large", "options"), [(False, ""), (True, ""), (True, "--objects none")])
def test_a_scene_keeps_its_position_and_nodata(run, put, monkeypatch, large, options):
    scene = np.moveaxis(np.tile(CELLS, (6, 1, 1)), -1, 0).copy()
    scene[:, :, :3] = 0
    place = {"crs": "EPSG:32633", "transform": rasterio.Affine(10, 0, 5e5, 0, -10, 5e6)}
    with rasterio.open("s.tif", "w", "GTiff", 64, 288, 3, dtype="uint8", nodata=0, tiled=True, **place) as file:
        file.write(scene)
    put("painted.png", np.pad(STROKES, [(0, 240), (0, 0)]))
    monkeypatch.setattr("skcolormorph.io._large.LARGE", 50_000 if large else 2**26)
    assert not run(f"segment s.tif --strokes painted.png -o out {options}").stderr
    with rasterio.open("out/s-labels.tif") as file:
        assert (file.crs, file.transform, file.nodata) == (place["crs"], place["transform"], 0)
        assert_array_equal(file.read(1) > 0, scene[0] > 0)
        assert ((file.read(1) == 2) == np.tile(DISKS, (6, 1))).mean() > 0.97
    assert Path("out/objects.csv").exists() == (not options)


@pytest.mark.usefixtures("cells")
@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("-o out", 2, "Give --strokes"),
        ("--strokes cells", 2, "Give --output"),
        ("--model absent.skops -o out", 1, "Add --strokes"),
        ("--strokes cells --model cells/b.png --overwrite", 2, "would replace the input"),
        ("--strokes cells --model m.skops --min-size 5", 2, "No objects are measured"),
        ("--strokes cells -o c.png/out", 1, "there is no folder"),
        ("--strokes c.png -o out", 1, "need one image named c.*"),
        ("--strokes small/b.png -o out", 1, "have 64 x 40 pixels, but"),
        ("--strokes one/b.png -o out", 1, "Paint the background too"),
        ("--strokes b.jpg -o out", 1, "Save strokes as PNG"),
        ("--strokes photo/b.png -o out", 1, "looks like a photograph"),
    ],
)
def test_a_mistake_is_explained_and_nothing_is_written(run, put, rng, options, status, message):
    for name, image in {
        "c.png": STROKES,
        "small/b.png": STROKES[:40],
        "one/b.png": STROKES & 2,
        "b.jpg": STROKES,
    }.items():
        put(name, image)
    put("photo/b.png", rng.integers(0, 256, CELLS.shape, np.uint8))
    assert message in run(f"segment cells/=a.png cells/b.png {options}", status).stderr
    assert not Path("out").exists()
