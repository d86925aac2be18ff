"""What a recipe needs to know of an estimator, and the changed copies that it makes of one."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import Any

from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import NotFittedError
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import Pipeline
from sklearn.utils import get_tags
from sklearn.utils.validation import check_is_fitted

from ... import labels
from ..._base import Descriptor, ImageEstimator, check_footprint, result_kind
from ...ordering import Ordering, SelectiveOrdering
from ...ordering._base import is_one_order, space_of
from ...ordering._user import OrderingUser, default_of
from .catalog import estimators_in, footprint_parameters, parameters


def flatten(transformer: Any) -> Iterator[Any]:
    """The steps of an image transformer, or of a Pipeline of them at any depth."""
    if isinstance(transformer, FrozenEstimator):
        yield from flatten(transformer.estimator)
    elif isinstance(transformer, Pipeline):
        for _, step in transformer.steps:
            if step not in (None, "passthrough"):
                yield from flatten(step)
    elif hasattr(transformer, "best_estimator_"):
        yield from flatten(transformer.best_estimator_)
    elif not isinstance(transformer, BaseEstimator):
        raise TypeError(
            f"`transformer` takes an estimator, such as Opening(disk(3)), or a Pipeline of them, not {transformer!r}."
        )
    elif isinstance(transformer, Descriptor) or not (hasattr(transformer, "transform") or is_detector(transformer)):
        raise TypeError(f"{type(transformer).__name__} gives no image to write. Use steps from images to images.")
    else:
        yield transformer


def is_detector(step: Any) -> bool:
    """Whether a step's ``predict`` gives a decision for each pixel."""
    return isinstance(step, ImageEstimator) and hasattr(step, "predict")


def is_label_operator(step: Any) -> bool:
    """Whether a step rearranges the labels that it is given, be they numbers or colors."""
    return isinstance(step, tuple(estimators_in(labels).values()))


def changes_kind(step: Any) -> bool:
    """Whether a step's results are another kind of value than its input, as a gradient's are."""
    return result_kind(step) != "colors" and not is_label_operator(step)


def compares_colors(step: Any) -> bool:
    """Whether a step orders pixels, other than by their distance to a spectrum."""
    ordering = step.ordering if isinstance(step, OrderingUser) else step
    if isinstance(ordering, SelectiveOrdering):
        return space_of(ordering, n_channels=4).is_srgb
    return isinstance(step, OrderingUser | Ordering)


def learns(step: Any) -> bool:
    """Whether training images make a difference to a step."""
    return get_tags(step).requires_fit


def is_trained(step: Any) -> bool:
    """Whether a step learns, and has done so."""
    try:
        check_is_fitted(step)
    except NotFittedError:
        return False
    return learns(step)


def footprint_ndims(step: Any) -> Iterator[int]:
    """The number of axes of each footprint that a step was given."""
    for name in footprint_parameters(type(step)):
        for ndim in (2, 3) if getattr(step, name) is not None else ():
            with suppress(TypeError, ValueError):  # The step itself explains a footprint that is wrong.
                yield check_footprint(getattr(step, name), ndim).mask.ndim


def changed_parameters(step: Any) -> set[str]:
    """The names of those parameters of a step, or of its ordering, that are not at their defaults."""
    parts = [step, *filter(None, [getattr(step, "ordering", None)])]
    pairs = ((part, name, default) for part in parts for name, default in parameters(type(part)).items())
    return {name for part, name, default in pairs if repr(getattr(part, name, default)) != repr(default)}


def set_for_bands(step: Any, chosen: Collection[str]) -> Any:
    """A copy that takes the channels as they are. None if there is no such parameter, or the user has `chosen` it."""
    if "has_alpha" in parameters(type(step)) and "has_alpha" not in chosen:
        return clone(step).set_params(has_alpha=False)
    ordering = (step.ordering or default_of(step)) if isinstance(step, OrderingUser) else step
    if not isinstance(ordering, Ordering) or "color_space" in chosen or "color_space" not in parameters(type(ordering)):
        return None
    for_bands = clone(ordering).set_params(color_space=None)
    return for_bands if ordering is step else clone(step).set_params(ordering=for_bands)


def take_ordered_images(steps: Sequence[Any]) -> list[bool]:
    """For each step, whether its images carry the order of an earlier step."""
    answers, is_ordered = [], False
    for step in steps:
        answers.append(is_ordered and isinstance(step, OrderingUser))
        is_ordered = isinstance(step, Ordering) or (answers[-1] and not changes_kind(step))
    return answers


def with_orderings_as_parameters(steps: Sequence[Any]) -> list[Any]:
    """The same steps without ordered images, which cannot be lazy; unchanged if that would alter the result."""
    orderings = [step for step in steps if isinstance(step, Ordering)]
    # An ordered image passes on its exact colors after a non-flat step, where an array would round them.
    is_flat = all(getattr(step, "structure", None) is None for step in steps)
    if not (is_flat and all(is_one_order(each) for each in orderings)):
        return list(steps)
    kept, ordering = [], None
    for step, takes_ordered in zip(steps, take_ordered_images(steps), strict=True):
        if isinstance(step, Ordering):
            ordering = FrozenEstimator(step) if is_trained(step) else step
        elif takes_ordered and step.ordering is not None:
            return list(steps)  # A second ordering, which the step will refuse.
        else:
            kept.append(clone(step).set_params(ordering=ordering) if takes_ordered else step)
    return kept or list(steps)
