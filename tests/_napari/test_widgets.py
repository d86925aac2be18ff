"""The widgets in a real viewer. Without a screen: ``xvfb-run -a pytest tests/_napari``."""

import importlib
import os
import re
import sys
import threading
from importlib.resources import files
from importlib.util import find_spec

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import data
from skimage.morphology import ball, disk

import skcolormorph as cm
from skcolormorph._jobs.operators.catalog import operators, orderings
from skcolormorph._napari import _layers, _operators
from skcolormorph._napari._strokes import strokes_widget

IMAGE = data.astronaut()[100:164, 180:260]


@pytest.fixture
def viewer(request):
    if not (find_spec("napari") and find_spec("pytestqt")):
        pytest.skip("needs a viewer: pip install napari pyside6 pytest-qt")
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        pytest.skip("needs a display: run pytest under xvfb-run")
    return request.getfixturevalue("make_napari_viewer")(show=True)


@pytest.fixture
def settle(viewer, qtbot):
    """Wait until a panel has done all that it was asked, and give its message."""

    def wait(panel):
        timer = getattr(panel, "timer", None)
        qtbot.waitUntil(lambda: not panel.is_busy and not (timer and timer.isActive()), timeout=90_000)
        return panel.message.value

    return wait


def dock(viewer, make):
    widget = make()
    viewer.window.add_dock_widget(widget)
    return widget.panel


def test_the_manifest_names_functions_that_load_without_napari():
    manifest = (files("skcolormorph._napari") / "napari.yaml").read_text(encoding="utf-8")
    names = re.findall(r"python_name: (.+):(.+)", manifest)
    found = [getattr(importlib.import_module(module), name) for module, name in names]
    assert found == [_operators.operators_widget, strokes_widget]


def test_the_preview_follows_the_controls_off_the_viewers_thread(viewer, settle, monkeypatch):
    threads, operate = [], _operators._operate
    monkeypatch.setattr(_operators, "_operate", lambda *args: threads.append(threading.get_ident()) or operate(*args))
    panel = dock(viewer, _operators.operators_widget)
    assert "Open an image" in settle(panel)
    viewer.add_image(IMAGE, name="face")
    assert not settle(panel)
    assert_array_equal(panel.preview.data, cm.morphology.opening(IMAGE, disk(3)))

    panel.operator.choice.value, panel.radius.value, panel.ordering.choice.value = "gradient", 2, "reference"
    panel.operator.fields["kind"].value, panel.ordering.fields["reference"].value = "internal", "blu"
    assert "Did you mean 'blue'" in settle(panel)
    panel.ordering.fields["reference"].value = "blue"
    panel.apply.native.click()
    assert not settle(panel)
    expected = cm.morphology.gradient(IMAGE, disk(2), kind="internal", ordering=cm.ReferenceOrdering("blue"))
    assert_array_equal(viewer.layers["face gradient"].data, expected)
    panel.live.value = False
    assert [layer.name for layer in viewer.layers] == ["face", "face gradient"]
    assert threads and threading.get_ident() not in threads


def test_the_preview_hides_no_strokes_and_stops_with_its_widget(viewer, settle):
    viewer.add_image(IMAGE, name="face")
    strokes = viewer.add_labels(np.zeros(IMAGE.shape[:2], int), name="strokes")
    panel = dock(viewer, _operators.operators_widget)
    settle(panel)
    assert [layer.name for layer in viewer.layers] == ["face", "preview", "strokes"]
    assert viewer.layers.selection.active is strokes
    viewer.window.remove_dock_widget(panel.widget.native)
    viewer.layers.remove("preview")
    panel.radius.value = 1
    settle(panel)
    assert "preview" not in viewer.layers


