"""A recipe: one operator or a chain of them, fitted as needed and run on the images of a file or a layer."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
from sklearn.base import clone
from sklearn.utils import get_tags

from ..._base import NeedsTargetsError, Prepared, is_lazy, result_kind
from ...circular import Hue, replace_hue
from ...circular._operator import CircularOperator
from ..messages import INPUT_ERRORS, UsageError
from .steps import (
    changed_parameters,
    changes_kind,
    compares_colors,
    flatten,
    footprint_ndims,
    is_detector,
    is_label_operator,
    is_trained,
    learns,
    set_for_bands,
    take_ordered_images,
    with_orderings_as_parameters,
)

_CORNER = np.s_[:64, :64]  # Enough of a lazy image to check a step's parameters on.

_Value = TypeVar("_Value")


class Result(NamedTuple):
    """New `values` for an image: of its own kind, or else a map of measurements or of labels."""

    values: Any
    is_map: bool
    white: float | None = None  # The greatest value that the measurements can have, if there is one.
    is_labels: bool = False


def as_image(result: Result, source: Any) -> Any:
    """The result for a `source` image as the next operator takes it. The map of a volume needs an axis of channels."""
    return result.values[..., None] if result.values.ndim == 3 < source.ndim else result.values


@dataclass
class Recipe:
    """Estimators that an image goes through in turn."""

    steps: list[Any]
    steps_for_bands: list[Any] | None = None  # The same steps, set to take the channels as they are.
    angle_step: Any = None  # It gives a circular operator its angles. A filtered hue is put back into the image.
    strength: bool = False  # Whether a last step that decides gives its strengths instead.
    how_to_train: str = "Fit the transformer first, on images and their labels."
    then: Self | None = None  # It takes this one's results, as a second command would take them from a file.

    @classmethod
    def of(cls, transformer: Any, strength: bool = False) -> Self:
        """The recipe for a user's transformer or Pipeline, which is never changed."""
        steps = list(flatten(transformer))
        if not steps:
            raise ValueError("The Pipeline does nothing. Give it a step, such as Opening(disk(3)).")
        if strength and not is_detector(steps[-1]):
            raise ValueError(f"{type(steps[-1]).__name__} is no detector, and has no strengths. Leave `strength` out.")
        copies = [
            None if takes_ordered or is_trained(step) else set_for_bands(step, changed_parameters(step))
            for step, takes_ordered in zip(steps, take_ordered_images(steps), strict=True)
        ]
        for_bands = [copy or step for copy, step in zip(copies, steps, strict=True)] if any(copies) else None
        return cls(steps, for_bands, strength=strength)

    @property
    def all_steps(self) -> list[Any]:
        """These steps, and those of the recipes that follow."""
        return self.steps + (self.then.all_steps if self.then else [])

    @property
    def learns(self) -> bool:
        """Whether training images make a difference."""
        return any(map(learns, self.steps))

    @property
    def takes_labels(self) -> bool:
        """Whether the steps want a palette's indices rather than its colors."""
        backgrounds = [getattr(step, "background", 0) for step in self.all_steps]
        return all(map(is_label_operator, self.all_steps)) and all(isinstance(each, Real) for each in backgrounds)

    @property
    def ndim(self) -> int | None:
        """How many axes the footprints have, if any is given."""
        return max((ndim for step in self.all_steps for ndim in footprint_ndims(step)), default=None)

    def train(self, samples: list[Any], targets: Any, as_bands: bool = False) -> None:
        """Fit a recipe of one step, so that every image is treated alike."""
        self.steps = [self._with_suitable_steps(lambda steps: self._fit(steps[0], samples, targets), as_bands)]
        self.steps_for_bands = None

    def __call__(self, images: Sequence[Any], as_bands: bool = False) -> list[Result]:
        """The result for each image. A step that is not trained learns from these images."""
        samples = [self._angles(image) for image in images]
        values = self._with_suitable_steps(lambda steps: self._run(steps, samples), as_bands)
        results = [self._result(*each) for each in zip(images, samples, values, strict=True)]
        if self.then is None:
            return results
        first = results[0]
        later = self.then([*map(as_image, results, images)], as_bands and not first.is_map)
        # A filtered map is still that kind of map.
        return [each if each.is_map else first._replace(values=each.values) for each in later]

    def for_lazy(self, image: Any, as_bands: bool) -> Self | None:
        """An equal recipe whose result for this Dask array is lazy too, if there is one."""
        for_bands = self.steps_for_bands and with_orderings_as_parameters(self.steps_for_bands)
        recipe = replace(self, steps=with_orderings_as_parameters(self.steps), steps_for_bands=for_bands, then=None)
        if any(learns(step) and not is_trained(step) for step in recipe.steps):
            return None
        try:
            [result] = recipe([image[_CORNER]], as_bands)
        except INPUT_ERRORS:
            return None
        if not is_lazy(result.values):
            return None
        if self.then is None:
            return recipe
        [result] = recipe([image], as_bands)
        then = self.then.for_lazy(as_image(result, image), as_bands and not result.is_map)
        return then and replace(recipe, then=then)

    def _with_suitable_steps(self, task: Callable[[list[Any]], _Value], as_bands: bool) -> _Value:
        """`task` of the steps for bands if those are wanted and work, and otherwise of the steps for colors."""
        if as_bands and self.steps_for_bands is not None:
            with suppress(ValueError):
                return task(self.steps_for_bands)
        value = task(self.steps)
        if as_bands and any(map(compares_colors, self.steps)) and not any(map(is_trained, self.steps)):
            warnings.warn(
                "The image's bands are not RGBA, but these options compare colors. "
                "The first three bands were taken for red, green and blue, and a fourth for alpha.",
                stacklevel=1,
            )
        return value

    def _angles(self, image: Any) -> Any:
        if isinstance(self.angle_step, Hue) and (image.ndim == 2 or image.shape[-1] == 1):
            raise ValueError("A gray image has no hue. Add --angles orientation, or --angles values.")
        return image if self.angle_step is None else self.angle_step.transform([image])[0]

    def _run(self, steps: list[Any], samples: list[Any]) -> list[Any]:
        for number, step in enumerate(steps, 1):
            if not is_trained(step):
                # Only steps that learn nothing get lazy images, and their `fit` merely checks the parameters.
                step = self._fit(clone(step), [each[_CORNER] if is_lazy(each) else each for each in samples], None)
            if is_detector(step) and number == len(steps) and not self.strength:
                method = step.predict
            else:
                method = getattr(step, "transform", None) or step.predict_proba
            samples = [method([sample])[0] for sample in samples]
        return samples

    def _fit(self, step: Any, samples: list[Any], targets: Any) -> Any:
        try:
            return step.fit(samples, targets)
        except ValueError as error:
            if targets is None and (get_tags(step).target_tags.required or isinstance(error, NeedsTargetsError)):
                raise UsageError(f"This needs examples. {self.how_to_train}") from error
            raise

    def _result(self, image: Any, sample: Any, values: Any) -> Result:
        values = values.to_array() if isinstance(values, Prepared) else values
        if getattr(values, "ndim", 0) < 2:
            raise ValueError(
                f"{type(self.steps[-1]).__name__} gives no image to write. Use steps from images to images."
            )
        if is_detector(self.steps[-1]):
            is_labels = values.dtype.kind in "iu"
            return Result(values, is_map=True, white=None if is_labels else 1, is_labels=is_labels)
        if self.angle_step is not None and values.ndim == sample.ndim:
            values = values[..., :1]  # The second channel holds the angles' weights.
        plane = values[..., 0] if values.ndim > 2 and values.shape[-1] == 1 else values
        changing = [step for step in self.steps if changes_kind(step)]
        kind = result_kind(changing[-1]) if changing else "colors"
        if kind == "angles" and isinstance(self.angle_step, Hue):
            hue = self.angle_step
            return Result(replace_hue(image, plane, period=hue.period, color_space=hue.color_space), is_map=False)
        # The file's own values may be the angles.
        filters_angles = kind == "angles" and all(isinstance(step, CircularOperator) for step in changing)
        keeps_kind = kind == "colors" or (filters_angles and self.angle_step is None)
        if keeps_kind and (values.shape, values.dtype) == (image.shape, image.dtype):
            return Result(values, is_map=False)
        if kind == "angles":
            return Result(plane, is_map=True, white=changing[-1].period)
        # The numbers of a circle's sectors are in order, and so are shown as grays.
        is_labels = kind == "labels" and not isinstance(changing[-1], CircularOperator)
        return Result(plane, is_map=True, is_labels=is_labels)
