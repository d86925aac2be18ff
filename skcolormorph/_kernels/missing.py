"""Finding and restoring missing pixels, which numpy does slowly because the axis of channels is so short."""

import numpy as np
from numba import uint8, uint64, uintp

from ._jit import allocation_free_kernel, inlined

_BLOCK = 512


def none_of(flags: np.ndarray) -> np.ndarray:
    """``~flags.any(axis=-1)``."""
    flags, out = np.ascontiguousarray(flags), np.empty(flags.shape[:-1], bool)
    if flags.shape[-1] == 1:
        return np.logical_not(flags[..., 0], out=out)
    if flags.shape[-1] != 3:
        return np.logical_not(np.einsum("...c->...", flags), out=out)
    _none_of_three(flags.reshape(-1).view(np.uint8), out.reshape(-1).view(np.uint8))
    return out


def put_back(out: np.ndarray, source: np.ndarray, valid: np.ndarray) -> None:
    """``out[~valid] = source[~valid]``, for a contiguous ``out``; ``source`` may be a single color."""
    unsigned, channels = f"u{out.itemsize}", out.size // valid.size
    cells, flags = np.ascontiguousarray(source, out.dtype).reshape(-1), np.ascontiguousarray(valid).reshape(-1)
    is_one_color = cells.size < out.size
    cells = np.tile(cells, _BLOCK) if is_one_color else cells
    _put_back(out.reshape(-1).view(unsigned), cells.view(unsigned), flags.view(np.uint8), channels, is_one_color)


@allocation_free_kernel
def _none_of_three(flags: np.ndarray, out: np.ndarray) -> None:
    for i in range(uintp(len(out))):
        at = uintp(3) * i
        out[i] = (flags[at] | flags[at + uintp(1)] | flags[at + uintp(2)]) == 0


@allocation_free_kernel
def _put_back(out: np.ndarray, source: np.ndarray, valid: np.ndarray, channels: int, is_one_color: bool) -> None:
    """Skip the blocks that are all valid. In the others, pixels may be missing at random, so avoid branches."""
    for start in range(0, len(valid), _BLOCK):
        flags, targets = valid[start : start + _BLOCK], out[start * channels :]
        sources = source[0 if is_one_color else start * channels :]
        all_valid = uint8(1)
        for i in range(uintp(len(flags))):
            all_valid = uint8(all_valid & flags[i])
        if all_valid:
            continue
        if channels == 1:
            for i in range(uintp(len(flags))):
                _copy_unless(targets, sources, i, flags[i])
        elif channels == 3:
            for i in range(uintp(len(flags))):
                for c in range(uintp(3)):
                    _copy_unless(targets, sources, uintp(3) * i + c, flags[i])
        else:
            for i in range(uintp(len(flags))):
                for c in range(uintp(channels)):
                    _copy_unless(targets, sources, uintp(channels) * i + c, flags[i])


@inlined
def _copy_unless(targets: np.ndarray, sources: np.ndarray, at: int, keep: int) -> None:
    replaced_bits = uint64(keep != 0) - uint64(1)  # None if the target is kept, and else all.
    targets[at] ^= (targets[at] ^ sources[at]) & replaced_bits
