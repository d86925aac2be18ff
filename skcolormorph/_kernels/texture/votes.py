"""The votes of trees and of linear models on many samples at once. ``features`` has a column for each sample."""

import numpy as np
from numba import uintp

from .._jit import kernel


@kernel
def add_votes(
    features: np.ndarray,
    tested: np.ndarray,
    thresholds: np.ndarray,
    lefts: np.ndarray,
    rights: np.ndarray,
    values: np.ndarray,
    votes: np.ndarray,
) -> None:
    """Add to ``(classes, n)`` votes the values of the leaves that ``(features, n)`` reach.

    Each node deals its samples to its two children, so that no branch of the code depends on a sample.
    The nodes are scikit-learn's: each comes before its children, and a leaf's children are negative.
    """
    count = features.shape[1]
    samples, spare = np.arange(count).astype(np.uint32), np.empty(count, np.uint32)
    starts, stops = np.zeros(len(lefts), np.uintp), np.zeros(len(lefts), np.uintp)
    stops[0] = count
    for node in range(len(lefts)):
        start, stop = starts[node], stops[node]
        if lefts[node] < 0:
            for label in range(len(votes)):
                value = values[node, label]
                if value > 0:
                    for i in range(start, stop):
                        votes[label, samples[i]] += value
            continue
        feature, threshold, middle, moved = features[tested[node]], thresholds[node], start, uintp(0)
        for i in range(start, stop):
            sample = samples[i]
            goes_left = uintp(feature[sample] <= threshold)
            samples[middle], spare[moved] = sample, sample  # Write it to both sides, and advance only one.
            middle += goes_left
            moved += uintp(1) - goes_left
        for i in range(moved):
            samples[middle + i] = spare[i]
        starts[lefts[node]], stops[lefts[node]] = start, middle
        starts[rights[node]], stops[rights[node]] = middle, stop


@kernel
def add_products(features: np.ndarray, slopes: np.ndarray, scores: np.ndarray) -> None:
    """``scores += slopes @ features``. Unlike BLAS, it rounds a sample's sum the same way in any column."""
    for feature in range(len(features)):
        for label in range(len(scores)):
            slope, source, target = slopes[label, feature], features[feature], scores[label]
            for i in range(uintp(len(target))):
                target[i] += slope * source[i]
