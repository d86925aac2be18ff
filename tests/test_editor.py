"""What users see in an editor: whole docstrings, short signatures, and types that tell right calls from wrong."""

import ast
import importlib
import inspect
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

import skcolormorph

ROOT = Path(__file__).parents[1]


def test_the_source_in_a_wheel_holds_the_whole_docstrings(tmp_path):
    (path,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    compared = 0
    with zipfile.ZipFile(path) as wheel:
        assert len(wheel.namelist()) == len(set(wheel.namelist()))
        for name in wheel.namelist():
            if name.endswith(".py") and "\n@documented" in (source := wheel.read(name).decode()):
                module = importlib.import_module(name.removesuffix(".py").replace("/", "."))
                for node in ast.parse(source).body:
                    if "documented" in map(ast.unparse, getattr(node, "decorator_list", [])):
                        assert ast.get_docstring(node) == inspect.getdoc(getattr(module, node.name))
                        compared += 1
                assert "{parameters}" not in source
    assert compared > 100


def test_no_public_signature_spells_out_an_alias():
    modules = [getattr(skcolormorph, name) for name in skcolormorph.__all__ if name.islower()]
    public = [getattr(module, name) for module in filter(inspect.ismodule, modules) for name in module.__all__]
    methods = [
        method for each in public for name, method in inspect.getmembers(each, inspect.isfunction) if name[0] != "_"
    ]
    assert [each for each in public + methods if "numpy._typing" in str(inspect.signature(each))] == []
    assert len(str(inspect.signature(skcolormorph.Opening))) < 250
