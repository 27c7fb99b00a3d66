"""SciPy sparse matrices: checking them, and choosing when to keep them so."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from replicator._inputs.checks import (
    LARGEST_ENTRY,
    REAL_KINDS,
    Floats,
    Integers,
    as_matrix,
    is_sparse,
)

Matrix = Any  # A checked square matrix: a NumPy array, or a SciPy CSR array without duplicates.

_FEWEST_SPECIES = 256
_PLACES_PER_ENTRY = 10


def is_thin(n: int, per_row: float) -> bool:
    """Say if a matrix with so many entries in a row is quicker to handle as a sparse one."""
    return n >= _FEWEST_SPECIES and per_row <= n / _PLACES_PER_ENTRY


def as_dense_or_sparse(A: Any, name: str = "A", *, stack: bool = False) -> Matrix:
    """Check a matrix as `as_matrix` does, but leave a large sparse one sparse."""
    if not is_sparse(A):
        return as_matrix(A, name, stack=stack)
    from scipy.sparse import csr_array

    matrix = csr_array(A.tocsr(), copy=True)
    matrix.sum_duplicates()
    n = matrix.shape[0]
    if matrix.shape != (n, n):
        raise ValueError(f"{name} must be square, got shape {matrix.shape}")
    if not is_thin(n, matrix.nnz / max(n, 1)):
        return as_matrix(matrix, name)
    if matrix.dtype.kind not in REAL_KINDS:
        raise TypeError(f"{name} must hold real numbers, got {matrix.dtype} entries")
    entries = matrix.astype(float).tocoo()
    is_fit = np.abs(entries.data) <= LARGEST_ENTRY
    if not is_fit.all():
        k = is_fit.argmin()
        raise ValueError(
            f"{name}[{entries.row[k]}, {entries.col[k]}] is {entries.data[k]}; every entry must "
            "be a finite number below 1e150"
        )
    return entries.tocsr()


def from_places(n: int, places: Integers, values: Floats) -> Matrix:
    """Build a sparse matrix from its entries, whose ``places`` i n + j are sorted."""
    from scipy.sparse import csr_array

    columns = places % n
    row_starts = places.searchsorted(n * np.arange(n + 1))
    return csr_array((values, columns, row_starts), shape=(n, n))


def to_places(A: Matrix) -> tuple[Integers, Floats]:
    """Undo `from_places`, for a dense matrix too."""
    rows, columns = A.nonzero()
    values = A.data[A.data != 0] if is_sparse(A) else A[rows, columns]
    return rows.astype(np.int64) * A.shape[0] + columns, values


@dataclass(frozen=True, repr=False)
class Entries:
    """A sparse matrix as plain data, which can be compared, hashed and saved."""

    n: int
    places: tuple[int, ...]
    values: tuple[float, ...]

    def tocsr(self) -> Matrix:
        """Convert to a SciPy sparse array."""
        return from_places(self.n, np.array(self.places, np.int64), np.array(self.values))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.tocsr().toarray(), dtype)
