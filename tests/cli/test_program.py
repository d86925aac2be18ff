import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from skcolormorph._jobs.operators import catalog
from skcolormorph.cli import main


@pytest.mark.parametrize("command", ["", *main.commands])
def test_help_has_examples_and_imports_no_heavy_library(command):
    arguments = [sys.executable, "-X", "importtime", "-m", "skcolormorph", *command.split(), "--help"]
    result = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert f"  skcolormorph {command}" in result.stdout
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "rich", "sklearn", "matplotlib"}


def test_a_mistyped_command_gets_a_suggestion(run):
    assert "Did you mean 'train'" in run("trian", 2).stderr
    assert "skcolormorph apply" in run("opening in.png out.png", 2).stderr


def test_list_describes_every_estimator_and_parameter(run):
    overview = run("list").stdout
    for name, cls in (catalog.operators() | catalog.orderings()).items():
        assert f"\n  {name} " in overview
        page = run(f"list {name}").stdout
        assert "VALUE\n  --" not in page  # an option with no text
        assert all(catalog.flag(parameter) in page for parameter in catalog.parameters(cls))


def test_a_files_name_cannot_drive_the_terminal(run, put):
    if os.name != "posix":
        pytest.skip("needs control characters in a name")
    put("many/\x1b[2J.png", b"nothing")
    assert "\\x1b[2J.png" in run("apply erosion many out", 1).stderr


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_during_a_write_leaves_no_part_of_a_file(run, put, tmp_path, monkeypatch, number, status):
    put("in.png", np.zeros((4, 4), np.uint8))
    monkeypatch.setattr(os, "fsync", lambda _: signal.raise_signal(number))
    # A background job starts with Ctrl-C ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        run("apply erosion in.png out.png", status)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert [path.name for path in tmp_path.iterdir()] == ["in.png"]
