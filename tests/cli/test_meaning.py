"""What a source says is kept in its result, or else named."""

import io
import struct
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import rasterio
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image, PngImagePlugin

from skcolormorph import labels, morphology
from skcolormorph.io import imread, read_labels
from skcolormorph.io._formats.png import insert_chunks, join_chunks

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")

BANDS = np.random.default_rng(0).integers(1, 255, (6, 32, 40), dtype=np.uint8)
GRAY, RGB = BANDS[0], np.dstack(BANDS[:3])
CLASSES = np.kron(GRAY[:8, :10] % 4, np.ones((4, 4), np.uint8))
PLACE = {"crs": "EPSG:32633", "transform": rasterio.Affine(10, 0, 5e5, 0, -10, 4e6)}


def encoded(file_format, **options):
    Image.fromarray(RGB).save(buffer := io.BytesIO(), file_format, **options)
    return buffer.getvalue()


def tiff(*pages):
    with tifffile.TiffWriter(buffer := io.BytesIO()) as file:
        for options in pages:
            file.write(**{"data": GRAY, "metadata": None, **options})
    return buffer.getvalue()


def box(kind, content):
    return struct.pack(">I4s", 8 + len(content), kind) + content


def jp2(samples, *header, after=b""):
    stream = imagecodecs.jpeg2k_encode(np.ascontiguousarray(samples), codecformat="j2k", reversible=True, planar=False)
    size = struct.pack(">IIH4B", *np.atleast_3d(samples).shape, 8 * samples.itemsize - 1, 7, 0, 0)
    start = box(b"jP  ", b"\r\n\x87\n") + box(b"ftyp", b"jp2 \0\0\0\0jp2 ")
    return start + box(b"jp2h", box(b"ihdr", size) + b"".join(header)) + box(b"jp2c", bytes(stream)) + after


def exif(tags):
    block = Image.Exif()
    block.update(tags)
    return block


def scene(path, bands, driver="GTiff", **options):
    return rasterio.open(path, "w", driver, *bands.shape[:0:-1], len(bands), dtype=bands.dtype, **PLACE, **options)


SRGB = box(b"colr", b"\1\0\0\0\0\0\x10")
JPEG = encoded("JPEG")
WEBP = encoded("WEBP", lossless=True, xmp=b"<x/>") + b"ABCD\2\0\0\0hi"
THUMBNAIL = {"data": GRAY[::4, ::4], "subfiletype": 1}
SOURCES = {
    "tag 65000": tiff({"extratags": [(65000, "s", 0, "made up")]}),
    "tag PageName": tiff({"extratags": [(285, "s", 0, "DAPI")]}),
    "tag ImageDescription of later pages": tiff({"description": "DAPI"}, {"description": "GFP"}),
    "the header in its description": tiff({"metadata": {"exposure": 3}}),
    "overviews": tiff({}, {}, {}, {}, THUMBNAIL),
    "other pages": tiff({}, {"data": RGB}),
    "chunk vpAg": insert_chunks(encoded("PNG"), [(b"vpAg", bytes(9))]),
    "gamma": insert_chunks(encoded("PNG"), [(b"gAMA", (100_000).to_bytes(4))]),
    "the pixels' aspect ratio": insert_chunks(encoded("PNG"), [(b"pHYs", struct.pack(">IIB", 2, 1, 0))]),
    "segment APP1 FLIR": JPEG[:2] + b"\xff\xe1\0\x08FLIR\0\1" + JPEG[2:],
    "what follows the picture": JPEG + b"\0\0\0\x18ftypmp42",
    "comment": encoded("JPEG", comment="made up"),
    "EXIF tag Rating": encoded("JPEG", exif=exif({0x4746: 5})),
    "XMP, chunk ABCD": WEBP[:4] + struct.pack("<I", len(WEBP) - 8) + WEBP[8:],
    "XML metadata, box abcd": jp2(RGB, SRGB, after=box(b"xml ", b"<a/>") + box(b"abcd", b"")),
}


@pytest.mark.parametrize("loss", SOURCES)
def test_whatever_is_not_kept_is_named(run, put, loss):
    put("in.img", SOURCES[loss])
    assert run("apply erosion in.img out.tif").stderr == f"Warning: 'out.tif': Written without: {loss}.\n"


def test_a_map_keeps_a_pngs_text(run):
    (text := PngImagePlugin.PngInfo()).add_text("comment", "made up")
    Image.fromarray(RGB).save("in.png", pnginfo=text)
    assert not run("apply gradient in.png out.png").stderr
    assert Image.open("out.png").text == {"comment": "made up"}


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif"])
def test_exif_says_the_upright_size(run, suffix):
    tags = exif({274: 6})
    tags.get_ifd(0x8769).update({0xA002: 40, 0xA003: 32})
    Image.fromarray(RGB).save("in.jpg", exif=tags)
    run(f"apply erosion in.jpg out.{suffix}")
    assert Image.open(f"out.{suffix}").getexif().get_ifd(0x8769) == {0xA002: 32, 0xA003: 40}


