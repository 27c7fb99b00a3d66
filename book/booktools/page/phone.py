"""Laying a figure out again for a screen too narrow for its panels to stand side by side."""

import textwrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

WIDTH = 3.9  # Inches. A phone then shows type at about its true size.
SMALL = "small"  # The gid of a panel that can stand beside another even on a phone.
TALL = "tall"  # The gid of a panel that needs its height, for many names or curves.
_TITLE_WIDTH = 42  # Characters.
_TALLEST = {SMALL: 2.0, None: 2.6, TALL: 6.0}


def entries(figure: Figure, legend: Legend) -> tuple[list[Any], list[str]]:
    """Give a legend's handles and labels. Its own copy of an error bar has lost the marker."""
    bars = {bar.get_label(): bar for ax in figure.axes for bar in ax.containers}
    labels = [text.get_text() for text in legend.get_texts()]
    copies = zip(labels, legend.legend_handles, strict=True)
    return [bars.get(label, copy) for label, copy in copies], labels


def _restore_labels(ax: Axes) -> None:
    """Give a panel the labels that it left to a neighbour with the same axis."""
    ax.tick_params(labelleft=True, labelbottom=True)
    for name, shared in (("x", ax.get_shared_x_axes()), ("y", ax.get_shared_y_axes())):
        labels = [getattr(other, f"get_{name}label")() for other in (ax, *shared.get_siblings(ax))]
        ax.set(**{f"{name}label": next(filter(None, labels), "")})


def _in_rows(panels: list[Axes]) -> list[list[Axes]]:
    rows: list[list[Axes]] = []
    for ax in panels:
        if rows and [other.get_gid() for other in (*rows[-1], ax)] == [SMALL, SMALL]:
            rows[-1].append(ax)
        else:
            rows.append([ax])
    return rows


def stack_panels(figure: Figure) -> None:
    """Put the panels one above another, or two abreast if they are small."""
    panels = [ax for ax in figure.axes if ax.get_subplotspec()]
    rows = _in_rows(panels)
    inches = [row[0].get_position().height * figure.get_figheight() + 0.6 for row in rows]
    heights = [min(h, _TALLEST[row[0].get_gid()]) for h, row in zip(inches, rows, strict=True)]
    grid = figure.add_gridspec(len(rows), 2, height_ratios=heights)
    label = ""  # A small panel with no label of its own shares that of the one before.
    for place, row in enumerate(rows):
        for column, ax in enumerate(row):
            is_small = ax.get_gid() == SMALL
            ax.set_subplotspec(grid[place, column] if is_small else grid[place, :])
            _restore_labels(ax)
            if is_small and len(ax.get_yticks()):  # A sketch has no scale to label.
                label = ax.get_ylabel() or label
                ax.set_ylabel("" if column and label == row[0].get_ylabel() else label)
    for legend in list(figure.legends):
        handles, labels = entries(figure, legend)
        legend.remove()
        across = min(3, max(1, 42 // (6 + max(map(len, labels)))))
        title = textwrap.fill(legend.get_title().get_text(), _TITLE_WIDTH)
        look = {"ncols": across, "title": title, "handlelength": legend.handlelength}
        figure.legend(handles, labels, loc="outside upper center", **look)
    height = figure.get_figheight() if len(panels) == 1 else sum(heights)
    figure.set_size_inches(WIDTH, height + 0.5 * len(figure.legends))
