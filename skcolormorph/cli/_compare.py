"""``skcolormorph compare``."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..io._imread import read_sample
from ..metrics import false_color_rate
from ..plot._canvas import viewable
from ._catalog import find, flag, name_of, operators, orderings, parameters
from ._examples import find_examples
from ._files import check_outputs, named_files
from ._pictures import check_sheet, shrink, to_8_bits, write_sheet
from ._program import MISTAKES, explain, warn
from ._recipe import Result, build
from ._terminal import count, patiently, say, track

_LONGEST_SIDE = 800  # A panel shows no more, and a footprint must be large enough to see in it.
_COLUMNS = 5


def run(
    source: Path,
    *,
    output: Path | None,
    operator: str,
    footprint: str | None,
    crop: str | None,
    train: Sequence[Path],
    masks: Path | None,
    **settings: Any,
) -> None:
    """Write a contact sheet, and name the orderings that do not suit the operator or the image."""
    cls = find("operator", operator, operators())
    if "ordering" not in parameters(cls):
        raise click.UsageError(f"{name_of(cls)} uses no ordering, so there is nothing to compare.")
    if "footprint" in parameters(cls):
        footprint = footprint or "disk:3"
    settings = {name: text for name, text in settings.items() if text is not None}
    shares = {name: _share(settings, cls, ordering) for name, ordering in orderings().items()}
    if unused := settings.keys() - set().union(*shares.values()):
        raise click.UsageError(f"{flag(min(unused))} is no option of {name_of(cls)} or of any ordering.")
    recipes = {name: build(cls, share, footprint=footprint, ordering=name) for name, share in shares.items()}
    output = output or Path(f"{source.stem}-{name_of(cls)}.png")
    examples = find_examples(train, masks, [source])
    check_sheet(output)
    check_outputs([output], [source, *examples.files, *named_files(footprint, *settings.values())])
    image, lessons = _read(source, crop), examples.read()

    panels = {"original": _picture(Result(image, False))}
    left_out: dict[str, list[str]] = {}
    for name, recipe in track(recipes.items(), "Comparing", len(recipes)):
        try:
            if recipe.learns:
                patiently(recipe.train, lessons)
            [result] = patiently(recipe, [image])
        except (*MISTAKES, click.UsageError) as error:
            left_out.setdefault(explain(error), []).append(name)
        else:
            panels[_title(name, image, result)] = _picture(result)
    for reason, names in left_out.items():
        warn(f"Left out {', '.join(names)}. {reason}")
    if len(panels) == 1:
        raise ValueError("No ordering gave a result.")
    write_sheet(output, panels, f"{name_of(cls)}{f' by {footprint}' if footprint else ''}", _COLUMNS)
    say(f"Wrote {count(len(panels) - 1, 'ordering')} to {output}")


def _share(settings: dict[str, Any], operator: type, ordering: type) -> dict[str, Any]:
    """The settings that apply under one ordering."""
    return {
        name: text
        for name, text in settings.items()
        if name in parameters(operator) or name.removeprefix("ordering_") in parameters(ordering)
    }


def _read(source: Path, crop: str | None) -> np.ndarray:
    image = read_sample(source)
    if image.ndim > 3:
        raise ValueError(f"'{source}' is a volume. Give one slice of it.")
    if crop:
        rows, cols = image.shape[:2]
        numbers = [int(each) if each.strip().isdecimal() else -1 for each in crop.split(",")]
        left, top, width, height = numbers if len(numbers) == 4 else [-1] * 4
        if not (0 <= left < cols and 0 <= top < rows and width > 0 and height > 0):
            message = f"write LEFT,TOP,WIDTH,HEIGHT in pixels, within the image's {cols} x {rows}."
            raise click.BadParameter(message, param_hint="--crop")
        image = image[top : top + height, left : left + width]
    image, step = shrink(image, _LONGEST_SIDE)
    if step > 1:
        say(f"Working at 1/{step} of the size. --crop shows a part at full size.")
    return image


def _title(name: str, image: np.ndarray, result: Result) -> str:
    rate = 0 if result.is_map else false_color_rate(np.ma.filled(image, 0), np.ma.filled(result.values, 0))
    return f"{name} ({100 * rate:.0f} % new colors)" if rate else name


def _picture(result: Result) -> np.ndarray:
    return to_8_bits(result.values, result.white) if result.is_map else viewable(np.ma.filled(result.values, 0))
