"""Linear algebra in Python's whole numbers, for the questions that floats leave in doubt."""

from fractions import Fraction
from itertools import zip_longest
from math import isclose, lcm
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from replicator._inputs.checks import Floats

Whole = NDArray[np.object_]
Stability = Literal["stable", "unstable", "marginal"]

# A ratio of frequencies that is a simple fraction but for rounding is taken to be that fraction.
_LARGEST_DENOMINATOR = 10**6
_ROUNDING = 1e-14


def _pivot(table: Whole, row: int, column: int, last_pivot: int) -> int:
    """Clear a column in place, by Bareiss's rule, whose division leaves no remainder.

    Every pivot so far then has one positive value, which is returned.
    """
    kept = table[row] * (1 if table[row, column] > 0 else -1)
    table[:] = (table * kept[column] - np.outer(table[:, column], kept)) // last_pivot
    table[row] = kept
    return kept[column]


def null_space(block: Whole) -> tuple[Whole, list[int]]:
    """Find the vectors that make all fitnesses equal, as rows, and the free place of each.

    They have one positive number in their own free places, and 0 in each other's.
    """
    table = block[1:] - block[0]
    size = len(block)
    bound: list[int] = []
    pivot = 1
    for row in range(size - 1):
        below, column = divmod(int(np.abs(table[row:]).argmax()), size)
        if table[row + below, column] == 0:
            break
        table[[row, row + below]] = table[[row + below, row]]
        pivot = _pivot(table, row, column, pivot)
        bound.append(column)
    free = [column for column in range(size) if column not in bound]
    basis = np.zeros((len(free), size), dtype=object)
    basis[range(len(free)), free] = pivot
    basis[:, bound] = -table[: len(bound), free].T
    return basis, free


def positive_vector(basis: Whole, ceilings: Whole) -> Whole | None:
    """Find a positive v spanned by a `null_space`, with ``ceilings @ v`` ≤ 0.

    This is the dual simplex method with no cost, under Bland's rule against cycling.
    """
    limits = np.vstack([-basis.T, ceilings @ basis.T])
    bounds = np.zeros((len(limits), 1), dtype=object)
    bounds[: basis.shape[1]] = -1
    table = np.hstack([limits, np.eye(len(limits), dtype=object), bounds])
    solved_for = len(basis) + np.arange(len(limits))
    pivot = 1
    while len(unmet := np.flatnonzero(table[:, -1] < 0)):
        row = unmet[solved_for[unmet].argmin()]
        helpful = np.flatnonzero(table[row, :-1] < 0)
        if len(helpful) == 0:
            return None
        pivot = _pivot(table, row, helpful[0], pivot)
        solved_for[row] = helpful[0]
    is_weight = solved_for < len(basis)
    return table[is_weight, -1] @ basis[solved_for[is_weight]]


def vector_like(point: Floats, basis: Whole, free: list[int]) -> Whole:
    """Find the vector of a `null_space` that has the ratios of ``point`` in the free places."""
    ratios = []
    for ratio in map(Fraction, point[free] / point[free].max()):
        simple = ratio.limit_denominator(_LARGEST_DENOMINATOR)
        ratios.append(simple if isclose(simple, ratio, rel_tol=_ROUNDING) else ratio)
    common = lcm(*(ratio.denominator for ratio in ratios))
    return np.array([int(ratio * common) for ratio in ratios], dtype=object) @ basis


def stability(jacobian: Whole) -> Stability:
    """Give the sign of the eigenvalues' largest real part, by Routh's test."""
    size = len(jacobian)
    identity = np.eye(size, dtype=object)
    coefficients = [1]  # Of the characteristic polynomial, by Faddeev and LeVerrier's method.
    product = 0 * identity
    for step in range(1, size + 1):
        product = jacobian @ (product + coefficients[-1] * identity)
        coefficients.append(-product.trace() // step)

    upper = list(map(Fraction, coefficients[::2]))
    lower = list(map(Fraction, coefficients[1::2]))
    verdict: Stability = "stable"
    for degree in range(size, 0, -1):
        if not any(lower):  # The roots that are left lie in pairs about 0.
            verdict = "marginal"
            lower = [(degree - 2 * place) * term for place, term in enumerate(upper)]
        if lower[0] <= 0:
            return "unstable"
        ratio = upper[0] / lower[0]
        pairs = zip_longest(upper[1:], lower[1:], fillvalue=Fraction(0))
        upper, lower = lower, [above - ratio * below for above, below in pairs]
    return verdict


def minimized(form: Whole, count: int) -> Whole | None:
    """Minimize a quadratic form over its first variables, unless it is not positive in them."""
    table = form.copy()
    pivot = 1
    for place in range(count):
        if table[place, place] <= 0:
            return None
        pivot = _pivot(table[place:, place:], 0, 0, pivot)
    return table[count:, count:]
