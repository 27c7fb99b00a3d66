"""What absent species can do together, when they tie in fitness with those at a rest point."""

from collections.abc import Callable
from typing import Any

import numpy as np

from replicator._inputs.checks import Integers
from replicator._theory import exact
from replicator._theory.faces import MOST_EXACT, Faces, subsets
from replicator._theory.game import EPSILON, Game

MOST_SUBSET_SPECIES = 16  # Whose subsets can all be tried.


def _any_subset(ties: Integers, test: Callable[[Integers], bool]) -> bool | None:
    """Say if some group of ties passes. Among too many, try only single ones, or give None."""
    groups_by_size = subsets(ties)
    if len(ties) <= MOST_SUBSET_SPECIES:
        return any(map(test, groups_by_size))
    single_ties = next(groups_by_size)
    return True if test(single_ties) else None


def ends_continuum(game: Game, face: Integers, ties: Integers) -> bool | None:
    """Look for a rest point with some tied species added: the segment to it is all at rest."""
    # Such species would share one fitness, so one that is always the fittest rules itself out.
    while len(face) == 1 and len(ties):
        resident = game.g[face[0], ties]
        lead = game.g[np.ix_(ties, ties)] - resident
        margin = 0 if game.is_typed else 64 * EPSILON * (np.abs(resident) + game.offsets[ties])
        is_never_behind = (lead >= -margin).all(axis=1)
        is_never_ahead = (lead <= margin).all(axis=1)
        is_apart = (np.abs(lead.diagonal()) > margin) & (is_never_behind | is_never_ahead)
        if not is_apart.any():
            break
        ties = ties[~is_apart]

    def is_at_rest(added: Integers) -> bool:
        faces = np.hstack([np.tile(face, (len(added), 1)), added])
        return len(Faces(game, faces).search()) > 0

    return _any_subset(ties, is_at_rest)


def _form(block: Any) -> Any:
    """Write -2 dᵀAd as a symmetric matrix, for moves d in the basis e_i - e_0."""
    form = block[1:, 1:] - block[:1, 1:] - block[1:, :1] + block[0, 0]
    return -(form + form.T)


def is_invadable(game: Game, face: Integers, ties: Integers, *, is_exact: bool) -> bool | None:
    """Seek dᵀAd ≥ 0, for a move d among the best replies that takes no frequency below 0."""
    replies = np.concatenate([face, ties])
    free = len(face) - 1
    if is_exact and len(replies) <= MOST_EXACT:
        return _is_exactly_invadable(_form(game.whole(replies, replies)), free)
    block = game.g[np.ix_(replies, replies)]
    form = _form(block)
    noise = 64 * EPSILON * len(replies) * (np.abs(block).max() + game.offsets[replies].max())
    inside = form[:free, :free]
    across = form[:free, free:]
    if (np.linalg.eigvalsh(inside) <= noise).any():
        return True
    # With moves inside the face minimized away, the rest must be strictly copositive.
    best_moves = np.linalg.solve(inside, across)
    rest = form[free:, free:] - across.T @ best_moves
    noise *= 1 + (best_moves**2).sum(axis=0).max(initial=0)
    if (np.linalg.eigvalsh(rest) > noise).all() or (
        (rest >= 0).all() and (rest.diagonal() > noise).all()
    ):
        return False

    # It fails to be if a principal submatrix has a positive eigenvector of eigenvalue ≤ 0.
    def fails(groups: Integers) -> bool:
        values, vectors = np.linalg.eigh(rest[groups[:, :, None], groups[:, None, :]])
        return bool(((values <= noise) & (vectors * vectors[:, :1] > 0).all(axis=1)).any())

    return _any_subset(np.arange(len(ties)), fails)


def _is_exactly_invadable(form: exact.Whole, free: int) -> bool | None:
    """Make the same test in whole numbers, which have no eigenvectors."""
    rest = exact.minimized(form, free)
    if rest is None or (rest.diagonal() <= 0).any():
        return True
    if exact.minimized(rest, len(rest)) is not None:
        return False
    # A species with no negative entry can only add to the form.
    suspects = np.flatnonzero((rest < 0).any(axis=1))

    # The form is least at a rest point of the game that has it for a matrix.
    def fails(group: Integers) -> bool:
        block = rest[np.ix_(group, group)]
        weights = exact.null_space(block)[0][0]
        return bool(weights.min() > 0 and block[0] @ weights <= 0)

    return _any_subset(suspects, lambda groups: any(map(fails, groups)))
