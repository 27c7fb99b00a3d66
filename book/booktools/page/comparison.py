"""Webs side by side: a drawing of each, its ρ(G), and what goes with that."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

import replicator as rp
from booktools.page.colours import GREY, colour
from booktools.page.drawings import draw_web
from booktools.page.figures import WIDTH, draw_curve, mark
from booktools.page.paper import G_LABEL, Runs, rho_panels
from booktools.page.phone import SMALL
from booktools.science.curves import by_rank
from booktools.science.graphs import tally
from booktools.science.measures import altruist_peak
from booktools.science.webs import LAWS, WithDiagonal


def compare_webs(runs: Runs, miniatures: Mapping[str, rp.Family]) -> None:
    """Give each ensemble a column, headed by a web from a family like it with fewer species."""
    _, (webs, rho, enemies) = plt.subplots(
        3, len(runs), figsize=(WIDTH, 5.9), height_ratios=[1, 1.15, 0.9], subplot_kw={"gid": SMALL}
    )
    rho_panels(runs, rho)
    for (name, run), web, above, ax in zip(runs.items(), webs, rho, enemies, strict=True):
        A = np.asarray(miniatures[name].sample(np.random.default_rng(0)))
        draw_web(web, A, colour(run.family))
        draw_curve(ax, name, by_rank(run, values=tally(run).enemies), colour(run.family))
        ax.set_xlabel(G_LABEL)
        ax.locator_params(nbins=4, steps=[1, 2, 5, 10])
        for panel in (web, above, ax):
            panel.set_title(name)
    top = max(ax.get_ylim()[1] for ax in enemies)
    for ax in enemies:
        ax.set_ylim(0, top)
        ax.tick_params(labelleft=ax is enemies[0])
    enemies[0].set_ylabel("enemies")


def _draw_laws(ax: Axes, family: WithDiagonal) -> None:
    """Draw a law of the self-limitation over the paper's."""
    s = np.linspace(0, 2, 401)
    ax.fill_between(s, LAWS["uniform"].pdf(s), color=GREY, alpha=0.35, linewidth=0)
    density = LAWS[family.law].pdf(s)
    ax.plot(s, density, color=colour(family))
    ax.text(1, 0.3, "uniform", ha="center", size=8.5, color="0.25")
    ax.set(xticks=[0.5, 1.5], yticks=[], xlabel="self-limitation")
    ax.set_ylim(0, max(1.7, 1.1 * density.max()))
    ax.spines["left"].set_visible(False)


def headline(runs: Runs) -> None:
    """Head each ρ(G) with a small web of its kind, or with its law if that was changed."""
    _, (above, below) = plt.subplots(
        2, len(runs), figsize=(WIDTH, 4.3), height_ratios=[1, 1.45], subplot_kw={"gid": SMALL}
    )
    rho_panels(runs, below)
    turns = np.linspace(0.25, 1.75, 8) * np.pi
    horseshoe = np.c_[np.sin(turns), np.cos(turns)]
    for (name, run), sketch, ax in zip(runs.items(), above, below, strict=True):
        family: Any = run.family
        if isinstance(family, WithDiagonal):
            _draw_laws(sketch, family)
        else:
            miniature = replace(family, n=len(horseshoe), k=min(family.k, 3))
            A = miniature.sample(np.random.default_rng(0))
            is_row = isinstance(family, rp.Banded) and not family.periodic
            draw_web(sketch, A, colour(family), horseshoe if is_row else None)
        if altruist_peak(run).value > 0.1:
            mark(ax, "peak", 1, at=(0.55, 0.9))
        sketch.set_title(name)
        ax.set_title(name)
