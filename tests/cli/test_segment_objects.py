"""Which objects `segment` counts, in which units, and in stacks."""

from pathlib import Path

import numpy as np
import pytest
import rasterio
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image
from sklearn.naive_bayes import GaussianNB
from sklearn.svm import LinearSVC

from skcolormorph.io import imread, load_model, save_model
from skcolormorph.segmentation import PixelClassifier, detect_objects, split_objects
from tests.cli.test_segment import CELLS, COLORS, DISKS, STROKES, objects

PLANE, ROW, COL = np.indices((9, 32, 48))
BALLS = np.any([np.hypot(2 * (PLANE - 4), np.hypot(ROW - 15, COL - center)) < 7 for center in (10, 22, 39)], axis=0)
VOLUME = (40 + 150 * BALLS + ROW * COL % 7).astype(np.uint8)
VOLUME_STROKES = ((1 + BALLS) * (PLANE == 4) * (ROW % 5 == 0)).astype(np.uint8)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "m.skops"
    save_model(PixelClassifier().fit([CELLS], [STROKES]), path)
    return path.as_posix()


def test_objects_are_detected_unless_an_indent_is_given(run, put, model):
    put("a.png", CELLS)
    probability = load_model(model).predict_proba([CELLS])[0][..., 1]
    for options, expected in {
        "": detect_objects(probability, CELLS),
        "--diameter 40": detect_objects(probability, CELLS, diameter=40),
        "--indent 0.05": split_objects(probability > 0.5, min_size=10),
    }.items():
        run(f"segment a.png --model {model} -o out --overwrite {options}")
        assert_array_equal(imread("out/a-objects.tif"), expected)
    assert "Leave it or --diameter out" in run(f"segment a.png --model {model} -o o --indent 1 --diameter 9", 2).stderr


@pytest.mark.parametrize("colored", [True, False])
def test_the_background_is_what_covers_the_image_and_not_what_is_painted_most(run, put, colored):
    strokes = np.where(DISKS, 1, 2 * (STROKES == 1) * (np.arange(64) % 3 == 0)).astype(np.uint8)
    put("a.png", CELLS)
    put("painted.png", COLORS[strokes] if colored else strokes)
    result = run("segment a.png --strokes painted.png -o out")
    assert "3 objects of class 1" in result.stdout and "Class 2 was taken for the background" in result.stdout
    assert not result.stderr
    assert "may be the background" in run("segment a.png --strokes painted.png -o gaps --objects 2").stderr


@pytest.mark.parametrize("estimator", [GaussianNB(), LinearSVC()])
def test_a_classifier_of_ones_own_is_asked_what_covers_the_image(run, put, estimator):
    put("a.png", CELLS)
    Path("0.png").write_bytes(b"damaged")
    save_model(PixelClassifier(estimator=estimator).fit([CELLS], [np.array([0, 2, 1])[STROKES]]), "m.skops")
    assert "3 objects of class 1" in run("segment 0.png a.png --model m.skops -o out --skip-bad").stdout


def test_the_table_has_further_columns_in_each_files_unit(run, model):
    Path("in").mkdir()
    sizes = {"PhysicalSizeX": 0.5, "PhysicalSizeY": 500, "PhysicalSizeYUnit": "nm"}
    tifffile.imwrite("in/a.ome.tif", CELLS, metadata=sizes)
    tifffile.imwrite("in/b.tif", CELLS, imagej=True, resolution=(2, 4), metadata={"unit": "micron"})
    tifffile.imwrite("in/c.tif", CELLS, resolution=(2e4, 2e4), resolutionunit="centimeter")
    tifffile.imwrite("in/d.tif", CELLS, imagej=True, resolution=(2, 2), metadata={"unit": "pixel"})
    Image.fromarray(CELLS).save("in/e.png", dpi=(254, 254))
    Image.fromarray(CELLS).save("in/f.png", dpi=(72, 72))
    camera = Image.Exif()
    camera.get_ifd(0x8769)[37386] = 50
    Image.fromarray(CELLS).save("in/g.jpg", dpi=(300, 300), exif=camera, quality=99)
    for name, crs in [("h", "EPSG:32633"), ("i", "EPSG:4326")]:
        place = {"crs": crs, "transform": rasterio.Affine(0.25, 0, 20, 0, -0.25, 50)}
        with rasterio.open(f"in/{name}.tif", "w", "GTiff", 64, 48, 3, dtype="uint8", **place) as file:
            file.write(np.moveaxis(CELLS, -1, 0))
    run(f"segment in --model {model} -o out")

    areas = {"a": ("um", 0.25), "b": ("um", 0.125), "c": ("um", 0.25), "e": ("mm", 0.01), "h": ("m", 1 / 16)}
    rows = objects()
    assert len(rows) == 27
    for row in rows:
        name = Path(row["image"]).name[0]
        found = {key: float(value) / int(row["area"]) for key, value in row.items() if "^2" in key and value}
        assert found == pytest.approx({f"area ({areas[name][0]}^2)": areas[name][1]} if name in areas else {}, rel=1e-4)
        if name == "h":
            center = 20 + (float(row["column"]) + 0.5) / 4, 50 - (float(row["row"]) + 0.5) / 4
            assert (float(row["x (m)"]), float(row["y (m)"])) == pytest.approx(center, abs=0.01)
            assert float(row["perimeter (m)"]) == pytest.approx(float(row["perimeter"]) / 4, abs=0.01)


