"""Acting on one color from the command line."""

import pytest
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
