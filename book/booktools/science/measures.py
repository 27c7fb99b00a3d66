"""Statistics that can be added and divided without losing track of their errors."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count, pairwise
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

import replicator as rp
from booktools.running import former
from booktools.running.lab import Flags, Floats
from booktools.science.rounding import for_sentence

SIGMAS = 3  # The book makes over a hundred checks, and two would let several pass by luck.
_ROUNDING = 1e-9
_FRESH = count(-1, -1)  # Keys that are no ensemble's seed.
# Ranking a million species is slow, and the same groups are asked for again and again.
_RHO: WeakKeyDictionary[rp.Ensemble, dict[tuple[float, float], "Measure"]] = WeakKeyDictionary()

# Groups of species, as ranges of percentiles of G. The same groups serve every ensemble.
EXTREME_EGOISTS, MODERATE_EGOISTS, MIDDLE = (0, 0.5), (10, 25), (40, 60)
MODERATE_ALTRUISTS, EXTREME_ALTRUISTS = (75, 90), (99.5, 100)
GROUPS = {
    "extreme egoists": EXTREME_EGOISTS,
    "moderate egoists": MODERATE_EGOISTS,
    "middle": MIDDLE,
    "moderate altruists": MODERATE_ALTRUISTS,
    "extreme altruists": EXTREME_ALTRUISTS,
}


@dataclass(frozen=True, repr=False)
class Measure:
    """A value, and how far each realization of each ensemble (keyed by seed) pulls it.

    Arithmetic carries the pulls along to first order. Errors therefore add in quadrature
    between independent ensembles, and cancel where two statistics share realizations.
    """

    value: float
    pulls: dict[int, Floats] = field(default_factory=dict)

    @property
    def error(self) -> float:
        """One standard error."""
        return float(np.sqrt(sum(pull @ pull for pull in self.pulls.values())))

    def _combine(self, other: "Measure", value: float, mine: float, theirs: float) -> "Measure":
        pulls = {seed: mine * pull for seed, pull in self.pulls.items()}
        for seed, pull in other.pulls.items():  # A longer run extends a shorter one.
            shorter, longer = sorted([pulls.get(seed, np.zeros(0)), theirs * pull], key=len)
            pulls[seed] = longer + np.pad(shorter, (0, len(longer) - len(shorter)))
        return Measure(value, pulls)

    def __add__(self, other: "Measure | float") -> "Measure":
        other = _lift(other)
        return self._combine(other, self.value + other.value, 1, 1)

    def __sub__(self, other: "Measure | float") -> "Measure":
        other = _lift(other)
        return self._combine(other, self.value - other.value, 1, -1)

    def __mul__(self, factor: float) -> "Measure":
        return self._combine(Measure(0), self.value * factor, factor, 0)

    def __truediv__(self, other: "Measure | float") -> "Measure":
        other = _lift(other)
        inverse = 1 / other.value if other.value else np.nan
        return self._combine(other, self.value * inverse, inverse, -self.value * inverse**2)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: float) -> "Measure":
        return _lift(other) - self

    def __rtruediv__(self, other: float) -> "Measure":
        return _lift(other) / self

    def __neg__(self) -> "Measure":
        return self * -1

    def __abs__(self) -> "Measure":
        return -self if self.value < 0 else self

    def __repr__(self) -> str:
        return repr(rp.Estimate(self.value, self.error)) if self.pulls else f"{self.value:g}"

    def __format__(self, style: str) -> str:
        """Give the value with its error or, in a style such as ``.0%``, rounded for a sentence.

        The styles ``.0p`` and ``.1p`` give a difference of chances in percentage points.
        """
        if style.endswith("p"):
            return format(100 * self, f"{style[:-1]}f")
        return for_sentence(self.value, style, repr(self)) if style else repr(self)


def _lift(number: Measure | float) -> Measure:
    return number if isinstance(number, Measure) else Measure(number)


def mean(run: rp.Ensemble | None, samples: ArrayLike) -> Measure:
    """Average one number for each of the first realizations of ``run``, or any fresh samples."""
    values = np.asarray(samples, dtype=float)
    pull = (values - values.mean()) / np.sqrt(len(values) * (len(values) - 1))
    return Measure(float(values.mean()), {next(_FRESH) if run is None else run.seed: pull})


def mean_of(samples: ArrayLike) -> Measure:
    """Average independent samples that belong to no ensemble."""
    return mean(None, samples)


def average(measures: Iterable[Measure]) -> Measure:
    """Average several measures with equal weights."""
    first, *rest = measures
    return sum(rest, first) / (1 + len(rest))


def weakest(measures: Iterable[Measure], floor: float = 0) -> Measure:
    """Pick the measure that most clearly fails to top ``floor`` or, if all top it, the least."""

    def margin(measure: Measure) -> tuple[float, float]:
        return min(SIGMAS, (measure.value - floor) / (measure.error or 1e-12)), measure.value

    return min(measures, key=margin)


def farthest(measures: Iterable[Measure], centre: float) -> Measure:
    """Pick the measure that lies farthest from ``centre``."""
    return max(measures, key=lambda measure: abs(measure.value - centre))


def rises(measures: Iterable[Measure]) -> list[Measure]:
    """List the increase from each measure to the next."""
    return [later - earlier for earlier, later in pairwise(measures)]


def survivors(run: rp.Ensemble, threshold: float | None = None) -> Measure:
    """Average the final number of survivors, optionally under another threshold."""
    return mean(run, (run.final_log_x > np.log(threshold or run.threshold)).sum(axis=1))


def survivors_at(run: rp.Ensemble, time: float) -> Measure:
    """Average the number of survivors at ``time``, interpolated in log t between outputs."""
    first, last = run.times[[0, -1]]
    if not first * (1 - _ROUNDING) <= time <= last * (1 + _ROUNDING):
        raise ValueError(f"t = {time:g} is outside the run, which goes from {first:g} to {last:g}")
    place = np.interp(np.log(time), np.log(run.times), np.arange(len(run.times)))
    before = run.survivor_counts[:, math.floor(place)]
    after = run.survivor_counts[:, math.ceil(place)]
    return mean(run, before + (place % 1) * (after - before))


def survival(run: rp.Ensemble, chosen: Flags | bool = True) -> Measure:
    """Find the probability of survival of the chosen species, or of all."""
    return share(run, run.survived, chosen)


def share(run: rp.Ensemble, marked: Flags, chosen: Flags | bool) -> Measure:
    """Find the share of the chosen species that are marked."""
    pool = np.broadcast_to(chosen, run.final_log_x.shape)
    return mean(run, (marked & pool).sum(axis=1)) / mean(run, pool.sum(axis=1))


def ranked(trait: Floats, percentiles: tuple[float, float], among: Flags | bool = True) -> Flags:
    """Choose the species whose trait lies between two percentiles, over all realizations."""
    pool = np.broadcast_to(among, trait.shape)
    low, high = np.percentile(trait[pool], percentiles)
    return pool & (low <= trait) & (trait <= high)


def rho(run: rp.Ensemble, percentiles: tuple[float, float]) -> Measure:
    """Find the probability of survival between two percentiles of G."""
    known = _RHO.setdefault(run, {})
    if percentiles not in known:
        known[percentiles] = survival(run, ranked(run.mean_attitude, percentiles))
    return known[percentiles]


def egoist_lead(run: rp.Ensemble) -> Measure:
    """Measure how far the moderate egoists stand above the moderate altruists."""
    return rho(run, MODERATE_EGOISTS) - rho(run, MODERATE_ALTRUISTS)


def descent(run: rp.Ensemble) -> Measure:
    """Measure the smaller of the drops in ρ(G) from moderate egoists to the middle, and on."""
    return weakest(
        rises(rho(run, group) for group in (MODERATE_ALTRUISTS, MIDDLE, MODERATE_EGOISTS))
    )


def egoist_peak(run: rp.Ensemble) -> Measure:
    """Measure how far the extreme egoists stand above the moderate ones."""
    return rho(run, EXTREME_EGOISTS) - rho(run, MODERATE_EGOISTS)


def altruist_peak(run: rp.Ensemble) -> Measure:
    """Measure how far the extreme altruists stand above the moderate ones."""
    return rho(run, EXTREME_ALTRUISTS) - rho(run, MODERATE_ALTRUISTS)


former.keep_names(__name__)
