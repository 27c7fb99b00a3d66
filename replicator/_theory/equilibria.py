"""Rest points, their linear stability, and their standing in game theory."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, islice

import numpy as np
from numpy.typing import ArrayLike, NDArray

from replicator._inputs.checks import (
    BySpecies,
    Flags,
    Floats,
    Integers,
    as_integer,
    as_matrix,
    as_number,
    as_state,
)
from replicator._inputs.labels import names_of
from replicator._inputs.sparse import as_dense_or_sparse
from replicator._theory import exact
from replicator._theory.equation import growth_rates
from replicator._theory.exact import Stability
from replicator._theory.faces import Faces, subsets
from replicator._theory.game import EPSILON, Game
from replicator._theory.ties import MOST_SUBSET_SPECIES, ends_continuum, is_invadable

_MOST_FACES = 2**MOST_SUBSET_SPECIES - 1
# Of the Jacobian's entries. Rounding can move a repeated eigenvalue a long way, but not so far.
_CLEAR = 0.02
_MOST_NOISE = 1e-9  # A greater blur is a poor guide to which eigenvalues are zero.


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A rest point: every species that is present has the same fitness.

    A verdict is None if it cannot be decided. Whole numbers and short decimals are taken as
    exact. Among other entries, a tie to within their rounding error counts as a tie.

    Attributes
    ----------
    x : ndarray, shape (N,)
    eigenvalues : ndarray of complex, shape (N - 1,)
        Those of the flow on the simplex, largest real part first. They include the rate at
        which each absent species would invade.
    stability : {"stable", "unstable", "marginal"} or None
        The verdict of linearization. Marginal means that the largest real part is zero, so that
        nonlinear terms decide.
    is_nash : bool or None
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
    stability: Stability | None
    is_nash: bool | None
    is_ess: bool | None
    isolated: bool | None
    names: tuple[str, ...] | None = None

    def __repr__(self) -> str:
        present = np.flatnonzero(self.x).tolist()
        shares = [f"{self.names[i] if self.names else i!r}: {self.x[i]:.4g}" for i in present[:8]]
        nash = {True: "Nash", None: "perhaps Nash", False: ""}[self.is_nash]
        standing = {True: "ESS", None: "perhaps ESS", False: nash}[self.is_ess]
        company = {True: "", None: "perhaps isolated", False: "not isolated"}[self.isolated]
        notes = filter(None, [self.stability or "perhaps stable", standing, company])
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
    n = as_dense_or_sparse(A).shape[0]  # A sparse matrix may be too large to make dense.
    most = n if max_present is None else min(n, as_integer(max_present, "max_present", 1))
    totals = accumulate(math.comb(n, size) for size in range(1, min(n, MOST_SUBSET_SPECIES) + 1))
    if most > (feasible := sum(total <= _MOST_FACES for total in totals)):
        raise ValueError(
            f"A has {n} species, and equilibria stops at {_MOST_FACES:,} faces; pass "
            f"max_present={feasible} or less, or pass classify the time average of a long "
            "trajectory's second half, with tolerance=0.01"
        )
    game = Game(as_matrix(A))
    points: list[Equilibrium] = []
    for species in islice(subsets(np.arange(n)), most):
        faces = Faces(game, species)
        if len(rows := faces.search()):
            points += _describe(faces, rows, names_of(A))
    return points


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
        faces = Faces(game, face[None])
        if faces.approach(point[face], tolerance):
            return next(_describe(faces, np.zeros(1, int), names))
    raise ValueError(
        f"x is not within {tolerance:g} of a rest point of A; give more digits, or raise "
        "tolerance. If x ends a trajectory, that may cycle for ever, as with win rates: pass "
        "the time average of its second half instead, with tolerance=0.01"
    )


def _describe(faces: Faces, rows: Integers, names: tuple[str, ...] | None) -> Iterator[Equilibrium]:
    """Classify the rest points in some rows of ``faces``, with the linear algebra done in bulk."""
    game = faces.game
    x, invasion, is_unsure = _invasion_rates(faces, rows)
    inner, sizes = _inner_eigenvalues(faces, rows)
    for place, row in enumerate(rows):
        face = faces.species[row]
        is_absent = x[place] == 0
        rates = invasion[place, is_absent]
        ties = np.flatnonzero(is_absent)[rates == 0]
        is_nash: bool | None = bool((rates <= 0).all())
        is_continuum = faces.nullity[row] > 1

        stability: Stability | None = "unstable"
        if is_nash:
            stability = _inner_stability(faces, row, inner[place], size=sizes[place])
        if len(ties) and stability == "stable":
            stability = "marginal"

        is_ess: bool | None = False
        if stability != "unstable" and not is_continuum:
            is_exact = game.is_typed or row in faces.weights
            is_ess = _negation(is_invadable(game, face, ties, is_exact=is_exact))
        isolated: bool | None = not is_continuum
        if isolated and len(ties) and not is_ess:  # An ESS attracts all that is near it.
            isolated = _negation(ends_continuum(game, face, ties))
        if isolated is False:
            is_ess = False

        if is_unsure[place]:  # What was taken for a tie may be none.
            is_nash = is_nash and None
            isolated = False if is_continuum else isolated or None
            stability = "unstable" if stability == "unstable" else None
            is_ess = False if stability else None
        yield Equilibrium(
            x=x[place],
            eigenvalues=np.sort(np.concatenate([inner[place], rates]))[::-1] * game.unit,
            stability=stability,
            is_nash=is_nash,
            is_ess=is_ess,
            isolated=isolated,
            names=names,
        )


def _invasion_rates(faces: Faces, rows: Integers) -> tuple[Floats, Floats, Flags]:
    """Give each point's frequencies and growth rates, and whether its ties are in doubt."""
    game = faces.game
    species = faces.species[rows]
    x = np.zeros((len(rows), len(game.g)))
    np.put_along_axis(x, species, faces.points[rows], axis=1)
    rates = growth_rates(x @ game.g.T, x)

    # The blur of a scaled unit vector becomes an error in each frequency, and so in each fitness.
    lengths = np.linalg.norm(faces.points[rows] * faces.scales[rows], axis=1)
    errors = np.zeros(x.shape)
    blur = (faces.blur[rows] * lengths)[:, None]
    np.put_along_axis(errors, species, blur / faces.scales[rows], axis=1)
    errors = errors @ np.abs(game.g).T
    errors += ((x * errors).sum(axis=1) + 4 * EPSILON * (x @ game.offsets))[:, None]
    is_near_zero = np.abs(rates) <= errors
    rates[is_near_zero] = 0.0

    is_unsure = np.zeros(len(faces.species), bool)
    is_unsure[rows] = (is_near_zero & (x == 0) & (errors > 0)).any(axis=1)
    is_unsure = faces.are_unsure(is_unsure)[rows]
    if not faces.allows_exact:
        return x, rates, is_unsure
    for place in np.flatnonzero(is_unsure):
        weights = faces.exact_weights(rows[place])
        leads = faces.exact_leads(rows[place]) @ weights
        rates[place] = leads * game.grain / weights.sum()
    return x, rates, np.zeros(len(rows), bool)


