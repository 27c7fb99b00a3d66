"""The kernel's scratch arrays."""

import math
from typing import Any, NamedTuple

import numpy as np

from replicator._inputs.checks import Flags, Floats, Integers
from replicator._kernel.lanes import LANES
from replicator._kernel.panels import Panels
from replicator._kernel.schemes import LAST

_LARGEST_REST = 2048  # The most species whose Jacobian is formed, unless the matrix is as large.


class Work(NamedTuple):
    """Scratch arrays. From ``present`` on, they hold the present species only, in that order."""

    matrix: Panels
    y: Floats
    trial: Floats
    floor: Floats  # the y below which a species is too rare to matter
    is_present: Flags
    place: Integers  # of a species among the present ones
    present: Integers
    effects: Panels  # of the present species on all
    block: Panels  # of the present species on one another
    start: Floats
    stage_y: Floats
    exp_y: Floats  # [stage, species]
    growth: Floats  # [stage, species]: Ax, less the mean fitness at the start of the step
    share: Floats  # [stage]: 1 / Σ exp y
    weights: Floats  # [stage]
    dz: Floats
    jacobian: Floats
    scratch: Floats


def _zeros(*shape: int) -> Floats:
    """Allocate on a boundary of LANES floats, so that no load straddles two lines of the cache."""
    size = math.prod(shape)
    spare = np.zeros(size + LANES)
    skipped = -(spare.ctypes.data // spare.itemsize) % LANES
    return spare[skipped : skipped + size].reshape(shape)


def workspace(matrices: Any) -> Work:
    """Allocate for a stack of dense matrices, or for one sparse matrix, which is also loaded."""
    n = matrices.shape[-1]
    count = math.ceil(n / LANES)
    width = count * LANES
    entries = n * n

    def panels(slots: int) -> Panels:
        first = np.zeros(count + 1, np.int64)
        column = np.zeros(slots, np.int64)
        return Panels(first, column, _zeros(slots * LANES))

    if isinstance(matrices, np.ndarray):
        matrix = panels(count * n)
    else:
        padded = matrices.copy()
        entries = matrices.nnz
        padded.resize(width, n)
        A = padded.tobsr((LANES, 1)).sorted_indices()
        matrix = Panels(A.indptr.astype(np.int64), A.indices.astype(np.int64), A.data.ravel())
    side = min(width, max(_LARGEST_REST, math.isqrt(entries) // LANES * LANES + LANES))
    names = "y", "trial", "floor", "start", "stage_y", "dz"
    return Work(
        matrix=matrix,
        is_present=np.zeros(n, np.bool_),
        place=np.zeros(n, np.int64),
        present=np.zeros(n, np.int64),
        effects=panels(len(matrix.column)),
        block=panels(min(count * n, entries)),
        exp_y=_zeros(LAST + 1, width),
        growth=_zeros(LAST + 1, width),
        share=np.zeros(LAST + 1),
        weights=np.zeros(LAST + 1),
        jacobian=_zeros(side, side),
        scratch=_zeros(side, side),
        **{name: _zeros(width) for name in names},
    )
