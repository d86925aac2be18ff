"""``skcolormorph demo``."""

from pathlib import Path

import click

from .._options import OUTPUT_FILE
from .._program import Command
from .._terminal import say, show_table


@click.command(cls=Command)
@click.option(
    "-o", "--output", type=OUTPUT_FILE, default="skcolormorph-demo.png", show_default=True, help="The picture."
)
def demo(output: Path) -> None:
    """Draw a dilation of one color beside the usual ones, and classify the built-in textures.

    Needs no download.

    \b
    Example:
      skcolormorph demo --output why.png
    """
    from ..._jobs.demo import draw_dilations, score_classifiers
    from ..._jobs.guard import check_outputs
    from ...datasets import load_textures
    from .._sheets import check_sheet, write_sheet

    check_sheet(output)
    check_outputs([output], [])
    say("The first run compiles the kernels, which takes some seconds.")
    write_sheet(output, draw_dilations(), "Dilation by a disk", columns=2)
    say(f"Wrote {output}: a dilation can grow one color and leave the rest alone, and need invent none.")
    say()
    train, test = load_textures("train"), load_textures("test")
    accuracies, search = score_classifiers(train, test)
    say(f"{len(train.target_names)} textures, {len(train.data)} training and {len(test.data)} test patches:")
    say()
    show_table(
        ["model", "test accuracy"], [(name, f"{100 * share:.1f} %") for name, share in accuracies.items()], n_numeric=1
    )
    say()
    order, scores = search.best_estimator_["order"], search.cv_results_["mean_test_score"]
    say(
        f"The search chose alpha={order.alpha}, reference={order.reference}. Within the training patches, "
        f"its {len(scores)} settings scored from {scores.min():.3f} to {scores.max():.3f}."
    )
