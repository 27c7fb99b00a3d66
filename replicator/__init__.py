"""Replicator dynamics: trajectories, rest points and fast random ensembles.

The model is dx_i/dt = x_i ((Ax)_i - xᵀAx), where ``A[i, j]`` is the effect of species j on the
fitness of species i. The names in ``__all__`` are the whole public interface.
"""

import importlib as _importlib
import typing as _typing

from replicator._ensembles.ensemble import Ensemble, load
from replicator._ensembles.families import (
    Banded,
    Diagonal,
    Family,
    Fixed,
    Full,
    Gaussian,
    Network,
    Rewired,
    Sparse,
)
from replicator._ensembles.realizations import uniform_start
from replicator._ensembles.simulate import simulate
from replicator._ensembles.statistics import Curve, Estimate
from replicator._inputs.labels import LabelledMatrix
from replicator._read import read_matrix
from replicator._relatives.densities import DensityTrajectory, integrate_lotka_volterra
from replicator._relatives.discrete import iterate_map
from replicator._relatives.lotka_volterra import (
    from_lotka_volterra,
    lotka_volterra_path,
    to_lotka_volterra,
)
from replicator._solvers.integrate import integrate, integrate_many
from replicator._solvers.settings import IntegrationError
from replicator._solvers.trajectory import Trajectory
from replicator._theory.attitudes import (
    attitudes,
    mean_attitude,
    received_attitude,
    stable_vertices,
    two_species_scenario,
)
from replicator._theory.equilibria import Equilibrium, classify, equilibria
from replicator._version import __version__ as __version__

if _typing.TYPE_CHECKING:
    from replicator import plot

__all__ = [
    "Banded",
    "Curve",
    "DensityTrajectory",
    "Diagonal",
    "Ensemble",
    "Equilibrium",
    "Estimate",
    "Family",
    "Fixed",
    "Full",
    "Gaussian",
    "IntegrationError",
    "LabelledMatrix",
    "Network",
    "Rewired",
    "Sparse",
    "Trajectory",
    "attitudes",
    "classify",
    "equilibria",
    "from_lotka_volterra",
    "integrate",
    "integrate_lotka_volterra",
    "integrate_many",
    "iterate_map",
    "load",
    "lotka_volterra_path",
    "mean_attitude",
    "plot",
    "read_matrix",
    "received_attitude",
    "simulate",
    "stable_vertices",
    "to_lotka_volterra",
    "two_species_scenario",
    "uniform_start",
]


def __getattr__(name: str) -> _typing.Any:
    if name == "plot":  # Loaded on first use, because matplotlib is slow to import.
        return _importlib.import_module("replicator.plot")
    raise AttributeError(f"module 'replicator' has no attribute {name!r}")
