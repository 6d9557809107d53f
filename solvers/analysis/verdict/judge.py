"""From the end of a run to its verdict."""

from dataclasses import replace
from decimal import Decimal
from functools import partial
from math import dist
from typing import NamedTuple

import numpy as np

from solvers.analysis.convexity import Convexity, ConvexityKind
from solvers.analysis.rigour.budget import attempt
from solvers.analysis.rigour.decimals import distance, to_place
from solvers.analysis.rigour.intervals import Interval, Ranges
from solvers.analysis.rigour.jets import jet, largest, value
from solvers.analysis.rigour.newton import snapped
from solvers.analysis.rigour.trees import tree_of
from solvers.analysis.verdict import wording
from solvers.analysis.verdict.better import Curve, elsewhere, escape, way_down, way_on
from solvers.analysis.verdict.boundary import Boundary
from solvers.analysis.verdict.conditions import Site
from solvers.analysis.verdict.locate import Approach
from solvers.analysis.verdict.proofs import (
    Ground,
    attains_lower_bound,
    beyond_precision,
    degenerate_ground,
    global_ground,
    plain_ground,
    seems_flat,
)
from solvers.analysis.verdict.result import Verdict, VerdictKind
from solvers.analysis.verdict.setting import Setting, as_floats
from solvers.endings import Status
from solvers.formula import Objective
from solvers.formula.calculus import gradient
from solvers.number import show, show_point
from solvers.trajectory import Excerpt
from solvers.vectors import Point


class Judgement(NamedTuple):
    """`optimum` is the least value on S of the function being minimised, if one is proved, reached or not."""

    verdict: Verdict
    optimum: Decimal | None = None
    convex_on_set: bool = False


