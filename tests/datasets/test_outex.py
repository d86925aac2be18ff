from pathlib import Path

import numpy as np
import pytest

from skcolormorph.datasets import load_outex
from skcolormorph.io import imread

LISTS = {
    "classes.txt": "2\ncanvas001 0 1\ntile005 1 1\n",
    "train.txt": "2\n000000.bmp 0\n000002.bmp 1\n",
    "test.txt": "2\n000001.bmp 0\n000003.bmp 1\n",
}
SPELLINGS = {
    "as published": str.encode,
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "stale count": lambda text: ("680" + text[1:]).encode(),
    "no count": lambda text: text[2:].encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "another format": lambda text: text.replace(".bmp", ".RAS").encode(),
}


@pytest.fixture
def suite(tmp_path):
    (tmp_path / "images").mkdir()
    (tmp_path / "000").mkdir()
    for number in range(4):
        (tmp_path / "images" / f"{number:06}.bmp").touch()
    for name, text in LISTS.items():
        (tmp_path / "000" / name).write_text(text)
    return tmp_path


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_lists_read_the_same_however_they_were_saved(suite, spelling):
    for name, text in LISTS.items():
        (suite / "000" / name).write_bytes(SPELLINGS[spelling](text))
    found = load_outex(suite)
    assert [Path(path).name for path in found.data] == [f"{number:06}.bmp" for number in (0, 2, 1, 3)]
    assert found.target_names[found.target].tolist() == ["canvas001", "tile005"] * 2
    assert (found.train.tolist(), found.test.tolist()) == ([0, 1], [2, 3])


def test_one_half_of_another_problem_can_be_chosen(suite):
    (suite / "000").rename(suite / "002")
    X, y = load_outex(suite, "test", problem=2, return_X_y=True)
    assert ([Path(path).stem for path in X], y.tolist()) == (["000001", "000003"], [0, 1])


def test_classes_of_one_name_stay_apart(suite):
    (suite / "000" / "classes.txt").write_text("2\ncanvas 1 1\ncanvas 0 1\n")
    assert load_outex(suite).target_names.tolist() == ["canvas (0)", "canvas (1)"]


@pytest.mark.parametrize(
    ("content", "error", "message"),
    [
        (b"1\n000000.bmp\n", ValueError, "line 2: expected a name"),
        (b"1\n\n000000.bmp 7\n", ValueError, "line 3: class 7"),
        (b"1\n000009.bmp 0\n", FileNotFoundError, "line 2: '000009.bmp' is not in"),
        (b"0\n", ValueError, "lists nothing"),
        (b"1\n\xe9.bmp 0\n", ValueError, "Save it as UTF-8"),
    ],
)
def test_a_bad_list_is_named_with_its_line(suite, content, error, message):
    (suite / "000" / "train.txt").write_bytes(content)
    with pytest.raises(error, match=rf"train\.txt.*{message}"):
        load_outex(suite)


def test_a_wrong_folder_or_split_is_explained(suite):
    with pytest.raises(FileNotFoundError, match="folder of an Outex suite"):
        load_outex(suite / "000")
    with pytest.raises(ValueError, match="'train', 'test' or 'all'"):
        load_outex(suite, "val")


def test_the_outex13_excerpt_loads_despite_its_stale_counts(data_dir):
    found = load_outex(data_dir / "outex13-excerpt")
    assert np.bincount(found.target[found.train]).tolist() == [3, 3, 3, 3]
    assert len(found.test) == 12
    assert imread(found.data[0]).shape == (128, 128, 3)


@pytest.mark.parametrize("line", ["Grade {name}\t{label}", "Grade {name} {label}", "Grade {name} {label} 1"])
def test_a_class_name_may_end_in_a_number(suite, line):
    lines = [line.format(name=1, label=0), line.format(name=2, label=1)]
    (suite / "000" / "classes.txt").write_text("\n".join(["2", *lines]))
    found = load_outex(suite, "train")
    assert found.target_names[found.target].tolist() == ["Grade 1", "Grade 2"]


@pytest.mark.parametrize(("stored", "listed"), [("e\u0301", "\xe9"), ("\xc9", "e\u0301")])
def test_an_accent_matches_however_it_is_composed(suite, stored, listed):
    (suite / "images" / f"{stored}.bmp").touch()
    (suite / "000" / "train.txt").write_text(f"{listed}.bmp 0\n", encoding="utf-8")
    assert Path(load_outex(suite, "train").data[0]).samefile(suite / "images" / f"{stored}.bmp")
