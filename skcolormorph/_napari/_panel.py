"""What both widgets share: an image, an ordering whose color can be picked from it, and a worker."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from threading import Thread
from typing import Any

import numpy as np

from .._jobs.operators.catalog import orderings
from ..color import convert
from ._form import DEFAULT, Form
from ._layers import data_of, is_rgb


class Panel:
    """The controls of a dock ``widget``. Subclasses add theirs with `lay_out`, and do their work by `run`."""

    image_kinds: tuple[str, ...] = ("Image",)

    def __init__(self) -> None:
        import napari
        from magicgui.widgets import Label, ProgressBar

        self.viewer: Any = napari.current_viewer()
        self.image = self.layer_choice("image", self.image_kinds)
        self.ordering = Form("ordering", {DEFAULT: None, **orderings()}, DEFAULT, self._ordering_changed)
        self.picker = self.button("Pick the color from the image", self._start_picking, visible=False)
        self.progress, self.message = ProgressBar(min=0, max=0, visible=False), Label()
        self.message.native.setWordWrap(True)
        self.message.native.setTextFormat(type(self.message.native.textFormat()).PlainText)
        self.is_busy = self._was_docked = self._is_destroyed = False
        self._waiting: tuple[Callable[[], Any], Callable[[Any], None], bool] | None = None

    @property
    def is_closed(self) -> bool:
        """Whether the user has closed the dock, which napari does without deleting the widget."""
        if self._is_destroyed:
            return True
        is_docked = self.widget.native.parent() is not None
        self._was_docked |= is_docked
        return self._was_docked and not is_docked

    @property
    def channel_axis(self) -> int | None:
        """The axis of the chosen layer that holds its channels, if it is not RGB and has any."""
        return None

    def changed(self) -> None:
        """React to a change of the ordering."""

    def offers(self, layer: Any) -> bool:
        """Whether a layer may be chosen."""
        return True

    def layer_choice(self, name: str, kinds: Sequence[str]) -> Any:
        from magicgui.widgets import ComboBox

        def choices(_: Any) -> list[tuple[str, Any]]:
            layers = (layer for layer in self.viewer.layers if type(layer).__name__ in kinds)
            return [(layer.name, layer) for layer in layers if self.offers(layer)]

        return ComboBox(name=name, choices=choices)

    def button(self, text: str, action: Callable[[], None], **options: Any) -> Any:
        from magicgui.widgets import PushButton

        button = PushButton(text=text, **options)
        button.clicked.connect(lambda: self.attempt(action))
        return button

    def lay_out(self, *rows: Any) -> None:
        """Make the ``widget``. A list is a group of labeled fields."""
        from magicgui.widgets import Container

        groups = [Container(widgets=row) if isinstance(row, list) else row for row in rows]
        for group in groups:
            if isinstance(group, Container):
                group.margins = (0, 0, 0, 0)
        self.widget: Any = Container(widgets=[*groups, self.progress, self.message], labels=False)
        self.widget.panel = self  # This keeps the panel alive, as signals hold only weak references.
        self.widget.native.layout().addStretch()
        self.widget.native.destroyed.connect(self._destroyed)

    def chosen(self, choice: Any, remedy: str = "Open an image first.") -> Any:
        if choice.value is None:
            raise ValueError(f"There is no {choice.name} layer. {remedy}")
        return choice.value

    def attempt(self, action: Callable[[], None], quiet: bool = False) -> None:
        """Do something on the viewer's thread, and report what goes wrong."""
        try:
            action()
        except Exception as error:
            self._report(error, quiet)

    def run(self, task: Callable[[], Any], show: Callable[[Any], None], quiet: bool = False) -> None:
        """Compute on another thread, and ``show`` the result. While it runs, only the latest new task waits.

        A ``quiet`` task is a preview: it never displaces another kind of task, and its errors stay inside the widget.
        """
        from superqt import ensure_main_thread

        if self.is_closed:
            return
        if self.is_busy:
            only_preview_waits = self._waiting is None or self._waiting[-1]
            if not quiet or only_preview_waits:
                self._waiting = task, show, quiet
            return
        self.is_busy, self.progress.visible, self.message.value = True, True, ""
        finish = ensure_main_thread(lambda outcome: self._finish(show, quiet, outcome))
        # napari's own workers would keep it from closing until a long task is done.
        Thread(target=lambda: finish(_result_or_error(task)), daemon=True).start()

    def pick(self, position: Sequence[float]) -> None:
        """Make the color at a point of the viewer's world the ordering's target or reference."""
        layer, fields = self.chosen(self.image), self.ordering.fields
        data, place = data_of(layer), np.rint(layer.world_to_data(position)).astype(int)
        if (place < 0).any() or (place >= data.shape[: layer.ndim]).any():
            raise ValueError(f"That point lies outside the image. Pick the {self._picked} inside it.")
        index = tuple(slice(None) if axis == self.channel_axis else each for axis, each in enumerate(place))
        color = np.atleast_1d(np.asarray(data[index]))
        if is_rgb(layer) or self._picked == "reference":
            with suppress(ValueError):  # It is no sRGB color.
                fields[self._picked].value = "#" + bytes(np.rint(255 * convert(color, "rgb")).astype(np.uint8)).hex()
                return
        fields[self._picked].value = str(color.tolist())
        if "color_space" in fields:
            fields["color_space"].value = "none"

    @property
    def _picked(self) -> str:
        """The field of the ordering that a click sets, or "" if it has none."""
        return next((name for name in ("target", "reference") if name in self.ordering.fields), "")

    def _start_picking(self) -> None:
        self.message.value = "Click on the image."
        if self._on_click not in self.viewer.mouse_drag_callbacks:
            self._active_before_picking = self.viewer.layers.selection.active
            self.viewer.layers.selection.active = self.chosen(self.image)  # Else the click would paint a stroke.
            self.viewer.mouse_drag_callbacks.append(self._on_click)

    def _on_click(self, _: Any, event: Any) -> Any:
        if not self.is_closed and self._picked:
            self.message.value = ""
            self.attempt(partial(self.pick, event.position))
        while event.type != "mouse_release":
            yield
        self.viewer.mouse_drag_callbacks.remove(self._on_click)
        if self._active_before_picking in self.viewer.layers:
            self.viewer.layers.selection.active = self._active_before_picking

    def _ordering_changed(self) -> None:
        self.picker.visible = bool(self._picked)
        self.changed()

    def _finish(self, show: Callable[[Any], None], quiet: bool, outcome: Any) -> None:
        if self.is_closed:
            return
        waiting, self._waiting = self._waiting, None
        self.is_busy, self.progress.visible = False, False
        if isinstance(outcome, Exception):
            self._report(outcome, quiet)
        else:
            self.attempt(partial(show, outcome), quiet)
        if waiting:
            self.run(*waiting)

    def _report(self, error: Exception, quiet: bool) -> None:
        from napari.utils.notifications import show_error

        self.message.value = str(error) or type(error).__name__
        if not quiet:
            show_error(self.message.value)

    def _destroyed(self) -> None:
        self._is_destroyed = True


def _result_or_error(task: Callable[[], Any]) -> Any:
    """The result, or the error."""
    try:
        return task()
    except Exception as error:
        return error
