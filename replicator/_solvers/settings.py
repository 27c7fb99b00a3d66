"""The settings that the three integrators share, and the way they fail."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replicator._inputs.checks import Floats, as_integer, as_number, as_vector
from replicator._inputs.labels import Names

Fitness = Callable[[Floats], ArrayLike]

# Each limit is about a minute's work or less on a small system.
_MAX_STEPS = {"solve_ivp": 200_000, "rk2": 100_000_000, "compiled": 10_000_000}
# The default rtol and atol: for values worth printing, and for who survives.
TRAJECTORY_TOLERANCE = 1e-10
ENSEMBLE_TOLERANCE = 1e-5


class IntegrationError(RuntimeError):
    """A solve could not reach the last time. The message says where it stopped and what to do."""


@dataclass(frozen=True)
class Settings:
    """A method with its checked options. Those that it does not use are None."""

    method: str
    rtol: float | None
    atol: float | None
    dt: float | None
    cutoff: float | None
    max_steps: int

    @property
    def lowest(self) -> float:
        """The frequency below which a species is removed: the cutoff, less room for rounding."""
        return (self.cutoff or 0.0) * (1 - 1e-11)

    @property
    def log_cutoff(self) -> float:
        """The logarithm of `lowest`."""
        return math.log(self.lowest) if self.cutoff else -math.inf

    def step_limit(self, t: float, end: float) -> IntegrationError:
        """Describe running out of steps at time ``t``."""
        stiff = "; if the system is stiff (its rates differ widely), use method='solve_ivp'"
        return IntegrationError(
            f"{self.method} reached the step limit, max_steps = {self.max_steps:,}, at t = {t:g} "
            f"of {end:g}; raise max_steps, loosen rtol and atol, or end earlier"
            + (stiff if self.method == "compiled" else ""),
        )

    def stalled(self, t: float) -> IntegrationError:
        """Describe a step that has become too small to advance the time ``t``."""
        return IntegrationError(
            f"{self.method} stalled at t = {t:g}, where the step it needs is lost in the rounding "
            "of t; end earlier, or loosen rtol and atol",
        )


def as_settings(
    n: int,
    method: str,
    tolerance: float,
    rtol: float | None = None,
    atol: float | None = None,
    dt: float | None = None,
    cutoff: float | None = None,
    max_steps: int | None = None,
) -> Settings:
    """Check the options, fill in defaults, and refuse any that ``method`` would ignore.

    ``n`` is the number of species, and ``tolerance`` the default of ``rtol`` and ``atol``.
    """
    if not isinstance(method, str) or method not in _MAX_STEPS:
        raise ValueError(f"method must be 'solve_ivp', 'rk2' or 'compiled', got {method!r}")
    if method == "rk2":
        if rtol is not None or atol is not None:
            raise ValueError("rtol and atol do not apply to method='rk2'; set its step with dt")
        dt = None if dt is None else as_number(dt, "dt", 0, strict=True)
    elif dt is not None:
        raise ValueError(f"dt applies only to method='rk2'; give {method!r} rtol and atol instead")
    else:
        rtol = as_number(tolerance if rtol is None else rtol, "rtol", 1e-13, 0.1)
        atol = as_number(tolerance if atol is None else atol, "atol", 1e-15, 0.1)
    if cutoff is not None:  # Below 1/N, so that some species always remains.
        cutoff = as_number(cutoff, "cutoff", 0, 1 / n, strict=True)
    steps = _MAX_STEPS[method] if max_steps is None else as_integer(max_steps, "max_steps", 1)
    return Settings(method, rtol, atol, dt, cutoff, min(steps, 2**62))


def checked_fitness(fitness: Fitness, n: int, names: Names) -> Callable[[Floats], Floats]:
    """Wrap a user's f(x) so that a wrong shape or a NaN is an error."""

    def checked(x: Floats) -> Floats:
        if (shape := np.shape(values := fitness(x.copy()))) != (n,):
            raise ValueError(f"fitness f(x) must return shape ({n},), got {shape}")
        return as_vector(values, n, "fitness f(x)", names)

    return checked
