"""Plots in one colour-blind-safe style. Each helper draws on ``ax``, or new axes, and returns it.

``plt.style.use(rp.plot.STYLE)`` gives your other figures the same look.
"""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from replicator._ensembles.statistics import Curve, axis_names
from replicator._inputs.checks import Floats, as_matrix
from replicator._inputs.labels import names_of
from replicator._solvers.trajectory import Trajectory
from replicator._theory.attitudes import attitudes
from replicator.plot._phase import phase_line, phase_portrait
from replicator.plot._style import (
    AS_TEXT,
    COLOURS,
    SPARE_COLOURS,
    STYLE,
    axes_for,
    names_or_numbers,
)

__all__ = [
    "STYLE",
    "attitude_matrix",
    "curves",
    "frequencies",
    "matrix",
    "phase_line",
    "phase_portrait",
]


def _legend(ax: Axes, lines: Sequence[Line2D], labels: Sequence[str], **options: Any) -> None:
    """Add a legend that shows labels as they are, with any "$" or leading "_"."""
    legend = ax.legend(lines, ["-"] * len(lines), frameon=False, **options)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, **AS_TEXT)


def _label_axes(ax: Axes, drawn: Iterable[Curve]) -> None:
    """Name each axis on which all the curves agree, and leave the user's own labels alone."""
    names = [axis_names(curve) for curve in drawn]
    for place, axis in enumerate((ax.xaxis, ax.yaxis)):
        known = {pair[place] for pair in names}
        shared = known.pop() if len(known) == 1 else ""
        label = axis.get_label_text()
        if not label and not ax.lines:
            axis.label.set(text=shared, gid=shared)  # The gid marks the text as ours.
        elif label == axis.label.get_gid() and label != shared:
            axis.label.set_text("")  # It was true of earlier curves, but not of these.


def curves(
    data: Curve | Mapping[str, Curve], *, ax: Axes | None = None, ordered: bool = False
) -> Axes:
    """Draw curves with bands of two standard errors, and thin points as open circles.

    An axis with no label gets one if the curves come from an `Ensemble`, and all have that
    quantity on it.

    Parameters
    ----------
    data : Curve, or a mapping from plain-text label to Curve
    ordered : bool
        Colour from dark to light, for curves that follow an ordered parameter.
    """
    ax = axes_for(ax)
    labelled = {"": data} if isinstance(data, Curve) else data
    _label_axes(ax, labelled.values())
    shades = plt.get_cmap("viridis")(np.linspace(0, 0.85, len(labelled)))
    colours = shades if ordered else COLOURS + SPARE_COLOURS
    styles = itertools.cycle(itertools.product(("-", "--", ":", "-."), colours))
    lines = []
    for curve, (dashes, colour) in zip(labelled.values(), styles, strict=False):
        solid = np.where(curve.thin, np.nan, curve.value)
        lines += ax.plot(curve.x, solid, color=colour, linestyle=dashes)
        # A point with no solid neighbour has no line to show it.
        gaps = np.pad(np.isnan(solid), 1, constant_values=True)
        alone = gaps[:-2] & gaps[2:] & ~curve.thin
        ax.errorbar(curve.x[alone], solid[alone], 2 * curve.error[alone], fmt=".", color=colour)
        band = solid - 2 * curve.error, solid + 2 * curve.error
        ax.fill_between(curve.x, *band, color=colour, alpha=0.25, linewidth=0)
        ax.plot(
            curve.x[curve.thin],
            curve.value[curve.thin],
            "o",
            ms=3.5,
            mfc="none",
            mew=0.8,
            color=colour,
        )
    if not isinstance(data, Curve):
        _legend(ax, lines, [str(label) for label in labelled])
    return ax


def frequencies(trajectory: Trajectory, *, ax: Axes | None = None, log: bool = False) -> Axes:
    """Draw each species' frequency against time; with ``log``, draw log₁₀ x, however low.

    Up to 14 species are named in a legend. Beyond that the survivors are, and the rest are grey.
    """
    ax = axes_for(ax)
    heights = trajectory.log_x / np.log(10) if log else trajectory.x
    names = names_or_numbers(trajectory.names, heights.shape[1])
    is_named = trajectory.survivors()[-1] | (len(names) <= 14)
    if not is_named.all():
        ax.plot(trajectory.times, heights[:, ~is_named], color="0.75", linewidth=0.8)
    looks = itertools.cycle(itertools.product(("-", "--", ":", "-."), COLOURS))
    lines = [
        ax.plot(trajectory.times, height, linestyle=dashes, color=colour)[0]
        for height, (dashes, colour) in zip(heights.T[is_named], looks, strict=False)
    ]
    if len(lines) <= 14:
        labels = list(itertools.compress(names, is_named))
        _legend(ax, lines, labels, loc="upper left", bbox_to_anchor=(1, 1))
    ax.set(xlabel="time $t$", ylabel=r"$\log_{10} x$" if log else "frequency $x$")
    return ax


def matrix(A: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """Draw a fitness matrix: negative entries red, zeros white, positive entries blue."""
    return _heat_map(as_matrix(A), names_of(A), ax, "$a_{ij}$")


def attitude_matrix(A: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """Draw the attitudes g_ij = a_ij - a_jj of a fitness matrix: egoism red, altruism blue."""
    return _heat_map(attitudes(as_matrix(A)), names_of(A), ax, "attitude $g_{ij}$")


def _heat_map(values: Floats, names: Sequence[str] | None, ax: Axes | None, label: str) -> Axes:
    # The side of the axes and their labels, in units of the font size.
    n, longest = len(values), max(map(len, names or [""]))
    room = 1.2 * min(n, 100) + 0.6 * longest if names else 0
    ax = axes_for(ax, (room / 8 + 2, room / 8 + 0.5) if room > 22 else None)
    side = min(ax.bbox.size) * 72 / ax.figure.dpi
    size = np.clip(1.15 * side / (room or 1), 5, plt.rcParams["font.size"])
    fitting = max(int((1.15 * side / size - 0.6 * longest) / 1.2 + 1e-9), 6) if names else 6
    limit = np.abs(values).max() or 1.0
    image = ax.imshow(values, cmap="RdBu", vmin=-limit, vmax=limit, interpolation="nearest")
    ax.figure.colorbar(image, cax=ax.inset_axes((1.04, 0, 0.05, 1)), label=label)
    ticks = range(0, n, -(-n // fitting))
    labels = [names_or_numbers(names, n)[i] for i in ticks]
    ax.set_xticks(ticks, labels, size=size, rotation=90 if names else 0, **AS_TEXT)
    ax.set_yticks(ticks, labels, size=size, **AS_TEXT)
    ax.set(xlabel="of species $j$", ylabel="on species $i$")
    ax.spines[:].set_visible(True)
    return ax
