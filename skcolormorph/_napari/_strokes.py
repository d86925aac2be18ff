"""The widget that segments an image from painted strokes."""

from collections.abc import Callable
from functools import partial
from os import PathLike
from typing import Any

import numpy as np

from .._jobs.operators.values import parse_value
from ..io import load_model, save_model
from ..segmentation import PixelClassifier, measure_objects, split_objects
from ._layers import add_result, data_of, placement, sample_of
from ._panel import Panel


def strokes_widget() -> Any:
    """The dock widget."""
    return StrokesPanel().widget


class StrokesPanel(Panel):
    """Paint, train, predict and count."""

    def __init__(self) -> None:
        from magicgui.widgets import SpinBox

        super().__init__()
        self.model: PixelClassifier | None = None
        self.outputs: dict[str, Any] = {}
        self.strokes = self.layer_choice("strokes", ["Labels"])
        self.label = SpinBox(name="class", value=2, min=1, max=65535)
        self.min_size = SpinBox(name="min_size", value=10, min=1, max=10**9, tooltip="Smaller objects are dropped.")
        self.paint = self.button("Paint new strokes", self._paint)
        self.train = self.button("Train and predict", self._train)
        self.predict = self.button("Predict this image", self._predict)
        self.count = self.button("Split the class into objects", self._count)
        self.lay_out(
            [self.image, self.strokes],
            self.paint,
            self.ordering.widget,
            self.picker,
            self.train,
            self.predict,
            [self.label, self.min_size],
            self.count,
            self.button("Save the model…", partial(self._ask_for_file, "w", self.save)),
            self.button("Load a model…", partial(self._ask_for_file, "r", self.load)),
        )

    def offers(self, layer: Any) -> bool:
        return not layer.metadata.get("is_prediction")

    def save(self, path: str | PathLike[str]) -> None:
        self.run(partial(save_model, self._trained(), path), lambda _: self._say(f"Saved {path}."))

    def load(self, path: str | PathLike[str]) -> None:
        def keep(model: Any) -> None:
            if not isinstance(model, PixelClassifier):
                raise ValueError(f"{path} holds a {type(model).__name__}. Choose a model that was trained on strokes.")
            self.model = model
            self._say(f"Loaded {path}.")

        self.run(partial(load_model, path), keep)

    def _paint(self) -> None:
        image = self.chosen(self.image)
        blank = np.zeros(data_of(image).shape[: image.ndim], np.uint8)
        layer = self.viewer.add_labels(blank, name=f"{image.name} strokes", opacity=1, **placement(image))
        layer.mode, layer.brush_size = "paint", 3
        self.strokes.reset_choices()
        self.strokes.value = layer
        self._say("Paint the background with label 1, and each other class with a label of its own.")

    def _train(self) -> None:
        image, painted = self.chosen(self.image), self.chosen(self.strokes, "Click on Paint new strokes first.")
        sample, strokes, model = sample_of(image), data_of(painted).copy(), PixelClassifier(n_jobs=-1)
        if self.ordering.cls:
            settings = {name: parse_value(text) for name, text in self.ordering.settings().items()}
            model.set_params(features__ordering=self.ordering.cls(**settings))
        self.run(lambda: _segment(model.fit([sample], [strokes]), sample), partial(self._show_classes, image, model))

    def _predict(self) -> None:
        image, model = self.chosen(self.image), self._trained()
        self.run(partial(_segment, model, sample_of(image)), partial(self._show_classes, image, model))

    def _count(self) -> None:
        classes = self.outputs.get("classes")
        if classes is None or classes not in self.viewer.layers:
            raise ValueError("There are no classes to split yet. Train and predict first.")
        mask = classes.data == self.label.value
        self.run(partial(_measure, mask, self.min_size.value, classes.scale), partial(self._show_objects, classes))

    def _trained(self) -> PixelClassifier:
        if self.model is None:
            raise ValueError("There is no model yet. Train one, or load one.")
        return self.model

    def _show_classes(self, image: Any, model: PixelClassifier, labels: np.ndarray) -> None:
        self.model = model
        self._show("classes", labels, image, opacity=0.4)
        self._say("Paint more where it is wrong, and train again.")

    def _show_objects(self, classes: Any, found: tuple[np.ndarray, dict[str, np.ndarray]]) -> None:
        objects, table = found
        self._show("objects", objects, classes, features=table)
        self._say(f"{objects.max()} objects. Their areas and centers are the layer's features.")

    def _show(self, name: str, labels: np.ndarray, source: Any, **options: Any) -> None:
        """Replace an output. Objects go too, as they were made from the old classes."""
        for old in (self.outputs.pop(name, None), self.outputs.pop("objects", None)):
            if old in self.viewer.layers:
                self.viewer.layers.remove(old)
        options |= placement(source) | {"name": name, "metadata": {"is_prediction": True}}
        self.outputs[name] = add_result(self.viewer, labels, source, True, **options)

    def _ask_for_file(self, mode: str, action: Callable[[str], None]) -> None:
        from magicgui.widgets import show_file_dialog

        if mode == "w":
            self._trained()
        if path := show_file_dialog(mode, caption="Model", start_path="model.skops", filter="*.skops"):
            action(path)

    def _say(self, text: str) -> None:
        self.message.value = text


def _segment(model: PixelClassifier, sample: Any) -> np.ndarray:
    return np.asarray(model.predict([sample])[0])


def _measure(mask: np.ndarray, min_size: int, scale: np.ndarray) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The objects, and their features as napari takes them."""
    spacing = tuple(np.abs(scale))
    objects = split_objects(mask, min_size=min_size, spacing=spacing)
    table = measure_objects(objects, spacing=spacing)
    axes = [name for name in ("plane", "row", "column") if name in table]
    centroids = {f"centroid-{axis}": table[name] for axis, name in enumerate(axes)}
    return objects, {"index": table["object"], "area": table["area"], **centroids}
