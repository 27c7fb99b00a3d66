"""Claims about sparse and rewired matrices: Figures 8 to 10."""

from collections.abc import Callable

import numpy as np

import replicator as rp
from booktools.claims.rules import PARTLY, REPRODUCED, Check, Evidence, alike, claim
from booktools.running.lab import INTERVALS, NEG, Floats, Lab
from booktools.science.measures import Measure, egoist_lead, mean, rho, rises, survivors, weakest


def _same_attitudes(band: rp.Ensemble, disordered: rp.Ensemble) -> Evidence:
    low, high = np.percentile(band.mean_attitude, [0.5, 99.5])

    def ratio(summary: Callable[[Floats], Floats]) -> Measure:
        mine, theirs = (mean(run, summary(run.mean_attitude)) for run in (disordered, band))
        return mine / theirs

    yield alike("The average G is {} times the band's.", ratio(lambda G: G.mean(axis=1)))
    yield alike("Its spread is {} times the band's.", ratio(lambda G: G.std(axis=1)))
    tails = ratio(lambda G: ((low > G) | (high < G)).mean(axis=1))
    yield alike(
        "Take the most extreme 1% of the band's values of G. Here they are {} times as common.",
        tails,
    )


@claim(
    "experiments/sparse",
    "Sec. 4.4, Fig. 8",
    PARTLY,
    "It holds for NEG, the case that the paper draws. With POS, the first links move the egoistic "
    "half of the curve slightly away from the full matrix's.",
)
def sparse_interpolates(lab: Lab) -> Evidence:
    """As p grows, ρ(G) passes regularly from the diagonal case to the full, in each interval."""
    for name, interval in INTERVALS.items():
        first_step = 2 if name == "POS" else 1  # It is small, and takes more runs to see.
        runs = [
            lab.run(rp.Diagonal(32, interval), first_step),
            lab.run(rp.Sparse(32, 1 / 16, interval), first_step),
            *(lab.run(rp.Sparse(32, p, interval), 1 / 2) for p in (1 / 4, 1 / 2)),
            lab.run(rp.Full(32)),
        ]
        halves = ([rho(run, half) for run in runs] for half in ((0, 50), (50, 100)))
        steps = (step / (levels[-1] - levels[0]) for levels in halves for step in rises(levels))
        yield Check(
            f"With {name}, each step along p = 0, 1/16, 1/4, 1/2 and 1 should move both halves of "
            "the curve toward the full matrix's. The smallest move is {} of the whole way.",
            weakest(steps),
        )


@claim("experiments/sparse", "Sec. 4.4, Fig. 9a", REPRODUCED)
def sparse_beats_band(lab: Lab) -> Evidence:
    """For NEG, a sparse matrix leaves more survivors than a band with as many entries."""
    band, sparse = lab.run(rp.Banded(32, 3, NEG)), lab.run(rp.Sparse(32, 1 / 16, NEG))
    yield Check("The sparse matrix keeps {} more species.", survivors(sparse) - survivors(band))


@claim(
    "experiments/sparse",
    "Sec. 4.4, Fig. 9",
    PARTLY,
    "They agree in the middle. The sparse matrix has longer tails, as its numbers of links vary.",
)
def sparse_attitudes(lab: Lab) -> Evidence:
    """The sparse matrix and the band of Figure 9 have the same n(G)."""
    yield from _same_attitudes(lab.run(rp.Banded(32, 3, NEG)), lab.run(rp.Sparse(32, 1 / 16, NEG)))


@claim("experiments/rewired", "Sec. 4.4, Fig. 10", REPRODUCED)
def rewiring(lab: Lab) -> Evidence:
    """For NEG, rewiring a band adds survivors and flattens ρ(G)."""
    families = rp.Banded(32, 7, NEG), rp.Rewired(32, 7, 0.25, NEG), rp.Rewired(32, 7, 1, NEG)
    runs = [lab.run(family) for family in families]
    yield Check(
        "Each step along q = 0, 1/4 and 1 adds at least {} species.",
        weakest(rises(map(survivors, runs))),
    )
    yield Check(
        "Each step cuts the moderate egoists' lead over the moderate altruists by at least {}.",
        weakest(rises(map(egoist_lead, runs[::-1]))),
    )


@claim("experiments/rewired", "Sec. 4.4, Fig. 10", PARTLY, "Its middle stays, but its tails grow.")
def rewired_attitudes(lab: Lab) -> Evidence:
    """Rewiring leaves n(G) unchanged."""
    yield from _same_attitudes(lab.run(rp.Banded(32, 7, NEG)), lab.run(rp.Rewired(32, 7, 1, NEG)))
