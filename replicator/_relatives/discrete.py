"""The replicator map, for generations that do not overlap."""

import numpy as np
from numpy.typing import ArrayLike

from replicator._inputs.checks import BySpecies, as_integer, as_matrix, as_number, as_state
from replicator._inputs.labels import names_of
from replicator._solvers.trajectory import Trajectory
from replicator._theory.equation import log_frequencies, project


def iterate_map(
    A: ArrayLike, x0: BySpecies, generations: int, *, background: float = 0.0
) -> Trajectory:
    """Iterate the discrete replicator map x_i → x_i (c + (Ax)_i) / (c + xᵀAx).

    c + (Ax)_i counts offspring, so it cannot be negative, and the ``background`` fitness c
    matters. For large c one generation is a time 1/c of the continuous equation.

    Returns
    -------
    Trajectory
        At times 0, 1, ..., ``generations``.

    Examples
    --------
    >>> iterate_map([[3, 3], [1, 1]], [0.5, 0.5], 2).x[:, 0]
    array([0.5 , 0.75, 0.9 ])
    """
    matrix = as_matrix(A) + as_number(background, "background")
    names = names_of(A)
    log_x = np.empty((as_integer(generations, "generations", 0) + 1, len(matrix)))
    log_x[0] = log_frequencies(as_state(x0, len(matrix), "x0", names))
    for generation, y in enumerate(log_x[:-1]):
        offspring = np.where(y > -np.inf, matrix @ np.exp(y), 0.0)
        if offspring.min() < 0 or offspring.max() == 0:
            raise ValueError(
                f"fitness is {offspring.min():g} in generation {generation}, but it counts "
                f"offspring; raise background above {background - matrix.min():g}"
            )
        log_x[generation + 1] = project(y + log_frequencies(offspring))
    return Trajectory(np.arange(len(log_x), dtype=float), log_x, names)
