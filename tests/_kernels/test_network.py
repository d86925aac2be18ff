import numpy as np
import pytest
from skimage.morphology import ball, disk

from skcolormorph._kernels.flat import network
from tests.oracles import windows


def by_sorting(image, mask, rank, valid):
    out = np.full_like(image, np.iinfo(image.dtype).max)
    for pixel, neighbors in windows(image.shape, mask):
        values = sorted(image[position] for position, _ in neighbors if valid[position])
        if values:
            out[pixel] = values[(2 * rank + 1) * len(values) // (2 * mask.sum())]
    return out


@pytest.mark.parametrize(
    ("shape", "mask"),
    [
        ((9, 330), np.ones((3, 3))),
        ((5, 140), disk(2)),
        ((2, 3), disk(3)),
        ((3, 200), np.array([[1, 0, 0, 0, 0], [0, 0, 0, 0, 0], [0, 1, 0, 0, 0]])),
        ((10, 2, 135), ball(1)),
        ((300,), np.ones(7)),
    ],
    ids=lambda value: str(np.shape(value) if isinstance(value, np.ndarray) else value),
)
def test_a_network_picks_from_the_sorted_window(shape, mask, rng, monkeypatch):
    monkeypatch.setattr(network, "_BAND", 1)
    image, mask = rng.integers(0, 256, shape, np.uint8), mask.astype(bool)
    some = rng.random(shape) < 0.7
    some[..., 60:200] = True
    for rank in {0, mask.sum() // 2, mask.sum() - 1}:
        for valid in (None, some):
            expected = by_sorting(image, mask, rank, np.ones(shape, bool) if valid is None else valid)
            np.testing.assert_array_equal(network.select_rank(image, mask, int(rank), 2, valid), expected)


def test_every_size_of_network_finds_its_rank(rng):
    for size in [*range(1, 66), 90, 128, 181]:
        assert network.suits_network(size, itemsize=1)
        rank, image = int(rng.integers(size)), rng.integers(0, 256, (size | 1, 64), np.uint8)
        column = (np.arange(size | 1) < size)[:, None]
        np.testing.assert_array_equal(
            network.select_rank(image, column, rank)[size // 2], np.sort(image[:size], axis=0)[rank]
        )
