"""Non-flat erosion and dilation: the least residuum, or the greatest product, of a window's values and a structure's.

Under a total order a structuring value acts on the palette, not on the pixels. Its results are ranked, and the
cells that hold that value are then a flat footprint. So the flat kernels serve every algebra, and no algebra has
to be monotone for the result to be exact.
"""

from dataclasses import replace
from functools import reduce

import numpy as np

from .._kernels.flat import extrema
from .._kernels.ranking.renumbering import relabel
from ..color._encoding import check_exact
from ._channels import Channels
from ._lattice import Layers
from ._palette import Palette


def on_palette(
    planes: np.ndarray, palette: Palette, layers: Layers, greatest: bool, threads: int, valid: np.ndarray | None
) -> tuple[np.ndarray, Palette]:
    planes, palette = palette.trimmed(planes)
    palette = palette.in_algebra()
    blank = extrema.neutral(np.dtype(np.int32), greatest)
    pick = np.maximum if greatest else np.minimum
    winners = palette.take(np.empty(0, int))  # The palette that the ranks in `best` refer to.
    best = np.full(planes.shape[1:], blank)
    for value, mask in layers:
        n_earlier = len(winners.sources)
        winners, ranks = winners.extended(_acted_on(palette, value, greatest)).sort(threads)
        ranks = ranks.astype(np.int32)
        rivals = extrema.extremum(relabel(planes[0], ranks[n_earlier:]), mask, greatest, threads, valid)
        best = pick(relabel(best, ranks[:n_earlier], blank), rivals, out=rivals) if n_earlier else rivals
        if len(winners.sources) > 2 * len(palette.sources) and (reached := best != blank).any():
            best[reached], winners = winners.compact(best[reached])  # Forget the losers, so that memory stays bounded.
    return winners.compact((best if valid is None else np.where(best == blank, 0, best))[None])


def on_channels(
    planes: np.ndarray, channels: Channels, layers: Layers, greatest: bool, threads: int, valid: np.ndarray | None
) -> tuple[np.ndarray, Channels]:
    check_exact(planes, "A non-flat `structure`")
    planes, channels = channels.encode(planes)

    def layer(value: np.ndarray, mask: np.ndarray) -> np.ndarray:
        extremes = channels.extremum(planes, mask, greatest, threads, valid)
        extremes[: len(value)].T[...] += value if greatest else -value
        return extremes

    return reduce(np.maximum if greatest else np.minimum, (layer(*pair) for pair in layers)), channels


def _acted_on(palette: Palette, value: np.ndarray, greatest: bool) -> Palette:
    algebra = palette.order.require_algebra()
    if (value == algebra.identity).all():
        return palette
    elements = (algebra.product if greatest else algebra.residuum)(np.asarray(palette.elements), value)
    return replace(palette, elements=elements, moved=np.ones(len(elements), bool))
