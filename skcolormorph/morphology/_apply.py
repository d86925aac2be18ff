"""From what a user passes to a formula on ordered images, and back."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from .._base import FootprintLike, check_image, count_threads, is_lazy, map_local, restore_layout
from ..ordering import MarginalOrdering, OrderedImage, Ordering
from ..ordering._user import fit_for, refuse_second_ordering
from ._probe import Probe

Image: TypeAlias = Any  # An array, a dask array or an OrderedImage.
Formula: TypeAlias = Callable[[Probe, OrderedImage], OrderedImage | np.ndarray]
"""Gives an ordered image, a float map, or new colors with their channels last."""


def apply(
    formula: Formula,
    image: Image,
    footprint: FootprintLike,
    ordering: Ordering | None,
    structure: Any,
    mode: str,
    channel_axis: int | None,
    n_jobs: int | None,
    *,
    passes: int | None,
    gives_map: bool = False,
) -> Any:
    """Check the arguments, order the image, and evaluate the formula, which looks ``passes`` footprints far.

    ``passes=None`` says that the formula is not local.
    """
    threads = count_threads(n_jobs)
    if isinstance(image, OrderedImage):
        refuse_second_ordering(ordering)
        ordering, shape = image._lattice.ordering, (*image._planes.shape[1:], image._n_channels)
        result = formula(Probe.check(footprint, structure, mode, ordering, shape, threads), image)
        if gives_map or isinstance(result, OrderedImage):
            return result
        return reorder(result, image)

    colors = check_image(image, channel_axis)
    if passes is None:
        refuse_lazy(colors)
    ordering = choose_ordering([colors], ordering)
    probe = Probe.check(footprint, structure, mode, ordering, colors.shape, threads)
    evaluate = partial(_evaluate, formula, probe, ordering)
    if not is_lazy(colors):
        result = evaluate(colors)
    elif ordering._why_not_local:
        raise ValueError(
            f"{type(ordering).__name__} cannot work chunk by chunk, since {ordering._why_not_local}. "
            "Call image.compute() first, or use another ordering."
        )
    else:
        reach = [(passes or 0) * length for length in probe.footprint.reach]
        dtype = np.float64 if gives_map else colors.dtype
        result = map_local(evaluate, colors, reach=reach, dtype=dtype, periodic=mode == "wrap", drop_channels=gives_map)
    return result if gives_map else restore_layout(result, image, channel_axis)


def choose_ordering(images: list[Any], ordering: Ordering | None) -> Ordering:
    """The fitted ordering that serves these checked images."""
    if ordering is None and images[0].shape[-1] == 1:
        return MarginalOrdering(None)  # Grays are their own ranks.
    fitted = fit_for(images, ordering)._adapted(images)
    fitted._check_ready(images[0].shape[-1])
    return fitted


def refuse_lazy(*images: Any) -> None:
    if any(map(is_lazy, images)):
        raise ValueError(
            "This operator follows regions across the whole image, so it cannot work chunk by chunk. "
            "Call image.compute() first."
        )


def _evaluate(formula: Formula, probe: Probe, ordering: Ordering, colors: np.ndarray) -> np.ndarray:
    result = formula(probe, order_checked([colors], ordering, probe.threads)[0])
    return result._colors(probe.threads) if isinstance(result, OrderedImage) else result


def order_checked(images: list[np.ndarray], ordering: Ordering, threads: int) -> list[OrderedImage]:
    """Order arrays whose last axis is their channels, even if they have one other axis only."""
    if images[0].ndim > 2:
        return ordering._order(images, -1, threads)
    return [row._with(row._planes[:, 0]) for row in ordering._order([image[None] for image in images], -1, threads)]


def reorder(colors: np.ndarray, like: OrderedImage) -> OrderedImage:
    """New colors, channels last, under the ordering of the image that they came from."""
    ordered = order_checked([colors], like._lattice.ordering, 1)[0]
    return like._with(ordered._planes, ordered._lattice)


def on_ranks(operator: Callable[..., np.ndarray], image: OrderedImage, *others: OrderedImage) -> OrderedImage:
    """Lift a flat gray operator on small non-negative integers to images on one lattice."""
    if not image._lattice.is_order:
        image._palette()  # Raises, and says why.
    results = []
    for planes in zip(image._planes, *(other._planes for other in others), strict=True):
        if image._lattice.why_no_ranks and planes[0].dtype not in (np.uint8, np.uint16):
            values, ranks = np.unique(planes, return_inverse=True)
            results.append(values[operator(*ranks.reshape(len(planes), *planes[0].shape).astype(np.int32))])
        else:
            results.append(operator(*(plane.astype(np.int32) for plane in planes)))
    return image._with(np.array(results, image._planes.dtype))
