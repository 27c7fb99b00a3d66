"""How well a ranking of the species foretells who survives, and how well a shuffled one does."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rankdata

import replicator as rp
from booktools.running import former
from booktools.science.curves import TRAIT_DECIMALS
from booktools.science.measures import Measure, mean, mean_of

_SHUFFLES = 100


class Score(NamedTuple):
    """An AUC and its baseline, whose error is how much one shuffle differs from the next."""

    auc: Measure
    shuffled: Measure


def score(run: rp.Ensemble, trait: ArrayLike, within: ArrayLike = 0) -> Score | None:
    """Score the rule that the lower a species' trait is, the likelier it is to survive.

    The AUC is the share of pairs, of a survivor and a loser in one community, in which the survivor
    has the lower trait. A tie counts half. Nothing is fitted, so no species can be memorized.

    A shuffle hands each species the trait of another, the same other in every community. On a fixed
    web, more communities therefore do not narrow the baseline: only more species would.

    Parameters
    ----------
    run : Ensemble
    trait : array_like, shape (N,) or (R, N)
    within : array_like of int, shape (N,) or (R, N), optional
        The kind of each species, such as its level. Pairs and shuffles then keep to one kind.

    Returns
    -------
    Score or None
        None if there is no such pair, as when every species survives.
    """
    lost = ~run.survived
    traits = np.broadcast_to(np.asarray(trait, float).round(TRAIT_DECIMALS), lost.shape)
    kinds = np.broadcast_to(within, lost.shape)
    if (kinds == kinds[0]).all():
        kinds = kinds[:1]  # One shuffle then serves every community, which is quicker.

    # Mann and Whitney: the losers' ranks, counted from the middle one, sum to the pairs that the
    # rule gets right, minus half of all pairs.
    ranks = np.zeros(lost.shape)
    pairs = np.zeros(len(lost))
    for kind in np.unique(kinds):
        members = kinds == kind
        middle = (members.sum(axis=1, keepdims=True) + 1) / 2
        ranks += members * (rankdata(np.where(members, traits, np.inf), axis=1) - middle)
        pairs += (members & lost).sum(axis=1) * (members & ~lost).sum(axis=1)
    if not pairs.any():
        return None
    auc = mean(run, (ranks * lost).sum(axis=1)) / mean(run, pairs) + 0.5

    rng = np.random.default_rng(run.seed)
    lost_by_kind = np.take_along_axis(lost, np.argsort(kinds, axis=1, kind="stable"), axis=1)
    shuffles = np.empty(_SHUFFLES)
    for i in range(_SHUFFLES):
        order = np.argsort(kinds + rng.random(lost.shape[1]), axis=1)
        dealt = np.take_along_axis(ranks, order, axis=1)
        shuffles[i] = 0.5 + (dealt * lost_by_kind).sum() / pairs.sum()
    average = mean_of(shuffles)
    scatter = (average - average.value) * np.sqrt(_SHUFFLES)
    return Score(auc, scatter + average.value)


former.keep_names(__name__)
