"""Claims about banded matrices: Figures 3 to 7."""

import math

import numpy as np

import replicator as rp
from booktools.claims.rules import (
    NOT_REPRODUCED,
    PARTLY,
    REPRODUCED,
    TENTH,
    Check,
    Evidence,
    alike,
    claim,
)
from booktools.running.lab import MID, NEG, POS, Interval, Lab
from booktools.science.measures import (
    EXTREME_EGOISTS,
    GROUPS,
    MIDDLE,
    MODERATE_ALTRUISTS,
    MODERATE_EGOISTS,
    Measure,
    descent,
    egoist_lead,
    farthest,
    mean,
    ranked,
    rho,
    rises,
    survival,
    survivors,
    survivors_at,
    weakest,
)
from booktools.science.tips import ALTRUISTIC, EGOISTIC, tip, upturn

WIDTHS = (0.1, 0.5, 1, 2)
_ENDS = {"egoistic": EGOISTIC, "altruistic": ALTRUISTIC}
_OF_HIGHEST = "of the curve's highest value"


def banded(k: int, interval: Interval) -> rp.Family:
    """Name the two limits as Figure 2 does, so that its runs serve again."""
    limits: dict[int, rp.Family] = {1: rp.Diagonal(32, interval), 63: rp.Full(32)}
    return limits.get(k, rp.Banded(32, k, interval))


def _bands(lab: Lab, interval: Interval, *ks: int) -> list[rp.Ensemble]:
    return [lab.run(banded(k, interval)) for k in ks]


def of_width(width: float) -> rp.Banded:
    """Give the band of Figure 7."""
    return rp.Banded(32, 7, (-1 - width / 2, -1 + width / 2))


def _rise(end: str) -> str:
    return f"the {end} tip stands above the rest of the curve, continued, by {{}} {_OF_HIGHEST}."


def _upturn(lab: Lab, band: rp.Banded, side: int) -> Measure:
    return upturn(lab.run(band), tip(lab, band, side))


@claim("experiments/banded-negative", "Sec. 4.3, Fig. 3a", REPRODUCED)
def neg_survivors(lab: Lab) -> Evidence:
    """For NEG, extinctions increase with the number of diagonals."""
    losses = rises(map(survivors, _bands(lab, NEG, 31, 15, 7, 3, 1)))
    yield Check("Each widening of the band costs at least {} species.", weakest(losses))


@claim("experiments/banded-negative", "Sec. 4.3, Fig. 3b", REPRODUCED)
def neg_attitudes(lab: Lab) -> Evidence:
    """For NEG, n(G) moves toward egoism as the band widens."""
    means = (mean(run, run.mean_attitude.mean(axis=1)) for run in _bands(lab, NEG, 31, 15, 7, 3, 1))
    yield Check("Each widening lowers the average G by at least {}.", weakest(rises(means)))


@claim("experiments/banded-negative", "Sec. 4.3, Fig. 3c", REPRODUCED)
def neg_slope(lab: Lab) -> Evidence:
    """For NEG with k = 3 and 7, ρ(G) falls almost linearly over a wide range."""
    runs = _bands(lab, NEG, 3, 7)

    def sag(run: rp.Ensemble) -> Measure:
        chord = (rho(run, MODERATE_EGOISTS) + rho(run, MODERATE_ALTRUISTS)) / 2
        return (chord - rho(run, MIDDLE)) / rho(run, MODERATE_EGOISTS)

    yield Check(
        "At both k, the chance of survival drops from the moderate egoists to the middle, and "
        "again to the moderate altruists. The smallest drop is {}.",
        weakest(map(descent, runs)),
    )
    yield Check(
        "The middle lies below a straight line between those two groups by at most {} of the "
        "moderate egoists' chance.",
        farthest(map(sag, runs), 0),
        -TENTH,
        TENTH,
    )


@claim(
    "experiments/banded-negative",
    "Sec. 4.3, Fig. 3c",
    PARTLY,
    "The maximum is there, but the curve was already climbing toward it. The extra rise is close "
    "to what we call abrupt, 10% of the curve's highest value, and at k = 3 falls just short.",
)
def neg_egoists(lab: Lab) -> Evidence:
    """For NEG with k = 3 and 7, ρ(G) has an abrupt maximum at the egoistic end."""
    # Both rises lie near that limit, so it takes a large sample to place even one of them.
    for k, size, tips in ((3, 4, 4), (7, 1, 1 / 5)):
        band = rp.Banded(32, k, NEG)
        run = lab.run(band) if size == 1 else lab.run(band, size, times=lab.times[-1:])
        end = tip(lab, band, EGOISTIC, tips)
        yield Check(
            f"At k = {k}, the chance of survival is {{}} higher at the egoistic tip than among "
            "moderate egoists.",
            end.survival - rho(run, MODERATE_EGOISTS),
        )
        yield Check(
            "That tip lies above the line through the middle and the moderate egoists by {} "
            f"{_OF_HIGHEST}.",
            upturn(run, end),
            TENTH,
        )


