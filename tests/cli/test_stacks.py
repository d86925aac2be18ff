"""Microscopes' files through `apply` and `imwrite`, as tifffile writes and reads them."""

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from skimage.morphology import ball

from skcolormorph import LexicographicOrdering, morphology
from skcolormorph.io import _large, imread, imwrite

SIZES = {"T": 2, "Z": 5, "C": 2, "Y": 12, "X": 14, "S": 3}
NAMES = ["DAPI", "GFP µ"]
LAYOUTS = [
    *(("imagej", axes) for axes in ("TZCYX", "ZCYX", "ZYX", "TYX", "CYX", "ZYXS", "YX")),
    *(("ome", axes) for axes in ("TZCYX", "CZTYX", "ZYX", "TYXS", "YXS")),
    *(("shaped", axes) for axes in ("ZCYX", "ZYX")),
]


def make(kind, axes, **sizes):
    shape = [(SIZES | sizes)[axis] for axis in axes]
    array = np.random.default_rng(0).integers(0, 256, shape).astype("u1" if "S" in axes else "u2")
    labels = [NAMES[plane % 2] for plane in range(np.prod(shape[: axes.index("Y")], dtype=int))]
    metadata = {
        "imagej": {"spacing": 0.5, "unit": "um", "finterval": 3.0, "Info": "made up", "Labels": labels},
        "ome": {"PhysicalSizeX": 0.25, "PhysicalSizeZ": 0.5, "Channel": {"Name": NAMES}, "TimeIncrement": 3.0},
        "shaped": {"spacing": 0.5},
    }[kind]
    options = {"photometric": "rgb" if "S" in axes else "minisblack", "resolution": (4, 4)}
    options |= {"imagej": kind == "imagej", "ome": kind == "ome"}
    tifffile.imwrite("in.tif", array, metadata=metadata | {"axes": axes}, **options)
    return array


def facts(path):
    with tifffile.TiffFile(path) as tiff:
        series, header = tiff.series[0], tiff.imagej_metadata or tiff.shaped_metadata
        if tiff.is_ome:
            header = tifffile.xml2dict(tiff.ome_metadata)["OME"]["Image"]["Pixels"]
            header = {key: value for key, value in header.items() if key not in ("TiffData", "BigEndian")}
        return series.kind, series.axes, series.shape, series.dtype, series.keyframe.resolution, header


def arranged(array, axes):
    """With the axes T, Z, Y, X and channels, whichever the file has."""
    axes = axes.replace("S", "C")
    absent = "".join(axis for axis in "TZYXC" if axis not in axes)
    return np.einsum(f"{absent}{axes}->TZYXC", array[(None,) * len(absent)])


@pytest.mark.parametrize(("kind", "axes"), LAYOUTS)
def test_each_plane_is_filtered_by_itself_and_the_header_stays(run, kind, axes):
    stack = arranged(make(kind, axes), axes)
    assert not run("apply erosion in.tif out.tif").stderr
    assert facts("out.tif") == facts("in.tif")
    expected = [[morphology.erosion(plane) for plane in volume] for volume in stack]
    assert_array_equal(arranged(tifffile.imread("out.tif"), axes), expected)


@pytest.mark.parametrize(("kind", "axes"), [layout for layout in LAYOUTS if "Z" in layout[1]])
def test_a_ball_filters_each_time_point_as_a_volume(run, kind, axes):
    stack = arranged(make(kind, axes), axes)
    run("apply dilation in.tif out.tif -f ball:1")
    assert facts("out.tif") == facts("in.tif")
    expected = [morphology.dilation(volume, ball(1)) for volume in stack]
    assert_array_equal(arranged(tifffile.imread("out.tif"), axes), expected)


@pytest.mark.parametrize(("kind", "axes"), [("imagej", "TZCYX"), ("ome", "CZTYX"), ("ome", "TZYXS")])
def test_a_map_has_the_stacks_axes_and_pixel_size_but_no_channels(run, kind, axes):
    stack = arranged(make(kind, axes), axes)
    run("apply gradient in.tif out.tif -f ball:1")
    _, found, _, dtype, resolution, header = facts("out.tif")
    assert (dtype, resolution, header.get("spacing", header.get("PhysicalSizeZ"))) == ("float32", (4, 4), 0.5)
    assert "DAPI" not in str(header)
    expected = [morphology.gradient(volume, ball(1)) for volume in stack]
    assert_allclose(arranged(tifffile.imread("out.tif"), found)[..., 0], expected, rtol=1e-6)


def test_a_fourth_channel_is_no_alpha(run):
    image = np.moveaxis(make("imagej", "CYX", C=4), 0, -1)
    run("apply erosion in.tif out.tif")
    assert_array_equal(imread("out.tif"), morphology.erosion(image, ordering=LexicographicOrdering(None)))


@pytest.mark.parametrize("options", [{}, {"metadata": None}])
def test_unexplained_pages_are_bands_or_for_a_ball_depth(run, options):
    pages = np.random.default_rng(0).integers(0, 256, (5, 12, 14), dtype=np.uint8)
    tifffile.imwrite("in.tif", pages, **options)
    run("apply erosion in.tif out.tif")
    assert_array_equal(tifffile.imread("out.tif"), morphology.erosion(pages, channel_axis=0))
    np.save("in.npy", pages)
    for suffix, read in (("tif", tifffile.imread), ("npy", np.load)):
        run(f"apply erosion in.{suffix} out.{suffix} -f ball:1")
        assert_array_equal(read(f"out.{suffix}"), morphology.erosion(pages, ball(1), channel_axis=None))


def test_a_stack_is_not_flattened_into_a_picture(run):
    make("imagej", "ZYX")
    assert "Use .tif or .npy" in run("apply erosion in.tif out.png", 1).stderr


@pytest.mark.parametrize("read", [imread, tifffile.imread])
@pytest.mark.parametrize(("kind", "axes"), [("imagej", "TZCYX"), ("ome", "CZTYX"), ("ome", "YXS"), ("imagej", "YX")])
def test_a_stack_written_like_itself_is_the_same(run, kind, axes, read):
    stack = make(kind, axes)
    imwrite("out.tif", read("in.tif"), like="in.tif")
    assert facts("out.tif") == facts("in.tif")
    assert_array_equal(tifffile.imread("out.tif"), stack)


@pytest.mark.parametrize(("kind", "axes"), [("ome", "YXS"), ("imagej", "YX")])
def test_a_large_slide_keeps_its_header(run, monkeypatch, kind, axes):
    pytest.importorskip("dask")
    slide = make(kind, axes, Y=300, X=280)
    monkeypatch.setattr(_large, "LARGE", 2**16)
    monkeypatch.setattr("skcolormorph.io._source.read_with_axes", None)
    run("apply erosion in.tif out.tif")
    assert facts("out.tif") == facts("in.tif")
    assert_array_equal(tifffile.imread("out.tif"), morphology.erosion(slide))


def test_pages_of_single_bits_come_back_as_black_and_white(run):
    pages = np.random.default_rng(0).random((2, 12, 14)) < 0.2
    tifffile.imwrite("in.tif", pages, photometric="miniswhite", metadata=None)
    run("apply erosion in.tif out.tif")
    assert_array_equal(imread("out.tif"), morphology.erosion(imread("in.tif")))
