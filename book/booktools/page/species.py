"""Curves of species that a reader has named, however many and whatever they are called."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from booktools.running.lab import Floats

_UNNAMED = "0.8"  # A pale grey.
_LONGEST_NAME = 32  # Characters. Two such names fit across the page, and one across a phone.
_LEGEND_WIDTH = 84  # Characters across the page.
_HANDLE_WIDTH = 7  # Of the line beside a name, in characters.
_ZERO_WIDTH_SPACE = "\u200b"


def _as_label(name: str) -> str:
    """Keep Matplotlib from taking "$" for mathematics, or a leading "_" for a hidden line."""
    if len(name) > _LONGEST_NAME:
        half = _LONGEST_NAME // 2
        name = f"{name[:half]}…{name[-half:]}"
    return _ZERO_WIDTH_SPACE + name.replace("$", r"\$")


def draw_species(
    ax: Axes, times: Floats, values: Floats, *, names: Sequence[str], leaders: Sequence[str]
) -> None:
    """Draw a curve for each species.

    Parameters
    ----------
    ax : Axes
    times : ndarray, shape (T,)
    values : ndarray, shape (T, N)
    names : sequence of str
        One for each column of ``values``.
    leaders : sequence of str
        The species to colour and name, for as long as the colours last. The rest are grey.
    """
    palette = plt.rcParams["axes.prop_cycle"].by_key()["color"]
    colours = dict(zip(leaders, palette, strict=False))
    curves = dict(zip(names, values.T, strict=True))
    for name, curve in curves.items():
        if name not in colours:
            ax.plot(times, curve, color=_UNNAMED, linewidth=0.7)
    for name, colour in colours.items():
        ax.plot(times, curves[name], color=colour, linewidth=1.3, label=_as_label(name))


def name_species(figure: Figure) -> None:
    """Name the first panel's coloured curves above the figure, in as many columns as fit."""
    lines, labels = figure.axes[0].get_legend_handles_labels()
    if labels:
        across = _LEGEND_WIDTH // (_HANDLE_WIDTH + max(map(len, labels)))
        figure.legend(lines, labels, loc="outside upper center", ncols=across)
