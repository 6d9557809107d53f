"""What the end point of a run is, and on what proof."""

from solvers.analysis.verdict.result import Verdict, VerdictKind

__all__ = ["Verdict", "VerdictKind"]