def test_a_click_picks_the_reference(viewer, settle, qtbot):
    from qtpy.QtCore import Qt

    image = IMAGE.copy()
    image[22:42, 30:50] = 10, 200, 30
    viewer.add_image(image, scale=(2, 2), translate=(100, 50))
    panel = dock(viewer, _operators.operators_widget)
    panel.ordering.choice.value = "reference"
    settle(panel)
    viewer.reset_view()
    panel.picker.native.click()
    qtbot.mouseClick(viewer.window._qt_viewer.canvas.native, Qt.MouseButton.LeftButton)
    assert panel.ordering.fields["reference"].value == "#0ac81e"
    assert not settle(panel)
    assert_array_equal(
        panel.preview.data, cm.morphology.opening(image, disk(3), ordering=cm.ReferenceOrdering("#0ac81e"))
    )
    assert_allclose(panel.preview.extent.world, viewer.layers[0].extent.world)
    assert panel._on_click not in viewer.mouse_drag_callbacks


def test_a_click_picks_the_target_and_the_selection_can_be_seen(viewer, settle):
    viewer.add_image(IMAGE, name="face")
    panel = dock(viewer, _operators.operators_widget)
    assert not panel.selection.enabled
    panel.ordering.choice.value = "selective"
    panel.pick((40, 30))
    ordering = cm.SelectiveOrdering(IMAGE[40, 30])
    assert not settle(panel)
    assert_array_equal(panel.preview.data, cm.morphology.opening(IMAGE, disk(3), ordering=ordering))
    panel.selection.value = True
    assert not settle(panel)
    assert_array_equal(panel.preview.data, ordering.select(IMAGE))
    panel.apply.native.click()
    settle(panel)
    assert_array_equal(viewer.layers["face opening"].data, cm.morphology.opening(IMAGE, disk(3), ordering=ordering))


