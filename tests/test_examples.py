"""The paper and benchmark scripts run to their end, on tiny made-up stand-ins for the public sets."""

import re
import runpy
import shlex
import sys
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy.io import savemat
from skimage import data
from skimage.segmentation import find_boundaries

import skcolormorph
from skcolormorph import HistogramPotentialOrdering
from skcolormorph.datasets import load_textures
from skcolormorph.io import imwrite

EXAMPLES = Path(__file__).parents[1] / "examples"
SHARED = {"benchmarks/resnet.py", "benchmarks/patchcore.py"}

# Each command, and a pattern from the end of what it prints.
RUNS = {
    "papers/aptoula_figure10.py": r"marker decides \d",
    "papers/aptoula_table1.py": r"saturation decides(.|\n)*mandrill +\d",
    "papers/aptoula_table2.py --every 4": r"color is new(.|\n)*default \(L\*a\*b\*\) +\d",
    "papers/aptoula_table3.py --jobs 1": r"color histogram( +[\d.]+){4}",
    "papers/benavent_figures.py": "figures_10_11",
    "papers/hanbury_wood.py --folds 2 --figure wood.png": r"all defects +\d of 4 knots",
    "papers/valle_figures.py": r"138032 +non-flat white: \d",
    "papers/valle_suppression.py --every 4": r"on 1 - gradient +\d",
    "papers/valle_tables.py": r"gray-scale +\d(.|\n)*box plots",
    "benchmarks/boundaries.py": r"paper-tuned(.|\n)*figure of merit \d",
    "benchmarks/denoising.py impulses": r"clean photograph: \d",
    "benchmarks/denoising.py gaussian": r"means, snapped in disk\(7\) +\d",
    "benchmarks/denoising.py speed --rows 16": r"snap_colors +disk\(7\) +\d",
    "benchmarks/gigapixel.py --workers 1 --side 2 --chunk 512": "Workers lost: 0",
    "benchmarks/inspection.py --parts real without drawn": r"mean +\w+ +\d(.|\n)*usptex +\w+ +\d",
    "benchmarks/labels.py --side 100": r"expand_labels, 5 +noise +\d",
    "benchmarks/starting.py --runs 1": r"apply erosion +\d",
    "benchmarks/selective.py": r"supersampled +all inks +\d",
    "benchmarks/strokes.py --sets disks": r"mean +others +[+-]\d+\.\d +[+-]\d",
    "benchmarks/objects.py --scenes 0": r"detect_objects +all +\d",
    "benchmarks/land_cover.py --seeds 1 --figure maps.png": r"position, 1-NN +\d",
    "benchmarks/land_patches.py --seeds 1 --folds 2 --side 6": r"true color, as a picture +\d",
    "benchmarks/texture_pipelines.py": r"with groups(.|\n)*LogisticRegression, RobustPipeline +\d",
    "benchmarks/texture_retrieval.py --sets usptex": r"color histogram +\d",
    "benchmarks/texture_search.py --set outex24 --folds 2": "same scores: True",
    "benchmarks/texture_accuracy.py --only histogram": r"histogram( +[\d.]+ \(\d+\)){6}",
    "benchmarks/texture_accuracy.py --cv --sets usptex --only default 'statistics, quantized'": r"quantized +\d",
    "benchmarks/texture_changes.py": r"AUROC(.|\n)*materials +\d",
    "benchmarks/texture_memory.py --files 2": r"\n +20 +\d",
    "benchmarks/texture_orderings.py --sets usptex": r"NearestClassOrdering\(\) +\d",
    "benchmarks/texture_speed.py --images 12": r"robust=True +\d",
    "benchmarks/regions.py --rows 40 --repeats 1": r"merge_hierarchical: \d",
    "benchmarks/regions.py --worst 8 --repeats 1": r"region_hierarchy +\d",
}
# These import a library that only the `benchmark` extra brings.
WITH_PEERS = {
    "benchmarks/speed.py --only erosion types lines orderings nonflat missing": ("diplib", r"float gray +random +\d"),
    "benchmarks/operators.py --rows 16": ("diplib", r"grain_filter +\d"),
    "benchmarks/operators.py --large 16": ("diplib", r"float32 / by a full SVD +\d"),
    "benchmarks/boundaries.py canny --ods": ("pyEdgeEval", r"ODS F-measure \d"),
}


def write(path, image):
    path.parent.mkdir(parents=True, exist_ok=True)
    imwrite(path, image)


def write_textures(root):
    textures = load_textures()
    patches = [textures.data[textures.target == label] for label in range(10)]
    for name, classes, count in [("usptex", 5, 10), ("leaves", 5, 12), ("outex24", 2, 4), ("materials", 5, 24)]:
        for label, number in np.ndindex(classes, count):
            write(root / name / str(label) / f"{number:02}.png", patches[label][number])
    for name, source in [("outex13-grey", "outex24"), ("eurosat", "materials")]:
        (root / name).symlink_to(root / source)


