"""The files that lie beside a source or a result."""

import os
from pathlib import Path

import numpy as np
import pytest

from skcolormorph.io import imread, imwrite

IMAGE = np.arange(48, dtype=np.uint8).reshape(6, 8)
STATISTICS = b'<PAMDataset><PAMRasterBand band="1"><Metadata><MDI key="STATISTICS_MEAN">1</MDI></Metadata>'
STATISTICS += b"</PAMRasterBand></PAMDataset>"
POSITION = b"<PAMDataset><GeoTransform>0, 1, 0, 0, 0, -1</GeoTransform></PAMDataset>"


@pytest.fixture(autouse=True)
def files(run, put):
    for name in ("in.tif", "out.tif", "in.png", "out.png"):
        put(name, IMAGE)


@pytest.mark.parametrize(
    "name", ["in.TFW", "in.tifw", "in.RPB", "in_rpc.txt", "in.IMD", "in.tab", "in.xmp", "in.tif.ovr", "in.tif.vat.dbf"]
)
def test_a_sources_sidecar_is_named(run, put, name):
    put(name, b"made up")
    assert f"{name[-3:]} file says" in run("apply erosion in.tif new.tif").stderr


@pytest.mark.parametrize("name", ["out.tif.ovr", "out.tif.OVR", "out.tif.msk", "out.tif.msk.ovr", "out.tif.aux.xml"])
def test_a_replaced_result_loses_its_sidecars(run, put, name):
    put(name, POSITION)
    assert not run("apply erosion in.tif out.tif").stderr
    assert not Path(name).exists()


def test_a_failure_leaves_the_sidecars_with_their_file(run, put, monkeypatch):
    put("out.tif.ovr", b"small")
    monkeypatch.setattr(os, "fsync", lambda _: os.close(-1))
    run("apply erosion in.tif out.tif", 1)
    assert Path("out.tif.ovr").exists()


@pytest.mark.parametrize(
    ("name", "output"), [("out.tfw", "out.tif"), ("out.wld", "out.png"), ("new.tif.ovr", "new.tif")]
)
def test_what_may_belong_to_another_file_is_named_and_left(run, put, name, output):
    put(name, b"made up")
    assert name in run(f"apply erosion in.tif {output}").stderr
    assert Path(name).exists()


def test_an_image_edited_in_place_keeps_its_position(run, put):
    for name in ("in.png.aux.xml", "in.pgw", "in.png.ovr", "in.png.msk"):
        put(name, POSITION)
    said = run("apply erosion in.png in.png --overwrite").stderr
    assert {each.name for each in Path().glob("in.p*")} == {"in.png", "in.png.aux.xml", "in.pgw", "in.png.msk"}
    assert "in.png.aux.xml" in said
    assert "pgw" not in said


def test_imwrite_deletes_the_old_mask_and_statistics(put):
    put("out.tif.aux.xml", STATISTICS)
    Path("out.tif.msk").write_bytes(Path("in.tif").read_bytes())
    assert np.ma.is_masked(imread("out.tif", masked=True))
    imwrite("out.tif", IMAGE)
    assert not list(Path().glob("out.tif.*"))


def test_a_source_that_is_named_like_a_sidecar_stays(run):
    Path("in.tif").rename("out.tif.ovr")
    run("apply erosion out.tif.ovr out.tif")
    assert Path("out.tif.ovr").exists()


def test_where_files_have_no_numbers_their_names_tell_them_apart(run, monkeypatch):
    stat = Path.stat

    def without_number(path, **options):
        found = stat(path, **options)
        return os.stat_result((found[0], 0, *found[2:]))

    monkeypatch.setattr(Path, "stat", without_number)
    run("apply erosion in.png out.png")
    assert "would replace the input" in run("apply erosion in.png ./in.png", 2).stderr
