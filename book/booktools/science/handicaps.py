"""Survivors against time, predicted from the losers' handicaps, and how that is scored.

`handicaps` and `predict` are copies of the chapter's code, for the pages that sum it up.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import cumulative_trapezoid

import replicator as rp
from booktools.running.lab import Floats, System
from booktools.science import rules
from booktools.science.measures import Measure, mean_of

BATCHES = 10  # A score's error comes from its scatter among this many parts of the data.

# From handicaps, the number of species, the times and ε, to the survivors at each time.
Predictor = Callable[[Floats, int, Floats, float], Floats]


def handicaps(systems: list[System]) -> Floats:
    """Give each species' gap from the mean fitness in the rule's final state; 0 if it survives."""
    gaps = []
    for A, x0 in systems:
        x = rules.final_state(A, x0)
        gaps.append(abs(A @ x - x @ A @ x) * (x == 0))
    return np.array(gaps)


def predict(d: Floats, n: int, times: Floats, epsilon: float) -> Floats:
    """Predict how many of ``n`` species are above ε/n at each time, from pooled handicaps."""
    tau = np.geomspace(times[0] / 100, times[-1], 200)
    values, copies = np.unique(d, return_counts=True)
    share = copies / d.size
    w = np.exp(-np.outer(values, tau).clip(max=100))
    w /= share @ w
    alive = n * share @ np.exp(-epsilon / w)
    m = n / (share @ w**2)
    slowness = np.sqrt((m + 1) / (n * np.mean(d == 0) + 1))
    t = cumulative_trapezoid(slowness, tau, initial=0)
    return np.interp(times, t, alive)


def half_time(times: Floats, counts: Floats) -> float:
    """Find when a count first gets halfway from its first value to its last."""
    halfway = (counts[0] + counts[-1]) / 2
    lowest_yet = np.minimum.accumulate(counts)
    return float(np.exp(np.interp(-halfway, -lowest_yet, np.log(times))))


@dataclass(frozen=True)
class Course:
    """An ensemble, and its survivors as predicted from all the handicaps and from each batch."""

    run: rp.Ensemble
    predicted: Floats
    by_batch: list[Floats]

    @property
    def simulated(self) -> Floats:
        """The mean number of survivors at each time."""
        return self.run.survivor_counts.mean(axis=0)

    @property
    def falls(self) -> bool:
        """Whether half a species or more is lost. If not, a half-time means little."""
        return bool(self.simulated[0] - self.simulated[-1] >= 0.5)

    def delay(self) -> Measure:
        """Divide the predicted half-time by the simulated one."""
        times = self.run.times
        return self._scored(lambda ours, true: half_time(times, ours) / half_time(times, true))

    def miss(self) -> Measure:
        """Find the largest error, of either sign, as a share of the simulated count then."""
        when = abs(self.predicted / self.simulated - 1).argmax()
        return self._scored(lambda ours, true: ours[when] / true[when] - 1)

    def _scored(self, score: Callable[[Floats, Floats], float]) -> Measure:
        parts = np.array_split(self.run.survivor_counts, BATCHES)
        simulated = [part.mean(axis=0) for part in parts]
        scatter = mean_of(list(map(score, self.by_batch, simulated)))
        return replace(scatter, value=float(score(self.predicted, self.simulated)))


def course(run: rp.Ensemble, d: Floats, predictor: Predictor = predict) -> Course:
    """Set a prediction beside an ensemble. ``d`` has a row of handicaps for each matrix."""
    if min(len(d), len(run)) < BATCHES:
        raise ValueError(f"a course needs {BATCHES} or more matrices, and as many communities")
    n = run.survived.shape[1]
    epsilon = n * run.threshold
    by_batch = [predictor(part, n, run.times, epsilon) for part in np.array_split(d, BATCHES)]
    return Course(run, predictor(d, n, run.times, epsilon), by_batch)
