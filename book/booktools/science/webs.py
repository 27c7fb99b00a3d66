"""Random webs that the paper does not have. Each draws new links for every realization."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

import replicator as rp
from booktools.running import former
from booktools.running.lab import NEG, Flags, Floats

_WALKABLE = 0.85  # A walk that must use a larger share of all pairs nearly always gets stuck.


def _competing(links: Flags, rng: np.random.Generator) -> Floats:
    """Put NEG entries on the links and on the diagonal."""
    np.fill_diagonal(links, True)
    A = np.zeros(links.shape)
    A[links] = rng.uniform(*NEG, np.count_nonzero(links))
    return A


@cache
def _pairs(n: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    return np.triu_indices(n, 1)


def _band_entries(n: int, k: int) -> int:
    """Count the entries off the diagonal of a band."""
    return (k // 2) * (2 * n - k // 2 - 1)


def band_density(n: int, k: int) -> float:
    """Give the share of the places off the diagonal that a band of ``k`` diagonals fills."""
    _require_band(n, k)
    return _band_entries(n, k) / (n * (n - 1))


def _require_band(n: int, k: int) -> None:
    """Refuse what `rp.Banded` refuses, and a lone species, which has no pairs."""
    rp.Banded(n, k, NEG)
    if n < 2:
        raise ValueError(f"a web needs 2 species or more; got {n}")


def _require_pairs(web: "RandomWeb | Hierarchy | Balanced", needed: int, share: float = 1) -> None:
    """Refuse a web that must link more than a ``share`` of all the pairs of its species."""
    most = int(share * (web.n * (web.n - 1) // 2))
    if needed > most:
        raise ValueError(
            f"{web.n} species have too few pairs for {web!r}: it must link {needed}, and can "
            f"link {most} at most. Take more species, or a smaller k."
        )


@dataclass(frozen=True)
class RandomWeb:
    """Competitors with as many entries as a band of ``k`` diagonals, between random pairs.

    A share ``two_way`` of the entries have a partner in the other direction, and the rest have
    none. With ``hubs``, the r-th species is picked for a link in proportion to 1/√r.
    """

    n: int
    k: int
    two_way: float = 1.0
    hubs: bool = False

    def __post_init__(self) -> None:
        _require_band(self.n, self.k)
        if not 0 <= self.two_way <= 1:
            raise ValueError(f"two_way must be a share from 0 to 1; got {self.two_way!r}")
        entries = _band_entries(self.n, self.k)
        _require_pairs(self, entries - round(self.two_way * entries / 2))

    def sample(self, rng: np.random.Generator) -> Floats:
        """Draw one (n, n) matrix."""
        i, j = _pairs(self.n)
        entries = _band_entries(self.n, self.k)
        mutual = round(self.two_way * entries / 2)
        # The order in which exponential clocks ring is a weighted draw without replacement.
        clocks = rng.standard_exponential(len(i)) * (np.sqrt((i + 1) * (j + 1)) if self.hubs else 1)
        early = np.argpartition(clocks, entries - mutual - 1)[: entries - mutual]
        chosen = early[np.argsort(clocks[early])]
        i, j = np.where(
            rng.random(len(chosen)) < 0.5, [i[chosen], j[chosen]], [j[chosen], i[chosen]]
        )
        links = np.zeros((self.n, self.n), bool)
        links[i, j] = links[j[:mutual], i[:mutual]] = True
        return _competing(links, rng)


@dataclass(frozen=True)
class Hierarchy:
    """Competitors on a random web, as many entries as a band's, in which all harm runs downhill.

    Species j can harm species i only if j < i.
    """

    n: int
    k: int

    def __post_init__(self) -> None:
        _require_band(self.n, self.k)
        _require_pairs(self, _band_entries(self.n, self.k))

    def sample(self, rng: np.random.Generator) -> Floats:
        """Draw one (n, n) matrix."""
        above, below = _pairs(self.n)
        chosen = rng.choice(len(above), _band_entries(self.n, self.k), replace=False)
        links = np.zeros((self.n, self.n), bool)
        links[below[chosen], above[chosen]] = True
        return _competing(links, rng)


@dataclass(frozen=True)
class Balanced:
    """Competitors with as many enemies as victims each, and no link that runs both ways.

    The links are the steps of a random walk that uses no pair twice. It goes home at the first
    chance after it has about as many steps as a band has entries.
    """

    n: int
    k: int

    def __post_init__(self) -> None:
        _require_band(self.n, self.k)
        if self.k == 1:
            raise ValueError("a balanced web needs links, so k must be 3 or more; got 1")
        _require_pairs(self, _band_entries(self.n, self.k), _WALKABLE)

    def sample(self, rng: np.random.Generator) -> Floats:
        """Draw one (n, n) matrix."""
        entries = _band_entries(self.n, self.k)
        for _ in range(100):  # A walk can run into a species that has no free pair left.
            steps: set[tuple[int, int]] = set()
            home, *offers = rng.integers(self.n, size=3 * entries).tolist()
            here = home
            for there in offers:
                if len(steps) >= entries - 1 and not {(here, home), (home, here)} & steps:
                    there = home
                if there != here and (here, there) not in steps and (there, here) not in steps:
                    steps.add((there, here))
                    here = there
                if here == home and len(steps) >= entries - 1:
                    links = np.zeros((self.n, self.n), bool)
                    links[tuple(zip(*steps, strict=True))] = True
                    return _competing(links, rng)
        raise ValueError(f"{self.n} species have too few pairs for a walk of {entries} steps")


@dataclass(frozen=True)
class TwoTours:
    """Competitors on two random one-way tours of all the species, which share no pair.

    Every species has two links in and two out, and can reach every other along them.
    """

    n: int

    def sample(self, rng: np.random.Generator) -> Floats:
        """Draw one (n, n) matrix."""
        while True:
            tours = np.array([rng.permutation(self.n), rng.permutation(self.n)])
            links = np.zeros((self.n, self.n), bool)
            links[tours, tours[:, np.arange(self.n) - 1]] = True
            if np.count_nonzero(links | links.T) == 4 * self.n:
                return _competing(links, rng)


former.keep_names(__name__)
