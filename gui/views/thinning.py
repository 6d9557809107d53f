"""Fewer points to draw, with no extreme lost."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]
_WHOLE = 2048  # this many first rows are always kept: a run does most of its moving early
_BLOCKS, _FIRST_BLOCK = 512, 8


class Thinner:
    """Chooses rows of a growing table: for each block of rows, those where a column is least or greatest."""

    def __init__(self, columns: Callable[[slice | Indices], NDArray[np.float64]]) -> None:
        self._columns = columns
        self._block, self._done = _FIRST_BLOCK, _WHOLE
        self._kept: list[Indices] = []  # arrays with a line for each block

    def rows(self, length: int, around: int = 0) -> Indices:
        """The rows to draw, in order, with all of those next to row `around`. Only new rows are looked at."""
        if length <= 2 * _WHOLE:
            return np.arange(length)
        while length - _WHOLE >= _BLOCKS * self._block:
            self._double()
        end = self._done + (length - self._done) // self._block * self._block
        if end > self._done:
            self._kept = [np.concatenate([*self._kept, self._scan(self._done, end, self._block)])]
            self._done = end
        rest = [self._scan(end, length, length - end)] if length > end else []
        near = np.arange(max(0, around - 50), min(length, around + 50))
        parts = [np.arange(_WHOLE), *self._kept, *rest, near, np.array([length - 1])]
        rows = np.sort(np.concatenate([part.ravel() for part in parts]))
        return rows[np.append(True, rows[1:] != rows[:-1])]

    def _double(self) -> None:
        """Join the blocks in pairs. The extremes of a pair are among those that were kept for its halves."""
        self._block *= 2
        pairs = (self._done - _WHOLE) // self._block
        self._done = _WHOLE + pairs * self._block
        rivals = [kept[: 2 * pairs].reshape(pairs, -1) for kept in self._kept if pairs]
        self._kept = [
            np.take_along_axis(rows, _extremes(self._columns(rows.ravel()).reshape(*rows.shape, -1)), axis=1)
            for rows in rivals
        ]

    def _scan(self, first: int, end: int, block: int) -> Indices:
        blocks = self._columns(slice(first, end)).reshape((end - first) // block, block, -1)
        return _extremes(blocks) + np.arange(first, end, block)[:, None]


def _extremes(blocks: NDArray[np.float64]) -> Indices:
    """For each block, the places of each column's least and greatest values."""
    missing = np.isnan(blocks)
    return np.hstack([np.where(missing, np.inf, blocks).argmin(1), np.where(missing, -np.inf, blocks).argmax(1)])
