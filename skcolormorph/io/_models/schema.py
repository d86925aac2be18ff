"""A skops archive as plain data, to be edited before anything is constructed from it.

The schema is a tree of nodes. Each is a dictionary with the ``__module__`` and ``__class__`` of a value, the
``__loader__`` that builds it, and mostly a ``content``. A value that occurs twice is written out twice, with the same
``__id__``, so any node can be dropped.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from io import BytesIO
from typing import Any, Self, TypeAlias
from uuid import uuid4
from zipfile import ZIP_STORED, ZipFile

import numpy as np

Node: TypeAlias = dict[str, Any]

_SCHEMA = "schema.json"


@dataclass
class Archive:
    """The schema, and by name the files of the arrays and bytes that it refers to."""

    schema: Node
    files: dict[str, bytes]

    @classmethod
    def read(cls, content: bytes) -> Self:
        with ZipFile(BytesIO(content)) as source:
            files = {name: source.read(name) for name in source.namelist()}
        return cls(json.loads(files.pop(_SCHEMA)), files)

    def to_bytes(self, compression: int = ZIP_STORED, first: Mapping[str, str] | None = None) -> bytes:
        """A ZIP file of the texts in ``first``, the schema, and those files that are still referred to."""
        used = {node.get("file") for node in self.nodes()}
        packed = BytesIO()
        with ZipFile(packed, "w", compression) as target:
            for name, text in {**(first or {}), _SCHEMA: json.dumps(self.schema)}.items():
                target.writestr(name, text)
            for name, content in self.files.items():
                if name in used:
                    target.writestr(name, content)
        return packed.getvalue()

    def nodes(self) -> Iterator[Node]:
        return walk(self.schema)

    def array(self, node: Node) -> np.ndarray:
        return np.load(BytesIO(self.files[node["file"]]), allow_pickle=False)

    def array_node(self, array: np.ndarray) -> Node:
        """Add an array to the files, and give the node that stands for it."""
        np.save(content := BytesIO(), array, allow_pickle=False)
        self.files[name := f"{uuid4().hex}.npy"] = content.getvalue()
        return _node("numpy.ndarray", "NdArrayNode", type="numpy", file=name)


def walk(branch: Any) -> Iterator[Node]:
    """Every node in a branch of the schema. Each comes before its children, so it may be edited on the way."""
    if isinstance(branch, dict):
        if isinstance(branch.get("__loader__"), str):
            yield branch
        branch = list(branch.values())
    if isinstance(branch, list):
        for child in branch:
            yield from walk(child)


def type_name(node: Node) -> str:
    return f"{node['__module__']}.{node['__class__']}"


def attributes(node: Node) -> dict[str, Node]:
    """An object's attributes by name; none, if its state is no dictionary."""
    state = node.get("content")
    return dict(state["content"]) if isinstance(state, dict) and state.get("__loader__") == "DictNode" else {}


def set_attributes(node: Node, values: dict[str, Node]) -> None:
    """Replace all the attributes of an object."""
    key_types = list_node([_node("builtins.str", "TypeNode") for _ in values])
    node["content"] = _node("builtins.dict", "DictNode", content=values, key_types=key_types)


def object_node(name: str, values: dict[str, Node]) -> Node:
    set_attributes(node := _node(name, "ObjectNode"), values)
    return node


def list_node(items: list[Node]) -> Node:
    return _node("builtins.list", "ListNode", content=items)


def plain_node(value: bool | float | str | None) -> Node:
    return _node("builtins.str", "JsonNode", content=json.dumps(value), is_json=True)


def is_plain(node: Node) -> bool:
    """Whether a node stands for a number, a text or None."""
    return bool(node["__loader__"] == "JsonNode")


def holds(node: Node | None, value: str | None) -> bool:
    return node is not None and is_plain(node) and json.loads(node["content"]) == value


def _node(name: str, loader: str, **fields: Any) -> Node:
    module, _, cls = name.rpartition(".")
    return {"__class__": cls, "__module__": module, "__loader__": loader, **fields}
