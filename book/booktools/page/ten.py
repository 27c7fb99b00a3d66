"""The paper's ten figures, with the panels that its captions give them."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import replicator as rp
from booktools.claims.figures import MATRICES, full_by_size, runs_of
from booktools.claims.reference import PRINTED
from booktools.page.disagreements import mark_disagreements
from booktools.page.figures import HALO, WIDTH, draw_curve, draw_exact, label_ends, panels
from booktools.page.overlay import name_curves, overlay
from booktools.page.paper import G_LABEL, Runs, frame_survivors
from booktools.page.phone import TALL
from booktools.running import edits
from booktools.running.lab import Lab
from booktools.science.curves import as_curve, by_rank
from booktools.science.measures import survivors_at

_HEIGHT = 3.7
_DENSITY_BINS = 40
_LEGEND_WIDTH = 88  # Characters across the page.
_SURVIVORS, _RHO = "Survivors over time", "Survival by attitude"


def _interval(run: rp.Ensemble) -> str:
    """Write the interval of a family's entries, in halves if it has them, as the paper does."""
    family: Any = run.family
    in_halves = all((2 * end).is_integer() for end in family.interval)
    ends = [str(Fraction(end)) if in_halves else f"{end:g}" for end in family.interval]
    return f"({', '.join(ends)})".replace("-", "−")


def _entries_of(runs: Runs) -> str:
    return f"nonzero entries in {_interval(next(iter(runs.values())))}"


def _draw_survivors(ax: Axes, runs: Runs, *, log: bool = False, **looks: Any) -> None:
    overlay(ax, {label: run.survivors_over_time() for label, run in runs.items()}, **looks)
    frame_survivors(runs, ax, log)


def _name_ends(ax: Axes) -> None:
    """Name the curves in a margin, into which the axis of time does not reach."""
    start, end = ax.dataLim.intervalx
    ax.set_xticks([tick for tick in ax.get_xticks() if start / 2 < tick < 2 * end])
    ax.minorticks_off()
    label_ends(ax)
    ax.spines["bottom"].set_bounds(ax.get_xlim()[0], end)


def _density(run: rp.Ensemble) -> rp.Curve:
    """Give n(G) with an empty bin at each end, so that it comes down to 0."""
    edges = np.histogram_bin_edges(run.mean_attitude, _DENSITY_BINS)
    step = edges[1] - edges[0]
    edges[-1] = np.nextafter(edges[-1], np.inf)  # The highest G stays in its bin.
    return run.attitude_density([edges[0] - step, *edges, edges[-1] + step])


def _draw_rho(ax: Axes, runs: Runs, *, received: bool = False, **looks: Any) -> None:
    traits = {
        label: run.received_attitude if received else run.mean_attitude
        for label, run in runs.items()
    }
    overlay(ax, {label: by_rank(run, traits[label]) for label, run in runs.items()}, **looks)
    ax.set_xlabel("received attitude $R$" if received else G_LABEL)
    ax.set_ylabel("chance of survival $ρ_R$" if received else "chance of survival $ρ$")
    ax.margins(x=0.06)
    ax.set_gid(TALL)
    top = 1.05 * ax.get_ylim()[1]
    ax.set_ylim(-0.015 * top, top)  # A curve at 0 must not hide behind the axis.


