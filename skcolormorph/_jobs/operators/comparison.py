"""One operator under every ordering."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..._base import load_sample
from ...metrics import false_color_rate
from ...plot._canvas import viewable
from ..messages import INPUT_ERRORS, UsageError, explain, invalid_option, warn
from ..pictures import to_8_bits
from ..progress import call_interruptibly, track
from .catalog import flag, name_of, orderings, parameters
from .examples import Example, train_on_examples
from .options import build_recipe
from .recipe import Recipe, Result


def recipe_for_each_ordering(cls: type, settings: Mapping[str, Any], footprint: str | None) -> dict[str, Recipe]:
    """Each setting goes to the operator, or to every ordering that has it."""
    if "ordering" not in parameters(cls):
        raise UsageError(f"{name_of(cls)} uses no ordering, so there is nothing to compare.")
    given = {name: text for name, text in settings.items() if text is not None}
    by_ordering = {name: _settings_under(ordering, cls, given) for name, ordering in orderings().items()}
    if unused := given.keys() - set().union(*by_ordering.values()):
        raise UsageError(f"{flag(min(unused))} is no option of {name_of(cls)} or of any ordering.")
    return {name: build_recipe(cls, own, footprint=footprint, ordering=name) for name, own in by_ordering.items()}


def read_crop(source: Path, crop: str | None) -> np.ndarray:
    """A flat image, or the part of it that "LEFT,TOP,WIDTH,HEIGHT" names."""
    image = load_sample(source)
    if image.ndim > 3:
        raise ValueError(f"'{source}' is a volume. Give one slice of it.")
    if not crop:
        return image
    rows, cols = image.shape[:2]
    numbers = [int(each) if each.strip().isdecimal() else -1 for each in crop.split(",")]
    left, top, width, height = numbers if len(numbers) == 4 else [-1] * 4
    if not (0 <= left < cols and 0 <= top < rows and width > 0 and height > 0):
        raise invalid_option("--crop", f"write LEFT,TOP,WIDTH,HEIGHT in pixels, within the image's {cols} x {rows}.")
    return image[top : top + height, left : left + width]


def compare_recipes(recipes: Mapping[str, Recipe], image: np.ndarray, examples: Sequence[Example]) -> dict[str, Any]:
    """The original and each result as titled pictures. Warns of the recipes that do not suit the image."""
    panels, names_by_problem = {"original": _picture(Result(image, is_map=False))}, defaultdict(list)
    for name, recipe in track(recipes.items(), "Comparing"):
        try:
            if recipe.learns:
                train_on_examples(recipe, examples)
            [result] = call_interruptibly(recipe, [image])
        except INPUT_ERRORS as error:
            names_by_problem[explain(error)].append(name)
        else:
            panels[_title(name, image, result)] = _picture(result)
    for problem, names in names_by_problem.items():
        warn(f"Left out {', '.join(names)}. {problem}")
    if len(panels) == 1:
        raise ValueError("No ordering gave a result.")
    return panels


def _settings_under(ordering: type, operator: type, settings: dict[str, Any]) -> dict[str, Any]:
    """The settings that apply under one ordering."""
    return {
        name: text
        for name, text in settings.items()
        if name in parameters(operator) or name.removeprefix("ordering_") in parameters(ordering)
    }


def _title(name: str, image: np.ndarray, result: Result) -> str:
    rate = 0 if result.is_map else false_color_rate(np.ma.filled(image, 0), np.ma.filled(result.values, 0))
    return f"{name} ({100 * rate:.0f} % new colors)" if rate else name


def _picture(result: Result) -> np.ndarray:
    return to_8_bits(result.values, result.white) if result.is_map else viewable(np.ma.filled(result.values, 0))
