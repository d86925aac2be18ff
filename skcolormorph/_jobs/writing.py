"""Writing results, whole or not at all."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from .._base import count_threads
from ..io._atomic import replacing
from ..io._imwrite import write_raster
from ..io._raster.raster import Raster
from ..io._raster.results import without_palette
from ..io._source import Source
from .progress import call_interruptibly, track


def write_bytes(path: Path, content: bytes) -> None:
    """Write any file."""
    with replacing(path) as draft:
        draft.write(content)


def write_results(
    path: Path,
    source: Source,
    results: Sequence[Any],
    to_raster: Callable[[Source, Sequence[np.ndarray]], Raster],
    *,
    n_jobs: int | None,
    verbose: bool,
    keep_channel_axis: bool = False,
) -> list[str]:
    """Write the result for each of a source's images, and name what the file lacks of the source.

    A lazy source's result is computed part by part, and `to_raster` then gets each part with its part of the source.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    if not source.raster.is_lazy:
        raster = call_interruptibly(to_raster, source, results)
        return write_raster(path, raster, source=source.raster, keep_channel_axis=keep_channel_axis)
    [result] = results

    def write_in_parts(adapt: Callable[[Iterator[Raster]], Iterator[Raster]]) -> list[str]:
        computed = source.compute_in_parts(result, count_threads(n_jobs))
        computed = track(computed, path.name if verbose else None, len(source.images[0].chunks[0]))
        parts = adapt(call_interruptibly(to_raster, part, [values]) for part, values in computed)
        return write_raster(path, next(parts), parts, total_rows=len(result), source=source.raster)

    with suppress(_OutgrowsPalette):
        return write_in_parts(_stored_like_the_first)
    return write_in_parts(lambda parts: (part if part.palette is None else without_palette(part) for part in parts))


class _OutgrowsPalette(Exception):
    """Only some parts of a result have the colors of its source's palette."""


def _stored_like_the_first(parts: Iterator[Raster]) -> Iterator[Raster]:
    has_palette = set()
    for part in parts:
        has_palette.add(part.palette is not None)
        if len(has_palette) > 1:
            raise _OutgrowsPalette
        yield part
