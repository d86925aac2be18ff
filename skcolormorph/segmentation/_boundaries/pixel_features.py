"""What the supervised detector knows of a pixel: morphological contrasts on a pyramid of the image.

Maps are float32 stacks of shape ``(maps, rows, cols)``, and operators take each map on its own. Contrasts
are compressed by log(1 + x), so that the difference of two is the logarithm of a ratio.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..._kernels.flat.extrema import extremum
from ..._kernels.texture.ridges import interpolate

_COARSE_LEVELS = 4
_SQUARE = np.ones((3, 3), bool)
_CROSS = ndimage.generate_binary_structure(2, 1)
_LINES = [_SQUARE[:1], _SQUARE[:, :1], np.eye(3, dtype=bool), np.eye(3, dtype=bool)[::-1]]

# Bring a*, b* and the logarithmic textures to about the spread of L*.
_CHROMA_GAIN, _TEXTURE_GAIN = 2, 5

# Where each cue lies in a level's stack.
_COLOR, _CHROMA, _OPENED, _CLOSED = slice(0, 3), slice(1, 3), 3, 4
_TOPHATS, _GRAIN = slice(5, 7), slice(7, 9)


@dataclass(frozen=True)
class _Points:
    """Places in the image, each with the unit normal of the edge that runs there."""

    rows: np.ndarray
    cols: np.ndarray
    down: np.ndarray | float = 0
    right: np.ndarray | float = 0

    def read(self, maps: np.ndarray, step: int, across: float = 0, along: float = 0) -> np.ndarray:
        """Sample maps whose pixels are ``step`` wide, at offsets across and along the edge, in those pixels."""
        rows = (self.rows + 0.5) / step - 0.5 + across * self.down + along * self.right
        cols = (self.cols + 0.5) / step - 0.5 + across * self.right - along * self.down
        return interpolate(maps, rows, cols)


class _Level:
    """One level of the pyramid: the gradients of lightness and chroma, then any other contrasts."""

    def __init__(self, step: int, contrasts: list[np.ndarray]) -> None:
        self.step = step
        self.contrasts = np.log1p(np.stack(contrasts))
        self.surroundings = _blur(_halve(self.contrasts[:2]), 2)

    def features(self, points: _Points) -> Iterator[np.ndarray]:
        """Is there contrast here, more than to each side and all around, and does it run on?"""
        color, step = self.contrasts[:2], self.step
        yield points.read(self.contrasts, step)
        yield points.read(color, step, across=-1.5)
        yield points.read(color, step, across=1.5)
        yield points.read(color, step, along=-3) + points.read(color, step, along=3)
        yield points.read(self.surroundings, 2 * step)


class _CoarseLevel(_Level):
    """A level coarse enough to see the finer ones as texture."""

    def __init__(self, step: int, cues: np.ndarray) -> None:
        self.cues = _blur(cues, 0.7)
        change = _gradient(self.cues, _CROSS)
        textures = [_TEXTURE_GAIN * _norm(change[part]) for part in (_TOPHATS, _GRAIN)]
        chroma = _CHROMA_GAIN * _norm(change[_CHROMA])
        super().__init__(step, [change[0], chroma, change[_OPENED], change[_CLOSED], *textures])
        color = self.cues[_COLOR] * np.array([1, _CHROMA_GAIN, _CHROMA_GAIN], np.float32)[:, None, None]
        dy, dx = (ndimage.correlate1d(color, [-0.5, 0, 0.5], axis) for axis in (1, 2))
        # The color structure tensor, as a vector at twice the normal's angle and a trace; then L*'s slope.
        tensor = np.sum([dx * dx - dy * dy, 2 * dx * dy, dx * dx + dy * dy], axis=1)
        self.flow = _blur(np.stack([*tensor, dy[0], dx[0]]), 1)

    def features(self, points: _Points) -> Iterator[np.ndarray]:
        """Also: is the edge straight and the same at this scale, and how do its two sides differ?"""
        yield from super().features(points)
        cosine, sine, trace = points.read(self.flow[:3], self.step)
        agreement = cosine * (points.right**2 - points.down**2) + sine * 2 * points.right * points.down
        yield np.stack([np.hypot(cosine, sine), agreement]) / (trace + 0.1)
        light, dark = (points.read(self.cues, self.step, across=side) for side in (1.5, -1.5))
        change = light - dark
        yield np.arcsinh(change[[0, _OPENED, _CLOSED]] / 2)
        yield np.stack([np.log1p(_norm(change[_CHROMA])), *change[_TOPHATS], _norm(change[_GRAIN])])
        if self.step == 4:  # The two sides' color and texture hardly depend on the level, so one level gives them.
            yield from (side[part] for side in (light, dark) for part in (_COLOR, _TOPHATS))


class PixelFeatures:
    """The pyramid of an L*a*b* image, from which the features of any place are read."""

    def __init__(self, lab: np.ndarray) -> None:
        color = np.ascontiguousarray(np.moveaxis(lab, -1, 0), np.float32)
        smooth, texture = _filter(color)
        change = _gradient(smooth[_COLOR], _CROSS)
        self._finest = _Level(1, [change[0], _norm(change[_CHROMA]), _gradient(color[:1], _CROSS)[0]])
        self._coarse = []
        for level in range(1, _COARSE_LEVELS + 1):
            color, finer_texture = _halve(color), _halve(texture)
            smooth, texture = _filter(color)
            self._coarse.append(_CoarseLevel(2**level, np.concatenate([smooth, finer_texture])))
            texture = (2 * finer_texture + texture) / 3

    def at(self, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
        """The features of places that may lie between pixels, as float32 ``(places, features)``."""
        points = self._orient(_Points(rows.astype(np.float32), cols.astype(np.float32)))
        features = [part for level in [self._finest, *self._coarse] for part in level.features(points)]
        _, height, width = self._finest.contrasts.shape
        margin = np.min([rows, cols, height - 1 - rows, width - 1 - cols], axis=0).clip(0)
        # With the signed normal, a model learns on which side of an edge the true maps mark it.
        features.append(np.stack([np.log1p(margin), np.abs(points.down), points.down, points.right]))
        return np.concatenate(features, dtype=np.float32).T

    def _orient(self, points: _Points) -> _Points:
        """The points with their normals, turned toward the lighter side."""
        near, far = (points.read(level.flow, level.step) for level in self._coarse[:2])
        cosine, sine, _, dy, dx = near + far / 2
        angle = np.arctan2(sine, cosine) / 2
        down, right = np.sin(angle), np.cos(angle)
        toward_lighter = np.copysign(1, dy * down + dx * right)
        return _Points(points.rows, points.cols, toward_lighter * down, toward_lighter * right)


def _filter(color: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The color smoothed by OCCO, with L* opened and closed; and the texture that these filters remove."""
    opened, closed = _opening(color), _closing(color)
    occo = (_closing(opened) + _opening(closed)) / 2
    lightness, opened, closed = color[:1], opened[:1], closed[:1]
    horizontal, vertical, falling, rising = (np.log1p(_gradient(lightness, line)) for line in _LINES)
    tophats = np.log1p(lightness - opened), np.log1p(closed - lightness)
    return (
        np.concatenate([occo, opened, closed]),
        np.concatenate([*tophats, horizontal - vertical, falling - rising]),
    )


