"""Compiled copies of the two rules that the chapters build, for use on whole ensembles.

Each names the survivors of a system without solving a differential equation. The chapters assert
that their own code gives the same answers.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from booktools.running import former
from booktools.running.lab import Flags, Floats, System

SWEEPS, INVASIONS = 100, 20


@njit(cache=True, fastmath={"reassoc"})
def _sweep(A: Floats, n: Floats, order: NDArray[np.intp]) -> None:
    for _ in range(SWEEPS):
        moved = 0.0
        for j in order:
            before, n[j], harm = n[j], 0.0, 0.0
            for i in range(len(n)):
                harm -= A[j, i] * n[i]
            n[j] = min(0.0, harm - 1) / A[j, j]
            moved += abs(n[j] - before)
        if moved < 1e-13:  # Further sweeps would change nothing.
            return


def _after_turns(A: Floats, x0: Floats) -> Floats:
    if A.max() > 0 or not A.diagonal().all():
        raise ValueError("taking turns needs competitors that each limit themselves")
    n = x0 / -(x0 @ A @ x0)
    _sweep(A, n, np.argsort(-x0))
    return n / n.sum()


def take_turns(systems: list[System]) -> Flags:
    """Let competitors in turn, the commonest first, set n_j = max(0, 1 - Σ b_ji n_i) / b_jj."""
    return np.array([_after_turns(A, x0) > 0 for A, x0 in systems])


@njit(cache=True)
def _even_point(A: Floats, present: list[int]) -> Floats:
    """Find the mixture of these species, perhaps with negative shares, where all are as fit."""
    among = np.empty((len(present), len(present)))
    for row, i in enumerate(present):
        for column, j in enumerate(present):
            among[row, column] = A[i, j]
    point = np.linalg.solve(among, np.ones(len(present)))
    return point / point.sum()


@njit(cache=True)
def admit(A: Floats, x: Floats, invader: int) -> None:
    """Move ``x`` from a rest point, along the line on which its species stay equally fit.

    The invader grows until it is as fit as the rest. Any resident that reaches zero on the way
    is dropped, and the line is found again.
    """
    present = [i for i in range(len(x)) if x[i] > 0]
    present.append(invader)
    while len(present) > 1:
        way = _even_point(A, present)
        for k, i in enumerate(present):
            way[k] -= x[i]
        sign, step, lost = (1.0, 1.0, -1) if way[-1] > 0 else (-1.0, np.inf, -1)
        for k, i in enumerate(present):
            if sign * way[k] < 0 and x[i] / abs(way[k]) < step:
                step, lost = x[i] / abs(way[k]), k
        for k, i in enumerate(present):
            x[i] += sign * step * way[k]
        x /= x.sum()  # A long step magnifies any rounding in the total.
        if lost < 0:
            return
        x[present.pop(lost)] = 0


@njit(cache=True)
def _excess_fitness(A: Floats, x: Floats) -> Floats:
    fitness = A @ x
    return fitness - x @ fitness


@njit(cache=True)
def _assemble(A: Floats, x: Floats) -> None:
    while x.max() < 0.5:
        lead = _excess_fitness(A, x)
        # A round in which nobody drops out, or everybody, is a tie. It would repeat for ever.
        if lead[x > 0].min() > 0 or lead[x > 0].max() <= 0:
            raise ValueError("the race cannot choose among species that are equally fit")
        x *= np.maximum(lead, 0)
        x /= x.sum()
    founder = x.argmax()
    x.fill(0)
    x[founder] = 1
    for _ in range(INVASIONS):
        excess = _excess_fitness(A, x) * (x == 0)  # A resident's excess is only rounding.
        if excess.max() > 1e-9:
            admit(A, x, int(excess.argmax()))


def _after_invasions(A: Floats, x0: Floats) -> Floats:
    x = x0.copy()
    _assemble(A, x)
    return x


def race_and_invade(systems: list[System]) -> Flags:
    """Race until one species has a majority. From that founder, admit the fittest invaders."""
    return np.array([_after_invasions(A, x0) > 0 for A, x0 in systems])


def final_state(A: Floats, x0: Floats) -> Floats:
    """Give the frequencies at which the rule that suits this matrix ends.

    Competitors that each limit themselves take turns. Any other matrix races and invades.
    """
    if A.max() <= 0 and A.diagonal().all():
        return _after_turns(A, x0)
    return _after_invasions(A, x0)


former.keep_names(__name__)
