"""The three methods behind one call."""

from collections.abc import Callable
from functools import cache

import numpy as np

from replicator._inputs.checks import Flags, Floats, is_sparse
from replicator._inputs.sparse import Matrix
from replicator._solvers.settings import IntegrationError, Settings, as_settings
from replicator._theory.attitudes import without_offsets
from replicator._theory.equation import log_frequencies


def _after_cutoff(starts: Floats, settings: Settings) -> Floats:
    if settings.cutoff is None:
        return starts
    kept = np.where(starts < settings.lowest, 0.0, starts)
    return kept / kept.sum(axis=-1, keepdims=True)


def solve_one(
    system: Matrix | Callable[[Floats], Floats],
    x0: Floats,
    times: Floats,
    settings: Settings,
    stop: Flags,
    renormalize: bool = True,
) -> Floats:
    """Solve a checked system by ``solve_ivp`` or RK2, giving up if ``stop[0]`` becomes true."""
    # The methods are imported on first use, because SciPy's integrators and Numba are slow to load.
    x0 = _after_cutoff(x0, settings)
    if settings.method == "rk2":
        from replicator._solvers.rk2 import solve_rk2

        return solve_rk2(system, x0, times, settings, stop, bool(renormalize))
    from replicator._solvers.projected import solve_projected

    return solve_projected(system, log_frequencies(x0), times, settings, stop)


def solve_stack(
    matrices: Floats | list[Matrix],
    starts: Floats,
    times: Floats,
    settings: Settings,
    stop: Flags,
    first: int | None,
) -> Floats:
    """Solve checked systems in this thread. Errors number the realizations from ``first``."""
    log_x = np.empty((len(starts), len(times), starts.shape[1]))
    row = 0
    end = times[-1]
    try:
        if settings.method != "compiled":
            for row, (A, x0) in enumerate(zip(matrices, starts, strict=True)):
                log_x[row] = solve_one(A, x0, times, settings, stop)
            return log_x
        from replicator._kernel.driver import FINISHED, STALLED, Limits, solve

        assert settings.rtol and settings.atol  # Only RK2 has none.
        limits = Limits(settings.rtol, settings.atol, settings.log_cutoff, settings.max_steps)
        starts = _after_cutoff(starts, settings)
        # The kernel takes a dense stack whole, and sparse matrices one at a time.
        for top, part in enumerate(matrices if isinstance(matrices, list) else [matrices]):
            system = without_offsets(part) if is_sparse(part) else part
            status, row, t = solve(system, starts[top:], times, limits, stop, log_x[top:])
            row += top
            if status != FINISHED:
                raise settings.stalled(t) if status == STALLED else settings.step_limit(t, end)
        return log_x
    except (IntegrationError, ValueError) as error:
        if first is None:
            raise
        raise type(error)(f"realization {first + row}: {error}") from None


@cache
def prepare(method: str) -> None:
    """Compile in the caller's thread. In a worker it would outlast Ctrl-C, and hang a fork."""
    if method == "solve_ivp":
        return
    from numba import config

    if method == "compiled" and config.DISABLE_JIT:  # type: ignore[attr-defined]
        raise RuntimeError(
            "method='compiled' is written in vector instructions that Python cannot run; unset "
            "NUMBA_DISABLE_JIT, or use method='solve_ivp'"
        )
    from replicator._kernel.jit import announced

    settings = as_settings(n=1, method=method, tolerance=0.1)
    matrices = np.array([[[1.0]], [[0.0]]])  # RK2 has code for a full matrix and for a thin one.
    with announced():
        solve_stack(
            matrices,
            starts=np.ones((2, 1)),
            times=np.ones(1),
            settings=settings,
            stop=np.zeros(1, bool),
            first=0,
        )
