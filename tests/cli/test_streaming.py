"""A large TIFF of any kind gives part by part what it gives in memory."""

import imagecodecs
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image
from skimage import data

from skcolormorph.io import _large

pytest.importorskip("dask")

PHOTO = np.tile(data.astronaut()[:, 100:370], (2, 1, 1))[:530]
GRAY, DEEP = PHOTO[..., 1], PHOTO * np.uint16(257)
RGBA = np.dstack([PHOTO, GRAY[::-1]])
PAINTED = Image.fromarray(PHOTO).quantize(40)
INDICES = np.asarray(PAINTED)
COLORMAP = np.resize(np.array(PAINTED.getpalette(), np.uint16), (256, 3)).T * 257
TWICE = np.resize(COLORMAP.T[:7], (256, 3)).T  # Several indices have one color.
ADOBE = imagecodecs.cms_profile("adobergb")
VIVID = np.where(PHOTO > 128, 255 - PHOTO % 5, PHOTO % 7).astype(np.uint8)  # Most of it lies outside sRGB.
TILES = {"tile": (64, 128)}
OME = {"ome": True, "metadata": {"PhysicalSizeX": 0.25}}
FLAT_TOP = INDICES * (np.arange(530) > 300)[:, None].astype(np.uint8)
NODATA_VALUES = '<GDALMetadata><Item name="NODATA_VALUES">0 0 0</Item></GDALMetadata>'

KINDS = {
    "one strip": (PHOTO, {"rowsperstrip": 530}),
    "strips": (PHOTO, {"rowsperstrip": 7, "compression": "lzw"}),
    "planes": (np.moveaxis(DEEP, -1, 0), {"planarconfig": "separate", "photometric": "rgb", "byteorder": ">"}),
    "jpeg": (PHOTO, {"compression": "jpeg", **TILES}),
    "alpha": (RGBA, TILES),
    "premultiplied": (np.minimum(RGBA, RGBA[..., 3:]), {"extrasamples": ["assocalpha"]}),
    "gray and alpha": (RGBA[..., 2:], {"photometric": "minisblack", "extrasamples": ["unassalpha"]}),
    "white is zero": (GRAY, {"photometric": "miniswhite"}),
    "one bit": (GRAY > 99, {"rowsperstrip": 50}),
    "floats": (np.where(PHOTO < 3, np.nan, PHOTO / 255).astype("f4"), {"photometric": "rgb"}),
    "cmyk": (RGBA, {"photometric": "separated"}),
    "lab": (PHOTO, {"photometric": "cielab"}),
    "profile": (PHOTO, {"iccprofile": ADOBE, **TILES}),
    "profile past sRGB": (VIVID, {"iccprofile": ADOBE}),
    "deep profile": (VIVID * np.uint16(257), {"iccprofile": ADOBE}),
    "palette": (INDICES, {"colormap": COLORMAP, "photometric": "palette"}),
    "palette with duplicates": (INDICES, {"colormap": TWICE, "photometric": "palette", **TILES}),
    "palette with a flat top": (FLAT_TOP, {"colormap": COLORMAP, "photometric": "palette"}),
    "color table": (INDICES, {"extratags": [(320, "H", 768, COLORMAP.ravel().tolist())]}),
    "nodata values": (PHOTO, {"extratags": [(42112, "s", 0, NODATA_VALUES)]}),
    "unknown tag": (PHOTO, {"extratags": [(65000, "s", 0, "made up")], "resolution": (300, 200), "bigtiff": True}),
    "ome": (PHOTO, OME | TILES),
    "gray ome": (DEEP[..., 0], OME),
    "imagej": (DEEP[..., 0], {"imagej": True, "photometric": "miniswhite", "metadata": {"unit": "um"}}),
    "color imagej": (PHOTO, {"imagej": True}),
}
LINES = ["erosion -f disk:2", "gradient", "majority", "dilation --mode wrap --then closing"]


def contents(path):
    """Each page's pixels, and its tags except for those of the tiling."""
    with tifffile.TiffFile(path) as tiff:
        page = tiff.pages[0]
        tags = {tag.name: str(tag.value) for tag in page.tags if tag.code not in (273, 278, 279, 284, *range(322, 326))}
        pixels = [np.moveaxis(each.asarray(), 0, -1) if each.axes == "SYX" else each.asarray() for each in tiff.pages]
        return tags, pixels


def compare(run, monkeypatch, line, streams=True):
    operator, _, options = line.partition(" ")
    said = run(f"apply {operator} in.tif out.tif {options}").stderr
    tags, pixels = contents("out.tif")
    monkeypatch.setattr(_large, "LARGE", 2**16)
    monkeypatch.setattr(_large, "_BLOCK", 1)
    if streams:
        monkeypatch.setattr("skcolormorph.io._source.read_with_axes", None)
    assert run(f"apply {operator} in.tif out.tif {options}").stderr == said
    streamed_tags, streamed_pixels = contents("out.tif")
    assert streamed_tags == tags
    for streamed, whole in zip(streamed_pixels, pixels, strict=True):
        assert_array_equal(streamed, whole, strict=True)


def make(kind):
    pixels, options = KINDS[kind]
    tifffile.imwrite("in.tif", pixels, **{"metadata": {} if "imagej" in options else None, **options})


@pytest.mark.parametrize("line", LINES)
@pytest.mark.parametrize("kind", KINDS)
def test_parts_give_the_same_pixels_tags_and_warnings(run, monkeypatch, kind, line):
    make(kind)
    compare(run, monkeypatch, line)


def test_a_palette_that_only_some_parts_outgrow_is_dropped_from_all(run, monkeypatch):
    make("palette with a flat top")
    compare(run, monkeypatch, "occo")
    assert tifffile.imread("out.tif").shape == PHOTO.shape


@pytest.mark.parametrize("kind", ["ome", "color imagej"])
def test_a_map_of_several_channels_keeps_a_true_header(run, monkeypatch, kind):
    make(kind)
    compare(run, monkeypatch, "hue", streams=False)


@pytest.mark.parametrize("line", ["circular-median --then opening", "gradient --then closing"])
def test_a_chain_of_local_operators_goes_in_parts(run, monkeypatch, line):
    make("strips")
    compare(run, monkeypatch, line)


@pytest.mark.parametrize("options", [{"rowsperstrip": 9}, TILES])
def test_a_mask_band_is_cut_as_its_image_is(run, monkeypatch, options):
    wide = np.tile(PHOTO[:270], (1, 3, 1))
    with tifffile.TiffWriter("in.tif") as tiff:
        tiff.write(wide, metadata=None, **options)
        tiff.write(wide[..., 0] > 20, photometric="mask", subfiletype=4, metadata=None, **options)
    run("apply erosion in.tif whole.tif")
    monkeypatch.setattr(_large, "LARGE", 2**18)
    monkeypatch.setattr(_large, "_BLOCK", 3 * 256 * 256)  # One tile of three samples, or three of the mask's one.
    monkeypatch.setattr("skcolormorph.io._source.read_with_axes", None)
    run("apply erosion in.tif parts.tif")
    for streamed, whole in zip(contents("parts.tif")[1], contents("whole.tif")[1], strict=True):
        assert_array_equal(streamed, whole)
