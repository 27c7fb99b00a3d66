"""One colour for each family, the same on every page.

The hue gives the kind: NEG bands are blue, MID bands green, POS bands orange, and scattered links
purple or pink. The more links a family has, the darker it is, and the full matrix is black.

That tells the book's families apart, but not any that a reader may list: k = 9 and 11 are nearly
the same blue. So after an edit, a family that would look like an earlier one takes a spare colour.
"""

import math
from functools import lru_cache

import numpy as np
from IPython.core.getipython import get_ipython
from matplotlib import colormaps
from matplotlib.colors import to_hex, to_rgb

import replicator as rp
from booktools.running import edits
from booktools.running.lab import Interval
from booktools.science.altered import WithDiagonal
from booktools.science.webs import Balanced, Hierarchy, RandomWeb

GREY, ACCENT = "#8c8c8c", "#c2185b"
_FULL, _RING, _REWIRED = "#1a1a1a", "#00a6a6", "#9c179e"
_NARROW, _WIDE = "#e0b000", "#4a1010"
_TWO_WAY, _HUBS, _BALANCED, _HIERARCHY = "#d7301f", "#e69f00", "#a6761d", "#4d6b1f"
_SPARES = (
    "#e69f00",
    "#2ca02c",
    "#d62728",
    "#56b4e9",
    "#e377c2",
    "#8c564b",
    "#9467bd",
    "#a6b727",
    "#ff6f3c",
    "#3f3fff",
    "#5fc9a0",
    "#6b6b00",
)
_PALEST = 0.48  # Of a colour map. A paler line is hard to see on white.
_TOLD_APART = 0.15  # A distance in RGB, just under that between the book's k = 15 and k = 31.


def _blend(first: str, second: str, share: float) -> str:
    red, green, blue = (1 - share) * np.array(to_rgb(first)) + share * np.array(to_rgb(second))
    return to_hex((red, green, blue))


def _shade(hues: str, interval: Interval, darkness: float) -> str:
    """Pick from three colour maps, for NEG, MID and POS."""
    hue = hues.split()[int(np.sign(sum(interval))) + 1]
    return to_hex(colormaps[hue](min(max(darkness, _PALEST), 1.0)))


def _of_band(k: int, interval: Interval) -> str:
    usual = _shade("Blues Greens Oranges", interval, darkness=_PALEST + 0.15 * math.log(k))
    width = interval[1] - interval[0]
    return _blend(usual, _NARROW if width < 1 else _WIDE, min(abs(width - 1), 0.9))


def _usual(family: rp.Family | None) -> str:
    """Give the colour that the family has in the book."""
    match family:
        case rp.Full() | rp.Sparse(p=1):
            return _FULL
        case rp.Banded(periodic=True):
            return _RING
        case rp.Banded(n=n, k=k, interval=interval):
            return _FULL if k == 2 * n - 1 else _of_band(k, interval)
        case rp.Diagonal(interval=interval) | rp.Sparse(p=0, interval=interval):
            return _of_band(1, interval)
        case rp.Sparse(n=n, p=p, interval=interval):
            per_row = 1 + p * (n - 1)
            return _shade("BuPu RdPu RdPu", interval, darkness=0.3 + 0.24 * math.log(per_row))
        case rp.Rewired(k=k, q=q, interval=interval):
            return _blend(_of_band(k, interval), _REWIRED, math.sqrt(q))
        case RandomWeb(hubs=hubs):
            return _HUBS if hubs else _TWO_WAY
        case Balanced():
            return _BALANCED
        case Hierarchy():
            return _HIERARCHY
        case WithDiagonal(family=web):
            return colour(web)
    return GREY


@lru_cache(maxsize=1)
def _given_during(edit: str) -> dict[object, str]:
    """Keep the colours that have been given out, until the reader makes another edit."""
    return {}


def _unlike(wanted: str, taken: list[str]) -> str:
    """Give the wanted colour if it can be told from those taken, and else the clearest spare."""

    def clearance(candidate: str) -> float:
        return min(math.dist(to_rgb(candidate), to_rgb(other)) for other in taken)

    return wanted if not taken or clearance(wanted) >= _TOLD_APART else max(_SPARES, key=clearance)


def colour(family: rp.Family | None) -> str:
    """Give the family's colour. In the book, families that draw the same matrices share one."""
    usual = _usual(family)
    is_graded = isinstance(family, rp.Diagonal | rp.Banded | rp.Sparse | rp.Rewired)
    names = edits.edited()
    shell = get_ipython()
    if not (shell and names and is_graded) or usual in (_FULL, _RING):
        return usual
    given = _given_during(repr({name: shell.user_ns[name] for name in names}))
    # As in the book, a family keeps its colour at every size.
    kind = tuple(getattr(family, name, None) for name in ("k", "p", "q", "interval"))
    if kind not in given:
        given[kind] = _unlike(usual, list(given.values()))
    return given[kind]
