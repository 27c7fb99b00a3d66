"""Marking on the paper's figures where we find something else."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from booktools.page.downloads import recorded
from booktools.page.figures import point_at
from booktools.running import edits


class Note(NamedTuple):
    """Text centred ``at`` a place in a figure's last panel, and its arrow if it has one.

    The arrow goes to the point of the curve named ``series`` that is nearest to ``x``.
    """

    figure: int
    text: str
    at: tuple[float, float]
    series: str = ""
    x: float = 0.0


# Under the claim that each is about.
NOTES = {
    "full_size": Note(2, "ours falls, and\nthe paper's rises", (0.74, 0.2), "t = 10,000", 128),
    "neg_egoists": Note(3, "a maximum, but\nnot quite abrupt", (0.33, 0.76), "k = 3", 0),
    "neg_wide_band": Note(3, "k = 15 keeps\nthis maximum", (0.17, 0.44), "k = 15", -1),
    "mid_alike": Note(4, "the curves\npart here", (0.55, 0.62), "k = 31", 0.05),
    "mid_peaks": Note(4, "no abrupt\nmaximum", (0.84, 0.45), "k = 7", 1),
    "width_profile": Note(7, "at Δ = 0.1 the\nrise begins early", (0.36, 0.85), "Δ = 0.1", 0.87),
    "width_extinctions": Note(7, "Δ also shifts the times of extinction (not drawn)", (0.5, 0.07)),
    "sparse_interpolates": Note(8, "less regular with positive\nentries (not drawn)", (0.36, 0.78)),
    "sparse_attitudes": Note(9, "G has\nlonger tails", (0.22, 0.35), "p = 0.0625", 0),
    "rewired_attitudes": Note(10, "G has\nlonger tails", (0.2, 0.25), "q = 1", 0),
}


def mark_disagreements(figure: Figure, number: int) -> None:
    """Add a figure's notes. They are about the book's values, so after an edit there are none."""
    if edits.edited():
        return
    ax = figure.axes[-1]
    curves = {label.partition(":")[0]: curve for label, curve in recorded(ax).items()}
    for note in NOTES.values():
        if note.figure != number:
            continue
        if not note.series:
            point_at(ax, note.text, None, at=note.at)
        elif curve := curves.get(note.series):
            nearest = np.abs(curve.x - note.x).argmin()
            point_at(ax, note.text, (curve.x[nearest], curve.value[nearest]), at=note.at)
