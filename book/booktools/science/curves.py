"""Curves with error bands: a quantity of each species, averaged in bins of a trait."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

import replicator as rp
from booktools.running.lab import Flags, Floats
from booktools.science.measures import Measure

# The lower half of the bins' edges, as percentiles. They narrow toward the ends of a curve.
_EDGES = np.array([0.1, 0.5, 1.5, 3, 6, 10, 16, 23, 31, 40])
_SURVIVORS_PER_BIN = 100  # With fewer, a point is uncertain by more than a tenth of itself.
TRAIT_DECIMALS = 12  # Traits that agree this far differ only by rounding.


def _in_bins(trait: Floats, values: ArrayLike, inner_edges: Floats, among: Flags) -> rp.Curve:
    """Average the values in each filled bin, at its mean trait, with realizations as the units."""
    bins, realization = len(inner_edges) + 1, np.nonzero(among)[0]
    traits = trait[among]
    place = np.zeros(len(traits), np.uint8)
    for edge in inner_edges:  # With so few edges, this is quicker than a search.
        place += traits >= edge
    s, n = (
        np.bincount(realization * bins + place, weights, len(trait) * bins).reshape(-1, bins)
        for weights in (np.broadcast_to(values, trait.shape)[among], None)
    )
    is_filled = n.any(axis=0)
    s, n = s[:, is_filled], n[:, is_filled]
    total = n.sum(axis=0)
    ratio = s.sum(axis=0) / total
    error = np.sqrt(((s - ratio * n) ** 2).sum(axis=0) * len(n) / (len(n) - 1)) / total
    x = np.bincount(place, traits, bins)[is_filled] / total
    return rp.Curve(x, ratio, error, np.count_nonzero(n, axis=0))


def rank_edges(survivors: float) -> Floats:
    """Give the percentiles at which `by_rank` cuts a sample with so many survivors in all."""
    is_wide = survivors * _EDGES / 100 >= _SURVIVORS_PER_BIN
    lower = _EDGES[is_wide] if is_wide.any() else _EDGES[-1:]
    return np.array([*lower, 50, *100 - lower[::-1]])


def by_rank(
    run: rp.Ensemble,
    trait: Floats | None = None,
    values: ArrayLike | None = None,
    among: Flags | bool = True,
) -> rp.Curve:
    """Average ``values`` in bins of percentiles of a ``trait``. By default this is ρ(G).

    The outermost bins are widened until each would hold 100 survivors, at the average rate.
    Species with the same trait share a bin, and an empty bin gives no point. So a constant trait
    gives one point, and choosing no species gives none.
    """
    trait = np.round(run.mean_attitude if trait is None else trait, TRAIT_DECIMALS)
    chosen = np.broadcast_to(among, trait.shape)
    if not chosen.any():
        return rp.Curve(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros(0, np.int64))
    edges = np.percentile(trait[chosen], rank_edges(run.survived[chosen].sum()))
    tied = edges[1:][np.diff(edges) == 0]
    edges = np.union1d(edges, np.nextafter(tied, np.inf))  # A common value gets its own bin.
    return _in_bins(trait, run.survived if values is None else values, edges, chosen)


def as_curve(x: ArrayLike, measures: Iterable[Measure]) -> rp.Curve:
    """Line measures up for plotting."""
    rows = [(m.value, m.error, max(map(len, m.pulls.values()))) for m in measures]
    values, errors, counts = np.array(rows).T
    return rp.Curve(np.array(x, dtype=float), values, errors, counts.astype(np.int64))
