"""Fitted predictors of survival, and the traits and groups that went with them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import minimize
from scipy.special import expit

import replicator as rp
from booktools._former import notices
from booktools.running.lab import Flags, Floats, stacks_of
from booktools.science.foodwebs import Observed
from booktools.science.graphs import tally
from booktools.science.harms import harms
from booktools.science.measures import Measure, mean, ranked

_FEWEST_OF_A_KIND = 200  # So that 0.5% of them is a species.
_COMMON = (0.001, 0.999)  # Quantiles of the number of enemies.
_MOST_LEVELS = 64  # A trait with more values is put in bins, which begin at these quantiles.
_QUANTILES = np.arange(32) / 32
_BATCHES = 25


def ranked_within(trait: Floats, percentiles: tuple[float, float], kind: ArrayLike) -> Flags:
    """Choose between percentiles among the species of each kind that is common enough."""
    kinds, counts = np.unique(kind, return_counts=True)
    common = kinds[counts >= _FEWEST_OF_A_KIND]
    return np.any([ranked(trait, percentiles, kind == one) for one in common], axis=0)


def traits(run: rp.Ensemble) -> dict[str, Floats]:
    """Tabulate six traits of every species, each of shape (R, N)."""
    A, starts = stacks_of(run)
    A *= 1 - np.eye(A.shape[1])
    return {
        "G": run.mean_attitude,
        "R": run.received_attitude,
        "enemies": (A < 0).sum(axis=2).astype(float),
        "total effect": A.sum(axis=2),
        "start": starts,
        "place": np.indices(run.survived.shape, dtype=float)[1],
    }


def survival_law(run: rp.Ensemble) -> Callable[[NDArray[np.int64], Floats], Floats]:
    """Fit logit ρ = c_e + b log s to competitors with e enemies and self-limitation s = -a_jj.

    Each number of enemies has a constant of its own. The rarest 0.1% at either end share their
    neighbour's.
    """
    counts = tally(run).enemies
    fewest, most = np.quantile(counts, _COMMON).astype(int)
    e = counts.clip(fewest, most).ravel() - fewest
    # Species whose s agree to 1% are pooled, so that the fit is quick.
    steps = np.rint(100 * np.log(harms(run).self_limitation)).astype(int).ravel()
    width = np.ptp(steps) + 1
    cell = e * width + steps - steps.min()
    seen, lived = np.bincount(cell), np.bincount(cell, run.survived.ravel())
    e, step = np.divmod(np.arange(len(seen)), width)
    log_s = (step + steps.min()) / 100

    def surprise(constants: Floats) -> tuple[float, Floats]:
        logit = constants[e] + constants[-1] * log_s
        excess = seen * expit(logit) - lived
        slope = np.append(np.bincount(e, excess), excess @ log_s)
        return float((seen * np.logaddexp(0, logit) - lived * logit).sum()), slope

    *levels, b = minimize(surprise, np.zeros(e.max() + 2), jac=True, method="L-BFGS-B").x
    return lambda enemies, s: expit(np.take(levels, enemies - fewest, mode="clip") + b * np.log(s))


def _area_under_curve(score: Floats, survived: Flags) -> float:
    """Find the chance that a survivor outscores a non-survivor, with ties counted half."""
    winners, losers = np.sort(score[survived]), np.sort(score[~survived])
    beaten, beaten_or_tied = (np.searchsorted(losers, winners, side) for side in ("left", "right"))
    return float((beaten + beaten_or_tied).mean() / 2 / len(losers))


def held_out_skill(run: rp.Ensemble, trait: Floats) -> Measure:
    """Learn ρ(trait) on half the realizations, and score its ranking of the other half.

    The score is the area under the ROC curve. Its error comes from 25 batches of whole
    realizations. If all species live, or all die, no trait can beat a guess, and the score is 1/2.
    """
    if isinstance(getattr(run.family, "web", run.family), Observed | rp.Network | rp.Fixed):
        notices.warn(notices.FIXED_WEB)
    half = len(run) // 2
    levels = np.unique(trait[:half])
    edges = levels if len(levels) <= _MOST_LEVELS else np.quantile(trait[:half], _QUANTILES)
    bins = np.searchsorted(edges[1:], trait, side="right")
    seen = np.bincount(bins[:half].ravel(), minlength=len(edges))
    lived = np.bincount(bins[:half][run.survived[:half]], minlength=len(edges))
    score = (lived / np.maximum(seen, 1))[bins]
    batches = np.array_split(np.arange(half, len(run)), min(_BATCHES, len(run) - half))
    areas = [
        _area_under_curve(score[b].ravel(), run.survived[b].ravel())
        for b in batches
        if 0 < run.survived[b].mean() < 1
    ]
    return mean(run, areas) if len(areas) > 1 else Measure(0.5)
