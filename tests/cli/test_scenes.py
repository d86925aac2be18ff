"""GeoTIFFs through `apply` and `imwrite`, as rasterio writes and reads them."""

import shlex

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage.morphology import disk

from skcolormorph import LexicographicOrdering, labels, morphology
from skcolormorph.io import _large, imread, imwrite

rasterio = pytest.importorskip("rasterio")
from rasterio.control import GroundControlPoint  # noqa: E402
from rasterio.enums import ColorInterp  # noqa: E402
from rasterio.rpc import RPC  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")

PLACE = {"crs": "EPSG:32633", "transform": rasterio.Affine(10, 0, 5e5, 0, -10, 4e6)}
TILES = {"tiled": True, "blockxsize": 16, "blockysize": 32}
POLYNOMIALS = RPC(0, 1, 40, 1, [1] * 20, [2] * 20, 0, 1, 10, 1, [3] * 20, [4] * 20, 0, 1, 0.5, 0.5)
POINTS = [GroundControlPoint(row, col, 10 + col, 40 - row) for row, col in [(0, 0), (0, 9), (9, 0)]]
PALETTE = {index: (40 * index, 255 - 30 * index, 90, 255) for index in range(6)}

KINDS = {
    "rgb": {"count": 3, "nodata": 0},
    "gray, bright nodata": {"nodata": 255, "compress": "packbits"},
    "elevation": {"dtype": "int16", "span": (-400, 4000), "nodata": -9999, "compress": "lzw", "predictor": 2},
    "nan": {"dtype": "float32", "count": 2, "nodata": np.nan, "compress": "deflate", "predictor": 3},
    "float bands": {"dtype": "float32", "count": 3, "span": (-5, 300), "nodata": -9999, "compress": "zstd"},
    "reflectance": {"dtype": "float64", "count": 3, "span": (0, 1), "nodata": -1},
    "least float": {"dtype": "float32", "nodata": float(np.finfo("f4").min)},
    "infinite nodata": {"dtype": "float32", "nodata": -np.inf},
    "signed color": {"dtype": "int16", "count": 3, "span": (-100, 9000), "nodata": -32768, "photometric": "rgb"},
    "small signed": {"dtype": "int32", "count": 3, "photometric": "rgb"},
    "bytes with sign": {"dtype": "int8", "span": (-99, 99), "nodata": -128},
    "wide": {"dtype": "uint32", "span": (0, 2**31), "nodata": 2**32 - 1, "bigtiff": "yes"},
    "infrared": {"count": 4, "span": (0, 4), "photometric": "rgb", "alpha": "unspecified"},
    "four bands": {"dtype": "uint16", "count": 4, "span": (1, 4096), "nodata": 0, "interleave": "band", **TILES},
    "seven bands": {"dtype": "uint16", "count": 7, "nodata": 0, "names": True, "endianness": "big"},
    "twelve bits": {"dtype": "uint16", "count": 3, "span": (1, 4095), "nodata": 4095, "nbits": 12},
    "four bits": {"span": (0, 16), "nbits": 4},
    "mask band": {"count": 3, "mask": True, "overviews": True, **TILES},
    "mask beside": {"count": 3, "mask": True, "internal": False},
    "mask and nodata": {"dtype": "int16", "mask": True, "nodata": -1},
    "jpeg": {"count": 3, "mask": True, "compress": "jpeg", "photometric": "ycbcr", **TILES},
    "lerc": {"dtype": "float32", "nodata": np.nan, "compress": "lerc_zstd"},
    "lerc bands": {"dtype": "float32", "count": 2, "nodata": np.nan, "compress": "lerc", **TILES},
    "alpha": {"count": 4, "meanings": "red green blue alpha", "photometric": "rgb", "alpha": "yes"},
    "gray and alpha": {"count": 2, "meanings": "gray alpha", "alpha": "yes"},
    "blue first": {"dtype": "uint16", "count": 4, "meanings": "blue green red alpha"},
    "classes": {"span": (1, 6), "nodata": 0, "palette": PALETTE},
    "white is zero": {"photometric": "miniswhite", "nodata": 0},
    "sparse": {"dtype": "int16", "nodata": -5, "sparse_ok": True, **TILES},
    "sparse floats": {"dtype": "float32", "nodata": -3.4e38, "sparse_ok": True, **TILES},
    "control points": {"count": 3, "transform": None, "gcps": POINTS, "crs": "EPSG:4326"},
    "polynomials": {"transform": None, "crs": None, "rpcs": POLYNOMIALS},
    "turned": {"transform": rasterio.Affine(8, 3, 1e5, 3, -8, 2e6), "crs": "+proj=laea +lat_0=12 +lon_0=34 +R=6e6"},
}


