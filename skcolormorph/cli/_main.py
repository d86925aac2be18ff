"""The program, and the list of its commands."""

import click

from .. import __version__
from ._program import Program
from .commands._apply import apply
from .commands._compare import compare
from .commands._demo import demo
from .commands._inspect import inspect
from .commands._list import list_
from .commands._predict import predict
from .commands._segment import segment
from .commands._train import train


@click.group(
    cls=Program,
    commands=[apply, compare, demo, inspect, list_, predict, segment, train],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="skcolormorph")
def main() -> None:
    """Color morphology that invents no colors, and texture classification built on it.

    \b
    Examples:
      skcolormorph demo
      skcolormorph compare photo.jpg
      skcolormorph apply opening photo.jpg opened.png --footprint disk:3
      skcolormorph train woods/ --model woods.skops --report woods.html
      skcolormorph predict woods.skops new/
      skcolormorph segment cells.png --strokes painted.png --output results/
      skcolormorph inspect today/ --sound good/ --output results/
    """
