"""Food webs with the eaters in the rows, the transpose of a diet matrix.

``web.draw(rng)`` is the same call either way, and the wrong way round gives a plausible web. So the
notebook decides: one that reads ``web.eats``, or gives ``bt.start`` a size, has the eaters in the
rows until the next ``bt.start``.
"""

from dataclasses import dataclass
from typing import Any

from booktools._former import notices
from booktools.running.lab import Flags


@dataclass
class _Notebook:
    has_eaters_in_rows: bool = False


notebook = _Notebook()


def as_expected(diet: Flags) -> Flags:
    """Turn a diet matrix the way that this notebook expects."""
    if not notebook.has_eaters_in_rows:
        return diet
    notices.warn(notices.EATERS_IN_ROWS)
    return diet.T


def _eats(web: Any) -> Flags:
    """Mark [i, j] where species i eats species j."""
    notebook.has_eaters_in_rows = True
    return web.diet.T


eats = property(_eats)
