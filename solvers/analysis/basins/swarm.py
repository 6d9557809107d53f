"""The loop of the three lecture methods, on thousands of starts at once.

Each run is one column of the arrays. A finished run gives its column to the next start, so the arrays stay full, and
small enough for the processor's cache. Every generator here pauses after each piece of array work.
"""

from collections.abc import Generator, Iterator
from math import inf, nan

import numpy as np

from solvers.analysis.basins.outcomes import NEARLY_SETTLED, SETTLED, Cells, NoEnd, Outcomes
from solvers.bottomless import BOTTOMLESS, plunges
from solvers.endings import BLOWN_UP, HUGE, flies_outwards
from solvers.formula.tree import walk
from solvers.methods.frank_wolfe import FrankWolfe
from solvers.methods.gradient import Gradient
from solvers.methods.projected_gradient import ProjectedGradient
from solvers.sets import PolyhedronSet
from solvers.sets.base import Array
from solvers.steps.armijo import EQUALITY, Armijo, Backtracking
from solvers.steps.base import EPSILON
from solvers.steps.fixed import Constant, Diminishing

_WIDEST = 8192
_OPERATIONS = 2_000_000  # on single numbers, in one evaluation of f for all the columns
_RUNGS = 12  # trials that are made at once when few runs are left
_MOST_TRIALS = 100_000
_CELL, _K, _ALPHA, _MOVED, _FIRST, _X = range(6)  # the rows of the state; x_k takes the rest


def suits(outcomes: Outcomes) -> bool:
    """Whether the method, the step rule and the set all work on arrays."""
    plan, region = outcomes.plan, outcomes.region
    return (
        plan.method in (Gradient, FrankWolfe, ProjectedGradient)
        and plan.rule in (Armijo, Backtracking, Constant, Diminishing)
        and not (isinstance(region, PolyhedronSet) and region.dimension > 2)
    )


def _lengths(vectors: Array) -> Array:
    return np.sqrt(_dots(vectors, vectors))


def _dots(u: Array, v: Array) -> Array:
    return np.einsum("ij,ij->j", u, v)


