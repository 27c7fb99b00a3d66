"""The curves of Figures 2 to 10, as data over which a reader's browser can rerun them.

`book/_static/live/rerun.js` describes the form.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import replicator as rp
from booktools.claims.figures import full_by_size, runs_of
from booktools.page.downloads import recorded
from booktools.running.lab import Floats, Lab
from booktools.science.curves import rank_edges

Data = dict[str, Any]

# What a panel shows, by the labels of its axes.
_KINDS = {
    ("time t", "survivors"): "survivors",
    ("species N", "survivors"): "sizes",
    ("mean attitude G", "density n"): "density",
    ("mean attitude G", "chance of survival ρ"): "G",
    ("received attitude R", "chance of survival ρ_R"): "R",
}


def spelt(family: Any) -> Data:
    """Give a family's name and parameters."""
    return {"kind": type(family).__name__, **asdict(family)}


def _rounded(values: Floats) -> list[float]:
    return [float(f"{value:.6g}") for value in values]


def _look(line: Line2D) -> Data:
    """Give a line's look. Points need a marker, even if their line has none."""
    colour = to_hex(line.get_color())
    has_marker = line.get_marker() != ""
    is_grey = colour != "#000000" and colour[1:3] == colour[3:5] == colour[5:]
    return {
        "colour": colour,
        "marker": line.get_marker() if has_marker else "v",
        "isHollow": is_grey or line.get_markerfacecolor() == "white",
    }


def _edges(kind: str, curve: rp.Curve, run: rp.Ensemble) -> Floats:
    """Give the edges of a curve's bins: values of G for a density, and otherwise percentiles."""
    if kind == "density":
        half_width = (curve.x[1] - curve.x[0]) / 2
        return np.append(curve.x - half_width, curve.x[-1] + half_width)
    if kind in ("G", "R"):
        return np.array([0, *rank_edges(run.survived.sum()), 100])
    return np.zeros(0)


def _panel(ax: Axes, runs: Mapping[str, rp.Ensemble], lab: Lab) -> Data:
    x_title, y_title = (label.replace("$", "") for label in (ax.get_xlabel(), ax.get_ylabel()))
    kind = _KINDS[x_title, y_title]
    lines = {line.get_label(): line for line in ax.lines}
    curves = []
    for label, curve in recorded(ax).items():
        if not curve.realizations.any():  # The numbers that the paper prints.
            continue
        own_runs = list(full_by_size(lab).values()) if kind == "sizes" else [runs[label]]
        book = {
            "x": _rounded(curve.x),
            "y": _rounded(curve.value),
            "error": _rounded(curve.error),
            "communities": [len(run) for run in own_runs],
            "edges": _rounded(_edges(kind, curve, own_runs[0])),
        }
        families = [spelt(run.family) for run in own_runs]
        described: Data = {"label": label, "look": _look(lines[label]), "families": families}
        if kind == "sizes":
            described["time"] = float(label.removeprefix("t = ").replace(",", ""))
        curves.append(described | {"book": book})
    return {
        "title": ax.get_title("left"),
        "kind": kind,
        "xTitle": x_title,
        "yTitle": y_title,
        "isLog": ax.get_yscale() == "log",
        "curves": curves,
    }


def panels_of(number: int, figure: Figure, lab: Lab) -> list[Data]:
    """Describe a figure that `as_in_the_paper` has drawn from this lab."""
    labels = recorded(figure.axes[0])  # A figure may give its runs longer names.
    runs = dict(zip(labels, runs_of(number, lab).values(), strict=True))
    return [_panel(ax, runs, lab) for ax in figure.axes]


def as_script(figures: Mapping[int, list[Data]]) -> str:
    """Write the figures' panels as a script, since a page on disk may fetch no data."""
    return f"globalThis.bookFigures = {json.dumps(figures, separators=(',', ':'))};\n"
