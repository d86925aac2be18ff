"""Files of version 1 hold the default classifier of strokes as a forest of scikit-learn. This reads its arrays."""

from .schema import Archive, Node, attributes, list_node, object_node, set_attributes, type_name

_ENSEMBLES = {
    "skcolormorph.segmentation._stroke_ensemble.StrokeEnsemble",
    "skcolormorph.segmentation._strokes.ensemble.StrokeEnsemble",
}
_TREE = "skcolormorph.segmentation._strokes.trees.Tree"
# Our arrays, and the fields of scikit-learn's nodes that hold them.
_FIELDS = {"tested": "feature", "thresholds": "threshold", "lefts": "left_child", "rights": "right_child"}


def migrate_stroke_trees(archive: Archive) -> None:
    """Replace each such forest by trees of plain arrays."""
    for ensemble in archive.nodes():
        if type_name(ensemble) in _ENSEMBLES:
            state = attributes(ensemble)
            forest = attributes(state["trees"])
            trees = [_plain_tree(archive, attributes(each)["tree_"]) for each in forest["estimators_"]["content"]]
            set_attributes(ensemble, state | {"classes": forest["classes_"], "trees": list_node(trees)})


def _plain_tree(archive: Archive, tree: Node) -> Node:
    nodes, values = (archive.array(attributes(tree)[name]) for name in ("nodes", "values"))
    arrays = {name: nodes[field] for name, field in _FIELDS.items()} | {"shares": values[:, 0]}
    return object_node(_TREE, {name: archive.array_node(array) for name, array in arrays.items()})
