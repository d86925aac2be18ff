"""A choice among estimators, with a field for each parameter of the chosen one."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from .._jobs.operators.catalog import footprint_parameters, parameter_doc, parameters, summary

DEFAULT = "default"

_SET_ELSEWHERE = ("ordering", "footprint", "period")


class Form:
    """The fields are read from the signature and the docstring, and hold what the command line takes."""

    def __init__(self, label: str, classes: Mapping[str, type | None], first: str, changed: Callable[[], None]) -> None:
        from magicgui.widgets import ComboBox, Container

        self.classes, self.changed = classes, changed
        self.choice = ComboBox(name=label, choices=list(classes), value=first)
        self.widget = Container(widgets=[self.choice])
        self.widget.margins = (0, 0, 0, 0)
        self.fields: dict[str, Any] = {}
        self._initial: dict[str, Any] = {}
        self._fill()
        self.choice.changed.connect(self._choose)

    @property
    def cls(self) -> type | None:
        return self.classes[self.choice.value]

    def settings(self) -> dict[str, str]:
        """The text of each field that the user has changed."""
        values = {name: field.value for name, field in self.fields.items()}
        return {name: str(value).strip() for name, value in values.items() if value != self._initial[name]}

    def offer(self, names: Iterable[str]) -> None:
        """Narrow the choice to some of the classes, in that order. The present one stays chosen if it can."""
        before = self.choice.value
        with self.choice.changed.blocked():
            self.choice.choices = list(names)
        if self.choice.value != before:
            self._choose()

    def _choose(self) -> None:
        self._fill()
        self.changed()

    def _fill(self) -> None:
        for field in self.fields.values():
            self.widget.remove(field)
        cls = self.cls
        self.fields = {} if cls is None else {n: _field(cls, n) for n in parameters(cls) if n not in _SET_ELSEWHERE}
        self._initial = {name: field.value for name, field in self.fields.items()}
        for field in self.fields.values():
            field.changed.connect(lambda: self.changed())
            self.widget.append(field)
        self.choice.tooltip = summary(cls) if cls else ""


def _field(cls: type, name: str) -> Any:
    from magicgui.widgets import CheckBox, ComboBox, LineEdit

    default = parameters(cls)[name]
    kinds, description = parameter_doc(cls, name)
    options: dict[str, Any] = {"name": name, "tooltip": f"{kinds}\n{description}"}
    if isinstance(default, bool):
        return CheckBox(value=default, **options)
    if listed := re.fullmatch(r'\{(".*")\}, (optional|default=.*)', kinds):
        choices = dict.fromkeys([str(default or DEFAULT), *re.findall(r'"(.*?)"', listed[1])])
        return ComboBox(choices=list(choices), **options)
    field = LineEdit(**options)
    example = "such as disk:3" if name in footprint_parameters(cls) else DEFAULT
    field.native.setPlaceholderText(example if default is None else str(default))
    return field
