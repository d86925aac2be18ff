"""Contact sheets: titled pictures side by side."""

import math
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path

import click
import numpy as np

from .._jobs.writing import write_bytes

_SHEET_SUFFIXES = (".png", ".jpg", ".jpeg", ".pdf", ".svg", ".tif", ".tiff", ".webp")


def check_sheet(path: Path) -> None:
    """Refuse a name that is no picture's."""
    if path.suffix.lower() not in _SHEET_SUFFIXES:
        raise click.UsageError(f"The picture's name must end in one of {', '.join(_SHEET_SUFFIXES)}.")


def write_sheet(path: Path, panels: Mapping[str, np.ndarray], title: str, columns: int) -> None:
    """Write titled images of one size as a grid."""
    from matplotlib.figure import Figure

    from ..plot import comparison

    rows, cols = next(iter(panels.values())).shape[:2]
    height = (3.2 * min(rows / cols, 2) + 0.6) * math.ceil(len(panels) / columns)
    figure = Figure(figsize=(3.2 * columns, height + 0.5), layout="constrained")
    comparison(panels, columns=columns, ax=figure.subplots()).set_title(title, parse_math=False)
    figure.savefig(content := BytesIO(), format=path.suffix[1:].lower(), dpi=140, bbox_inches="tight")
    write_bytes(path, content.getvalue())
