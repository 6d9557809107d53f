"""The rates and bounds that theory gives for a run, where their hypotheses are proved."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Bound:
    """An upper bound on |f(x_k) − f*| ("gap") or on |δ_k| ("delta"): scale·rateᵏ, or scale/(k + 2) with no rate."""

    label: str
    quantity: Literal["gap", "delta"]
    scale: float
    rate: float | None = None

    def at(self, k: NDArray[np.float64]) -> NDArray[np.float64]:
        """The bound for each k. It is NaN where it says nothing."""
        k = np.asarray(k, dtype=float)
        if self.rate is None:
            return np.where(k >= 1, self.scale / (k + 2), np.nan)
        with np.errstate(over="ignore", under="ignore"):
            return self.scale * self.rate**k


@dataclass(frozen=True)
class Theory:
    """`optimum` is f*, with the user's sign. `best_step` is 2/(L + μ), and `threshold` is 2/L."""

    optimum: float | None = None
    best_step: float | None = None
    threshold: float | None = None
    bounds: tuple[Bound, ...] = ()
    sentences: tuple[str, ...] = ()