@claim(
    "experiments/banded-negative",
    "Sec. 4.3, Fig. 3c",
    REPRODUCED,
    "At k = 3 it is confined to the very tip, and the top 0.5% as a whole gain little.",
)
def neg_altruists(lab: Lab) -> Evidence:
    """For NEG with k = 3 and 7, ρ(G) has an abrupt maximum at the altruistic end."""
    for k in (3, 7):
        yield Check(
            f"At k = {k}, the altruistic tip exceeds the moderate altruists by {{}} {_OF_HIGHEST}.",
            _upturn(lab, rp.Banded(32, k, NEG), ALTRUISTIC),
            TENTH,
        )


@claim(
    "experiments/banded-negative",
    "Sec. 4.3, Fig. 3c",
    NOT_REPRODUCED,
    "At k = 15 the egoists keep their maximum, with a lower one beside it. The shape described "
    "appears at k = 31.",
)
def neg_wide_band(lab: Lab) -> Evidence:
    """For NEG with k = 15, the egoists' maximum gives way to an optimum near G = 0."""

    def shape(k: int) -> tuple[Measure, Measure]:
        run, end = lab.run(band := rp.Banded(32, k, NEG)), tip(lab, band, EGOISTIC).survival
        near_zero = survival(run, np.abs(run.mean_attitude) < 0.1)
        leads = [near_zero - end, near_zero - rho(run, MIDDLE)]
        return end - rho(run, MODERATE_EGOISTS), weakest(leads)

    rise, lead = shape(15)
    yield Check(
        "From the moderate egoists to the egoistic tip, the chance of survival changes by {}.",
        rise,
        -math.inf,
        0,
    )
    yield Check(
        "Species with G within 0.1 of zero should do better than that tip and the middle. Their "
        "chance, minus the higher of those two, is {}.",
        lead,
    )
    yield "At k = 31 the two numbers are {} and {}, and both would pass.".format(*shape(31))


@claim("experiments/banded-mid-positive", "Sec. 4.3, Fig. 4a and Fig. 5a", REPRODUCED)
def few_survivors(lab: Lab) -> Evidence:
    """For MID and POS, survivors increase from the diagonal matrix to the full one."""
    for name, interval in (("MID", MID), ("POS", POS)):
        yield Check(
            f"With {name}, each step along k = 1, 3, 7, 15, 31 and full adds at least {{}} "
            "species.",
            weakest(rises(map(survivors, _bands(lab, interval, 1, 3, 7, 15, 31, 63)))),
        )


@claim("experiments/banded-mid-positive", "Sec. 4.3, Fig. 4b", REPRODUCED)
def mid_slope(lab: Lab) -> Evidence:
    """For MID, ρ(G) falls monotonically at intermediate attitudes, whatever k."""
    for k in (3, 7, 15, 31):
        yield Check(
            f"At k = {k}, the chance of survival drops from the moderate egoists to the middle, "
            "and again to the moderate altruists. The smaller drop is {}.",
            descent(lab.run(rp.Banded(32, k, MID))),
        )


@claim(
    "experiments/banded-mid-positive",
    "Sec. 4.3, Fig. 4b",
    PARTLY,
    "The moderate egoists fare alike at every k. The altruistic half rises several-fold as the "
    "band widens.",
)
def mid_alike(lab: Lab) -> Evidence:
    """For MID, the profiles of ρ(G) for different k are similar."""
    narrow, wide = _bands(lab, MID, 3, 31)
    levels = (rho(run, group) for run in (narrow, wide) for group in GROUPS.values())
    highest = max(levels, key=lambda level: level.value)
    for name in ("moderate egoists", "middle", "moderate altruists"):
        yield Check(
            f"From k = 3 to 31, the chance of the {name} rises by {{}} {_OF_HIGHEST}.",
            (rho(wide, GROUPS[name]) - rho(narrow, GROUPS[name])) / highest,
            -TENTH,
            TENTH,
        )


@claim(
    "experiments/banded-mid-positive",
    "Sec. 4.3, Fig. 4b",
    PARTLY,
    "The egoistic end has a tall maximum. Any rise at the altruistic end is slight beside it.",
)
def mid_peaks(lab: Lab) -> Evidence:
    """For MID, ρ(G) has abrupt maxima at both ends, whatever k."""
    for name, side in _ENDS.items():
        yield Check(
            f"At the least favourable of k = 3, 7, 15 and 31, {_rise(name)}",
            weakest((_upturn(lab, rp.Banded(32, k, MID), side) for k in (3, 7, 15, 31)), TENTH),
            TENTH,
        )


