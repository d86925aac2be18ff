"""Errors, and the wording of messages. This imports no heavy library, so that ``--help`` may use it."""

import sys
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

#: What the library raises for bad input. Anything else is a fault of ours, and keeps its traceback.
INPUT_ERRORS = (ValueError, TypeError, OSError, MemoryError, OverflowError)


class UsageError(ValueError):
    """The request is wrong, and not one of its files. It ends a run over files at once."""


def invalid_option(option: str, problem: str) -> UsageError:
    """The error for an option's value."""
    return UsageError(f"Invalid value for {option}: {problem}")


def explain(error: BaseException, *, notes: bool = True) -> str:
    """The message of an error, with its notes and without Python's wrapping."""
    if isinstance(error, OSError) and error.filename:
        return f"Cannot open '{error.filename}': {error.strerror}."
    if isinstance(error, MemoryError):
        return "There is not enough memory. Use smaller images, or fewer at once (--jobs 1)."
    if isinstance(error, OverflowError):
        return f"A number is too large ({error}). Give a smaller one."
    return " ".join([str(error), *getattr(error, "__notes__", ())]) if notes else str(error)


def printable(text: object) -> str:
    """Text in which a file's name can neither drive the terminal nor fail to encode."""
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in str(text))


def suggest(name: str, known: Collection[str]) -> str:
    """A sentence that offers the known names nearest to a mistyped one, if any are near."""
    close = get_close_matches(name, known, n=2)
    return f" Did you mean {' or '.join(map(repr, close))}?" if close else ""


def warn(message: object, *_: Any, **__: Any) -> None:
    """Print a warning. Also stands in for `warnings.showwarning`."""
    print(f"Warning: {printable(message)}", file=sys.stderr, flush=True)


def count(number: int, noun: str) -> str:
    """A number with its noun: 1 image, 2 classes."""
    plural = f"{noun}es" if noun.endswith("s") else f"{noun}s"
    return f"{number:,} {noun if number == 1 else plural}"


def about_files(problem: str, paths: Sequence[Path]) -> str:
    """A message with the files that it is about in front, unless it names its file itself."""
    if problem.startswith("Cannot "):
        return problem
    more = f" and {len(paths) - 1:,} more" if paths[1:] else ""
    return f"'{paths[0]}'{more}: {problem}"
