"""Running a window kernel along the rows of an image: in short pieces, and only if it will end in good time."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .threads import in_bands

_LONGEST_RUN = 1e8  # Nanoseconds. A row that could take longer is cut into runs, so that Ctrl-C is heard.


def check_cost(cost: float, pixels: int, name: str = "footprint") -> None:
    """Refuse more than about 15 s of work, if the window is to blame: a pixel takes over 0.1 ms (``cost``, in ns)."""
    if cost > 1e5 and cost * pixels > 1.5e10:
        raise ValueError(
            f"With so large a {name}, this image would take about {cost * pixels / 6e10:,.1f} minutes. "
            f"Use a smaller {name}, on a reduced image if it has to cover as much."
        )


def run_along_rows(
    kernel: Callable[..., None],
    row_starts: np.ndarray,
    row_length: int,
    arguments: tuple[Any, ...],
    threads: int,
    cost: float,
    worst: float,
) -> None:
    """Cover the rows with calls of ``kernel(starts, width, *arguments)``, which does ``width`` pixels from each start.

    A pixel usually takes ``cost`` nanoseconds, and at most ``worst``.
    """
    check_cost(cost, len(row_starts) * row_length)
    worst = max(cost, worst, 1)
    width = int(min(row_length, max(_LONGEST_RUN // worst, 1)))

    def sweep(start: int, stop: int) -> None:
        for left in range(0, row_length, width):
            kernel(row_starts[start:stop] + left, min(width, row_length - left), *arguments)

    in_bands(sweep, len(row_starts), threads, worst * row_length)
