"""The paper's scheme: fixed-step midpoint Runge-Kutta on x, renormalized after each step."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core.types import BaseTuple
from numba.extending import overload
from scipy.sparse import csc_array

from replicator._inputs.checks import Flags, Floats, is_sparse
from replicator._inputs.sparse import Matrix
from replicator._kernel.jit import compiled, inlined
from replicator._solvers.settings import IntegrationError, Settings
from replicator._theory.attitudes import for_dynamics, without_offsets
from replicator._theory.equation import log_frequencies

_WORK_PER_CALL = 20_000_000  # Multiplications between chances to notice Ctrl-C.
_NEGLIGIBLE = 1e-290  # Smaller terms are lost in a sum, and slow as subnormals.
_HARMLESS_OFFSET = 100  # Times the step. Rounding is magnified by about its square.
_FEW_ENTRIES = 0.25  # In a matrix less full than this, it pays to pass over the zeros.


def _march(system: Any, x: Floats, dt: float, steps: int, cutoff: float, renormalize: bool) -> bool:
    """Advance ``x`` in place; False if a frequency goes negative or infinite.

    The arrays are reused, since making one costs more than a small system's whole step.
    """
    f = np.empty_like(x)
    midpoint = np.empty_like(x)
    for _ in range(steps):
        _fitness(system, x, out=f)
        if not _advance(x, dt / 2, slope_at=x, f=f, out=midpoint):
            return False
        _fitness(system, midpoint, out=f)
        if not _advance(x, dt, slope_at=midpoint, f=f, out=x):
            return False
        _finish_step(x, cutoff, renormalize)
    return True


@inlined
def _unless_lost(z: float, factor: float) -> float:
    """Give z, or 0 if z × factor would round to 0, which a processor is very slow to find.

    An extinct species sinks to a few times the least float, and stays. Its bits count those times.
    """
    return 0.0 if z < _NEGLIGIBLE and np.float64(z).view(np.int64) * abs(factor) < 0.5 else z


@compiled
def _advance(x: Floats, dt: float, slope_at: Floats, f: Floats, out: Floats) -> bool:
    """Compute x + dt z (f - z·f), for z = ``slope_at``; False if any is negative or infinite."""
    mean_fitness = 0.0
    for i in range(len(x)):
        mean_fitness += _unless_lost(slope_at[i], f[i]) * f[i]
    for i in range(len(x)):
        growth = dt * (f[i] - mean_fitness)
        out[i] = x[i] + _unless_lost(slope_at[i], growth) * growth
        if not 0 <= out[i] < np.inf:
            return False
    return True


@compiled
def _finish_step(x: Floats, cutoff: float, renormalize: bool) -> None:
    """Remove the species below the cutoff, and divide by the sum if asked to."""
    total = 0.0
    for i in range(len(x)):
        if x[i] < cutoff:
            x[i] = 0.0
        total += x[i]
    if renormalize:
        change = 1 / total - 1
        for i in range(len(x)):
            moving = _unless_lost(x[i], change)
            x[i] = (x[i] - moving) + moving / total


def _by_columns(A: Matrix) -> Any:
    """Give the transpose or, if most entries are zero, the three arrays of the CSC format."""
    if not is_sparse(A) and np.count_nonzero(A) > _FEW_ENTRIES * A.size:
        return A.T.copy()
    A = csc_array(A)
    return A.indptr.astype(np.uint64), A.indices.astype(np.uint64), A.data


def _dense_product(system: Any, x: Floats, out: Floats) -> None:
    out[:] = 0.0
    for j in range(len(x)):
        x_j = x[j]
        if x_j > _NEGLIGIBLE:
            for i in range(len(x)):
                out[i] += system[j, i] * x_j


def _sparse_product(system: Any, x: Floats, out: Floats) -> None:
    first, rows, values = system
    out[:] = 0.0
    for j in range(len(x)):
        x_j = x[j]
        if x_j > _NEGLIGIBLE:
            for k in range(first[j], first[j + 1]):
                out[rows[k]] += values[k] * x_j


def _fitness(system: Any, x: Floats, out: Floats) -> None:
    """Compute f(x) from a function, or Ax from what `_by_columns` gives."""
    if callable(system):
        out[:] = system(x)
    elif isinstance(system, tuple):
        _sparse_product(system, x, out)
    else:
        _dense_product(system, x, out)


@overload(_fitness, strict=False)
def _compiled_fitness(system: Any, x: Any, out: Any) -> Any:
    """Make the same choice for Numba, by type. Only a matrix is ever compiled."""
    return _sparse_product if isinstance(system, BaseTuple) else _dense_product


_march_compiled = compiled(_march)


def _relative(fitness: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
    """Count fitness from that of the commonest species."""

    def relative(x: Floats) -> Floats:
        values = fitness(x)
        return values - values[x.argmax()]

    return relative


def solve_rk2(
    system: Matrix | Callable[[Floats], Floats],
    x0: Floats,
    times: Floats,
    settings: Settings,
    stop: Flags,
    renormalize: bool = True,
) -> Floats:
    """Integrate with second order in ``dt``; return log x at ``times``, shape (T, N)."""
    # A common offset changes nothing on the simplex, but would magnify any rounding away from it.
    if callable(system):
        dt = settings.dt or 0.01
        march = _march
        operand = _relative(system) if renormalize else system
    else:
        dt = settings.dt or 0.05 / (abs(for_dynamics(system)).max() or 1 / (times[-1] or 1))
        march = _march_compiled
        has_offset = renormalize and dt * np.abs(system.diagonal()).max() > _HARMLESS_OFFSET
        operand = _by_columns(without_offsets(system) if has_offset else system)
    if times[-1] / dt > settings.max_steps:
        raise IntegrationError(
            f"rk2 needs {times[-1] / dt:.3g} steps, beyond the step limit, max_steps = "
            f"{settings.max_steps:,}; raise dt or max_steps, or end earlier"
        )
    x = x0.copy()
    history = np.empty((len(times), len(x0)))
    cutoff = settings.lowest
    batch = 1 + _WORK_PER_CALL // (len(x) + getattr(system, "nnz", len(x) ** 2))
    for row, gap in enumerate(np.diff(times, prepend=0.0)):
        # Equal steps of at most dt land exactly on each output time.
        steps = math.ceil(gap / dt * (1 - 1e-12))
        for taken in range(0, steps, batch):
            if stop[0]:
                raise settings.step_limit(times[row], times[-1])
            if not march(operand, x, gap / steps, min(batch, steps - taken), cutoff, renormalize):
                cure = "lower dt" if renormalize else "lower dt or set renormalize=True"
                raise ValueError(
                    f"rk2 with dt = {dt:g} made a frequency negative or infinite before "
                    f"t = {times[row]:g}; {cure}"
                )
        history[row] = x
    return log_frequencies(history)
