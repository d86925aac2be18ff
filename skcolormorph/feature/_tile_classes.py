"""Classifying a large image in overlapping tiles.

The edges of all tiles cut the image into cells. Every pixel of a cell lies in the same tiles, so votes are counted
once for each cell.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import Pixels, check_number, check_plane, check_switch, count_threads, is_lazy
from .._base.tiles import Tiles
from .._kernels.threads import in_bands, interruptible
from ._fitted_classifier import FittedClassifier

_BATCH_SIZE = 16
_MIN_VALID_SHARE = 0.25  # A tile with fewer valid pixels than this decides only where there is no other tile.


def classify_tiles(
    model: Any,
    image: ArrayLike,
    *,
    tile: int | tuple[int, int] | None = None,
    overlap: float = 0.5,
    reject: bool = False,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> Any:
    """Map the classes of a large image, with a classifier of small ones.

    The image is cut into overlapping tiles, and each is classified. A pixel gets the class with the highest sum of
    probabilities over the tiles that hold it. A tile counts by its share of pixels that are neither missing nor
    transparent.

    Parameters
    ----------
    model : fitted classifier
        It takes a list of images, as :func:`make_texture_classifier` does. Without ``predict_proba``, each tile has
        one vote.
    image : array
        A flat image. Of a Dask array, only one row of chunks is in memory at a time.
    tile : int or (rows, cols), optional
        The size of a tile, which should be that of the training images. A model that ``skcolormorph train`` made
        knows it; any other needs it.
    overlap : float, default=0.5
        The share of a tile's side that its neighbor also covers, from 0 to 0.9. More gives a finer map, slowly.
    reject : bool, default=False
        Let a tile that is like no class vote for one more label, after those of the classes. The model must end in a
        :class:`KernelDiscriminant`.
    n_jobs : int, optional
        The number of threads, as in joblib.
    verbose : bool, default=False
        Whether to show progress.

    Returns
    -------
    array of shape (rows, cols)
        Labels from 1, where ``n`` stands for ``model.classes_[n - 1]``; 0 at missing pixels, and where all tiles are
        fully transparent. It is the image's kind of array.

    See Also
    --------
    skcolormorph.segmentation.PixelClassifier : Classify each pixel, after learning from painted strokes.

    Examples
    --------
    >>> import numpy as np
    >>> from skcolormorph.datasets import load_textures
    >>> from skcolormorph.feature import classify_tiles, make_texture_classifier
    >>> train, test = load_textures("train"), load_textures("test")
    >>> model = make_texture_classifier(robust=False).fit(train.data, train.target_names[train.target])
    >>> mosaic = np.hstack([test.data[test.target_names[test.target] == name][0] for name in ("fur", "galaxies")])
    >>> labels = classify_tiles(model, mosaic, tile=32)
    >>> model.classes_[labels[0, [0, -1]] - 1].tolist()
    ['fur', 'galaxies']
    """
    check_number("overlap", overlap, 0, 0.9)
    check_switch("reject", reject)
    check_switch("verbose", verbose)
    n_threads = count_threads(n_jobs)
    classifier = FittedClassifier(model, bool(reject))
    pixels = Pixels.read(image)
    check_plane(pixels.shape, "PixelClassifier")
    tiles = Tiles(pixels, 0, _check_tile(tile, classifier.model), overlap)

    rows: Iterable[list[np.ndarray]] = tiles.rows()
    if verbose:
        from rich.console import Console
        from rich.progress import track

        rows = track(rows, "Classifying", len(tiles.spans[0]), console=Console(stderr=True), transient=True)
    votes = (interruptible(partial(_vote_in_threads, classifier, row, n_threads), math.inf) for row in rows)
    labels = _label_cells(tiles, votes, classifier.n_answers)
    return pixels.as_map(_cells_to_pixels(labels, tiles), blank=0)


def _check_tile(tile: Any, model: Any) -> tuple[int, int]:
    if tile is None and (tile := getattr(model, "image_shape_", None)) is None:
        raise ValueError("The model does not say how large its training images were. Give their size as `tile`.")
    sides = list(tile) if np.iterable(tile) else [tile, tile]
    if len(sides) != 2:
        raise ValueError(f"tile={tile!r} is not allowed. Give one side, or (rows, cols).")
    for side in sides:
        check_number("tile", side, 1, integer=True)
    return int(sides[0]), int(sides[1])


def _vote_in_threads(classifier: FittedClassifier, tiles: list[np.ndarray], n_threads: int) -> np.ndarray:
    def vote_on(start: int, stop: int) -> np.ndarray:
        return _weighted_votes(classifier, tiles[start * _BATCH_SIZE : stop * _BATCH_SIZE])

    return np.concatenate(in_bands(vote_on, math.ceil(len(tiles) / _BATCH_SIZE), n_threads, cost=1e9))


def _weighted_votes(classifier: FittedClassifier, tiles: list[np.ndarray]) -> np.ndarray:
    shares = np.array([_valid_share(tile) for tile in tiles])
    votes = np.zeros((len(tiles), classifier.n_answers))
    if shares.any():
        votes[shares > 0] = classifier.vote([tile for tile, share in zip(tiles, shares, strict=True) if share])
    return votes * np.where(shares < _MIN_VALID_SHARE, 1e-6 * shares, shares)[:, None]


def _valid_share(tile: np.ndarray) -> float:
    return float(Pixels.read(tile).without_transparent().valid_map.mean())


def _cell_edges(spans: list[slice]) -> np.ndarray:
    return np.unique([(span.start, span.stop) for span in spans])


def _label_cells(tiles: Tiles, votes_by_row: Iterator[np.ndarray], n_answers: int) -> np.ndarray:
    """The label with the most votes in each cell, counted from 1; or 0 if it has no votes."""
    row_spans, col_spans = tiles.spans
    row_edges, col_edges = _cell_edges(row_spans), _cell_edges(col_spans)
    cells_of_tile = [slice(*np.searchsorted(col_edges, [span.start, span.stop])) for span in col_spans]
    bottom_of = {span.start: span.stop for span in row_spans}
    labels = np.zeros((len(row_edges) - 1, len(col_edges) - 1), np.min_scalar_type(n_answers))
    # For each row of tiles that covers the present row of cells: where it ends, and its votes in each cell.
    covering = deque[tuple[int, np.ndarray]]()
    for row, top in enumerate(row_edges[:-1].tolist()):
        if top in bottom_of:
            sums = np.zeros((labels.shape[1], n_answers))
            for cells, votes in zip(cells_of_tile, next(votes_by_row), strict=True):
                sums[cells] += votes
            covering.append((bottom_of[top], sums))
        while covering[0][0] <= top:
            covering.popleft()
        totals = np.sum([sums for _, sums in covering], axis=0)
        labels[row] = np.where(totals.any(axis=1), totals.argmax(axis=1) + 1, 0)
    return labels


def _cells_to_pixels(labels: np.ndarray, tiles: Tiles) -> Any:
    """Each pixel's label; for a Dask array, lazily and in its chunks."""
    sizes = [np.diff(_cell_edges(spans)) for spans in tiles.spans]
    cell_of_row, cell_of_col = (np.repeat(np.arange(len(each)), each) for each in sizes)
    if not is_lazy(tiles.pixels.stored):
        return _look_up(cell_of_row, cell_of_col, labels)
    import dask.array as da

    row_chunks, col_chunks, _ = tiles.pixels.stored.chunks
    rows, cols = da.from_array(cell_of_row, (row_chunks,)), da.from_array(cell_of_col, (col_chunks,))
    return da.blockwise(_look_up, "ij", rows, "i", cols, "j", labels, None, meta=labels[:0, :0])


def _look_up(rows: np.ndarray, cols: np.ndarray, labels: np.ndarray) -> np.ndarray:
    return labels[rows][:, cols]
