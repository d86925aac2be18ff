"""The old names of modules that have moved.

A joblib file names the module of each class and function that it holds, and so does a model file for a private class.
Importing an old name therefore gives a stand-in, which finds each attribute in the module's present place.
"""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_PREFIX = "skcolormorph."

# A row is never removed. When its module moves again, the row is pointed to the new place.
MOVED_MODULES = {
    "feature._changes": "feature._textures.changes",
    "feature._classifier": "feature._textures.classifier",
    "feature._color_texture": "feature._textures.descriptor",
    "feature._pictures": "feature._textures.pictures",
    "feature._texture_measures": "feature._textures.measures",
    "feature._texture_ordered": "feature._textures.ordered",
    "io._model": "io._models.archive",
    "morphology._attributes": "morphology._regional.attributes",
    "morphology._background": "morphology._local.background",
    "morphology._background_estimators": "morphology._local.background_estimators",
    "morphology._basic": "morphology._local.basic",
    "morphology._components": "morphology._regional.components",
    "morphology._connected": "morphology._regional.reconstruction",
    "morphology._connected_estimators": "morphology._regional.estimators",
    "morphology._estimators": "morphology._local.estimators",
    "morphology._extrema": "morphology._regional.extrema",
    "morphology._filters": "morphology._local.filters",
    "morphology._orderless": "morphology._unordered.filters",
    "morphology._orderless_estimators": "morphology._unordered.estimators",
    "morphology._orderless_impulses": "morphology._unordered.impulses",
    "morphology._pattern_estimators": "morphology._local.pattern_estimators",
    "morphology._patterns": "morphology._local.patterns",
    "morphology._residues": "morphology._local.residues",
    "ordering._alpha_modulus": "ordering._cascades.alpha_modulus",
    "ordering._bit_interleaved": "ordering._cascades.bit_interleaved",
    "ordering._cascade": "ordering._cascades.cascade",
    "ordering._census": "ordering._learned.census",
    "ordering._depth": "ordering._learned.depth",
    "ordering._frequency": "ordering._learned.frequency",
    "ordering._gamut_potential": "ordering._distances.gamut_potential",
    "ordering._histogram": "ordering._learned.histogram",
    "ordering._histogram_potential": "ordering._learned.histogram_potential",
    "ordering._image": "ordering._stored",
    "ordering._lattice": "ordering._stored",
    "ordering._lexicographic": "ordering._cascades.lexicographic",
    "ordering._marker": "ordering._cascades.marker",
    "ordering._nearest_class": "ordering._learned.nearest_class",
    "ordering._nonflat": "ordering._stored",
    "ordering._projection": "ordering._learned.projection",
    "ordering._pseudo": "ordering._cascades.pseudo",
    "ordering._quantized": "ordering._cascades.quantized",
    "ordering._reference": "ordering._distances.reference",
    "ordering._spherical": "ordering._distances.spherical",
    "ordering._supervised": "ordering._learned.supervised",
    "ordering._witte": "ordering._distances.witte",
    "segmentation._classifier": "segmentation._strokes.classifier",
    "segmentation._defects_board": "segmentation._defects.board",
    "segmentation._detector": "segmentation._boundaries.detector",
    "segmentation._hierarchy": "segmentation._regions.hierarchy",
    "segmentation._objects": "segmentation._regions.objects",
    "segmentation._pixel_features": "segmentation._boundaries.pixel_features",
    "segmentation._ridges": "segmentation._boundaries.ridges",
    "segmentation._stroke_ensemble": "segmentation._strokes.ensemble",
    "segmentation._stroke_features": "segmentation._strokes.features",
    "segmentation._stroke_labels": "segmentation._strokes.labels",
    "segmentation._stroke_maps": "segmentation._strokes.maps",
    "segmentation._stroke_planes": "segmentation._strokes.planes",
    "segmentation._supervised": "segmentation._boundaries.supervised",
    "segmentation._watershed": "segmentation._regions.watershed",
    "segmentation._zones": "segmentation._regions.zones",
}

# Names that did not go where the rest of their module went.
MOVED_NAMES = {
    "morphology._background.fill_missing": "morphology._local.filling.fill_missing",
    "ordering._marker._MarkedPalette": "ordering._stored.Palette",
    "ordering._pseudo._PseudoPalette": "ordering._stored.Palette",
}


class _MovedModuleFinder:
    """Finds and loads the stand-ins; see "The import system" in Python's language reference."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        has_moved = name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in MOVED_MODULES
        return ModuleSpec(name, self) if has_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Leave it to Python to make an empty module."""

    def exec_module(self, stand_in: ModuleType) -> None:
        vars(stand_in)["__getattr__"] = partial(_find_moved, stand_in.__name__.removeprefix(_PREFIX))


def _find_moved(old_module: str, name: str) -> Any:
    module, _, name = MOVED_NAMES.get(f"{old_module}.{name}", f"{MOVED_MODULES[old_module]}.{name}").rpartition(".")
    return getattr(import_module(_PREFIX + module), name)


def install_finder() -> None:
    """Make the old names importable. The finder goes first, since an upgrade may leave an old file behind."""
    sys.meta_path.insert(0, _MovedModuleFinder())
