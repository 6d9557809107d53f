"""f sampled over a window, with its level lines."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple

import contourpy
import numpy as np

from solvers.analysis.slices import Array, Slice

_MARGIN = 0.08  # sampled beyond each side, so that a small pan shows no gap
_SAMPLES_AT_ONCE = 2_000_000  # divided by the formula's length: a few hundredths of a second of work
# Levels are chosen by the share of the window that lies below them, so that a narrow valley still shows.
_SHARES = np.array([0.002, 0.008, 0.02, 0.045, 0.085, 0.14, 0.21, 0.3, 0.4, 0.51, 0.63, 0.75, 0.86, 0.95])
_ARROWS = 19


class LevelLine(NamedTuple):
    level: float
    pieces: list[Array]


@dataclass(frozen=True, eq=False)
class Field:
    """`values[row, column]` is the user's f at (xs[column], ys[row]), NaN where it is undefined. A graph has one row.

    `shades` runs from 0 at the best f in view to 1 at the worst, evenly through the levels, which stand at `marks`.
    `arrows` has a row (x, y, dx, dy) for each unit vector of steepest descent on a coarse grid.
    """

    plane: Slice
    window: Array
    xs: Array
    ys: Array
    values: Array
    shades: Array
    lines: tuple[LevelLine, ...]
    marks: Array
    arrows: Array

    def level_line(self, level: float) -> list[Array]:
        return _trace(self.xs, self.ys, self.values, [level])[0].pieces


def sample_field(plane: Slice, window: Array, side: int = 320) -> Generator[None, None, Field]:
    """Sample on about side × side points. It yields between blocks of work, so that the caller can drop it."""
    size = window[1] - window[0]
    lower, upper = window[0] - _MARGIN * size, window[1] + _MARGIN * size
    empty = np.empty(0)
    if plane.is_graph:
        xs = np.linspace(lower[0], upper[0], 6 * side)
        return Field(plane, window, xs, empty, plane.values(xs)[None], empty, (), empty, empty)

    length = len(plane.model.problem.objective)
    columns, rows = np.maximum(16, size / size.max() * (side if length < 1000 else side / 2)).astype(int)
    xs, ys = np.linspace(lower[0], upper[0], columns), np.linspace(lower[1], upper[1], rows)
    values, block = np.empty((rows, columns)), max(1, _SAMPLES_AT_ONCE // (length * columns) * 4)
    for first in range(0, rows, block):
        values[first : first + block] = plane.values(xs[None, :], ys[first : first + block, None])
        yield None

    sign = plane.model.sign
    in_view = np.ix_((window[0, 1] <= ys) & (ys <= window[1, 1]), (window[0, 0] <= xs) & (xs <= window[1, 0]))
    knots = _knots(sign * values[in_view])
    steps = np.linspace(0, 1, len(knots))
    shades = np.where(np.isnan(values), np.nan, np.interp(sign * values, knots, steps))
    lines = _trace(xs, ys, values, (sign * knots[1:-1] + 0.0).tolist())
    return Field(plane, window, xs, ys, values, shades, lines, steps[1:-1], _arrows(plane, window))


def field_now(plane: Slice, window: Array, side: int) -> Field:
    """`sample_field`, without pauses."""
    sampling = sample_field(plane, window, side)
    try:
        while True:
            next(sampling)
    except StopIteration as finished:
        return finished.value


def _knots(values: Array) -> Array:
    """The least value, the levels, and the greatest value."""
    finite = np.sort(values[np.abs(values) < 1e300])
    if not finite.size or finite[-1] - finite[0] <= 1e-13 * abs(finite[0]):
        middle = finite[0] if finite.size else 0.0
        return np.array([middle - 1 - abs(middle), middle + 1 + abs(middle)])
    raw = np.unique([finite[0], *finite[(_SHARES * finite.size).astype(int)], finite[-1]])
    gaps = np.minimum(np.diff(raw)[:-1], np.diff(raw)[1:])
    levels = [_round_within(level, gap / 3) for level, gap in zip(raw[1:-1].tolist(), gaps.tolist(), strict=True)]
    return np.unique([raw[0], *levels, raw[-1]])


def _round_within(value: float, slack: float) -> float:
    """The roundest number within `slack` of a value."""
    if slack < 1e-300:
        return value
    top = math.ceil(math.log10(slack)) + 1
    for unit in (multiple * 10.0**power for power in range(top, top - 3, -1) for multiple in (1, 0.5)):
        if abs((nearest := round(value / unit) * unit) - value) <= slack:
            return float(f"{nearest:.15g}")
    return value


def _trace(xs: Array, ys: Array, values: Array, levels: list[float]) -> tuple[LevelLine, ...]:
    usable = np.where(np.abs(values) < 1e300, values, np.nan)
    tracer = contourpy.contour_generator(xs, ys, usable, line_type="Separate")
    return tuple(LevelLine(level, [np.asarray(piece) for piece in tracer.lines(level)]) for level in levels)


def _arrows(plane: Slice, window: Array) -> Array:
    gap = (window[1] - window[0]).max() / _ARROWS
    x, y = np.meshgrid(*(np.arange(low + gap / 2, high, gap) for low, high in window.T))
    dx, dy = plane.downhill(x, y)
    with np.errstate(all="ignore"):
        length = np.hypot(dx, dy)
        arrows = np.stack([x, y, dx / length, dy / length], axis=-1).reshape(-1, 4)
    return arrows[np.isfinite(arrows).all(axis=1) & np.isfinite(plane.values(x, y)).ravel()]