def write_scenes(root):
    """Disks of one photograph on another, with their outlines as BSDS500 has them, and with strokes."""
    names = ["val/42049", "train/124084", "train/135069", "train/138032", "val/1", "train/2", "train/3", "val/4"]
    for number, name in enumerate(names):
        inside = np.hypot(*np.ogrid[-16:16, -20:20]) < 7 + number
        image = np.where(inside[..., None], data.coffee()[220:252, 120:160], data.chelsea()[:32, number : number + 40])
        write(root / f"bsds500/images/{name}.jpg", image)
        truth = (inside + 1).astype(np.uint8)
        for kind, content in {"images": image, "truth": truth, "strokes": truth * (np.arange(40) % 10 == 0)}.items():
            write(root / f"scribbles/disks/{kind}/{number}.png", content)
            if number < 2:
                write(root / f"objects/nuclei/{kind}/{number}.png", content - np.uint8(kind == "truth"))
        people = np.empty((1, 2), object)
        for person, mode in enumerate(["inner", "outer"]):
            people[0, person] = {"Boundaries": find_boundaries(inside, mode=mode), "Segmentation": truth}
        (path := root / f"bsds500/groundTruth/{name}.mat").parent.mkdir(parents=True, exist_ok=True)
        savemat(path, {"groundTruth": people})


def write_boards(root):
    rows, cols = np.indices((80, 110))
    for number, (row, col) in enumerate([(20, 30), (60, 70), (30, 80), (50, 40)]):
        knot = np.hypot(rows - row, cols - col) < 9
        board = np.where(knot, 0.45 + 0.1 * np.sin(rows), 0.8 + 0.06 * np.sin(cols))[..., None] * [250, 210, 150]
        write(root / f"wood/images/{number}.jpg", board.astype(np.uint8))
        write(root / f"wood/masks/{number}.png", 2 * knot.astype(np.uint8))


def write_surfaces(root):
    spot = np.pad(np.ones((4, 4), np.uint8), 10)
    for number, image in enumerate(np.random.default_rng(0).integers(100, 120, (9, 24, 24), np.uint8)):
        folder = (["train/good"] * 5 + ["test/good", "test/spot"] * 2)[number]
        write(root / f"inspection/felt/{folder}/{number}.png", image + 90 * spot * ("spot" in folder))
        write(root / f"inspection/felt/ground_truth/spot/{number}_mask.png", spot)


def write_cube(root):
    truth = np.kron([[1, 2, 0, 1], [3, 0, 2, 3]], np.ones((12, 6), int))
    (root / "indian-pines").mkdir()
    np.save(root / "indian-pines/Indian_pines_gt.npy", truth)
    np.save(root / "indian-pines/Indian_pines_corrected.npy", np.random.default_rng(0).normal(truth, 1, (20, 24, 24)).T)


@pytest.fixture(scope="module")
def stand_ins(tmp_path_factory):
    root, photo = tmp_path_factory.mktemp("data"), data.astronaut()
    for number, name in enumerate([*(f"kodak{n:02}.png" for n in (1, 3, 5, 8, 13, 23)), "mandrill.tiff"]):
        write(root / "photos" / name, photo[32 * number :][:32, 150:198])
    for part in (write_textures, write_scenes, write_boards, write_surfaces, write_cube):
        part(root)
    return root


@pytest.fixture
def run(stand_ins, tmp_path, monkeypatch, capsys):
    """Run a command as `python` would, but in this process, which has its imports already. Give what it prints."""

    def run(command):
        script, *arguments = shlex.split(command)
        monkeypatch.setattr(sys, "argv", [script, *arguments])
        monkeypatch.setattr(sys, "path", [str((EXAMPLES / script).parent), *sys.path])
        runpy.run_path(str(EXAMPLES / script), run_name="__main__")
        return capsys.readouterr().out

    monkeypatch.setenv("SKCOLORMORPH_DATA", str(stand_ins))
    monkeypatch.chdir(tmp_path)
    yield run
    plt.close("all")


@pytest.mark.parametrize("command", RUNS)
def test_a_script_prints_its_last_figure(command, run):
    assert re.search(RUNS[command], run(command))


@pytest.mark.parametrize("command", WITH_PEERS)
def test_a_script_with_peers_prints_its_last_figure(command, run):
    peer, pattern = WITH_PEERS[command]
    pytest.importorskip(peer, reason="needs the `benchmark` extra")
    assert re.search(pattern, run(command))


def test_the_search_over_orderings_reports_on_a_folder(run, stand_ins, monkeypatch):
    monkeypatch.setattr(skcolormorph, "HistogramPotentialOrdering", partial(HistogramPotentialOrdering, bins=12))
    printed = run(f"search_orderings.py {shlex.quote(str(stand_ins / 'usptex'))} '[0-9]+'")
    assert re.search(r"MarkerOrdering(.|\n)*accuracy +(1\.0|0\.[89])", printed)


def test_every_script_is_run_here_and_named_in_the_readme():
    scripts = {
        f"{path.parent.name}/{path.name}"
        for each in ("papers", "benchmarks")
        for path in (EXAMPLES / each).glob("*.py")
    }
    assert scripts - SHARED == {command.split()[0] for command in [*RUNS, *WITH_PEERS]}
    readme = (EXAMPLES / "README.md").read_text(encoding="utf-8")
    assert [script for script in scripts if f"({script})" not in readme] == []


@pytest.mark.parametrize(("folder", "message"), [("", "Set SKCOLORMORPH_DATA"), (".", "photos' is missing")])
def test_a_script_without_its_data_says_what_is_missing(folder, message, run, monkeypatch):
    monkeypatch.setenv("SKCOLORMORPH_DATA", folder)
    with pytest.raises(SystemExit, match=message):
        run("papers/aptoula_table1.py")
