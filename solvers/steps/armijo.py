"""Steps that pass the sufficient-decrease test φ(α) − φ(0) ≤ b α δ."""

from math import inf

from solvers.endings import BOTTOMLESS, Unbounded
from solvers.settings import Setting
from solvers.steps.base import Curve, Line, StepRule, Trial
from solvers.vectors import along

# Exercises often meet the test with equality (b = 1/2 at a quadratic's minimum). Rounding must not fail those.
EQUALITY = 1 - 1e-11
_MOST_TRIALS = 100_000

B = Setting("b", "b", 0.5, "The share of the predicted decrease that a step must achieve.", high=1.0)
C = Setting("c", "c", 0.5, "A step that fails the test is multiplied by c.", high=1.0)
S = Setting("s", "s", 1.0, "The first step to try.", slider=(1e-3, 100), logarithmic=True)
ADAPTIVE = Setting("adaptive", "adaptive", False, "Start each search from the last step taken, not from s.")


class Backtracking(StepRule):
    name = "backtracking"
    title = "Backtracking"
    summary = "Step splitting: start at s and shrink until f falls enough."
    settings: tuple[Setting, ...] = (B, C, S)  # type: ignore[misc]

    def step(self, line: Line) -> float:
        return self._shrink(line, self._phi(line), min(self.values["s"], line.largest))

    def _phi(self, line: Line) -> Curve:
        phi, log = line.f.line(line.x, line.d), line.log
        if log is None:
            return phi

        def logged(alpha: float) -> float:
            value = phi(alpha)
            log.append(Trial(alpha, value, -inf < value - line.value <= self._rate(line) * alpha))
            return value

        return logged

    def _rate(self, line: Line) -> float:
        return self.values["b"] * line.delta * EQUALITY

    def _shrink(self, line: Line, phi: Curve, alpha: float) -> float:
        """The first of α, cα, c²α, … that passes."""
        start, rate, c = line.value, self._rate(line), self.values["c"]
        for trials in range(1, _MOST_TRIALS):  # noqa: B007
            change = phi(alpha) - start
            if -inf < change <= rate * alpha:
                break
            if change == 0 and along(line.x, alpha, line.d) == line.x:
                alpha = 0.0
                break
            alpha *= c
        else:
            alpha = 0.0
        line.f_count += trials
        return alpha


class Armijo(Backtracking):
    name = "armijo"
    title = "Armijo"
    summary = "Shrink until f falls enough, or grow while it still does."
    settings = (B, C, S, ADAPTIVE)

    def step(self, line: Line) -> float:
        first = min(line.last_alpha if self.values["adaptive"] and line.last_alpha else self.values["s"], line.largest)
        phi = self._phi(line)
        alpha = self._shrink(line, phi, first)
        return self._grow(line, phi, alpha) if alpha == first else alpha

    def _grow(self, line: Line, phi: Curve, alpha: float) -> float:
        """The last of α, α/c, α/c², … that passes, given that α does."""
        start, rate, c, largest = line.value, self._rate(line), self.values["c"], line.largest
        floor = -BOTTOMLESS * max(1.0, abs(start)) if largest == inf else -inf
        for _ in range(_MOST_TRIALS):
            if alpha == largest:
                break
            longer = min(alpha / c, largest)
            change = phi(longer) - start
            line.f_count += 1
            if not -inf < change <= rate * longer:
                break
            if change < floor:
                raise Unbounded
            alpha = longer
        return alpha
