"""Spreading a batch over workers, each of which reads its own samples.

joblib is imported only where it is used, since a function on one thread would wait for it in vain.
"""

import sys
from collections.abc import Callable, Iterable, Iterator
from numbers import Integral
from os import PathLike
from typing import Any, TypeVar

from .batches import Batch, Sample, load_sample

_Result = TypeVar("_Result")

_MOST_WORKERS = 1024


def map_samples(
    function: Callable[..., _Result],
    samples: Batch,
    *others: Iterable[Any],
    n_jobs: int | None = None,
    verbose: bool = False,
    label: str = "Images",
    lazy: bool = False,
) -> Iterable[_Result]:
    """``function(image, *others)`` for each sample, on threads unless ``parallel_config`` says otherwise.

    Each worker reads its own files, so only the samples in progress are in memory.
    """
    from joblib import Parallel, delayed
    from joblib.parallel import get_active_backend

    rows = zip(samples, *others, strict=True)
    workers = _count_workers(n_jobs)  # Left as None, prefer="threads" would ignore the configured count.
    results: Iterable[_Result]
    if workers == 1:
        results = (_load_and_call(function, lazy, *row) for row in rows)
    elif type(get_active_backend(prefer="threads")[0]).__name__ == "ThreadingBackend":
        results = _on_threads(lambda row: _load_and_call(function, lazy, *row), rows, min(workers, len(samples)))
    else:
        try:
            parallel = Parallel(workers, prefer="threads", return_as="generator")
        except ValueError:  # Some backends, such as "multiprocessing", give their results all at once.
            parallel = Parallel(workers)
        results = parallel(delayed(_load_and_call)(function, lazy, *row) for row in rows)
    if verbose:
        from rich.console import Console
        from rich.progress import track

        return track(results, label, total=len(samples), console=Console(stderr=True))
    return results


def count_threads(n_jobs: int | None) -> int:
    """The threads for one image; under a cluster's backend, joblib would count the whole cluster."""
    workers = _count_workers(n_jobs)
    if workers == 1 or (n_jobs or 0) > 0:
        return workers
    from joblib import cpu_count

    return min(workers, cpu_count())


def _count_workers(n_jobs: int | None) -> int:
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs={n_jobs!r} is not allowed. Give a number of workers, or -1 for one per processor.")
    if n_jobs in (None, 1) and "joblib" not in sys.modules:  # Then no `parallel_config` can be in force.
        return 1
    from joblib import effective_n_jobs

    return min(effective_n_jobs(n_jobs), _MOST_WORKERS)


def _on_threads(function: Callable[[Any], _Result], rows: Iterable[Any], workers: int) -> Iterator[_Result]:
    """What joblib's threads would do, without its wait of 10 ms between looks for results."""
    from multiprocessing.pool import ThreadPool

    with ThreadPool(workers) as pool:
        yield from pool.imap(function, rows)


def _load_and_call(function: Callable[..., _Result], lazy: bool, sample: Sample, *others: Any) -> _Result:
    image = load_sample(sample, lazy)
    try:
        return function(image, *others)
    except ValueError as error:
        if isinstance(sample, str | PathLike):
            error.add_note(f"The image was {sample}.")
        raise