@pytest.mark.parametrize("dtype", ["uint8", "uint16"])
def test_a_color_table_stays_with_its_numbers(run, dtype):
    with scene("in.tif", CLASSES[None].astype(dtype)) as file:
        file.write(CLASSES[None])
        file.write_colormap(1, {2: (0, 150, 0, 255)})
    run("apply majority in.tif out.tif")
    with rasterio.open("out.tif") as file:
        assert file.colormap(1)[2] == (0, 150, 0, 255)
    said = run("apply majority in.tif out.png").stderr
    assert_array_equal(imread("out.png"), labels.majority(CLASSES))
    assert "color table" in said if dtype == "uint16" else Image.open("out.png").getpalette()[6:9] == [0, 150, 0]


def packed_png():
    rows = (CLASSES.reshape(32, 10, 4) << np.array([6, 4, 2, 0], np.uint8)).sum(axis=-1, dtype=np.uint8)
    pixels = imagecodecs.zlib_encode(np.pad(rows, [(0, 0), (1, 0)]).tobytes())
    return join_chunks([(b"IHDR", struct.pack(">II5B", 40, 32, 2, 0, 0, 0, 0)), (b"IDAT", pixels), (b"IEND", b"")])


@pytest.mark.parametrize("suffix", ["tif", "png", "npy"])
@pytest.mark.parametrize("kind", ["png", "pgm", "deep pgm", "white is zero", "scene"])
def test_labels_keep_their_numbers_however_they_are_packed(run, put, kind, suffix):
    sources = {
        "png": packed_png(),
        "pgm": b"P5 40 32 6\n" + CLASSES.tobytes(),
        "deep pgm": b"P5 40 32 1000\n" + CLASSES.astype(">u2").tobytes(),
        "white is zero": tiff({"data": CLASSES, "photometric": "miniswhite"}),
    }
    if kind == "scene":
        with scene("in.img", CLASSES[None], nbits=2) as file:
            file.write(CLASSES[None])
    else:
        put("in.img", sources[kind])
    assert_array_equal(read_labels("in.img"), CLASSES)
    assert "without" in run(f"apply majority in.img out.{suffix}").stderr
    assert_array_equal(imread(f"out.{suffix}"), labels.majority(CLASSES))


def test_a_color_for_nodata_marks_whole_pixels_and_no_new_ones(run):
    bands = BANDS[:3].copy()
    bands[:, :5] = 0
    bands[:, 20, 20:23] = 9 * np.eye(3)  # Their marginal erosion is black.
    with scene("in.tif", bands) as file:
        file.write(bands)
        file.update_tags(NODATA_VALUES="0 0 0")
    for line in ("erosion --ordering marginal", "gradient"):
        run(f"apply {line} in.tif out.tif")
        with rasterio.open("out.tif") as file:
            assert_array_equal(file.read_masks(1) > 0, bands.any(axis=0))
    assert "nodata" in run("apply erosion in.tif out.png").stderr


@pytest.mark.parametrize(("count", "dtype"), [(1, "uint16"), (2, "uint8"), (4, "uint8"), (6, "int16")])
def test_a_jpeg_2000_scene_keeps_its_position_and_its_bands(run, count, dtype):
    bands = BANDS[:count].astype(dtype)
    with scene("in.jp2", bands, "JP2OpenJPEG", QUALITY=100, REVERSIBLE="YES") as file:
        file.write(bands)
    assert_array_equal(np.atleast_3d(imread("in.jp2")), np.dstack(bands))
    run("apply erosion in.jp2 out.tif")
    with rasterio.open("out.tif") as file:
        assert (file.crs, file.transform, file.count) == (*PLACE.values(), count)
        assert rasterio.enums.ColorInterp.alpha not in file.colorinterp


@pytest.mark.parametrize("samples", [RGB, RGB * np.uint16(251), GRAY * np.uint16(251)])
def test_an_srgb_profile_changes_no_pixel_of_a_jpeg_2000(tmp_path, samples):
    profile = imagecodecs.cms_profile("srgb")
    if samples.ndim == 2:
        curve = np.linspace(0, 1, 1024, dtype=np.float32)
        curve = np.where(curve < 0.04045, curve / 12.92, ((curve + 0.055) / 1.055) ** 2.4)
        profile = imagecodecs.cms_profile("gray", whitepoint=(0.3457, 0.3585, 1), transferfunction=curve)
    (path := tmp_path / "a.jp2").write_bytes(jp2(samples, box(b"colr", b"\2\0\0" + profile)))
    assert_array_equal(imread(path), samples)


def test_a_jpeg_2000_is_read_by_its_palette_and_its_channels_definitions(run, put):
    table = RGB[0, :4]
    mapping = box(b"cmap", b"\0\0\1\0\0\0\1\1\0\0\1\2")
    put("a.jp2", jp2(CLASSES, SRGB, box(b"pclr", b"\0\4\3\7\7\7" + table.tobytes()), mapping))
    assert_array_equal(imread("a.jp2"), table[CLASSES])
    assert_array_equal(read_labels("a.jp2"), CLASSES)
    alpha_first = box(b"cdef", struct.pack(">13H", 4, 0, 1, 0, 1, 0, 3, 2, 0, 2, 3, 0, 1))
    put("b.jp2", jp2(np.dstack(BANDS[3::-1]), SRGB, alpha_first))
    run("apply erosion b.jp2 out.png")
    assert_array_equal(imread("out.png"), morphology.erosion(np.dstack(BANDS[:4])))


