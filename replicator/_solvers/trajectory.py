"""The history of one community."""

from dataclasses import dataclass

import numpy as np

from replicator._inputs.checks import Flags, Floats, as_threshold
from replicator._inputs.labels import describe_species
from replicator._inputs.sparse import Matrix

# Where `integrate` leaves a trajectory's attitudes. They are no field, as fields are public.
_ATTITUDES = "_attitudes"


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Frequencies at a series of times, as `integrate` returns them.

    Attributes
    ----------
    times : ndarray, shape (T,)
    log_x : ndarray, shape (T, N)
        Natural logarithms of the frequencies: finite long after ``x`` has underflowed, and
        -inf for a species that is absent.
    names : tuple of str, or None
        The species' names, if the matrix had any.
    """

    times: Floats
    log_x: Floats
    names: tuple[str, ...] | None = None

    @property
    def x(self) -> Floats:
        """The frequencies, shape (T, N)."""
        return np.exp(self.log_x)

    def survivors(self, threshold: float | None = None) -> Flags:
        """Say, shape (T, N), who is above ``threshold`` (default 1e-3 / N) at each time."""
        return self.log_x > np.log(as_threshold(threshold, self.log_x.shape[1]))

    def __repr__(self) -> str:
        return (
            f"Trajectory({describe_species(self.log_x.shape[1], self.names)}; "
            f"{len(self.times)} times to t = {self.times[-1]:g}; "
            f"{self.survivors()[-1].sum()} surviving)"
        )


def keep_attitudes(trajectory: Trajectory, g: Matrix) -> None:
    """Leave with a new trajectory the matrix that moves it, for solving between its times."""
    object.__setattr__(trajectory, _ATTITUDES, g)


def kept_attitudes(trajectory: Trajectory) -> Matrix | None:
    """Give what `keep_attitudes` left, or None if the trajectory was not made from a matrix."""
    return getattr(trajectory, _ATTITUDES, None)
