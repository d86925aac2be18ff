"""Chanussot and Lambert's ordering along a space-filling curve."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ...color._spaces import Space
from .cascade import Cascade, Channels


@dataclass(eq=False, repr=False)
class BitInterleavedOrdering(Cascade):
    """Compare the highest bit of every channel, then the next bit of every channel, and so on.

    No channel dominates as it does in a lexicographic ordering. Channels are taken on 16 bits; the weight
    is the interleaved number as a fraction of 1.

    Parameters
    ----------
    color_space : str or None, default="rgb"
        The space of the channels. None takes them as they are.
    channels : sequence of str or int, optional
        Names or indices, in the order in which their bits alternate; a leading minus reverses a channel.
    hue_reference : float, default=0
        The hue, in degrees, that is greatest, if hue is among the channels.

    References
    ----------
    Chanussot and Lambert, "Total ordering based on space filling curves for multivalued morphology", International
    Symposium on Mathematical Morphology, 1998.

    Examples
    --------
    >>> from skcolormorph import BitInterleavedOrdering
    >>> BitInterleavedOrdering().order([[[100, 0, 0], [0, 0, 200]]]).ranks.tolist()
    [[0, 1]]
    """

    color_space: str | None = "rgb"
    _: KW_ONLY
    channels: Channels = None
    hue_reference: float = 0

    def criteria(self, colors: np.ndarray) -> Iterator[np.ndarray]:
        """The interleaved bits, 32 at a time, as fractions of 1."""
        channels = self._channels(self._space(colors.shape[1]))
        words = [c.signed(np.rint(self._fractions(colors, c).clip(0, 1) * 65535).astype(np.uint16)) for c in channels]
        bits = [(word, bit) for bit in range(15, -1, -1) for word in words]
        for start in range(0, len(bits), 32):
            number = np.zeros(len(colors), np.uint32)
            for shift, (word, bit) in zip(range(31, -1, -1), bits[start : start + 32], strict=False):
                number |= (word >> bit & 1).astype(np.uint32) << shift
            yield number / 2**32

    def _weigh(self, space: Space, first_criterion: np.ndarray) -> np.ndarray:
        return first_criterion

    def _details(self, space: Space) -> dict[str, Any]:
        details = super()._details(space)
        if details["basis"] == "channels":  # The first 32 bits must hold all eight of each channel.
            details["basis"] = "bits" if len(details["priority"]) <= 4 else None
        return details
