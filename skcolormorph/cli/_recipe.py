"""An operator as the command line describes it: built, trained, and run on a file's images."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import click
import numpy as np
from sklearn.base import clone
from sklearn.utils import get_tags

from .._base import FunctionStep, NeedsTargetsError, is_lazy, result_kind
from ..circular import DominantOrientation, Hue, replace_hue
from ..circular._operator import CircularOperator
from ..ordering._user import OrderingUser, default_of
from ._catalog import families, find, flag, footprint_parameters, name_of, orderings, parameters
from ._examples import Example
from ._program import MISTAKES
from ._values import parse_footprint, parse_value

_SOURCES: dict[str, tuple[type, int]] = {"hue": (Hue, 360), "orientation": (DominantOrientation, 180)}
_PROBE = 64  # Pixels a side.

_Value = TypeVar("_Value")


class Result(NamedTuple):
    """An image or, if `is_map`, measurements whose natural top, if they have one, is `white`; or `is_labels`."""

    values: Any
    is_map: bool
    white: float | None = None
    is_labels: bool = False


@dataclass
class Recipe:
    """An operator and, for a circular one, the step that gives it angles.

    `for_bands` is the same operator, set to take the channels as they are, if it can be.
    """

    operator: Any
    source: Any = None
    strength: bool = False
    for_bands: Any = None
    trained: bool = False

    @property
    def learns(self) -> bool:
        """Whether training images make a difference."""
        return get_tags(self.operator).requires_fit

    @property
    def takes_labels(self) -> bool:
        """Whether the operator wants a palette's indices rather than its colors."""
        is_labeler = type(self.operator) in families()["label operators"].values()
        return is_labeler and isinstance(getattr(self.operator, "background", 0), int | float)

    @property
    def ndim(self) -> int | None:
        """How many axes the footprint has, if one is given."""
        given = (getattr(self.operator, name) for name in footprint_parameters(type(self.operator)))
        return next((cells.ndim for cells in given if isinstance(cells, np.ndarray)), None)

    def train(self, examples: Sequence[Example]) -> None:
        """Fit once, so that every image is treated alike."""
        if not examples:
            return
        samples = [sample for each in examples for sample in each.samples]
        targets: Any = None
        if examples[0].mask is not None:
            targets = [each.mask for each in examples for _ in each.samples]
        elif hasattr(getattr(self.operator, "ordering", None), "predict"):  # it tells classes apart
            targets = [each.path.resolve().parent.name for each in examples for _ in each.samples]
        if not self.learns:
            raise click.UsageError("Nothing here learns from --train. Add --ordering histogram, for example.")
        as_bands = any(each.only_looks_like_color for each in examples)
        self.operator = self._attempt(lambda operator: _fit(operator, samples, targets), as_bands)
        self.trained = True

    def __call__(self, images: Sequence[Any], as_bands: bool = False) -> list[Result]:
        """The results for a file's images, which an untrained operator learns from by itself."""
        samples = [self._angles(image) for image in images]

        def run(operator: Any) -> list[Result]:
            # What learns nothing needs but a glimpse of an image that is too large to load.
            glimpses = [each[:_PROBE, :_PROBE] if is_lazy(each) else each for each in samples]
            fitted = operator if self.trained else _fit(clone(operator), glimpses, None)
            return [self._result(fitted, image, sample) for image, sample in zip(images, samples, strict=True)]

        return self._attempt(run, as_bands and not self.trained)

    def is_local(self, image: Any, as_bands: bool) -> bool:
        """Whether the result for a Dask array is lazy too."""
        try:
            return (self.trained or not self.learns) and is_lazy(self([image[:_PROBE, :_PROBE]], as_bands)[0].values)
        except MISTAKES:
            return False

    def _attempt(self, task: Callable[[Any], _Value], as_bands: bool) -> _Value:
        """`task` of the operator for bands if that is wanted and works, and else of the one for colors."""
        if as_bands and self.for_bands is not None:
            with suppress(ValueError):
                return task(self.for_bands)
        value = task(self.operator)
        if as_bands and isinstance(self.operator, OrderingUser):
            warnings.warn(
                "The image's bands are not RGBA, but these options compare colors. "
                "The first three bands were taken for red, green and blue, and a fourth for alpha.",
                stacklevel=1,
            )
        return value

    def _angles(self, image: Any) -> Any:
        if isinstance(self.source, Hue) and (image.ndim == 2 or image.shape[-1] == 1):
            raise ValueError("A gray image has no hue. Add --angles orientation, or --angles values.")
        return image if self.source is None else self.source.transform([image])[0]

    def _result(self, operator: Any, image: Any, sample: Any) -> Result:
        if hasattr(operator, "predict"):
            measure = getattr(operator, "transform", None) or operator.predict_proba
            return Result((measure if self.strength else operator.predict)([sample])[0], True, 1)
        values = operator.transform([sample])[0]
        of_angles = isinstance(operator, CircularOperator | Hue | DominantOrientation)
        if self.source is not None and values.ndim == sample.ndim:
            values = values[..., :1]  # without the angles' weights
        plane = values[..., 0] if values.ndim > 2 and values.shape[-1] == 1 else values
        if (isinstance(operator, CircularOperator) and result_kind(operator) != "angles") or (
            isinstance(operator, FunctionStep)
            and type(operator).__name__ != "RegionHierarchy"
            and result_kind(operator) == "map"
        ):
            return Result(plane, True)
        if isinstance(self.source, Hue):
            hue = {name: getattr(self.source, name) for name in ("period", "color_space")}
            return Result(replace_hue(image, plane, **hue), False)
        segments = type(operator) in families()["segmentation"].values()
        if (values.shape, values.dtype) == (image.shape, image.dtype) and self.source is None and not segments:
            return Result(values, False)
        return Result(plane, True, getattr(operator, "period", None), values.dtype.kind in "iu" and not of_angles)


