"""The form in which the kernel holds a matrix, so that its work follows the nonzero entries."""

from typing import Any, NamedTuple

import numpy as np

from replicator._inputs.checks import Flags, Floats, Integers
from replicator._kernel.jit import inlined
from replicator._kernel.lanes import LANES, at, load, spread, store


class Panels(NamedTuple):
    """A matrix cut into panels of LANES rows, as in SciPy's BSR format.

    A slot holds a panel's piece of one column, and pieces that are all zero are left out. Panel p
    has the slots from ``first[p]`` up to ``first[p + 1]``.
    """

    first: Integers
    column: Integers  # [slot]
    values: Floats  # [slot × LANES + row within the panel]


@inlined
def product(matrix: Panels, row: int, vector: Floats) -> Any:
    """Compute the LANES entries of ``matrix @ vector`` from ``row`` on."""
    result = spread(0.0)
    for slot in range(at(matrix.first, row // LANES), at(matrix.first, row // LANES + 1)):
        result = result + at(vector, at(matrix.column, slot)) * load(matrix.values, slot * LANES)
    return result


@inlined
def cut_up(A: Floats, offsets: Floats, result: Panels) -> None:
    """Store a dense matrix, with the same dynamics. ``offsets`` is scratch."""
    n = len(A)
    used = 0
    for j in range(n):
        offsets[j] = 0.0
    for i in range(n):
        for j in range(n):
            offsets[j] += A[i, j] != 0
    # Attitudes are free of any large common offset, but would fill in a column of mostly zeros.
    for j in range(n):
        offsets[j] = A[j, j] if 2 * offsets[j] > n else 0.0
    for top in range(0, n, LANES):
        for j in range(n):
            is_used = False
            for lane in range(LANES):
                value = at(A, (top + lane, j)) - offsets[j] if top + lane < n else 0.0
                result.values[np.uint64(used * LANES + lane)] = value
                is_used |= value != 0
            result.column[used] = j
            used += is_used
        result.first[top // LANES + 1] = used


@inlined
def keep_columns(
    matrix: Panels, is_kept: Flags, kept: Integers, count: int, place: Integers, result: Panels
) -> None:
    """Copy the ``count`` columns that are ``kept``, each to its new ``place``."""
    used = 0
    for panel in range(len(matrix.first) - 1):
        first = matrix.first[panel]
        last = matrix.first[panel + 1]
        if last - first == len(is_kept):  # A full panel need not be searched for its columns.
            for i in range(count):
                slot = first + at(kept, i)
                result.column[np.uint64(used)] = i
                store(result.values, used * LANES, load(matrix.values, slot * LANES))
                used += 1
        else:
            for slot in range(first, last):
                j = at(matrix.column, slot)
                result.column[np.uint64(used)] = at(place, j)
                store(result.values, used * LANES, load(matrix.values, slot * LANES))
                used += at(is_kept, j)
        result.first[panel + 1] = used


@inlined
def keep_rows(
    matrix: Panels, kept: Integers, count: int, slot_of: Integers, result: Panels
) -> None:
    """Copy the ``count`` rows that are ``kept``, from as many columns. ``slot_of`` is scratch."""
    used = 0
    for j in range(count):
        slot_of[j] = -1
    for i in range(count):
        row = kept[i]
        first = result.first[i // LANES]
        for slot in range(at(matrix.first, row // LANES), at(matrix.first, row // LANES + 1)):
            j = at(matrix.column, slot)
            value = at(matrix.values, slot * LANES + row % LANES)
            if value != 0:
                if at(slot_of, j) < first:
                    slot_of[j] = used
                    result.column[used] = j
                    store(result.values, used * LANES, spread(0.0))
                    used += 1
                result.values[np.uint64(at(slot_of, j) * LANES + i % LANES)] = value
        result.first[i // LANES + 1] = used
