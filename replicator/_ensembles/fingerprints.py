"""Recognizing a run from a few numbers, although another processor rounds its floats otherwise.

A hash of floats would change with their last bits, and so would a hash of rounded floats that
lie on a boundary. So they go into a sum with random weights, which moves as little as they do.
All of this is part of the chunk format.
"""

import hashlib
import json
import math
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from replicator._inputs.checks import Floats
from replicator._inputs.sparse import Matrix

_ROUNDING = 1e-13  # Relative; a few hundred units in the last place.
_UNSIGNED_FLOAT = re.compile(r"\d+\.\d+(?:e[-+]\d+)?|\d+e[-+]\d+")


class Fingerprint(NamedTuple):
    """A hash of what must be equal, and a sum of the floats, good to within ``slack``."""

    digest: str
    total: float
    slack: float

    def matches(self, digest: str, total: float) -> bool:
        """Say if a saved digest and total differ from these by no more than rounding."""
        return digest == self.digest and abs(total - self.total) <= self.slack


def digest_of(text: str) -> str:
    """Hash a text to 16 hexadecimal digits."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def of_data(data: Any) -> Fingerprint:
    """Take the fingerprint of plain data, whose floats count even inside a string."""
    text = json.dumps(data, sort_keys=True)
    floats = np.array(_UNSIGNED_FLOAT.findall(text), dtype=float)
    # In logarithms, a small number counts as much as a large one.
    logs = np.log(floats.clip(1e-300, 1e300))
    return Fingerprint(
        digest=digest_of(_UNSIGNED_FLOAT.sub("#", text)),
        total=_weighted_sum(logs),
        slack=_ROUNDING * math.hypot(*(1 + abs(logs))),
    )


def of_matrices(matrices: Iterable[Matrix], n: int) -> Fingerprint:
    """Take the fingerprint of dense or sparse matrices.

    Rounding is judged against their overall size, as an entry that cancels may be 0 or 1e-17.
    """
    # Under equal weights for rows and columns, the antisymmetric part would leave no trace.
    column_weights = _weights(n, seed=1)
    rows = np.concatenate([A @ column_weights for A in matrices])
    return Fingerprint(digest="", total=_weighted_sum(rows), slack=_ROUNDING * math.hypot(*rows))


def _weighted_sum(values: Floats) -> float:
    return math.fsum(values * _weights(len(values), seed=0))


def _weights(count: int, seed: int) -> Floats:
    """Draw from NumPy's legacy generator, whose stream is promised never to change."""
    return np.random.RandomState(seed).uniform(-1, 1, count)
