"""The one loop over files. A file that fails is noted, and keeps none of the others from being done."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

from .messages import INPUT_ERRORS, UsageError, about_files, count, explain, warn
from .progress import map_in_threads, track


@dataclass
class Run:
    """The files that were `done`, each with its result, and those that `failed`, each with the reason."""

    done: list[tuple[Path, Any]] = field(default_factory=list)
    failed: list[tuple[Path, str]] = field(default_factory=list)
    n_unwritten: int = 0  # The failures that are no fault of the input, such as a full disk.

    @property
    def results(self) -> list[Any]:
        """The result of each file that was done."""
        return [result for _, result in self.done]

    def report_failures(self, skip_bad: bool) -> None:
        """Warn of each failure, and then raise unless all are bad inputs that may be skipped."""
        paths_by_problem = defaultdict(list)
        for path, problem in self.failed:
            paths_by_problem[problem].append(path)
        problems = [about_files(problem, paths) for problem, paths in paths_by_problem.items()]
        if not self.done and len(problems) == 1:
            raise ValueError(problems[0])
        for problem in problems:
            warn(problem)
        total = count(len(self.done) + len(self.failed), "image")
        if self.failed and not self.done:
            raise ValueError(f"All {total} failed.")
        if self.n_unwritten:
            raise OSError(f"{count(self.n_unwritten, 'result')} could not be written.")
        if self.failed and not skip_bad:
            raise ValueError(
                f"{len(self.failed):,} of {total} failed. Repair or remove what is named above, "
                "or pass over it with --skip-bad."
            )


def run_over_files(
    paths: Sequence[Path],
    compute: Callable[[Any], Any],
    write: Callable[[Any], Any] | None = None,
    *,
    label: str | None,
    n_jobs: int = 1,
    ahead: int = 1,
    group_size: int | None = None,
) -> Run:
    """Call `compute` with each path on `n_jobs` threads, and `write` with each of its results on this thread.

    Only this thread hears Ctrl-C, and so only it can remove a file that is half written. Given a `group_size`,
    `compute` takes a list of paths and gives a list of results. `label` and `ahead` are as in `progress`.
    """

    def compute_group(group: Sequence[Path]) -> list[Any]:
        try:
            return compute(group) if group_size else [compute(*group)]
        except UsageError:
            raise
        except INPUT_ERRORS as error:
            if len(group) > 1:  # Find out which of the files fail.
                return [outcome for path in group for outcome in compute_group([path])]
            return [_Failure(explain(error, notes=False))]  # The notes only name the file.

    size, run = group_size or 1, Run()
    groups = [paths[start : start + size] for start in range(0, len(paths), size)]
    outcomes = chain.from_iterable(map_in_threads(compute_group, groups, n_jobs, ahead))
    for path, outcome in zip(paths, track(outcomes, label, len(paths)), strict=True):
        if write is not None and not isinstance(outcome, _Failure):
            outcome = _try_to_write(write, outcome, path)
        if isinstance(outcome, _Failure):
            run.failed.append((path, outcome.problem))
            run.n_unwritten += outcome.is_unwritten
        else:
            run.done.append((path, outcome))
    return run


@dataclass
class _Failure:
    problem: str
    is_unwritten: bool = False


def _try_to_write(write: Callable[[Any], Any], computed: Any, path: Path) -> Any:
    try:
        return write(computed)
    except UsageError:
        raise
    except OSError as error:
        if error.filename and Path(error.filename) == path:  # A large input is read while its result is written.
            return _Failure(explain(error))
        return _Failure(f"Cannot write '{error.filename}': {error.strerror}." if error.filename else str(error), True)
    except INPUT_ERRORS as error:
        return _Failure(explain(error))
