"""Direction rules. A method is one class and one line in this registry."""

from solvers.methods.base import Method
from solvers.methods.frank_wolfe import FrankWolfe
from solvers.methods.gradient import Gradient
from solvers.methods.projected_gradient import ProjectedGradient

_REGISTRY: tuple[type[Method], ...] = (
    Gradient,
    FrankWolfe,
    ProjectedGradient,
)
METHODS = {method.name: method for method in _REGISTRY}
LECTURE_METHODS = (Gradient.name, FrankWolfe.name, ProjectedGradient.name)

__all__ = ["LECTURE_METHODS", "METHODS", "Method"]