def _fit(operator: Any, samples: list[Any], targets: Any) -> Any:
    try:
        return operator.fit(samples, targets)
    except ValueError as error:
        if targets is None and (get_tags(operator).target_tags.required or isinstance(error, NeedsTargetsError)):
            raise click.UsageError(
                "This needs examples. Give --train with a folder per class for nearest-class, "
                "and otherwise --train with --masks."
            ) from error
        raise


def build(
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
    for option, used, fits in [
        ("--footprint", footprint, "footprint" in parameters(cls)),
        ("--ordering", ordering, "ordering" in parameters(cls)),
        ("--angles", angles, isinstance(operator, CircularOperator)),
        ("--strength", strength, hasattr(operator, "predict")),
    ]:
        if used and not fits:
            raise click.UsageError(f"{name_of(cls)} takes no {option}. See `skcolormorph list {name_of(cls)}`.")
    if footprint:
        operator.set_params(footprint=parse_footprint(footprint))

    parts = {"": operator}
    if isinstance(operator, OrderingUser):
        default = default_of(operator)
        parts["ordering_"] = find("ordering", ordering, orderings())() if ordering else default
    elif isinstance(operator, CircularOperator) and angles != "values":
        source, degrees = _SOURCES[angles or "hue"]
        parts["angles_"] = source()
        operator.set_params(period=degrees)
    elif isinstance(operator, Hue | DominantOrientation):
        operator.set_params(period=dict(_SOURCES.values())[cls])

    shapes = footprint_parameters(cls)
    values = {
        name: parse_footprint(text, flag(name)) if name in shapes else parse_value(text) for name, text in given.items()
    }
    changed = [_assign(name, value, parts) for name, value in values.items()]
    # Left alone, the default ordering also suits gray and multi-band images.
    if ordering or "ordering_" in changed:
        operator.set_params(ordering=parts["ordering_"])
    if "angles_" in parts:
        parts["angles_"].set_params(period=operator.period)
    return Recipe(operator, parts.get("angles_"), strength, _for_bands(operator, parts.get("ordering_"), values))


def _for_bands(operator: Any, ordering: Any, given: Mapping[str, Any]) -> Any:
    """The operator set to take the channels as they are, unless it has no such setting or the user chose another."""
    if "has_alpha" in parameters(type(operator)).keys() - given.keys():
        return clone(operator).set_params(has_alpha=False)
    chosen = given.get("color_space") or given.get("ordering_color_space")
    if ordering is None or chosen or "color_space" not in parameters(type(ordering)):
        return None
    return clone(operator).set_params(ordering=clone(ordering).set_params(color_space=None))


def _assign(name: str, value: Any, parts: Mapping[str, Any]) -> str:
    """Set a parameter, and return the prefix of the part that took it."""
    for prefix, part in parts.items():
        if (own := name.removeprefix(prefix)) in parameters(type(part)):
            part.set_params(**{own: value})
            return prefix
    names = " or ".join(name_of(type(part)) for part in parts.values())
    takers = [known for known, cls in orderings().items() if name.removeprefix("ordering_") in parameters(cls)]
    hint = f" It goes with --ordering {' or '.join(takers)}." if takers and "ordering_" in parts else ""
    raise click.UsageError(f"{flag(name)} is no option of {names}.{hint} See `skcolormorph list NAME`.")
