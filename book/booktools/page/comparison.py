"""Webs side by side: a drawing of each, its ρ(G) in two units, and the height of its peak."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import replicator as rp
from booktools.page.colours import GREY, colour
from booktools.page.drawings import draw_web, sketch_band
from booktools.page.figures import WIDTH, mark, panels
from booktools.page.paper import Runs, rho_panels
from booktools.page.phone import SMALL, TALL
from booktools.science.altered import DISTRIBUTIONS, WithDiagonal
from booktools.science.harms import in_own_units
from booktools.science.measures import Measure, altruist_peak

_SKETCHED, _SCATTERED = 5, 8  # Species in the drawing of a band, and of a random web.
_PLAIN_PEAK = 0.1  # A peak as high as this gets an arrow.


def _pairs_of_panels(count: int, height: float, lower: float = 1) -> list[tuple[Axes, Axes]]:
    """Make columns of two panels, whose heights are as 1 to ``lower``. A phone keeps the pairs."""
    figure = plt.figure(figsize=(WIDTH, height))
    grid = figure.add_gridspec(2, count, height_ratios=[1, lower])
    return [
        (figure.add_subplot(grid[0, column], gid=SMALL), figure.add_subplot(grid[1, column]))
        for column in range(count)
    ]


def _frame_peak(ax: Axes, run: rp.Ensemble) -> None:
    """Point out a peak. Let a far first point, which an s near 0 makes, run off the panel."""
    G = np.asarray(ax.lines[0].get_xdata())
    if len(G) > 2 and G[1] - G[0] > (span := G[-1] - G[1]):
        ax.set_xlim(G[1] - span / 20, G[-1] + span / 20)
    if altruist_peak(run).value > _PLAIN_PEAK:
        mark(ax, "peak", 1, at=(0.6, 0.92))


def compare_units(runs: Runs) -> None:
    """Draw each ensemble's ρ(G) in the paper's units and, below that, in own units."""
    shown = {}
    for name, run in runs.items():
        shown[f"{name}:\npaper's units"] = run
        shown[f"{name}:\nown units"] = in_own_units(run)
    axes = [ax for pair in _pairs_of_panels(len(runs), height=4.9) for ax in pair]
    for title, ax in rho_panels(shown, axes).items():
        ax.set_title(title, size=10, y=1.0)
        _frame_peak(ax, shown[title])


def side_bars(
    series: Mapping[str, Mapping[str, Measure]], label: str, height: float, sharex: bool = True
) -> Figure:
    """Give each series a panel of horizontal bars from zero, with two standard errors.

    The first series names the rows. The panels share a scale unless ``sharex`` is off.
    """
    figure, axes = panels(*series, columns=len(series), height=height, sharex=sharex, sharey=True)
    for ax, measures in zip(axes, series.values(), strict=True):
        values = np.array([measure.value for measure in measures.values()])
        errors = np.array([measure.error for measure in measures.values()])
        colours = ["C0" if value > 0 else "C1" for value in values]
        ax.barh(list(measures), values, 0.62, xerr=2 * errors, color=colours, ecolor="0.25")
        ax.axvline(0, color="black", linewidth=0.8)
        ax.set(xlabel=label, gid=TALL)
        ax.tick_params("y", length=0)
        ax.locator_params("x", nbins=5)
    ax.set_ylim(max(map(len, series.values())) - 0.4, -0.6)
    return figure


def _draw_diagonal(ax: Axes, family: WithDiagonal, is_recounted: bool) -> None:
    """Draw the distribution of the self-limitation over the paper's. In own units it is 1."""
    s = np.linspace(0, 2, 401)
    ax.fill_between(s, DISTRIBUTIONS["uniform"].pdf(s), color=GREY, alpha=0.35, linewidth=0)
    if is_recounted:
        ax.plot([0, 1, 1, 1, 2], [0, 0, 1.6, 0, 0], color=colour(family), clip_on=False)
    else:
        ax.plot(s, family.distributions[family.distribution].pdf(s), color=colour(family))
        ax.text(1, 1.5, family.distribution, ha="center", size=8.5, color=colour(family))
        ax.text(1, 0.08, "uniform,\nin grey", ha="center", size=8.5, color="0.25")
    ax.set(xticks=[0.5, 1, 1.5], yticks=[], xlabel="self-limitation", ylim=(0, 1.7))
    ax.spines["left"].set_visible(False)


def headline(runs: Runs, recounted: str | None = None) -> None:
    """Head each ρ(G) with a small web of its kind, or with its diagonal if that was changed.

    The ensemble named ``recounted`` is in own units.
    """
    pairs = _pairs_of_panels(len(runs), height=4.3, lower=1.45)
    rho_panels(runs, [ax for _, ax in pairs])
    for (name, run), (sketch, ax) in zip(runs.items(), pairs, strict=True):
        family: Any = run.family
        if isinstance(family, WithDiagonal):
            _draw_diagonal(sketch, family, is_recounted=name == recounted)
        elif isinstance(family, rp.Banded):
            sketch_band(sketch, replace(family, n=_SKETCHED, k=min(family.k, 3)))
        else:
            small = replace(family, n=_SCATTERED, k=3)
            draw_web(sketch, small.sample(np.random.default_rng(0)), colour(family))
        _frame_peak(ax, run)
        sketch.set_title(name)
        ax.set_title(name)
        if name == recounted:
            ax.set_xlabel("$G$ in own units")
