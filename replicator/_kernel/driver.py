"""The kernel's main loop, and the way into it from Python."""

import math
from typing import Any, NamedTuple

import numpy as np

from replicator._inputs.checks import Flags, Floats
from replicator._kernel import control, presence, settling, stages
from replicator._kernel.control import FIRST_CHOICE, Pace
from replicator._kernel.jit import compiled, pasted
from replicator._kernel.panels import cut_up
from replicator._kernel.schemes import LAST
from replicator._kernel.work import Work, workspace

FINISHED = 0
STEP_LIMIT = 1
STALLED = 2
_FIRST_STEP = 2.0  # In units of 1 / the largest attitude.
_REVIEW_EVERY = 4  # Attempts between looks for species to set aside and for a rest point.
_AT_REST = 30.0  # In tolerances: an explicit method hovers about this near a rest point.
_FARTHEST_REST = 1e-3  # One Newton step is trusted this far, however loose the tolerance.


class Limits(NamedTuple):
    """The tolerances of a step in y, the y below which a species is removed, and the most steps."""

    rtol: float
    atol: float
    log_cutoff: float
    max_steps: int


@pasted
def _solve(
    work: Work, x0: Floats, times: Floats, limits: Limits, stop: Flags, out: Floats
) -> tuple[int, float]:
    """Integrate one system into ``out``; return a status and the time reached."""
    rtol, atol, log_cutoff, max_steps = limits
    end = times[-1]
    fastest = presence.begin(work, x0, end, atol)
    reach = min(_AT_REST * (atol + rtol), _FARTHEST_REST)
    t = 0.0
    h = _FIRST_STEP / fastest
    row = 0
    count, mean_fitness = presence.gather(work)
    pace = Pace(0.0, 0.0)
    choice = FIRST_CHOICE
    misses = 0
    next_try = 0
    for attempt in range(max_steps):
        if stop[0]:
            break
        choice, h = control.choose(choice, pace, attempt, h)
        scheme = choice.scheme
        h = min(h, end - t)
        if t + h == t and t < end:
            return STALLED, t
        for stage in range(1, LAST + 1):
            stages.evaluate(work, count, scheme, stage, h, mean_fitness)
        log_error = stages.step_error(work, count, scheme, h, rtol, atol)
        if not log_error <= 0:
            h *= control.next_pace(Pace(0.0, 0.0), scheme, log_error).stretch
            continue
        shift = -math.log(work.share[LAST])
        share = presence.share_before_cutoff(work, count, shift, log_cutoff, atol)
        if share < 1:
            h *= share
            continue

        gain = h * mean_fitness + shift  # The mean fitness, integrated over the step.
        reached = end if h == end - t else t + h
        first_row = row
        while row < len(times) and times[row] <= reached:
            stages.advance(work, count, scheme, h, (times[row] - t) / h if h else 0.0, gain)
            stages.record(work, log_cutoff, out, row)
            row += 1
        stages.advance(work, count, scheme, h, 1.0, gain)
        if presence.readmit(work):  # The step is taken again, with the newcomers.
            count, mean_fitness = presence.gather(work)
            row = first_row
            continue
        if row == len(times):
            return FINISHED, end

        has_changed = presence.accept(work, log_cutoff)
        mean_fitness += stages.carry_over(work, count, shift)
        pace = control.next_pace(pace, scheme, log_error)
        t = reached
        h *= pace.stretch

        if has_changed or (attempt % _REVIEW_EVERY == 0 and presence.set_aside(work, count)):
            count, mean_fitness = presence.gather(work)
            misses = 0
            next_try = 0
        if attempt < next_try or not settling.is_near(work, count, (end - t) / h, reach * fastest):
            continue
        misses += 1  # While the same species keep failing the test, it is tried ever more seldom.
        next_try = attempt + misses * _REVIEW_EVERY
        if settling.settle(work, count, reach):
            count, mean_fitness = presence.gather(work)
            t, row = settling.jump(work, mean_fitness, t, times, row, log_cutoff, out)
            if row == len(times):
                return FINISHED, end
            count, mean_fitness = presence.gather(work)
            h = _FIRST_STEP / fastest
            choice = FIRST_CHOICE
            misses = 0
    return STEP_LIMIT, t


@compiled
def solve_each(
    work: Work,
    matrices: Floats,
    starts: Floats,
    times: Floats,
    limits: Limits,
    stop: Flags,
    out: Floats,
) -> tuple[int, int, float]:
    for index in range(max(len(matrices), 1)):
        if len(matrices):  # Otherwise there is one sparse matrix, loaded already.
            cut_up(matrices[index], work.dz, work.matrix)
        status, t = _solve(work, starts[index], times, limits, stop, out[index])
        if status != FINISHED:
            return status, index, t
    return FINISHED, 0, 0.0


def solve(
    matrices: Any, starts: Floats, times: Floats, limits: Limits, stop: Flags, out: Floats
) -> tuple[int, int, float]:
    """Fill the first rows of ``out`` with log x, for a dense stack or for one sparse matrix.

    Return a status, and the index and time of any failure.
    """
    work = workspace(matrices)
    stack = matrices if matrices.ndim == 3 else np.empty((0, 0, 0))
    # Numba would compile afresh for a read-only array, such as one that came over a wire.
    arrays = (np.require(array, requirements=["C", "W"]) for array in (stack, starts, times))
    return solve_each(work, *arrays, limits, np.require(stop, requirements=["W"]), out)
