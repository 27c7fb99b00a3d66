"""Integrating a Lotka-Volterra model in its own units and on its own clock."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replicator._inputs.checks import BySpecies, Floats, as_matrix, as_times, as_vector
from replicator._inputs.labels import Names, describe_species, labels_of, names_of
from replicator._inputs.warning import warn
from replicator._solvers.settings import TRAJECTORY_TOLERANCE, IntegrationError, as_settings
from replicator._theory.equation import log_frequencies, project

_DIGITS = 1e12  # A rate this many times another leaves that one hardly any digits.
_DENSEST = 1e200  # Times a species' unit.
_LARGEST_DENSITY = 1e308  # In the caller's own unit.
_RAREST_REFERENCE = 1e-250  # Keeps a trial step from dividing by zero.
_BLOWN_UP = 100  # Times the start. A community that is still of its usual size has not blown up.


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
        ``B[i, j]`` is the effect of species j on species i. Competition is negative. If it has no
        names, its species are taken in the order of a dict ``r`` or ``n0``, with a warning.
    n0 : array_like, shape (N,), or dict
        The densities at t = 0. Zeros stay zero, as do the species that a dict leaves out.
    times, max_steps
        As for `integrate`.
    rtol, atol
        As for `integrate`. The tolerances apply to log densities, and so have no units.

    Raises
    ------
    IntegrationError
        If the densities blow up, or grow exponentially until floats cannot follow them, or if the
        solve cannot finish for another reason. The message gives the time.

    Examples
    --------
    >>> r = [0.8, -0.6]
    >>> B = [[0, -0.4], [0.05, 0]]
    >>> run = integrate_lotka_volterra(r, B, [20, 1], [10])
    >>> run.densities.round(3)
    array([[22.938,  1.196]])
    """
    interactions = as_matrix(B, "B")
    times = as_times(times)
    n = len(interactions)
    names = names_of(B) or _assumed_names(r, n0, n)
    rates = as_vector(r, n, "r", names)
    start = as_vector(n0, n, "n0", names, absent=0.0)
    if start.min() < 0:
        raise ValueError(f"n0[{start.argmin()}] is {start.min():g}; densities cannot be negative")
    settings = as_settings(
        n, "solve_ivp", TRAJECTORY_TOLERANCE, rtol=rtol, atol=atol, max_steps=max_steps
    )

    # Each species is counted in the density at which it first rivals someone's growth rate.
    slowest = 1 / (times[-1] or 1)  # A rate below this hardly acts before the end.
    fastest = max(np.abs(rates).max(), slowest)
    pace = np.where(rates == 0, fastest, np.abs(rates).clip(min=slowest))
    reach = np.abs(interactions / pace[:, None]).max(axis=0)
    units = start.clip(min=1.0)  # For those that affect nobody.
    units[reach > 0] = 1 / reach[reach > 0].clip(min=_RAREST_REFERENCE)
    scaled = interactions * units
    # In logarithms, no start is too rare for its unit.
    log_start = log_frequencies(start) - np.log(units)
    if log_start.max() > np.log(_DENSEST):
        raise ValueError(
            f"n0[{log_start.argmax()}] is over {_DENSEST:g} times the density at which that "
            "species begins to matter; check the units of n0 and B"
        )

    def fitness(x: Floats) -> Floats:
        """Give the rates under which x_i / x_last obeys the model, with no change of clock."""
        return np.append(rates + scaled @ _densities(x), 0)

    # SciPy's integrators are slow to load, so they wait for their first use.
    from replicator._solvers.projected import solve_projected

    log_x0 = project(np.append(log_start, 0))
    lookout = _Lookout(scaled, start=np.exp(log_start), units=units, fastest=fastest)
    try:
        with np.errstate(over="ignore", invalid="ignore"):  # Such trial steps are rejected.
            log_x = solve_projected(fitness, log_x0, times, settings, observer=lookout.see)
    except IntegrationError:
        if not lookout.has_blown_up():
            raise
        leader = lookout.densities.argmax()
        raise IntegrationError(
            f"the densities blow up by t = {lookout.time:.7g}, led by species "
            f"{names[leader] if names else leader}; end earlier, or check the signs in B: "
            "self-limitation and competition are negative"
        ) from None
    return DensityTrajectory(times, np.exp(log_x[:, :-1] - log_x[:, -1:] + np.log(units)), names)


def _assumed_names(r: BySpecies, n0: BySpecies, n: int) -> Names:
    """Name the species of a plain matrix after a labelled vector, or else after a dict."""
    labelled = labels_of(r, "r") or labels_of(n0, "n0")
    first_keys = _keys(r, n, "r")
    names = labelled or first_keys or _keys(n0, n, "n0")
    if names != labelled or first_keys not in (None, names):  # A dict's order may mean nothing.
        warn(
            "B has no names, so its rows and columns were taken in this order of "
            f"{describe_species(n, names)}; pass rp.LabelledMatrix(B, names) to say so"
        )
    return names


def _keys(values: BySpecies, n: int, name: str) -> Names:
    """Give the keys of a dict that lists all the species, unless they are their numbers."""
    if not isinstance(values, Mapping) or len(values) != n:
        return None
    is_numbered = set(map(str, values)) == set(map(str, range(n)))
    return None if is_numbered else labels_of(values, name, keys=True)


def _densities(x: Floats) -> Floats:
    return x[:-1] / max(x[-1], _RAREST_REFERENCE)


class _Lookout:
    """Follows a solve from step to step, to tell a blow-up from any other failure."""

    def __init__(self, interactions: Floats, *, start: Floats, units: Floats, fastest: float):
        self.interactions = interactions
        self.start = start
        self.densest = np.minimum(_DENSEST, _LARGEST_DENSITY / units.clip(min=1))
        # A unit of density's self-limitation, relative to the largest rate at the start.
        largest_rate = max(fastest, np.abs(interactions * start).max())
        self.crowding = np.abs(interactions.diagonal()) / largest_rate
        self.time = 0.0
        self.densities = start

    def see(self, t: float, x: Floats) -> None:
        """Note where a step has ended, and give up if floats can follow no further."""
        self.time = t
        self.densities = _densities(x)
        if self._is_beyond_floats():
            raise IntegrationError("the densities are too large to follow")

    def has_blown_up(self) -> bool:
        """Say if growth without bound is why the solve failed."""
        # A late blow-up stalls the solver first, as t has too few digits left to approach it.
        is_sudden = (self.interactions @ self.densities).max() * self.time > _DIGITS
        has_grown = self.densities.max() > _BLOWN_UP * max(self.start.max(), 1)
        return self._is_beyond_floats() or bool(is_sudden and has_grown)

    def _is_beyond_floats(self) -> bool:
        is_too_dense = (self.densities > self.densest).any()
        return bool(is_too_dense or (self.crowding * self.densities).max() > _DIGITS)
