"""Rest points, their linear stability, and their standing in game theory."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from replicator._inputs.checks import (
    BySpecies,
    Floats,
    Integers,
    as_integer,
    as_matrix,
    as_number,
    as_state,
)
from replicator._inputs.labels import names_of
from replicator._theory.equation import growth_rates
from replicator._theory.faces import Game, interior_rest_points, null_spaces, subsets

_MOST_SPECIES = 16


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A rest point: every species that is present has the same fitness.

    Attributes
    ----------
    x : ndarray, shape (N,)
    eigenvalues : ndarray of complex, shape (N - 1,)
        Those of the flow on the simplex, largest real part first. They include the rate at
        which each absent species would invade.
    stability : {"stable", "unstable", "marginal"}
        The verdict of linearization. Marginal means that the largest real part is zero to
        within rounding, so that nonlinear terms decide.
    is_nash : bool
        No absent species is fitter than those present.
    is_ess : bool or None
        Evolutionarily stable: Nash, and xᵀAy > yᵀAy for every other best reply y.
    isolated : bool or None
        False if the point belongs to a continuum of rest points, or is the end of one. This and
        ``is_ess`` are None if more than 16 absent species tie in fitness with those present and
        no quick test settles them: the full test is exponential in the number of ties.
    names : tuple of str, or None
    """

    x: Floats
    eigenvalues: NDArray[np.complex128]
    stability: Literal["stable", "unstable", "marginal"]
    is_nash: bool
    is_ess: bool | None
    isolated: bool | None
    names: tuple[str, ...] | None = None

    def __repr__(self) -> str:
        present = np.flatnonzero(self.x).tolist()
        shares = [f"{self.names[i] if self.names else i!r}: {self.x[i]:.4g}" for i in present[:8]]
        standing = {True: "ESS", None: "perhaps ESS", False: "Nash" * self.is_nash}[self.is_ess]
        company = {True: "", None: "perhaps isolated", False: "not isolated"}[self.isolated]
        notes = filter(None, [self.stability, standing, company])
        more = ", ..." if len(present) > 8 else ""
        return f"Equilibrium({{{', '.join(shares)}{more}}}, {', '.join(notes)})"


def equilibria(A: ArrayLike, *, max_present: int | None = None) -> list[Equilibrium]:
    """List the rest points, vertices first: all, or those of at most ``max_present`` species.

    Each face is searched, up to 65,535 of them: all the faces of 16 species, the triples of 73,
    or the pairs of 361. A face with a continuum of rest points inside it contributes one of
    them, with ``isolated`` false: a Nash point if it has any, so the whole list always holds one.
    Stability may vary along the continuum.

    Examples
    --------
    >>> for point in equilibria([[0, 3], [1, 0]]):
    ...     print(point)
    Equilibrium({0: 1}, unstable)
    Equilibrium({1: 1}, unstable)
    Equilibrium({0: 0.75, 1: 0.25}, stable, ESS)
    """
    game = Game(as_matrix(A))
    n = len(game.g)
    most = n if max_present is None else min(n, as_integer(max_present, "max_present", 1))
    totals = accumulate(math.comb(n, size) for size in range(1, min(n, _MOST_SPECIES) + 1))
    if most > (feasible := sum(total < 2**_MOST_SPECIES for total in totals)):
        raise ValueError(
            f"A has {n} species, and equilibria stops at {2**_MOST_SPECIES - 1:,} faces; pass "
            f"max_present={feasible} or less, or pass classify the time average of a long "
            "trajectory's second half, with tolerance=0.01"
        )
    return [
        point
        for faces in islice(subsets(np.arange(n)), most)
        for point in _describe(game, *interior_rest_points(game, faces), names_of(A))
    ]


def classify(A: ArrayLike, x: BySpecies, *, tolerance: float = 1e-5) -> Equilibrium:
    """Describe the rest point at ``x``, for any number of species.

    ``x`` may be typed, or be the end of a trajectory that has settled. If one keeps cycling
    among the same species, clear of the boundary, its time average tends to a rest point. The
    result holds the exact rest point that is within ``tolerance`` of ``x`` in every frequency.

    Raises
    ------
    ValueError
        If there is no such point.

    Examples
    --------
    >>> classify([[0, -1, 1], [1, 0, -1], [-1, 1, 0]], [1 / 3, 1 / 3, 1 / 3])
    Equilibrium({0: 0.3333, 1: 0.3333, 2: 0.3333}, marginal, Nash)
    """
    game = Game(as_matrix(A))
    names = names_of(A)
    point = as_state(x, len(game.g), "x", names)
    tolerance = as_number(tolerance, "tolerance", 0, 1, strict=True)
    # A species below the tolerance may be dying out, or a rare member of the rest point.
    for floor in min(tolerance, point.max() / 2) * np.array([0, 1, 0.1, 0.01, 0.001]):
        face = np.flatnonzero(point > floor)
        (basis,), (nullity,), (scales,) = null_spaces(game, face[None])
        null = basis[-nullity:]
        nearest = null.T @ (null @ (point[face] * scales))
        if nearest.min() > game.noise * nearest.max():
            nearest = nearest / scales / (nearest / scales).sum()
            if np.abs(nearest - point[face]).max() <= tolerance:
                return next(_describe(game, face[None], nearest[None], names))
    raise ValueError(
        f"x is not within {tolerance:g} of a rest point of A; give more digits, or raise "
        "tolerance. If x ends a trajectory, that may cycle for ever, as with win rates: pass "
        "the time average of its second half instead, with tolerance=0.01"
    )


