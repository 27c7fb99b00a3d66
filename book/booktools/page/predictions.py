"""Predicted curves over the simulation's, and the table of a rule's errors."""

from collections.abc import Mapping, Sequence

from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from booktools.page.colours import GREY, colour
from booktools.page.figures import label_ends, panels, share_legend
from booktools.page.paper import rho_panels
from booktools.running import former
from booktools.science.curves import by_rank
from booktools.science.handicaps import Course
from booktools.science.measures import Measure
from booktools.science.trials import Trial


def draw_trials(trials: Mapping[str, Trial], received: bool = False) -> None:
    """Give each family a panel, with the rule's ρ(G) or ρ_R(R) dashed over the simulated one."""
    # A long title needs two lines on a phone.
    titles = [name.replace(", ", ",\n", 1) if len(name) > 12 else name for name in trials]
    figure, axes = panels(*titles, columns=3, height=2.3)
    runs = {label: trial.run for label, trial in trials.items()}
    rho_panels(runs, axes, same_scale=False, received=received)
    for ax, trial in zip(axes, trials.values(), strict=True):
        trait = trial.run.received_attitude if received else None
        curve = by_rank(trial.run, trait, trial.predicted)
        ax.lines[0].set(label="simulation", linewidth=3, alpha=0.55)
        ax.plot(curve.x, curve.value, "k--", linewidth=1.2, label="rule")
        ax.set_ylim(0, max(ax.get_ylim()[1], 1.05 * curve.value.max()))
        ax.locator_params("x", nbins=3)
    axes[0].legend()
    share_legend(figure)


def largest(errors: Sequence[Measure]) -> int:
    """Give the place of the largest error, of either sign."""
    return max(range(len(errors)), key=lambda place: abs(errors[place].value))


def draw_courses(
    groups: Mapping[str, Mapping[str, Course]], columns: int = 2, height: float = 2.7
) -> None:
    """Give each group a panel of survivors against time: dots simulated, and lines predicted."""
    figure, axes = panels(*groups, columns=columns, height=height)
    for ax, courses in zip(axes, groups.values(), strict=True):
        for label, found in courses.items():
            shade = colour(found.run.family)
            ax.plot(found.run.times, found.simulated, "o", color=shade, markersize=2.5)
            ax.plot(found.run.times, found.predicted, color=shade, linewidth=1.1, label=label)
        ax.set(xscale="log", yscale="log", xlabel="time $t$", ylabel="survivors")
        bottom, top = ax.get_ylim()
        steps = [1, 1.25, 1.5] if top < 5 * bottom else [1]
        ax.yaxis.set_major_locator(LogLocator(base=2, subs=steps, numticks=20))
        ax.yaxis.set_major_formatter("{x:g}")
        ax.yaxis.set_minor_formatter(NullFormatter())
        ax.tick_params(which="minor", length=0)
        label_ends(ax, margin=0.2)
    dots = Line2D([], [], color=GREY, linestyle="", marker="o", markersize=3)
    line = Line2D([], [], color=GREY, linewidth=1.1)
    figure.legend([dots, line], ["simulation", "prediction"], loc="outside upper center", ncols=2)


former.keep_names(__name__)
