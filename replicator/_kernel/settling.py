"""Recognizing an attracting rest point of the present species, and jumping along it."""

from replicator._inputs.checks import Floats
from replicator._kernel.jit import inlined
from replicator._kernel.lanes import LANES, load, spread, store
from replicator._kernel.panels import product
from replicator._kernel.presence import accept
from replicator._kernel.stages import record
from replicator._kernel.work import Work

_EULER_STEP = 1 / 32  # τ, in units of 1/|J|.
_SQUARINGS = 24  # How often I + τJ is squared.
# The norms at which that power settles the question.
_DECAYED = 0.5
_GROWN = 1e3


@inlined
def solve_in_place(matrix: Floats, vector: Floats, size: int) -> bool:
    """Overwrite ``vector`` with the solution u of ``matrix @ u = vector``; False if singular."""
    for column in range(size):
        pivot = column
        for row in range(column + 1, size):
            if abs(matrix[row, column]) > abs(matrix[pivot, column]):
                pivot = row
        if matrix[pivot, column] == 0:
            return False
        vector[column], vector[pivot] = vector[pivot], vector[column]
        for j in range(column, size):
            matrix[column, j], matrix[pivot, j] = matrix[pivot, j], matrix[column, j]
        for row in range(column + 1, size):
            factor = matrix[row, column] / matrix[column, column]
            vector[row] -= factor * vector[column]
            for j in range(column, size):
                matrix[row, j] -= factor * matrix[column, j]
    for row in range(size - 1, -1, -1):
        for j in range(row + 1, size):
            vector[row] -= matrix[row, j] * vector[j]
        vector[row] /= matrix[row, row]
    return True


@inlined
def _row_norm(matrix: Floats, size: int) -> float:
    norm = 0.0
    for i in range(size):
        row = 0.0
        for j in range(size):
            row += abs(matrix[i, j])
        norm = max(norm, row)
    return norm


@inlined
def is_attracting(jacobian: Floats, scratch: Floats, size: int) -> bool:
    """Certify that every eigenvalue of J has a negative real part. Overwrites both arrays.

    If some power of I + τJ has a norm below 1, then |1 + τλ| < 1, and so Re λ < 0, for every
    eigenvalue λ. Squaring reaches high powers quickly. False means only "not certain".
    """
    tau = _EULER_STEP / _row_norm(jacobian, size)
    for i in range(size):
        for j in range(size):
            jacobian[i, j] *= tau
        jacobian[i, i] += 1
    for _ in range(_SQUARINGS):
        for i in range(size):
            for j in range(0, size, LANES):
                entry = spread(0.0)
                for k in range(size):
                    entry = entry + jacobian[i, k] * load(jacobian, (k, j))
                store(scratch, (i, j), entry)
        jacobian, scratch = scratch, jacobian
        norm = _row_norm(jacobian, size)
        if not _DECAYED < norm < _GROWN:
            return norm <= _DECAYED
    return False


@inlined
def is_near(work: Work, count: int, steps_left: float, rate: float) -> bool:
    """Say if all move slower than ``rate``, and a test, at count³ / LANES, beats stepping on."""
    for i in range(count):
        if abs(work.growth[0, i]) > rate:
            return False
    step_cost = count + work.block.first[(count - 1) // LANES + 1]
    return count <= len(work.jacobian) and steps_left * step_cost > count**3 / LANES


@inlined
def settle(work: Work, count: int, reach: float) -> bool:
    """Move onto a rest point of the present species if an attracting one is within reach.

    In u_i = y_i - y_0 the Jacobian near a rest point is (a_ij - a_0j) x_j, and one Newton
    step gives the distance to it.
    """
    block = work.block
    slopes = work.scratch
    for i in range(count):
        for j in range(count):
            slopes[i, j] = 0.0
        for slot in range(block.first[i // LANES], block.first[i // LANES + 1]):
            j = block.column[slot]
            slopes[i, j] = block.values[slot * LANES + i % LANES] * work.exp_y[0, j] * work.share[0]
    for i in range(1, count):
        work.dz[i - 1] = work.growth[0, 0] - work.growth[0, i]
        for j in range(1, count):
            work.jacobian[i - 1, j - 1] = slopes[i, j] - slopes[0, j]
    for i in range(count - 1):
        for j in range(count - 1):
            work.scratch[i, j] = work.jacobian[i, j]
    if not solve_in_place(work.scratch, work.dz, count - 1):
        return False
    mean_move = 0.0
    for i in range(1, count):
        if not abs(work.dz[i - 1]) < reach:
            return False
        mean_move += work.exp_y[0, i] * work.share[0] * work.dz[i - 1]
    if not is_attracting(work.jacobian, work.scratch, count - 1):
        return False
    for i in range(count):
        work.y[work.present[i]] = work.start[i] + (work.dz[i - 1] if i else 0.0) - mean_move
    return True


@inlined
def jump(
    work: Work,
    mean_fitness: float,
    t: float,
    times: Floats,
    row: int,
    log_cutoff: float,
    out: Floats,
) -> tuple[float, int]:
    """Advance from a rest point until an invader reaches its floor; return the time and row."""
    n = len(work.is_present)
    rate = work.stage_y
    arrival = times[-1]
    invader = -1
    for i in range(0, n, LANES):
        store(rate, i, product(work.effects, i, work.exp_y[0]) * work.share[0] - mean_fitness)
    for j in range(n):
        if work.is_present[j]:
            rate[j] = 0.0
        elif rate[j] > 0 and t + (work.floor[j] - work.y[j]) / rate[j] < arrival:
            arrival = t + max(work.floor[j] - work.y[j], 0.0) / rate[j]
            invader = j
    while True:
        is_output = row < len(times) and times[row] <= arrival
        for j in range(n):
            work.trial[j] = work.y[j] + rate[j] * ((times[row] if is_output else arrival) - t)
        if not is_output:
            break
        record(work, log_cutoff, out, row)
        row += 1
    accept(work, log_cutoff)
    if invader >= 0:
        work.is_present[invader] = True
    return arrival, row
