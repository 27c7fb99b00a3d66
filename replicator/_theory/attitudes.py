"""What can be read off a fitness matrix without integrating."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from replicator._inputs.checks import Floats, Integers, as_matrix, is_sparse
from replicator._inputs.sparse import Matrix, as_dense_or_sparse, to_places


def attitudes(A: ArrayLike) -> Floats:
    """Compute g_ij = a_ij - a_jj, the attitude of species j toward species i.

    A positive attitude is altruistic: j helps i more than it helps itself. A and g give the
    same dynamics, because they differ by a constant in each column. The result is dense even if A
    is sparse, since a species has the attitude -a_jj toward every stranger.

    Parameters
    ----------
    A : array_like, shape (..., N, N)
        ``A[i, j]`` is the effect of species j on the fitness of species i.

    Examples
    --------
    >>> attitudes([[1, 5], [3, 2]])
    array([[0., 3.],
           [2., 0.]])
    """
    matrix = as_matrix(A, stack=True)
    return matrix - np.diagonal(matrix, axis1=-2, axis2=-1)[..., None, :]


def attitude_means(A: Matrix) -> tuple[Floats, Floats]:
    """Compute G and R of a checked matrix, a dense stack or a list of sparse matrices."""
    if isinstance(A, list):
        return tuple(np.swapaxes([attitude_means(item) for item in A], 0, 1))
    if is_sparse(A):
        own = A.diagonal()
        n = A.shape[0]
        return A.sum(axis=0) / n - own, A.sum(axis=1) / n - own.mean()
    g = attitudes(A)
    n = A.shape[-1]
    # On short axes einsum is quicker than mean.
    return np.einsum("...ij->...j", g) / n, np.einsum("...ij->...i", g) / n


def for_dynamics(A: Matrix) -> Matrix:
    """Give the attitudes, which are free of any large offset, unless A must stay sparse."""
    return without_offsets(A) if is_sparse(A) else attitudes(A)


def without_offsets(A: Matrix) -> Matrix:
    """Turn the columns that have no zero into attitudes. The others can hold no large offset."""
    n = A.shape[0]
    if not is_sparse(A):
        return A - A.diagonal() * A.all(axis=0)
    is_full = np.bincount(A.indices, minlength=n) == n
    if not is_full.any():
        return A
    shifted = A.copy()
    shifted.data -= (A.diagonal() * is_full)[A.indices]
    return shifted


def mean_attitude(A: ArrayLike) -> Floats:
    """Compute G_j = (1/N) Σ_i g_ij, how species j treats the community, for A or a stack.

    Examples
    --------
    >>> mean_attitude([[1, 5], [3, 2]])
    array([1. , 1.5])
    """
    return attitude_means(as_dense_or_sparse(A, stack=True))[0]


def received_attitude(A: ArrayLike) -> Floats:
    """Compute R_j = (1/N) Σ_i g_ji, how the community treats species j, for A or a stack.

    Examples
    --------
    >>> received_attitude([[1, 5], [3, 2]])
    array([1.5, 1. ])
    """
    return attitude_means(as_dense_or_sparse(A, stack=True))[1]


def stable_vertices(A: ArrayLike) -> Integers:
    """List the species j whose monoculture is linearly stable: g_ij < 0 for every i ≠ j.

    Examples
    --------
    >>> stable_vertices([[0, 6, -4], [-3, 0, 5], [-1, 3, 0]])
    array([0])
    """
    matrix = as_dense_or_sparse(A)
    own = matrix.diagonal()
    places, values = to_places(matrix)
    columns = places % len(own)
    n = len(own)
    zeros = n - np.bincount(columns, minlength=n)
    below = np.bincount(columns, values < own[columns], n) + zeros * (own > 0)
    return np.flatnonzero(below == n - 1)


def two_species_scenario(
    A: ArrayLike,
) -> Literal["coexistence", "bistability", "domination", "neutral"]:
    """Name the outcome of dx₀/dt = x₀x₁(g₀₁x₁ - g₁₀x₀) for a 2 × 2 matrix.

    Two altruists coexist and two egoists are bistable. If both attitudes are zero nothing
    moves. Otherwise the species with the lower attitude dominates.

    Examples
    --------
    >>> two_species_scenario([[1, 5], [3, 2]])
    'coexistence'
    """
    g = attitudes(as_matrix(A))
    if len(g) != 2:
        raise ValueError(f"A must be 2 × 2, got {len(g)} species; use equilibria(A) instead")
    signs = {np.sign(g[0, 1]), np.sign(g[1, 0])}
    if len(signs) == 2:
        return "domination"
    return "coexistence" if 1 in signs else "bistability" if -1 in signs else "neutral"
