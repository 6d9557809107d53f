"""Golden-section search."""

from math import inf, isfinite, sqrt

from solvers.endings import Unbounded
from solvers.settings import Setting
from solvers.steps.base import Bracket, Curve, Line, StepRule
from solvers.steps.scan import falls_for_ever

_RATIO = (sqrt(5) - 1) / 2
_FARTHEST = 1e300


class Golden(StepRule):
    name = "golden"
    title = "Golden section"
    summary = "Narrows a bracket by the golden ratio. It may find a local minimiser."
    settings = (
        Setting(
            "tolerance", "tol", 1e-8, "Stop once the bracket is this short.", slider=(1e-12, 0.1), logarithmic=True
        ),
    )

    def step(self, line: Line) -> float:
        counted = line.phi()

        def phi(alpha: float) -> float:
            value = counted(alpha)
            return value if isfinite(value) else inf

        low, high = (0.0, line.largest) if line.largest < inf else _bracket(line, phi)
        tolerance = self.values["tolerance"]
        while high > 1 / _FARTHEST:
            low, high = _narrow(line, phi, low, high, tolerance)
            alpha = (low + high) / 2
            value = phi(alpha)
            if high == line.largest and phi(high) <= value:
                alpha, value = high, phi(high)
            if value <= line.value:
                return alpha
            low, high = 0.0, alpha / 2  # that valley is above φ(0), so a lower one lies nearer
            tolerance = min(tolerance, high / 1000)
        return 0.0


def _bracket(line: Line, phi: Curve) -> Bracket:
    """Double α from 1 until φ stops falling."""
    low, middle, high = 0.0, 0.0, 1.0
    values = [line.value]
    while (value := phi(high)) < values[-1] and high < _FARTHEST:
        values.append(value)
        low, middle, high = middle, high, 2 * high
    if (high >= _FARTHEST or line.f.line(line.x, line.d)(high) == -inf) and falls_for_ever(values):
        raise Unbounded
    return Bracket(low, high)


def _narrow(line: Line, phi: Curve, low: float, high: float, tolerance: float) -> Bracket:
    left, right = high - _RATIO * (high - low), low + _RATIO * (high - low)
    at_left, at_right = phi(left), phi(right)
    while True:
        if line.log is not None:
            line.log.append(Bracket(low, high))
        if high - low <= tolerance or not low < left < right < high:
            return Bracket(low, high)
        if at_left <= at_right:
            high, right, at_right = right, left, at_left
            left = high - _RATIO * (high - low)
            at_left = phi(left)
        else:
            low, left, at_left = left, right, at_right
            right = low + _RATIO * (high - low)
            at_right = phi(right)
