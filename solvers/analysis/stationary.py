"""The stationary points in view, by kind."""

from dataclasses import dataclass
from typing import Literal

from solvers.vectors import Point

Kind = Literal["minimum", "maximum", "saddle", "degenerate"]


@dataclass(frozen=True)
class StationaryPoint:
    """`value` and `kind` are those of the user's f, whatever the goal."""

    x: Point
    value: float
    kind: Kind
