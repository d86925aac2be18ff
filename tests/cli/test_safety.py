"""No command loses a file, or calls a failure a success."""

import errno
import os
import signal
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from numpy.testing import assert_array_equal
from skimage import data
from skimage.morphology import disk

from skcolormorph import Erosion
from skcolormorph._jobs.operators.values import parse_footprint
from skcolormorph.cli import main
from skcolormorph.io import imread
from skcolormorph.io._formats.writers import FORMATS

PHOTO = data.astronaut()[300:364, 130:200]


@pytest.fixture(autouse=True)
def photo(put):
    put("in.png", PHOTO)


@pytest.fixture
def classes(put, patches):
    for name in ("foliage", "galaxies"):
        for number in range(3):
            put(f"set/{name}/{number}.png", patches[name][number])


@contextmanager
def room_for(size):
    """As if the disk were full once any one file has so many bytes."""
    resource = pytest.importorskip("resource")
    previous = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, previous[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, previous)


@pytest.mark.parametrize(
    "line",
    [
        *(f"apply {'gradient' if suffix == '.pgm' else 'erosion'} in.png out{suffix}" for suffix in FORMATS),
        "apply erosion in.png --skip-bad out.png",
        "train set --model out.skops",
        "train set --report out.html",
    ],
)
def test_a_full_disk_fails_and_keeps_the_old_file(run, classes, line):
    run(line)
    output = Path(line.split()[-1])
    size, files = output.stat().st_size, sorted(Path().iterdir())
    output.write_bytes(b"old")
    # The bytes that name a model's arrays differ from run to run.
    for short in (500,) if line.startswith("train") else (1, 500, size // 2):
        with room_for(size - short):
            assert f"Cannot write '{output}': {os.strerror(errno.EFBIG)}" in run(line, 1).stderr
        assert output.read_bytes() == b"old"
        assert sorted(Path().iterdir()) == files


def test_one_unwritable_result_does_not_stop_the_rest(run, put):
    for name in "abc":
        put(f"many/{name}.png", PHOTO)
    Path("out/b.png").mkdir(parents=True)
    assert "b.png': it is a folder" in run("apply erosion many out --skip-bad", 1).stderr
    assert Path("out/c.png").is_file()


@pytest.mark.parametrize(
    "line",
    [
        "apply erosion in.png ~/in.png",
        "apply erosion ~/in.png ~",
        "apply erosion in.png absent/../in.png",
        "apply erosion in.jpg .",
        "apply erosion in.jpg absent/../",
        "apply erosion in.jpg in.png -f ~/in.png",
        "compare in.jpg -o ~/in.png -f in.png",
    ],
)
def test_no_spelling_of_a_name_gets_past_the_guard(run, put, tmp_path, monkeypatch, line):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    put("in.jpg", PHOTO[::-1])
    assert "would replace" in run(line, 2).stderr
    assert_array_equal(imread("in.png"), PHOTO)
    assert sorted(path.name for path in Path().iterdir()) == ["in.jpg", "in.png"]


def test_bad_training_images_are_named_or_skipped(run, put):
    put("good/a.png", PHOTO)
    put("good/b.png", b"")
    line = "apply opening in.png out.png --ordering histogram --train good"
    assert "--skip-bad" in run(line, 1).stderr
    assert "b.png" in run(f"{line} --skip-bad").stderr


def test_a_footprint_drawn_in_a_jpeg_has_no_ripples(run, put):
    drawn = put("disk.jpg", np.pad(disk(4), 3) > 0)
    assert_array_equal(parse_footprint("disk.jpg"), drawn)


@pytest.mark.parametrize("shape", ["disk:{}", "diamond:{}", "square:{}", "rectangle:1x{}", "line:{},45"])
@pytest.mark.parametrize("size", [10**9, 10**400], ids=["large", "past floats"])
def test_an_absurd_footprint_is_refused(run, shape, size):
    assert "cells" in run(f"apply erosion in.png out.png -f {shape.format(size)} -j {size}", 1).stderr


def test_a_name_in_another_script_does_not_stop_a_legacy_console(run, classes):
    result = CliRunner(charset="cp1252").invoke(main, ["train", "set", "--model", "木.skops", "--report", "r.html"])
    assert result.exit_code == 0
    assert "\\u6728.skops" in result.output


def test_two_images_a_class_get_a_warning(run, classes):
    Path("set/foliage/2.png").unlink()
    assert "learning from one" in run("train set").stderr


@pytest.mark.skipif(os.name != "posix", reason="needs signal masks")
def test_ctrl_c_does_not_wait_for_the_operator(run, monkeypatch):
    ended, finished = threading.Event(), threading.Event()

    def deaf(self, X):
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        time.sleep(0.05)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        ended.wait(20)
        finished.set()
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
        return X

    monkeypatch.setattr(Erosion, "transform", deaf)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        run("apply erosion in.png out.png", 130)
        assert not finished.is_set()
    finally:
        ended.set()
        signal.signal(signal.SIGINT, previous)
    assert [path.name for path in Path().iterdir()] == ["in.png"]


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="Windows has no such signal")
@pytest.mark.parametrize("is_ignored", [False, True])
def test_a_hangup_removes_the_draft_unless_it_is_ignored(run, put, monkeypatch, tmp_path, is_ignored):
    put("in.png", np.zeros((4, 4), np.uint8))
    monkeypatch.setattr("os.fsync", lambda _: signal.raise_signal(signal.SIGHUP))
    previous = signal.signal(signal.SIGHUP, signal.SIG_IGN if is_ignored else lambda *_: None)
    try:
        run("apply erosion in.png out.png", 0 if is_ignored else 128 + signal.SIGHUP)
    finally:
        signal.signal(signal.SIGHUP, previous)
    assert {each.name for each in tmp_path.iterdir()} == ({"in.png", "out.png"} if is_ignored else {"in.png"})
