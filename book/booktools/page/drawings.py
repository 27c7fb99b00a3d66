"""Pictures of matrices, of their webs, and of who survives where in them."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

import replicator as rp
from booktools.page.colours import ACCENT, GREY, colour
from booktools.page.figures import draw_curve, panels
from booktools.page.paper import RHO_LABEL, Runs, draw_rho
from booktools.page.phone import TALL
from booktools.running.lab import Floats, stacks_of
from booktools.science.webs import Hierarchy

_HARM, _HELP = "#b2452f", "#2166ac"
_GOLDEN_ANGLE = 2.4  # Its multiples never fall close together.
_ROW_GAP = np.pi / 2  # Wide enough that a bent row does not pass for a ring.
_MOST_LEGIBLE = 14  # Rows of a matrix whose numbers can still be read.


def draw_numbers(ax: Axes, matrix: Floats) -> None:
    """Write out a small matrix, with its negative entries on red and its positive ones on blue.

    A matrix that is too large for its numbers to be read gets only the colours.
    """
    ax.imshow(np.sign(matrix), cmap="RdBu", vmin=-1.6, vmax=1.6, alpha=0.45 * (matrix != 0))
    if len(matrix) <= _MOST_LEGIBLE:
        for (i, j), entry in np.ndenumerate(matrix):
            text = f"{entry:.1f}".replace("-", "−") if entry else "0"
            ax.text(j, i, text, ha="center", va="center", size=min(11, 66 / len(matrix)))
    ticks = range(0, len(matrix), math.ceil(len(matrix) / _MOST_LEGIBLE))
    ax.set(xticks=ticks, yticks=ticks)
    ax.set(xlabel="effect of species $j$", ylabel="on species $i$", gid=TALL)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)


def _round_a_circle(n: int, has_ends: bool = False) -> Floats:
    """Place species clockwise from the top. A row leaves a wide gap there, between its ends."""
    gap = max(_ROW_GAP, 2 * np.pi / n) if has_ends else 2 * np.pi / n
    turns = np.linspace(gap / 2, 2 * np.pi - gap / 2, n)
    return np.c_[np.sin(turns), np.cos(turns)]


def _is_row(family: rp.Family | None) -> bool:
    return isinstance(family, rp.Banded) and not family.periodic


def _name_ends(ax: Axes, xy: Floats) -> None:
    """Write beside the first and last dots, above or below, away from their neighbours."""
    if len(xy) == 1:
        return
    for end, neighbour in zip(xy[[0, -1]], xy[[1, -2]], strict=True):
        lift = 12 if end[1] >= neighbour[1] else -12
        label = ax.annotate("end", end, (0, lift), textcoords="offset points", size=9)
        label.set(color=ACCENT, ha="center", va="center", annotation_clip=False, in_layout=False)


def draw_web(
    ax: Axes,
    A: Floats,
    fill: Any = GREY,
    places: Floats | None = None,
    numbered: bool = False,
    has_ends: bool = False,
) -> None:
    """Draw each species as a dot, and an arrow from j to i for each entry a_ij off the diagonal.

    Harm is red and help blue. The dots stand at ``places``, shape (N, 2), or round a circle,
    which is left open if the web ``has_ends``.
    """
    xy = _round_a_circle(len(A), has_ends) if places is None else places
    radius = min(8 if numbered else 4, 160 / len(A))  # In points. Many dots must not overlap.
    is_mutual = np.sign(A) == np.sign(A.T)
    for i, j in zip(*np.nonzero(A), strict=True):
        if i == j or (is_mutual[i, j] and i < j):
            continue
        # Bending toward the centre keeps a link clear of the dots that it passes.
        turn = np.linalg.det([xy[j], xy[i]]) * (1 + xy[i] @ xy[j]) if places is None else 0
        bend = -np.clip(0.3 * turn, -0.4, 0.4) if is_mutual[i, j] or not A[j, i] else 0.2
        arrow = FancyArrowPatch(xy[j], xy[i], shrinkA=radius + 1, shrinkB=radius + 1, lw=0.8)
        arrow.set_arrowstyle("<|-|>" if is_mutual[i, j] else "-|>")
        arrow.set(connectionstyle=f"arc3,rad={bend}", mutation_scale=radius + 3, in_layout=False)
        arrow.set_color(_HELP if A[i, j] > 0 else _HARM)
        ax.add_artist(arrow)
    ax.scatter(xy[:, 0], xy[:, 1], s=(2 * radius) ** 2, c=fill, zorder=3, clip_on=False)
    for number, (x, y) in enumerate(xy if numbered else []):
        ax.text(
            x, y, str(number), color="white", ha="center", va="center_baseline", size=radius + 1
        )
    margin = 0.09 * np.ptp(xy)
    frame = np.array([[-1, -1], [1, 1]]) if places is None else xy
    xlim, ylim = np.c_[frame.min(axis=0) - margin, frame.max(axis=0) + margin]
    ax.set(aspect="equal", anchor="N", xlim=xlim, ylim=ylim, xticks=[], yticks=[], frame_on=False)


def sketch_band(ax: Axes, band: rp.Banded) -> None:
    """Draw a small ring round a circle, or a small row from left to right with its ends marked."""
    A = band.sample(np.random.default_rng(0))
    if band.periodic:
        draw_web(ax, A, colour(band))
        return
    zigzag = 0.15 * (-1) ** np.arange(band.n) if band.k > 3 else np.zeros(band.n)
    fill = [ACCENT, *[colour(band)] * (band.n - 2), ACCENT]
    places = np.c_[np.linspace(-1.1, 1.1, band.n), zigzag]
    draw_web(ax, A, fill, places)
    _name_ends(ax, places)
    ax.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.2))


def sample_webs(families: Mapping[str, rp.Family]) -> None:
    """Draw one web from each family, side by side. A row is bent, rewired or not."""
    _, axes = panels(*families, columns=4, height=min(2.8, 0.3 + 7.2 / len(families)), small=True)
    for ax, family in zip(axes, families.values(), strict=True):
        A = np.asarray(family.sample(np.random.default_rng(0)))
        has_ends = _is_row(family) or isinstance(family, rp.Rewired)
        draw_web(ax, A, colour(family), has_ends=has_ends)
        if _is_row(family) or (isinstance(family, rp.Rewired) and family.q == 0):
            _name_ends(ax, _round_a_circle(family.n, has_ends))


def draw_row(ax: Axes, family: rp.Banded, x: Floats) -> None:
    """Draw a row of species with frequencies ``x``: survivors filled, and their links as arcs."""
    alive, turns = x > 1e-3 / len(x), np.linspace(0, np.pi, 25)
    reach = family.k // 2
    pairs = [
        (i, j) for i in np.flatnonzero(alive) for j in range(len(x)) if 0 < abs(i - j) <= reach
    ]
    arcs = [
        np.c_[(i + j) / 2 + (j - i) / 2 * np.cos(turns), np.sin(turns) * abs(j - i) / reach]
        for i, j in pairs
    ]
    ax.add_collection(LineCollection(arcs, colors=colour(family), linewidths=0.6, alpha=0.6))
    for places, size, fill, outline in (
        (np.flatnonzero(~alive), 12, "white", GREY),
        (np.flatnonzero(alive), 20 + 300 * x[alive], colour(family), "white"),
    ):
        ax.scatter(places, 0 * places, size, fill, ec=outline, lw=0.6, zorder=3, clip_on=False)
    ax.set(xlim=(-1, len(x)), ylim=(-0.35, 1.1), xticks=[], yticks=[], frame_on=False)


def draw_outcome(ax: Axes, run: rp.Ensemble) -> None:
    """Draw an ensemble's first community at the end as a web, its dots sized by frequency."""
    A, alive, x = stacks_of(run, 1)[0][0], run.survived[0], np.exp(run.final_log_x[0])
    xy = _round_a_circle(len(A), has_ends=_is_row(run.family))
    i, j = np.nonzero(np.triu(A + A.T, 1))
    if _is_row(run.family):
        _name_ends(ax, xy)
    if isinstance(run.family, Hierarchy):  # From top to bottom, and scattered sideways.
        xy = np.c_[0.8 * np.sin(_GOLDEN_ANGLE * np.arange(len(A))), np.linspace(1, -1, len(A))]
    shades = np.take([0.04, 0.2, 0.8], 1 * alive[i] + alive[j])
    links = [xy[[one, other]] for one, other in zip(i, j, strict=True)]
    if links:
        ax.add_collection(LineCollection(links, colors="0.3", linewidths=0.8, alpha=shades))
    outline = colour(run.family)
    fills = np.where(alive, outline, "white")
    areas = np.maximum(1400 * x, 14)
    ax.scatter(xy[:, 0], xy[:, 1], areas, fills, ec=outline, zorder=3, clip_on=False)
    ax.set(aspect="equal", xlim=(-1.15, 1.15), ylim=(-1.15, 1.15))
    ax.set(xticks=[], yticks=[], frame_on=False)


def place_panels(runs: Runs) -> tuple[Figure, list[Axes]]:
    """Draw each ensemble's chance of survival by a species' place, and beside it by G."""
    figure, (by_place, by_attitude) = panels("By place", "By attitude", sharey=True)
    for label, run in runs.items():
        draw_curve(by_place, label, run.survival_by_species(), colour(run.family), marker=".")
        draw_rho(by_attitude, label, run)
    by_place.set(xlabel="place", ylabel=RHO_LABEL)
    by_place.locator_params("x", integer=True)
    by_attitude.set_ylabel("")
    if len(runs) > 1:
        by_place.set_ymargin(0.2)  # Room for the legend.
        by_place.legend(loc="upper center", ncols=len(runs))
    by_place.set_ylim(bottom=0)
    return figure, [by_place, by_attitude]