def make(path, kind, shape=(40, 50)):
    """Write a scene whose top left corner is missing, if its kind can say so."""
    options = {"dtype": "uint8", "count": 1, **PLACE, **KINDS[kind]}
    ours = ("span", "mask", "internal", "names", "meanings", "palette", "overviews")
    span, mask, internal, names, meanings, palette, overviews = (options.pop(name, None) for name in ours)
    bands = np.random.default_rng(0).uniform(*span or (1, 250), (options["count"], *shape)).astype(options["dtype"])
    valid = np.ones(shape, bool)
    valid[:32, :17] = valid[35, 30] = False
    if "nodata" in options:
        bands[:, ~valid] = bands[0, 5, 40] = options["nodata"]
    if meanings and meanings.endswith("alpha"):
        bands[-1] *= valid
    with (
        rasterio.Env(GDAL_TIFF_INTERNAL_MASK=internal is None),
        rasterio.open(path, "w", "GTiff", *shape[::-1], **options) as scene,
    ):
        if meanings:
            scene.colorinterp = [ColorInterp[name] for name in meanings.split()]
        if palette:
            scene.write_colormap(1, palette)
        scene.write(bands)
        if mask:
            scene.write_mask(valid & (np.arange(shape[1]) < shape[1] - 3))
        if names:
            scene.descriptions = [f"Bänd <{band}>" for band in scene.indexes]
            scene.scales, scene.offsets, scene.units = [1e-4] * 7, [-0.1] * 7, ["µm"] * 7
            scene.update_tags(AREA_OR_POINT="Point", SENSOR="made up", TIFFTAG_ARTIST="Ünïcode")
            scene.update_tags(2, wavelength="490")
        if overviews:
            scene.build_overviews([2, 4])


def position(scene):
    points, crs = scene.gcps
    return scene.crs, scene.transform, [(p.row, p.col, p.x, p.y) for p in points], crs, scene.tags(ns="RPC")


def facts(path):
    with rasterio.open(path) as scene:
        tags = [scene.tags(band) for band in (0, *scene.indexes)]
        return {
            "position": position(scene),
            "samples": (scene.shape, scene.dtypes, str(scene.nodata)),
            "bands": (scene.colorinterp, scene.descriptions, scene.scales, scene.offsets, scene.units),
            "tags": [{key: text for key, text in each.items() if not key.startswith("STATISTICS")} for each in tags],
            "palette": scene.colorinterp[0] == ColorInterp.palette and list(scene.colormap(1).values())[:6],
            "mask": scene.read_masks().tobytes(),
        }


def read(path):
    with rasterio.open(path) as scene:
        return np.moveaxis(scene.read(masked=True), 0, -1)


@pytest.mark.parametrize("kind", KINDS)
def test_a_scene_keeps_its_facts_and_gets_values_from_its_valid_neighbors(run, kind):
    make("in.tif", kind)
    run("apply erosion in.tif out.tif")
    assert facts("out.tif") == facts("in.tif")
    if kind == "jpeg":  # whose decoders differ
        return
    before, after = read("in.tif"), read("out.tif")
    missing = np.ma.getmaskarray(before).any(axis=-1)
    assert_array_equal(after.data[missing], before.data[missing])
    bands = slice(-1 if KINDS[kind].get("meanings") else None)
    found = np.zeros_like(missing)
    for shift in np.argwhere(disk(1)) - 1:
        alike = (np.roll(before.data, shift, (0, 1)) == after.data)[..., bands].all(axis=-1)
        found |= alike & ~np.roll(missing, shift, (0, 1))
    assert found[~missing].all()
    assert not np.array_equal(after.data[~missing], before.data[~missing])


