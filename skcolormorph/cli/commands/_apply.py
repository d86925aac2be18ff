"""``skcolormorph apply``."""

from pathlib import Path
from typing import Any

import click

from ..._jobs.messages import count
from .._options import FOOTPRINT_HELP, INPUT, ExpandedPath, jobs_option, masks_option, skip_bad_option, train_option
from .._program import ChainCommand
from .._terminal import say


@click.command(
    cls=ChainCommand, stage_parameters=("operator", "footprint", "ordering", "train", "masks", "angles", "strength")
)
@click.argument("operator")
@click.argument("source", metavar="INPUT", type=INPUT)
@click.argument("destination", metavar="OUTPUT", type=ExpandedPath())
@click.option("-f", "--footprint", metavar="SHAPE", help=f"{FOOTPRINT_HELP} For z stacks: ball:2, cube:3, box:3x5x5.")
@click.option("--ordering", metavar="NAME", help="How colors compare.  [default: lightness first]")
@train_option
@masks_option
@click.option(
    "--angles",
    type=click.Choice(["hue", "orientation", "values"]),
    help="What a circular operator works on: hue (the default) or texture orientation, in degrees, "
    "or the file's own values, with --period.",
)
@click.option("--strength", is_flag=True, help="Write a detector's strengths in place of its decisions.")
@click.option(
    "--then", metavar="OPERATOR", help="A further operator, with the options that follow it; may be repeated."
)
@click.option(
    "--white",
    type=click.FloatRange(0, min_open=True),
    metavar="VALUE",
    help="The value of a map (a gradient, say) that an 8-bit file shows as white. "
    ".tif and .npy files keep the values.  [default: each map's greatest]",
)
@click.option(
    "--format",
    "suffix",
    metavar="ENDING",
    help="The format of the files written into a folder.  [default: png; tif and npy stay so]",
)
@click.option("--overwrite", is_flag=True, help="Allow an output to replace an input, or an image beside one.")
@skip_bad_option
@jobs_option
def apply(
    source: Path,
    destination: str,
    then: list[dict[str, Any]],
    white: float | None,
    suffix: str | None,
    overwrite: bool,
    skip_bad: bool,
    jobs: int,
    **first: Any,
) -> None:
    """Apply an operator to an image, or to a folder of images.

    The result keeps what the file says about its pixels: a GeoTIFF's position and nodata, a
    stack's axes, and a picture's palette, color profile, dpi and EXIF.

    Every parameter of the operator and of the ordering is an option too. `skcolormorph list`
    names them all, and `skcolormorph list NAME` gives the options of one.

    \b
    Examples:
      skcolormorph apply opening in.jpg out.png --footprint disk:3
      skcolormorph apply dilation in.jpg out.png --ordering reference --reference red
      skcolormorph apply opening scans/ clean/ --ordering histogram --train good/
      skcolormorph apply opening in.jpg out.png -f disk:2 --then closing -f disk:4
      skcolormorph apply fill-missing in.png out.png --masks scratches.png
      skcolormorph apply gradient in.jpg edges.tif
      skcolormorph apply median stack.ome.tif out.ome.tif --footprint ball:2
      skcolormorph apply closing world.tif out.tif --mode ignore,wrap
      skcolormorph apply sieve classes.png tidy.png --min-size 20
      skcolormorph apply circular-median in.jpg out.png --footprint square:5
      skcolormorph apply boundary-detector photos/ outlines/
    """
    from ..._jobs.operators.chain import Chain, Stage
    from ..._jobs.operators.many_files import apply_to_files, plan_outputs, protect_originals

    stages = [Stage.of(**options) for options in (first, *then)]
    outputs = plan_outputs(source, destination, suffix)
    chain = Chain(stages, list(outputs))
    if not overwrite:
        protect_originals(outputs, destination, chain.files)
    recipe = chain.train(skip_bad, jobs)

    run = apply_to_files(recipe, outputs, chain.holes, white, jobs)
    if run.done:
        say(
            f"Wrote {outputs[source]}"
            if source.is_file()
            else f"Wrote {count(len(run.done), 'image')} to {destination}"
        )
    run.report_failures(skip_bad)