@claim("experiments/banded-mid-positive", "Sec. 4.3, Fig. 5b", REPRODUCED)
def pos_optimum(lab: Lab) -> Evidence:
    """For POS with a wide band, ρ(G) has a maximum at an intermediate attitude."""
    for k, run in zip((15, 31), _bands(lab, POS, 15, 31), strict=True):
        yield Check(
            f"At k = {k}, moderate egoists do better than both the extreme egoists and the "
            "middle, by at least {} in their chance of survival.",
            weakest(rho(run, MODERATE_EGOISTS) - rho(run, g) for g in (EXTREME_EGOISTS, MIDDLE)),
        )


@claim("experiments/banded-mid-positive", "Fig. 5, caption", REPRODUCED)
def pos_nearly_full(lab: Lab) -> Evidence:
    """For POS, 31 diagonals leave nearly as many survivors as a full matrix."""
    band, full = _bands(lab, POS, 31, 63)
    yield alike("The band keeps {} times as many species.", survivors(band) / survivors(full))
    yield f"At t = 1,000 the ratio is {survivors_at(band, 1e3) / survivors_at(full, 1e3)}."


@claim("experiments/received", "Sec. 4.3, Fig. 6", REPRODUCED)
def received(lab: Lab) -> Evidence:
    """Survival rises monotonically with the attitude R that a species receives."""
    cases = {
        "NEG with k = 3, 7, 15 and 31": _bands(lab, NEG, 3, 7, 15, 31),
        "MID with k = 7": _bands(lab, MID, 7),
    }
    for name, runs in cases.items():
        curves = (
            [survival(r, ranked(r.received_attitude, g)) for g in GROUPS.values()] for r in runs
        )
        yield Check(
            f"For {name}, we rank the species by R into the usual five groups. Each group's "
            "chance of survival exceeds that of the one before by at least {}.",
            weakest(step for curve in curves for step in rises(curve)),
        )


@claim(
    "experiments/width",
    "Sec. 4.3, Fig. 7",
    PARTLY,
    "It holds when the width is halved, and the paper does not say which widths it tried. At "
    "twice the width extinctions start sooner, and at a tenth they finish later.",
)
def width_extinctions(lab: Lab) -> Evidence:
    """The course of extinctions in time is practically independent of the interval's width Δ."""

    def lost(width: float) -> list[Measure]:
        run = lab.run(of_width(width))
        return [mean(run, 32 - count) for count in run.survivor_counts.T]

    usual = lost(1)
    others = {width: lost(width) for width in WIDTHS if width != 1}
    for width, course in others.items():
        gaps = ((mine - theirs) / usual[-1] for mine, theirs in zip(course, usual, strict=True))
        yield Check(
            f"At Δ = {width}, the largest excess of extinctions over Δ = 1, at any time, is {{}} "
            "of their final number. (A negative excess means fewer.)",
            farthest(gaps, 0),
            -TENTH,
            TENTH,
        )
    final = farthest((course[-1] / usual[-1] for course in others.values()), 1)
    yield f"The final number of extinctions is, at worst, {final} times that at Δ = 1."


@claim(
    "experiments/width",
    "Sec. 4.3, Fig. 7",
    PARTLY,
    "The curve stretches and keeps its altruists' peak. At Δ = 0.1 the rise to it begins "
    "already among the moderate altruists.",
)
def width_profile(lab: Lab) -> Evidence:
    """A wider interval stretches ρ(G), with no qualitative change in its profile."""
    runs = [lab.run(of_width(width)) for width in WIDTHS]
    spreads = (mean(run, run.mean_attitude.std(axis=1)) for run in runs)
    yield Check(
        "From Δ = 0.1 to 2, each widening adds at least {} to the spread of G.",
        weakest(rises(spreads)),
    )
    yield Check(
        "At every Δ, the chance of survival should drop from the moderate egoists to the middle, "
        "and again to the moderate altruists. The smallest drop is {}.",
        weakest(map(descent, runs)),
    )
    for name, side in _ENDS.items():
        yield Check(
            f"At the least favourable of the four widths, {_rise(name)}",
            weakest((_upturn(lab, of_width(width), side) for width in WIDTHS), TENTH),
            TENTH,
        )
    yield (
        f"The moderate egoists' chance minus the moderate altruists' is {egoist_lead(runs[0])} at "
        f"Δ = 0.1, and {egoist_lead(runs[-1])} at Δ = 2."
    )
