"""Which species take part in the stages: setting aside, readmission and the cutoff."""

import math
from typing import Any

import numpy as np

from replicator._inputs.checks import Floats
from replicator._kernel.jit import called, inlined
from replicator._kernel.lanes import LANES, largest, load, store
from replicator._kernel.panels import keep_columns, keep_rows
from replicator._kernel.schemes import ACCURATE, LAST
from replicator._kernel.stages import carry_over, evaluate
from replicator._kernel.work import Work

_LOOK_AHEAD = 8  # Steps. Those due back so soon return together, as each return costs a step.


@inlined
def begin(work: Work, x0: Floats, end: float, atol: float) -> float:
    """Load one system and return its fastest rate, the largest entry in magnitude."""
    A = work.matrix
    strongest = work.dz
    fastest = 0.0
    for j in range(len(work.y)):
        work.y[j] = -np.inf
        work.floor[j] = np.inf
        strongest[j] = 0.0
    for slot in range(A.first[-1]):
        j = A.column[slot]
        entries = load(A.values, slot * LANES)
        strongest[j] = max(strongest[j], largest(max(entries, 0.0 - entries)))
    for j in range(len(x0)):
        # Below its floor a species cannot move any y by more than atol in the whole run.
        work.floor[j] = math.log(atol / max(strongest[j] * end, 10.0 * len(x0)))
        work.y[j] = math.log(x0[j])
        work.is_present[j] = work.y[j] > work.floor[j]
        if x0[j] > 0:
            fastest = max(fastest, strongest[j])
    return fastest


@called
def gather(work: Work) -> tuple[int, float]:
    """Pack the present species together; return their number and their mean fitness."""
    count: Any = np.int64(0)  # A literal 0 would have Numba compile each helper twice.
    for j in range(len(work.is_present)):
        if work.is_present[j]:
            work.present[count] = j
            work.place[j] = count
            work.start[count] = work.y[j]
            count += 1
    # Clear the padding, so that no bit of the result depends on the system solved before.
    for i in range(count, -(-count // LANES) * LANES):
        work.start[i] = -np.inf
    keep_columns(work.matrix, work.is_present, work.present, count, work.place, work.effects)
    keep_rows(work.effects, work.present, count, work.place, work.block)
    evaluate(work, count, ACCURATE, LAST, 0.0, 0.0)  # A step of no length ends at its start.
    return count, carry_over(work, count, 0.0)


@inlined
def readmit(work: Work) -> bool:
    """Mark as present whoever the trial carries above their floor; say if anyone was."""
    anyone = False
    for j in range(len(work.is_present)):
        anyone |= (work.trial[j] > work.floor[j]) & (not work.is_present[j])
    if anyone:
        for j in range(len(work.is_present)):
            soon = work.trial[j] + _LOOK_AHEAD * max(work.trial[j] - work.y[j], 0.0)
            work.is_present[j] |= soon > work.floor[j]
    return anyone


@inlined
def set_aside(work: Work, count: int) -> bool:
    """Unmark the species that are below their floor and falling; say if any are."""
    anyone = False
    for i in range(count):
        if work.start[i] < work.floor[work.present[i]] and work.growth[0, i] <= 0:
            work.is_present[work.present[i]] = False
            anyone = True
    return anyone


@inlined
def share_before_cutoff(
    work: Work, count: int, shift: float, log_cutoff: float, atol: float
) -> float:
    """Find the share of the step at which a species falls just below the cutoff, or 1."""
    slack = atol * math.exp(-log_cutoff)
    share = 1.0
    for i in range(count):
        before = work.start[i]
        after = work.stage_y[i] - shift
        if after < log_cutoff - slack:
            share = min(share, (before - log_cutoff + slack / 2) / (before - after))
    return min(share, 0.999) if share < 1 else 1.0  # Each retry must be shorter.


@inlined
def accept(work: Work, log_cutoff: float) -> bool:
    """Make ``trial`` the state, less any species below the cutoff; say if a present one was."""
    for i in range(0, len(work.y), LANES):
        store(work.y, i, load(work.trial, i))
    anyone = False
    for j in range(len(work.is_present)):
        if work.y[j] < log_cutoff:
            anyone |= work.is_present[j]
            work.y[j] = -np.inf
            work.is_present[j] = False
    return anyone
