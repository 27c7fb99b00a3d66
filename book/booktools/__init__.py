"""What the notebooks share. They reach it as ``bt``, and import the science by name.

========== =====================================================================
running    The lab that runs ensembles from one seed, and keeps them for reuse
science    Statistics, random webs and exact results
claims     The paper's claims, and the checks that judge them
page       Page furniture: figures, sentences, tables, sliders and verdicts
publishing Turning the notebooks into the site
========== =====================================================================

Pictures that few chapters need are imported by name too, from ``booktools.page``.

The names on the guide's page of tools are promised: once released, they keep working.
"""

from booktools.claims.rules import confirm
from booktools.page.chapter import as_written, bands_that_fit, new_lab, start
from booktools.page.colours import ACCENT, GREY, colour
from booktools.page.crosscheck import cross_check
from booktools.page.display import say
from booktools.page.downloads import download
from booktools.page.exercises import solution
from booktools.page.explorer import Slider, explore
from booktools.page.figures import (
    draw_curve,
    draw_exact,
    label_ends,
    mark,
    panels,
    points,
    share_legend,
)
from booktools.page.paper import draw_rho, draw_survivors, paper_figure, rho_panels
from booktools.page.summary import measured
from booktools.page.tables import table
from booktools.page.verdicts import verdicts
from booktools.running import former as _hooks
from booktools.running.lab import INTERVALS, MID, NEG, POS

__all__ = [
    "ACCENT",
    "GREY",
    "INTERVALS",
    "MID",
    "NEG",
    "POS",
    "Slider",
    "as_written",
    "bands_that_fit",
    "colour",
    "confirm",
    "cross_check",
    "download",
    "draw_curve",
    "draw_exact",
    "draw_rho",
    "draw_survivors",
    "explore",
    "label_ends",
    "mark",
    "measured",
    "new_lab",
    "panels",
    "paper_figure",
    "points",
    "rho_panels",
    "say",
    "share_legend",
    "solution",
    "start",
    "table",
    "verdicts",
]

_hooks.keep_names(__name__)
