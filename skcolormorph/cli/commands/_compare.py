"""``skcolormorph compare``."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from ..._jobs.messages import count
from .._options import FOOTPRINT_HELP, INPUT_FILE, OUTPUT_FILE, masks_option, train_option
from .._program import EstimatorCommand
from .._terminal import say

_LONGEST_SIDE = 800  # A panel shows no more, and a footprint must be large enough to see in it.
_COLUMNS = 5


@click.command(cls=EstimatorCommand)
@click.argument("source", metavar="IMAGE", type=INPUT_FILE)
@click.option("-o", "--output", type=OUTPUT_FILE, help="The sheet.  [default: NAME-OPERATOR.png]")
@click.option("--operator", metavar="NAME", default="dilation", show_default=True, help="What to apply.")
@click.option("-f", "--footprint", metavar="SHAPE", help=f"{FOOTPRINT_HELP}  [default: disk:3]")
@click.option(
    "--crop", metavar="LEFT,TOP,WIDTH,HEIGHT", help="The part to show. A large image or part is shrunk first."
)
@train_option
@masks_option
def compare(
    source: Path,
    output: Path | None,
    operator: str,
    footprint: str | None,
    crop: str | None,
    train: Sequence[Path],
    masks: Path | None,
    **settings: Any,
) -> None:
    """Draw one operator under every ordering, to choose by eye.

    A parameter, such as --reference, goes to every ordering that has it.

    \b
    Examples:
      skcolormorph compare photo.jpg
      skcolormorph compare photo.jpg --operator opening -f disk:5 --reference red
      skcolormorph compare slide.tif --crop 2000,1500,400,300 -o detail.png
    """
    from ..._jobs.guard import check_outputs
    from ..._jobs.operators.catalog import find_operator, name_of, parameters
    from ..._jobs.operators.comparison import compare_recipes, read_crop, recipe_for_each_ordering
    from ..._jobs.operators.examples import find_examples
    from ..._jobs.paths import named_files
    from ..._jobs.pictures import shrink
    from .._sheets import check_sheet, write_sheet

    cls = find_operator(operator)
    if "footprint" in parameters(cls):
        footprint = footprint or "disk:3"
    recipes = recipe_for_each_ordering(cls, settings, footprint)
    output = output or Path(f"{source.stem}-{name_of(cls)}.png")
    examples = find_examples(train, masks, [source])
    check_sheet(output)
    check_outputs([output], [source, *examples.files, *named_files(footprint, *settings.values())])

    image, step = shrink(read_crop(source, crop), _LONGEST_SIDE)
    if step > 1:
        say(f"Working at 1/{step} of the size. --crop shows a part at full size.")
    panels = compare_recipes(recipes, image, examples.read())
    write_sheet(output, panels, f"{name_of(cls)} by {footprint}" if footprint else name_of(cls), _COLUMNS)
    say(f"Wrote {count(len(panels) - 1, 'ordering')} to {output}")
