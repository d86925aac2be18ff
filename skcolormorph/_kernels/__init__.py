"""Compiled loops over plain arrays. They trust their arguments, and only they import numba.

Indices are often cast to ``uintp``: numba then skips its test for negative indices, and LLVM can use vector
instructions. A ``cost`` is a rough time in nanoseconds, by which `threads` cuts work into pieces.
"""
