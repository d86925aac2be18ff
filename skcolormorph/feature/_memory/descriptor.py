"""The base class of descriptors that take a ``memory``."""

import warnings
from collections.abc import Collection, Iterable, Sequence
from hashlib import sha256
from pathlib import Path
from typing import Any, ClassVar, Literal, TypeAlias

import numpy as np

from ..._base import Batch, Descriptor, Pixels
from ..._order import Ordered, OrderedImage, ordered_of, unranked_of
from ...ordering import SelectiveOrdering
from ...ordering._user import as_ordered
from .keys import UnknownCodeError, digest_order_by_effect, digest_pixels, digest_ranks, digest_release, digest_value
from .store import Store, check_memory, find_folder

Part: TypeAlias = Literal["colors", "order"]
"""The features that no order changes, and those that depend on it. They are stored apart."""

_NO_SETTINGS = ("memory", "n_jobs", "verbose", "ordering", "ordering_")  # The order is in each image's key instead.


def is_selective(image: Any, ordering: Any) -> bool:
    """Whether the image is under a selective order, or will be by this ordering. It is not ranked to tell."""
    if isinstance(image, OrderedImage):
        return unranked_of(image) is None and ordered_of(image).order.selector is not None
    return isinstance(ordering, SelectiveOrdering)


class CachingDescriptor(Descriptor):
    """A descriptor that looks features up before it computes them. Subclasses write ``_parts`` and ``_measure``."""

    memory: Any = None  # For stored models that lack it.
    _settings_of_order: ClassVar[tuple[str, ...]] = ()  # The attributes that have no effect on the part "colors".

    def _parts(self) -> Sequence[Part]:
        raise NotImplementedError

    def _measure(self, image: Any, parts: Collection[Part]) -> dict[Part, np.ndarray]:
        """The features of each of these parts."""
        raise NotImplementedError

    def _join(self, rows: dict[Part, np.ndarray]) -> np.ndarray:
        """The features of all parts, in the order of their names."""
        return np.concatenate([rows[part] for part in self._parts()])

    def _fit(self, samples: Batch, y: Any) -> None:
        check_memory(self.memory)
        super()._fit(samples, y)

    def _describe(self, image: Any) -> np.ndarray:
        return self._join(self._measure(image, self._parts()))

    def _numbered_rows(self, samples: Batch) -> Iterable[tuple[int, np.ndarray]]:
        if (folder := find_folder(self.memory)) is None:
            return super()._numbered_rows(samples)
        try:
            lookup = _Lookup(self, folder)
        except UnknownCodeError as error:
            _warn_of_unknown_code(error)
            return super()._numbered_rows(samples)
        # The workers of a search start on the same images at once. In random orders, each finds what the others did.
        numbers = np.random.default_rng().permutation(len(samples)).tolist()
        return zip(numbers, self._stream(lookup.describe, [samples[number] for number in numbers]), strict=True)

    def _settings(self, part: Part) -> dict[str, Any]:
        """The parameters and fitted attributes that the part depends on, besides the order."""
        left_out = _NO_SETTINGS + (self._settings_of_order if part == "colors" else ())
        fitted = {name: value for name, value in vars(self).items() if name.endswith("_")}
        return {name: value for name, value in (self.get_params(deep=False) | fitted).items() if name not in left_out}


class _Lookup:
    """Describes the images of one batch through the store. The descriptor and the orders stay as they are meanwhile."""

    def __init__(self, descriptor: CachingDescriptor, folder: Path) -> None:
        self.descriptor, self.ordering = descriptor, getattr(descriptor, "ordering_", None)
        self.stores: dict[Part, Store] = {}
        for part in descriptor._parts():
            kind = type(descriptor).__module__, type(descriptor).__qualname__, part
            settings = digest_value([digest_release(), kind, sorted(descriptor._settings(part).items())])
            self.stores[part] = Store(folder / _name(settings))
        self.last_ordering: tuple[Any, bytes | None] = (None, b"the default")

    def describe(self, image: Any) -> np.ndarray:
        try:
            keys = self._keys(image)
        except UnknownCodeError as error:
            _warn_of_unknown_code(error)
            return self.descriptor._describe(image)
        rows = {part: row for part, key in keys.items() if (row := self.stores[part].read(key)) is not None}
        if missing := [part for part in keys if part not in rows]:
            for part, row in self.descriptor._measure(image, missing).items():
                self.stores[part].write(keys[part], row)
                rows[part] = row
        return self.descriptor._join(rows)

    def _keys(self, image: Any) -> dict[Part, str]:
        """The name of the image's file in each store. It is ranked for that only if its ordering's code is unknown."""
        is_ordered = isinstance(image, OrderedImage)
        unranked = unranked_of(image) if is_ordered else None
        colors = digest_pixels(unranked.pixels if unranked else Pixels.read(image))
        if is_ordered and self.ordering is not None:  # Describing it raises an error, so find no earlier answer.
            order = b"ordered twice"
        elif is_ordered and not unranked:
            order = self._digest_ordered(ordered_of(image))
        else:
            ordering = unranked.ordering if unranked else self.ordering
            order = self._digest_ordering(ordering) or self._digest_ordered(
                ordered_of(image if is_ordered else as_ordered(image, ordering))
            )
        # Under a selective order, all features describe the target's shape.
        depends_on_order = {"colors": is_selective(image, self.ordering), "order": True}
        return {
            part: _name(store.folder.name.encode(), bytes([is_ordered]), colors, order * depends_on_order[part])
            for part, store in self.stores.items()
        }

    def _digest_ordered(self, image: Ordered) -> bytes:
        return digest_ranks(image) + (self._digest_ordering(image.order.source) or digest_order_by_effect(image))

    def _digest_ordering(self, ordering: Any) -> bytes | None:
        """None if it holds a user's code. A batch mostly shares one ordering, which can be megabytes large."""
        last, digest = self.last_ordering
        if last is ordering:
            return digest
        try:
            digest = digest_value(ordering)
        except UnknownCodeError:
            digest = None
        self.last_ordering = ordering, digest
        return digest


def _name(*digests: bytes) -> str:
    """32 hexadecimal digits, by which joblib knows a folder for a cached item."""
    return sha256(b"".join(digests)).hexdigest()[:32]


def _warn_of_unknown_code(error: UnknownCodeError) -> None:
    warnings.warn(
        f"`memory` is not used: the features depend on code ({error}) that could change unnoticed. "
        "Use a built-in choice in its place, or set memory=None.",
        stacklevel=1,
    )