@pytest.mark.parametrize("axis", [0, 2])
def test_a_layer_of_bands_is_filtered_as_one_picture(viewer, settle, axis):
    bands = np.dstack([IMAGE, IMAGE[..., :2] // 2])
    viewer.add_image(np.moveaxis(bands, -1, axis), name="scene")
    panel = dock(viewer, _operators.operators_widget)
    assert panel.channel_axis == (2 if axis == 2 else None)
    panel.channels.value, panel.ordering.choice.value = axis, "selective"
    panel.pick(np.insert([40, 30], axis, 1))
    assert not settle(panel)
    assert axis not in viewer.dims.displayed
    expected = cm.morphology.opening(bands, disk(3), ordering=cm.SelectiveOrdering(bands[40, 30]))
    assert_array_equal(np.moveaxis(panel.preview.data, axis, -1), expected)
    panel.selection.value = True
    assert not settle(panel)
    assert_array_equal(panel.preview.data.take(4, axis), cm.SelectiveOrdering(bands[40, 30]).select(bands))


def test_a_job_narrows_the_choice_of_operators(viewer, settle):
    viewer.add_image(IMAGE)
    panel = dock(viewer, _operators.operators_widget)
    assert set(panel.operator.choice.choices) == set(operators())
    panel.job.value = "map edges, details and peaks"
    assert {"gradient", "local-maxima"} < set(
        panel.operator.choice.choices
    ) and "opening" not in panel.operator.choice.choices
    assert panel.operator.fields.keys() <= panel.operator.cls().get_params().keys()
    assert not settle(panel)
    assert panel.preview.data.shape == IMAGE.shape[:2]


def test_a_result_lies_on_its_sheared_layer_and_records_its_parameters(viewer, settle, rng):
    place = {"scale": (3, 1, 2), "shear": (0.5, 0.25, 0), "axis_labels": ("z", "y", "x")}
    layer = viewer.add_image(rng.random((5, 40, 44)), name="stack", **place)
    panel = dock(viewer, _operators.operators_widget)
    panel.apply.native.click()
    assert not settle(panel)
    result, part = viewer.layers["stack opening"], _layers.placement(layer, np.s_[2:3, 7:, 9:])
    assert result.axis_labels == layer.axis_labels
    assert_allclose(result.data_to_world((1, 2, 3)), layer.data_to_world((1, 2, 3)))
    assert_allclose(part["translate"], layer.data_to_world((2, 7, 9)))
    wanted = {"operator": "opening", "footprint": "disk:3", "image": "stack", "channel_axis": None}
    assert result.metadata == {"skcolormorph": wanted}


def test_every_operator_and_ordering_runs(viewer, settle):
    viewer.add_image(IMAGE)
    viewer.add_labels(np.where(IMAGE[..., 0] > 150, 2, 1))
    panel = dock(viewer, _operators.operators_widget)
    panel.timer.setInterval(0)
    panel.radius.value, failures = 1, {}
    for form, names in ((panel.ordering, orderings()), (panel.operator, operators())):
        panel.ordering.choice.value = "default"
        for name in names.keys() - {"nearest-class", "defect-detector"}:  # One needs classes of images, one a board.
            form.choice.value = name
            if message := settle(panel):
                failures[name] = message
    assert failures == {}


def test_a_stack_is_previewed_by_the_plane_and_a_volume_whole(viewer, settle, rng):
    stack = rng.integers(0, 4000, (5, 20, 24), np.uint16)
    viewer.add_image(da.from_array(stack), name="stack", scale=(3, 1, 1))
    panel = dock(viewer, _operators.operators_widget)
    settle(panel)
    viewer.dims.set_current_step(0, 4)
    assert not settle(panel)
    assert_array_equal(panel.preview.data[0], cm.morphology.opening(stack[4], disk(3)))
    assert panel.preview.translate[0] == viewer.dims.point[0] == 12
    panel.apply.native.click()
    settle(panel)
    assert_array_equal(viewer.layers["stack opening"].data, [cm.morphology.opening(plane, disk(3)) for plane in stack])
    panel.shape.value, panel.radius.value = "ball", 1
    assert not settle(panel)
    assert_array_equal(panel.preview.data, cm.morphology.opening(stack, ball(1), channel_axis=None))


def test_paint_train_count_save_and_predict(viewer, settle, rng, tmp_path):
    row, col = np.indices((60, 90))
    disks = np.any([np.hypot(row - 30, col - center) < 12 for center in (20, 42, 75)], axis=0)
    image = (np.where(disks[..., None], [90, 40, 140], [230, 190, 210]) + rng.integers(0, 20, (60, 90, 3))).astype("u1")
    viewer.add_image(image)
    panel = dock(viewer, strokes_widget)

    def click(button):
        button.native.click()
        return settle(panel)

    assert "no model yet" in click(panel.predict)
    assert "Paint new strokes first" in click(panel.train)
    click(panel.paint)
    strokes = viewer.layers.selection.active
    for place in [(5, 5), (16, 31), (30, 58), (45, 75), (44, 20)]:
        strokes.paint(place, 1)
    assert "only class 1" in click(panel.train)
    for place in [(30, 20), (30, 10), (21, 75), (39, 42)]:
        strokes.paint(place, 2)
    click(panel.train)
    assert np.mean((viewer.layers["classes"].data == 2) == disks) > 0.97
    assert viewer.layers.selection.active is strokes and strokes.mode == "paint"
    assert click(panel.count).startswith("3 objects")
    assert_allclose(viewer.layers["objects"].features["area"], np.pi * 12**2, rtol=0.15)
    assert panel.table.shape[0] == 3 and panel.table.column_headers[-1] == "mean 3"

    classes = viewer.layers["classes"]
    classes.data[:, 60:], classes.scale, classes.units = 1, (0.5, 0.5), ("um", "um")  # An object is painted away.
    assert click(panel.count).startswith("2 objects")
    assert_allclose(viewer.layers["objects"].features["diameter (um)"], 12, rtol=0.1)
    panel.save_table(tmp_path / "objects.csv")
    settle(panel)
    assert (tmp_path / "objects.csv").read_text().splitlines()[0] == ",".join(panel.table.column_headers)
    panel.label.value = 1
    assert "may be the background" in click(panel.count)
    panel.label.value = 5
    assert "no class 5" in click(panel.count)

    panel.save(tmp_path / "model.skops")
    assert "Saved" in settle(panel)
    panel = dock(viewer, strokes_widget)
    panel.load(tmp_path / "model.skops")
    panel.image.value = viewer.add_image([image[:, ::-1], image[::2, ::-2]], multiscale=True)
    settle(panel)
    click(panel.predict)
    assert np.mean((panel.outputs["classes"].data == 2) == disks[:, ::-1]) > 0.97
