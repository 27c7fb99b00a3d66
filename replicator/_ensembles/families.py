"""Families of random fitness matrices.

One whose matrices may be sparse can draw just their ``_entries``, about ``_per_row`` in a row.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from replicator._inputs.checks import (
    Floats,
    Integers,
    as_floats,
    as_integer,
    as_matrix,
    as_number,
    is_sparse,
)
from replicator._inputs.labels import as_names, describe_species, names_of
from replicator._inputs.links import as_links
from replicator._inputs.sparse import Entries, as_dense_or_sparse, to_places

Interval = tuple[float, float]

_PIECE = 2**15  # Random numbers that `Sparse` holds at a time.


class Family(Protocol):
    """Any object with a number of species ``n`` and a method ``sample(rng)``.

    ``sample`` must take all its randomness from ``rng``. It may be called from several threads,
    but one at a time unless you pass your own executor. An optional ``names`` labels the species.
    Without it, labelled matrices name them: in their own order or, if that varies, sorted.
    """

    @property
    def n(self) -> int:
        """The number of species."""

    def sample(self, rng: np.random.Generator, /) -> ArrayLike:
        """Draw one (n, n) fitness matrix."""


def _store(family: Any, **attributes: Any) -> None:
    """Set attributes of a frozen dataclass, while it is being made."""
    for name, value in attributes.items():
        object.__setattr__(family, name, value)


def _as_size(n: int) -> int:
    return as_integer(n, "n", 1)


def _as_interval(interval: Interval) -> Interval:
    ends = as_floats(interval, "interval")
    if ends.shape != (2,):
        raise ValueError(f"interval must be a pair (low, high), got {interval!r}")
    low, high = ends.tolist()
    if low > high:
        raise ValueError(f"interval is reversed; write ({high:g}, {low:g})")
    return low, high


def _as_diagonals(k: int, n: int, periodic: bool) -> int:
    k = as_integer(k, "k", 1)
    n = _as_size(n)
    if k % 2 == 0:
        raise ValueError(f"k must be odd (the main diagonal and as many on each side), got {k}")
    if k > (most := n if periodic else 2 * n - 1):
        shape = "a ring" if periodic else "a band"
        raise ValueError(
            f"k = {k} is too large: {shape} of {n} species has at most {most} diagonals"
        )
    return k


@lru_cache(maxsize=8)
def _band(n: int, k: int, periodic: bool) -> Integers:
    rows = np.arange(n)[:, None]
    columns = rows + np.arange(-(k // 2), k // 2 + 1)
    return np.sort((rows * n + columns % n)[periodic | (columns % n == columns)])


def _uniform_entries(family: Any, rng: np.random.Generator) -> tuple[Integers, Floats]:
    """Draw the sorted places i n + j of the entries, and then their values."""
    places = family._places(rng)
    low, high = family.interval
    return places, rng.uniform(low, high, len(places))


def _sample(self: Any, rng: np.random.Generator) -> Floats:
    """Draw one (n, n) matrix."""
    A = np.zeros((self.n, self.n))
    A.put(*self._entries(rng))
    return A


@dataclass(frozen=True)
class Diagonal:
    """Self-interaction only: a_ii uniform on ``interval``, and every other entry zero."""

    n: int
    interval: Interval

    def __post_init__(self) -> None:
        _store(self, n=_as_size(self.n), interval=_as_interval(self.interval), _per_row=1)

    sample = _sample
    _entries = _uniform_entries

    def _places(self, rng: np.random.Generator) -> Integers:
        return _band(self.n, k=1, periodic=False)


@dataclass(frozen=True)
class Full:
    """Every a_ij uniform on ``interval``, whose position and width only set the time scale."""

    n: int
    interval: Interval = (-0.5, 0.5)

    def __post_init__(self) -> None:
        _store(self, n=_as_size(self.n), interval=_as_interval(self.interval))

    def sample(self, rng: np.random.Generator) -> Floats:
        """Draw one (n, n) matrix."""
        return rng.uniform(*self.interval, (self.n, self.n))


@dataclass(frozen=True)
class Banded:
    """a_ij uniform on ``interval`` where ``|i - j| ≤ (k - 1)/2``, and zero elsewhere.

    ``k`` counts all the diagonals, so it is odd: 1 is diagonal and 2n - 1 is full. With
    ``periodic`` the distance is measured round a ring, and k is at most n.

    Examples
    --------
    >>> Banded(4, 3, (1, 1)).sample(np.random.default_rng(0)).astype(int)
    array([[1, 1, 0, 0],
           [1, 1, 1, 0],
           [0, 1, 1, 1],
           [0, 0, 1, 1]])
    """

    n: int
    k: int
    interval: Interval
    periodic: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.periodic, bool | np.bool_):
            raise TypeError(f"periodic must be True or False, got {self.periodic!r}")
        k = _as_diagonals(self.k, self.n, self.periodic)
        _store(
            self,
            n=_as_size(self.n),
            interval=_as_interval(self.interval),
            k=k,
            periodic=bool(self.periodic),
            _per_row=k,
        )

    sample = _sample
    _entries = _uniform_entries

    def _places(self, rng: np.random.Generator) -> Integers:
        return _band(self.n, self.k, self.periodic)


@dataclass(frozen=True)
class Sparse:
    """The diagonal, and each other entry with probability ``p``, uniform on ``interval``."""

    n: int
    p: float
    interval: Interval

    def __post_init__(self) -> None:
        _store(
            self,
            p=as_number(self.p, "p", 0, 1),
            n=_as_size(self.n),
            interval=_as_interval(self.interval),
        )
        _store(self, _per_row=1 + self.p * (self.n - 1))

    sample = _sample
    _entries = _uniform_entries

    def _places(self, rng: np.random.Generator) -> Integers:
        pieces = []
        size = self.n**2
        for start in range(0, size, _PIECE):
            is_entry = rng.random(min(_PIECE, size - start)) < self.p
            is_entry[-start % (self.n + 1) :: self.n + 1] = True
            pieces.append(start + is_entry.nonzero()[0])
        return np.concatenate(pieces)


@dataclass(frozen=True)
class Rewired:
    """A band of ``k`` diagonals whose off-diagonal entries each move with probability ``q``.

    An entry moves to a free place outside the band, chosen uniformly, so the number of nonzero
    entries is kept. There must be room outside for all of them.
    """

    n: int
    k: int
    q: float
    interval: Interval

    def __post_init__(self) -> None:
        k = _as_diagonals(self.k, self.n, periodic=False)
        _store(
            self,
            k=k,
            q=as_number(self.q, "q", 0, 1),
            n=_as_size(self.n),
            interval=_as_interval(self.interval),
            _per_row=k,
        )
        links = (self.k // 2) * (2 * self.n - self.k // 2 - 1)
        room = self.n * (self.n - 1) - links
        if self.q > 0 and links > room:
            raise ValueError(
                f"k = {self.k} leaves no room to rewire: {links} entries may move, but there are "
                f"{room} places outside the band; lower k or raise n"
            )

    sample = _sample
    _entries = _uniform_entries

    def _places(self, rng: np.random.Generator) -> Integers:
        band = _band(self.n, self.k, periodic=False)
        links = np.flatnonzero(band % (self.n + 1))
        moved = links[rng.random(len(links)) < self.q]
        free = rng.choice(self.n**2 - len(band), len(moved), replace=False)
        places = band.copy()  # The m-th free place is m, plus the places of the band before it.
        places[moved] = free + (band - np.arange(len(band))).searchsorted(free, "right")
        return np.sort(places)


@dataclass(frozen=True)
class Gaussian:
    """Normal a_ij of mean 0 and variance 1/n, with corr(a_ij, a_ji) = ``gamma`` and a_ii = -2u.

    ``gamma`` = 1 is symmetric; ``gamma`` = -1 with ``u`` = 0 is antisymmetric.
    """

    n: int
    gamma: float = 0.0
    u: float = 0.0

    def __post_init__(self) -> None:
        _store(
            self,
            gamma=as_number(self.gamma, "gamma", -1, 1),
            u=as_number(self.u, "u"),
            n=_as_size(self.n),
        )

    def sample(self, rng: np.random.Generator) -> Floats:
        """Draw one (n, n) matrix."""
        noise = rng.normal(0, 0.5 / math.sqrt(self.n), (self.n, self.n))
        A = math.sqrt(1 + self.gamma) * (noise + noise.T)
        A += math.sqrt(1 - self.gamma) * (noise - noise.T)
        np.fill_diagonal(A, -2 * self.u)
        return A


@dataclass(frozen=True, init=False, repr=False)
class Fixed:
    """One given matrix, so that realizations differ only in where they start.

    ``names`` defaults to the labels of ``matrix``, if it has any. The same labels in another
    order rearrange the matrix, and new ones rename its species. A large SciPy sparse matrix stays
    sparse.
    """

    matrix: tuple[tuple[float, ...], ...] | Entries
    names: tuple[str, ...] | None
    if TYPE_CHECKING:  # These are no fields, since fields are compared and saved.
        _n: int
        _given: tuple[Integers, Floats]

    def __init__(self, matrix: ArrayLike, names: tuple[str, ...] | None = None) -> None:
        A = as_dense_or_sparse(matrix, "matrix")
        n = A.shape[0]
        names = names_of(matrix) if names is None else as_names(names, n, "names")
        if is_sparse(A):
            places, values = to_places(A)
            plain = Entries(n, tuple(places.tolist()), tuple(values.tolist()))
            _store(self, matrix=plain, _per_row=len(places) / n)
        else:
            A = as_matrix(matrix, "matrix", names=names)
            places = np.arange(n * n)
            values = A.flatten()
            _store(self, matrix=tuple(map(tuple, A.tolist())))
        _store(self, names=names, _n=n, _given=(places, values))

    @property
    def n(self) -> int:
        """The number of species."""
        return self._n

    sample = _sample

    def _entries(self, rng: np.random.Generator) -> tuple[Integers, Floats]:
        return self._given

    def __repr__(self) -> str:
        return f"Fixed({describe_species(self.n, self.names)})"


@dataclass(frozen=True, init=False, repr=False)
class Network:
    """A given web of links, with the diagonal and every link uniform on ``interval``.

    ``links`` is a square array, dense or SciPy sparse, whose nonzero [i, j] means that j affects
    i. Or it says that u affects v: as a list of pairs of names (u, v), a dict from each u to a list
    of such v, or a networkx graph or its edges. An undirected edge runs both ways. Weights and
    signs are not used, and names carry over. Networkx's adjacency matrices have u in the row, so
    they give the transpose of their graph's web.

    Examples
    --------
    >>> web = Network([("oak", "moss")], (1, 1))
    >>> web.names, web.sample(np.random.default_rng(0)).tolist()
    (('oak', 'moss'), [[1.0, 0.0], [1.0, 1.0]])
    """

    n: int
    entries: tuple[tuple[int, int], ...]
    interval: Interval
    names: tuple[str, ...] | None
    if TYPE_CHECKING:  # This is no field, since fields are compared and saved.
        _web: Integers

    def __init__(self, links: Any, interval: Interval) -> None:
        n, pairs, names = as_links(links)
        entries = tuple(sorted({*map(tuple, pairs), *((i, i) for i in range(n))}))
        _store(self, n=_as_size(n), entries=entries, interval=_as_interval(interval), names=names)
        _store(self, _web=np.array(entries) @ [n, 1], _per_row=len(entries) / n)

    sample = _sample
    _entries = _uniform_entries

    def _places(self, rng: np.random.Generator) -> Integers:
        return self._web

    def __repr__(self) -> str:
        links = len(self.entries) - self.n
        return f"Network({describe_species(self.n, self.names)}; {links} links on {self.interval})"


BUILT_IN = {
    kind.__name__: kind
    for kind in (Diagonal, Full, Banded, Sparse, Rewired, Gaussian, Fixed, Network)
}
