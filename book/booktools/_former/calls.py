"""Functions that kept their names, and changed their arguments or their results.

Each is given today's function, ``current``, and then the caller's arguments. A call that today's
function can take keeps today's meaning.
"""

from collections.abc import Callable, Mapping
from typing import Any

from matplotlib.axes import Axes

from booktools._former import diets, figures, text
from booktools._former.lab import Lab
from booktools._former.results import FigureAndPanels, Panels
from booktools.page.paper import Runs
from booktools.page.verdicts import show_verdicts
from booktools.running import settings
from booktools.running.lab import Flags

Tool = Callable[..., Any]


def start(current: Tool, /, size: float | None = None, **book_values: Any) -> Lab:
    """Return a lab too, which runs ``size`` times the usual realizations."""
    current(**book_values)
    diets.notebook.has_eaters_in_rows = size is not None
    realizations = round((1 if size is None else size) * settings.realizations())
    return Lab(realizations=max(realizations, settings.SMALLEST_SIZE))


def verdicts(current: Tool, /, lab: Any, chapter: str) -> None:
    """Keep to the seed of a ``bt.Lab``."""
    if not isinstance(lab, Lab):
        current(lab, chapter)
    elif lab.realizations == settings.realizations():
        show_verdicts(lab, chapter)
    else:
        show_verdicts(Lab(lab.seed), chapter)


def cross_check(current: Tool, /, *arguments: Any, **keywords: Any) -> None:
    """Take one ``method``, by name or as the fourth argument."""
    has_method = "method" in keywords or len(arguments) > 3
    check = text.cross_check if has_method else current
    check(*arguments, **keywords)


def draw_survivors(current: Tool, /, *arguments: Any, **keywords: Any) -> None:
    """Take ``ordered``."""
    drawing = figures.draw_survivors if "ordered" in keywords else current
    drawing(*arguments, **keywords)


def draw_rho(current: Tool, /, *arguments: Any, **keywords: Any) -> None:
    """Take a mapping of ``curves`` first."""
    first = arguments[0] if arguments else keywords.get("curves")
    drawing = figures.draw_rho if isinstance(first, Mapping) else current
    drawing(*arguments, **keywords)


def draw_exact(current: Tool, /, ax: Axes, *arguments: Any, **keywords: Any) -> None:
    """Join the legend of ``bt.draw_curves``."""
    current(ax, *arguments, **keywords)
    figures.extend_legend(ax)


def label_ends(current: Tool, /, ax: Axes, *arguments: Any, **keywords: Any) -> None:
    """Take the mapping of ``curves`` that ``bt.draw_curves`` drew."""
    curves = arguments[0] if arguments else keywords.get("curves")
    if isinstance(curves, Mapping):
        figures.name_ends(ax, curves)
        current(ax)
    else:
        current(ax, *arguments, **keywords)


def paper_figure(current: Tool, /, runs: Runs, *arguments: Any, **keywords: Any) -> Any:
    """Take ``ordered`` and ``exact``, and return what the callers of every release can use."""
    is_log_twice = bool(arguments) and "log" in keywords  # The first must then be ``ordered``.
    if keywords.keys() & {"ordered", "exact"} or is_log_twice or len(arguments) > 2:
        return figures.paper_figure(runs, *arguments, **keywords)
    figure, axes = current(runs, *arguments, **keywords)
    return FigureAndPanels((figure, Panels(runs, axes)))


def draw(current: Tool, /, *arguments: Any, **keywords: Any) -> Flags:
    """Give a food web the way round that the notebook expects."""
    return diets.as_expected(current(*arguments, **keywords))
