"""Starting a chapter and its lab, and setting its discussion aside after an edit."""

import base64
import math
import textwrap
from collections.abc import Sequence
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
from booktools.running import cells, edits, former, progress, settings
from booktools.running.lab import FINAL_TIME, Lab

_USUAL_VALUES = {"SEED": 1, "FINAL_TIME": round(FINAL_TIME), "REALIZATIONS": settings.FULL_SIZE}
# With a fixed height, a title need not measure every tick label at every draw.
STYLE = rp.plot.STYLE | {"axes.titley": 1.0}
_OUTDATED = "This uses runs from before the parameters last changed."
_NOTE_WIDTH = 55  # Characters that fit across a figure on a phone.


@former.keep_calls
def start(**book_values: Any) -> None:
    """Apply the book's look, and note the values of the parameters that the text is about.

    ``SEED``, ``FINAL_TIME`` and ``REALIZATIONS`` need be given only if they are not the usual ones.
    """
    edits.note_book_values(_USUAL_VALUES | book_values)
    if shell := get_ipython():
        shell.run_line_magic("matplotlib", "inline")
        formatters: Any = shell.display_formatter
        formatters.formatters["image/png"].for_type(Figure, _formatted)
        shell.events.register("pre_run_cell", _before_cell)
        shell.events.register("post_run_cell", _after_cell)
        if settings.shows_progress():
            progress.watch_cells(shell)
    plt.style.use(STYLE)
    if not book_values:  # Otherwise `new_lab` speaks of the chapter's own size.
        _announce(settings.size_notice())


def _announce(notice: str) -> None:
    if notice and not settings.is_site_build():  # The site has a banner.
        print(notice)


def _examined(source: str) -> cells.Cell:
    shell: Any = get_ipython()
    try:
        return cells.examined(source, shell.transform_cell(source))
    except SyntaxError:
        return cells.Cell(source)


def _before_cell(info: Any) -> None:
    cell = _examined(info.raw_cell)
    edits.begin_cell(cell)
    if edits.is_outdated() and (cell.has_title or "bt.table(" in cell.source):
        say(f"> **{_OUTDATED}** Run all the cells again, to their end.")


def _after_cell(result: Any) -> None:
    if result is None:  # An interruption can come before the cell has begun.
        return
    if borrowed := edits.end_cell(_examined(result.info.raw_cell), has_finished=result.success):
        say(f"*Your loop borrowed {_listed(borrowed)}. The chapter's value is back in place.*")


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
    if "REALIZATIONS" in settings.notebook_variables():
        _announce(settings.size_notice(realizations))
    return Lab(int(seed), realizations=settings.scaled(realizations), horizon=final_time)


def bands_that_fit(diagonals: Sequence[int], n: int) -> list[int]:
    """Keep the numbers of diagonals that ``n`` species have room for, and say if any are lost."""
    widest = 2 * n - 1
    kept = [k for k in diagonals if k <= widest]
    room = f"{n} species have room for {widest} diagonals"
    if not kept:
        raise ValueError(f"{room}, but every one of {list(diagonals)} is more")
    if dropped := [str(k) for k in diagonals if k > widest]:
        say(f"*We leave out k = {_listed(dropped)}, since {room}.*")
    return kept


def as_written(what: str = "A passage", *, quietly: bool = False) -> bool:
    """Say if every parameter has the book's value. If not, show that ``what`` is left out."""
    names = edits.edited()
    if names and not quietly:
        say(f"*{what} is left out here, since you changed {_listed(names)}.*")
    return not (names or edits.is_outdated())


def _listed(names: list[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def frame_legends(figure: Figure) -> None:
    """Box the legends inside the panels, or their markers would pass for data."""
    for legend in filter(None, (ax.get_legend() for ax in figure.axes)):
        legend.set_frame_on(True)
        legend.get_frame().set(edgecolor="0.75", linewidth=0.6)


def _note() -> str:
    """Word the warning that one of the book's pictures needs, if any."""
    if not edits.is_books_picture():
        return ""
    if edits.is_outdated():
        return _OUTDATED
    names = edits.edited()
    return (
        f"You changed {_listed(names)}. The caption describes the book's values." if names else ""
    )


def _formatted(figure: Figure) -> tuple[bytes, dict[str, Any]]:
    """Render a figure and, for the site, a second picture of it that fits a phone."""
    if note := _note():
        figure.supxlabel(textwrap.fill(note, _NOTE_WIDTH), color=ACCENT, size=9)
    frame_legends(figure)
    image = png(figure)
    details: dict[str, Any] = {"width": round(100 * figure.get_figwidth())}
    if settings.is_site_build():
        stack_panels(figure)
        name_again(figure)
        details["phone"] = base64.b64encode(png(figure, colours=128)).decode()
    return image, details