@pytest.mark.parametrize("kind", KINDS)
def test_a_scene_written_like_itself_is_the_same(run, kind, recwarn):
    make("in.tif", kind)
    for masked in (False, True):
        imwrite("out.tif", imread("in.tif", masked=masked), like="in.tif")
        assert facts("out.tif") == facts("in.tif")
        assert kind == "jpeg" or np.array_equal(read("out.tif").data, read("in.tif").data, equal_nan=True)
    said = [str(each.message) for each in recwarn if "written without" in str(each.message)]
    assert bool(said) == (kind in ("mask band", "twelve bits", "four bits"))


@pytest.mark.parametrize("kind", sorted(KINDS.keys() - {"mask and nodata"}))
def test_imread_masks_what_rasterio_masks(run, kind):
    make("in.tif", kind)
    masks = (np.atleast_3d(np.ma.getmaskarray(image)) for image in (imread("in.tif", masked=True), read("in.tif")))
    assert_array_equal(*(mask.any(axis=-1) for mask in masks))


def test_the_sample_scenes_keep_their_facts(run, data_dir):
    folder = data_dir / "formats" / "geotiff"
    run(f"apply erosion {shlex.quote(str(folder))} out")
    paths = list(folder.glob("*.tif"))
    assert len(paths) > 8
    for path in paths:
        assert facts(f"out/{path.name}") == facts(path), path


@pytest.mark.parametrize("kind", ["infrared", "four bands", "signed color", "float bands"])
def test_bands_that_are_not_color_are_ordered_as_they_are(run, kind):
    make("in.tif", kind)
    assert not run("apply dilation in.tif out.tif").stderr
    assert_array_equal(
        read("out.tif").data, morphology.dilation(read("in.tif"), ordering=LexicographicOrdering(None)).data
    )


def test_infrared_of_zero_is_not_filled_as_if_transparent(run):
    make("in.tif", "infrared")
    run("apply fill-missing in.tif out.tif")
    assert_array_equal(read("out.tif"), read("in.tif"))


def test_a_color_ordering_on_four_bands_says_what_it_assumed(run):
    make("in.tif", "infrared")
    assert "fourth for alpha" in run("apply dilation in.tif out.tif --ordering reference --reference red").stderr


def test_blue_first_is_ordered_as_color(run):
    make("in.tif", "blue first")
    run("apply erosion in.tif out.tif")
    assert_array_equal(read("out.tif").data[..., 2::-1], morphology.erosion(read("in.tif")[..., 2::-1]).data)


@pytest.mark.parametrize("kind", ["rgb", "elevation", "seven bands", "mask band", "alpha", "classes"])
@pytest.mark.parametrize("operator", ["gradient", "local-maxima"])
def test_a_map_lies_where_its_scene_does_and_misses_the_same_pixels(run, kind, operator):
    make("in.tif", kind)
    run(f"apply {operator} in.tif out.tif")
    with rasterio.open("in.tif") as scene, rasterio.open("out.tif") as result:
        assert position(result) == position(scene)
        assert_array_equal(result.read_masks(1) > 0, scene.read_masks().all(axis=0))
        assert (result.count, result.scales, result.descriptions) == (1, (1,), (None,))
        if operator == "gradient":
            assert result.dtypes == ("float32",)
            assert np.isnan(result.nodata)


