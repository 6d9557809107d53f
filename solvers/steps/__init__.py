"""Step rules. A rule is one class and one line in this registry."""

from solvers.steps.armijo import Armijo, Backtracking
from solvers.steps.barzilai_borwein import BarzilaiBorwein
from solvers.steps.base import Bracket, Line, StepRule, Trial
from solvers.steps.exact import Exact
from solvers.steps.fixed import Constant, Diminishing
from solvers.steps.golden import Golden
from solvers.steps.unit import Unit
from solvers.steps.wolfe import Wolfe

_REGISTRY: tuple[type[StepRule], ...] = (
    Exact,
    Golden,
    Armijo,
    Backtracking,
    Constant,
    Diminishing,
    Wolfe,
    BarzilaiBorwein,
    Unit,
)
STEPS = {rule.name: rule for rule in _REGISTRY}

__all__ = ["STEPS", "Bracket", "Line", "StepRule", "Trial"]
