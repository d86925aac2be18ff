"""What the boundary detectors share: strengths, their crests, hysteresis, and the score."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from sklearn.utils.validation import check_is_fitted

from ..._base import Batch, ImageTransformer, NeedsTargetsError, Pixels, check_batch, check_number
from ...metrics._boundaries import check_boundary_maps, figures_of_merit
from .._samples import plane_pixels
from .ridges import hysteresis


class Detector(ImageTransformer):
    """A boundary detector. Subclasses write ``_strength``, ``_crests`` and ``_thresholds``."""

    _result = "map"

    def transform(self, X: Any) -> np.ndarray | list[Any]:  # type: ignore[override]
        """The strength of the boundary at each pixel, before thinning and thresholds.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, ordered images or file paths.

        Returns
        -------
        ndarray or list
            A float map of shape (rows, cols) on 0–1 for each image; stacked if ``X`` is an array. It is NaN or
            masked where a pixel is missing.
        """
        return super().transform(X)

    def predict(self, X: Any) -> Any:
        """The boundaries of each image, as curves one pixel wide.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, ordered images or file paths.

        Returns
        -------
        ndarray or list
            A boolean map of shape (rows, cols) for each image; stacked if ``X`` is an array.
        """
        return self._apply(self._predict_one, X)

    def score(self, X: Any, y: Any) -> float:
        """Pratt's figure of merit, averaged over all pairs of an image and one of its true maps.

        Parameters
        ----------
        X : array of shape (n, rows, cols, channels), or sequence
            Images, ordered images or file paths.
        y : sequence
            For each image, a binary map of its boundaries, or several as (maps, rows, cols).

        Returns
        -------
        float
            From 0 to 1; greater is better.
        """
        check_is_fitted(self)
        samples = check_batch(X)
        return float(np.concatenate(self._map(self._figures, samples, check_targets(y, samples))).mean())

    def _transform_one(self, image: Any) -> Any:
        pixels = plane_pixels(image)
        return pixels.as_map(self._strength(image, pixels))

    def _predict_one(self, image: Any) -> Any:
        pixels = plane_pixels(image)
        return pixels.as_map(hysteresis(self._valid_crests(image, pixels), *self._thresholds()), False)

    def _figures(self, image: Any, maps: Any) -> np.ndarray:
        pixels = plane_pixels(image)
        detected = hysteresis(self._valid_crests(image, pixels), *self._thresholds())
        return figures_of_merit(true_boundaries(maps, pixels), detected)

    def _valid_crests(self, image: Any, pixels: Pixels) -> np.ndarray:
        crests = self._crests(self._strength(image, pixels))
        return crests if pixels.valid is None else crests * pixels.valid

    def _strength(self, image: Any, pixels: Pixels) -> np.ndarray:
        """A plain map on 0–1, which runs on smoothly into the missing pixels."""
        raise NotImplementedError

    def _crests(self, strength: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def _thresholds(self) -> tuple[float, float]:
        raise NotImplementedError


def true_boundaries(maps: Any, pixels: Pixels) -> np.ndarray:
    """An image's true boundaries where it is valid, as a boolean ``(maps, rows, cols)``."""
    return check_boundary_maps(pixels.align(maps), pixels.stored.shape[:2]) & pixels.valid_map


def check_targets(y: Any, samples: Batch) -> list[Any]:
    """One entry of true boundaries for each sample."""
    if y is None:
        raise NeedsTargetsError("This needs the true boundaries of each image. Give them as y, a list of binary maps.")
    targets = list(y) if isinstance(y, Iterable) else []
    if len(targets) != len(samples):
        raise ValueError(
            f"y has {len(targets)} entries for {len(samples)} images. Give each image its true boundaries: "
            "a binary map, or several as (maps, rows, cols). For one image, pass [image] and [maps]."
        )
    return targets


def check_thresholds(low: float, high: float) -> tuple[float, float]:
    """The thresholds of a hysteresis on 0–1."""
    check_number("high_threshold", high, 0, 1)
    check_number("low_threshold", low, 0, 1)
    if low > high:
        raise ValueError(f"low_threshold={low:g} exceeds high_threshold={high:g}. Lower it, or swap them.")
    return low, high
