"""The values in a figure, as a file for the reader."""

import base64
import csv
import io
import math
import re

from IPython.display import HTML, display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import replicator as rp

FILE_KINDS = ("pdf", "svg", "png", "csv")
_COLUMNS = ("panel", "series", "x_is", "x", "y_is", "y", "standard_error", "realizations")


def recorded(ax: Axes) -> dict[str, rp.Curve]:
    """Give the curves that were drawn on a panel."""
    return vars(ax).setdefault("recorded", {})


def record(ax: Axes, label: str, curve: rp.Curve) -> None:
    """Keep with a panel a curve that was drawn on it."""
    recorded(ax)[label] = curve


def plotted_values(figure: Figure) -> str:
    """Tabulate every recorded point as CSV. An empty bin has no point, and so no row."""
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(_COLUMNS)
    letter, y_is = "a", ""
    for ax in figure.axes:  # A panel with no letter or label shares that of the one before.
        if lettered := re.match(r"\((\w)\)", ax.get_title("left")):
            letter = lettered[1]
        x_is, y_is = (
            label.replace("$", "") for label in (ax.get_xlabel(), ax.get_ylabel() or y_is)
        )
        for series, curve in recorded(ax).items():
            rows = zip(curve.x, curve.value, curve.error, curve.realizations, strict=True)
            writer.writerows(
                (letter, series, x_is, f"{x:.6g}", y_is, f"{y:.6g}", f"{error:.3g}", count)
                for x, y, error, count in rows
                if not math.isnan(y)
            )
    return text.getvalue()


def download(figure: Figure, number: int) -> None:
    """Offer the values in the paper's Figure ``number``. The link holds them, so it is current."""
    content = base64.b64encode(plotted_values(figure).encode("utf-8-sig")).decode()
    link = f'<a download="figure-{number}.csv" href="data:text/csv;base64,{content}">'
    display(HTML(f"<p>{link}Download the values in Figure {number} (CSV)</a></p>"))


def links_to_files(number: int) -> str:
    """Link from a page in ``book/`` to the files of a figure, which the build writes."""
    stem = f"../_build/html/figures/figure-{number}"
    return ", ".join(f"[{kind.upper()}]({stem}.{kind})" for kind in FILE_KINDS)
