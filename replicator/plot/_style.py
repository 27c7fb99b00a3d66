"""The look that all the plots share."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
from cycler import cycler
from matplotlib.axes import Axes

# Okabe and Ito's palette, less its yellow, which is faint on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
# For more curves than that, and then the dashes change too.
SPARE_COLOURS = ("#882255", "#999933", "#332288", "#888888", "#8C510A")


AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


STYLE: dict[str, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "figure.constrained_layout.use": True,
    "figure.figsize": (5.5, 3.4),
    "font.size": 10.5,
    "legend.fontsize": 9.5,
    "legend.frameon": False,
    "legend.handlelength": 1.4,
    "legend.labelspacing": 0.3,
    "lines.linewidth": 1.7,
}


def axes_for(ax: Axes | None, size: tuple[float, float] | None = None) -> Axes:
    """Give ``ax``, or new axes in the style."""
    if ax is not None:
        return ax
    with plt.style.context(STYLE):
        return plt.subplots(figsize=size)[1]


def names_or_numbers(names: Sequence[str] | None, n: int) -> Sequence[str]:
    """Label the species."""
    return names or [str(i) for i in range(n)]
