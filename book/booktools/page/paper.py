"""The layout that the paper's figures share: survivors above, and ρ(G) in small panels below."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import replicator as rp
from booktools.page.colours import GREY, colour
from booktools.page.figures import WIDTH, draw_curve
from booktools.page.phone import SMALL
from booktools.running import former
from booktools.running.lab import Floats
from booktools.science.curves import by_rank

Runs = Mapping[str, rp.Ensemble]
G_LABEL, RHO_LABEL = "mean attitude $G$", "chance of survival"
_FEWEST_BARS = 4  # Room is left for this many, so that fewer do not swell.


@former.keep_calls
def draw_survivors(runs: Runs, ax: Axes, log: bool = False) -> None:
    """Draw the mean number of survivors against time."""
    for label, run in runs.items():
        draw_curve(ax, label, run.survivors_over_time(), colour(run.family))
    frame_survivors(runs, ax, log)


def frame_survivors(runs: Runs, ax: Axes, log: bool) -> None:
    """Scale and label a panel of survivors against time."""
    most = max(run.survived.shape[1] for run in runs.values())
    ax.set(xscale="log", xlabel="time $t$", ylabel="survivors", ylim=(0, 1.05 * most))
    if log:
        ticks = [2**power for power in range(most.bit_length())]
        ax.set(ylim=(0.9, 1.25 * most), yscale="log")
        ax.set_yticks(ticks, map(str, ticks))
        ax.set_yticks([], minor=True)


def _draw_final_counts(runs: Runs, ax: Axes) -> None:
    """Draw a bar for each family, which also serves as the figure's legend."""
    counts = [run.mean_survivors().value for run in runs.values()]
    bars = ax.barh(list(runs), counts, 0.65, color=[colour(run.family) for run in runs.values()])
    ax.bar_label(bars, fmt="%.1f", padding=3, size=9.5)
    ax.set(title="At the end", xlim=(0, 1.3 * max(counts)), xticks=[])
    ax.tick_params(length=0)
    ax.spines["bottom"].set_visible(False)
    ax.set_ylim(max(len(runs), _FEWEST_BARS) - 0.45, -0.55)


@former.keep_calls
def draw_rho(ax: Axes, label: str, run: rp.Ensemble, trait: Floats | None = None) -> None:
    """Draw a family's chance of survival against G, or another trait, in the family's colour."""
    draw_curve(ax, label, by_rank(run, trait), colour(run.family))
    ax.set(xlabel=G_LABEL, ylabel=RHO_LABEL)
    ax.update_datalim([(0, 0)], updatex=False)
    # A panel may reach above 100% to make room for a legend, but no chance does.
    ax.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%" if share < 1.001 else "")


def rho_panels(
    runs: Runs, axes: Sequence[Axes], same_scale: bool = True, received: bool = False
) -> dict[str, Axes]:
    """Give each family a panel of survival against G, or R, with its average as a dotted line."""
    for ax, (label, run) in zip(axes, runs.items(), strict=True):
        draw_rho(ax, label, run, run.received_attitude if received else None)
        ax.axhline(run.survived.mean(), color=GREY, linestyle=":", linewidth=1)
        ax.set(gid=SMALL, xlabel="received attitude $R$" if received else G_LABEL)
        ax.locator_params(nbins=4)
        ax.locator_params("x", steps=[1, 2, 5, 10])
    tops = [1.08 * ax.get_ylim()[1] for ax in axes]
    for ax, top in zip(axes, tops, strict=True):
        ax.set_ylim(0, max(tops) if same_scale else top)
        if (place := ax.get_subplotspec()) and not place.is_first_col():
            ax.set_ylabel("")
            ax.tick_params(labelleft=not same_scale)
    return dict(zip(runs, axes, strict=True))


def paper_layout(
    runs: Runs, titles: Sequence[str], columns: int = 3, log: bool = False, height: float = 2.15
) -> tuple[Figure, list[Axes]]:
    """Draw the survivors across the top of a figure, and make an empty panel for each title."""
    columns = min(columns, len(titles))
    rows = -(-len(titles) // columns)
    span = 1 if columns >= 3 else 3  # So that the bars can take a third of the width.
    across = columns * span
    split = across - across // max(columns, 3)
    top = max(2.5, 0.25 * len(runs))
    figure = plt.figure(figsize=(WIDTH, top + rows * height))
    grid = figure.add_gridspec(1 + rows, across, height_ratios=[top] + [height] * rows)
    draw_survivors(runs, figure.add_subplot(grid[0, :split], title="(a) Survivors over time"), log)
    _draw_final_counts(runs, figure.add_subplot(grid[0, split:]))
    cells = (divmod(place, columns) for place in range(len(titles)))
    return figure, [
        figure.add_subplot(grid[1 + row, column * span : (column + 1) * span], title=title)
        for title, (row, column) in zip(titles, cells, strict=True)
    ]


@former.keep_calls
def paper_figure(
    runs: Runs, log: bool = False, same_scale: bool = True
) -> tuple[Figure, list[Axes]]:
    """Draw the paper's usual pair: (a) the survivors, and (b) ρ(G), in a panel for each family."""
    first, *rest = runs
    figure, axes = paper_layout(runs, [f"(b) {first}", *rest], 4 if len(runs) == 4 else 3, log)
    rho_panels(runs, axes, same_scale)
    return figure, axes
