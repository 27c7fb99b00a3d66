"""Several curves on one panel, which can be told apart without colour."""

from collections.abc import Mapping
from itertools import cycle, islice, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import replicator as rp
from booktools.page.figures import HALO, draw_curve, legible
from booktools.running.lab import Floats

# Okabe and Ito's colours, each with dashes and a marker of its own.
_LOOKS: list[dict[str, Any]] = [
    {"colour": "#7f7f7f", "linestyle": (0, (1, 1)), "marker": ""},
    {"colour": "#0072B2", "linestyle": "-", "marker": "o"},
    {"colour": "#D55E00", "linestyle": (0, (4, 1.5)), "marker": "s", "markerfacecolor": "white"},
    {"colour": "#009E73", "linestyle": "-", "marker": "^"},
    {
        "colour": "#CC79A7",
        "linestyle": (0, (4, 1, 1, 1)),
        "marker": "D",
        "markerfacecolor": "white",
    },
    {"colour": "#000000", "linestyle": "-", "marker": ""},
    {"colour": "#E69F00", "linestyle": (0, (2, 1)), "marker": "v"},
    {"colour": "#56B4E9", "linestyle": "-", "marker": "X"},
]
_MARKER_GAP = 0.13  # Of a panel's diagonal.
_NAME_SIZE = 9.5  # Points.
_LETTER_WIDTH = 0.58  # Of that size.
_SAMPLES = 300  # Along a curve, when looking for room beside it.
_PLACES_TRIED = 25
_ROOM = 5  # Points by which a name must be nearer to its own curve than to any other.
_EDGE = 3  # Points between a name and the panel's frame.
_NAME = "name"  # The gid of a name beside a curve.


def overlay(
    ax: Axes, curves: Mapping[str, rp.Curve], *, first: int = 0, last: bool = False
) -> None:
    """Draw curves in the looks from the ``first`` on. With ``last``, the last one is black."""
    looks = list(islice(cycle(_LOOKS), first, first + len(curves)))
    black = _LOOKS[5]
    if last and black not in looks:
        looks[-1] = black
    for place, ((label, curve), look) in enumerate(zip(curves.items(), looks, strict=True)):
        style: dict[str, Any] = look | {"linewidth": 1.4, "markersize": 4.5}
        if len(curve) > 1:  # Staggered, so that markers do not hide each other.
            style["markevery"] = (_MARKER_GAP * place / len(curves), _MARKER_GAP)
        else:
            style["marker"] = look["marker"] or "o"
        draw_curve(ax, label, curve, **style)


def _trace(line: Line2D) -> Floats:
    """Give evenly spaced places along a line, in points from the figure's corner."""
    corners = line.get_transform().transform(line.get_xydata()) * 72 / line.figure.dpi
    corners = corners[np.isfinite(corners).all(axis=1)]
    lengths = np.append(0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
    steps = np.linspace(0, lengths[-1], _SAMPLES)
    return np.column_stack([np.interp(steps, lengths, values) for values in corners.T])


def _distance(places: Floats, centre: Floats, half_size: Floats) -> float:
    """Measure from a box to the nearest of some places."""
    gaps = (np.abs(places - centre) - half_size).clip(min=0)
    return float(np.hypot(*gaps.T).min(initial=np.inf))


def _filling(centre: Floats, half_size: Floats) -> Floats:
    """Cover a box with places, which later names must keep clear of."""
    shares = np.array(list(product(np.linspace(-1, 1, 15), (-1, 0, 1))))
    return centre + shares * half_size


def name_curves(ax: Axes) -> None:
    """Name each curve where it runs clearest of the others, if it does anywhere.

    The figure must have been laid out.
    """
    to_points = 72 / ax.figure.dpi
    lines = [line for line in ax.lines if not str(line.get_label()).startswith("_")]
    traces = {line: _trace(line) for line in lines}
    low, high = ax.bbox.padded(-_EDGE / to_points).get_points() * to_points
    taken = [np.zeros((0, 2))]
    for note in ax.texts:
        left_bottom, right_top = note.get_window_extent().get_points() * to_points
        taken.append(_filling((left_bottom + right_top) / 2, (right_top - left_bottom) / 2))

    for line, trace in traces.items():
        name = str(line.get_label()).partition(":")[0]
        half_size = _NAME_SIZE * np.array([_LETTER_WIDTH * len(name), 1]) / 2
        others = np.vstack(taken + [traces[other] for other in lines if other is not line])
        anchors = trace[:: _SAMPLES // _PLACES_TRIED]
        best_room, best = 0.0, None
        for anchor, direction in product(anchors, product((0, -1, 1), (1, -1, 0))):
            offset = np.multiply(direction, half_size + 5)
            centre = anchor + offset
            is_inside = (centre - half_size > low).all() and (centre + half_size < high).all()
            own = _distance(trace, centre, half_size)
            room = min(_distance(others, centre, half_size), 2 * _NAME_SIZE) - own
            if is_inside and own > 2 and room > max(best_room, _ROOM):
                best_room, best = room, (anchor, offset)
        if best is not None:
            anchor, offset = best
            place = ax.transData.inverted().transform(anchor / to_points)
            text = ax.annotate(name, tuple(place), tuple(offset), textcoords="offset points")
            text.set(color=legible(line.get_color()), size=_NAME_SIZE, ha="center", va="center")
            text.set(path_effects=HALO, in_layout=False, gid=_NAME)
            taken.append(_filling(anchor + offset, half_size))


def name_again(figure: Figure) -> None:
    """Find the names of the curves new places, once the panels have changed their shape."""
    names = [text for ax in figure.axes for text in ax.texts if text.get_gid() == _NAME]
    if not names:
        return
    named = [ax for ax in figure.axes if any(name.axes is ax for name in names)]
    for name in names:
        name.remove()
    figure.draw_without_rendering()
    for ax in named:
        name_curves(ax)
