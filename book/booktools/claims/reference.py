"""Claims about diagonal and full matrices, and about the robustness of the results."""

import numpy as np

import replicator as rp
from booktools.claims.rules import REPRODUCED, TENTH, Check, Evidence, alike, claim
from booktools.running.lab import MID, NEG, POS, Lab
from booktools.science.measures import (
    egoist_lead,
    farthest,
    ranked,
    survival,
    survivors,
    survivors_at,
    weakest,
)
from booktools.science.tips import ALTRUISTIC, tip, upturn

_CASES: dict[str, rp.Family] = {
    "full": rp.Full(32),
    "NEG, k = 7": rp.Banded(32, 7, NEG),
    "MID, k = 7": rp.Banded(32, 7, MID),
    "POS, k = 7": rp.Banded(32, 7, POS),
}
PRINTED = {32: 2.28, 128: 2.35}  # The paper's only two numbers: survivors of full matrices.
_EARLIER = (1e3, 10**3.5)
_LONG_TIMES = np.logspace(0, 5, 51)


def _printed_value(run: rp.Ensemble, printed: float) -> Evidence:
    yield alike(f"We find {survivors(run)}, which is {{}} times that.", survivors(run) / printed)
    earlier = [f"{survivors_at(run, t)} at t = {t:,.0f}" for t in _EARLIER if t < run.times[-1]]
    if earlier:
        counts = " and ".join(earlier)
        yield f"The paper gives no final time, and the count depends on it: it is {counts}."


@claim("experiments/diagonal-and-full", "Sec. 4.2, Fig. 2a", REPRODUCED)
def diagonal_survivors(lab: Lab) -> Evidence:
    """With a diagonal matrix all species survive for NEG, and a single one for MID and POS."""
    for name, interval, expected in (("NEG", NEG, 32), ("MID", MID, 1), ("POS", POS, 1)):
        found = survivors(lab.run(rp.Diagonal(32, interval)))
        yield Check(f"{name} leaves {{}} species.", found, expected - 0.01, expected + 0.01)


@claim("experiments/diagonal-and-full", "Sec. 4.2, Fig. 2a", REPRODUCED)
def full_32(lab: Lab) -> Evidence:
    """A full matrix of 32 species leaves about 2.28 survivors."""
    yield from _printed_value(lab.run(rp.Full(32)), PRINTED[32])


@claim("experiments/diagonal-and-full", "Sec. 4.2, Fig. 2b", REPRODUCED)
def full_128(lab: Lab) -> Evidence:
    """A full matrix of 128 species leaves about 2.35 survivors."""
    yield from _printed_value(lab.run(rp.Full(128), 1 / 5), PRINTED[128])


@claim("experiments/diagonal-and-full", "Sec. 4.2, Fig. 2b", REPRODUCED)
def full_size(lab: Lab) -> Evidence:
    """From 32 species to 128, the number of survivors of a full matrix hardly changes."""
    runs = {n: lab.run(rp.Full(n), 1 if n == 32 else 1 / 5) for n in (32, 64, 128)}
    for n in (64, 128):
        ratio = survivors(runs[n]) / survivors(runs[32])
        yield alike(f"Starting with {n} species leaves {{}} times as many as with 32.", ratio)
    early = survivors_at(runs[128], 1e3) / survivors_at(runs[32], 1e3)
    yield f"This too depends on the final time. At t = 1,000 the last ratio is {early}."


@claim("experiments/robustness", "Sec. 4", REPRODUCED)
def full_interval(lab: Lab) -> Evidence:
    """For a full matrix the interval matters only through the time scale."""
    usual = lab.run(rp.Full(32))
    for name, interval in (("NEG", NEG), ("POS", POS)):
        ratio = survivors(lab.run(rp.Full(32, interval), 1 / 10)) / survivors(usual)
        yield alike(f"{name} leaves {{}} times as many species as MID.", ratio)
    wide = lab.run(rp.Full(32, (-5, 5)), 1 / 10, times=usual.times / 10)
    yield alike(
        "Ten times the width, at a tenth of the time, leaves {} times as many.",
        survivors(wide) / survivors(usual),
    )


@claim("experiments/robustness", "Sec. 4.1", REPRODUCED)
def threshold(lab: Lab) -> Evidence:
    """The results are robust to the extinction threshold."""
    runs = [lab.run(family) for family in _CASES.values()]
    for label, factor in (("100 times higher", 1e2), ("10,000 times lower", 1e-4)):
        ratios = (survivors(run, factor * run.threshold) / survivors(run) for run in runs)
        yield alike(
            f"With a threshold {label}, the most sensitive of four families has {{}} times as "
            "many survivors.",
            farthest(ratios, 1),
        )
    early = lab.run(_CASES["NEG, k = 7"], 1 / 30, times=np.logspace(0, 3, 41))
    yield (
        "This needs a late final time. Stopped at t = 1,000, the NEG band has "
        f"{survivors(early, 1e-4 * early.threshold) / survivors(early)} times as many survivors "
        "under the lower threshold."
    )


@claim(
    "experiments/robustness",
    "Sec. 4.2, caption of Figure 2",
    REPRODUCED,
    "The mean settles, though many single communities do not.",
)
def horizon(lab: Lab) -> Evidence:
    """After a long enough time the mean number of survivors reaches a limit."""
    runs = [lab.run(family, size=1 / 15, times=_LONG_TIMES) for family in _CASES.values()]
    yield alike(
        "From t = 10⁴ to 10⁵, the least settled of four families changes its count by a factor {}.",
        farthest((survivors(run) / survivors_at(run, 1e4) for run in runs), 1),
    )


@claim(
    "experiments/robustness",
    "Sec. 4.1",
    REPRODUCED,
    "The altruists' peak is the weakest of them. Among 128 species just its tip is left.",
)
def larger_systems(lab: Lab) -> Evidence:
    """The main conclusions also hold for much larger ecosystems."""

    def band(k: int, interval: tuple[float, float]) -> rp.Ensemble:
        return lab.run(rp.Banded(128, k, interval), 1 / 15)

    wide, rewired = band(7, NEG), lab.run(rp.Rewired(128, 7, 1, NEG), 1 / 100)
    yield Check(
        "With 128 species, widening a NEG band from k = 3 to 7 costs {} of them.",
        survivors(band(3, NEG)) - survivors(wide),
    )
    for name, interval in (("MID", MID), ("POS", POS)):
        gain = survivors(band(7, interval)) - survivors(band(3, interval))
        yield Check(f"The same widening of a {name} band adds {{}} species.", gain)
    yield Check("Rewiring the NEG band adds {} species.", survivors(rewired) - survivors(wide))
    runs = [band(7, interval) for interval in (NEG, MID, POS)]
    yield Check(
        "In each interval, moderate egoists have a better chance than moderate altruists, by at "
        "least {}.",
        weakest(map(egoist_lead, runs)),
    )
    halves = [(run, ranked(run.received_attitude, (50, 100))) for run in runs]
    yield Check(
        "In each, the half with the higher R has a better chance than the other, by at least {}.",
        weakest(survival(run, top) - survival(run, ~top) for run, top in halves),
    )
    yield Check(
        "For NEG, the altruistic tip stands above the moderate altruists by {} of the curve's "
        "highest value.",
        upturn(wide, tip(lab, rp.Banded(128, 7, NEG), ALTRUISTIC)),
        TENTH,
    )