@pytest.mark.parametrize(("dtype", "nodata"), [("uint8", 100), ("int16", 0), ("float32", 0), ("float32", 100)])
def test_a_new_value_is_never_nodata(run, dtype, nodata):
    band = np.tile([nodata - 1, nodata + 1], (1, 4, 3)).astype(dtype)
    with rasterio.open("in.tif", "w", "GTiff", 6, 4, 1, dtype=dtype, nodata=nodata, **PLACE) as scene:
        scene.write(band)
    assert (morphology.occo(band[0]) == nodata).any()
    run("apply occo in.tif out.tif")
    assert not np.ma.is_masked(read("out.tif"))
    assert_allclose(read("out.tif")[..., 0], morphology.occo(band[0]), atol=1e-3 if dtype == "float32" else 1)


@pytest.mark.parametrize("kind", ["rgb", "nan", "mask band", "alpha", "classes"])
def test_filling_leaves_nothing_missing(run, kind):
    make("in.tif", kind)
    run("apply fill-missing in.tif out.tif")
    assert not np.ma.is_masked(read("out.tif"))


def test_a_class_map_keeps_its_numbers(run):
    make("in.tif", "classes")
    run("apply majority in.tif out.tif -f square:5")
    assert facts("out.tif") == facts("in.tif")
    assert_array_equal(read("out.tif").data, labels.majority(read("in.tif"), np.ones((5, 5))).data)


def test_a_background_that_is_the_nodata_value_stays_valid(run):
    make("in.tif", "classes")
    assert "nodata (a mask stands for it)" in run("apply shrink-labels in.tif out.tif").stderr
    assert facts("out.tif")["mask"] == facts("in.tif")["mask"]
    assert_array_equal(read("out.tif").data, labels.shrink_labels(read("in.tif")).data)


def test_what_is_dropped_is_said_in_one_line(run):
    make("in.tif", "rgb")
    assert run("apply median in.tif out.png").stderr == "Warning: 'out.png': Written without: position, nodata.\n"
    with pytest.warns(UserWarning, match=r"position \(the size differs\)"):
        imwrite("crop.tif", imread("in.tif")[5:], like="in.tif")
    with rasterio.open("crop.tif") as crop:
        assert (crop.crs, crop.nodata) == (None, 0)


@pytest.mark.parametrize("like", [None, "in.tif"])
def test_newly_masked_pixels_are_written_as_missing(run, like):
    make("in.tif", "elevation")
    image = imread("in.tif", masked=True)
    image[-3:] = np.ma.masked
    imwrite("out.tif", image, like=like)
    assert_array_equal(read("out.tif").mask[..., 0], image.mask)


@pytest.mark.parametrize(
    ("kind", "line"),
    [
        *((kind, "erosion") for kind in KINDS if kind != "mask beside"),
        ("rgb", "opening -f disk:3"),
        ("rgb", "dilation --mode wrap"),
        ("float bands", "median"),
        ("seven bands", "closing"),
        ("mask band", "gradient"),
        ("four bits", "majority"),
        ("classes", "majority"),
        ("classes", "occo"),
    ],
)
def test_a_large_scene_gives_in_parts_what_it_gives_whole(run, monkeypatch, kind, line):
    pytest.importorskip("dask")
    make("in.tif", kind, (530, 270))
    run(f"apply {line} in.tif whole.tif")
    monkeypatch.setattr(_large, "LARGE", 2**16)
    monkeypatch.setattr(_large, "_BLOCK", 1)
    monkeypatch.setattr("skcolormorph.io._source.read_with_axes", None)
    run(f"apply {line} in.tif parts.tif")
    assert facts("parts.tif") == facts("whole.tif")
    assert_array_equal(read("parts.tif").data, read("whole.tif").data)


@pytest.mark.parametrize(
    ("line", "remedy"), [("sieve in.tif out.tif", "whole image"), ("majority in.tif out.png", ".tif")]
)
def test_a_scene_past_memory_is_refused_with_the_reason(run, monkeypatch, line, remedy):
    pytest.importorskip("dask")
    make("in.tif", "classes", (530, 270))
    monkeypatch.setattr(_large, "LARGE", 2**16)
    run(f"apply {line}")
    monkeypatch.setattr("skcolormorph._jobs.operators.one_file.MAX_PIXELS", 1000)
    assert remedy in run(f"apply {line}", 1).stderr
