"""Webs side by side: a drawing of each, its ρ(G), and its enemies against G."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np

import replicator as rp
from booktools.page.colours import colour
from booktools.page.drawings import draw_web
from booktools.page.figures import WIDTH, draw_curve
from booktools.page.paper import G_LABEL, Runs, rho_panels
from booktools.science.curves import by_rank
from booktools.science.graphs import tally


def compare_webs(runs: Runs, miniatures: Mapping[str, rp.Family]) -> None:
    """Give each ensemble a column, headed by a web from a family like it with fewer species."""
    _, (webs, rho, enemies) = plt.subplots(
        3, len(runs), figsize=(WIDTH, 5.9), height_ratios=[1, 1.15, 0.9], squeeze=False
    )
    rho_panels(runs, rho)
    for (name, run), web, above, ax in zip(runs.items(), webs, rho, enemies, strict=True):
        A = np.asarray(miniatures[name].sample(np.random.default_rng(0)))
        draw_web(web, A, colour(run.family))
        draw_curve(ax, name, by_rank(run, values=tally(run).enemies), colour(run.family))
        ax.set_xlabel(G_LABEL)
        ax.locator_params(nbins=4)
        for panel in (web, above, ax):
            panel.set_title(name)
    top = max(ax.get_ylim()[1] for ax in enemies)
    for ax in enemies:
        ax.set_ylim(0, top)
        ax.tick_params(labelleft=ax is enemies[0])
    enemies[0].set_ylabel("enemies")
