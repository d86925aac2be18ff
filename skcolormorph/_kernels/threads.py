"""Sharing one array between threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_Result = TypeVar("_Result")


def in_bands(task: Callable[[int, int], _Result], length: int, threads: int) -> list[_Result]:
    """Call ``task(start, stop)`` on consecutive bands of ``range(length)``, one band a thread.

    joblib looks for results every 10 ms, which is longer than most kernels run.
    """
    bands = min(threads, length)
    if bands <= 1:
        return [task(0, length)]
    cuts = [length * band // bands for band in range(bands + 1)]
    with ThreadPoolExecutor(bands - 1) as pool:
        others = pool.map(task, cuts[1:-1], cuts[2:])
        return [task(0, cuts[1]), *others]
