"""From the text of an option to a parameter's value."""

import ast
import math
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.utils import all_estimators

from ..._base.footprints import MOST_CELLS, ball, line
from ...io import imread, read_labels
from ...io._folders import has_image_suffix
from ..messages import invalid_option, suggest
from ..paths import as_file
from .catalog import match, operators, orderings

_WORDS = {"none": None, "true": True, "false": False}


def parse_value(text: str | bool) -> Any:
    """A number, none, a list with commas, an estimator by name, an image file, or else the text."""
    if isinstance(text, bool):
        return text
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if has_image_suffix(Path(text)) or (Path(text).suffix and as_file(text)):
        return imread(text)
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        pass
    if "," in text:
        return tuple(parse_value(part.strip()) for part in text.strip("()[],").split(","))
    # Listing scikit-learn's estimators is slow. Their names have several capitals, as PCA does; a channel's has one.
    from_sklearn = dict(all_estimators()) if len(re.findall("[A-Z]", text)) > 1 else {}
    cls = match(text, operators() | orderings()) or from_sklearn.get(text)
    return cls() if cls else text


# Each shape's usage, its bounding box and the footprint itself, given its numbers.
_SHAPES: dict[str, tuple[str, Callable[..., tuple[int, ...]], Callable[..., np.ndarray]]] = {
    "cross": ("cross", lambda: (3, 3), lambda: ball(1, 2, "diamond")),
    "disk": ("disk:RADIUS", lambda radius: (2 * radius + 1,) * 2, partial(ball, ndim=2)),
    "diamond": ("diamond:RADIUS", lambda radius: (2 * radius + 1,) * 2, partial(ball, ndim=2, shape="diamond")),
    "square": ("square:SIDE", lambda side: (side, side), lambda side: np.ones((side, side), bool)),
    "rectangle": ("rectangle:ROWSxCOLS", lambda rows, cols: (rows, cols), lambda *box: np.ones(box, bool)),
    "line": ("line:LENGTH[,DEGREES]", lambda length, _=0: (1, length), line),
    "ball": ("ball:RADIUS", lambda radius: (2 * radius + 1,) * 3, partial(ball, ndim=3)),
    "octahedron": ("octahedron:RADIUS", lambda radius: (2 * radius + 1,) * 3, partial(ball, ndim=3, shape="diamond")),
    "cube": ("cube:SIDE", lambda side: (side,) * 3, lambda side: np.ones((side,) * 3, bool)),
    "box": ("box:PLANESxROWSxCOLS", lambda planes, rows, cols: (planes, rows, cols), lambda *box: np.ones(box, bool)),
}


def parse_footprint(text: str, option: str = "--footprint") -> np.ndarray:
    """A shape such as disk:3, or the pixels of an image file that are not black."""
    name, _, arguments = text.lower().partition(":")
    if name not in _SHAPES:
        if path := as_file(text):
            is_array = path.suffix.lower() == ".npy"
            return (imread(path) if is_array else np.ma.getdata(read_labels(path, kind="mask"))) > 0
        usages = ", ".join(usage for usage, *_ in _SHAPES.values())
        message = f"{text!r} is no shape and no file.{suggest(name, _SHAPES)} The shapes are {usages}."
        raise invalid_option(option, message)
    usage, bounding_box, make = _SHAPES[name]
    try:
        numbers = [int(part) for part in re.split("[x,]", arguments)] if arguments else []
        box = bounding_box(*numbers)
    except (ValueError, TypeError):
        box = (0, 0)
    if min(box) < 1:
        raise invalid_option(option, f"write {usage}, with positive whole numbers.")
    if math.prod(box) > MOST_CELLS:
        raise ValueError(f"The footprint {text} has more than {MOST_CELLS:,} cells. Give a smaller one.")
    return make(*numbers)
