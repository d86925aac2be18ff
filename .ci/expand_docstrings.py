"""Hatch's build hook: write the glossary's text into the docstrings of a wheel, because editors read only the source.

The package is parsed rather than imported, so a build needs none of its dependencies.
"""

import ast
import runpy
import shutil
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ExpandDocstrings(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.folder = Path(tempfile.mkdtemp())
        if version == "editable":  # That installs the checkout itself.
            return
        for number, (file, source) in enumerate(expanded_sources(Path(self.root))):
            copy = self.folder / f"{number}.py"
            copy.write_text(source, encoding="utf-8")
            build_data["force_include"][str(copy)] = file.as_posix()

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self.folder)


def expanded_sources(root: Path) -> Iterator[tuple[Path, str]]:
    """Each file with ``@documented`` docstrings, relative to the root, and its source with those filled in."""
    fill_in = runpy.run_path(str(root / "skcolormorph/_base/glossary.py"))["fill_in"]
    sources = {file.relative_to(root): file.read_text(encoding="utf-8") for file in root.glob("skcolormorph/**/*.py")}
    trees = {file: ast.parse(source) for file, source in sources.items()}
    classes = {node.name: node for tree in trees.values() for node in tree.body if isinstance(node, ast.ClassDef)}
    for file, tree in trees.items():
        lines, module = sources[file].split("\n"), ".".join(file.with_suffix("").parts)
        documented = [
            node for node in tree.body if "documented" in map(ast.unparse, getattr(node, "decorator_list", []))
        ]
        for node in reversed(documented):  # From the end, so that the line numbers before it stay right.
            text = fill_in(ast.get_docstring(node), parameters(node, classes), module).replace("\\", "\\\\")
            literal = node.body[0]
            lines[literal.lineno - 1 : literal.end_lineno] = [textwrap.indent(f'"""{text}\n"""', "    ")]
        if documented:
            yield file, "\n".join(lines)


def parameters(node: Any, classes: dict[str, ast.ClassDef]) -> list[str]:
    """The names in the signature of a function, of a class with an ``__init__``, or of a dataclass."""
    if isinstance(node, ast.FunctionDef):
        return [each.arg for each in (*node.args.args, *node.args.kwonlyargs) if each.arg != "self"]
    for member in node.body:
        if isinstance(member, ast.FunctionDef) and member.name == "__init__":
            return parameters(member, classes)
    is_keyword = fields(node, classes)
    return sorted(is_keyword, key=is_keyword.__getitem__)


def fields(node: ast.ClassDef, classes: dict[str, ast.ClassDef]) -> dict[str, bool]:
    """A dataclass's fields, its bases' first, and whether each is keyword-only."""
    found: dict[str, bool] = {}
    for base in map(ast.unparse, reversed(node.bases)):
        found |= fields(classes[base], classes) if base in classes else {}
    decorators = " ".join(map(ast.unparse, node.decorator_list))
    is_keyword = "kw_only=True" in decorators
    for member in node.body if "dataclass" in decorators else []:
        if isinstance(member, ast.AnnAssign) and "ClassVar" not in (annotation := ast.unparse(member.annotation)):
            if annotation == "KW_ONLY":
                is_keyword = True
            else:
                found[ast.unparse(member.target)] = is_keyword
    return found
