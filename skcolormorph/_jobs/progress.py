"""Long work: on threads, under a progress bar, and open to Ctrl-C."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import chain
from operator import length_hint
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from .._kernels.threads import interruptible

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_displays: list[Progress] = []  # A terminal has room for one display, which nested bars share.


def track(items: Iterable[_Item], label: str | None, total: int | None = None) -> Iterator[_Item]:
    """Iterate under a progress bar, if there is a label for it and standard error is a terminal."""
    console = Console(stderr=True)
    if label is None or not console.is_terminal:
        yield from items
        return
    with ExitStack() as stack:
        if not _displays:
            columns = (*Progress.get_default_columns(), MofNCompleteColumn())
            display = Progress(*columns, console=console, transient=True, redirect_stdout=False)
            _displays.append(stack.enter_context(display))
            stack.callback(_displays.clear)
        display = _displays[0]
        bar = display.add_task(label, total=total or length_hint(items) or None)
        stack.callback(display.remove_task, bar)
        for item in items:
            yield item
            display.advance(bar)


def call_interruptibly(function: Callable[..., _Result], *arguments: Any, label: str | None = None) -> _Result:
    """Call a function on another thread, so that this one hears Ctrl-C whatever compiled code is running."""
    [result] = [interruptible(task, cost=math.inf) for task in track([partial(function, *arguments)], label)]
    return result


def map_in_threads(
    function: Callable[[_Item], _Result], items: Sequence[_Item], n_jobs: int, ahead: int
) -> Iterator[_Result]:
    """`function` of each item, in order. Each thread computes at most `ahead` results before they are taken."""
    n_threads = min(effective_n_jobs(n_jobs), max(len(items), 1))
    parallel, round_size = Parallel(n_threads, prefer="threads"), ahead * n_threads
    rounds = (items[start : start + round_size] for start in range(0, len(items), round_size))
    return chain.from_iterable(call_interruptibly(parallel, map(delayed(function), each)) for each in rounds)


def map_with_progress(
    function: Callable[[_Item], _Result], items: Sequence[_Item], label: str, n_jobs: int, ahead: int
) -> Iterator[_Result]:
    """`map_in_threads`, under a progress bar."""
    return track(map_in_threads(function, items, n_jobs, ahead), label, len(items))
