"""Figures that take a mapping of curves, and colour them in turn and not by family."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import replicator as rp
from booktools.page.downloads import record
from booktools.page.figures import draw_exact, panels, share_legend
from booktools.page.paper import G_LABEL, RHO_LABEL, Runs, frame_survivors
from booktools.running.lab import Floats

Curves = Mapping[str, rp.Curve]
_OUR_LEGEND = "legend_of_curves"  # Where a panel keeps the legend that `draw_curves` gave it.
_LOWEST_TOP = 0.05  # Of a scale of chances.


def sample_matrices(families: Mapping[str, rp.Family]) -> None:
    """Show one matrix from each family on a common colour scale."""
    figure, axes = panels(*families, columns=4, height=min(2.5, 0.2 + 6.6 / len(families)))
    matrices = [family.sample(np.random.default_rng(0)) for family in families.values()]
    limit = max(np.abs(np.asarray(A)).max() for A in matrices)
    for ax, A in zip(axes, matrices, strict=True):
        image = ax.imshow(A, cmap="RdBu", vmin=-limit, vmax=limit)
        ax.set(xticks=[], yticks=[])
        ax.spines[:].set_visible(True)
    figure.colorbar(image, ax=axes, label="$a_{ij}$", shrink=0.8)


def draw_curves(curves: Curves, ax: Axes, ordered: bool = True) -> Axes:
    """Draw curves with a legend, and keep their values for the download."""
    for label, curve in curves.items():
        record(ax, label, curve)
    rp.plot.curves(curves, ax=ax, ordered=ordered)
    vars(ax)[_OUR_LEGEND] = ax.get_legend()
    return ax


def extend_legend(ax: Axes) -> None:
    """Add a panel's last line to its legend, if that is one that `draw_curves` made."""
    legend: Any = ax.get_legend()
    if legend and vars(ax).get(_OUR_LEGEND) == legend:
        line = ax.lines[-1]
        labels = [*(text.get_text() for text in legend.get_texts()), str(line.get_label())]
        vars(ax)[_OUR_LEGEND] = ax.legend([*legend.legend_handles, line], labels)


def draw_survivors(runs: Runs, ax: Axes, ordered: bool = True, log: bool = False) -> None:
    """Draw the mean number of survivors against time."""
    draw_curves({label: run.survivors_over_time() for label, run in runs.items()}, ax, ordered)
    frame_survivors(runs, ax, log)


def draw_rho(curves: Curves, ax: Axes, ordered: bool = True, trait: str = G_LABEL) -> None:
    """Draw chances of survival, on a scale set by the well-measured bins.

    A thin bin that lies above that scale is shown as a triangle on the upper edge.
    """
    draw_curves(curves, ax, ordered)
    highs = [(curve.value + 2 * curve.error)[~curve.thin] for curve in curves.values()]
    top = 1.1 * np.concatenate(highs).max(initial=_LOWEST_TOP)
    above = np.concatenate([curve.x[curve.value > top] for curve in curves.values()])
    if len(above):  # An empty line that is not clipped would upset the layout.
        ax.plot(above, np.full(len(above), top), "^", ms=4, mfc="none", c="0.4", clip_on=False)
    ax.set(xlabel=trait, ylabel=RHO_LABEL, ylim=(-0.02 * top, top))


def paper_figure(
    runs: Runs, ordered: bool = True, log: bool = False, exact: tuple[Floats, Floats] | None = None
) -> Figure:
    """Draw the paper's usual pair in two panels: the survivors, and ρ(G) with any ``exact`` law."""
    figure, (left, right) = panels("Survivors over time", "ρ(G)", height=3.6, width_ratios=[2, 3])
    draw_survivors(runs, left, ordered, log)
    draw_rho({label: run.survival_by_attitude() for label, run in runs.items()}, right, ordered)
    if exact:
        draw_exact(right, *exact, "exact, k = 1", "C1--")
    share_legend(figure)
    return figure


def name_ends(ax: Axes, curves: Curves) -> None:
    """Trade a panel's legend for an unseen, named point at the last solid point of each curve."""
    legend: Any = ax.get_legend()
    for (name, curve), line in zip(curves.items(), legend.legend_handles, strict=False):
        end = np.flatnonzero(~curve.thin)[-1:]
        ax.plot(curve.x[end], curve.value[end], color=line.get_color(), label=name)
    legend.remove()
