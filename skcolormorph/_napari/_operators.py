"""The widget that applies any operator under any ordering."""

from functools import partial
from typing import Any

import numpy as np

from .._jobs.operators.catalog import operators, operators_by_job, parameters
from .._jobs.operators.options import build_recipe
from .._jobs.operators.recipe import Recipe, Result
from ._form import DEFAULT, Form
from ._layers import add_result, channels_last, data_of, guess_channel_axis, is_rgb, part_in_view, placement, sample_of
from ._panel import Panel

# Each shape as the command line writes it, for a radius r and a side s.
_FLAT = {"disk": "disk:{r}", "square": "square:{s}", "diamond": "diamond:{r}", "line": "line:{s}"}
_SOLID = {"ball": "ball:{r}", "cube": "cube:{s}"}
_ALL_JOBS = "all"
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
        self.channels = ComboBox(name="channel_axis", choices=self._axis_choices)
        self.channels.tooltip = "The axis whose entries are the bands of one picture. Other axes hold separate planes."
        self.jobs = operators_by_job()
        self.jobs = {_ALL_JOBS: {name: cls for job in self.jobs.values() for name, cls in job.items()}} | self.jobs
        self.job = ComboBox(name="job", choices=list(self.jobs))
        self.operator = Form("operator", self.jobs[_ALL_JOBS], "opening", self.changed)
        self.shape = ComboBox(name="footprint", choices=[*_FLAT, *_SOLID, DEFAULT])
        self.radius = Slider(name="radius", value=3, min=1, max=50)
        self.strokes = self.layer_choice("strokes", ["Labels"])
        self.strokes.tooltip = (
            "Examples for an operator or ordering that learns: paint the background with 1, and the rest with 2."
        )
        self.live = CheckBox(name="live_preview", value=True)
        self.selection = CheckBox(name="show_the_selection", tooltip="Preview the target, in place of the result.")
        self.apply = self.button("Apply to the whole layer", partial(self._compute, False))
        footprint, last_fields = [self.shape, self.radius], [self.strokes, self.live, self.selection]
        self.lay_out(
            [self.image, self.channels, self.job],
            self.operator.widget,
            footprint,
            self.ordering.widget,
            self.picker,
            last_fields,
            self.apply,
        )

        self.timer = QTimer(self.widget.native, singleShot=True, interval=_PREVIEW_DELAY)
        self.timer.timeout.connect(lambda: self.attempt(partial(self._compute, True), quiet=True))
        for control in (self.shape, self.radius, self.live, self.selection):
            control.changed.connect(self.changed)
        self.image.changed.connect(self._image_changed)
        self.channels.changed.connect(self._channels_changed)
        self.job.changed.connect(lambda: self.operator.offer(self.jobs[self.job.value]))
        self.strokes.changed.connect(lambda: self.changed() if self._learns else None)
        self.viewer.dims.events.point.connect(self._sliders_moved)
        self.strokes.visible = False
        self._image_changed()

    @property
    def channel_axis(self) -> int | None:
        return None if self.channels.value == "none" else self.channels.value

    def offers(self, layer: Any) -> bool:
        return not layer.metadata.get("is_preview")

    def changed(self) -> None:
        names = parameters(operators()[self.operator.choice.value])
        self.shape.enabled = self.radius.enabled = "footprint" in names
        self.ordering.widget.enabled = self.picker.enabled = "ordering" in names
        self.selection.enabled = self.ordering.widget.enabled and self.ordering.choice.value == "selective"
        if self.live.value:
            self.timer.start()
        else:
            self.timer.stop()
            self._remove_preview()

    def _axis_choices(self, _: Any) -> list[tuple[str, Any]]:
        layer = self.image.value
        if layer is None or is_rgb(layer) or layer.ndim < 3:
            return [("none", "none")]
        sides = data_of(layer).shape
        return [("none", "none"), *((f"{axis} (of length {side})", axis) for axis, side in enumerate(sides))]

    def _image_changed(self) -> None:
        guess = None if self.image.value is None else guess_channel_axis(self.image.value)
        with self.channels.changed.blocked():
            self.channels.reset_choices()
            self.channels.value = "none" if guess is None else guess
        self.channels.enabled = len(self.channels.choices) > 1
        self._channels_changed()

    def _channels_changed(self) -> None:
        """Put the channels on a slider, so that the viewer shows a picture and not a strip."""
        dims = self.viewer.dims
        if self.channel_axis is not None:
            axis = dims.ndim - self.image.value.ndim + self.channel_axis
            if axis in dims.displayed:
                dims.order = (axis, *(other for other in dims.order if other != axis))
        self.changed()

    def _sliders_moved(self) -> None:
        if not self.is_closed and self.image.value is not None and self._part != self._in_view(self.image.value):
            self.changed()

    @property
    def _n_axes(self) -> int:
        return 3 if self.shape.enabled and self.shape.value in _SOLID else 2

    def _in_view(self, layer: Any) -> tuple[slice, ...]:
        return part_in_view(layer, self.viewer.dims.point, self._n_axes, self.channel_axis)

    def _request(self) -> dict[str, Any]:
        """The operator and its options, as the command line takes them."""
        request = {"operator": self.operator.choice.value, **self.operator.settings()}
        if self.shape.enabled and self.shape.value != DEFAULT:
            radius = self.radius.value
            request["footprint"] = (_FLAT | _SOLID)[self.shape.value].format(r=radius, s=2 * radius + 1)
        if self.ordering.widget.enabled and self.ordering.cls:
            request["ordering"] = self.ordering.choice.value
            request |= {f"ordering_{name}": text for name, text in self.ordering.settings().items()}
        return request

    def _compute(self, is_preview: bool) -> None:
        layer, request, axis = self.chosen(self.image), self._request(), self.channel_axis
        recipe = _recipe_for(**request)
        if layer.ndim - (axis is not None) < self._n_axes:
            raise ValueError(f"A {self.shape.value} is for volumes. Choose a flat footprint for this image.")
        self.strokes.visible = self._learns = recipe.learns
        examples = None
        if recipe.learns and self.strokes.value is not None:
            painted = np.asarray(data_of(self.strokes.value), np.int32)
            on_any_channel = painted.max(axis) if axis is not None and painted.ndim == layer.ndim else painted
            examples = sample_of(layer, axis), on_any_channel - 1
        part = self._in_view(layer) if is_preview else None
        self._part = part or self._part
        colors = channels_last(data_of(layer)[part or ...], layer, axis)
        selects = is_preview and self.selection.enabled and self.selection.value
        task = partial(_operate, recipe, colors, self._n_axes, examples, selects)
        record = request | {"image": layer.name, "channel_axis": axis}
        self.run(task, partial(self._show, layer, part, record), quiet=is_preview)

    def _show(self, layer: Any, part: tuple[slice, ...] | None, record: dict[str, Any], result: Result) -> None:
        values, options = _in_layout_of(layer, result, record["channel_axis"]), placement(layer, part)
        is_labels = result.is_labels or (type(layer).__name__ == "Labels" and not result.is_map)
        if not (is_labels or result.is_map or is_rgb(layer)):
            options |= {"contrast_limits": layer.contrast_limits, "colormap": layer.colormap}
        kind = layer, is_labels, result.is_map, values.shape, values.dtype
        if part is None:
            self._remove_preview()
            options |= {"name": f"{layer.name} {record['operator']}", "metadata": {"skcolormorph": record}}
            add_result(self.viewer, values, layer, is_labels, **options)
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