def _finish(figure: Figure, number: int, *, named: Sequence[Axes], title: str = "") -> Figure:
    """Add the first panel's legend and any disagreements, and name the curves on some panels."""
    handles, labels = figure.axes[0].get_legend_handles_labels()
    rows = 1 + sum(len(label) + 8 for label in labels) // _LEGEND_WIDTH
    across = -(-len(labels) // rows)
    figure.legend(
        handles, labels, loc="outside upper center", ncols=across, title=title, handlelength=2.6
    )
    mark_disagreements(figure, number)
    figure.draw_without_rendering()
    for ax in named:
        name_curves(ax)
    return figure


def _pair(number: int, runs: Runs, *, log: bool = False, **looks: Any) -> Figure:
    """Draw the paper's usual two panels."""
    figure, (left, right) = panels(_SURVIVORS, _RHO, height=_HEIGHT, width_ratios=[5, 6])
    _draw_survivors(left, runs, log=log, **looks)
    _name_ends(left)
    _draw_rho(right, runs, **looks)
    return _finish(figure, number, named=[right], title=_entries_of(runs))


def figure_1(matrices: Sequence[ArrayLike]) -> Figure:
    """Draw the phase line of each two-species matrix."""
    scenarios = map(rp.two_species_scenario, matrices)
    figure, axes = panels(*scenarios, columns=3, height=2.5, sharey=True)
    for ax, A in zip(axes, matrices, strict=True):
        x, speed = rp.plot.phase_line(A, ax=ax).lines[1].get_data()
        draw_exact(ax, x, speed, "dx/dt", "C0")
        if (place := ax.get_subplotspec()) and not place.is_first_col():
            ax.set_ylabel("")
    return figure


def figure_2(runs: Runs, by_size: Mapping[int, rp.Ensemble]) -> Figure:
    """Draw diagonal matrices and then a full one over time, and full ones of each size."""
    figure, (left, right) = panels(_SURVIVORS, "Full matrices, by size", height=_HEIGHT)
    *diagonal, full = runs.values()
    by_interval = {_interval(run): run for run in diagonal} | {f"full: {_interval(full)}": full}
    _draw_survivors(left, by_interval, first=1, last=True)

    sizes = list(by_size)
    end = full.times[-1]
    for time, colour, dashes in ((end / 10, "0.55", "--"), (end, "black", "-")):
        curve = as_curve(sizes, [survivors_at(run, time) for run in by_size.values()])
        label = f"t = {time:,.10g}"
        draw_curve(right, label, curve, colour, linestyle=dashes, marker="o", markersize=3)
    if not edits.edited():
        draw_exact(right, list(PRINTED), list(PRINTED.values()), "printed in the paper", "C1X")
        for (size, printed), height in zip(PRINTED.items(), (-14, 8), strict=True):
            text = right.annotate(
                str(printed), (size, printed), (0, height), "data", "offset points"
            )
            text.set(color="C1", ha="center", size=9.5, path_effects=HALO)
    right.set(xscale="log", xlabel="species $N$", ylabel="survivors")
    right.set(xticks=sizes, xticklabels=sizes)
    right.set_ylim(1, 1.1 * right.get_ylim()[1])  # Room for the legend.
    right.minorticks_off()
    right.legend(loc="upper left")
    right.set_gid(TALL)
    title = "diagonal matrices, and the full one, by the interval of their entries"
    return _finish(figure, 2, named=[left], title=title)


def figure_3(runs: Runs) -> Figure:
    """Draw bands of competitors. As in the paper, n(G) is shown for just some of them."""
    figure = plt.figure(figsize=(WIDTH, 6.2))
    axes = figure.subplot_mosaic("ab;cc", height_ratios=[4, 5])
    for letter, title in zip("abc", (_SURVIVORS, "Attitudes", _RHO), strict=True):
        axes[letter].set_title(f"({letter}) {title}")
    _draw_survivors(axes["a"], runs)
    _name_ends(axes["a"])
    for place, (label, run) in list(enumerate(runs.items()))[::2]:
        overlay(axes["b"], {label: _density(run)}, first=place)
    axes["b"].set(xlabel=G_LABEL, ylabel="density $n$", ylim=(0, 1.15 * axes["b"].get_ylim()[1]))
    _draw_rho(axes["c"], runs)
    return _finish(figure, 3, named=[axes["b"], axes["c"]], title=_entries_of(runs))


def figure_4(runs: Runs) -> Figure:
    """Draw bands whose links help or harm, from the diagonal matrix to the full one."""
    return _pair(4, runs, log=True, last=True)


def figure_5(runs: Runs) -> Figure:
    """Draw bands whose links help, from the diagonal matrix to the full one."""
    return _pair(5, runs, log=True, last=True)


def figure_6(runs: Runs) -> Figure:
    """Draw survival against R: for the bands of the paper's text, and then that of its caption."""
    figure, (ax,) = panels("", height=_HEIGHT)
    named = {}
    for place, run in enumerate(runs.values(), start=1):
        band: Any = run.family
        joint = " in" if place == len(runs) else ":"  # A name on a curve stops at a colon.
        named[f"k = {band.k}{joint} {_interval(run)}"] = run
    _draw_rho(ax, named, received=True, first=1, last=True)
    return _finish(figure, 6, named=[ax])


def figure_7(runs: Runs) -> Figure:
    """Draw survival in one band, for intervals of several widths."""
    figure, (ax,) = panels("", height=_HEIGHT)
    _draw_rho(ax, {f"{label}: {_interval(run)}": run for label, run in runs.items()}, first=1)
    return _finish(figure, 7, named=[ax])


def figure_8(runs: Runs) -> Figure:
    """Draw sparse matrices, from the diagonal one to the full."""
    return _pair(8, runs, last=True)


def figure_9(runs: Runs) -> Figure:
    """Draw a band beside a sparse matrix with as many entries."""
    return _pair(9, runs, first=1)


def figure_10(runs: Runs) -> Figure:
    """Draw a band as it is rewired."""
    return _pair(10, runs, first=2)


def as_in_the_paper(number: int, lab: Lab) -> Figure:
    """Draw a figure for the paper's own families, from the runs on which the verdicts rest."""
    if number == 1:
        return figure_1(MATRICES)
    runs = runs_of(number, lab)
    if number == 2:
        return figure_2(runs, full_by_size(lab))
    others = [figure_3, figure_4, figure_5, figure_6, figure_7, figure_8, figure_9, figure_10]
    return others[number - 3](runs)
