import os
import shlex
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data
from skimage.morphology import ball, disk
from sklearn.decomposition import FastICA

import skcolormorph as scm
from skcolormorph import circular, morphology
from skcolormorph._jobs.operators import catalog
from skcolormorph._jobs.operators.values import parse_footprint, parse_value
from skcolormorph.cli import main
from skcolormorph.cli._program import parameter_options
from skcolormorph.io import imread

PHOTO = data.astronaut()[300:364, 130:200]
PHOTO[30, 30] = 0, 255, 0  # an impulse
MASK = PHOTO[..., 2] > PHOTO[..., 0]
NEEDS = {
    "supervised": "--masks mask.png",
    "supervised-boundary-detector": "--masks mask.png --max-samples 200",
    "nearest-class": "--train in.png",
    "expand-labels": "--background 226,109,69",
}
FILL_THE_BACKGROUND = {"close-labels", "fill-label-holes"}


@pytest.fixture(autouse=True)
def photo(put):
    put("in.png", PHOTO)
    put("mask.png", MASK)


def names(folder):
    return sorted(path.relative_to(folder).as_posix() for path in Path(folder).rglob("*.*"))


@pytest.mark.parametrize("name", catalog.operators())
def test_every_operator_writes_a_picture(run, put, name):
    given = PHOTO
    if name in FILL_THE_BACKGROUND:  # In a photograph no object surrounds any.
        given = np.full_like(PHOTO, 200)
        given[30, 30] = 0
        put("in.png", given)
    run(f"apply {name} in.png out.png {NEEDS.get(name, '')}")
    result = imread("out.png")
    assert result.dtype == np.uint8 or result.max() > 255
    assert result.shape[:2] == PHOTO.shape[:2] or name == "dominant-orientation"
    assert np.array_equal(result, given) == (name == "fill-missing")


@pytest.mark.parametrize(("name", "cls"), catalog.orderings().items())
def test_every_ordering_gives_the_librarys_result(run, name, cls):
    run(f"apply erosion in.png out.png --ordering {name} {NEEDS.get(name, '')}")
    ordering = cls().fit([PHOTO], [MASK] if name == "supervised" else ["only"])
    assert_array_equal(imread("out.png"), morphology.erosion(PHOTO, ordering=ordering))


@pytest.mark.parametrize(
    ("line", "estimator"),
    [
        ("opening -f disk:3", scm.Opening(disk(3))),
        ("AreaOpening --area-threshold=9", scm.AreaOpening(9)),
        ("dilation --mode ignore,wrap", scm.Dilation(mode=("ignore", "wrap"))),
        ("rank_filter --rank -2", scm.RankFilter(rank=-2)),
        (
            "erosion --channels -C,L --color-space lch",
            scm.Erosion(ordering=scm.LexicographicOrdering("lch", channels=("-C", "L"))),
        ),
        ("erosion --channels b", scm.Erosion(ordering=scm.LexicographicOrdering(channels=("b",)))),
        ("dilation --ordering reference --reference 0,0,255", scm.Dilation(ordering=scm.ReferenceOrdering("blue"))),
        ("dilation --ordering reference --reference '#ff0000'", scm.Dilation(ordering=scm.ReferenceOrdering("red"))),
        (
            "dilation --ordering spherical --structure 1.2",
            scm.Dilation(ordering=scm.SphericalOrdering(), structure=1.2),
        ),
        ("closing --ordering histogram --per-image", scm.Closing(ordering=scm.HistogramOrdering())),
        ("erosion --ordering marker --marker median", scm.Erosion(ordering=scm.MarkerOrdering(scm.Median()))),
        (
            "toggle-contrast --metric weight --ordering reference --ordering-metric cie94",
            scm.ToggleContrast(metric="weight", ordering=scm.ReferenceOrdering(metric="cie94")),
        ),
    ],
)
def test_options_become_parameters(run, line, estimator):
    run(f"apply {line} in.png out.png")
    assert_array_equal(imread("out.png"), estimator.fit_transform([PHOTO])[0])