def _inner_eigenvalues(faces: Faces, rows: Integers) -> tuple[NDArray[np.complex128], Floats]:
    """Give the eigenvalues within each face, and the size of the terms that they come from."""
    # There u_i = log(x_i / x_p) has the Jacobian (a_ij - a_pj) x_j for i, j ≠ p.
    points = faces.points[rows]
    order = np.argsort(-points, axis=1)  # The commonest species is the best reference p.
    blocks = faces.game.blocks(np.take_along_axis(faces.species[rows], order, axis=1))
    weights = np.take_along_axis(points, order, axis=1)[:, None, 1:]
    jacobians = (blocks[:, 1:, 1:] - blocks[:, :1, 1:]) * weights
    sizes = (np.abs(blocks[:, :, 1:]) * weights).max(axis=(1, 2), initial=0)
    inner = np.linalg.eigvals(jacobians).astype(complex)

    noise = faces.blur[rows, None].clip(max=_MOST_NOISE)
    inner.real[np.abs(inner.real) <= 16 * noise * sizes[:, None]] = 0.0
    # A repeated zero eigenvalue is split by the square root of the rounding error.
    is_continuum = faces.nullity[rows, None] > 1
    inner[is_continuum & (np.abs(inner) <= np.sqrt(noise) * sizes[:, None])] = 0.0
    return inner, sizes


def _inner_stability(
    faces: Faces, row: int, eigenvalues: NDArray[np.complex128], *, size: float
) -> Stability | None:
    """Judge a rest point against the species that are present."""
    leading = eigenvalues.real.max(initial=-np.inf)
    in_floats: Stability = "stable" if leading < 0 else "unstable" if leading > 0 else "marginal"
    if abs(leading) > _CLEAR * size:
        return in_floats
    is_continuum = faces.nullity[row] > 1
    if is_continuum and leading == 0 and row not in faces.weights:
        return in_floats
    # Only a continuum has an eigenvalue of 0, so any other such is too small for floats to see.
    is_lost = not is_continuum and (eigenvalues == 0).any()
    is_unsure = is_lost or faces.is_ill_conditioned[row]
    if faces.allows_exact and (faces.game.is_typed or is_unsure):
        weights = faces.exact_weights(row)
        block = faces.game.whole(faces.species[row], faces.species[row])
        return exact.stability((block[1:, 1:] - block[0, 1:]) * weights[1:])
    return None if is_unsure and leading == 0 else in_floats


def _negation(answer: bool | None) -> bool | None:
    """Swap True and False. None, which means undecided, stays."""
    return None if answer is None else not answer
