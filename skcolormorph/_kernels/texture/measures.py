"""Loops of the color texture descriptor, over contiguous float32 planes."""

import numpy as np
from numba import float32, int32, int64, uint8, uintp

from .._jit import inlined, kernel

_STEPS = 256  # Packed channels and percentiles count in 1/256 of a Lab unit.
_LANES = 128  # Independent float32 sums. They are added into float64 before they grow long enough to lose precision.


@inlined
def _to_steps(level: float) -> int:
    """A Lab coordinate as 16 bits."""
    return int32(np.rint(level * float32(_STEPS))) + 128 * _STEPS


@inlined
def _from_steps(steps: int) -> float:
    return float32(int32(steps)) * float32(1 / _STEPS) - float32(128)


@kernel
def order_statistics(lab: np.ndarray, places: np.ndarray) -> np.ndarray:
    """What each Lab plane would hold at these increasing places if it were sorted, to the nearest step.

    Counting by the high byte, and then by the low one, is several times faster than sorting.
    """
    planes, found = lab.reshape(3, -1), np.empty((3, len(places)))
    for c in range(3):
        coarse, fine = np.zeros(256, np.int64), np.zeros(256 * 256, np.uint32)
        for level in planes[c]:
            steps = uintp(_to_steps(level))
            coarse[steps >> uintp(8)] += 1
            fine[steps] += 1
        high, below = 0, 0
        for k, place in enumerate(places):
            while below + coarse[high] <= place:
                high, below = high + 1, below + coarse[high]
            step, reached = 256 * high, below + fine[256 * high]
            while reached <= place:
                step, reached = step + 1, reached + fine[step + 1]
            found[c, k] = _from_steps(step)
    return found