def test_a_new_ordering_needs_no_code_here(run, monkeypatch):
    class WarmthOrdering(scm.Ordering):
        def __init__(self, sign=1):
            self.sign = sign

        def criteria(self, colors):
            return [self.sign * (colors[:, 0] - colors[:, 2])]

    monkeypatch.setattr(scm.ordering, "WarmthOrdering", WarmthOrdering, raising=False)
    monkeypatch.setattr(scm.ordering, "__all__", [*scm.ordering.__all__, "WarmthOrdering"])
    run("apply erosion in.png out.png --ordering warmth --sign -1")
    assert_array_equal(imread("out.png"), morphology.erosion(PHOTO, ordering=WarmthOrdering(-1)))
    assert "--sign" in run("list warmth").output


def test_no_parameter_is_hidden_by_an_option_of_the_commands():
    own = {name for command in ("apply", "compare") for each in main.commands[command].params for name in each.opts}
    assert own & {option.opts[0] for option in parameter_options()} == {"--footprint", "--ordering"}


def test_a_filtered_hue_goes_back_into_its_image(run):
    run("apply pseudo-dilation in.png out.png --omega 30")
    hues = circular.pseudo_dilation(circular.hue(PHOTO, period=360), omega=30, period=360)
    assert_array_equal(imread("out.png"), circular.replace_hue(PHOTO, hues, period=360))


def test_a_files_own_angles_keep_their_unit(run, put):
    put("phase.png", np.uint8([[179, 179, 20, 1, 1]]))
    run("apply circular-median phase.png out.png --angles values --period 180")
    assert imread("out.png").tolist() == [[179, 179, 1, 1, 1]]


def test_a_map_is_scaled_for_png_and_kept_in_tiff(run):
    gradient = morphology.gradient(PHOTO)
    for name, options, expected in [
        ("out.tif", "", gradient),
        ("out.png", "", np.rint(255 * gradient / gradient.max())),
        ("out.png", "--white 51", np.rint(np.minimum(5 * gradient, 255))),
    ]:
        run(f"apply gradient in.png {name} {options}")
        assert_allclose(imread(name), expected, rtol=1e-6)


def test_regions_keep_their_numbers(run, put):
    zones = scm.QuasiFlatZones(alpha=1).fit_transform([PHOTO])[0]
    assert zones.max() > 255
    for name, dtype in [("out.png", np.uint16), ("out.tif", np.int32)]:
        run(f"apply quasi-flat-zones in.png {name} --alpha 1")
        assert_array_equal(imread(name), zones.astype(dtype), strict=True)
    put("many.tif", np.arange(0, 5 * 300**2, 5, dtype=np.int32).reshape(300, 300))
    assert "cannot hold labels" in run("apply quasi-flat-zones many.tif out.png --alpha 0", 1).stderr


def test_a_detector_writes_decisions_or_strengths(run):
    run("apply boundary-detector in.png out.png")
    assert_array_equal(imread("out.png") == 255, scm.BoundaryDetector().fit([PHOTO]).predict([PHOTO])[0])
    run("apply boundary-detector in.png out.npy --strength")
    assert_array_equal(imread("out.npy"), scm.BoundaryDetector().fit_transform([PHOTO])[0])


