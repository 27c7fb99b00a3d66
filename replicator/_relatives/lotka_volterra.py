"""Lotka-Volterra systems, which are replicator systems on another clock."""

import numpy as np
from numpy.typing import ArrayLike

from replicator._inputs.checks import BySpecies, Floats, as_matrix, as_vector
from replicator._inputs.labels import LabelledMatrix, names_of
from replicator._solvers.trajectory import Trajectory, kept_attitudes
from replicator._theory.equation import growth_rates, project

_TOO_COARSE = (
    "trajectory's times are too far apart to give its clock; integrate with more of them, or use "
    "integrate_lotka_volterra"
)


def from_lotka_volterra(r: BySpecies, B: ArrayLike) -> Floats | LabelledMatrix:
    """Write dn_i/dτ = n_i (r_i + Σ_j B_ij n_j) as a replicator system with one more species.

    The matrix is ``[[B, r], [0, 0]]``. Densities n correspond to the frequencies
    x = (n, 1) / (1 + Σn), and the clocks are related by dτ = x_last dt. If ``B`` has names the
    result is a `LabelledMatrix`, whose last species is called ``"(reference)"``.

    Examples
    --------
    >>> from_lotka_volterra([1], [[-2]])
    array([[-2.,  1.],
           [ 0.,  0.]])
    """
    interactions = as_matrix(B, "B")
    names = names_of(B)
    rates = as_vector(r, len(interactions), "r", names)
    A = np.vstack([np.column_stack([interactions, rates]), np.zeros(len(rates) + 1)])
    return A if names is None else LabelledMatrix(A, (*names, "(reference)"))


def to_lotka_volterra(A: ArrayLike) -> tuple[Floats, Floats | LabelledMatrix]:
    """Give ``(r, B)`` of the Lotka-Volterra system obeyed by n_i = x_i / x_last.

    They are r_i = a_i,last - a_last,last and B_ij = a_ij - a_last,j, in the convention of
    `from_lotka_volterra`. ``B`` keeps any names.
    """
    matrix = as_matrix(A)
    names = names_of(A)
    if len(matrix) < 2:
        raise ValueError("A needs at least two species, since the last becomes the reference")
    relative = matrix[:-1] - matrix[-1]
    B = relative[:, :-1]
    return relative[:, -1], B if names is None else LabelledMatrix(B, names[:-1])


def lotka_volterra_path(trajectory: Trajectory) -> tuple[Floats, Floats]:
    """Convert a trajectory to Lotka-Volterra times τ = ∫x_last dt and densities x_i / x_last.

    To choose the times τ yourself, use `integrate_lotka_volterra` instead.

    The times must begin at 0. Where they resolve the motion, the integral is Simpson's rule.
    Elsewhere the equation is solved again between them, which needs a trajectory that `integrate`
    made from a matrix. Any other must be finely sampled, and is refused if it is seen not to be.

    Returns
    -------
    tau : ndarray, shape (T,)
    densities : ndarray, shape (T, N - 1)
    """
    from scipy.integrate import cumulative_simpson, cumulative_trapezoid

    times = trajectory.times
    log_x = trajectory.log_x
    if len(times) < 3 or times[0] != 0 or (np.diff(times) == 0).any():
        raise ValueError("trajectory needs three or more distinct times from 0; use np.linspace")
    if log_x[:, -1].min() < -700:
        raise ValueError("trajectory loses its last species, so the densities are infinite")
    x = trajectory.x
    g = kept_attitudes(trajectory)
    tau = cumulative_simpson(x[:, -1], x=times, initial=0)
    if g is None:
        # The trapezoidal rule is the cruder one, so their gap overstates Simpson's error.
        if np.abs(tau - cumulative_trapezoid(x[:, -1], times, initial=0)).max() > 1e-3 * tau[-1]:
            raise ValueError(_TOO_COARSE)
    else:
        # The same rule, on the exact growth rates, must give back the changes in log x. Unlike
        # any test of the samples alone, this is not fooled by a grid in step with a cycle.
        rebuilt = cumulative_simpson(growth_rates(x @ g.T, x), x=times, axis=0, initial=0)
        misfit = np.where(log_x > -np.inf, rebuilt - log_x, 0.0)
        steps = np.diff(tau)
        for i in np.flatnonzero((np.abs(np.diff(misfit, axis=0)) > 1e-5).any(axis=1)):
            steps[i] = _elapsed(g, log_x[i], x[i + 1], times[i + 1] - times[i])
        tau[1:] = steps.cumsum()
    return tau, np.exp(log_x[:, :-1] - log_x[:, -1:])


def _elapsed(g: Floats, y: Floats, x_after: Floats, gap: float) -> float:
    """Integrate dτ = x_last dt along with the system, from ``y`` for a time ``gap``."""
    from scipy.integrate import solve_ivp

    from replicator._solvers.stepper import turn_at_lsoda

    def field(_: float, state: Floats) -> Floats:
        x = np.exp(project(y + state[:-1]))
        return np.append(gap * growth_rates(g @ x, x), x[-1] / unit)

    unit = max(np.exp(y[-1]), x_after[-1])  # τ is tiny where the densities are huge.
    with turn_at_lsoda():
        solution = solve_ivp(field, (0, 1), np.zeros(len(y) + 1), "LSODA", rtol=1e-10, atol=1e-10)
    end = solution.y[:, -1]
    if not solution.success or np.abs(np.exp(project(y + end[:-1])) - x_after).max() > 0.01:
        raise ValueError(_TOO_COARSE)  # Chaos, a cutoff or a loose solve led elsewhere.
    return float(end[-1] * unit * gap)
