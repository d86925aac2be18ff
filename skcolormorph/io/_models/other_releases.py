"""Estimators of scikit-learn that another of its releases stored get what the installed one expects of them."""

import inspect
from functools import cache

import numpy as np

from .schema import Archive, Node, attributes, plain_node, set_attributes, type_name

# Since scikit-learn 1.10, trees can split on categories. These attributes are None in a model that has none.
_CATEGORY_ATTRIBUTES = ("is_categorical_", "_categorical_counts", "_categorical_encoder", "_preprocessor")
_NO_CATEGORIES = -1


def adapt_to_installed_release(archive: Archive) -> None:
    """Fill in what a file lacks. Nothing that it has is changed, so a file of the installed release stays as it is."""
    for node in archive.nodes():
        if node["__loader__"] == "TreeNode":
            _add_categories(archive, node)
        elif node["__loader__"] == "ObjectNode" and type_name(node) in _estimators():
            _add_parameters(node, _estimators()[type_name(node)])


def _add_parameters(node: Node, cls: type) -> None:
    """Give each parameter that the file lacks its default. Without it, even ``repr`` and ``clone`` fail."""
    stored = attributes(node)
    defaults = {name: parameter.default for name, parameter in inspect.signature(cls).parameters.items()}
    missing = {
        name: default
        for name, default in defaults.items()
        if name not in stored and isinstance(default, bool | int | float | str | None)
    }
    holds_trees = not stored.keys().isdisjoint(("tree_", "estimators_"))
    if holds_trees and "categorical_features" in missing:
        missing |= dict.fromkeys(_CATEGORY_ATTRIBUTES)
    if stored and missing:
        set_attributes(node, {name: plain_node(value) for name, value in missing.items()} | stored)


def _add_categories(archive: Archive, tree: Node) -> None:
    """Say of a tree from before scikit-learn 1.10 that no feature is a category, and no split is on one."""
    arguments, state = tree["__reduce__"]["args"]["content"], attributes(tree)
    installed = _node_dtype()
    if len(arguments) > 3 or "split_kind" not in installed.names:  # type: ignore[operator]
        return
    feature_count = int(arguments[0]["content"])
    arguments.append(archive.array_node(np.full(feature_count, _NO_CATEGORIES, np.intp)))
    stored = archive.array(state["nodes"])
    nodes = np.zeros(len(stored), installed)
    for field in stored.dtype.names or ():
        nodes[field] = stored[field]
    set_attributes(tree, state | {"nodes": archive.array_node(nodes)})


@cache
def _node_dtype() -> np.dtype:
    """The record in which the installed release keeps a node of a tree."""
    from sklearn.tree import DecisionTreeRegressor

    return DecisionTreeRegressor().fit([[0]], [0]).tree_.__getstate__()["nodes"].dtype


@cache
def _estimators() -> dict[str, type]:
    from sklearn.utils import all_estimators

    return {f"{cls.__module__}.{name}": cls for name, cls in all_estimators()}
