"""Turning results into something to look at."""

import math
from collections.abc import Mapping
from pathlib import Path

import click
import numpy as np

from ..io._atomic import replacing

_SHEET_SUFFIXES = (".png", ".jpg", ".jpeg", ".pdf", ".svg", ".tif", ".tiff", ".webp")


def to_8_bits(values: np.ndarray, white: float | None = None) -> np.ndarray:
    """Scale a map so that `white`, by default its greatest value, is 255. NaN is black."""
    values = np.nan_to_num(values.astype(float), posinf=0, neginf=0)
    return np.rint(255 * np.clip(values / (white or values.max() or 1), 0, 1)).astype(np.uint8)


def viewable(image: np.ndarray) -> np.ndarray:
    """An 8-bit gray, RGB or RGBA view of any image. Of other bands, three are stretched to fill RGB."""
    image = np.atleast_3d(image)
    channels = image.shape[-1]
    if channels in (3, 4) and image.dtype.kind in "uf":
        image = to_8_bits(image, np.iinfo(image.dtype).max if image.dtype.kind == "u" else 1)
    elif channels != 1 or image.dtype != np.uint8:
        bands = image[..., [-1, channels // 2, 0]].astype(float)
        image = np.dstack([to_8_bits(band - np.nanmin(band)) for band in np.moveaxis(bands, -1, 0)])
    return image[..., 0] if image.shape[-1] == 1 else image


def shrink(image: np.ndarray, side: int) -> tuple[np.ndarray, int]:
    """Every n-th pixel, which blends no colors, so that no side is longer than `side`; and n."""
    step = math.ceil(max(image.shape[:2]) / side)
    return image[::step, ::step], step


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
    with replacing(path) as draft:
        figure.savefig(draft, format=path.suffix[1:].lower(), dpi=140, bbox_inches="tight")