def _recipe_for(operator: str, footprint: str | None = None, ordering: str | None = None, **settings: str) -> Recipe:
    recipe = build_recipe(operators()[operator], settings, footprint=footprint, ordering=ordering)
    recipe.how_to_train = "Paint some on a labels layer, and choose it as strokes."
    return recipe


def _operate(
    recipe: Recipe, colors: Any, n_axes: int, examples: tuple[Any, np.ndarray] | None, selects: bool
) -> Result:
    """The result, or the selection, for each plane or volume of a stack, whose last axis is the channels."""
    if examples is not None:
        sample, mask = examples
        recipe.train([sample], [mask])
    stack, colors = colors.shape[: -n_axes - 1], np.asanyarray(colors)
    images = [
        colors[index][..., 0] if colors.shape[-1] == 1 and n_axes == 2 else colors[index] for index in np.ndindex(stack)
    ]
    if selects:
        [step] = recipe.steps
        results = [Result(getattr(step, "ordering_", step.ordering).select(image), is_map=True) for image in images]
    else:
        results = recipe(images)
    values = np.stack([result.values for result in results])
    shape = values.shape[1:-1] if values.shape[n_axes + 1 :] == (1,) else values.shape[1:]
    return results[0]._replace(values=values.reshape(*stack, *shape))


def _in_layout_of(layer: Any, result: Result, channel_axis: int | None) -> np.ndarray:
    """The values with their channels where the layer has them. A map shows at every channel."""
    if channel_axis is None:
        return result.values
    values = result.values if result.values.ndim == layer.ndim else result.values[..., None]
    n_channels = data_of(layer).shape[channel_axis]
    return np.moveaxis(np.broadcast_to(values, (*values.shape[:-1], n_channels)), -1, channel_axis)
