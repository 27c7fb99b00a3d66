"""The linear algebra of rest points: where on a face all fitnesses are equal."""

import itertools
from collections.abc import Iterator

import numpy as np

from replicator._inputs.checks import Flags, Floats, Integers
from replicator._theory import exact
from replicator._theory.exact import Whole
from replicator._theory.game import EPSILON, Game

MOST_EXACT = 32  # Species. Beyond this, whole numbers take too long.
_ROUNDING = 64 * EPSILON  # Leaves room for entries that were themselves computed.
_OFFSET_ROUNDING = 16 * EPSILON
_MOST_NOISE = 1e-4
_SEARCH_NOISE = 1e-11  # Of the search for a point on a continuum.
_WELL_CONDITIONED = 1e4
_SAFETY = 100  # Times the blur: all this near zero must be zero, for floats to be trusted.
_GOOD_DIGITS = 1e-6  # A frequency that is less sure than this is worked out exactly.


def subsets(species: Integers) -> Iterator[Integers]:
    """Yield the subsets of each size in turn, smallest first, as arrays with a subset per row."""
    for size in range(1, len(species) + 1):
        yield np.array(list(itertools.combinations(species.tolist(), size)))


def _shortest(basis: Floats, ceilings: Floats, noise: float) -> Floats | None:
    """Find the shortest v spanned by ``basis`` with every entry ≥ 1 and ``ceilings @ v`` ≤ 0.

    This least-distance problem reduces to non-negative least squares.
    """
    from scipy.optimize import nnls

    # The ceilings get a little room for rounding, less than `is_nash` forgives.
    bounds = np.append(np.ones(basis.shape[1]), np.full(len(ceilings), -noise / 16))
    system = np.vstack([np.hstack([basis, -basis @ ceilings.T]), bounds])
    target = np.eye(len(system))[-1]
    weights = nnls(system, target, maxiter=50 * system.size)[0]
    if np.linalg.norm(system @ weights - target) <= max(noise, 1e-7):
        return None
    # The weights say which bounds are met exactly. Solving for those keeps all the digits.
    met = system[:, weights > 0].T
    return np.linalg.lstsq(met[:, :-1], met[:, -1])[0] @ basis


