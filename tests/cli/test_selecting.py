"""Acting on one color from the command line."""

import pytest
import tifffile
from click.testing import CliRunner
from numpy.testing import assert_array_equal
from skimage import data
from skimage.morphology import disk

from skcolormorph import SelectiveOrdering, StainOrdering, morphology
from skcolormorph.cli import main
from skcolormorph.io import imread, imwrite

PHOTO = data.stereo_motorcycle()[0][170:250, 330:430]


@pytest.mark.parametrize(
    ("options", "ordering"),
    [
        ("--target red", SelectiveOrdering("red")),
        ("--target red,black --rim 2", SelectiveOrdering(["red", "black"], rim=2)),
        ("--target #c02020,gray", SelectiveOrdering(["#c02020", "gray"])),
        ("--target 190,30,30 --tolerance 20", SelectiveOrdering((190, 30, 30), tolerance=20)),
        ("--target stain --stain eosin", SelectiveOrdering(StainOrdering("eosin"))),
    ],
)
def test_the_command_selects_as_the_library_does(options, ordering, tmp_path):
    imwrite(source := tmp_path / "in.png", PHOTO)
    arguments = ["apply", "opening", str(source), str(tmp_path / "out.png"), "-f", "disk:2", "--ordering", "selective"]
    result = CliRunner().invoke(main, [*arguments, *options.split()])
    assert result.exit_code == 0, result.output
    assert_array_equal(imread(tmp_path / "out.png"), morphology.opening(PHOTO, disk(2), ordering=ordering))
    assert (imread(tmp_path / "out.png") != PHOTO).any()


@pytest.mark.parametrize(("target", "warns"), [("190,30,30,190", False), ("red", True)])
def test_four_bands_are_taken_for_colors_only_if_the_target_is_one(target, warns, tmp_path):
    tifffile.imwrite(
        source := tmp_path / "in.tif", PHOTO[..., [0, 1, 2, 0]], photometric="minisblack", planarconfig="contig"
    )
    arguments = ["apply", "opening", str(source), str(tmp_path / "out.tif"), "--ordering", "selective"]
    result = CliRunner().invoke(main, [*arguments, "--target", target])
    assert result.exit_code == 0, result.output
    assert ("not RGBA" in result.stderr) == warns
