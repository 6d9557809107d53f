"""What a step rule declares, and the line that it searches."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple, Self

from solvers.formula import Objective
from solvers.settings import Setting, Settings
from solvers.vectors import Point

Curve = Callable[[float], float]


class Trial(NamedTuple):
    alpha: float
    value: float
    passed: bool


class Bracket(NamedTuple):
    low: float
    high: float


class Line:
    """φ(α) = f(x_k + α d_k) for α in [0, largest], re-aimed at each iteration.

    It remembers the iteration before, so that step rules hold no state and any step can be replayed. A rule adds the
    evaluations that it makes to the counts, and writes what it tries into `log` when there is one.
    """

    __slots__ = (
        "d", "delta", "f", "f_count", "g", "g_count", "k", "largest", "last_alpha", "last_g", "last_x", "log", "value", "x",
    )  # fmt: skip

    def __init__(self, f: Objective, log: list[Trial | Bracket] | None = None) -> None:
        self.f, self.log = f, log
        self.f_count = self.g_count = 0
        self.last_alpha = 0.0
        self.x: Point = ()
        self.g: Point = ()

    def aim(self, k: int, x: Point, value: float, g: Point, d: Point, delta: float, largest: float) -> Self:
        self.last_x, self.last_g = self.x, self.g
        self.k, self.x, self.value = k, x, value
        self.g, self.d, self.delta = g, d, delta
        self.largest = largest
        return self

    def phi(self) -> Curve:
        """φ, counting each call."""
        phi = self.f.line(self.x, self.d)

        def counted(alpha: float) -> float:
            self.f_count += 1
            return phi(alpha)

        return counted

    def slope(self) -> Curve:
        """φ′, counting each call."""
        slope = self.f.slope(self.x, self.d)

        def counted(alpha: float) -> float:
            self.g_count += 1
            return slope(alpha)

        return counted


class StepRule(ABC):
    name: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]  # one line of help
    settings: ClassVar[tuple[Setting, ...]] = ()
    searching: ClassVar[bool] = True  # whether it looks at φ, so that f never rises

    def __init__(self, settings: Settings) -> None:
        self.values = settings

    @abstractmethod
    def step(self, line: Line) -> float:
        """α_k, or 0 when no step makes progress. Raises Unbounded when φ falls without limit."""
