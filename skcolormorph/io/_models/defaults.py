"""The estimators of scikit-learn that ours fit by default are stored by their public names and state.

They predict from their parameters and fitted attributes alone. So they open under any release, without its warning.
"""

from collections.abc import Iterator
from importlib import import_module

from .schema import Archive, Node, attributes, holds, is_plain, plain_node, set_attributes, type_name, walk

# Each of these classes fits a default if the parameter is None. It keeps it under that name, with a final underscore.
_PARAMETERS = {
    "skcolormorph.ordering.ProjectionOrdering": "transformer",
    "skcolormorph.ordering.SupervisedOrdering": "estimator",
    "skcolormorph.segmentation.DefectDetector": "classifier",
    "skcolormorph.segmentation.SupervisedBoundaryDetector": "estimator",
}

# What the defaults are made of.
_PUBLIC_MODULES = {
    "LogisticRegression": "sklearn.linear_model",
    "MLPRegressor": "sklearn.neural_network",
    "PCA": "sklearn.decomposition",
    "Pipeline": "sklearn.pipeline",
    "StandardScaler": "sklearn.preprocessing",
}


def store_default_parts(archive: Archive) -> None:
    """Name each part by its public module, and drop its private objects, such as a network's optimizer.

    Private numbers stay: they name no type, and further training counts on from them.
    """
    for part in _default_parts(archive):
        part["__module__"] = _PUBLIC_MODULES[part["__class__"]]
        kept = {name: value for name, value in attributes(part).items() if is_plain(value) or not name.startswith("_")}
        # A parameter that one release marks as "deprecated" needs a real value in the one before.
        set_attributes(part, {name: value for name, value in kept.items() if not holds(value, "deprecated")})


def restore_default_parts(archive: Archive) -> None:
    """Make each part one of the installed release."""
    import sklearn

    for part in _default_parts(archive):
        name = part["__class__"]
        part["__module__"] = getattr(import_module(_PUBLIC_MODULES[name]), name).__module__
        set_attributes(part, attributes(part) | {"_sklearn_version": plain_node(sklearn.__version__)})


def _default_parts(archive: Archive) -> Iterator[Node]:
    for owner in archive.nodes():
        parameter = _PARAMETERS.get(type_name(owner))
        if parameter and holds(attributes(owner).get(parameter), None):
            yield from filter(_is_default_part, walk(attributes(owner).get(f"{parameter}_")))


def _is_default_part(node: Node) -> bool:
    module = _PUBLIC_MODULES.get(node["__class__"])
    return node["__loader__"] == "ObjectNode" and module is not None and node["__module__"].startswith(module)
