import numpy as np
import pytest
from numpy.testing import assert_allclose

from skcolormorph import Granulometry, MorphologicalCovariance, plot

STRIPES = np.tile([9, 9, 0, 0], (8, 4))


def curves(ax):
    assert [text.get_text() for text in ax.get_legend().texts] == [line.get_label() for line in ax.lines]
    return {line.get_label(): line.get_xydata().tolist() for line in ax.lines}


def test_covariance_shows_the_period_of_stripes_across_them_only():
    descriptor = MorphologicalCovariance(distances=[1, 2, 4], angles=[0, 90])
    drawn = curves(plot.covariance(STRIPES, descriptor))
    assert drawn == {"0°": [[1, 0.5], [2, 0], [4, 1]], "90°": [[1, 1], [2, 1], [4, 1]]}
    assert not hasattr(descriptor, "channels_")


def test_each_curve_holds_the_features_of_its_name(rng):
    image = rng.random((9, 9, 3))
    descriptor = MorphologicalCovariance(distances=[1, 3], angles=[0, 45], operator="both")
    features = descriptor.set_output(transform="pandas").fit_transform([image])
    ax = plot.covariance(image, descriptor)
    expected = [[d, features[f"G dilation at 45 deg distance {d}"][0]] for d in (1, 3)]
    assert curves(ax)["G dilation 45°"] == expected
    assert len({(line.get_color(), line.get_linestyle()) for line in ax.lines}) == 12


def test_a_spectrum_is_drawn_per_pixel_of_radius():
    grain = np.pad(np.ones((5, 5)), 12)
    drawn = curves(plot.granulometry(grain, Granulometry(radii=[1, 2, 6], shape="square")))
    assert_allclose(drawn["opening"], [[1, 0], [2, 0], [6, 1 / 4]])
    assert_allclose(drawn["closing"], [[1, 0], [2, 0], [6, 0]])


def test_images_that_share_axes_get_a_color_and_a_name_each(rng):
    ax = plot.granulometry(rng.random((9, 9, 3)), channel="g", label="oak")
    plot.granulometry(rng.random((9, 9, 3)), channel=1, label="ash", ax=ax)
    assert list(curves(ax)) == ["oak: G opening", "oak: G closing", "ash: G opening", "ash: G closing"]
    first, second, third, fourth = (line.get_color() for line in ax.lines)
    assert first == second != third == fourth


def test_a_wrong_descriptor_or_channel_is_explained():
    with pytest.raises(TypeError, match="takes a Granulometry"):
        plot.granulometry(STRIPES, MorphologicalCovariance())
    with pytest.raises(ValueError, match="Unknown channel 'R'"):
        plot.covariance(STRIPES, channel="R")


def test_the_spectrum_of_an_attribute_is_drawn_over_its_thresholds():
    ax = plot.granulometry(np.pad(np.ones((3, 3)), 8), Granulometry(attribute="area", thresholds=[4, 14, 20]))
    assert ax.get_xlabel() == "area"
    assert ax.lines[0].get_xydata().tolist() == [[4, 0], [14, 0.1], [20, 0]]
