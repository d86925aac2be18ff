"""Operators on label maps, whose values are categories and have no order."""

from ._estimators import (
    ClearBorderLabels,
    CloseLabels,
    ExpandLabels,
    FillLabelHoles,
    Majority,
    OpenLabels,
    ShrinkLabels,
    Sieve,
)
from ._operators import expand_labels, majority, shrink_labels, sieve
from ._shapes import clear_border_labels, close_labels, fill_label_holes, open_labels

__all__ = [
    "ClearBorderLabels",
    "CloseLabels",
    "ExpandLabels",
    "FillLabelHoles",
    "Majority",
    "OpenLabels",
    "ShrinkLabels",
    "Sieve",
    "clear_border_labels",
    "close_labels",
    "expand_labels",
    "fill_label_holes",
    "majority",
    "open_labels",
    "shrink_labels",
    "sieve",
]