class Faces:
    """Faces of one size, with a row of ``species`` for each, and the rest points inside them.

    The last ``nullity`` rows of each ``basis`` span the vectors that make the face's fitnesses
    equal, once divided by its ``scales``. Scaling keeps weak columns in sight. Rounding may have
    moved a unit vector among them by ``blur``. The rest points go into ``points``, and those
    found in whole numbers into ``weights`` too.
    """

    def __init__(self, game: Game, species: Integers):
        self.game = game
        self.species = species
        size = species.shape[1]
        self.allows_exact = size <= MOST_EXACT
        self.rounding = _ROUNDING * size**0.5
        blocks = game.blocks(species)
        spans = np.ptp(blocks, axis=1)
        self.scales = np.where(spans > 0, spans, spans.max(axis=1, keepdims=True))
        self.scales[self.scales == 0] = 1.0
        centred = blocks - blocks.mean(axis=1, keepdims=True)
        _, singular_values, self.basis = np.linalg.svd(centred / self.scales[:, None, :])

        # A large constant in a column leaves fewer good digits in its attitudes.
        loss = (game.offsets[species] * (spans > 0) / self.scales).max(axis=1)
        noise = np.minimum(self.rounding + _OFFSET_ROUNDING * loss, _MOST_NOISE)
        is_null = singular_values <= noise[:, None]
        is_null[:, -1] = True
        self.nullity = is_null.sum(axis=1)
        condition = 1 / singular_values.min(axis=1, where=~is_null, initial=1)
        self.is_ill_conditioned = condition > _WELL_CONDITIONED
        self.blur = np.maximum(noise * condition, _SEARCH_NOISE * (self.nullity > 1))
        self.points = np.zeros(species.shape)
        self.weights: dict[int, Whole] = {}

    def are_unsure(self, is_near_zero: Flags) -> Flags:
        """Keep the faces on which something that is zero to within rounding may yet not be zero."""
        if not (self.game.is_typed and self.allows_exact and is_near_zero.any()):
            return is_near_zero & self.is_ill_conditioned
        is_unsure = is_near_zero.copy()
        nearness = _SAFETY * self.blur[is_near_zero]
        is_unsure[is_near_zero] = self.game.can_hide(self.species[is_near_zero], nearness)
        return is_unsure

    def search(self) -> Integers:
        """Find a rest point inside each face, a Nash point if it has any; give the rows found."""
        vectors = self.basis[:, -1]
        vectors = vectors * np.sign(vectors.sum(axis=1, keepdims=True) + EPSILON)
        least = vectors.min(axis=1)
        is_close = (least >= -self.blur) & (least * _GOOD_DIGITS <= self.blur)
        is_exact = self.are_unsure(is_close | (self.nullity > 1)) & self.allows_exact
        for row in np.flatnonzero((self.nullity > 1) & ~is_exact).tolist():
            vectors[row] = self._point_of_continuum(row)

        floor = self.blur if self.allows_exact else self.blur.clip(max=_SEARCH_NOISE)
        is_inside = vectors.min(axis=1) > floor * np.abs(vectors).max(axis=1)
        is_inside &= ~is_exact
        points = vectors[is_inside] / self.scales[is_inside]
        self.points[is_inside] = points / points.sum(axis=1, keepdims=True)
        for row in np.flatnonzero(is_exact).tolist():
            is_inside[row] = self.solve_exactly(row)
        return np.flatnonzero(is_inside)

    def approach(self, target: Floats, tolerance: float) -> bool:
        """Find the rest point of a single face nearest to ``target``; say if it is near enough."""

        def is_near() -> bool:
            return bool(np.abs(self.points[0] - target).max() <= tolerance)

        if self.nullity[0] == 1:
            return len(self.search()) > 0 and is_near()
        null = self.basis[0, -self.nullity[0] :]
        nearest = null.T @ (null @ (target * self.scales[0]))
        is_inside = bool(nearest.min() > self.blur[0] * nearest.max())
        if is_inside:
            nearest /= self.scales[0]
            self.points[0] = nearest / nearest.sum()
        is_found = is_inside and is_near()
        if self.allows_exact and self.are_unsure(np.ones(1, bool))[0]:
            return self.solve_exactly(0, like=self.points[0] if is_found else target) and is_near()
        return is_found

    def solve_exactly(self, row: int, like: Floats | None = None) -> bool:
        """Find a face's rest point in whole numbers, and say if it has one."""
        face = self.species[row]
        basis, free = exact.null_space(self.game.whole(face, face))
        self.nullity[row] = len(basis)
        if len(basis) == 1:
            weights: Whole | None = basis[0]
        elif like is not None:
            weights = exact.vector_like(like, basis, free)
        else:
            weights = exact.positive_vector(basis, ceilings=basis[:0])
            if weights is not None and ((leads := self.exact_leads(row)) @ weights > 0).any():
                nash = exact.positive_vector(basis, ceilings=leads[(leads > 0).any(axis=1)])
                weights = weights if nash is None else nash
        if weights is None or weights.min() <= 0:
            return False
        self.weights[row] = weights
        self.points[row] = weights / weights.sum()
        self.blur[row] = self.rounding
        return True

    def exact_weights(self, row: int) -> Whole:
        """Give whole numbers in the ratios of the frequencies that were found on a face."""
        if row not in self.weights:
            self.solve_exactly(row, like=self.points[row])
        return self.weights[row]

    def exact_leads(self, row: int) -> Whole:
        """Give the matrix that turns a face's weights into each species' rate of invasion."""
        face = self.species[row]
        columns = self.game.whole(np.arange(len(self.game.g)), face)
        return columns - columns[face[0]]

    def _point_of_continuum(self, row: int) -> Floats:
        """Pick a positive null vector, Nash if any is; zeros if there is none."""
        g = self.game.g
        face = self.species[row]
        basis = self.basis[row, -self.nullity[row] :]
        # Row k gives the rate at which species k invades, in the units of the basis.
        invasion = np.delete(g[:, face] - g[face[0], face], face, axis=0) / self.scales[row]
        invasion /= np.abs(invasion).max(axis=1, keepdims=True).clip(1e-300)
        vector = _shortest(basis, invasion[:0], self.blur[row])
        if vector is None:
            return np.zeros(len(face))
        if not (invasion @ vector > 0).any():
            return vector
        nash = _shortest(basis, invasion, self.blur[row])
        return vector if nash is None else nash