class Swarm:
    """The caller silences numpy's warnings: runs overflow and leave the domain as a matter of course."""

    def __init__(self, outcomes: Outcomes) -> None:
        self._outcomes, self._plan, self._region = outcomes, outcomes.plan, outcomes.region
        self._f, self._stop = outcomes.model.objective, outcomes.model.problem.stop
        self._largest = 1.0 if self._region else inf
        self._compact = bool(self._region and self._region.bounded)
        sides = len(self._region.half_spaces()) if self._region else 0
        cost = len(walk(self._f.formula.tree)) + 10 * (self._f.dimension + sides)
        self._width = min(max(_OPERATIONS // cost, 64), _WIDEST)
        self._halfway = np.empty_like(outcomes.starts)
        self._first_step = np.zeros(outcomes.starts.shape[1])

    def run(self, cells: Cells) -> Iterator[None]:
        """Do the runs from these cells, starting them in order."""
        state = self._started(cells[:0])
        while len(cells) or state.size:
            if len(cells) and (room := self._width - state.shape[1]) > self._width // 4:
                state, cells = np.hstack([state, self._started(cells[:room])]), cells[room:]
            state = yield from self._iterate(state)
            yield

    def _started(self, cells: Cells) -> Array:
        state = np.zeros((_X + self._f.dimension, len(cells)))
        if self._region:
            self._outcomes.starts[:, cells] = self._region.projections(self._outcomes.starts[:, cells])
        state[_CELL], state[_MOVED], state[_X:] = cells, inf, self._outcomes.starts[:, cells]
        state[_ALPHA], state[_FIRST] = self._plan.settings.get("s", 0.0), self._f.values(list(state[_X:]))
        self._halfway[:, cells] = state[_X:]
        return state

    def _iterate(self, state: Array) -> Generator[None, None, Array]:
        """One iteration of every run. Returns the state of those that go on."""
        x, stop = state[_X:], self._stop
        value, g = self._f.values(list(x)), np.array(self._f.gradients(list(x)))
        square = _dots(g, g)
        d = self._direction(x, g)
        delta = _dots(g, d) if self._region else -square

        settled = (-delta <= (stop.delta or 0.0)) | (state[_MOVED] <= (stop.progress or 0.0))
        if stop.gradient is not None:
            settled |= square <= stop.gradient**2
        going = ~settled & np.isfinite(value + square) & (state[_K] < stop.max_iterations)
        if not self._compact and not abs(value).max() < BOTTOMLESS:
            going &= ~self._escaped(state, value)
        if not going.all():
            over, kept = np.flatnonzero(~going), np.flatnonzero(going)
            self._finish(state.take(over, axis=1), value[over], square[over], settled[over])
            state, value, delta, d = state.take(kept, axis=1), value[kept], delta[kept], d.take(kept, axis=1)
            if not state.size:
                return state

        alpha = yield from self._steps(state, d, value, delta)
        step = alpha * d
        state[_X:] += step
        state[_ALPHA], state[_MOVED] = alpha, _lengths(step)
        state[_K] += 1
        if self._region or not self._plan.rule.searching:
            first, halfway = (np.flatnonzero(state[_K] == k) for k in (1, stop.max_iterations // 2))
            self._first_step[state[_CELL, first].astype(int)] = state[_MOVED, first]
            self._halfway[:, state[_CELL, halfway].astype(int)] = state[_X:, halfway]
        return state

    def _direction(self, x: Array, g: Array) -> Array:
        if self._region is None:
            return -g
        if self._plan.method is FrankWolfe:
            return self._region.minimisers(g, x) - x
        return self._region.projections(x - g / self._plan.settings["gamma"]) - x

    def _escaped(self, state: Array, value: Array) -> Array:
        fallen = value < -BOTTOMLESS * np.maximum(1.0, abs(state[_FIRST]))
        return fallen | ((value >= state[_FIRST]) & (abs(state[_X:]).max(axis=0) > BLOWN_UP))

    def _finish(self, state: Array, value: Array, square: Array, settled: Array) -> None:
        cells, x = state[_CELL].astype(int), state[_X:]
        finite = np.isfinite(value + square)
        codes = np.where(finite, np.where(settled, SETTLED, NoEnd.UNSETTLED), NoEnd.UNDEFINED)
        if codes.any():
            start, halfway = self._outcomes.starts[:, cells], self._halfway[:, cells]
            first_half, unsettled = _lengths(halfway - start), codes == NoEnd.UNSETTLED
            nearly = self._outcomes.nearly_settled(first_half, _lengths(x - halfway), state[_MOVED])
            codes[unsettled & nearly] = NEARLY_SETTLED
            outwards = flies_outwards(self._first_step[cells], first_half, _lengths(x - start))
            overflowed = ~finite & (state[_K] > 0) & ((abs(value) > HUGE) | ~(_lengths(x) < HUGE))
            escaped = self._escaped(state, value) | overflowed | (unsettled & outwards & (value > state[_FIRST]))
            codes[escaped & (not self._compact)] = NoEnd.UNBOUNDED
            for i in np.flatnonzero((codes == NoEnd.UNDEFINED) & (value < state[_FIRST])):
                if plunges(self._f, tuple(x[:, i].tolist()), tuple((start[:, i] - x[:, i]).tolist())):
                    codes[i] = NoEnd.UNBOUNDED
        self._outcomes.record(cells, codes, x, state[_K])

    def _steps(self, state: Array, d: Array, value: Array, delta: Array) -> Generator[None, None, Array]:
        rule, settings = self._plan.rule, self._plan.settings
        if rule is Diminishing:
            return 2 / (state[_K] + 2)
        first = np.minimum(state[_ALPHA] if settings.get("adaptive") else [settings["s"]], self._largest)
        if rule is Constant:
            return first
        lines = np.vstack([value, settings["b"] * EQUALITY * delta, state[_X:], d])
        alpha = yield from self._shrink(lines, first)
        if rule is Armijo:
            yield from self._grow(lines, alpha, np.flatnonzero((alpha == first) & (alpha < self._largest)))
        return alpha

    def _test(self, lines: Array, alphas: Array) -> tuple[Array, Array]:
        """Which trials pass, and φ(α) − φ(0). A column of `lines` is φ(0), bδ, x and d; a row of `alphas` is a trial."""
        n = self._f.dimension
        change = self._f.values([lines[2 + i] + alphas * lines[2 + n + i] for i in range(n)])
        change -= lines[0]
        return (change <= lines[1] * alphas) & (change > -inf), change

    def _ladder(self, columns: int, factor: float) -> Array:
        return factor ** np.arange(min(max(self._width // columns, 1), _RUNGS))[:, None]

    def _shrink(self, lines: Array, trial: Array) -> Generator[None, None, Array]:
        """For each line, the first of α, cα, … that passes; 0 if none does. `trial` has one α, or one for each."""
        c, n = self._plan.settings["c"], self._f.dimension
        alpha, columns = np.zeros(lines.shape[1]), np.arange(lines.shape[1])
        lines, left, tried = lines.copy(), len(columns), 0
        while left and tried < _MOST_TRIALS:
            alphas = trial * self._ladder(len(columns), c)
            passes = self._test(lines, alphas)[0]
            found = np.flatnonzero(passes[0] if len(passes) == 1 else passes.any(axis=0))
            rungs = 0 if len(passes) == 1 else passes[:, found].argmax(axis=0)
            alpha[columns[found]] = alphas[rungs, found if len(trial) > 1 else 0]
            lines[1, found] = nan  # it never passes again, which is cheaper than taking the column out
            trial, tried, left = alphas[-1] * c, tried + len(alphas), left - len(found)
            if left and tried > _RUNGS:
                lost = (abs(trial * lines[2 + n :]) <= EPSILON * abs(lines[2 : 2 + n])).all(axis=0)
                lines[1, lost | (-trial * lines[1] <= EPSILON * abs(lines[0]))] = nan
                left = np.count_nonzero(lines[1] < 0)
            if 0 < left < 0.6 * len(columns):
                kept = np.flatnonzero(lines[1] < 0)
                lines, columns, left = lines.take(kept, axis=1), columns[kept], len(kept)
                trial = trial[kept] if len(trial) > 1 else trial
            yield
        return alpha

    def _grow(self, lines: Array, alpha: Array, columns: Cells) -> Iterator[None]:
        """Lengthen the steps of these columns for as long as they pass, or until f has fallen without limit."""
        c = self._plan.settings["c"]
        for _ in range(_MOST_TRIALS):
            if not len(columns):
                break
            alphas = np.minimum(alpha[columns] / c * self._ladder(len(columns), 1 / c), self._largest)
            passes, change = self._test(lines.take(columns, axis=1), alphas)
            passes = np.logical_and.accumulate(passes, axis=0)
            alpha[columns] = np.maximum(alpha[columns], (alphas * passes).max(axis=0))
            fallen = change[-1] < -2 * BOTTOMLESS * np.maximum(1.0, abs(lines[0, columns]))
            columns = columns[passes[-1] & (alphas[-1] < self._largest) & ~fallen]
            yield
