import numpy as np
import pytest
from numpy.testing import assert_allclose

from skcolormorph import LexicographicOrdering, circular, plot


def test_the_priority_map_is_white_where_the_first_criterion_decides():
    image = [[[0, 0, 0], [0, 5, 0], [0, 9, 0], [9, 0, 0]]]
    drawn = plot.priority_map(image, ordering=LexicographicOrdering("rgb")).images[0]
    assert drawn.get_array().tolist() == [[0, 0, 0.5, 1]]
    assert_allclose(drawn.to_rgba(np.array([0, 1.0]))[:, :3], [[0, 0, 0], [1, 1, 1]])
    assert drawn.colorbar is not None
    assert plot.priority_map(image, colorbar=False).images[0].colorbar is None


def test_strokes_lie_at_their_cells_with_the_length_of_their_coherence():
    ax = plot.orientation_field([[0, np.nan], [np.nan, 90]], [[1, 1], [1, 0.5]], step=10, period=180)
    assert_allclose(ax.collections[0].get_segments(), [[[0, 4.5], [9, 4.5]], [[14.5, 16.75], [14.5, 12.25]]], atol=1e-9)
    assert ax.yaxis_inverted()


def test_strokes_run_along_the_stripes_that_they_were_measured_in():
    rows, cols = np.indices((45, 60))
    stripes = np.sin((cols + 2 * rows) / 5)
    ax = plot.orientation_field(*circular.dominant_orientation(stripes), image=stripes)
    across = np.diff(ax.collections[0].get_segments(), axis=1)[:, 0] @ [1, 2]
    assert len(across) == 6 * 8
    assert np.abs(across.reshape(6, 8)[1:-2, 1:-2]).max() < 0.1
    assert ax.images[0].get_array().shape == stripes.shape


@pytest.mark.parametrize(
    ("options", "message"),
    [({"image": np.zeros((64, 64))}, "Give the `step`"), ({"coherence": np.ones((3, 4))}, "one value per orientation")],
)
def test_maps_that_do_not_match_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        plot.orientation_field(np.zeros((4, 4)), **options)
