"""The local minimisers of any φ, found by sampling the range and polishing on φ′."""

from math import copysign, inf, isfinite, isnan

import numpy as np
from numpy.typing import NDArray

from solvers.bottomless import falls_for_ever, falls_past_overflow, floor_below, has_exponentials, plunges
from solvers.endings import Unbounded
from solvers.steps.base import EPSILON, Curve, Line
from solvers.steps.roots import crossing
from solvers.vectors import along, negative, norm

Samples = NDArray[np.float64]

# Distances along a ray, in units of max(1, ‖x‖): close samples up to 100, and then ever wider ones.
_NEAR = np.concatenate([[0.0], np.geomspace(1e-15, 1e-3, 24, endpoint=False), np.geomspace(1e-3, 100, 200)])
_RAY = np.concatenate([_NEAR, np.geomspace(120, 1e12, 60), np.geomspace(1e16, 1e280, 34)])
_SEGMENT = np.concatenate([[0.0], np.geomspace(1e-15, 1 / 512, 32, endpoint=False), np.arange(1, 513) / 512])
_MOST_VALLEYS = 64
_HALVINGS = 120
_ROUNDING = 1e-11


def scanned_valleys(line: Line) -> list[float]:
    """The local minimisers of φ in (0, largest] that could be the lowest, in order."""
    if line.largest < inf:
        alphas = _SEGMENT * line.largest
        values = _sample(line, alphas)
    else:
        alphas, values = _scan_ray(line)
    values[values == -inf] = inf
    slope = line.slope()
    if isnan(slope(float(alphas[values.argmin()]))):
        _drop_specks(line, alphas, values)
    lowest = float(values.min())
    if line.value - lowest <= _ROUNDING * abs(line.value) or line.hidden((line.value - lowest) / 8):
        return _first_valley(line, slope, alphas)

    # Where φ levels off for ever it has no minimiser. Stop where rounding can no longer tell φ from its limit.
    level = lowest + EPSILON * (line.value - lowest)
    levels_off = line.largest == inf and values[-1] <= level
    valleys = []
    for index in _promising(values):
        if levels_off and values[index - 1] <= level:
            valleys.append(float(alphas[np.flatnonzero(values[:index] > level)[-1] + 1]))
        else:
            valleys.append(_polish(line, slope, alphas, values, index))
    return valleys


def _sample(line: Line, alphas: Samples) -> Samples:
    """φ at each α, with +∞ where it is undefined."""
    line.f_count += len(alphas)
    return np.fmin(line.f.values(_points(line, alphas)), inf)


def _points(line: Line, alphas: Samples) -> list[Samples]:
    with np.errstate(all="ignore"):
        return [xi + alphas * di for xi, di in zip(line.x, line.d, strict=True)]


def _scan_ray(line: Line) -> tuple[Samples, Samples]:
    """Sample the whole ray, and then evenly the stretch of it where φ is below φ(0)."""
    with np.errstate(over="ignore"):
        alphas = np.minimum(_RAY * (max(1.0, norm(line.x)) / norm(line.d)), 1e307)
    values = _sample(line, alphas)
    _refuse_bottomless(line, values)
    near = len(_NEAR)
    if values[near:].min() < line.value and _only_ripples(values[:near], values[near:]):
        alphas, values = alphas[:near], values[:near]
    below = np.flatnonzero((values < line.value) & (values > -inf))
    if not below.size:
        return alphas, values
    reach = min(max(min(below[-1], near), np.where(values > -inf, values, inf).argmin()) + 8, len(alphas) - 1)
    even = _SEGMENT[-512:-1:2] * alphas[reach]
    alphas, values = np.concatenate([alphas, even]), np.concatenate([values, _sample(line, even)])
    order = alphas.argsort(kind="stable")
    return alphas[order], values[order]


def _refuse_bottomless(line: Line, values: Samples) -> None:
    """Raise if φ falls without limit. −∞ alone does not show that: a part of f, such as exp, may have overflowed."""
    finite = np.flatnonzero(np.isfinite(values))
    last, lowest = finite[-1], values[finite].min()
    if lowest < floor_below(line.value, line.g):
        raise Unbounded
    if values[last] > lowest:
        return
    if last == len(values) - 1:
        if falls_for_ever(values[-13:].tolist()):
            raise Unbounded
    elif (values[last + 1] == -inf or has_exponentials(line.f)) and falls_past_overflow(line.f, line.x, line.d):
        raise Unbounded


