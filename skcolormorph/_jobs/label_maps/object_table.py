"""The table of objects that ``segment`` writes and the napari widget shows."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ...io._raster.pixel_size import PixelSize, in_one_unit
from ...segmentation import measure_objects
from ..tables import Number, as_csv
from ..writing import write_bytes

Table: TypeAlias = dict[str, np.ndarray]

_LENGTHS = ("diameter", "length", "width", "perimeter")
_IN_PIXELS = ("row", "column", *_LENGTHS)
_USUAL_COLUMNS = ("image", "object", "class", "area", *_IN_PIXELS, "at border")


def pixel_size_in(scale: Sequence[float], units: Sequence[str]) -> PixelSize | None:
    """The pixel size of a viewer's layer, if it has one. A scale may come without a unit."""
    try:
        size = in_one_unit(list(zip(scale, units, strict=True)))
    except KeyError:  # The axes have units that cannot be compared, such as seconds and meters.
        return None
    if size.unit:
        return size
    return None if set(scale) == {1} else PixelSize(size.sizes, "scaled")


def object_table(
    objects: np.ndarray, classes: Sequence[int], image: Any, is_missing: np.ndarray, pixel_size: PixelSize | None
) -> Table:
    """The objects' measures in pixels and their means; and then, if the pixels have a size, their measures in that."""
    # The classifier has decided whether a fourth channel is alpha: it gives a transparent pixel no class.
    measures = measure_objects(np.ma.masked_array(objects, is_missing), image, has_alpha=False)
    table = {"object": measures["object"], "class": np.array(classes, int), **measures}
    table["area"] = table["area"].astype(int)
    if pixel_size is None or len(pixel_size.sizes) < objects.ndim:
        return table

    sizes, unit = pixel_size.sizes[-objects.ndim :], pixel_size.unit
    if len(set(sizes)) == 1:
        scaled = {name: measures[name] * sizes[0] for name in _LENGTHS if name in measures}
    else:
        scaled = measure_objects(objects, spacing=sizes)
    table[f"area ({unit}^2)" if objects.ndim == 2 else f"volume ({unit}^3)"] = measures["area"] * np.prod(sizes)
    table |= {f"{name} ({unit})": scaled[name] for name in _LENGTHS if name in scaled}
    place = [measures[axis] * size for axis, size in zip(("column", "row", "plane"), sizes[::-1], strict=False)]
    if pixel_size.to_map is not None:
        place[:2] = pixel_size.to_map @ [measures["column"], measures["row"], np.ones(len(classes))]
    return table | {f"{axis} ({unit})": values for axis, values in zip("xyz", place, strict=False)}


def as_cells(tables: Sequence[Mapping[str, np.ndarray]]) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
    """The headers and the rows of several tables as one. A cell is empty where a table lacks the column."""
    names = dict.fromkeys(name for table in tables for name in table)
    usual = [name for name in _USUAL_COLUMNS if name in names]
    means = [name for name in names if name.startswith("mean ")]
    headers = list(dict.fromkeys([*usual, *means, *names]))

    def rows() -> Iterator[tuple[Any, ...]]:
        for table in tables:
            blank = [""] * len(table["object"])
            yield from zip(*(_cells(name, table[name]) if name in table else blank for name in headers), strict=True)

    return headers, rows()


def write_object_tables(path: Path, tables: Sequence[Table]) -> None:
    """Write several tables as one file for a spreadsheet."""
    write_bytes(path, as_csv(*as_cells(tables)))


def _cells(name: str, values: np.ndarray) -> list[Any]:
    if values.dtype.kind != "f":
        return (values.astype(int) if values.dtype == bool else values).tolist()
    if name in (*_IN_PIXELS, "plane"):
        return values.round(2).tolist()
    digits = 10 if name.startswith(("x (", "y (")) else 6  # A place on a map lies millions of meters from its origin.
    return [Number(f"{value:.{digits}g}") for value in values]
