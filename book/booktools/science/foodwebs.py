"""Who eats whom: a real web from a table of links, or a random one from the niche model."""

import csv
from dataclasses import dataclass, field, replace
from numbers import Real
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra

import replicator as rp
from booktools.running.lab import Flags

SERENGETI = Path(__file__).parents[1] / "data" / "serengeti.csv"
COLUMNS = ["resource", "consumer"]


@dataclass(frozen=True)
class Observed:
    """A fixed web, in which ``eats[i, j]`` says that species i eats species j."""

    names: tuple[str, ...]
    eats: Flags = field(repr=False)
    level: NDArray[np.int64] = field(repr=False)  # 1 for a producer, 2 if it eats one, and so on.

    @property
    def n(self) -> int:
        """The number of species."""
        return len(self.names)

    def draw(self, rng: np.random.Generator) -> Flags:
        """Give the links, which never vary."""
        return self.eats


def from_links(table: pd.DataFrame) -> Observed:
    """Make a web from a table of text with the columns ``resource`` and ``consumer``.

    Cannibalism is left out, as every species limits itself anyway. A link counts once, however
    often it is listed. A species' level is 1 more than its shortest chain down to a producer.
    """
    table = table.rename(columns=lambda name: str(name).strip().lower())
    if any(list(table).count(name) != 1 for name in COLUMNS):
        raise ValueError(f"the table needs one each of the columns {COLUMNS}; it has {list(table)}")
    if not isinstance(table.index, pd.RangeIndex):  # pandas makes an index of the extra cells.
        raise ValueError("the rows have more cells than the header; quote names that hold commas")
    links = table[COLUMNS].fillna("").map(lambda name: " ".join(name.split()))
    links = links[(links != "").any(axis=1)]
    if len(halves := links[(links == "").any(axis=1)]):
        raise ValueError(f"a link needs two names; got {halves.iloc[0].tolist()}")
    pairs, names = pd.factorize(links.to_numpy().ravel(), sort=True)
    eats = np.zeros((len(names), len(names)), bool)
    eats[pairs[1::2], pairs[::2]] = True
    np.fill_diagonal(eats, False)
    producers = np.flatnonzero(~eats.any(axis=1))
    if not eats.any() or not len(producers):
        raise ValueError("a food web needs a producer, which eats nothing, and a consumer")
    steps = dijkstra(eats.T, indices=producers, unweighted=True, min_only=True)
    if np.isinf(steps).any():
        raise ValueError(f"no chain of food leads to {names[np.isinf(steps)].tolist()}")
    return Observed(tuple(names), eats, 1 + steps.astype(np.int64))


def read(path: str | Path) -> Observed:
    """Read a web from a text file of links, with any common separator. See `from_links`."""
    if not isinstance(path, str | Path) or not Path(path).is_file():
        raise ValueError(f"there is no file of links called {path!r}, looking from {Path.cwd()}")
    try:
        table = pd.read_csv(
            path, dtype=str, na_filter=False, sep=None, engine="python", encoding="utf-8-sig"
        )
    except (csv.Error, ValueError) as error:
        raise ValueError(f"cannot read {path} as a table of links in UTF-8: {error}") from None
    return from_links(table)


@dataclass(frozen=True)
class Niche:
    """The niche model: each species eats all others in a stretch of a line, centred below it."""

    n: int
    connectance: float = 0.1

    def __post_init__(self) -> None:
        if not (isinstance(self.connectance, Real) and 0 < self.connectance < 0.5):
            raise ValueError(f"connectance must be above 0 and below 0.5; got {self.connectance!r}")

    def draw(self, rng: np.random.Generator) -> Flags:
        """Draw a new web, in which [i, j] says that species i eats species j."""
        niche = rng.random(self.n)
        reach = niche * rng.beta(1, 0.5 / self.connectance - 1, self.n) / 2
        centre = reach + (niche - reach) * rng.random(self.n)
        eats = np.abs(niche - centre[:, None]) < reach[:, None]
        np.fill_diagonal(eats, False)
        return eats


def without_reference(run: rp.Ensemble) -> rp.Ensemble:
    """Hide the last species of a Lotka-Volterra ensemble from the statistics by species."""
    return replace(
        run,
        final_log_x=run.final_log_x[:, :-1],
        mean_attitude=run.mean_attitude[:, :-1],
        received_attitude=run.received_attitude[:, :-1],
    )
