"""How a run ends, and the sentence that says why."""

import math
from enum import StrEnum
from typing import NamedTuple

from solvers.formula import Objective
from solvers.number import show, show_point
from solvers.problem import Stop
from solvers.vectors import Point, along, difference, dot, norm

BOTTOMLESS = 1e100  # f this many times below its first size has fallen without limit
_BLOWN_UP = 1e50  # iterates this many times their first size have diverged
_FAR_GONE = 1e6  # the same, for a run that is out of iterations and still rising
_PATIENCE = 200  # line searches in a row that lower neither f nor |δ|


class Status(StrEnum):
    CONVERGED = "converged"
    MAX_ITERATIONS = "max-iterations"
    UNBOUNDED = "unbounded"
    DIVERGED = "diverged"
    UNDEFINED = "undefined"
    STALLED = "stalled"


class Ending(NamedTuple):
    status: Status
    message: str


class Unbounded(Exception):
    """Raised by a step rule when φ falls without limit."""


class Referee:
    """Watches one run, and says when and why it is over."""

    def __init__(self, f: Objective, stop: Stop, start: Point, value: float, *, searching: bool, compact: bool) -> None:
        self._f, self._stop = f, stop
        self._searching, self._compact = searching, compact
        self._first = self._before = self._lowest = value
        self._size = max(1.0, norm(start))
        self._floor = -math.inf if compact else -BOTTOMLESS * max(1.0, abs(value))
        self._tolerance = stop.delta or 0.0
        self._smallest_delta = math.inf
        self._idle = 0

    def at_point(self, k: int, x: Point, value: float, g: Point, delta: float, previous: Point | None) -> Ending | None:
        """The ending at x_k, if the run goes no further. `previous` is x_{k−1} when the last step moved."""
        stop = self._stop
        if -delta <= self._tolerance:
            reason = "δ = 0" if delta == 0 else f"|δ| = {show(-delta, 3)} ≤ {show(self._tolerance)}"
            return self._converged(k, x, reason)
        if stop.gradient is not None and norm(g) <= stop.gradient:
            return self._converged(k, x, f"‖∇f‖ = {show(norm(g), 3)} ≤ {show(stop.gradient)}")
        if stop.progress is not None and previous and (moved := math.dist(x, previous)) <= stop.progress:
            return self._converged(k, x, f"the progress of the last step, {show(moved, 3)}, is ≤ {show(stop.progress)}")
        if value < self._floor:
            return self.unbounded(k)
        if k >= stop.max_iterations:
            return self._out_of_iterations(k, x, value, delta)
        self._before = value
        if value < self._lowest:
            self._lowest, self._idle = value, 0
        elif not self._searching:
            if value >= self._first and norm(x) > _BLOWN_UP * self._size:
                return self._diverged(k)
        elif -delta < self._smallest_delta:
            self._smallest_delta, self._idle = -delta, 0
        else:
            self._idle += 1
            if self._idle > _PATIENCE:
                return self.stalled(k, x, g, delta)
        return None

    def unbounded(self, k: int) -> Ending:
        way = "falls" if self._f.sign > 0 else "rises"
        goal = "minimum" if self._f.sign > 0 else "maximum"
        return Ending(Status.UNBOUNDED, f"Unbounded after {_steps(k)}: f {way} without limit, so it has no {goal}.")

    def stalled(self, k: int, x: Point, g: Point, delta: float) -> Ending:
        if self._at_pole(x, g):
            return self.unbounded(k)
        at_kink = not self._f.smooth_at(x, 1e-9 * max(1.0, norm(x)))
        cause = "a kink of f" if at_kink else "rounding"
        where = f"{show_point(x)}, with |δ| = {show(-delta, 3)}"
        return Ending(
            Status.STALLED, f"Stalled after {_steps(k)} at {where}: {cause} leaves no step that makes progress."
        )

    def no_gradient(self, k: int, x: Point, previous: Point | None) -> Ending:
        """x_k has a value, but a gradient that does not exist or is too large to use."""
        g = self._f.gradient(x)
        if previous and self._at_pole(x, difference(previous, x)):
            return self.unbounded(k)
        if not math.isnan(dot(g, g)) and not self._compact and abs(value := self._f.value(x)) > _BLOWN_UP:
            return self.unbounded(k) if value < 0 else self._diverged(k)
        return Ending(Status.UNDEFINED, f"Undefined after {_steps(k)}: ∇f does not exist at {show_point(x)}.")

    def no_value(self, k: int, x: Point, landing: Point) -> Ending:
        """The step from x_k lands where f is not finite: through overflow, or outside the domain."""
        if not math.isfinite(norm(landing)):
            return self.unbounded(k) if self._f.value(x) < -_BLOWN_UP else self._diverged(k)
        phi, inside, outside = self._f.line(x, difference(landing, x)), 0.0, 1.0
        while inside < (middle := (inside + outside) / 2) < outside:
            inside, outside = (middle, outside) if math.isfinite(phi(middle)) else (inside, middle)
        if not self._compact and abs(phi(inside)) > BOTTOMLESS:
            return self.unbounded(k) if phi(inside) < 0 else self._diverged(k)
        fault = "is undefined" if math.isnan(phi(1.0)) else "is too large to compute"
        reason = f"the next step lands at {show_point(landing)}, where f {fault}"
        return Ending(Status.UNDEFINED, f"Undefined after {_steps(k)}: {reason}.")

    def _at_pole(self, x: Point, uphill: Point) -> bool:
        """Whether f plunges at x, as log does at 0: each thousandfold approach gains as much as the one before."""
        if not 0 < norm(uphill) < math.inf:
            return False
        reach = max(1.0, norm(x)) / norm(uphill)
        near, middle, far = (self._f.value(along(x, h * reach, uphill)) for h in (1e-12, 1e-9, 1e-6))
        return middle - near > max(0.9 * (far - middle), 1e-6 * abs(near)) and far > middle

    def _converged(self, k: int, x: Point, reason: str) -> Ending:
        return Ending(Status.CONVERGED, f"Converged in {_steps(k)} at {show_point(x)}: {reason}.")

    def _diverged(self, k: int) -> Ending:
        way = "fall" if self._f.sign > 0 else "rise"
        reason = f"the iterates blow up while f does not {way}. The steps are too long"
        return Ending(Status.DIVERGED, f"Diverged after {_steps(k)}: {reason}.")

    def _out_of_iterations(self, k: int, x: Point, value: float, delta: float) -> Ending:
        if value > max(self._first, self._before) and norm(x) > _FAR_GONE * self._size and not self._compact:
            return self._diverged(k)
        where = f"{show_point(x)}, with |δ| = {show(-delta, 3)}"
        return Ending(Status.MAX_ITERATIONS, f"Stopped by the limit of {_steps(k)} at {where}.")


def _steps(count: int) -> str:
    return "1 step" if count == 1 else f"{count:,} steps"
