"""Defects drawn on sound surfaces, for testing an inspector where no faulty sample is at hand."""

import numpy as np
from scipy import ndimage

KINDS = ("scratch", "spot", "stain", "tint", "worn", "turned", "foreign")


def spoil(image, kind, other, random):
    """An 8-bit image with one defect of a kind, and the defect's mask. A "foreign" patch shows the image ``other``."""
    values = np.atleast_3d(image).astype(float)
    shape, mean = values.shape[:2], values.mean(axis=(0, 1))
    lighter_or_darker = random.choice([random.uniform(0.55, 0.75), random.uniform(1.3, 1.5)], p=[0.7, 0.3])
    if kind == "scratch":
        mask, spoiled = _curve(shape, random), values * lighter_or_darker
    elif kind == "spot":
        mask, spoiled = _blob(shape, random.uniform(2.5, 5), random), values * lighter_or_darker**1.5
    else:
        mask = _blob(shape, random.uniform(0.07, 0.15) * min(shape), random)
        foreign = np.atleast_3d(other).astype(float)
        foreign = foreign[np.arange(shape[0]) % foreign.shape[0]][:, np.arange(shape[1]) % foreign.shape[1]]
        spoiled = {
            "stain": values * lighter_or_darker**0.6,
            "tint": values * (1 + 0.12 * random.permutation([-1, 0, 1])) if len(mean) == 3 else values * 0.75,
            "worn": ndimage.gaussian_filter(values, (2, 2, 0)),
            "turned": ndimage.rotate(values, random.uniform(35, 55), reshape=False, mode="reflect"),
            "foreign": (foreign - foreign.mean(axis=(0, 1))).mean(axis=2, keepdims=True) + mean,
        }[kind]
    share = ndimage.gaussian_filter(mask.astype(float), 0.5)[..., None]
    result = np.clip(values + share * (spoiled - values), 0, 255).round().astype(np.uint8)
    return result.reshape(image.shape), mask


def _blob(shape, radius, random):
    rows, cols = np.indices(shape) - random.uniform(0.2, 0.8, 2)[:, None, None] * np.array(shape)[:, None, None]
    angle = np.arctan2(rows, cols)
    wobble = sum(random.uniform(0, 0.2) * np.cos(lobes * angle + random.uniform(0, 7)) for lobes in (2, 3))
    return np.hypot(rows, cols) < radius * (1 + wobble)


def _curve(shape, random):
    length = round(random.uniform(0.2, 0.4) * min(shape))
    angles = random.uniform(0, 7) + np.cumsum(random.normal(0, 0.06, length))
    steps = np.cumsum([np.sin(angles), np.cos(angles)], axis=1).T
    points = (steps - steps.mean(axis=0) + random.uniform(0.3, 0.7, 2) * shape).round().astype(int)
    mask = np.zeros(shape, bool)
    mask[*np.clip(points, 0, np.subtract(shape, 1)).T] = True
    return ndimage.binary_dilation(mask, np.ones((2, 2)))
