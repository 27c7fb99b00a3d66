"""Families that draw another family's matrices, and then alter them in one way."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy import stats

import replicator as rp
from booktools.running.lab import NEG, Floats

CHANGES = (
    "limits itself more",
    "harms others less",
    "spares one side",
    "is spared by one side",
    "both, as at an end",
)
_SPREAD = 12**-0.5  # The standard deviation of a uniform distribution of width 1.
_LOG_SPREAD = 0.5
# Distributions of the self-limitation, all with mean 1. The normal has the variance of the
# paper's, and the lognormal over three times as much.
DISTRIBUTIONS = {
    "uniform": stats.uniform(0.5, 1),
    "normal": stats.foldnorm(1 / _SPREAD, scale=_SPREAD),  # One draw in 3,800 is reflected at 0.
    "lognormal": stats.lognorm(_LOG_SPREAD, scale=np.exp(-(_LOG_SPREAD**2) / 2)),
}


@dataclass(frozen=True)
class _Altered:
    family: rp.Family

    @property
    def n(self) -> int:
        """The number of species."""
        return self.family.n


@dataclass(frozen=True)
class Changed(_Altered):
    """NEG matrices in which species 0 alone has undergone one of the `CHANGES`.

    The first two move its entries halfway to the end of their interval. The others remove its
    links with the ``side`` species that follow it: their harm to it, its harm to them, or both.
    """

    change: str
    side: int = 0

    def __post_init__(self) -> None:
        if self.change not in CHANGES:
            raise ValueError(f"change must be one of {CHANGES}; got {self.change!r}")

    def sample(self, rng: np.random.Generator) -> Floats:
        """Draw one (n, n) matrix."""
        A = np.asarray(self.family.sample(rng))
        harshest, mildest = NEG
        one_side = slice(1, 1 + self.side)
        if self.change == "limits itself more":
            A[0, 0] = (A[0, 0] + harshest) / 2
        if self.change == "harms others less":
            victims = 1 + np.flatnonzero(A[1:, 0])
            A[victims, 0] = (A[victims, 0] + mildest) / 2
        if self.change in ("spares one side", "both, as at an end"):
            A[one_side, 0] = 0
        if self.change in ("is spared by one side", "both, as at an end"):
            A[0, one_side] = 0
        return A


@dataclass(frozen=True)
class Mirrored(_Altered):
    """A two-way NEG web with a diagonal of -1, in which a_ji = a_ij.

    If ``opposed``, a_ji = -2 - a_ij instead: the harder j hits i, the more softly it is hit back.
    Either way each link is still uniform on NEG.
    """

    opposed: bool = False

    def sample(self, rng: np.random.Generator) -> Floats:
        """Draw one (n, n) matrix."""
        above = np.triu(np.asarray(self.family.sample(rng)), k=1)
        answers = np.where(above != 0, sum(NEG) - above, 0) if self.opposed else above
        return above + answers.T - np.eye(self.n)


@dataclass(frozen=True)
class Stronger(_Altered):
    """Matrices with every entry off the diagonal multiplied by a ``factor``."""

    factor: float

    def sample(self, rng: np.random.Generator) -> Floats:
        """Draw one (n, n) matrix."""
        A = np.asarray(self.family.sample(rng))
        return np.where(np.eye(self.n, dtype=bool), A, self.factor * A)


@dataclass(frozen=True)
class Normal(_Altered):
    """A band whose entries are normal, with the mean and variance that its interval gives."""

    family: rp.Banded

    def sample(self, rng: np.random.Generator) -> Floats:
        """Draw one (n, n) matrix."""
        A = self.family.sample(rng)
        low, high = self.family.interval
        is_entry = A != 0
        A[is_entry] = rng.normal((low + high) / 2, (high - low) * _SPREAD, is_entry.sum())
        return A


@dataclass(frozen=True)
class WithDiagonal(_Altered):
    """Another family's matrices, with each -a_jj redrawn from one of the `DISTRIBUTIONS`."""

    distributions: ClassVar[dict[str, Any]] = DISTRIBUTIONS
    distribution: str

    def __post_init__(self) -> None:
        if self.distribution not in self.distributions:
            known = list(self.distributions)
            raise ValueError(f"distribution must be one of {known}; got {self.distribution!r}")

    def sample(self, rng: np.random.Generator) -> Floats:
        """Draw one (n, n) matrix."""
        A = np.asarray(self.family.sample(rng))
        self_limitation = self.distributions[self.distribution].rvs(self.n, random_state=rng)
        np.fill_diagonal(A, -self_limitation)
        return A
