"""What the end point of a run is, and on what proof."""

from solvers.analysis.verdict.boundary import Boundary
from solvers.analysis.verdict.judge import Judge
from solvers.analysis.verdict.result import Verdict, VerdictKind

__all__ = ["Boundary", "Judge", "Verdict", "VerdictKind"]
