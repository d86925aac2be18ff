"""An estimator that is given a path sees what the commands see."""

import numpy as np
import pytest
import rasterio
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image
from skimage import data
from skimage.morphology import ball

from skcolormorph import Dilation, PixelClassifier
from skcolormorph.io import imread, read_labels

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")

PHOTO = data.astronaut()[100:148, 180:244]
BANDS = np.moveaxis(PHOTO, -1, 0)
PLACE = {"crs": "EPSG:32633", "transform": rasterio.Affine(10, 0, 5e5, 0, -10, 4e6)}
THIRDS = np.broadcast_to(np.arange(48, dtype=np.uint8) // 16, (48, 48))
STRIPES = np.uint8([[200, 30, 30], [30, 200, 30], [30, 30, 200]])[THIRDS]
IS_PAINTED = np.broadcast_to(np.arange(48) % 16 == 8, (48, 48))


def scene(path, bands, **options):
    return rasterio.open(path, "w", "GTiff", *bands.shape[:0:-1], len(bands), dtype=bands.dtype, **PLACE, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"data": BANDS[0].astype("u2"), "photometric": "miniswhite", "imagej": True},
        {"data": BANDS[0], "colormap": np.arange(768, dtype="u2").reshape(3, 256)[:, ::-1] * 80, "imagej": True},
        {"data": np.concatenate([BANDS, BANDS[:2]]), "ome": True, "metadata": {"axes": "CYX"}},
    ],
    ids=["inverted", "lookup table", "stains"],
)
def test_a_microscopes_counts_are_taken_as_they_are(run, options):
    tifffile.imwrite("in.tif", **options)
    run("apply dilation in.tif out.tif")
    [result] = Dilation().fit_transform(["in.tif"])
    assert_array_equal(result if result.ndim == 2 else np.moveaxis(result, -1, 0), tifffile.imread("out.tif"))


def test_a_scenes_bands_come_in_the_order_of_their_colors(run):
    with scene("in.tif", BANDS) as file:
        file.colorinterp = [rasterio.enums.ColorInterp[name] for name in ("blue", "green", "red")]
        file.write(BANDS[::-1])
    assert_array_equal(*Dilation().fit_transform(["in.tif", PHOTO]))


def test_a_z_stack_is_a_volume(run):
    tifffile.imwrite("in.tif", np.stack([BANDS[:2]] * 5)[..., ::-1, :], imagej=True, metadata={"axes": "ZCYX"})
    run("apply dilation in.tif out.tif -f ball:1")
    [result] = Dilation(ball(1)).fit_transform(["in.tif"])
    assert_array_equal(np.moveaxis(result, -1, 1), tifffile.imread("out.tif"))


def test_a_time_series_is_not_joined_in_silence(run):
    tifffile.imwrite("in.tif", BANDS, imagej=True, metadata={"axes": "TYX"})
    with pytest.warns(UserWarning, match="series of 3 images"):
        Dilation().fit_transform(["in.tif"])


def test_nan_stays_nan_in_a_plain_array(run, put):
    image = put("in.tif", np.where(BANDS[0] > 200, np.nan, BANDS[0]))
    from_path, from_array = Dilation().fit_transform(["in.tif", image])
    assert type(from_path) is np.ndarray
    assert_array_equal(from_path, from_array)


def test_a_palette_gives_the_classifier_its_indices(run):
    picture = Image.fromarray((THIRDS + 5) * IS_PAINTED)
    picture.putpalette(bytes(range(256))[::-1] * 3)
    picture.save("strokes.png")
    assert_array_equal(PixelClassifier().fit([STRIPES], ["strokes.png"]).classes_, [5, 6, 7])


def test_a_color_is_one_class_in_all_files_of_strokes(run, put):
    layer = np.dstack([STRIPES, IS_PAINTED * np.uint8(255)])
    put("a.png", layer * (THIRDS < 2)[..., None])
    put("b.png", layer * (THIRDS > 0)[..., None])
    with pytest.warns(UserWarning, match="1: '#1ec81e'"):
        model = PixelClassifier().fit([STRIPES] * 2, ["a.png", "b.png"])
    assert_array_equal(model.predict([STRIPES])[0][24, 8::16], [2, 1, 3])


@pytest.mark.parametrize("kind", ["nodata", "negative", "nan", "mask band", "palette"])
def test_0_is_a_class_where_something_else_marks_the_unpainted(run, kind):
    dtype, blank = {"negative": ("int16", -1), "nan": ("float32", np.nan)}.get(kind, ("uint8", 255))
    known = np.where(IS_PAINTED, THIRDS.astype(dtype), blank)[None]
    with scene("known.tif", known, nodata=None if kind in ("nan", "mask band") else blank) as file:
        if kind == "palette":
            file.write_colormap(1, {0: (9, 9, 200), 1: (200, 9, 9), 2: (9, 200, 9)})
        file.write(known)
        if kind == "mask band":
            file.write_mask(IS_PAINTED)
    bands = np.moveaxis(STRIPES, -1, 0) * (np.arange(48) > 1)[:, None]
    with scene("in.tif", bands, nodata=0) as file:
        file.write(bands)
    run("segment in.tif --strokes known.tif --model model.skops")
    run("segment in.tif --model model.skops -o out --objects 0")
    labels = read_labels("out/in-labels.tif")
    assert_array_equal(labels.mask, ~bands.any(axis=0))
    assert_array_equal(labels[24, 8::16], [0, 1, 2])
    assert_array_equal(imread("out/in-objects.tif")[24, 8::16], [1, 0, 0])
    with pytest.warns(UserWarning, match="class 0"):
        PixelClassifier().fit(["in.tif"], ["known.tif"])


def test_0_that_fills_the_file_is_unpainted_whatever_its_nodata(run):
    with scene("known.tif", known := ((THIRDS + 1) * IS_PAINTED)[None], nodata=255) as file:
        file.write(known)
    with pytest.warns(UserWarning, match="taken for unpainted"):
        assert set(read_labels("known.tif", kind="strokes").compressed()) == {1, 2, 3}