def test_a_sparse_scene_with_no_nodata_is_zero(run):
    scene("in.tif", BANDS[:1], sparse_ok=True).close()
    assert_array_equal(imread("in.tif"), 0 * GRAY)


def test_a_rare_kind_of_file_is_refused_by_its_name(run, put):
    put("in.jpg", bytes(imagecodecs.jpegls_encode(GRAY)))
    assert "JPEG-LS file, and that format is not supported" in run("apply erosion in.jpg out.tif", 1).stderr
    with scene("in.jp2", BANDS[:4], "JP2OpenJPEG", ALPHA="YES", **{"1BIT_ALPHA": "YES"}) as file:
        file.write(BANDS[:4])
    assert "differ in size or depth is not supported" in run("apply erosion in.jp2 out.tif", 1).stderr


def test_a_vendors_header_is_named(run):
    xml = "<PerkinElmer-QPI-ImageDescription><ImageType>{}</ImageType></PerkinElmer-QPI-ImageDescription>"
    same = {"software": "PerkinElmer-QPI", "description": xml.format("FullResolution")}
    Path("in.tif").write_bytes(tiff(*({"data": band, **same} for band in BANDS), {"data": RGB[::4, ::4]}))
    assert "the header in its description, other series" in run("apply erosion in.tif out.tif").stderr


def ome_set(*images):
    """Write a set in which each image is its sizes and, for each file, the channel and time of each page."""
    xml, pages = "", {}
    for number, (sizes, files) in enumerate(images):
        xml += f'<Image ID="Image:{number}"><Pixels ID="Pixels:{number}" DimensionOrder="XYCZT" Type="uint8" '
        xml += 'SizeX="40" SizeY="32" SizeZ="1" SizeC="{}" SizeT="{}" PhysicalSizeX="0.25">'.format(*sizes)
        xml += "".join(f'<Channel ID="Channel:{number}:{c}" Name="stain {c}"/>' for c in range(sizes[0]))
        for name, places in files.items():
            pages[name] = len(places)
            for page, (c, t) in enumerate(places):
                xml += f'<TiffData IFD="{page}" FirstC="{c}" FirstT="{t}" PlaneCount="1">'
                xml += f'<UUID FileName="{name}.ome.tif">urn:uuid:{name}</UUID></TiffData>'
        xml += "</Pixels></Image>"
    Path("set").mkdir()
    planes = dict(zip(pages, np.split(BANDS, np.cumsum(list(pages.values()))), strict=False))
    for name, own in planes.items():
        header = f'<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06" UUID="urn:uuid:{name}">{xml}</OME>'
        tifffile.imwrite(f"set/{name}.ome.tif", own, description=header, metadata=None, photometric="minisblack")
    return planes


@pytest.mark.parametrize(
    ("images", "axes", "stain"),
    [
        ([((2, 2), {"a": [(0, 0), (0, 1)], "b": [(1, 0), (1, 1)]})], "TYX", "stain 1"),
        ([((2, 2), {"a": [(0, 0), (1, 0)], "b": [(0, 1), (1, 1)]})], "CYX", "stain 1"),
        ([((1, 2), {"a": [(0, 0), (0, 1)]}), ((1, 2), {"b": [(0, 0), (0, 1)]})], "TYX", "stain 0"),
        ([((2, 3), {"a": [(0, 0), (1, 0), (0, 1)], "b": [(1, 1), (0, 2), (1, 2)]})], "TYX", ""),
    ],
    ids=["by channel", "by time", "by position", "by size"],
)
def test_each_file_of_an_ome_set_gives_its_own_planes(run, images, axes, stain):
    own = ome_set(*images)["b"]
    assert "set of OME files" in run("apply erosion set out").stderr
    expected = morphology.erosion(own, channel_axis=0) if axes == "CYX" else [morphology.erosion(each) for each in own]
    with tifffile.TiffFile("out/b.ome.tif") as file:
        assert file.series[0].axes == axes
        assert_array_equal(file.asarray(), expected)
        assert stain in file.ome_metadata
        assert 'PhysicalSizeX="0.25"' in file.ome_metadata


@pytest.mark.parametrize("metadata", [{}, {"axes": "YXC"}])
def test_a_cube_with_its_bands_last_keeps_its_axes(run, metadata):
    tifffile.imwrite("in.tif", cube := np.dstack(BANDS), metadata=metadata)
    assert_array_equal(imread("in.tif"), cube)
    assert not run("apply erosion in.tif out.tif").stderr
    assert_array_equal(tifffile.imread("out.tif"), morphology.erosion(cube))


def test_a_cube_whose_axes_are_in_doubt_is_warned_of(run):
    tifffile.imwrite("in.tif", np.zeros((9, 9, 20), np.uint8))
    with pytest.warns(UserWarning, match="YXC"):
        assert imread("in.tif").shape == (9, 20, 9)
