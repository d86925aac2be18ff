from pathlib import Path

import pytest

from skcolormorph.datasets import load_mvtec

FILES = [
    "train/good/000.png",
    "train/good/001.png",
    "test/good/000.png",
    "test/cut/000.jpg",
    "test/cut/notes.txt",
    "test/hole/000.png",
    "ground_truth/cut/000_mask.png",
    "ground_truth/hole/000.png",
]


def lay_out(folder, names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    return folder


def test_each_image_comes_with_its_verdict_kind_and_mask(tmp_path):
    test = load_mvtec(lay_out(tmp_path, FILES), "test")
    assert [Path(path).parent.name for path in test.data] == test.kinds.tolist() == ["cut", "good", "hole"]
    assert test.target.tolist() == [-1, 1, -1]
    assert test.masks == [str(tmp_path / FILES[-2]), None, str(tmp_path / FILES[-1])]
    X, y = load_mvtec(tmp_path, "train", return_X_y=True)
    assert (X, y.tolist()) == ([str(tmp_path / name) for name in FILES[:2]], [1, 1])


def test_a_set_may_have_no_masks(tmp_path):
    assert load_mvtec(lay_out(tmp_path, FILES[:-2]), "test").masks == [None] * 3


@pytest.mark.parametrize(
    ("names", "split", "message"),
    [
        (FILES, "val", "'train' or 'test'"),
        (FILES[:-1], "test", r"hole.000\.png' has no mask.*000_mask\.png"),
        ([f"carpet/{name}" for name in FILES], "train", "one product, such as .*carpet"),
        (["train/1.png"], "train", "Move it into 'good'"),
        (["train/ok/1.png"], "train", "no folder 'good'"),
        (["train/good/notes.txt"], "train", "holds no images"),
    ],
)
def test_a_wrong_layout_is_named(tmp_path, names, split, message):
    with pytest.raises((ValueError, FileNotFoundError), match=message):
        load_mvtec(lay_out(tmp_path, names), split)
