"""Fewer points to draw, with no extreme lost."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]
_WHOLE = 2048  # this many first rows are always kept: a run does most of its moving early
_BLOCKS = 512


class Thinner:
    """Chooses rows of a growing table: for each block of rows, those where a column is least or greatest."""

    def __init__(self, columns: Callable[[slice], NDArray[np.float64]]) -> None:
        self._columns = columns
        self._block = self._done = 0
        self._kept: Indices = np.empty(0, dtype=np.intp)

    def rows(self, length: int, around: int = 0) -> Indices:
        """The rows to draw, in order, with all of those next to row `around`. Only new rows are looked at."""
        if length <= 2 * _WHOLE:
            return np.arange(length)
        block = 1 << ((length - _WHOLE) // _BLOCKS).bit_length()
        if block != self._block:
            self._block, self._done, self._kept = block, _WHOLE, np.arange(_WHOLE)
        end = self._done + (length - self._done) // block * block
        self._kept = np.concatenate([self._kept, self._extremes(self._done, end, block)])
        self._done = end
        near = np.arange(max(0, around - 50), min(length, around + 50))
        return np.unique(np.concatenate([self._kept, self._extremes(end, length, length - end), near, [length - 1]]))

    def _extremes(self, first: int, end: int, block: int) -> Indices:
        if end <= first:
            return np.empty(0, dtype=np.intp)
        blocks = self._columns(slice(first, end)).reshape((end - first) // block, block, -1)
        missing = np.isnan(blocks)
        least, greatest = np.where(missing, np.inf, blocks).argmin(1), np.where(missing, -np.inf, blocks).argmax(1)
        return (np.hstack([least, greatest]) + np.arange(first, end, block)[:, None]).ravel()