def _extremum(maps: np.ndarray, mask: np.ndarray, greatest: bool) -> np.ndarray:
    return np.stack([extremum(plane, mask, greatest) for plane in maps])


def _opening(maps: np.ndarray) -> np.ndarray:
    return _extremum(_extremum(maps, _SQUARE, False), _SQUARE, True)


def _closing(maps: np.ndarray) -> np.ndarray:
    return _extremum(_extremum(maps, _SQUARE, True), _SQUARE, False)


def _gradient(maps: np.ndarray, mask: np.ndarray) -> np.ndarray:
    return _extremum(maps, mask, True) - _extremum(maps, mask, False)


def _norm(pair: np.ndarray) -> np.ndarray:
    return np.sqrt(pair[0] ** 2 + pair[1] ** 2)


def _blur(maps: np.ndarray, sigma: float) -> np.ndarray:
    return ndimage.gaussian_filter(maps, sigma, axes=(1, 2), truncate=3)


def _halve(maps: np.ndarray) -> np.ndarray:
    """One pixel for each 2×2 block, weighted 1, 3, 3, 1 along each axis against aliasing."""
    _, height, width = maps.shape
    maps = np.pad(maps, [(0, 0), (1, 1 + height % 2), (1, 1 + width % 2)], mode="edge")
    maps = maps[:, :-2:2] + 3 * (maps[:, 1:-1:2] + maps[:, 2::2]) + maps[:, 3::2]
    return (maps[..., :-2:2] + 3 * (maps[..., 1:-1:2] + maps[..., 2::2]) + maps[..., 3::2]) / 64
