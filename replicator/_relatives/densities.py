"""Integrating a Lotka-Volterra model in its own units and on its own clock."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replicator._inputs.checks import BySpecies, Floats, as_matrix, as_times, as_vector
from replicator._inputs.labels import describe_species, labels_of, names_of
from replicator._solvers.methods import solve_one
from replicator._solvers.settings import TRAJECTORY_TOLERANCE, IntegrationError, as_settings

_DIGITS = 1e12  # A rate this many times another leaves that one hardly any digits.
_DENSEST = 1e200  # Times a species' unit.


@dataclass(frozen=True, eq=False)
class DensityTrajectory:
    """Densities at a series of times, as `integrate_lotka_volterra` returns them.

    Attributes
    ----------
    times : ndarray, shape (T,)
    densities : ndarray, shape (T, N)
    names : tuple of str, or None
    """

    times: Floats
    densities: Floats
    names: tuple[str, ...] | None = None

    def __repr__(self) -> str:
        species = describe_species(self.densities.shape[1], self.names)
        return f"DensityTrajectory({species}; {len(self.times)} times to t = {self.times[-1]:g})"


def integrate_lotka_volterra(
    r: BySpecies,
    B: ArrayLike,
    n0: BySpecies,
    times: ArrayLike,
    *,
    rtol: float | None = None,
    atol: float | None = None,
    max_steps: int | None = None,
) -> DensityTrajectory:
    """Solve dn_i/dt = n_i (r_i + Σ_j B_ij n_j) from t = 0, in any units of time and density.

    The ``"solve_ivp"`` method of `integrate` does the work, so stiff systems need no special care.

    Parameters
    ----------
    r : array_like, shape (N,), or dict
        The growth rates of rare species.
    B : array_like, shape (N, N)
        ``B[i, j]`` is the effect of species j on species i. Competition is negative.
    n0 : array_like, shape (N,), or dict
        The densities at t = 0. Zeros stay zero, as do the species that a dict leaves out.
    times, rtol, atol, max_steps
        As for `integrate`. The tolerances apply to log densities, and so have no units.

    Raises
    ------
    IntegrationError
        If the densities blow up, or grow exponentially until floats cannot follow them, or if the
        solve cannot finish for another reason. The message gives the time.

    Examples
    --------
    >>> run = integrate_lotka_volterra([0.8, -0.6], [[0, -0.4], [0.05, 0]], [20, 1], [10])
    >>> run.densities.round(3)
    array([[22.938,  1.196]])
    """
    interactions, times = as_matrix(B, "B"), as_times(times)
    n, names = len(interactions), names_of(B) or labels_of(r, "r") or labels_of(n0, "n0")
    rates, start = as_vector(r, n, "r", names), as_vector(n0, n, "n0", names, absent=0.0)
    if start.min() < 0:
        raise ValueError(f"n0[{start.argmin()}] is {start.min():g}; densities cannot be negative")
    settings = as_settings(n, "solve_ivp", TRAJECTORY_TOLERANCE, rtol, atol, None, None, max_steps)

    # Each species is counted in the density at which it first rivals someone's growth rate.
    pace = np.where(rates == 0, np.abs(rates).max() or 1 / (times[-1] or 1), np.abs(rates))
    reach = np.abs(interactions / pace[:, None]).max(axis=0)
    units = np.divide(1, reach, where=reach > 0, out=np.where(start > 0, start, 1.0))
    scaled, latest = interactions * units, start / units
    x0, is_runaway = np.append(latest, 1), np.zeros(1, np.bool_)
    crowding = np.abs(scaled.diagonal()) / max(pace.max(), np.abs(scaled * latest).max())

    def fitness(x: Floats) -> Floats:
        """Give the rates under which x_i / x_last obeys the model, with no change of clock."""
        nonlocal latest
        latest = x[:-1] / max(x[-1], 1e-250)
        is_runaway[0] = latest.max() > _DENSEST or (crowding * latest).max() > _DIGITS
        return np.append(rates + scaled @ latest, 0)

    try:
        with np.errstate(over="ignore", invalid="ignore"):  # Such trial steps are rejected.
            log_x = solve_one(fitness, x0 / x0.sum(), times, settings, stop=is_runaway)
    except IntegrationError as error:
        # A late blow-up stalls the solver first, as t has too few digits left to approach it.
        is_sudden = (scaled @ latest).max() * error._time > _DIGITS
        if not (is_runaway[0] or (is_sudden and latest.max() > 100 * x0.max())):
            raise
        leader = names[latest.argmax()] if names else latest.argmax()
        raise IntegrationError(
            f"the densities blow up by t = {error._time:.7g}, led by species {leader}; end "
            "earlier, or check the signs in B: self-limitation and competition are negative"
        ) from None
    return DensityTrajectory(times, np.exp(log_x[:, :-1] - log_x[:, -1:]) * units, names)
