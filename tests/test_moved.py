"""What a released version pickled is still found, wherever its file has moved."""

import importlib
import pickle
import pkgutil
from pathlib import Path

import joblib
import pytest
from numpy.testing import assert_array_equal

from skcolormorph._moved import MOVED_MODULES
from skcolormorph.morphology import erosion
from skcolormorph.ordering import AlphaLexicographicOrdering, AlphaTrimmedOrdering

HERE = Path(__file__).parent
# Each public name, and each private class of a fitted model, as `module:name` in a release. Lines are only added.
RELEASED_NAMES = (HERE / "released_names.txt").read_text(encoding="utf-8").split()


@pytest.mark.parametrize("released", RELEASED_NAMES)
def test_a_released_name_leads_to_the_present_object(released):
    found = pkgutil.resolve_name(f"skcolormorph.{released}")
    module, name = released.split(":")
    folder = importlib.import_module(f"skcolormorph.{module.split('.')[0]}")
    assert found is getattr(folder, name) if name in folder.__all__ else isinstance(found, type)


@pytest.mark.parametrize(("old", "new"), MOVED_MODULES.items())
def test_each_row_leads_from_a_file_that_is_gone_to_one_that_exists(old, new):
    root = Path(importlib.import_module("skcolormorph").__file__).parent
    assert not root.joinpath(*old.split(".")).with_suffix(".py").exists()
    assert new not in MOVED_MODULES
    assert importlib.import_module(f"skcolormorph.{new}").__file__


def test_a_name_that_never_existed_is_not_found():
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("skcolormorph.morphology._never")


def test_ordered_images_pickled_by_the_second_release_still_work():
    for ordered, eroded in joblib.load(HERE / "ordering" / "ordered_images_2.joblib").values():
        result = erosion(ordered).to_array()
        assert_array_equal(result.data, eroded.data, strict=True)
        assert_array_equal(result.mask, eroded.mask)


@pytest.mark.parametrize("ordering", [AlphaLexicographicOrdering(), AlphaTrimmedOrdering()], ids=repr)
def test_a_pickled_ordered_image_holds_no_kernel_whose_bytecode_suits_only_one_python(ordering, rng):
    [ordered] = ordering.fit_transform([rng.random((5, 5, 3))])
    pickled = pickle.dumps(ordered)
    assert b"numba" not in pickled
    assert_array_equal(erosion(pickle.loads(pickled)).to_array(), erosion(ordered).to_array())