@pytest.mark.parametrize("options", ["erosion --ordering histogram", "gradient"])
def test_a_file_in_a_folder_gives_what_it_gives_alone(run, put, options):
    images = {"a.png": PHOTO[..., 0], "b.png": PHOTO // 2, "deep/c.png": PHOTO.astype(np.uint16) * 200}
    for name, image in images.items():
        put(f"many/{name}", image)
    run(f"apply {options} many out")
    assert names("out") == list(images)
    for name in images:
        run(f"apply {options} many/{name} alone.png")
        assert_array_equal(imread(f"out/{name}"), imread("alone.png"))


def test_training_images_teach_the_ordering(run, put):
    good = [put("good/1.png", PHOTO[:20]), put("good/2.png", PHOTO[-20:])]
    run("apply opening in.png out.png --ordering histogram-potential --bins 16 --train good")
    ordering = scm.HistogramPotentialOrdering(bins=16).fit(good)
    assert_array_equal(imread("out.png"), morphology.opening(PHOTO, ordering=ordering))


def test_files_of_one_stem_get_an_output_each(run, put):
    for name in ("a.jpg", "A.png", "b.jpg", "c.tif"):
        put(f"many/{name}", PHOTO)
    run("apply erosion many out")
    assert names("out") == ["A.png.png", "a.jpg.png", "b.png", "c.tif"]


def test_results_inside_the_input_folder_are_not_filtered_again(run):
    run("apply erosion . out")
    run("apply erosion . out")
    assert names("out") == ["in.png", "mask.png"]


@pytest.mark.parametrize(("option", "status"), [("", 1), ("--skip-bad", 0)])
def test_a_bad_file_is_named_and_the_rest_are_written(run, put, option, status):
    put("many/a.png", b"nothing")
    put("many/b.png", PHOTO)
    assert "a.png" in run(f"apply erosion many out {option}", status).stderr
    assert names("out") == ["b.png"]


@pytest.mark.parametrize(
    "line",
    ["in.png ./in.png", ". .", "in.png .", "in.png link.png", "in.png mask.png --ordering supervised --masks mask.png"],
)
def test_no_input_is_overwritten_unasked(run, line):
    os.link("in.png", "link.png")
    assert "--overwrite" in run(f"apply erosion {line}", 2).stderr
    assert_array_equal(imread("in.png"), PHOTO)


def test_an_input_is_overwritten_when_asked(run):
    run("apply erosion in.png in.png --overwrite")
    assert_array_equal(imread("in.png"), morphology.erosion(PHOTO))


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("openning in.png out.png", 2, "Did you mean 'opening'"),
        ("opening in.png out.png --ordering quantised", 2, "Did you mean 'quantized'"),
        ("opening in.png out.png --ordering quantized --alpah 3", 2, "--alpha"),
        ("opening in.png out.png --reference red", 2, "--ordering reference or spherical"),
        ("opening in.png out.png --ordering reference --reference rde", 1, "rde"),
        ("opening in.png out.png --ordering quantized --alpha 0", 1, "alpha=0"),
        ("opening in.png out.png --ordering supervised", 2, "--masks"),
        ("supervised-boundary-detector in.png out.png", 2, "--masks"),
        ("opening in.png out.png --train in.png", 2, "Nothing here learns"),
        ("opening in.png out.png -f disc:3", 2, "Did you mean 'disk'"),
        ("opening in.png out.png -f ball:1", 1, "no z axis"),
        ("opening in.png out.png -f disk:1.5", 2, "disk:RADIUS"),
        ("opening in.png out.png -f disk:1000000", 1, "cells"),
        ("area-opening in.png out.png -f disk:1", 2, "takes no --footprint"),
        ("circular-median in.png out.png --ordering witte", 2, "takes no --ordering"),
        ("circular-median mask.png out.png", 1, "--angles"),
        ("opening absent.png out.png", 2, "does not exist"),
        ("opening in.png out.png --structure absent.npy", 1, "Cannot open 'absent.npy'"),
        ("opening in.png out.doc", 1, "must end in"),
        ("opening in.png absent/out.png", 1, "no folder"),
        ("opening . out.png", 2, "names a file"),
    ],
)
def test_a_mistake_gets_a_message_and_writes_nothing(run, line, status, message):
    assert message in run(f"apply {line}", status).stderr
    assert names(".") == ["in.png", "mask.png"]


def test_every_valid_sample_file_goes_through(run, data_dir):
    result = run(f"apply erosion {shlex.quote(str(data_dir / 'formats'))} out --skip-bad")
    assert "ultrahdr.jpg" in result.stderr  # the one truncated file
    assert len(names("out")) == sum(not name.endswith(".txt") for name in names(data_dir / "formats")) - 1


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("cross", disk(1)),
        ("square:2", np.ones((2, 2))),
        ("rectangle:2x3", np.ones((2, 3))),
        ("line:3", [[1, 1, 1]]),
        ("line:3,90", [[1], [1], [1]]),
        ("line:5,45", np.eye(5)[::-1]),
        ("cube:2", np.ones((2, 2, 2))),
        ("box:1x2x3", np.ones((1, 2, 3))),
        ("ball:1", ball(1)),
        ("mask.png", MASK),
    ],
)
def test_footprints_have_their_shapes(run, text, cells):
    assert_array_equal(parse_footprint(text), cells)


def test_values_are_read_as_python_would_write_them():
    values = {"none": None, "False": False, "1e-2": 0.01, "L,-C": ("L", "-C"), "[1, 2]": [1, 2], "LCH": "LCH"}
    assert {text: parse_value(text) for text in values} == values
    assert isinstance(parse_value("FastICA"), FastICA)
