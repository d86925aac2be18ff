"""Sharing one array between threads, in pieces short enough that Ctrl-C is heard.

Python handles a signal only between calls of compiled code, and only on the main thread.
"""

import math
from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Thread, current_thread, main_thread
from typing import TypeVar

_Result = TypeVar("_Result")

_PIECE = 2e8  # The nanoseconds of work between two chances to hear Ctrl-C.


def in_bands(task: Callable[[int, int], _Result], length: int, threads: int, cost: float = 0) -> list[_Result]:
    """Call ``task(start, stop)`` on consecutive bands of ``range(length)``, which the threads take in turn.

    ``cost`` is about the nanoseconds that one item takes. joblib would not do: it looks for results every
    10 ms, which is longer than most kernels run.
    """
    bands_per_thread = math.ceil(length * cost / _PIECE / threads + 1e-9)  # At least 1.
    bands = min(threads * bands_per_thread, length)
    if bands <= 1:
        return [task(0, length)]
    waiting, results = iter(range(bands)), {}

    def work() -> None:
        try:
            for band in waiting:
                results[band] = task(length * band // bands, length * (band + 1) // bands)
        finally:
            list(waiting)  # Use up the bands, so that the other threads stop after an error.

    others = [_start(work) for _ in range(min(threads, bands) - 1)]
    work()
    for other in others:
        other.result()
    return [results[band] for band in range(bands)]


def interruptible(task: Callable[[], _Result], cost: float) -> _Result:
    """``task()``, for a kernel of about ``cost`` nanoseconds that cannot be cut into bands.

    Ctrl-C ends the wait at once. The kernel runs on until it is done or the process ends.
    """
    if cost < _PIECE or current_thread() is not main_thread():
        return task()
    future = _start(task)
    while not wait([future], 0.2).done:  # On Windows, a wait without a limit is deaf to Ctrl-C.
        pass
    return future.result()


def _start(task: Callable[[], _Result]) -> Future[_Result]:
    """Run on a daemon thread; an executor's threads would keep an interrupted process from ending."""
    future: Future[_Result] = Future()

    def run() -> None:
        try:
            future.set_result(task())
        except BaseException as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    return future
