"""What both widgets share: an image, an ordering whose reference can be picked from it, and a worker."""

from collections.abc import Callable, Sequence
from functools import partial
from threading import Thread
from typing import Any

import numpy as np

from .._jobs.operators.catalog import orderings
from ..color import convert
from ._form import DEFAULT, Form
from ._layers import data_of


class Panel:
    """The controls of a dock ``widget``. Subclasses add theirs with `lay_out`, and do their work by `run`."""

    image_kinds: tuple[str, ...] = ("Image",)

    def __init__(self) -> None:
        import napari
        from magicgui.widgets import Label, ProgressBar

        self.viewer: Any = napari.current_viewer()
        self.image = self.layer_choice("image", self.image_kinds)
        self.ordering = Form("ordering", {DEFAULT: None, **orderings()}, DEFAULT, self._ordering_changed)
        self.picker = self.button("Pick the reference from the image", self._start_picking, visible=False)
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
        """Make the color at a point of the viewer's world the ordering's reference."""
        layer = self.chosen(self.image)
        place, data = np.rint(layer.world_to_data(position)).astype(int), data_of(layer)
        if (place < 0).any() or (place >= data.shape[: layer.ndim]).any():
            raise ValueError("That point lies outside the image. Pick the reference inside it.")
        color, fields = np.atleast_1d(np.asarray(data[*place])), self.ordering.fields
        try:
            fields["reference"].value = "#" + bytes(np.rint(255 * convert(color, "rgb")).astype(np.uint8)).hex()
        except ValueError:  # It is no sRGB color.
            fields["reference"].value, fields["color_space"].value = str(color.tolist()), "none"

    def _start_picking(self) -> None:
        self.message.value = "Click on the image."
        if self._on_click not in self.viewer.mouse_drag_callbacks:
            self._active_before_picking = self.viewer.layers.selection.active
            self.viewer.layers.selection.active = self.chosen(self.image)  # Else the click would paint a stroke.
            self.viewer.mouse_drag_callbacks.append(self._on_click)

    def _on_click(self, _: Any, event: Any) -> Any:
        if not self.is_closed and "reference" in self.ordering.fields:
            self.message.value = ""
            self.attempt(partial(self.pick, event.position))
        while event.type != "mouse_release":
            yield
        self.viewer.mouse_drag_callbacks.remove(self._on_click)
        if self._active_before_picking in self.viewer.layers:
            self.viewer.layers.selection.active = self._active_before_picking

    def _ordering_changed(self) -> None:
        self.picker.visible = "reference" in self.ordering.fields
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
