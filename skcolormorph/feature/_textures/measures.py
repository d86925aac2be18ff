"""The measures of which the color texture descriptor is made.

Each takes the L*a*b* planes of a picture, and yields blocks of features with their names. All of them are
unchanged by flips and quarter turns. Residues enter as square roots, so that a few strong edges
do not drown the fine grain, and amounts are given as logarithms, so that a change of contrast is a shift.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement, pairwise, product
from typing import Any, TypeAlias

import numpy as np

from ..._kernels.texture import measures as texture
from ..._kernels.texture.disks import disk_operators
from ..._kernels.texture.measures import root_differences
from .pictures import Planes, shrink

Blocks: TypeAlias = Iterator[tuple[Iterable[str], np.ndarray]]
"""Names are given lazily, since they are rarely asked for; the values are read in row-major order."""

CHANNELS = ("L", "a", "b")
RESIDUES = ("inner gradient", "outer gradient", "white top-hat", "black top-hat")
_OPERATORS = ("erosion", "dilation", "opening", "closing")
_RESPONSES = ("slope", "ridge", "ridge strength")
PERCENTILES = (1, 5, 25, 50, 75, 95, 99)
RADII = (1, 2, 3)
_WINDOWS = (4, 8, 16)
FAINT = 0.01  # Far below a visible difference. It keeps logarithms and ratios finite on flat images.


def color_statistics(planes: Planes) -> Blocks:
    """The shape of each channel's histogram."""
    lab = planes.rows(planes.values)
    percentiles = texture.order_statistics(lab, lab[0].size * np.array(PERCENTILES) // 100)
    yield phrases(CHANNELS, "percentile", PERCENTILES), percentiles
    gaps = (f"{low} to {high}" for low, high in pairwise(PERCENTILES))
    yield phrases(CHANNELS, "range of percentiles", gaps), np.log(np.diff(percentiles) + 10 * FAINT)

    mean = lab.mean(axis=1, dtype=np.float64)
    values = lab - mean[:, None].astype(np.float32)
    squares = values * values
    second, third, fourth = (
        power.mean(axis=1).astype(np.float64) for power in (squares, squares * values, squares * squares)
    )
    spread = np.sqrt(second) + FAINT
    yield phrases(CHANNELS, "mean"), mean
    yield phrases(CHANNELS, "skewness"), np.arcsinh(third / spread**3)
    yield phrases(CHANNELS, "kurtosis"), np.log(fourth / spread**4 + FAINT)


def channel_residues(planes: Planes) -> Blocks:
    """The residues of the gray operators on each channel."""
    yield from residues(planes, disk_operators(planes.values, 1, planes.valid))


def residues(planes: Planes, results: Iterable[np.ndarray], *, coupled: bool = True) -> Blocks:
    """What the four operators, with these ``results``, take from each channel, and how those residues go together."""
    lab = planes.values
    maps = np.empty((5, *lab.shape), np.float32)
    maps[0] = lab
    for out, filtered in zip(maps[1:], results, strict=True):
        root_differences(filtered, lab, out)
    mean, spread, couplings = _moments(planes.rows(maps))
    labels = [*CHANNELS, *(f"{channel} {residue}" for residue in RESIDUES for channel in CHANNELS)]
    yield phrases(labels[3:], "mean"), np.log(mean[3:] + FAINT)
    yield phrases(labels, "spread"), np.log(spread)
    if coupled:
        pairs = combinations_with_replacement(labels, 2)
        yield (_coupling(*pair) for pair in pairs), couplings[_upper_triangle(len(labels))]


def color_residues(planes: Planes, reference: np.ndarray, shell: float) -> Blocks:
    """How far the four operators move each channel, when colors are ordered by nearness to the reference."""
    keys = texture.pack(planes.values, reference, shell)
    colors = texture.unpack(keys)
    changes = np.empty((4, *planes.values.shape), np.float32)
    for out, filtered in zip(changes, disk_operators(keys, 1, planes.valid), strict=True):
        root_differences(texture.unpack(filtered), colors, out)
    yield phrases("color", _OPERATORS, "change of", CHANNELS), np.log(planes.rows(changes).mean(axis=1) + FAINT)


def granulometry(planes: Planes) -> Blocks:
    """The spectra of the gray operators on the lightness."""
    yield from spectra(planes, [disk_operators(planes.values[0], radius, planes.valid) for radius in RADII])


def spectra(planes: Planes, filtered: Sequence[Any]) -> Blocks:
    """Pattern spectra: what each larger disk adds to the four operators' effect on the lightness."""
    steps = np.empty((len(filtered) - 1, 4, *planes.values.shape[1:]), np.float32)
    for radius, operator in np.ndindex(steps.shape[:2]):
        root_differences(filtered[radius + 1][operator], filtered[radius][operator], steps[radius, operator])
    mean, covariance = texture.moments(planes.rows(steps))
    names = phrases("L radius", RADII[1:], _OPERATORS, "spectrum", ("mean", "spread"))
    yield names, np.log(np.column_stack([mean, np.sqrt(covariance.diagonal() + FAINT**2)]) + FAINT)


def lines(planes: Planes, reach: int) -> Blocks:
    """The lightness along four directions, seen by a pixel and the two points ``reach`` away from it."""
    maps = np.empty((13, *planes.values.shape[1:]), np.float32)
    maps[0] = planes.values[0]
    texture.line_responses(planes.values[0], reach, maps[1:])
    mean, spread, couplings = _moments(planes.inner.rows(maps))
    labels = [f"L {response} {reach}" for response in _RESPONSES]

    amounts = _amounts(mean[1:], spread[1:])
    yield phrases(("mean", "spread"), "of", labels), amounts.mean(axis=-1)
    yield phrases("anisotropy of", ("mean", "spread"), "of", labels), _anisotropy(amounts)

    yield (_coupling("L", label) for label in labels), couplings[0, 1:].reshape(3, 4).mean(axis=1)
    by_angle = np.einsum("aibj,tij->abt", couplings[1:, 1:].reshape(3, 4, 3, 4), _pairs_by_angle())
    names = (
        _coupling(one, f"{other} turned {angle} deg" if angle else other)
        for one, other in combinations_with_replacement(labels, 2)
        for angle in (0, 45, 90)
    )
    yield names, by_angle[_upper_triangle(3)]


def patterns(planes: Planes, channel: str = "L", above: str = "lighter") -> Blocks:
    """Hit-or-miss transforms: how often the greater of eight neighbors form one arc, by its length."""
    (codes,) = planes.inner.rows(texture.pattern_codes(planes.values[0], 2))
    counts = np.bincount(_arc_lengths(), np.bincount(codes, minlength=256))
    kinds = ("peaks", *(f"arcs of {length} {above} neighbors" for length in range(1, 8)), "pits", "broken arcs")
    yield phrases(channel, "share of", kinds), np.sqrt(counts / len(codes))


def alignments(planes: Planes) -> Blocks:
    """How well each channel's slopes line up in windows of growing size. Contrast and light do not matter."""
    maps = np.empty((3, 4, *planes.values.shape[1:]), np.float32)
    valid = planes.inner.valid
    for plane, out in zip(planes.values, maps, strict=True):
        texture.slope_harmonics(plane, FAINT, out)
    means = maps.reshape(12, *maps.shape[2:])
    if valid is not None:
        means = np.concatenate([means * valid, valid[None]], dtype=np.float32)
    lengths = []
    factors = [large // small for small, large in pairwise((1, *_WINDOWS))]
    for factor in (*factors, maps.size):  # The last window is the whole picture.
        means = shrink(means, factor)
        weight = means[0].size if valid is None else means[12].sum(dtype=np.float64) or 1
        lengths.append(np.hypot(means[0:12:2], means[1:12:2]).sum(axis=(1, 2), dtype=np.float64) / weight)
    windows = (*(f"within {side}" for side in _WINDOWS), "overall")
    yield phrases(CHANNELS, ("alignment", "squareness"), windows), np.sqrt(np.transpose(lengths))


def color_anisotropy(planes: Planes) -> Blocks:
    """How much the four directions of :func:`lines` differ in a* and in b*."""
    maps = np.empty((12, *planes.values.shape[1:]), np.float32)
    for channel, plane in zip(CHANNELS[1:], planes.values[1:], strict=True):
        texture.line_responses(plane, 1, maps)
        mean, variance = texture.means_and_variances(planes.inner.rows(maps))
        names = phrases("anisotropy of", ("mean", "spread"), "of", channel, _RESPONSES, "1")
        yield names, _anisotropy(_amounts(mean, np.sqrt(variance + FAINT**2)))


def _amounts(mean: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """The moments of the line responses on logarithmic scales: ``(moment, response, direction)``."""
    return np.stack([np.arcsinh(mean / (10 * FAINT)), np.log(spread)]).reshape(2, 3, 4)


def _anisotropy(amounts: np.ndarray) -> np.ndarray:
    return np.hypot(amounts[..., 0] - amounts[..., 2], amounts[..., 1] - amounts[..., 3])


def _moments(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The means, standard deviations and couplings of maps, each given as a row.

    Couplings are the matrix logarithm of the correlations (Arsigny et al.). Correlations crowd against
    the bounds that they set for each other; their logarithm is free of bounds, and suits a linear classifier.
    """
    mean, covariance = texture.moments(rows)
    covariance.flat[:: len(mean) + 1] += FAINT**2
    spread = np.sqrt(covariance.diagonal())
    values, vectors = np.linalg.eigh(covariance / np.outer(spread, spread))
    return mean, spread, vectors * np.log(values + FAINT) @ vectors.T


@cache
def _arc_lengths() -> np.ndarray:
    """For each subset of a ring of eight, its size if it is one arc, and else 9 (Ojala et al.)."""
    bits = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1).astype(int)
    return np.where((bits != np.roll(bits, 1, axis=1)).sum(axis=1) <= 2, bits.sum(axis=1), 9)


@cache
def _pairs_by_angle() -> np.ndarray:
    """Weights that average over the pairs of four directions that are 0°, 45° and 90° apart."""
    turns = np.subtract.outer(range(4), range(4)) % 4
    pairs = np.minimum(turns, 4 - turns) == np.arange(3)[:, None, None]
    return pairs / pairs.sum(axis=(1, 2), keepdims=True)


_upper_triangle = cache(np.triu_indices)


def _coupling(one: str, other: str) -> str:
    return f"independence of {one}" if one == other else f"coupling of {one} with {other}"


def phrases(*parts: str | Iterable[object]) -> Iterator[str]:
    """Every phrase made of one word from each part."""
    choices: Sequence[Iterable[object]] = [[part] if isinstance(part, str) else part for part in parts]
    for words in product(*choices):
        yield " ".join(map(str, words))
