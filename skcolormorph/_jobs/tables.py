"""Tables for a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import chain


class Number(str):
    """A number that is formatted already, and whose minus sign begins no formula."""


def as_csv(headers: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """A table in UTF-8, in which no text can be taken for a formula."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_escape_formula, row) for row in chain([headers], rows))
    return text.getvalue().encode(errors="backslashreplace")


def _escape_formula(cell: object) -> object:
    """The cell, marked as text if a spreadsheet would take it for a formula."""
    if not isinstance(cell, str) or isinstance(cell, Number):
        return cell
    looks_like_formula = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if looks_like_formula else cell
