"""The basin map: where a run ends, from every start in view."""

from solvers.analysis.basins.outcomes import NoEnd
from solvers.analysis.basins.passes import BasinMap, basin_passes

__all__ = ["BasinMap", "NoEnd", "basin_passes"]
