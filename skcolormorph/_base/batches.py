"""Batches of samples, read when needed and spread by joblib."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from multiprocessing.pool import ThreadPool
from numbers import Integral
from os import PathLike
from typing import Any, TypeAlias, TypeVar

import numpy as np
from joblib import Parallel, cpu_count, delayed, effective_n_jobs
from joblib.parallel import get_active_backend
from numpy.typing import ArrayLike

from .chunks import is_lazy

_Result = TypeVar("_Result")

_MOST_WORKERS = 1024


class Prepared(ABC):
    """A sample that an earlier step has prepared, which is passed on as it is: an ``OrderedImage``."""

    @abstractmethod
    def to_array(self) -> np.ndarray: ...


class Indexed(list[Any]):
    """A batch that remembers the labels of the rows of the pandas column that it came from."""

    def __init__(self, samples: Iterable[Any] = (), labels: Any = None) -> None:
        super().__init__(samples)
        self.labels = labels


Sample: TypeAlias = ArrayLike | str | PathLike[str]
Batch: TypeAlias = Sequence[Any] | np.ndarray


def check_batch(X: Any) -> Batch:
    """A numeric array of four or more axes as it is; any other collection of samples as a list."""
    if isinstance(X, str | PathLike | Prepared):
        raise TypeError("Estimators take a batch, not one sample. Wrap it in a list: [image].")
    if isinstance(X, Mapping) or not isinstance(X, Iterable):
        raise TypeError(f"A batch is a list or an array of images or paths, not {type(X).__name__}.")
    batch: Any = X if is_lazy(X) or not hasattr(X, "__array__") else np.asanyarray(X)
    if getattr(batch, "dtype", np.dtype(object)).kind in "OUST":
        one_column = isinstance(batch, np.ndarray) and batch.shape[1:] == (1,)
        batch = list(batch[:, 0] if one_column else batch)
        if isinstance(X, Indexed) or hasattr(X, "iloc"):
            batch = Indexed(batch, X.labels if isinstance(X, Indexed) else X.index)  # type: ignore[attr-defined]
    elif batch.ndim == 3:
        raise ValueError(
            f"An array of shape {batch.shape} could be one color image or a stack of gray ones. "
            "Pass [image] for one image, or X[..., None] for a stack of grays."
        )
    elif batch.ndim < 3:
        raise ValueError(
            f"An array of shape {batch.shape} is not a batch of images. "
            "Pass [image] for one image, or an (n, rows, cols, channels) array."
        )
    if len(batch) == 0:
        raise ValueError("The batch is empty. Give at least one image.")
    return batch


def with_labels_of(samples: Batch, results: Iterable[Any]) -> list[Any]:
    """A list of one result for each sample, which keeps the labels of their rows."""
    return Indexed(results, samples.labels) if isinstance(samples, Indexed) else list(results)


def load_sample(sample: Any, lazy: bool = False) -> Any:
    """The sample, read if it is a path, and in memory unless ``lazy``. It keeps its mask, labels or order."""
    if isinstance(sample, str | PathLike):
        from ..io._imread import read_sample

        return read_sample(sample)
    if isinstance(sample, Prepared) or (lazy and hasattr(sample, "__dask_graph__")):
        return sample
    loaded = sample.compute() if hasattr(sample, "__dask_graph__") else sample
    return loaded if hasattr(loaded, "dims") else np.asanyarray(loaded)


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
    return workers if workers == 1 or (n_jobs or 0) > 0 else min(workers, cpu_count())


def _count_workers(n_jobs: int | None) -> int:
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs={n_jobs!r} is not allowed. Give a number of workers, or -1 for one per processor.")
    return min(effective_n_jobs(n_jobs), _MOST_WORKERS)


def _on_threads(function: Callable[[Any], _Result], rows: Iterable[Any], workers: int) -> Iterator[_Result]:
    """What joblib's threads would do, without its wait of 10 ms between looks for results."""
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
