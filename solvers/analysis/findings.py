"""All that can be said about a problem and its runs."""

from dataclasses import dataclass

from solvers.analysis.convexity import Convexity
from solvers.analysis.theory import Theory
from solvers.analysis.verdict import Verdict


@dataclass(frozen=True)
class Findings:
    """There is one verdict and one theory for each run."""

    convexity: Convexity
    verdicts: tuple[Verdict, ...]
    theories: tuple[Theory, ...]
