"""The local minimisers of any φ, found by sampling the range and polishing on φ′."""

from collections.abc import Sequence
from math import inf, isfinite

import numpy as np
from numpy.typing import NDArray

from solvers.endings import BOTTOMLESS, Unbounded
from solvers.steps.base import Curve, Line
from solvers.steps.roots import crossing
from solvers.vectors import norm

Samples = NDArray[np.float64]

# Distances along a ray, in units of max(1, ‖x‖): close samples up to 100, and then ever wider ones.
_NEAR = np.concatenate([[0.0], np.geomspace(1e-15, 1e-3, 24, endpoint=False), np.geomspace(1e-3, 100, 200)])
_RAY = np.concatenate([_NEAR, np.geomspace(120, 1e12, 60), np.geomspace(1e16, 1e280, 34)])
_SEGMENT = np.concatenate([[0.0], np.geomspace(1e-15, 1 / 512, 32, endpoint=False), np.arange(1, 513) / 512])
_MOST_VALLEYS = 64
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
    if line.value - values.min() <= _ROUNDING * abs(line.value):
        return _first_valley(line, slope, alphas)
    return [_polish(line, slope, alphas, values, index) for index in _promising(values)]


def falls_for_ever(values: Sequence[float]) -> bool:
    """Whether falling samples at geometrically spaced α show no sign of levelling off."""
    if len(values) < 3:
        return values[-1] < values[0]
    third = max(1, (len(values) - 1) // 3)
    return values[-1 - third] - values[-1] >= (values[-1 - 2 * third] - values[-1 - third]) / 2 > 0


def _sample(line: Line, alphas: Samples) -> Samples:
    """φ at each α, with +∞ where it is undefined."""
    line.f_count += len(alphas)
    with np.errstate(all="ignore"):
        values = line.f.values([xi + alphas * di for xi, di in zip(line.x, line.d, strict=True)])
    return np.fmin(values, inf)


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
    if values[len(_NEAR) :].min() >= line.value and values.min() > -inf:
        return
    finite = np.flatnonzero(np.isfinite(values))
    last, lowest = finite[-1], values[finite].min()
    if lowest < -BOTTOMLESS * max(1.0, abs(line.value)):
        raise Unbounded
    if values[last] == lowest and (last == len(values) - 1 or values[last + 1] == -inf):
        if falls_for_ever(values[max(0, last - 12) : last + 1].tolist()):
            raise Unbounded


def _only_ripples(near: Samples, far: Samples) -> bool:
    """Whether φ just oscillates for ever, so that it has no lowest valley and the near ones are the sensible choice."""
    near, far = near[np.isfinite(near)], far[np.isfinite(far)]
    turns = np.count_nonzero((far[1:-1] < far[:-2]) & (far[1:-1] < far[2:]))
    return turns > 8 and near.min() - far.min() < near.max() - near.min()


def _promising(values: Samples) -> list[int]:
    """The samples that are lower than their neighbours, and whose valley could reach below the lowest sample."""
    padded = np.concatenate([[inf], values, [inf]])
    dips = np.flatnonzero((values < padded[:-2]) & (values <= padded[2:]))
    if len(dips) > 1:
        rise = np.maximum(padded[dips], padded[dips + 2]) - values[dips]
        dips = dips[(values[dips] - rise <= values.min()) & (dips > 0)]
    if len(dips) > _MOST_VALLEYS:
        half = _MOST_VALLEYS // 2
        dips = np.union1d(dips[:half], dips[values[dips].argsort()[:half]])
    return dips.tolist()  # type: ignore[no-any-return]


def _polish(line: Line, slope: Curve, alphas: Samples, values: Samples, index: int) -> float:
    """The bottom of the valley around a sample: where φ′ turns positive, or where the domain ends."""
    centre = float(alphas[index])
    at_centre = slope(centre)
    if at_centre == 0:
        return centre
    beside = index + 1 if at_centre < 0 else index - 1
    if not 0 <= beside < len(alphas):
        return centre
    phi, wall, other = line.phi(), inf if beside > index else -inf, float(alphas[beside])

    def fenced(alpha: float) -> float:
        at_alpha = slope(alpha)
        return at_alpha if isfinite(at_alpha) and (values[beside] < inf or isfinite(phi(alpha))) else wall

    at_centre = at_centre if isfinite(at_centre) else -wall
    for _ in range(60):  # a hump may hide between the two samples: close in until φ′ has the other sign
        at_other = fenced(other)
        if (at_other < 0) != (at_centre < 0):
            bottom = crossing(fenced, centre, other, at_centre, at_other)
            return bottom if phi(bottom) <= values[index] + _ROUNDING * abs(values[index]) else centre
        other = (centre + other) / 2
    return centre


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
