"""A table of a rule's errors, and a curve of AUCs."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes

from booktools.page.figures import points
from booktools.page.foodweb import _usual_range
from booktools.page.predictions import largest
from booktools.page.tables import table
from booktools.science.predictors import Score
from booktools.science.trials import Trial


def trial_table(trials: Mapping[str, Trial]) -> None:
    """Tabulate how far a rule is from the simulation, family by family, and mark the worst."""
    counts = [trial.excess() * 100 for trial in trials.values()]
    curves = [trial.miss().size * 100 for trial in trials.values()]
    rows = [
        [name, f"{n:.1f}", f"{rho:.1f}"]
        for name, n, rho in zip(trials, counts, curves, strict=True)
    ]
    worst = [(largest(counts), 1), (largest(curves), 2)]
    table(["Rule minus simulation", "Survivors, %", r"$\rho(G)$, points"], rows, mark=worst)


def draw_score_curve(
    ax: Axes, x: Sequence[float], scores: Sequence[Score | None], fmt: str, colour: str
) -> None:
    """Draw the AUCs that exist against x, and each one's shuffled range as a pale bar."""
    known = {place: found for place, found in zip(x, scores, strict=True) if found}
    if known:
        points(ax, list(known), [found.auc for found in known.values()], fmt, c=colour)
    for place, found in known.items():
        ax.vlines(place, *_usual_range(found), colour, linewidth=9, alpha=0.15)
    ax.set(ylabel="AUC of few enemies", ylim=(-0.03, 1.03))
