"""All that can be said about a problem and its runs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvers.analysis.convexity import Convexity, convexity_of
from solvers.analysis.theory import Theory, theory_of
from solvers.analysis.verdict import Boundary, Judge, Verdict
from solvers.model import prepare
from solvers.problem import Problem
from solvers.trajectory import Excerpt

_WORK_FOR_A_RUN = 1_500_000
_WORK_FOR_ALL_RUNS = 6_000_000


@dataclass(frozen=True)
class Findings:
    """There is one verdict and one theory for each run."""

    convexity: Convexity
    verdicts: tuple[Verdict, ...]
    theories: tuple[Theory, ...]


@np.errstate(all="ignore")
def analyse(problem: Problem, excerpts: Sequence[Excerpt]) -> Findings:
    """The findings, from one excerpt for each run. The work is bounded, and the answer depends on nothing else."""
    model = prepare(problem)
    f, runs = model.objective, list(zip(model.plans, excerpts, strict=True))
    convexity = convexity_of(f, model.plans[0].start)
    boundaries = {region: Boundary(region, model.variables) for region in (None, model.region)}
    ends, work = [excerpt.last.x for excerpt in excerpts], min(_WORK_FOR_A_RUN, _WORK_FOR_ALL_RUNS // len(runs))

    judgements, optima = [], {}
    for plan, excerpt in runs:
        region = model.region_of(plan)
        judgements.append(Judge(f, boundaries[region], convexity, excerpt, ends, work).judge())
        if judgements[-1].optimum is not None:
            optima.setdefault(region, judgements[-1].optimum)

    theories = []
    for (plan, excerpt), judgement in zip(runs, judgements, strict=True):
        region = model.region_of(plan)
        theories.append(theory_of(f, plan, boundaries[region], excerpt, judgement.convex_on_set, optima.get(region)))
    return Findings(convexity, tuple(judgement.verdict for judgement in judgements), tuple(theories))
