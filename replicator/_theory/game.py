"""A matrix as the search for rest points sees it: in floats, and in whole numbers."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from replicator._inputs.checks import Flags, Floats, Integers
from replicator._theory.exact import Whole

EPSILON = float(np.finfo(float).eps)
_POWERS_OF_TEN = np.array([float(10**decimals) for decimals in range(23)])  # All that are floats.
# Differences of whole numbers must stay exact. A decimal of over 12 digits was hardly typed.
_LARGEST_WHOLE = np.where(_POWERS_OF_TEN == 1, 2.0**52, 1e12)


def _as_typed(A: Floats) -> tuple[Floats, float] | None:
    """Give the attitudes of whole numbers or short decimals, as whole multiples of a unit."""
    powers = _POWERS_OF_TEN[np.abs(A).max() * _POWERS_OF_TEN <= _LARGEST_WHOLE, None]
    # One row is enough to rule out most powers, and is quicker.
    suits_a_row = (np.rint(A[0] * powers) / powers == A[0]).all(axis=1)
    for power in powers[suits_a_row, 0]:
        if np.array_equal(np.rint(A * power) / power, A):
            whole = np.rint(A * power).astype(np.int64)
            attitudes = whole - whole.diagonal()
            divisor = np.gcd.reduce(attitudes, axis=None) or 1
            return attitudes / divisor, divisor / power
    return None


class Game:
    """The attitudes ``g`` of a matrix, counted in a ``unit``.

    Whole numbers and short decimals are taken to be exact, and the unit makes them whole. Any
    other entries may have been rounded, each by a share ``EPSILON`` of its attitude and of its
    column's ``offset``.
    """

    def __init__(self, A: Floats):
        typed = _as_typed(A)
        self.is_typed = typed is not None
        self.entries, self.unit = typed or (A, 1.0)
        diagonal = self.entries.diagonal()
        self.offsets = np.abs(diagonal)
        g = self.entries - diagonal
        self.g = np.where(np.abs(g) <= 4 * EPSILON * self.offsets, 0.0, g)

    def blocks(self, faces: Integers) -> Floats:
        """Cut out the attitudes within each face, a row of species indices."""
        return self.g[faces[:, :, None], faces[:, None, :]]

    @cached_property
    def grain(self) -> Fraction:
        """A number of which every entry is a whole multiple."""
        if self.is_typed:
            return Fraction(1)
        return Fraction(np.spacing(np.abs(self.entries[self.entries != 0]).min()))

    def whole(self, rows: Integers, columns: Integers) -> Whole:
        """Cut out some entries exactly, in grains."""
        block = self.entries[np.ix_(rows, columns)]
        if self.is_typed:
            return block.astype(np.int64).astype(object)
        return np.frompyfunc(lambda entry: Fraction(entry) // self.grain, 1, 1)(block)

    def can_hide(self, faces: Integers, nearness: Floats) -> Flags:
        """Say on which faces of a typed game a quantity can be so near zero without being zero.

        Frequencies and rates are ratios of determinants, which are whole numbers. None from
        the columns C of a face exceeds √det(1 + CᵀC).
        """
        is_small = (faces.shape[1] + 1) * self._log_length < -np.log(nearness)
        if is_small.all():  # By Hadamard's bound, which is quicker.
            return ~is_small
        species, places = np.unique(faces, return_inverse=True)
        places = places.reshape(faces.shape)
        columns = self.g[:, species]
        products = (columns.T @ columns)[places[:, :, None], places[:, None, :]]
        squared = np.linalg.slogdet(np.eye(faces.shape[1]) + products)[1]
        largest = np.abs(columns).max(axis=0, initial=1)[places].max(axis=1)
        # The determinant of huge products may itself be lost to rounding.
        bound = np.maximum(squared / 2, np.log(largest))
        return bound + np.log(largest) > -np.log(nearness)

    @cached_property
    def _log_length(self) -> float:
        return float(np.log1p(np.linalg.norm(self.g, axis=0).max()))