@kernel
def block_means(planes: np.ndarray, height: int, width: int) -> np.ndarray:
    """The mean of each block. Pixels that fill no block are left out, half at either end."""
    count, rows, cols = planes.shape
    top, left = rows % height // 2, cols % width // 2
    means = np.empty((count, rows // height, cols // width), np.float32)
    for c in range(count):
        for y in range(rows // height):
            sums = np.zeros(cols)  # In float64 they are exact, so equal blocks tie however they are turned.
            for down in range(height):
                row = planes[c, top + y * height + down]
                for x in range(cols):
                    sums[x] += row[x]
            for x in range(cols // width):
                total = 0.0
                for across in range(width):
                    total += sums[left + x * width + across]
                means[c, y, x] = total / (height * width)
    return means


@kernel
def nearest_in_blocks(
    lab: np.ndarray, ranks: np.ndarray, valid: np.ndarray | None, means: np.ndarray, side: int
) -> np.ndarray:
    """The flat index of the pixel that is nearest to the mean in each block of `block_means`.

    A valid pixel is preferred, and in a tie the greater rank, so that a flipped image chooses the same color.
    """
    rows, cols = ranks.shape
    height, width = min(side, rows), min(side, cols)
    chosen = np.empty(means.shape[1:], np.intp)
    for y, x in np.ndindex(chosen.shape):
        top, left = rows % height // 2 + y * height, cols % width // 2 + x * width
        least, best = np.inf, (top, left)
        for row in range(top, top + height):
            for col in range(left, left + width):
                square = 0.0
                for c in range(3):
                    square += (lab[c, uintp(row), uintp(col)] - means[c, y, x]) ** 2
                if valid is not None and not valid[row, col]:
                    square += 1e9
                if square < least or (square == least and ranks[row, col] > ranks[best]):
                    least, best = square, (row, col)
        chosen[y, x] = best[0] * cols + best[1]
    return chosen


@kernel
def look_up(tables: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    """``tables[:, ranks]``, clipped."""
    cells, last = ranks.reshape(-1), uintp(tables.shape[1] - 1)
    planes = np.empty((len(tables), len(cells)), tables.dtype)
    for c in range(len(tables)):
        for i in range(len(cells)):
            planes[c, i] = tables[c, min(uintp(cells[i]), last)]
    return planes.reshape((len(tables), *ranks.shape))


@kernel
def moments(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The means and the covariance matrix of a few long rows; several times faster than BLAS at this shape.

    Exact arithmetic allows vector instructions only across independent sums, so each vector lane keeps its own.
    """
    count, length = rows.shape
    shifts = np.empty(count)
    for i in range(count):  # Near the mean, so that float32 products do not cancel.
        shifts[i] = float32(rows[i, :: length // 256 + 1].astype(np.float64).mean())
    block, sums = np.zeros((count + 1, 4 * _LANES), np.float32), np.zeros((count, count + 1))
    block[count] = 1  # Products with this row are the plain sums.
    lanes = np.empty((count, count + 1, _LANES), np.float32)
    for first in range(0, length, 256 * _LANES):
        lanes[:] = 0
        for start in range(first, min(first + 256 * _LANES, length), 4 * _LANES):
            filled = min(4 * _LANES, length - start)
            for i in range(count):
                for x in range(uintp(filled)):
                    block[i, x] = rows[i, uintp(start) + x] - float32(shifts[i])
                block[i, filled:] = 0
            _add_products(block, lanes)
        for i in range(count):
            for j in range(i, count + 1):
                for x in range(_LANES):
                    sums[i, j] += lanes[i, j, x]
    means, covariance = sums[:, count] / length, np.empty((count, count))
    for i in range(count):
        for j in range(i, count):
            covariance[i, j] = covariance[j, i] = sums[i, j] / length - means[i] * means[j]
    return shifts + means, covariance


@kernel
def _add_products(block: np.ndarray, lanes: np.ndarray) -> None:
    for i in range(len(lanes)):
        for j in range(i, len(block)):
            for x in range(_LANES):
                total = lanes[i, j, x]
                for part in range(4):
                    total += block[i, x + part * _LANES] * block[j, x + part * _LANES]
                lanes[i, j, x] = total


@kernel
def means_and_variances(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and variance of each row. They are accurate only if the mean is not much larger than the spread."""
    count, length = rows.shape
    totals, lanes = np.zeros((2, count)), np.empty((2, _LANES), np.float32)
    for i in range(count):
        for first in range(0, length, 256 * _LANES):
            lanes[:] = 0
            for start in range(first, min(first + 256 * _LANES, length), _LANES):
                for x in range(uintp(min(_LANES, length - start))):
                    value = rows[i, uintp(start) + x]
                    lanes[0, x] += value
                    lanes[1, x] += value * value
            for x in range(_LANES):
                totals[0, i] += lanes[0, x]
                totals[1, i] += lanes[1, x]
    means = totals[0] / length
    return means, np.maximum(totals[1] / length - means * means, 0)


@kernel
def _eight_neighbors(plane: np.ndarray, reach: int) -> np.ndarray:
    """Each pixel's eight neighbors about ``reach`` away, counter-clockwise. The border pixels repeat outward."""
    rows, cols = plane.shape
    neighbors = np.empty((8, rows, cols), np.float32)
    for k in range(8):
        down, across = round(-reach * np.sin(k * np.pi / 4)), round(reach * np.cos(k * np.pi / 4))
        in_image = range(uintp(max(-across, 0)), uintp(max(cols - max(across, 0), 0)))
        for y in range(rows):
            source = min(max(y + down, 0), rows - 1)
            neighbors[k, y] = plane[source, -1 if across > 0 else 0]
            for x in in_image:
                neighbors[k, y, x] = plane[source, x + uintp(across)]
    return neighbors


@kernel
def root_differences(one: np.ndarray, other: np.ndarray, out: np.ndarray) -> None:
    """``out`` becomes √|one − other|."""
    a, b, roots = one.reshape(-1), other.reshape(-1), out.reshape(-1)
    for i in range(len(roots)):
        roots[i] = np.sqrt(abs(a[i] - b[i]))


@kernel
def line_responses(center: np.ndarray, reach: int, out: np.ndarray) -> None:
    """Three maps for each of four lines through a pixel: √|slope|, √|bend| with the bend's sign, and √|bend|."""
    pixels, neighbors, maps = center.reshape(-1), _eight_neighbors(center, reach).reshape(8, -1), out.reshape(12, -1)
    for k in range(4):
        ahead, behind, slopes, ridges, strengths = neighbors[k], neighbors[k + 4], maps[k], maps[k + 4], maps[k + 8]
        root_differences(ahead, behind, slopes)
        for i in range(len(pixels)):
            bend = (pixels[i] - ahead[i]) + (pixels[i] - behind[i])
            root = np.sqrt(abs(bend))
            ridges[i], strengths[i] = np.copysign(root, bend), root


@kernel
def pack(lab: np.ndarray, reference: np.ndarray, shell: float) -> np.ndarray:
    """A key per pixel that compares as (−⌊distance to ``reference`` / ``shell``⌋, L, a, b), 16 bits each."""
    planes = lab.reshape(3, -1)
    keys = np.empty(planes.shape[1], np.int64)
    for i in range(len(keys)):
        key, square = 0, float32(0)
        for c in range(3):
            key = (key << 16) | _to_steps(planes[c, i])
            square += (planes[c, i] - reference[c]) * (planes[c, i] - reference[c])
        keys[i] = key - (int64(int32(np.sqrt(square) / float32(shell))) << 48)
    return keys.reshape(lab.shape[1:])


@kernel
def unpack(keys: np.ndarray) -> np.ndarray:
    """The Lab planes of packed pixels."""
    cells = keys.reshape(-1)
    lab = np.empty((3, len(cells)), np.float32)
    for c in range(3):
        for i in range(len(cells)):
            lab[c, i] = _from_steps((cells[i] >> (32 - 16 * c)) & 0xFFFF)
    return lab.reshape((3, *keys.shape))


@kernel
def pattern_codes(center: np.ndarray, reach: int) -> np.ndarray:
    """For each pixel, a bit for each of the eight neighbors that exceeds it."""
    pixels, neighbors = center.reshape(-1), _eight_neighbors(center, reach).reshape(8, -1)
    codes = np.zeros(len(pixels), np.uint8)
    for k in range(8):
        bit = uint8(1 << k)
        for i in range(len(pixels)):
            codes[i] |= bit if neighbors[k, i] > pixels[i] else uint8(0)
    return codes.reshape(center.shape)


@kernel
def slope_harmonics(plane: np.ndarray, faint: float, out: np.ndarray) -> None:
    """The cosine and sine of twice, and of four times, the angle of the slope. They fade where it is ``faint``."""
    ring, maps = _eight_neighbors(plane, 1).reshape(8, -1), out.reshape(4, -1)
    across, up = np.empty(plane.size, np.float32), np.empty(plane.size, np.float32)
    for i in range(plane.size):  # Scharr's weights, under which the angle hardly depends on the grid.
        rising, falling = ring[1, i] - ring[5, i], ring[3, i] - ring[7, i]
        across[i] = float32(10 / 32) * (ring[0, i] - ring[4, i]) + float32(3 / 32) * (rising - falling)
        up[i] = float32(10 / 32) * (ring[2, i] - ring[6, i]) + float32(3 / 32) * (rising + falling)
    for i in range(plane.size):
        x, y = across[i], up[i]
        inverse = float32(1) / (x * x + y * y + float32(faint * faint))
        maps[0, i], maps[1, i] = (x * x - y * y) * inverse, float32(2) * x * y * inverse
    for i in range(plane.size):
        cosine, sine = maps[0, i], maps[1, i]
        maps[2, i], maps[3, i] = cosine * cosine - sine * sine, float32(2) * cosine * sine
