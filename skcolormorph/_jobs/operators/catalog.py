"""The operators and orderings and their parameters, as found in the library."""

import inspect
import re
from collections.abc import Callable, Mapping
from types import ModuleType

from sklearn.base import BaseEstimator

from ... import circular, labels, morphology, ordering, segmentation
from ..._base import result_kind
from ..messages import UsageError, suggest

# The front ends have their own controls for these.
_RESERVED = ("n_jobs", "verbose")
# A base class, and the estimators of `skcolormorph segment` and `skcolormorph inspect`.
_NOT_APPLIED = ("Ordering", "PixelClassifier", "MultiscaleFeatures", "SurfaceInspector")
_FAMILIES = {
    "color operators": morphology,
    "label operators": labels,
    "circular operators": circular,
    "segmentation": segmentation,
}
# The last job that suits an operator on colors is its own.
_COLOR_JOBS: dict[str, Callable[[type], bool]] = {
    "denoise and sharpen": lambda _: True,
    "grow, shrink, open and close": lambda cls: cls.__name__.endswith(("Erosion", "Dilation", "Opening", "Closing")),
    "remove or fill whole regions": lambda cls: "._regional." in cls.__module__,
    "map edges, details and peaks": lambda cls: result_kind(cls()) == "map",
    "repair the ground or gaps": lambda cls: "background" in cls.__module__,
}


def estimators_in(module: ModuleType, like: str | None = None) -> dict[str, type]:
    """The estimators that a public module lists, by name; or only those that `match` a name, which imports no other."""
    names = [name for name in module.__all__ if like is None or _normalized(name) == _normalized(like)]
    exported = (getattr(module, name) for name in names)
    classes = [each for each in exported if isinstance(each, type) and issubclass(each, BaseEstimator)]
    return {name_of(each): each for each in classes if each.__name__ not in _NOT_APPLIED}


def name_of(cls: type) -> str:
    """The name of a class on the command line: white-top-hat, alpha-modulus."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])", "-", cls.__name__.removesuffix("Ordering")).lower()


def families() -> dict[str, dict[str, type]]:
    """The operators by name, under headings."""
    return {heading: estimators_in(module) for heading, module in _FAMILIES.items()}


def operators_by_job() -> dict[str, dict[str, type]]:
    """The operators by name, under finer headings, which say what a user wants done."""
    jobs: dict[str, dict[str, type]] = {job: {} for job in _COLOR_JOBS}
    by_family = families()
    for name, cls in by_family.pop("color operators").items():
        jobs[next(job for job, suits in reversed(_COLOR_JOBS.items()) if suits(cls))][name] = cls
    return jobs | by_family


def operators() -> dict[str, type]:
    """Every operator, by name."""
    return {name: cls for family in families().values() for name, cls in family.items()}


def orderings() -> dict[str, type]:
    """Every ordering, by name."""
    return estimators_in(ordering)


def match(name: str, classes: Mapping[str, type]) -> type | None:
    """The class of that name, however it is hyphenated or capitalized: white_tophat, WhiteTopHat."""
    return next((cls for known, cls in classes.items() if _normalized(known) == _normalized(name)), None)


def _normalized(name: str) -> str:
    return re.sub(r"[-_]|ordering$", "", name.lower())


def find(kind: str, name: str, classes: Mapping[str, type]) -> type:
    """Like `match`, for a name that must be known."""
    if (cls := match(name, classes)) is None:
        raise UsageError(
            f"There is no {kind} {name!r}.{suggest(name.lower(), classes)} `skcolormorph list` names them all."
        )
    return cls


def find_operator(name: str) -> type:
    """The operator of that name. Importing all the others would take longer than most of them run."""
    named = (cls for module in _FAMILIES.values() for cls in estimators_in(module, like=name).values())
    return next(named, None) or find("operator", name, operators())


def parameters(cls: type) -> dict[str, object]:
    """The parameters of an estimator that a user may set, with their defaults."""
    signature = inspect.signature(cls).parameters
    return {name: each.default for name, each in signature.items() if name not in _RESERVED}


def footprint_parameters(cls: type) -> list[str]:
    """The parameters of an estimator that are footprints."""
    signature = inspect.signature(cls).parameters
    return [name for name, each in signature.items() if name == "footprint" or each.annotation == "FootprintLike"]


def summary(cls: type) -> str:
    """The first paragraph of an estimator's docstring."""
    return (inspect.getdoc(cls) or "").partition("\n\n")[0]


def parameter_doc(cls: type, name: str) -> tuple[str, str]:
    """A parameter's type and description, from the estimator's docstring."""
    entry = re.search(rf"^(?:\w+, )*{name}(?:, \w+)* : (.*)((?:\n +.*)*)", inspect.getdoc(cls) or "", re.MULTILINE)
    return (entry[1], inspect.cleandoc(entry[2])) if entry else ("", "")


def flag(parameter: str) -> str:
    """The option that sets a parameter."""
    return f"--{parameter.replace('_', '-')}"


def option_names() -> dict[str, bool]:
    """Every parameter of any estimator, also under its part's prefix, and whether it is always a switch."""
    groups: list[tuple[str, dict[str, type]]] = [
        ("", operators() | orderings()),
        ("ordering_", orderings()),
        ("angles_", {"hue": circular.Hue, "orientation": circular.DominantOrientation}),
    ]
    switches: dict[str, bool] = {}
    for prefix, classes in groups:
        for cls in classes.values():
            for name, default in parameters(cls).items():
                switches[prefix + name] = switches.get(prefix + name, True) and isinstance(default, bool)
    return switches
