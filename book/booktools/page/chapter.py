"""Starting a chapter and its lab, and setting its discussion aside after an edit."""

import base64
import math
import textwrap
from numbers import Real
from typing import Any

import matplotlib.pyplot as plt
from IPython.core.getipython import get_ipython
from matplotlib.figure import Figure

import replicator as rp
from booktools.page.colours import ACCENT
from booktools.page.display import png, say
from booktools.page.overlay import name_again
from booktools.page.phone import stack_panels
from booktools.running import edits, former, progress, settings
from booktools.running.lab import FINAL_TIME, Lab

_USUAL_VALUES = {"SEED": 1, "FINAL_TIME": round(FINAL_TIME), "REALIZATIONS": settings.FULL_SIZE}
# With a fixed height, a title need not measure every tick label at every draw.
STYLE = rp.plot.STYLE | {"axes.titley": 1.0}
_NOTE_WIDTH = 55  # Characters that fit across a figure on a phone.


@former.keep_calls
def start(**book_values: Any) -> None:
    """Apply the book's look, and note the values of the parameters that the text is about.

    ``SEED``, ``FINAL_TIME`` and ``REALIZATIONS`` need be given only if they are not the usual ones.
    """
    edits.note_book_values(book_values, usual=_USUAL_VALUES)
    if shell := get_ipython():
        shell.run_line_magic("matplotlib", "inline")
        formatters: Any = shell.display_formatter
        formatters.formatters["image/png"].for_type(Figure, _formatted)
        if settings.shows_progress():
            progress.watch_cells(shell)
    plt.style.use(STYLE)
    if settings.size_notice() and not settings.is_site_build():  # The site has a banner.
        print(settings.size_notice())


def new_lab(
    seed: int = 1, final_time: float = FINAL_TIME, realizations: int = settings.FULL_SIZE
) -> Lab:
    """Check the chapter's parameters, and make its lab. A quick look scales ``realizations``."""
    edits.start_experiment()
    edits.require_whole(seed, "SEED", least=0)
    edits.require_whole(realizations, "REALIZATIONS", least=settings.SMALLEST_SIZE)
    if not (isinstance(final_time, Real) and 0 < final_time < math.inf):
        raise ValueError(f"FINAL_TIME must be a positive number; got {final_time!r}")
    if names := edits.edited():
        say(
            f"> **You changed {_listed(names)}.** Figures and tables show your experiment. The "
            f"text and the captions stay about the book's `{edits.book_values(names)}`, and "
            "the parts that quote its measurements are left out."
        )
    scaled = round(realizations * settings.realizations() / settings.FULL_SIZE)
    return Lab(int(seed), realizations=max(scaled, settings.SMALLEST_SIZE), horizon=final_time)


def as_written(what: str = "A passage", *, quietly: bool = False) -> bool:
    """Say if every parameter has the book's value. If not, show that ``what`` is left out."""
    names = edits.edited()
    if names and not quietly:
        say(f"*{what} is left out here, since you changed {_listed(names)}.*")
    return not names


def _listed(names: list[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def frame_legends(figure: Figure) -> None:
    """Box the legends inside the panels, or their markers would pass for data."""
    for legend in filter(None, (ax.get_legend() for ax in figure.axes)):
        legend.set_frame_on(True)
        legend.get_frame().set(edgecolor="0.75", linewidth=0.6)


def _formatted(figure: Figure) -> tuple[bytes, dict[str, Any]]:
    """Render a figure and, for the site, a second picture of it that fits a phone."""
    if names := edits.edited():
        note = f"You changed {_listed(names)}. The caption describes the book's values."
        figure.supxlabel(textwrap.fill(note, _NOTE_WIDTH), color=ACCENT, size=9)
    frame_legends(figure)
    image = png(figure)
    details: dict[str, Any] = {"width": round(100 * figure.get_figwidth())}
    if settings.is_site_build():
        stack_panels(figure)
        name_again(figure)
        details["phone"] = base64.b64encode(png(figure, colours=128)).decode()
    return image, details
