import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import Error, sync_playwright

from skcolormorph.cli._report import _distinct
from skcolormorph.feature._textures.changes import CHANGES

MARKUP = '<b>&amp;"><img src=x>' if os.name == "posix" else "&amp;"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        installed = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
        try:
            yield playwright.chromium.launch(executable_path=installed)
        except Error:
            pytest.skip("needs Chromium: install it, or run `playwright install chromium`")


@pytest.fixture
def show(browser):
    """Open a page, and afterwards check that it asked for no other file and logged no complaint."""
    page, requests, complaints = browser.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))

    def show(name):
        page.goto(Path(name).resolve().as_uri())
        return page

    yield show
    assert [url for url in requests if not url.startswith("data:")] == [page.url]
    assert not complaints
    page.close()


def test_the_page_shows_the_run_and_keeps_names_as_text(run, put, patches, show):
    for label, name in [(MARKUP, "galaxies"), ("=1+1", "stroma")]:
        for number in range(4):
            put(f"set/train/{label}/{number}.png", patches[name][number])
        put(f"set/test/{label}/good.png", patches[name][4])
    put(f"set/test/=1+1/{MARKUP}.png", patches["galaxies"][5])
    put(f"set/test/=1+1/{MARKUP}.jpg", b"nothing")
    run("train set --report report.html --skip-bad")
    page = show("report.html")

    assert page.locator("#scores tbody tr").first.inner_text().split("\t") == ["color morphology", "66.7 %", "1"]
    changes = [row.split("\t") for row in page.locator("#changes tbody tr").all_inner_texts()]
    assert [row[0] for row in changes] == ["unchanged", *CHANGES]
    assert changes[0][1] == "66.7 %"
    assert page.locator("#scores li").text_content().endswith(f"{MARKUP}.jpg")
    assert page.locator(".matrix tbody th").all_inner_texts() == [MARKUP, "=1+1"]
    assert page.locator(".matrix tbody td").all_inner_texts() == ["1", "", "1", "1"]
    assert page.locator(".wrong").get_attribute("title") == f"=1+1 taken for {MARKUP}"
    assert page.locator("figcaption b").all_inner_texts() == ["=1+1", MARKUP]
    assert page.locator("figcaption small").inner_text().endswith(f"{MARKUP}.png")
    assert page.evaluate("[...document.images].map(image => image.naturalWidth)") == [32, 32]
    shares = page.evaluate("[...document.querySelectorAll('meter')].map(meter => meter.value)")
    assert 1 < len(shares) <= 15
    assert shares == sorted(shares, reverse=True)
    assert shares[0] > 0.9


def test_a_page_of_many_classes_stays_small_and_fits_a_phone(run, put, patches, show, monkeypatch):
    monkeypatch.setattr("skcolormorph._jobs.classifiers.experiment.CHANGES", {})
    for number, patch in enumerate([patch for name in ("grass", "gravel", "fur", "wood") for patch in patches[name]]):
        put(f"set/{number % 32}/{number}.png", patch)
    run("train set --report report.html")
    page = show("report.html")
    shown = [int(name) for name in page.locator(".matrix tbody th").all_inner_texts()]
    assert len(shown) == 30
    assert shown == sorted(shown)
    assert page.locator("meter").count() == 15
    assert page.locator("#confusions details tbody tr").count() == 32
    assert page.locator("figure").count() == 60
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_a_feature_that_is_constant_or_repeats_a_better_one_is_left_out(rng):
    first, second = rng.normal(size=(2, 50))
    features = np.column_stack([first, np.ones(50), 3 - 2 * first, second, first + 0.1 * second])
    assert list(_distinct(features, [2, 1, 0, 4, 3])) == [2, 3]
