"""From the text of options to a recipe."""

from collections.abc import Mapping
from typing import Any

from ...circular import DominantOrientation, Hue
from ...circular._operator import CircularOperator
from ...ordering import Ordering
from ...ordering._user import OrderingUser, default_of
from ..messages import UsageError
from .catalog import find, flag, footprint_parameters, name_of, orderings, parameters
from .recipe import Recipe
from .steps import set_for_bands
from .values import parse_footprint, parse_value

_ANGLE_STEPS: dict[str, type] = {"hue": Hue, "orientation": DominantOrientation}
_PERIODS: dict[type, int] = {Hue: 360, DominantOrientation: 180}  # Options are in degrees.
_HOW_TO_TRAIN = "Give --train with a folder per class for nearest-class, and otherwise --train with --masks."


def build_recipe(
    cls: type,
    settings: Mapping[str, Any],
    *,
    footprint: str | None = None,
    ordering: str | None = None,
    angles: str | None = None,
    strength: bool = False,
) -> Recipe:
    """Make an operator. Each setting goes to the first part that has a parameter of its name."""
    operator = cls()
    given = {name: text for name, text in settings.items() if text is not None}
    for option, is_given, applies in [
        ("--footprint", footprint, "footprint" in parameters(cls)),
        ("--ordering", ordering, "ordering" in parameters(cls)),
        ("--angles", angles, isinstance(operator, CircularOperator)),
        ("--strength", strength, hasattr(operator, "predict")),
    ]:
        if is_given and not applies:
            raise UsageError(f"{name_of(cls)} takes no {option}. See `skcolormorph list {name_of(cls)}`.")
    if footprint:
        operator.set_params(footprint=parse_footprint(footprint))

    parts = {"": operator}  # Each by the prefix of its options.
    if isinstance(operator, OrderingUser):
        default = default_of(operator)
        parts["ordering_"] = find("ordering", ordering, orderings())() if ordering else default
    elif isinstance(operator, CircularOperator) and angles != "values":
        angle_step = _ANGLE_STEPS[angles or "hue"]
        parts["angles_"] = angle_step()
        operator.set_params(period=_PERIODS[angle_step])
    elif cls in _PERIODS:
        operator.set_params(period=_PERIODS[cls])

    shapes = footprint_parameters(cls)
    values = {
        name: parse_footprint(text, flag(name)) if name in shapes else parse_value(text) for name, text in given.items()
    }
    if isinstance(target := values.get("target", values.get("ordering_target")), Ordering):
        parts["target_"] = target
    changed = [_assign(name, value, parts) for name, value in values.items()]
    # Left alone, the default ordering also suits gray and multi-band images.
    if ordering or "ordering_" in changed:
        operator.set_params(ordering=parts["ordering_"])
    if "angles_" in parts:
        parts["angles_"].set_params(period=operator.period)
    for_bands = set_for_bands(operator, chosen={name.removeprefix("ordering_") for name in given})
    return Recipe(
        [operator],
        steps_for_bands=None if for_bands is None else [for_bands],
        angle_step=parts.get("angles_"),
        strength=strength,
        how_to_train=_HOW_TO_TRAIN,
    )


def _assign(name: str, value: Any, parts: Mapping[str, Any]) -> str:
    """Set a parameter, and return the prefix of the part that took it."""
    for prefix, part in parts.items():
        if (own := name.removeprefix(prefix)) in parameters(type(part)):
            part.set_params(**{own: value})
            return prefix
    names = " or ".join(name_of(type(part)) for part in parts.values())
    suitable = [known for known, cls in orderings().items() if name.removeprefix("ordering_") in parameters(cls)]
    hint = f" It goes with --ordering {' or '.join(suitable)}." if suitable and "ordering_" in parts else ""
    if "target" in parameters(type(parts.get("ordering_", parts[""]))):
        hint = hint.replace("--ordering", "--target")
    raise UsageError(f"{flag(name)} is no option of {names}.{hint} See `skcolormorph list NAME`.")
