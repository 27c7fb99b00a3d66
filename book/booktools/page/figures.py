"""Panels, and the curves, points and notes that go on them."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from string import ascii_lowercase
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

import replicator as rp
from booktools.page.colours import ACCENT
from booktools.page.downloads import record, recorded
from booktools.page.phone import SMALL, entries
from booktools.running import edits, former
from booktools.running.lab import Floats
from booktools.science.measures import Measure

WIDTH = 7.4
HALO = [withStroke(linewidth=3, foreground="white")]
_LEGEND_WIDTH = 90  # Characters across the page.
_NAME_HEIGHT = 0.075  # Of a curve's name, as a share of its panel.
_LIGHTEST_TEXT = 0.36
_NAME_GAP = 4  # Points between a curve and its name.
_LEADER_GAP = 14  # The same, where a line joins them.


def panels(
    *titles: str, columns: int = 2, height: float = 3.1, small: bool = False, **options: Any
) -> tuple[Figure, list[Axes]]:
    """Make a page-wide figure with a lettered panel per title. A phone pairs ``small`` ones."""
    columns = min(columns, len(titles))
    rows = -(-len(titles) // columns)
    figure, grid = plt.subplots(
        rows, columns, figsize=(WIDTH, rows * height), squeeze=False, **options
    )
    for letter, title, ax in zip(cycle(ascii_lowercase), titles, grid.flat, strict=False):
        ax.set(title=f"({letter}) {title}" if titles[1:] else title, gid=SMALL if small else None)
    for ax in grid.flat[len(titles) :]:
        ax.remove()
    return figure, list(grid.flat[: len(titles)])


def share_legend(figure: Figure) -> None:
    """Replace the panels' legends with the fullest of them, above the figure and clear of data."""
    legends = [legend for ax in figure.axes if (legend := ax.get_legend())]
    if not legends:
        return
    fullest = max(legends, key=lambda legend: len(legend.get_texts()))
    handles, labels = entries(figure, fullest)
    rows = 1 + sum(len(label) + 7 for label in labels) // _LEGEND_WIDTH
    across = -(-len(labels) // rows)
    figure.legend(handles, labels, loc="outside upper center", ncols=across)
    for legend in legends:
        legend.remove()


def draw_curve(ax: Axes, label: str, curve: rp.Curve, colour: str, **style: Any) -> None:
    """Draw a curve, shaded to two standard errors, and keep its values for the download."""
    record(ax, label, curve)
    low, high = curve.value - 2 * curve.error, curve.value + 2 * curve.error
    ax.fill_between(curve.x, low, high, color=colour, alpha=0.25, linewidth=0)
    if len(curve) == 1:  # Neither a line nor its shading would show.
        ax.vlines(curve.x, low, high, color=colour, linewidth=1)
        style = {"marker": "o", "markersize": 5} | style
    ax.plot(curve.x, curve.value, color=colour, label=label, **style)


@former.keep_calls
def draw_exact(ax: Axes, x: ArrayLike, y: ArrayLike, label: str, fmt: str = "k--") -> None:
    """Draw values that come from no simulation."""
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    record(ax, label, rp.Curve(xs, ys, 0 * xs, np.zeros(len(xs), int)))
    ax.plot(xs, ys, fmt, linewidth=1.2, label=label, zorder=5)


def points(
    ax: Axes,
    x: ArrayLike,
    estimates: Sequence[Measure | rp.Estimate],
    fmt: str = "o-",
    **style: Any,
) -> None:
    """Draw estimates with bars of two standard errors."""
    values, errors = np.array([(estimate.value, estimate.error) for estimate in estimates]).T
    ax.errorbar(x, values, 2 * errors, fmt=fmt, markersize=4, **style)


def bars(ax: Axes, labels: Sequence[str], series: Mapping[str, Sequence[Measure]]) -> None:
    """Draw groups of bars with two standard errors."""
    width = 0.8 / len(series)
    for place, (name, measures) in enumerate(series.items()):
        x = np.arange(len(labels)) + width * (place + 0.5) - 0.4
        ax.bar(
            x, [m.value for m in measures], width, yerr=[2 * m.error for m in measures], label=name
        )
    ax.set_xticks(range(len(labels)), labels)
    if len(series) > 1:
        ax.legend()


def in_points(axis: Axis) -> None:
    """Label an axis of differences between chances in percentage points."""
    axis.set_major_formatter(lambda gap, _: f"{round(100 * gap, 6):zg}".replace("-", "−"))


def mark(ax: Axes, text: str, point: float | str, at: tuple[float, float]) -> None:
    """Name a feature of a panel's first curve, in text centred ``at`` a place in the panel.

    The arrow goes to a ``point`` from 0, the curve's first, to 1, or else to its ``"highest"``.
    It belongs to the discussion, so after an edit to the parameters there is none.
    """
    if edits.edited():
        return
    curve = next(iter(recorded(ax).values()))
    index = np.nanargmax(curve.value) if isinstance(point, str) else round(point * (len(curve) - 1))
    point_at(ax, text, (curve.x[index], curve.value[index]), at=at)


def point_at(
    ax: Axes, text: str, point: tuple[float, float] | None, *, at: tuple[float, float]
) -> None:
    """Centre a note ``at`` a place in the panel, with an arrow to any ``point`` of the data."""
    if point is None:
        note = ax.annotate(text, at, xycoords="axes fraction")
    else:
        arrow = {"arrowstyle": "->", "color": ACCENT, "shrinkB": 3, "linewidth": 1}
        note = ax.annotate(text, point, at, "data", "axes fraction", arrow)
    note.set(color=ACCENT, size=9.5, ha="center", va="center", path_effects=HALO, in_layout=False)


def _spread(heights: ArrayLike) -> Floats:
    """Move rising heights, as shares of a panel, until names there clear each other and its rim."""
    wanted = np.asarray(heights, dtype=float)
    step = min(_NAME_HEIGHT, 1 / len(wanted))
    below = step * (np.arange(len(wanted)) + 0.5)  # The space that each name needs below it.
    raised = below + np.maximum.accumulate(np.maximum(wanted - below, 0))
    return np.minimum(raised, 1 - below[::-1])


def legible(colour: ColorType) -> ColorType:
    """Darken a pale line's colour until it can be read as text."""
    red, green, blue = to_rgb(colour)
    lightness = 0.3 * red + 0.59 * green + 0.11 * blue
    scale = _LIGHTEST_TEXT / max(lightness, _LIGHTEST_TEXT)
    return scale * red, scale * green, scale * blue


@former.keep_calls
def label_ends(ax: Axes, margin: float = 0.25) -> None:
    """Name each curve at its right end, in a ``margin`` that is added to the panel.

    The margin grows if a name needs more. Where names must move apart, a thin line leads from each
    to its curve. Set the panel's limits first.
    """
    named = [line for line in ax.lines if not str(line.get_label()).startswith("_")]
    ends = {}
    for line in named:
        xy = np.asarray(line.get_xydata())
        drawn = xy[np.isfinite(xy).all(axis=1)]
        if len(drawn):
            ends[line] = drawn[-1]
    if not ends:
        return
    lines = sorted(ends, key=lambda line: ends[line][1])
    left, _ = ax.get_xlim()  # Asking also brings automatic limits up to date.
    to_panel = ax.transScale + ax.transLimits
    places = to_panel.transform([ends[line] for line in lines])
    heights = _spread(places[:, 1])
    is_crowded = abs(heights - places[:, 1]).max() > _NAME_HEIGHT / 2
    gap = _LEADER_GAP if is_crowded else _NAME_GAP
    leader = {"arrowstyle": "-", "linewidth": 0.5, "relpos": (0, 0.5), "shrinkA": 0, "shrinkB": 3}
    right = 1 + margin
    for line, place, height in zip(lines, places, heights, strict=True):
        arrow = leader | {"color": line.get_color(), "patchA": None} if is_crowded else None
        text = ax.annotate(
            str(line.get_label()),
            ends[line],
            xytext=(gap, height),
            textcoords=("offset points", "axes fraction"),
            arrowprops=arrow,
        )
        ink = legible(line.get_color())
        text.set(color=ink, size=9.5, va="center", path_effects=HALO, in_layout=False)
        text.set_annotation_clip(False)
        pixels = Text.get_window_extent(text).width + gap * ax.figure.dpi / 72
        right = max(right, place[0] / (1 - min(pixels / ax.bbox.width, 0.5)))
    ax.set_xlim(left, to_panel.inverted().transform((right, 0))[0])
