"""Direction rules. A method is one class and one line in this registry."""

from solvers.methods.adaptive import AdaGrad, Adam, RMSProp
from solvers.methods.away_frank_wolfe import AwayFrankWolfe, PairwiseFrankWolfe
from solvers.methods.base import Method
from solvers.methods.conjugate_gradient import ConjugateGradient
from solvers.methods.frank_wolfe import FrankWolfe
from solvers.methods.gradient import Gradient
from solvers.methods.momentum import Momentum, Nesterov, QuasiHyperbolic
from solvers.methods.nelder_mead import NelderMead
from solvers.methods.newton import BFGS, Newton
from solvers.methods.projected_gradient import ProjectedGradient

_REGISTRY: tuple[type[Method], ...] = (
    Gradient,
    FrankWolfe,
    ProjectedGradient,
    Momentum,
    Nesterov,
    AdaGrad,
    RMSProp,
    Adam,
    QuasiHyperbolic,
    Newton,
    BFGS,
    ConjugateGradient,
    NelderMead,
    AwayFrankWolfe,
    PairwiseFrankWolfe,
)
METHODS = {method.name: method for method in _REGISTRY}
LECTURE_METHODS = (Gradient.name, FrankWolfe.name, ProjectedGradient.name)

__all__ = ["LECTURE_METHODS", "METHODS", "Method"]
