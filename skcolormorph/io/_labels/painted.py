"""Finding the paint in a picture of strokes. A color is one number here, its code: 0xRRGGBB."""

import numpy as np

from .._raster.raster import in_any_channel

UNPAINTED = -1
MAX_CRISP_COLORS = 32  # More colors than this are the blends along a soft brush's edge.

_BLACK, _WHITE = 0, 0xFFFFFF
_MAX_COLORS = 256
_TOLERANCE = 24  # In levels: what rounding does to the color of a half transparent pixel.


def color_codes(image: np.ndarray) -> np.ndarray:
    """The code of each pixel of an 8-bit RGB or RGBA image."""
    return image[..., :3] @ np.array([2**16, 2**8, 1], np.int32)


def has_transparency(image: np.ndarray) -> bool:
    """Whether some pixel is fully transparent."""
    return image.shape[-1] == 4 and not image[..., 3].all()


def has_soft_edges(image: np.ndarray) -> bool:
    """Whether the opacity has more than two levels, as a soft brush gives it."""
    return image.shape[-1] == 4 and len(np.unique(image[..., 3])) > 2


def find_paint(name: str, image: np.ndarray, underneath: np.ndarray | None) -> np.ndarray:
    """The code of each painted pixel. The rest is transparent, a black or white ground, or the image `underneath`."""
    codes = color_codes(image)
    if has_transparency(image):
        painted = image[..., 3] > image[..., 3].max() // 2
    else:
        grounds = [codes == _BLACK, codes == _WHITE]
        if underneath is not None and underneath.shape[:2] == codes.shape:
            grounds.append(~in_any_channel(image[..., :3] != np.atleast_3d(underneath)[..., :3]))
        painted = ~max(grounds, key=np.count_nonzero)
        if painted.mean() > 0.7 and len(np.unique(codes)) > _MAX_COLORS:
            raise ValueError(
                f"'{name}' looks like a photograph, not like labels. Paint on a transparent layer, and save only that."
            )
    codes[~painted] = UNPAINTED
    has_blends = has_soft_edges(image) or len(np.unique(codes[painted])) > MAX_CRISP_COLORS
    return _without_blends(codes) if has_blends else codes


def _without_blends(codes: np.ndarray) -> np.ndarray:
    """Keep the colors that fill a block of 3 × 3 pixels or a twentieth of the paint, and those that are near them."""
    from scipy import ndimage  # Importing this folder does not load SciPy.

    painted = codes != UNPAINTED
    colors, color_of_pixel, counts = np.unique(codes[painted], return_inverse=True, return_counts=True)
    solid_colors = codes[painted & (ndimage.minimum_filter(codes, 3) == ndimage.maximum_filter(codes, 3))]
    is_kept = np.isin(colors, solid_colors) | (20 * counts >= counts.sum())
    most_common_first = np.argsort(-counts, kind="stable")
    replacements = np.full(len(colors), UNPAINTED)
    for index in most_common_first[is_kept[most_common_first]][:_MAX_COLORS]:
        if replacements[index] == UNPAINTED:
            is_near = _distance(colors, colors[index]) <= _TOLERANCE
            replacements[is_near & (replacements == UNPAINTED)] = colors[index]
    codes[painted] = replacements[color_of_pixel]
    return codes


def _distance(codes: np.ndarray, code: int) -> np.ndarray:
    """The greatest difference in any one channel."""
    return np.max([np.abs((codes >> shift & 255) - (code >> shift & 255)) for shift in (16, 8, 0)], axis=0)
