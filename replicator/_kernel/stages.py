"""One Runge-Kutta step of length ``h`` on the ``count`` present species.

A common shift of y changes nothing, so the mean fitness is held at its first value for the whole
step, and the projection at its end makes up the difference.
"""

import math

import numpy as np

from replicator._inputs.checks import Floats
from replicator._kernel.jit import inlined
from replicator._kernel.lanes import LANES, exp, largest, load, spread, store, total
from replicator._kernel.panels import product
from replicator._kernel.schemes import DENSE_WEIGHTS, ERROR_WEIGHTS, LAST, WEIGHTS
from replicator._kernel.work import Work

_SHARING = 32  # Among more species than this, each so many share one tolerance.


@inlined
def evaluate(work: Work, count: int, scheme: int, stage: int, h: float, offset: float) -> None:
    """Evaluate the fitness, less ``offset``, at one stage. The last is the end of the step."""
    mass = spread(0.0)
    for i in range(0, count, LANES):
        y = load(work.start, i)
        for earlier in range(stage if h else 0):
            y = y + h * WEIGHTS[scheme, stage, earlier] * load(work.growth, (earlier, i))
        store(work.stage_y, i, y)
        store(work.exp_y, (stage, i), exp(y))
        mass = mass + load(work.exp_y, (stage, i))
    work.share[stage] = share = 1 / total(mass)
    for i in range(0, count, LANES):
        store(work.growth, (stage, i), product(work.block, i, work.exp_y[stage]) * share - offset)


@inlined
def step_error(work: Work, count: int, scheme: int, h: float, rtol: float, atol: float) -> float:
    """Estimate the log of the step's error in y, in units of its tolerance.

    That is the largest error or, if less, the root of the sum of squares per _SHARING species.
    Somewhere in a large community something is always happening, and the largest error alone
    would ask more of it than of the small ones that it is made of.
    """
    worst = squares = spread(1e-20)
    for i in range(0, count, LANES):
        error = spread(0.0)
        for stage in range(LAST + 1):
            error = error + h * ERROR_WEIGHTS[scheme, stage] * load(work.growth, (stage, i))
        error = error / (atol - rtol * load(work.start, i))
        worst = max(worst, error * error)
        squares = squares + error * error
    return math.log(min(largest(worst), total(squares) * _SHARING / count)) / 2


@inlined
def advance(work: Work, count: int, scheme: int, h: float, theta: float, shift: float) -> None:
    """Set ``trial`` to the y of all species a share ``theta`` of the way through the step.

    They follow from dz = Σ weights·x, and ``shift`` projects the end of the step.
    """
    for stage in range(LAST + 1):
        weight = 0.0
        for power in range(3, -1, -1):
            weight = DENSE_WEIGHTS[scheme, stage, power] + theta * weight
        work.weights[stage] = h * theta * weight * work.share[stage]
    for i in range(0, count, LANES):
        dz = spread(0.0)
        for stage in range(LAST + 1):
            dz = dz + work.weights[stage] * load(work.exp_y, (stage, i))
        store(work.dz, i, dz)
    for i in range(0, len(work.y), LANES):
        store(work.trial, i, load(work.y, i) + (product(work.effects, i, work.dz) - theta * shift))


@inlined
def carry_over(work: Work, count: int, shift: float) -> float:
    """Make the last stage, less ``shift``, the first; return the rise of the mean fitness."""
    weighted = spread(0.0)
    work.share[0] = work.share[LAST]
    for i in range(0, count, LANES):
        weighted = weighted + load(work.exp_y, (LAST, i)) * load(work.growth, (LAST, i))
    rise = total(weighted) * work.share[LAST]
    for i in range(0, count, LANES):
        store(work.start, i, load(work.stage_y, i) - shift)
        store(work.exp_y, (0, i), load(work.exp_y, (LAST, i)))
        store(work.growth, (0, i), load(work.growth, (LAST, i)) - rise)
    return rise


@inlined
def record(work: Work, log_cutoff: float, out: Floats, row: int) -> None:
    """Write ``trial`` into ``out[row]``, projected on the simplex, less any below the cutoff."""
    for _ in range(2 if log_cutoff > -np.inf else 1):  # Project again after the removals.
        mass = spread(0.0)
        for i in range(0, len(work.trial), LANES):
            mass = mass + exp(load(work.trial, i))
        shift = math.log(total(mass))
        for j in range(out.shape[1]):
            if work.trial[j] - shift < log_cutoff:
                work.trial[j] = -np.inf
            out[row, j] = min(work.trial[j] - shift, 0.0)