def _drop_specks(line: Line, alphas: Samples, values: Samples) -> None:
    """Ignore stretches where f has stray values but no gradient, as xˣ has at the negative integers."""
    line.g_count += len(alphas)
    missing = np.pad(np.isnan(line.f.gradients(_points(line, alphas))).any(axis=0), 1, constant_values=True)
    values[missing[:-2] & missing[1:-1] & missing[2:]] = inf


def _only_ripples(near: Samples, far: Samples) -> bool:
    """Whether φ just oscillates for ever, so that it has no lowest valley and the near ones are the sensible choice."""
    near, far = near[np.isfinite(near)], far[np.isfinite(far)]
    turns = np.count_nonzero((far[1:-1] < far[:-2]) & (far[1:-1] < far[2:]))
    return turns > 8 and near.min() - far.min() < near.max() - near.min()


def _promising(values: Samples) -> list[int]:
    """The samples that are lower than their neighbours: the first, and those whose valley could be the lowest."""
    inner = values[1:]
    after = np.append(values[2:], inf)
    dips = np.flatnonzero((inner < values[:-1]) & (inner <= after) & (inner < inf))
    if len(dips) > 1:
        rise = np.maximum(values[dips], after[dips]) - inner[dips]
        keep = inner[dips] - rise <= values.min()
        keep[(inner[dips] < values[0] - _ROUNDING * abs(values[0])).argmax()] = True
        dips = dips[keep]
    if len(dips) > _MOST_VALLEYS:
        half = _MOST_VALLEYS // 2
        dips = np.union1d(dips[:half], dips[inner[dips].argsort()[:half]])
    return (dips + 1).tolist()


def _polish(line: Line, slope: Curve, alphas: Samples, values: Samples, index: int) -> float:
    """The bottom of the valley around a sample. Raises Unbounded if that is a pole."""
    sample, depth = float(alphas[index]), float(values[index])
    at_start = slope(sample)
    if at_start == 0 or isnan(at_start):  # perhaps level ground, whose near edge is the smallest α of the tie
        index -= 1
        if not (at_start := slope(float(alphas[index]))) < 0:
            return sample
    beside = index + 1 if at_start < 0 else index - 1
    if beside == len(alphas):
        return sample
    phi = line.phi()
    bottom = _bottom(phi, slope, float(alphas[index]), float(alphas[beside]), float(values[index]), at_start)
    if plunges(line.f, along(line.x, bottom, line.d), negative(line.d) if at_start < 0 else line.d):
        raise Unbounded
    return bottom if phi(bottom) <= depth + _ROUNDING * (line.value - depth + abs(depth)) else sample


def _bottom(phi: Curve, slope: Curve, a: float, b: float, depth: float, at_a: float) -> float:
    """Where φ, which falls from a towards b, stops falling: at a root of φ′, on level ground, or at a wall."""
    sign, at_b = copysign(1.0, at_a), slope(b)
    for _ in range(_HALVINGS):
        if -inf < sign * at_b < 0:
            root = crossing(slope, a, b, at_a, at_b)
            if -inf < phi(root) <= depth + _ROUNDING * abs(depth) and slope(root - _ROUNDING * root) != 0:
                return root
        middle = (a + b) / 2
        if middle in (a, b):
            break
        value, at_middle = phi(middle), slope(middle)
        if sign * at_middle > 0 and -inf < value <= depth + _ROUNDING * abs(depth):
            a, depth, at_a = middle, value, at_middle
        elif at_middle == 0 and sign > 0 and value <= depth:
            a, depth = middle, value
        else:
            b, at_b = middle, at_middle
    return b if -inf < phi(b) <= depth else a


def _first_valley(line: Line, slope: Curve, alphas: Samples) -> list[float]:
    """When rounding hides the fall of φ, φ′ still shows where it ends."""
    low, at_low = 0.0, line.delta
    for high in [*alphas[1::8].tolist(), float(alphas[-1])]:
        at_high = slope(high)
        if not isfinite(at_high):
            break
        if at_high >= 0:
            return [crossing(slope, low, high, at_low, at_high)]
        low, at_low = high, at_high
    return [low]
