"""The widget that applies any operator under any ordering."""

from functools import partial
from typing import Any

import numpy as np

from .._jobs.operators.catalog import operators, parameters
from .._jobs.operators.options import build_recipe
from .._jobs.operators.recipe import Recipe, Result
from ._form import DEFAULT, Form
from ._layers import add_result, data_of, is_rgb, part_in_view, placement, sample_of
from ._panel import Panel

# Each shape as the command line writes it, for a radius r and a side s.
_FLAT = {"disk": "disk:{r}", "square": "square:{s}", "diamond": "diamond:{r}", "line": "line:{s}"}
_SOLID = {"ball": "ball:{r}", "cube": "cube:{s}"}
_PREVIEW_DELAY = 250  # Milliseconds without a change before the preview starts.


def operators_widget() -> Any:
    """The dock widget."""
    return OperatorsPanel().widget


class OperatorsPanel(Panel):
    """Previews the plane in view whenever a control changes, and applies the operator to the whole layer."""

    image_kinds = ("Image", "Labels")

    def __init__(self) -> None:
        from magicgui.widgets import CheckBox, ComboBox, Slider
        from qtpy.QtCore import QTimer

        self.preview: Any = None
        self._learns = False
        self._preview_kind: tuple[Any, ...] = ()
        self._part: tuple[slice, ...] | None = None
        super().__init__()
        self.operator = Form("operator", operators(), "opening", self.changed)
        self.shape = ComboBox(name="footprint", choices=[*_FLAT, *_SOLID, DEFAULT])
        self.radius = Slider(name="radius", value=3, min=1, max=50)
        self.strokes = self.layer_choice("strokes", ["Labels"])
        self.strokes.tooltip = (
            "Examples for an operator or ordering that learns: paint the background with 1, and the rest with 2."
        )
        self.live = CheckBox(name="live_preview", value=True)
        self.apply = self.button("Apply to the whole layer", partial(self._compute, False))
        footprint, last_fields = [self.shape, self.radius], [self.strokes, self.live]
        self.lay_out(
            [self.image], self.operator.widget, footprint, self.ordering.widget, self.picker, last_fields, self.apply
        )

        self.timer = QTimer(self.widget.native, singleShot=True, interval=_PREVIEW_DELAY)
        self.timer.timeout.connect(lambda: self.attempt(partial(self._compute, True), quiet=True))
        for control in (self.image, self.shape, self.radius, self.live):
            control.changed.connect(self.changed)
        self.strokes.changed.connect(lambda: self.changed() if self._learns else None)
        self.viewer.dims.events.point.connect(self._sliders_moved)
        self.strokes.visible = False
        self.changed()

    def offers(self, layer: Any) -> bool:
        return not layer.metadata.get("is_preview")

    def changed(self) -> None:
        names = parameters(operators()[self.operator.choice.value])
        self.shape.enabled = self.radius.enabled = "footprint" in names
        self.ordering.widget.enabled = self.picker.enabled = "ordering" in names
        if self.live.value:
            self.timer.start()
        else:
            self.timer.stop()
            self._remove_preview()

    def _sliders_moved(self) -> None:
        if not self.is_closed and self.image.value is not None and self._part != self._in_view(self.image.value):
            self.changed()

    @property
    def _n_axes(self) -> int:
        return 3 if self.shape.enabled and self.shape.value in _SOLID else 2

    def _in_view(self, layer: Any) -> tuple[slice, ...]:
        return part_in_view(layer, self.viewer.dims.point, min(self._n_axes, layer.ndim))

    def _recipe(self) -> Recipe:
        settings, options = self.operator.settings(), {}
        if self.shape.enabled and self.shape.value != DEFAULT:
            radius = self.radius.value
            options["footprint"] = (_FLAT | _SOLID)[self.shape.value].format(r=radius, s=2 * radius + 1)
        if self.ordering.widget.enabled and self.ordering.cls:
            options["ordering"] = self.ordering.choice.value
            settings |= {f"ordering_{name}": text for name, text in self.ordering.settings().items()}
        recipe = build_recipe(operators()[self.operator.choice.value], settings, **options)  # type: ignore[arg-type]
        recipe.how_to_train = "Paint some on a labels layer, and choose it as strokes."
        return recipe

    def _compute(self, is_preview: bool) -> None:
        layer, recipe, name = self.chosen(self.image), self._recipe(), self.operator.choice.value
        if layer.ndim < self._n_axes:
            raise ValueError(f"A {self.shape.value} is for volumes. Choose a flat footprint for this image.")
        self.strokes.visible = self._learns = recipe.learns
        painted = self.strokes.value if recipe.learns else None
        examples = None if painted is None else (sample_of(layer), np.asarray(data_of(painted), np.int32) - 1)
        part = self._in_view(layer) if is_preview else None
        self._part = part or self._part
        data = data_of(layer)[part or ...]
        task = partial(_operate, recipe, data if is_rgb(layer) else data[..., None], self._n_axes, examples)
        self.run(task, partial(self._show, layer, part, name), quiet=is_preview)

    def _show(self, layer: Any, part: tuple[slice, ...] | None, name: str, result: Result) -> None:
        values, options = result.values, placement(layer, part)
        is_labels = result.is_labels or (type(layer).__name__ == "Labels" and not result.is_map)
        if not (is_labels or result.is_map or is_rgb(layer)):
            options |= {"contrast_limits": layer.contrast_limits, "colormap": layer.colormap}
        kind = layer, is_labels, result.is_map, values.shape, values.dtype
        if part is None:
            self._remove_preview()
            add_result(self.viewer, values, layer, is_labels, name=f"{layer.name} {name}", **options)
        elif self.preview in self.viewer.layers and kind == self._preview_kind:  # It keeps its opacity and its place.
            self.preview.data, self.preview.translate = values, options["translate"]
            if result.is_map and type(self.preview).__name__ == "Image":
                self.preview.reset_contrast_limits()
        elif self.live.value:
            self._remove_preview()
            options |= {"name": "preview", "metadata": {"is_preview": True}}
            self.preview, self._preview_kind = add_result(self.viewer, values, layer, is_labels, **options), kind
            layers = self.viewer.layers
            if layer in layers:  # Right above its image, it hides no strokes.
                layers.move(layers.index(self.preview), layers.index(layer) + 1)

    def _remove_preview(self) -> None:
        if self.preview in self.viewer.layers:
            self.viewer.layers.remove(self.preview)


def _operate(recipe: Recipe, colors: Any, n_axes: int, examples: tuple[Any, np.ndarray] | None) -> Result:
    """The result for each plane or volume of a stack, whose last axis is the channels."""
    if examples is not None:
        sample, mask = examples
        recipe.train([sample], [mask])
    stack, colors = colors.shape[: -n_axes - 1], np.asanyarray(colors)
    images = [
        colors[index][..., 0] if colors.shape[-1] == 1 and n_axes == 2 else colors[index] for index in np.ndindex(stack)
    ]
    results = recipe(images)
    values = np.stack([result.values for result in results])
    shape = values.shape[1:-1] if values.shape[n_axes + 1 :] == (1,) else values.shape[1:]
    return results[0]._replace(values=values.reshape(*stack, *shape))
