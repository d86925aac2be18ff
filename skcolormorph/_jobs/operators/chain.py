"""The operators of one command, each with its own options and examples, as one recipe."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from ..._base import load_sample
from ...morphology import FillMissing
from ..messages import UsageError
from ..paths import named_files
from ..progress import call_interruptibly
from .catalog import find_operator
from .examples import Example, ExampleFiles, find_examples, train_on_examples
from .options import build_recipe
from .recipe import Recipe, as_image


@dataclass
class Stage:
    """One operator of a command, and the files that its options name."""

    recipe: Recipe
    train: Sequence[Path]
    masks: Path | None
    option_files: list[Path]

    @classmethod
    def of(
        cls,
        operator: str,
        *,
        footprint: str | None,
        ordering: str | None,
        angles: str | None,
        strength: bool,
        train: Sequence[Path],
        masks: Path | None,
        **settings: Any,
    ) -> Self:
        """Make an operator from the text of its options."""
        estimator = find_operator(operator)
        recipe = build_recipe(
            estimator, settings, footprint=footprint, ordering=ordering, angles=angles, strength=strength
        )
        return cls(recipe, train, masks, named_files(footprint, *settings.values()))

    @property
    def masks_are_holes(self) -> bool:
        """Whether the masks say what is to be filled, and are no examples."""
        return self.masks is not None and isinstance(self.recipe.steps[0], FillMissing)


class Chain:
    """Stages, with the `examples` of each and the mask of the `holes` in each input that has one."""

    def __init__(self, stages: Sequence[Stage], inputs: Sequence[Path]) -> None:
        self.stages, self.holes, self.examples = stages, dict[Path, Path](), list[ExampleFiles]()
        for stage in stages:
            if stage.masks_are_holes and stage is not stages[0]:
                raise UsageError("fill-missing takes --masks only as the first operator. Put it before the others.")
            if stage.masks_are_holes:
                self.holes = find_examples([], stage.masks, inputs).masks
            self.examples.append(find_examples(stage.train, None if stage.masks_are_holes else stage.masks, inputs))

    @property
    def files(self) -> list[Path]:
        """Every file that is read, other than the inputs."""
        named = [path for stage in self.stages for path in stage.option_files]
        return [*named, *self.holes.values(), *(path for each in self.examples for path in each.files)]

    def train(self, skip_bad: bool, n_jobs: int) -> Recipe:
        """The recipe of all stages. As in a Pipeline, each learns from what the earlier ones make of its examples."""
        for number, (stage, files) in enumerate(zip(self.stages, self.examples, strict=True)):
            examples = files.read(skip_bad, n_jobs)
            for earlier in self.stages[:number]:
                examples = [call_interruptibly(_transformed, each, earlier.recipe) for each in examples]
            train_on_examples(stage.recipe, examples)
        recipe = self.stages[-1].recipe
        for stage in reversed(self.stages[:-1]):
            recipe = replace(stage.recipe, then=recipe)
        return recipe


def _transformed(example: Example, recipe: Recipe) -> Example:
    images = [load_sample(sample) for sample in example.samples]
    results = recipe(images, example.has_bands_mistaken_for_color)
    samples = [*map(as_image, results, images)]
    as_bands = example.has_bands_mistaken_for_color and not results[0].is_map
    return Example(example.path, samples, example.mask, as_bands, np.atleast_3d(samples[0]).shape[-1])
