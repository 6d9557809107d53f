"""The step of a method whose direction already has the right length."""

from solvers.steps.base import Line, StepRule


class Unit(StepRule):
    name = "unit"
    title = "Whole step"
    summary = "α = 1: the method itself chooses the next point."
    searching = False

    def step(self, line: Line) -> float:
        return 1.0
