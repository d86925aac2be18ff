"""Compiled loops over plain arrays. They trust their arguments, and only they import numba."""
