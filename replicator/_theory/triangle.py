"""The flow of three species, sampled over their triangle, with its lines and points of rest."""

from collections.abc import Callable

import numpy as np

from replicator._inputs.checks import Floats
from replicator._theory.equation import growth_rates

_STEPS = 60  # Along an edge of the mesh.
_ZERO = 1e-10  # Relative to the largest of its kind, a speed or singular value below this is none.
_NUDGE = 1e-6


class Flow:
    """The velocity x_i (f_i - x·f) at the ``nodes`` of a mesh of ``triangles``.

    ``fitness`` maps an (M, 3) array of states to their fitnesses. The triangles' ``sides`` are
    pairs of nodes, and those on the boundary make up the ``rim``.
    """

    def __init__(self, fitness: Callable[[Floats], Floats]):
        from matplotlib.tri import Triangulation

        i, j = np.triu_indices(_STEPS + 1)
        self.fitness = fitness
        self.nodes = np.column_stack([i, j - i, _STEPS - j]) / _STEPS
        self.triangles = Triangulation(j - i / 2, 0.75 * i).triangles
        self.sides = np.stack([self.triangles, np.roll(self.triangles, 1, axis=1)], axis=-1)
        self.rim = self.sides[(self.nodes[self.sides] == 0).all(axis=-2).any(axis=-1)]
        self.speeds = np.linalg.norm(self.velocity(self.nodes), axis=1)

    def velocity(self, x: Floats) -> Floats:
        """Compute dx/dt, never quite on the boundary, where a fitness may be infinite."""
        x = x.clip(1e-14) / x.clip(1e-14).sum(axis=1, keepdims=True)
        f = self.fitness(x)  # A large common offset would swamp the differences.
        return x * growth_rates(f - np.take_along_axis(f, x.argmax(axis=1)[:, None], 1), x)

    def stability(self, x: Floats, on_line: bool = False) -> str:
        """Judge a rest point by its eigenvalues or, on a line, by the one across it."""
        moves = np.delete(np.eye(3), x.argmax(), axis=0) - x  # These stay inside the triangle.
        changes = self.velocity(x + _NUDGE * moves) - self.velocity(x[None])
        rates = np.linalg.eigvals(changes @ np.linalg.pinv(moves) / _NUDGE).real
        leading = (rates.sum() if on_line else rates.max()) / self.speeds.max()
        return "marginal" if abs(leading) < 1e-4 else "stable" if leading < 0 else "unstable"

    def rest_lines(self) -> Floats:
        """Find the lines of rest points, as short segments of shape (M, 2, 3)."""
        is_still = (self.speeds[self.rim] <= _ZERO * self.speeds.max()).all(axis=1)
        segments = self.nodes[self.rim[is_still]]
        sides = self.sides
        # Inside, two fitness gaps must vanish. If they are in proportion, that is one condition.
        gaps = np.diff(self.fitness(self.nodes.clip(1e-14)))
        directions, sizes, _ = np.linalg.svd(gaps, full_matrices=False)
        if sizes[1] > _ZERO * sizes[0]:
            return segments
        crossed = sides[np.diff(directions[sides, 0] > 0)[..., 0]]
        weights = np.abs(directions[crossed[:, ::-1], :1])
        ends = ((self.nodes[crossed] * weights).sum(axis=1) / weights.sum(axis=1)).reshape(-1, 2, 3)
        return np.concatenate([segments, ends[np.ptp(ends, axis=1).max(axis=1) > _NUDGE]])

    def rest_points(self, lines: Floats) -> list[Floats]:
        """Find the rest points off the ``lines``, by descent from each locally slowest node."""
        from scipy.optimize import least_squares

        is_start = self.nodes.max(axis=1) == 1
        known = list(lines.reshape(-1, 3))
        for groups in (self.triangles, self.rim):
            slowest = np.full(len(self.nodes), np.inf)
            np.minimum.at(slowest, groups, self.speeds[groups].min(axis=1, keepdims=True))
            is_start |= self.speeds == slowest
        for start in self.nodes[is_start]:
            fit = least_squares(
                lambda x: self.velocity(np.abs(x)[None])[0] / self.speeds.max(), start, method="lm"
            )
            x = np.abs(fit.x) / np.abs(fit.x).sum()
            if fit.cost < 1e-14 and all(np.abs(x - other).max() > 0.6 / _STEPS for other in known):
                known.append(x)
        return known[2 * len(lines) :]
