"""The ways into the three integrators, for one system or a stack of them."""

from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from replicator._inputs.checks import (
    BySpecies,
    Floats,
    as_floats,
    as_matrix,
    as_state,
    as_times,
    is_sparse,
    on_simplex,
)
from replicator._inputs.labels import in_order_of_each, labels_of, names_of
from replicator._inputs.sparse import as_dense_or_sparse
from replicator._solvers.methods import solve_one
from replicator._solvers.parallel import solve_on_threads
from replicator._solvers.settings import (
    TRAJECTORY_TOLERANCE,
    Fitness,
    as_settings,
    checked_fitness,
)
from replicator._solvers.trajectory import Trajectory, keep_attitudes
from replicator._theory.attitudes import for_dynamics


def integrate(
    A: ArrayLike | Fitness,
    x0: BySpecies,
    times: ArrayLike,
    method: str = "solve_ivp",
    *,
    rtol: float | None = None,
    atol: float | None = None,
    dt: float | None = None,
    renormalize: bool = True,
    cutoff: float | None = None,
    max_steps: int | None = None,
) -> Trajectory:
    """Solve the replicator equation dx_i/dt = x_i (f_i - x·f), with f = Ax, from t = 0.

    Parameters
    ----------
    A : array_like or SciPy sparse array, shape (N, N), or callable
        ``A[i, j]`` is the effect of species j on the fitness of species i. A function
        ``f(x)`` that returns the N fitnesses also serves, except for ``"compiled"``.
    x0 : array_like, shape (N,), or dict
        The frequencies at t = 0. A sum within 1% of 1 is renormalized. Zeros stay zero. A dict
        gives them by name, and the species that it leaves out are absent.
    times : array_like
        Sorted output times, which need not include 0.
    method : {"solve_ivp", "rk2", "compiled"}
        ``"solve_ivp"`` is SciPy's eighth-order DOP853 on log x, or LSODA while a system of up to
        500 species is stiff, projected on the simplex after every accepted step. ``"compiled"``
        is a fifth-order Runge-Kutta pair on log x, in Numba, with shortcuts near rest points.
        ``"rk2"`` is the paper's second-order midpoint rule on x itself, which cannot
        follow a frequency below about 1e-308.
    rtol, atol : float, default 1e-10
        The adaptive methods keep the error of each step in log x near
        ``atol + rtol * |log x|``; among many species, that holds for the root mean square.
        Between its steps, ``"solve_ivp"`` interpolates with up to about 1,000 times that error.
    dt : float, optional
        The step of ``"rk2"``, shortened as needed to land on each output time. The default is
        0.05 over the largest attitude in magnitude (the largest entry, if the matrix is kept
        sparse), or 0.01 for a fitness function.
    renormalize : bool, default True
        Whether ``"rk2"`` divides x by its sum after each step.
    cutoff : float, optional
        Makes extinction final: a species found below this frequency at the start or at the end
        of a step is set to zero, and the rest are renormalized. It must be less than 1/N.
    max_steps : int, optional
        The step limit: by default 2e5 for ``"solve_ivp"``, 1e7 for ``"compiled"`` and 1e8 for
        ``"rk2"``.

    Returns
    -------
    Trajectory

    Raises
    ------
    IntegrationError
        If the solve cannot finish. No partial result is returned.
    ValueError
        For bad input, which includes a ``dt`` so large that a frequency goes negative.

    Examples
    --------
    >>> rock_paper_scissors = [[0, -1, 1], [1, 0, -1], [-1, 1, 0]]
    >>> integrate(rock_paper_scissors, [0.5, 0.3, 0.2], [50]).x.round(4)
    array([[0.1823, 0.4596, 0.3581]])
    """
    matrix = None if callable(A) else as_dense_or_sparse(A)
    names = labels_of(x0, "x0", keys=True) if callable(A) else names_of(A)
    size = None if matrix is None else matrix.shape[0]
    start = as_state(x0, size, "x0", names)
    n = len(start)
    times = as_times(times)
    settings = as_settings(
        n,
        method,
        TRAJECTORY_TOLERANCE,
        rtol=rtol,
        atol=atol,
        dt=dt,
        cutoff=cutoff,
        max_steps=max_steps,
    )
    if not renormalize and method != "rk2":
        raise ValueError("renormalize=False applies only to method='rk2'")
    if method != "compiled":
        system = checked_fitness(cast(Fitness, A), n, names) if matrix is None else matrix
        log_x = solve_one(
            system, start, times, settings, stop=np.zeros(1, np.bool_), renormalize=renormalize
        )
    elif matrix is None:
        raise TypeError("method='compiled' needs a matrix A; use 'solve_ivp' for a function")
    else:
        stack = [matrix] if is_sparse(matrix) else matrix[None]
        log_x = solve_on_threads(stack, start[None], times, settings, named=False)[0]
    trajectory = Trajectory(times, log_x, names)
    if matrix is not None:
        keep_attitudes(trajectory, for_dynamics(matrix))
    return trajectory


def integrate_many(
    matrices: ArrayLike,
    starts: ArrayLike,
    times: ArrayLike,
    *,
    rtol: float | None = None,
    atol: float | None = None,
    cutoff: float | None = None,
    max_steps: int | None = None,
) -> Floats:
    """Solve many systems with the compiled method, on all cores, and return log x.

    Parameters
    ----------
    matrices : array_like, shape (R, N, N)
    starts : array_like, shape (R, N)
        A labelled start, or a dict, is matched to its matrix, whose order the result keeps.
    times, rtol, atol, cutoff, max_steps
        As for `integrate`.

    Returns
    -------
    ndarray, shape (R, T, N)
        The natural logarithms of the frequencies.
    """
    stack = as_matrix(matrices, "matrices", stack=True)
    if isinstance(starts, list) and len(starts) == len(stack):
        starts = [
            as_state(x0, stack.shape[-1], "starts", names_of(A)) if isinstance(x0, dict) else x0
            for x0, A in zip(starts, cast(Any, matrices), strict=True)
        ]
    x0 = as_floats(starts, "starts")
    if stack.ndim != 3 or x0.shape != stack.shape[:2]:
        raise ValueError(
            f"matrices and starts must have shapes (R, N, N) and (R, N), got {stack.shape} and "
            f"{x0.shape}"
        )
    n = x0.shape[1]
    x0 = as_floats(in_order_of_each(starts, matrices, "starts"), "starts")
    settings = as_settings(
        n,
        "compiled",
        TRAJECTORY_TOLERANCE,
        rtol=rtol,
        atol=atol,
        cutoff=cutoff,
        max_steps=max_steps,
    )
    return solve_on_threads(stack, on_simplex(x0, "starts"), as_times(times), settings, named=True)
