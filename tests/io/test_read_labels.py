import numpy as np
import pytest
import rasterio
from numpy.testing import assert_array_equal
from PIL import Image
from scipy import ndimage

from skcolormorph.io import imwrite, read_labels

ROW, COL = np.indices((48, 64))
DISKS = (np.hypot(ROW - 14, COL - 14) < 9) | (np.hypot(ROW - 14, COL - 29) < 9) | (np.hypot(ROW - 45, COL - 50) < 7)
CELLS = (np.where(DISKS[..., None], (90, 40, 140), (230, 170, 190)) + (ROW * COL % 7)[..., None]).astype(np.uint8)
STROKES = np.zeros(DISKS.shape, np.uint8)
STROKES[12:16], STROKES[30:34, 4:60] = 1 + DISKS[12:16], 1
COLORS = np.array([(0, 0, 0), (0, 200, 0), (255, 0, 0)], np.uint8)


def palette(indices, colors, **options):
    picture = Image.fromarray(indices)
    picture.putpalette(np.asarray(colors, np.uint8).tobytes())
    picture.info.update(options)
    return picture


def soft_layer():
    layer = Image.new("RGBA", (64, 48))
    for label in (1, 2):
        alpha = ndimage.gaussian_filter(200.0 * (label == STROKES), 0.5).astype(np.uint8)
        layer.alpha_composite(Image.fromarray(np.dstack([np.full_like(CELLS, COLORS[label]), alpha])))
    return layer


PAINTINGS = {
    "numbers": lambda: Image.fromarray(STROKES),
    "numbers in RGB": lambda: Image.fromarray(STROKES).convert("RGB"),
    "palette": lambda: palette(STROKES, COLORS),
    "palette with a colored 0": lambda: palette(STROKES, [(68, 1, 84), *COLORS[1:]]),
    "an editor's palette": lambda: palette(2 - STROKES, [*COLORS[:0:-1], (9, 9, 9)], transparency=2),
    "on black": lambda: Image.fromarray(COLORS[STROKES]),
    "on white": lambda: Image.fromarray(np.where(STROKES[..., None], COLORS[STROKES], 255)),
    "on the image": lambda: Image.fromarray(np.where(STROKES[..., None], COLORS[STROKES], CELLS)),
    "layer": lambda: Image.fromarray(np.dstack([COLORS[STROKES], (STROKES > 0) * np.uint8(90)])),
    "black on a layer": lambda: Image.fromarray(np.dstack([COLORS[STROKES & 2], (STROKES > 0) * np.uint8(255)])),
    "soft layer": soft_layer,
}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_scene(bands, nodata, colormap=None):
    place = {"crs": "EPSG:32633", "transform": rasterio.Affine(10, 0, 5e5, 0, -10, 5e6)}
    count, rows, cols = bands.shape
    with rasterio.open("s.tif", "w", "GTiff", cols, rows, count, dtype=bands.dtype, nodata=nodata, **place) as file:
        file.write(bands)
        if colormap:
            file.write_colormap(1, colormap)


@pytest.mark.parametrize("painting", PAINTINGS)
def test_strokes_are_read_however_they_were_saved(painting):
    PAINTINGS[painting]().save("s.png")
    labels, colors = read_labels("s.png", kind="strokes", painted_over=CELLS, return_colors=True)
    if painting == "soft layer":
        assert_array_equal(labels[labels > 0], STROKES[labels > 0])
        assert np.count_nonzero(labels) > 0.9 * np.count_nonzero(STROKES)
    else:
        assert_array_equal(labels, STROKES)
    assert colors.get(2) == (None if "numbers" in painting else "#ff0000")


def test_a_color_is_one_class_in_every_file():
    palette(STROKES, COLORS).save("a.png")
    palette(STROKES // 2, COLORS[::2]).save("b.png")
    assert_array_equal(read_labels(["a.png", "b.png"], kind="strokes"), [STROKES, STROKES & 2])
    imwrite("a.png", COLORS[STROKES])
    imwrite("b.png", COLORS[STROKES & 2])
    assert_array_equal(read_labels(["a.png", "b.png"]), [STROKES, STROKES & 2])


def test_a_palette_of_classes_gives_its_indices_however_many_and_whichever_is_most_common(rng):
    classes = rng.integers(0, 100, (20, 30), np.uint8)
    classes[:10] = 7
    palette(classes, rng.integers(0, 256, (100, 3))).save("p.png")
    assert_array_equal(read_labels("p.png"), classes, strict=True)


@pytest.mark.parametrize(
    ("dtype", "nodata", "has_palette"),
    [("u1", 255, False), ("u1", 255, True), ("i2", -1, False), ("f4", np.nan, False)],
)
def test_nodata_is_masked_and_class_0_is_not(dtype, nodata, has_palette):
    write_scene(np.array([[[0, 3, nodata, 3]]], dtype), nodata, {0: (9, 9, 9), 3: (255, 0, 0)} if has_palette else None)
    labels = read_labels("s.tif")
    assert labels.tolist() == [[0, 3, None, 3]]
    assert labels.dtype.kind in "iu"


def test_a_color_is_missing_only_if_all_its_channels_are_nodata():
    write_scene(np.moveaxis(COLORS[[[0, 1, 1, 2]]], -1, 0), 0)
    assert read_labels("s.tif").tolist() == [[None, 1, 1, 2]]


def test_in_a_mask_only_black_is_background():
    imwrite("m.png", np.uint8([[(0, 0, 0, 255), *[(255, 255, 255, 255)] * 2, (9, 0, 0, 255), (9, 0, 0, 0)]]))
    assert read_labels("m.png", kind="mask").tolist() == [[0, 1, 1, 1, None]]


@pytest.mark.parametrize(
    ("path", "options", "error", "message"),
    [
        ("lossy.jpg", {}, ValueError, "compressed with loss"),
        ("heights.tif", {}, ValueError, "Round or threshold"),
        ("photo.png", {}, ValueError, "looks like a photograph"),
        ("volume.npy", {}, ValueError, "holds a volume"),
        (["gray.png", "colors.png"], {}, ValueError, "numbers, and others colors"),
        (["gray.png"], {"painted_over": [CELLS, CELLS]}, ValueError, "2 images for 1 files"),
        ("gray.png", {"kind": "stroke"}, ValueError, "'strokes'"),
        ("gray.png", {"kind": "mask", "return_colors": True}, ValueError, "all one class"),
        (STROKES, {}, TypeError, "takes a file's path"),
    ],
)
def test_a_mistake_is_explained(rng, path, options, error, message):
    for name, image in {
        "lossy.jpg": STROKES,
        "heights.tif": STROKES / 3,
        "photo.png": rng.integers(0, 256, CELLS.shape, np.uint8),
        "volume.npy": np.ones((2, 3, 4, 1)),
        "gray.png": STROKES,
        "colors.png": COLORS[STROKES],
    }.items():
        imwrite(name, image)
    with pytest.raises(error, match=message):
        read_labels(path, **options)
