"""What each of the paper's figures shows, and the claims that are made about it."""

import re

import replicator as rp
from booktools.claims.banded import WIDTHS, banded, of_width
from booktools.claims.rules import CLAIMS, Claim
from booktools.running.lab import INTERVALS, MID, NEG, POS, Interval, Lab

NUMBERS = range(1, 11)
KINDS = ("theory", "method", "figures", "conclusions")  # Of claim.
# Of Figure 1.
MATRICES: list[list[list[float]]] = [[[0, 1], [0.6, 0]], [[0, -1], [-0.6, 0]], [[0, 1], [-0.6, 0]]]
_SIZES = (2, 4, 8, 16, 32, 64, 128)
_DIAGONALS = (1, 3, 7, 15, 31)


def _bands(interval: Interval) -> dict[str, rp.Family]:
    return {f"k = {k}": banded(k, interval) for k in _DIAGONALS}


_FULL = rp.Full(32)
_FAMILIES: dict[int, dict[str, rp.Family]] = {
    2: {name: banded(1, interval) for name, interval in INTERVALS.items()} | {"full": _FULL},
    3: _bands(NEG),
    4: _bands(MID) | {"full": _FULL},
    5: _bands(POS) | {"full": _FULL},
    6: {f"NEG, k = {k}": banded(k, NEG) for k in _DIAGONALS[1:]} | {"MID, k = 7": banded(7, MID)},
    7: {f"Δ = {width}": of_width(width) for width in WIDTHS},
    8: {
        "p = 0": banded(1, NEG),
        **{f"p = {p:.3g}": rp.Sparse(32, p, NEG) for p in (1 / 16, 1 / 4, 1 / 2)},
        "p = 1": _FULL,
    },
    9: {"k = 3": banded(3, NEG), "p = 0.0625": rp.Sparse(32, 1 / 16, NEG)},
    10: {"q = 0": banded(7, NEG), **{f"q = {q}": rp.Rewired(32, 7, q, NEG) for q in (0.25, 1)}},
}


def runs_of(number: int, lab: Lab) -> dict[str, rp.Ensemble]:
    """Run the families of Figures 2 to 10. The slow ones of Figure 8 get half the realizations."""
    runs = {}
    for label, family in _FAMILIES[number].items():
        is_slow = number == 8 and isinstance(family, rp.Sparse)
        runs[label] = lab.run(family, size=1 / 2 if is_slow else 1)
    return runs


def full_by_size(lab: Lab) -> dict[int, rp.Ensemble]:
    """Run the full matrices of Figure 2b. Other sizes than 32 get a fifth of the realizations."""
    return {n: lab.run(rp.Full(n), size=1 if n == _FULL.n else 1 / 5) for n in _SIZES}


def figure_of(claim: Claim) -> int | None:
    """Give the first figure that a claim is about, if it is about any."""
    found = re.search(r"Fig\. (\d+)", claim.where)
    return int(found[1]) if found else None


def claims_of(number: int) -> list[str]:
    """Name the claims about a figure. One may be about two."""
    return [
        name for name, claim in CLAIMS.items() if re.search(rf"Fig\. {number}(?!\d)", claim.where)
    ]


def kind_of(claim: Claim) -> str:
    """Say which of the `KINDS` a claim is of. Figure 1 illustrates the theory."""
    if (figure_of(claim) or 1) > 1:
        return "figures"
    section = claim.where.removeprefix("Sec. ")[0]
    return {"4": "method", "5": "conclusions"}.get(section, "theory")
