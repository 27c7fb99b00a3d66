"""Who eats whom: a real web from a table of links, or a random one from the niche model.

Every web is a diet matrix, with food in the rows: ``diet[i, j]`` says that i is eaten by j.
"""

import copy
import csv
import inspect
import unicodedata
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from numbers import Real
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import replicator as rp
from booktools.running import former
from booktools.running.lab import Flags, Floats

SERENGETI = Path(__file__).parents[1] / "data" / "serengeti.csv"
COLUMNS = ["resource", "consumer"]


def levels(diet: Flags) -> NDArray[np.int64]:
    """Give 1 to a producer, 2 to what eats one, and so on; 0 if no chain leads down to any."""
    level = np.where(diet.any(axis=0), 0, 1)
    while (is_next := diet[level > 0].any(axis=0) & (level == 0)).any():
        level[is_next] = level.max() + 1
    return level


@former.keep_members
@dataclass(frozen=True)
class Observed:
    """A fixed web, with its species' names and levels."""

    names: tuple[str, ...]
    diet: Flags = field(repr=False)
    level: NDArray[np.int64] = field(repr=False)

    def __post_init__(self) -> None:
        # If producers eat and none is eaten, the links came with the eaters in the rows.
        is_producer = np.equal(self.level, 1)
        links = np.asarray(self.diet)
        if links[:, is_producer].any() and not links[is_producer].any():
            vars(self)["diet"] = links.T

    @property
    def n(self) -> int:
        """The number of species."""
        return len(self.names)

    @former.keep_calls
    def draw(self, rng: np.random.Generator) -> Flags:
        """Give the links, which never vary."""
        return self.diet


def warn_of_twins(names: Iterable[str]) -> None:
    """Point out names that differ only in case, Unicode form or a final full stop."""
    seen: dict[str, str] = {}
    for name in names:
        plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        if (twin := seen.setdefault(plain, name)) != name:
            message = f"{twin!r} and {name!r} count as two species; if they are one, spell it alike"
            warnings.warn(message, stacklevel=3)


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
    warn_of_twins(names)
    diet = np.zeros((len(names), len(names)), bool)
    diet[pairs[::2], pairs[1::2]] = True
    np.fill_diagonal(diet, False)
    level = levels(diet)
    if not (level == 2).any():
        raise ValueError("a food web needs a producer, which eats nothing, and a consumer")
    if not level.all():
        raise ValueError(f"no chain of food leads to {names[level == 0].tolist()}")
    return Observed(tuple(names), diet, level)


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

    @former.keep_calls
    def draw(self, rng: np.random.Generator) -> Flags:
        """Draw the diet matrix of a new web."""
        niche = rng.random(self.n)
        reach = niche * rng.beta(1, 0.5 / self.connectance - 1, self.n) / 2
        centre = reach + (niche - reach) * rng.random(self.n)
        diet = np.abs(niche[:, None] - centre) < reach
        np.fill_diagonal(diet, False)
        return diet


def without_reference(run: rp.Ensemble) -> rp.Ensemble:
    """Hide the last species of a Lotka-Volterra ensemble from the statistics by species."""
    return replace(
        run,
        final_log_x=run.final_log_x[:, :-1],
        mean_attitude=run.mean_attitude[:, :-1],
        received_attitude=run.received_attitude[:, :-1],
    )


class Traits(NamedTuple):
    """What each species starts out with, in each community; all of shape (R, N)."""

    s: Floats  # Its self-limitation.
    enemies: NDArray[np.int64]  # The others that eat it.
    level: NDArray[np.int64]


def traits(run: rp.Ensemble) -> Traits:
    """Describe every species but the reference, by drawing the communities again.

    The family must have a ``web``, and its ``sample`` must begin with ``web.draw(rng)``. The matrix
    alone would not tell who eats whom, where two species eat each other.
    """
    assert run.family is not None
    web: Observed | Niche = vars(run.family)["web"]
    draw_diet = web.draw
    if type(web) in (Observed, Niche):  # An older notebook would have it turned round.
        draw_diet = partial(inspect.unwrap(type(web).draw), web)
    shape = len(run), web.n
    found = Traits(np.empty(shape), np.empty(shape, np.int64), np.empty(shape, np.int64))
    for i, sequence in enumerate(np.random.SeedSequence(run.seed).spawn(len(run))):
        rng = np.random.default_rng(sequence)
        rp.uniform_start(run.family.n, rng)  # `rp.simulate` draws the start first.
        diet = draw_diet(copy.deepcopy(rng))
        found.s[i] = -np.diagonal(run.family.sample(rng))[:-1]
        found.enemies[i] = diet.sum(axis=1)
        found.level[i] = levels(diet)
    return found
