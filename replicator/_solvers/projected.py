"""The reference integrator: SciPy's ``solve_ivp``, projected on the simplex after every step."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import solve_ivp

from replicator._inputs.checks import Flags, Floats
from replicator._inputs.sparse import Matrix
from replicator._solvers.settings import Settings
from replicator._solvers.stepper import Field, ProjectedStepper, turn_at_lsoda
from replicator._theory.attitudes import for_dynamics
from replicator._theory.equation import frequencies, growth_rates, jacobian, project

_LARGEST_JACOBIAN = 500  # Species, beyond which it is not worth its N² entries and N³ steps.
_NUDGE = 1e-5  # In y: central differences then keep about ten digits.


def _of_matrix(A: Matrix, alive: Flags) -> tuple[Field, Field, float]:
    """Give dy/dt of the living species and its Jacobian, per unit of time 1/rate, and the rate."""
    g = for_dynamics(A[alive][:, alive])
    rate = float(abs(g).max()) or 1.0
    g /= rate  # The solver then takes the same steps in any units.

    def field(_: float, y: Floats) -> Floats:
        x = frequencies(y)
        return growth_rates(g.dot(x), x)

    return field, lambda _, y: jacobian(g, frequencies(y)), rate


def _of_function(fitness: Callable[[Floats], Floats], alive: Flags) -> tuple[Field, Field, float]:
    def field(_: float, y: Floats) -> Floats:
        x = np.zeros(len(alive))
        x[alive] = frequencies(y)
        values = fitness(x)
        # A large common offset would swamp the differences.
        return growth_rates(values - values[x.argmax()], x)[alive]

    def differences(t: float, y: Floats) -> Floats:
        nudges = _NUDGE * np.eye(len(y))
        J = np.transpose([field(t, y + dy) - field(t, y - dy) for dy in nudges]) / (2 * _NUDGE)
        return J - np.outer(J.sum(axis=1), frequencies(y))  # A common shift changes nothing.

    return field, differences, 1.0


def solve_projected(
    system: Matrix | Callable[[Floats], Floats],
    log_x0: Floats,
    times: Floats,
    settings: Settings,
    stop: Flags | None = None,
    observer: Callable[[float, Floats], None] | None = None,
) -> Floats:
    """Integrate dy/dt = f(x) - x·f(x) for y = log x; return y at ``times``, shape (T, N).

    After each step, ``observer`` is shown t and x, and the solve gives up if ``stop[0]`` is true.
    """
    log_x = np.full((len(times), len(log_x0)), -np.inf)
    y = log_x0.copy()
    t = 0.0
    end = times[-1]
    done = 0
    steps = 0

    def callback(scaled_time: float, y: Floats) -> Floats:
        nonlocal steps, t
        steps += 1
        t = scaled_time / rate
        y = project(y)
        if observer:
            x = np.zeros(len(log_x0))
            x[alive] = np.exp(y)
            observer(t, x)
        if steps > settings.max_steps or (stop is not None and stop[0]):
            raise settings.step_limit(t, end)
        return y

    def falls_below_cutoff(_: float, y: Floats) -> float:
        return float(y.min() - settings.log_cutoff)

    falls_below_cutoff.terminal = True  # type: ignore[attr-defined]

    while done < len(times):  # One pass, and one more for each species lost to the cutoff.
        alive = y > settings.log_cutoff
        field, jac, rate = (
            _of_function(system, alive) if callable(system) else _of_matrix(system, alive)
        )
        if t >= end:
            field(t, y[alive])  # A faulty f(x) is an error even with nothing to integrate.
            log_x[done:, alive] = y[alive]
            break
        moments, copies = np.unique(times[done:] * rate, return_inverse=True)
        with turn_at_lsoda():
            solution = solve_ivp(
                field,
                (min(t * rate, moments[0]), moments[-1]),
                project(y[alive]),
                method=ProjectedStepper,
                t_eval=moments,
                events=None if settings.cutoff is None else falls_below_cutoff,
                callback=callback,
                jac=jac if alive.sum() <= _LARGEST_JACOBIAN else None,
                rtol=settings.rtol,
                atol=settings.atol,
            )
        if not solution.success:
            raise settings.stalled(t)
        if len(reached := copies[copies < len(solution.t)]):
            log_x[done : done + len(reached), alive] = solution.y.T[reached]
            done += len(reached)
        if solution.status == 1:
            t = solution.t_events[0][0] / rate
            state = solution.y_events[0][0]
            state[state <= state.min() + 1e-12] = -np.inf  # Twins go together.
            y[alive] = state
    return project(log_x)