def test_objects_are_found_across_the_depth_of_a_stack_at_each_time(run):
    header = {"axes": "TZYX", "unit": "um", "spacing": 1}
    tifffile.imwrite("s.tif", np.stack([VOLUME, VOLUME[..., ::-1]]), imagej=True, resolution=(2, 2), metadata=header)
    tifffile.imwrite("painted.tif", np.stack([VOLUME_STROKES, 0 * VOLUME_STROKES]))
    assert not run("segment s.tif --strokes painted.tif -o out --model m.skops").stderr
    assert [row["frame"] for row in objects()] == list("000111")
    for row in objects():
        assert float(row["diameter (um)"]) == pytest.approx(7, rel=0.1)
        assert float(row["volume (um^3)"]) == int(row["area"]) / 4
    for name in ("labels", "objects"):
        with tifffile.TiffFile(f"out/s-{name}.tif") as file:
            assert (file.series[0].axes, file.imagej_metadata["unit"]) == ("TZYX", "um")
            assert np.mean((file.asarray()[0] > (name == "labels")) == BALLS) > 0.98
    assert imread("out/s-overlay.png").shape == (32, 48, 3)

    tifffile.imwrite("movie.tif", VOLUME[3:5], imagej=True, metadata={"axes": "TYX"})
    assert "Wrote 6 objects" in run("segment movie.tif --model m.skops -o movie").stdout
    tifffile.imwrite("pages.tif", VOLUME)
    np.save("array.npy", VOLUME)
    result = run("segment pages.tif array.npy --model m.skops -o plain")
    assert "Wrote 6 objects" in result.stdout and "taken for cubes" in result.stderr
    assert_array_equal(tifffile.imread("plain/array-labels.tif"), tifffile.imread("plain/pages-labels.tif"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--strokes plane.png -o out", "are one plane"),
        ("--strokes short.npy -o out", "have 5 planes, but"),
        ("--strokes float.npy -o out", "holds no class numbers"),
        ("--strokes blank.npy -o out", "hold no class"),
        ("--strokes good.npy -o out.png", "a PNG cannot hold"),
    ],
)
def test_a_mistake_with_a_stack_is_explained_and_nothing_is_written(run, put, options, message):
    tifffile.imwrite("s.tif", VOLUME, imagej=True, metadata={"axes": "ZYX"})
    put("plane.png", VOLUME_STROKES[4])
    for name, strokes in {"short": VOLUME_STROKES[:5], "float": VOLUME / 7, "blank": 0 * VOLUME}.items():
        np.save(name, strokes)
    np.save("good", VOLUME_STROKES)
    assert message in run(f"segment s.tif {options}", 1).stderr
    assert not list(Path().glob("out*"))


def test_an_image_without_objects_and_objects_of_an_earlier_run_are_named(run, put, model):
    put("in/a.png", CELLS)
    put("in/blank.png", np.broadcast_to(CELLS[0, 0], CELLS.shape))
    assert "blank.png': No object was found" in run(f"segment in --model {model} -o out --objects 2").stdout
    again = run(f"segment in --model {model} -o out --objects none --overwrite")
    assert "objects.csv' and 2 more: Left from an earlier run" in again.stderr