def _describe(
    game: Game, faces: Integers, points: Floats, names: tuple[str, ...] | None
) -> Iterator[Equilibrium]:
    """Classify rest points on faces of one size, with the linear algebra done in bulk."""
    x = np.zeros((len(faces), len(game.g)))
    np.put_along_axis(x, faces, points, axis=1)
    invasion = growth_rates(x @ game.g.T, x)
    size = x @ np.abs(game.g).T
    noise = 4 * game.noise * (size + (x * size).sum(axis=1, keepdims=True))
    invasion[np.abs(invasion) <= noise] = 0.0

    # Within the face, u_i = log(x_i / x_p) has the Jacobian (a_ij - a_pj) x_j for i, j ≠ p.
    order = np.argsort(-points, axis=1)  # The commonest species is the best reference p.
    blocks = game.blocks(np.take_along_axis(faces, order, axis=1))
    weights = np.take_along_axis(points, order, axis=1)[:, None, 1:]
    jacobians = (blocks[:, 1:, 1:] - blocks[:, :1, 1:]) * weights
    inner = np.linalg.eigvals(jacobians).astype(complex)
    scale = (np.abs(blocks[:, :, 1:]) * weights).max(axis=(1, 2), initial=0)[:, None]
    inner.real[np.abs(inner.real) <= 16 * game.noise * scale] = 0.0
    # A repeated zero eigenvalue is split by the square root of the rounding error.
    is_continuum = null_spaces(game, faces)[1] > 1
    inner[is_continuum[:, None] & (np.abs(inner) <= np.sqrt(game.noise) * scale)] = 0.0

    for row, face in enumerate(faces):
        is_absent = x[row] == 0
        rates = invasion[row, is_absent]
        eigenvalues = np.sort(np.concatenate([inner[row], rates]))[::-1]
        leading = eigenvalues.real.max(initial=-np.inf)
        ties = np.flatnonzero(is_absent)[rates == 0]
        is_nash = bool((rates <= 0).all())
        isolated = False if is_continuum[row] else _negation(_ends_continuum(game, face, ties))
        if not is_nash or isolated is False or leading > 0:
            is_ess: bool | None = False
        else:  # This test is complete in itself, so ``isolated`` may be undecided.
            is_ess = _negation(_is_invadable(game, face, ties))
        yield Equilibrium(
            x=x[row],
            eigenvalues=eigenvalues,
            stability="stable" if leading < 0 else "unstable" if leading > 0 else "marginal",
            is_nash=is_nash,
            is_ess=is_ess,
            isolated=isolated,
            names=names,
        )


def _negation(answer: bool | None) -> bool | None:
    """Swap True and False. None, which means undecided, stays."""
    return None if answer is None else not answer


def _any_subset(ties: Integers, test: Callable[[Integers], bool]) -> bool | None:
    """Say if some group of ties passes. Among too many, try only single ones, or give None."""
    groups_by_size = subsets(ties)
    if len(ties) <= _MOST_SPECIES:
        return any(map(test, groups_by_size))
    single_ties = next(groups_by_size)
    return True if test(single_ties) else None


def _ends_continuum(game: Game, face: Integers, ties: Integers) -> bool | None:
    """Look for a rest point with some tied species added: the segment to it is all at rest."""
    # Such species would share one fitness, so one that is always the fittest rules itself out.
    while len(face) == 1 and len(ties):
        lead = game.g[np.ix_(ties, ties)] - game.g[face[0], ties]
        margin = game.noise * np.abs(lead).max()
        diagonal = np.abs(lead.diagonal()) > margin
        is_apart = diagonal & ((lead >= -margin).all(axis=1) | (lead <= margin).all(axis=1))
        if not is_apart.any():
            break
        ties = ties[~is_apart]

    def is_at_rest(added: Integers) -> bool:
        faces = np.hstack([np.tile(face, (len(added), 1)), added])
        return len(interior_rest_points(game, faces)[0]) > 0

    return _any_subset(ties, is_at_rest)


def _is_invadable(game: Game, face: Integers, ties: Integers) -> bool | None:
    """Seek dᵀAd ≥ 0, for a move d among the best replies that takes no frequency below 0."""
    replies = np.concatenate([face, ties])
    free = len(face) - 1
    block = game.g[np.ix_(replies, replies)]
    form = block[1:, 1:] - block[:1, 1:] - block[1:, :1]  # In the basis e_i - e_0.
    form = -(form + form.T)
    noise = 16 * game.noise * np.abs(block).max()
    inside = form[:free, :free]
    across = form[:free, free:]
    if (np.linalg.eigvalsh(inside) <= noise).any():
        return True
    # With moves inside the face minimized away, the rest must be strictly copositive.
    rest = form[free:, free:] - across.T @ np.linalg.solve(inside, across)
    if (np.linalg.eigvalsh(rest) > noise).all() or (
        (rest >= 0).all() and (rest.diagonal() > noise).all()
    ):
        return False

    # It fails to be if a principal submatrix has a positive eigenvector of eigenvalue ≤ 0.
    def fails(groups: Integers) -> bool:
        values, vectors = np.linalg.eigh(rest[groups[:, :, None], groups[:, None, :]])
        return bool(((values <= noise) & (vectors * vectors[:, :1] > 0).all(axis=1)).any())

    return _any_subset(np.arange(len(ties)), fails)
