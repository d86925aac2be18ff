"""The package as a whole: its layers, its public names, and how it starts."""

import ast
import importlib
import inspect
import os
import re
import shutil
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import numpy as np
import pytest

import skcolormorph

ROOT = Path(skcolormorph.__file__).parent
LAYERS = [
    "_kernels",
    "color",
    "io",
    "datasets",
    "_base",
    "quantale",
    "_order",
    "ordering",
    "morphology",
    "labels",
    "circular",
    "metrics",
    "feature",
    "segmentation",
    "plot",
    "_jobs",
    "cli",
    "_napari",
]
FRONT_ENDS = ["cli", "_napari"]


def run(code, **options):
    return subprocess.run([sys.executable, "-c", code], check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def imported_folders(file):
    """The top folders of the package from which a file imports. An absolute import is reported as it stands."""
    for imported in imported_files(file):
        yield imported.relative_to(ROOT).parts[0]
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("skcolormorph"):
            yield node.module


def test_every_folder_is_a_layer():
    assert {file.parent.name for file in ROOT.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_the_layers_before_it(layer):
    imported = {folder for file in (ROOT / layer).rglob("*.py") for folder in imported_folders(file)}
    assert imported <= {*LAYERS[: LAYERS.index(layer) + 1], "__init__.py"}  # The root holds the version.


@pytest.mark.parametrize("layer", [*(layer for layer in LAYERS if not layer.startswith("_")), "cli.commands"])
def test_nothing_is_public_by_accident(layer):
    subfolders = {"commands"} if layer == "cli" else set()  # It is held to the same rule, and exports nothing.
    folder = ROOT.joinpath(*layer.split("."))
    assert {file.name for file in folder.glob("[!_]*") if file.suffix != ".css"} == subfolders
    module = importlib.import_module(f"skcolormorph.{layer}")
    assert {name for name in dir(module) if not name.startswith("_")} - subfolders == set(module.__all__)
    assert all(inspect.getdoc(getattr(module, name)) for name in module.__all__)


@pytest.mark.parametrize("front_end", FRONT_ENDS)
def test_a_front_end_imports_neither_the_other_nor_what_is_private_to_the_library(front_end):
    imported = {found.relative_to(ROOT) for file in (ROOT / front_end).rglob("*.py") for found in imported_files(file)}
    assert {file.parts[0] for file in imported} & set(FRONT_ENDS) == {front_end}
    of_library = [file for file in imported if file.parts[0] in ("io", "feature", "morphology", "segmentation")]
    assert [file for file in of_library if file.parts[1:] != ("__init__.py",)] == []


def test_only_the_command_line_knows_click():
    users = [file for file in ROOT.rglob("*.py") if re.search(r"(import|from) click\b", file.read_text("utf-8"))]
    assert {file.relative_to(ROOT).parts[0] for file in users} == {"cli"}


def imported_files(file):
    """The package's files that this one imports, wherever in it. A lazy folder imports what its stub does."""
    if file.parent != ROOT and file.with_suffix(".pyi").exists():
        file = file.with_suffix(".pyi")
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = file.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for alias in node.names:
                places = [source / f"{alias.name}.py", source / alias.name / "__init__.py", source / "__init__.py"]
                yield next((place for place in places if place.exists()), source.with_suffix(".py"))


def test_no_file_is_in_a_circle_of_imports():
    graph = {file: set(imported_files(file)) for file in ROOT.rglob("*.py")}
    assert {file for files in graph.values() for file in files} <= set(graph)
    TopologicalSorter(graph).prepare()  # Raises CycleError, and names the circle.


def foreign_reads(file):
    """Underscore attributes of another object that this file does not define. A named tuple's `_replace` is public."""
    nodes = list(ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
    private = [node for node in nodes if isinstance(node, ast.Attribute) and re.match("_(?!_|replace$)", node.attr)]
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    own |= {node.attr for node in private if isinstance(node.ctx, ast.Store)}
    for node in private:
        if node.attr not in own and ast.unparse(node.value) not in ("self", "cls", "super()", "type(self)"):
            yield f"{file.relative_to(ROOT)}:{node.lineno} {ast.unparse(node)}"


def test_no_file_reads_the_private_attributes_of_another():
    assert [read for file in ROOT.rglob("*.py") for read in foreign_reads(file)] == []


def test_importing_the_package_imports_no_heavy_library():
    loaded = run("import sys, skcolormorph; print(*sys.modules)").split()
    assert not {"numpy", "numba", "sklearn"} & set(loaded)


def modules_after(code, folder):
    """The modules that a new process holds after some code, which finds "in.png" in its folder."""
    skcolormorph.io.imwrite(folder / "in.png", np.zeros((4, 4, 3), np.uint8))
    path = os.pathsep.join([str(ROOT.parent), *sys.path])
    return set(
        run(f"{code}; import sys; print(*sys.modules)", cwd=folder, env=os.environ | {"PYTHONPATH": path}).split()
    )


def test_eroding_a_file_imports_no_slow_library(tmp_path):
    skcolormorph.morphology.erosion(np.zeros((4, 4, 3), np.uint8))  # Fills the cache of kernels.
    code = "from skcolormorph import io, morphology; io.imwrite('out.png', morphology.erosion(io.imread('in.png')))"
    slow = {"colour", "dask", "joblib", "matplotlib", "pandas", "scipy.linalg", "scipy.ndimage", "sklearn", "skops"}
    assert not (slow | {"numba.np.linalg"}) & modules_after(code, tmp_path)


def test_the_command_imports_only_the_operator_that_it_applies(tmp_path):
    code = "from skcolormorph.cli import main; main(['apply', 'erosion', 'in.png', 'out.png'], standalone_mode=False)"
    slow = {"colour", "dask", "matplotlib", "skimage", "sklearn.ensemble", "sklearn.linear_model", "skops"}
    assert not slow & modules_after(code, tmp_path)


def test_a_later_process_compiles_nothing():
    code = """
from numba.core import event
from skimage.data import astronaut
from skcolormorph.morphology import erosion
with event.install_recorder("numba:compile") as compiled:
    erosion(astronaut())
print(len(compiled.buffer))
"""
    run(code)
    assert run(code).strip() == "0"


def test_an_install_with_nowhere_to_write_works(tmp_path):
    # Permissions do not stop root, but a file where a folder should be stops anyone.
    copy = shutil.copytree(ROOT, tmp_path / "skcolormorph", ignore=shutil.ignore_patterns("__pycache__"))
    for package in copy.glob("_kernels/**/__init__.py"):
        blocked = package.with_name("__pycache__")
        blocked.touch()
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "LOCALAPPDATA"], str(blocked))
    code = "import skcolormorph as cm; print(cm.__file__, cm.morphology.dilation([[0, 0, 7]]))"
    assert run(code, cwd=tmp_path, env=os.environ | places).strip() == f"{copy / '__init__.py'} [[0 7 7]]"
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.parametrize("damaged", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_of_compiled_code_is_made_anew(damaged, tmp_path):
    code = """
import numpy as np
from skcolormorph._kernels.ranking.renumbering import invert
print(invert(np.array([1, 2, 0])))
"""
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}}
    run(code, **options)
    (file,) = tmp_path.rglob(damaged)
    file.write_bytes(b"")
    assert run(code, **options).strip() == "[2 0 1]"
    assert file.stat().st_size
