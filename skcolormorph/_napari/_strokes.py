"""The widget that segments an image from painted strokes."""

from collections.abc import Callable
from functools import partial
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .._jobs.label_maps.object_table import Table, as_cells, object_table, pixel_size_in, write_object_tables
from .._jobs.label_maps.objects import ObjectFinder, Prediction, doubts_about
from .._jobs.messages import count
from .._jobs.operators.values import parse_value
from ..io import load_model, save_model
from ..segmentation import PixelClassifier
from ._layers import add_result, data_of, placement, sample_of
from ._panel import Panel

_MOST_ROWS_SHOWN = 500  # Qt takes seconds to fill a longer table.


def strokes_widget() -> Any:
    """The dock widget."""
    return StrokesPanel().widget


class StrokesPanel(Panel):
    """Paint, train, predict and count."""

    def __init__(self) -> None:
        from magicgui.widgets import SpinBox
        from magicgui.widgets import Table as TableWidget

        super().__init__()
        self.model: PixelClassifier | None = None
        self.outputs: dict[str, Any] = {}
        self.predicted: tuple[Any, Prediction] | None = None  # The last image, and what the model made of it.
        self.measures: Table | None = None
        self.strokes = self.layer_choice("strokes", ["Labels"])
        self.label = SpinBox(name="class", value=2, min=1, max=65535)
        self.min_size = SpinBox(name="min_size", value=1, min=1, max=10**9, tooltip="Smaller objects are dropped.")
        self.diameter = SpinBox(name="diameter", max=10**6, tooltip="The usual width in pixels. 0 finds it.")
        self.table = TableWidget(name="table", visible=False)
        self.table.read_only = True
        self.paint = self.button("Paint new strokes", self._paint)
        self.train = self.button("Train and predict", self._train)
        self.predict = self.button("Predict this image", self._predict)
        self.count = self.button("Count the objects of the class", self._count)
        self.lay_out(
            [self.image, self.strokes],
            self.paint,
            self.ordering.widget,
            self.picker,
            self.train,
            self.predict,
            [self.label, self.diameter, self.min_size],
            self.count,
            self.table,
            self.button("Save the table…", self._ask_for_table_file),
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

    def save_table(self, path: str | PathLike[str]) -> None:
        self.run(partial(write_object_tables, Path(path), [self._measured()]), lambda _: self._say(f"Saved {path}."))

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
        show = partial(self._show_classes, image, sample, model)
        self.run(lambda: Prediction.of(model.fit([sample], [strokes]), sample), show)

    def _predict(self) -> None:
        image, model = self.chosen(self.image), self._trained()
        sample = sample_of(image)
        self.run(partial(Prediction.of, model, sample), partial(self._show_classes, image, sample, model))

    def _count(self) -> None:
        classes, label = self.outputs.get("classes"), self.label.value
        if self.predicted is None or classes is None or classes not in self.viewer.layers:
            raise ValueError("There are no classes to count yet. Train and predict first.")
        sample, prediction = self.predicted[0], self.predicted[1].corrected(np.array(classes.data))
        if label not in prediction.classes:
            raise ValueError(f"There is no class {label}. Choose one of {', '.join(map(str, prediction.classes))}.")
        finder = ObjectFinder(self.min_size.value, self.diameter.value or None)
        spacing, units = np.abs(classes.scale).tolist(), [str(unit) for unit in classes.units]
        measure = partial(_measure, finder, prediction, label, sample, spacing, units)
        self.run(measure, partial(self._show_objects, classes))

    def _measured(self) -> Table:
        if self.measures is None:
            raise ValueError("There is no table yet. Count the objects first.")
        return self.measures

    def _trained(self) -> PixelClassifier:
        if self.model is None:
            raise ValueError("There is no model yet. Train one, or load one.")
        return self.model

    def _show_classes(self, image: Any, sample: Any, model: PixelClassifier, prediction: Prediction) -> None:
        self.model, self.predicted, self.measures, self.table.visible = model, (sample, prediction), None, False
        self._show("classes", prediction.labels.copy(), image, opacity=0.4)
        self._say("Paint more where it is wrong, and train again.")

    def _show_objects(self, classes: Any, found: tuple[np.ndarray, Table, list[str]]) -> None:
        objects, table, doubts = found
        self._show("objects", objects, classes, features={"index": table["object"], **table})
        headers, rows = as_cells([table])
        listed = list(islice(rows, _MOST_ROWS_SHOWN))
        self.table.value = {"data": listed, "index": range(1, len(listed) + 1), "columns": headers}
        self.measures, self.table.visible = table, True
        n_objects = len(table["object"])
        is_cut = n_objects > _MOST_ROWS_SHOWN
        notes = [*doubts, *[f"The first {_MOST_ROWS_SHOWN} are listed; save the table for all."] * is_cut]
        self._say(" ".join([f"{count(n_objects, 'object')}.", *notes]))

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

    def _ask_for_table_file(self) -> None:
        from magicgui.widgets import show_file_dialog

        self._measured()
        if path := show_file_dialog("w", caption="Table", start_path="objects.csv", filter="*.csv"):
            self.save_table(path)

    def _say(self, text: str) -> None:
        self.message.value = text


def _measure(
    finder: ObjectFinder, prediction: Prediction, label: int, sample: Any, spacing: list[float], units: list[str]
) -> tuple[np.ndarray, Table, list[str]]:
    """The objects of a class, their table, and any doubt that the class is one of objects."""
    image, labels = np.asarray(sample), prediction.labels
    pixel_size = pixel_size_in(spacing, units)
    objects, classes = finder.find(prediction, [label], image, pixel_size.sizes if pixel_size else spacing)
    n_pixels = {each: int(np.count_nonzero(labels == each)) for each in prediction.classes}
    return objects, object_table(objects, classes, image, labels == 0, pixel_size), doubts_about([label], n_pixels)
