import csv
from pathlib import Path

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_array_equal
from sklearn.pipeline import make_pipeline

from skcolormorph import Opening
from skcolormorph._jobs.inspection import verdicts
from skcolormorph._jobs.label_maps import overlay
from skcolormorph.io import _large, imread, load_model, save_model
from tests.segmentation.test_inspector import NEW, SCRATCHED, SOUND


@pytest.fixture(autouse=True)
def folders(put):
    for number, image in enumerate(SOUND[:6]):
        put(f"good/{number}.png", image)
    put("new/a.png", NEW)
    put("new/shift/b.png", SCRATCHED)


def table(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return {Path(row["image"]).name: row for row in csv.DictReader(file)}


def test_a_saved_model_gives_the_verdicts_and_overlays_of_its_heat_maps(run):
    assert "6 sound images" in run("inspect --sound good --model m.skops").output
    assert "Faulty: 1 of 2 images" in run("inspect new --model m.skops -o out").output
    rows, [heat] = table("out/verdicts.csv"), load_model("m.skops").transform([SCRATCHED])
    assert [row["verdict"] for row in rows.values()] == ["sound", "faulty"]
    row = rows["b.png"]
    assert float(row["heat"]) == pytest.approx(heat.max(), abs=1e-3)
    assert (heat[int(row["row"]), int(row["column"])], int(row["flagged pixels"])) == (heat.max(), (heat > 1).sum())
    picture = imread("out/shift/b-heat.png").astype(int)
    assert (picture - SCRATCHED)[heat > 1, 0].min() > 10
    assert_array_equal(picture[heat == heat.min()], SCRATCHED[heat == heat.min()])


def test_without_an_output_the_verdicts_are_printed_and_nothing_is_written(run):
    before = sorted(Path().rglob("*"))
    lines = run("inspect new --sound good").output.splitlines()
    assert [line.split()[1] for line in lines if ".png" in line] == ["sound", "faulty"]
    assert sorted(Path().rglob("*")) == before


def test_the_share_of_false_alarms_reaches_the_model(run):
    run("inspect --sound good --model m.skops --max-false-alarm 0.5")
    assert 1 < (load_model("m.skops").sound_scores_ > 1).sum() < 5


def test_a_large_file_is_read_in_parts_and_its_overlay_keeps_the_defect(run, put, monkeypatch):
    put("large.tif", SCRATCHED)
    run("inspect large.tif --sound good --model m.skops -o whole")
    monkeypatch.setattr(_large, "LARGE", 0)
    monkeypatch.setattr(overlay, "_MAX_SIDE", 9)
    monkeypatch.setattr(verdicts, "_ROWS_AT_ONCE", 3)
    run("inspect large.tif --model m.skops -o parts")
    assert table("parts/verdicts.csv") == table("whole/verdicts.csv")
    picture = imread("parts/large-heat.png")
    assert picture.shape == (8, 9, 3)
    assert picture[4, 4, 0] > SCRATCHED[36, 36, 0] + 10


@pytest.mark.parametrize("content", [b"no picture", np.full((9, 9), np.nan), np.zeros((3, 9, 9, 3))], ids=type)
def test_a_file_that_cannot_be_judged_does_not_pass_for_sound(run, put, content):
    put("new/bad.npy", content)
    assert "bad.npy" in run("inspect new --sound good -o out", 1).output
    assert table("out/verdicts.csv")["bad.npy"]["verdict"] == "not inspected"
    put("good/bad.npy", content)
    assert "--skip-bad" in run("inspect --sound good --model m.skops", 1).output
    assert "6 sound images" in run("inspect --sound good --model m.skops --skip-bad").output


def test_a_sample_unlike_the_others_is_named(run, put):
    put("good/odd.png", np.where(np.indices(NEW.shape)[0] == 30, 0, NEW).astype(np.uint8))
    assert "odd.png' is unlike the other" in run("inspect --sound good --model m.skops").output


def test_a_name_that_looks_like_a_formula_stays_text(run, put):
    put("=1+1.png", NEW)
    run("inspect =1+1.png --sound good -o out")
    assert list(table("out/verdicts.csv")) == ["'=1+1.png"]


def test_results_are_replaced_only_on_request_and_are_never_inspected(run):
    run("inspect new --sound good --model m.skops -o new")
    assert "--overwrite" in run("inspect new --model m.skops -o new", 2).output
    assert "--overwrite" in run("inspect --sound good --model m.skops", 2).output
    assert "of 2 images" in run("inspect new --model m.skops -o new --overwrite").output
    assert "of 2 images" in run("inspect new --model m.skops").output


def test_a_file_of_several_pages_is_not_judged_by_its_first_and_loses_its_old_overlay(run, put):
    put("new/c.tif", NEW)
    run("inspect new --sound good --model m.skops -o out")
    tifffile.imwrite("new/c.tif", np.array([NEW, SCRATCHED]), metadata=None)
    assert "several pages" in run("inspect new --model m.skops -o out --overwrite", 1).output
    assert table("out/verdicts.csv")["c.tif"]["verdict"] == "not inspected"
    assert not Path("out/c-heat.png").exists()


def test_a_model_for_another_command_is_sent_there(run):
    run("inspect --sound good --model m.skops")
    for line in ("predict m.skops new", "segment new --model m.skops -o out"):
        assert "skcolormorph inspect" in run(line, 1).output
    save_model(make_pipeline(Opening(), load_model("m.skops")), "steps.skops")
    assert "holds a Pipeline" in run("inspect new --model steps.skops", 1).output


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("new", 2, "Give --sound"),
        ("--model other.skops", 2, "Give the images"),
        ("--sound good", 2, "to learn only"),
        ("--sound good --model m.skops -o out", 2, "to learn only"),
        ("new --model other.skops --max-false-alarm 0.1", 2, "keeps its threshold"),
        ("new --sound good -o out.png", 2, "into a folder"),
        ("new --model absent.skops", 1, "no model"),
        ("new --model other.skops", 1, "no trained SurfaceInspector"),
    ],
)
def test_a_wrong_request_is_explained(run, line, status, message):
    save_model(Opening(), "other.skops")
    assert message in run(f"inspect {line}", status).output
