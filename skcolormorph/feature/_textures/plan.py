"""Which measures the color texture descriptor takes, and in what order it lists them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...ordering import LexicographicOrdering
from .._memory.descriptor import Part
from . import measures
from .bands import Bands
from .ordered import OrderedPicture
from .pictures import Planes


class Subject(NamedTuple):
    """An image, ready to be measured: its ``lab`` planes, and what it has of ``bands`` and of an ``ordered`` copy."""

    lab: Planes
    bands: Bands | None = None
    ordered: OrderedPicture | None = None
    reference: np.ndarray | None = None  # For the group "nearness", on the scale of the planes. None is their mean.
    shell: float = 1


class Block(NamedTuple):
    part: Part
    suffix: str
    names: Any
    values: np.ndarray


@dataclass(frozen=True)
class Plan:
    """The settings that decide which features there are. ``n_bands`` is None for gray and color."""

    groups: tuple[str, ...]
    scales: tuple[int, ...]
    alignment: bool
    n_bands: int | None

    @property
    def parts(self) -> list[Part]:
        return ["colors", "order"] if {"ordered", "nearness"} & {*self.groups} else ["colors"]

    def measure(self, subject: Subject, parts: Collection[Part]) -> dict[Part, np.ndarray]:
        """The features of each of these parts."""
        blocks = list(self._blocks(subject, parts))
        rows = {part: [block.values.ravel() for block in blocks if block.part == part] for part in parts}
        # Features that a gray image lacks must be equal, or a scaler would blow their rounding noise up.
        return {part: np.concatenate(values, dtype=np.float64).round(9) for part, values in rows.items()}

    def join(self, rows: dict[Part, np.ndarray]) -> np.ndarray:
        """The features of all parts, in the order of their names."""
        return np.concatenate([rows[part] for part in self.parts])[_places_in_parts(self)]

    def names(self) -> Iterator[str]:
        return (name + block.suffix for block in self._blocks_of_a_pixel() for name in block.names)

    def _blocks_of_a_pixel(self) -> Iterator[Block]:
        pixel = np.zeros((1, 1, 3), np.uint8)
        ordered = OrderedPicture.read(LexicographicOrdering().order(pixel)) if "ordered" in self.groups else None
        bands = None if self.n_bands is None else Bands.read(np.zeros((1, 1, self.n_bands)))
        return self._blocks(Subject(Planes.in_lab(pixel, None), bands, ordered), self.parts)

    def _blocks(self, subject: Subject, parts: Collection[Part]) -> Iterator[Block]:
        lab, bands = subject.lab, subject.bands
        if "color" in self.groups and "colors" in parts:
            for block in bands.levels() if bands else measures.color_statistics(lab):
                yield Block("colors", "", *block)
        if subject.reference is None and "nearness" in self.groups:
            subject = subject._replace(reference=lab.rows(lab.values).mean(axis=1, dtype=np.float64))
        own_planes = bands.own_planes() if bands and "channels" in self.groups and "colors" in parts else None
        for scale in self.scales:
            level = lab.shrunk(scale)
            shrunk = subject._replace(lab=level, ordered=subject.ordered and subject.ordered.shrunk(scale, level))
            families = list(self._families(shrunk))
            if bands and own_planes:
                families.append(("colors", bands.grain(own_planes.shrunk(scale))))
            for part, family in families:
                if part in parts:
                    yield from (Block(part, f" at scale {scale}", *block) for block in family)

    def _families(self, subject: Subject) -> Iterator[tuple[Part, measures.Blocks]]:
        """The measures of one scale. Each is a generator, and costs nothing until it is read."""
        level, has_channels, has_ordered = subject.lab, "channels" in self.groups, "ordered" in self.groups
        if has_channels:
            yield "colors", measures.channel_residues(level)
        if "nearness" in self.groups and subject.reference is not None:
            yield "order", measures.color_residues(level, subject.reference.astype(np.float32), subject.shell)
        if has_channels:
            yield "colors", measures.granulometry(level)
        if subject.ordered:
            yield "order", subject.ordered.measure()
        if has_channels or has_ordered:  # A pair's erosion and dilation are its two colors, so both groups have these.
            yield "colors", measures.lines(level, 1)
            yield "colors", measures.lines(level, 2)
        if has_channels:
            yield "colors", measures.patterns(level)
        if self.alignment:
            yield "colors", measures.alignments(level)
        if self.alignment or has_ordered:
            yield "colors", measures.color_anisotropy(level)


@lru_cache(maxsize=32)
def _places_in_parts(plan: Plan) -> np.ndarray:
    """For each feature, its place when the parts are laid end to end."""
    blocks = list(plan._blocks_of_a_pixel())
    is_of_order = np.repeat([block.part == "order" for block in blocks], [block.values.size for block in blocks])
    return np.argsort(np.argsort(is_of_order, kind="stable"))