class Judge:
    """Gives the verdict on one run. `rivals` are the points where the other runs ended."""

    def __init__(
        self, f: Objective, boundary: Boundary, convexity: Convexity, excerpt: Excerpt, rivals: list[Point], work: int
    ) -> None:
        self._start, self._last, self._rivals, self._work = excerpt.head[0].x, excerpt.last, rivals, work
        self._x, self._strict = self._last.x, convexity.kind == ConvexityKind.STRICTLY_CONVEX
        self._status = self._last.ending.status if self._last.ending else Status.MAX_ITERATIONS
        extent = max(*map(abs, self._start), *map(abs, self._x))
        self._setting = Setting(
            f, tree_of(f), boundary, convexity.proved, min(1.0, max(extent, 1e-30) if extent else 1.0)
        )
        self._reach = max(self._setting.unit, dist(self._start, self._x))
        self._words = wording.words_for(f.sign)
        self._optimum: Decimal | None = None
        self._ground: Ground | None = None
        self._convex_on_set = convexity.proved

    def judge(self) -> Judgement:
        verdict = attempt(self._work, self._verdict) or attempt(self._work // 4, self._evidence) or self._undecided()
        eigenvalues = attempt(self._work // 3, self._eigenvalues)
        if eigenvalues:
            sizes = sorted(map(abs, eigenvalues))
            condition = sizes[-1] / sizes[0] if sizes[0] else None
            verdict = replace(verdict, eigenvalues=eigenvalues, condition=condition)
        return Judgement(verdict, self._optimum, self._convex_on_set)

    def _verdict(self) -> Verdict | None:
        if self._status in (Status.UNBOUNDED, Status.DIVERGED):
            attempt(self._work // 2, lambda: self._nearest(self._approach(self._start)))
            return self._ran_away()
        approach = self._approach(self._x)
        site, reached = self._nearest(approach)
        if site and reached:
            return self._at(site)
        return None if approach.rough and not site else self._short_of(site)

    def _approach(self, x: Point) -> Approach:
        return Approach(self._setting, to_place(self._start), to_place(x), self._status == Status.MAX_ITERATIONS)

    def _nearest(self, approach: Approach) -> tuple[Site | None, bool]:
        """The nearest site that the run has reached, or else a stationary one that it has not."""
        reached, others = [], []
        for site in approach.sites():
            if self._setting.convex and not site.stationary and not site.sharp:
                continue
            if approach.has_reached(site):
                reached.append(site)
                if distance(site.x, approach.x) <= 1e-4 * approach.reach:
                    break
            elif site.stationary:
                others.append(site)
                if self._strict:  # there is no other
                    break
        if reached:
            site = min(reached, key=lambda site: distance(site.x, approach.x))
        elif others:
            site = min(others, key=lambda site: site.value)
        else:
            return None, False
        self._ground = None if seems_flat(site) else global_ground(site)
        if self._ground:
            self._optimum = site.value
            self._convex_on_set |= self._ground == Ground.CONVEX_ON_SET
        return site, bool(reached)

    def _at(self, site: Site) -> Verdict | None:
        w, where = self._words, self._where(site)
        on_set = " on S" if self._setting.boundary.region else ""
        if self._ground:
            only = self._strict and self._ground == Ground.CONVEX
            headline = f"{'the' if only else 'a'} global {w.minimum}"
            reason = f"{where} is {headline}{on_set}: {wording.because(self._ground, site)}."
            reason += f" As f is strictly {w.convex}, there is no other." * only
            return self._about(site, VerdictKind.GLOBAL_OPTIMUM, headline, reason)
        if seems_flat(site):
            return None
        ground = plain_ground(site)
        if not ground and (curve := way_down(site)):
            return self._refuted(site, curve)
        if ground := ground or degenerate_ground(site):
            reason = f"{where} is a local {w.minimum}{on_set}: {wording.because(ground, site)}."
            point = attempt(self._work // 4, partial(elsewhere, site, self._reach, self._rivals))
            reason += " It is not global." if point else " Whether it is also global is not settled."
            headline = f"a local {w.minimum}{', not the global one' * bool(point)}"
            return self._with_better(self._about(site, VerdictKind.LOCAL_OPTIMUM, headline, reason), point)
        if not site.stationary:
            return None
        reason = (
            f"{where} is stationary: {wording.first_order(site)}. The second-order conditions do not decide whether it"
            f" is a {w.minimum}, and no better point was found next to it."
        )
        return self._about(site, VerdictKind.UNDECIDED, "stationary, but undecided", reason)

    def _refuted(self, site: Site, curve: Curve) -> Verdict:
        level = min(site.value, value(self._setting.tree, to_place(self._x)))
        point = attempt(self._work // 4, partial(escape, self._setting, curve, level, self._reach))
        if self._setting.convex:
            return self._with_better(self._short_of(None), point)
        minimum = self._words.minimum
        reason = f"{self._where(site)} is not a {minimum}: {wording.refutation(site)}."
        headline = f"stationary, but not a {minimum}" if site.stationary else f"a kink, not a {minimum}"
        return self._with_better(self._about(site, VerdictKind.NOT_AN_OPTIMUM, headline, reason), point)

    def _where(self, site: Site) -> str:
        away, shown = dist(site.point, self._x), show_point(site.point)
        if away <= 1e-6 * max(self._setting.unit, *map(abs, site.point)):
            return f"The end point {shown}"
        return f"The run ended {show(away, 2)} from {shown}, which"

    def _about(self, site: Site, kind: VerdictKind, headline: str, reason: str) -> Verdict:
        labels = self._setting.boundary.labels
        found = dict(zip(site.active, site.whole.multipliers, strict=False))
        multipliers = tuple(float(found.get(k, 0)) + 0.0 for k in range(len(labels)))
        known = bool(labels) and not site.sharp and np.isfinite(multipliers).all()
        return Verdict(
            kind=kind,
            headline=headline,
            reason=reason,
            active=tuple(labels[k] for k in site.active),
            multipliers=multipliers if known else None,
            constraints=labels,
            stationary_point=site.point,
        )

    def _plain(self, kind: VerdictKind, headline: str, reason: str) -> Verdict:
        boundary = self._setting.boundary
        active = tuple(boundary.labels[k] for k in boundary.active(self._x, self._setting.unit))
        return Verdict(kind=kind, headline=headline, reason=reason, active=active, constraints=boundary.labels)

    def _with_better(self, verdict: Verdict, point: Point | None) -> Verdict:
        if not point:
            return verdict
        f = self._setting.f
        height = f.sign * f.value(point) + 0.0
        reason = f"{verdict.reason} {wording.better(point, height, f.sign)}"
        return replace(verdict, reason=reason, better_point=point, better_value=height)

    def _ran_away(self) -> Verdict:
        w = self._words
        if self._status == Status.UNBOUNDED:
            reason = f"There is no end point to judge: f {w.falls} without limit along the run."
            return self._plain(VerdictKind.NOT_STATIONARY, f"no {w.minimum} reached", reason)
        reason = "There is no end point to judge: the iterates blow up. That is a fault of the steps, not of f."
        return self._plain(VerdictKind.NOT_STATIONARY, f"no {w.minimum} reached", reason)

    def _short_of(self, site: Site | None) -> Verdict:
        """The run has not reached a stationary point; `site` is one that Newton's method finds from its end."""
        w, within = self._words, " within S" if self._setting.boundary.region else ""
        reason = f"The end point {show_point(self._x)} is not stationary: f still {w.falls} from there{within}."
        if self._status == Status.CONVERGED:
            reason += " The stopping test held, but it depends on the size of f, and this verdict does not."
        if site and self._ground:
            away = show(dist(site.point, self._x), 2)
            reason += (
                f" {'The' if self._strict else 'A'} global {w.minimum} is {away} away, at {show_point(site.point)}."
            )
        elif not site and self._status == Status.CONVERGED:
            reason += f" No stationary point was found nearby: f may only level off, without a {w.minimum}."
        return self._plain(VerdictKind.NOT_STATIONARY, "not a stationary point", reason)

    def _evidence(self) -> Verdict | None:
        """Where Newton's method has nothing to say: is there still a way on, or a slope that is certainly not zero?"""
        setting, x = self._setting, to_place(self._x)
        if self._status in (Status.UNBOUNDED, Status.DIVERGED):
            return self._ran_away()
        if verdict := attempt(self._work // 16, self._at_lower_bound):
            return verdict
        if point := attempt(self._work // 8, self._way_on):
            return self._with_better(self._short_of(None), point)
        if setting.f.has_kinks or setting.boundary.clearances(self._x).min(initial=np.inf) < 0.05 * self._reach:
            return None
        margin = Decimal(0.05 * setting.unit)
        ranges = Ranges([Interval(xi - margin, xi + margin) for xi in x])
        sloped = any(slope.nonzero and slope.sign for slope in map(ranges.of, gradient(setting.tree, setting.n)))
        return self._short_of(None) if sloped else None

    def _at_lower_bound(self) -> Verdict | None:
        """This proof needs no derivative."""
        setting = self._setting
        x = snapped(to_place(self._x), 1e9 * setting.unit)
        if beyond_precision(setting, x) or not attains_lower_bound(setting, x):
            return None
        self._optimum = value(setting.tree, x)  # this raises where f has only underflowed to its bound
        headline, because = f"a global {self._words.minimum}", wording.at_lower_bound(setting, self._optimum)
        reason = f"The end point {show_point(as_floats(x))} is {headline}: {because}."
        return self._plain(VerdictKind.GLOBAL_OPTIMUM, headline, reason)

    def _way_on(self) -> Point | None:
        """A better point with f lower all the way to it, so that it says something about the end point itself."""
        setting = self._setting
        level = value(setting.tree, to_place(self._x))
        point = way_on(setting, self._x, level, self._reach, [-np.array(setting.f.gradient(self._x))])
        between = (
            tuple(xi + share * (pi - xi) for xi, pi in zip(self._x, point or (), strict=False))
            for share in (1e-3, 0.03)
        )
        return point if point and all(setting.drop_at(each, level) > 0 for each in between) else None

    def _undecided(self) -> Verdict:
        reason = (
            f"Neither the optimality conditions nor a better point could settle the end point {show_point(self._x)}:"
            " f is too rough, too flat or too large to analyse there."
        )
        return self._plain(VerdictKind.UNDECIDED, "undecided", reason)

    def _eigenvalues(self) -> tuple[float, ...] | None:
        setting = self._setting
        if not setting.f.smooth_at(self._x, 1e-12 * setting.unit):
            return None
        local = jet(setting.tree, to_place(self._x))
        scale = largest(local.hessian.values())
        matrix = setting.f.sign * local.curvatures(setting.n, scale)
        found = np.linalg.eigvalsh(matrix)
        if np.count_nonzero(matrix) > np.count_nonzero(matrix.diagonal()):
            found[abs(found) < 4e-16 * setting.n * abs(found).max()] = 0.0
        found = found * float(scale) + 0.0
        return tuple(found.tolist()) if np.isfinite(found).all() else None
