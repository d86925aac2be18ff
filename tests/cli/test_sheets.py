import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from skimage import data
from skimage.morphology import disk

from skcolormorph import ReferenceOrdering, morphology, plot
from skcolormorph._jobs.operators import catalog
from skcolormorph.io import imread

PHOTO = data.astronaut()[300:340, 130:190]


@pytest.fixture
def panels(monkeypatch):
    """The titled images of the sheet that a command draws."""
    seen, comparison = {}, plot.comparison

    def spy(images, **options):
        seen.update(images)
        return comparison(images, **options)

    monkeypatch.setattr(plot, "comparison", spy)
    return seen


def test_the_demo_prints_scores_and_shows_invented_colors(run, panels):
    baseline, searched, classifier = map(float, re.findall(r"([\d.]+) %", run("demo").stdout))
    assert min(searched, classifier) > baseline > 50
    rates = [int(re.search(r"(\d+) % new", title)[1]) for title in list(panels)[1:]]
    assert rates[:2] == [0, 0]
    assert rates[2] > 20
    assert imread("skcolormorph-demo.png").std() > 20


def test_compare_shows_every_ordering_or_says_why_not(run, put, panels):
    put("photo.png", PHOTO)
    errors = run("compare photo.png --operator erosion --reference red --bins 16").stderr
    assert "Left out nearest-class, supervised" in errors
    shown = {title.split()[0] for title in panels}
    assert shown == {"original", *catalog.orderings()} - {"nearest-class", "supervised"}
    assert [title.split()[0] for title in panels if "new colors" in title] == ["marginal"]
    assert_array_equal(panels["reference"], morphology.erosion(PHOTO, disk(3), ordering=ReferenceOrdering("red")))
    assert Path("photo-erosion.png").exists()


def test_compare_draws_maps_of_a_part_of_many_bands(run, put, panels):
    put("cube.npy", np.random.default_rng(0).normal(size=(20, 30, 6)))
    run("compare cube.npy --operator gradient --crop 5,2,10,8 -o sheet.png")
    assert panels["original"].shape == (8, 10, 3)
    assert panels["projection"].shape == (8, 10)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--operator circular-median", "uses no ordering"),
        ("--omega 3", "--omega is no option"),
        ("--crop 1,2,3", "LEFT,TOP,WIDTH,HEIGHT"),
        ("--crop 60,0,5,5", "60 x 40"),
        ("-o sheet.doc", "must end in"),
        ("-o photo.png", "would replace the input"),
    ],
)
def test_compare_explains_a_mistake(run, put, options, message):
    put("photo.png", PHOTO)
    assert message in run(f"compare photo.png {options}", 2).stderr
