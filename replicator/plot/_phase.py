"""The flow of two species on their line, and of three on their triangle."""

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.tri import Triangulation
from numpy.typing import ArrayLike

from replicator._inputs.checks import Floats, as_floats, as_matrix, on_simplex
from replicator._inputs.labels import Names, in_species_order, labels_of, names_of
from replicator._solvers.settings import Fitness, checked_fitness
from replicator._solvers.trajectory import Trajectory
from replicator._theory.equilibria import equilibria
from replicator._theory.game import Game
from replicator._theory.triangle import Flow
from replicator.plot._style import AS_TEXT, COLOURS, axes_for, names_or_numbers

_FILLS = {"stable": "black", "marginal": "0.7", "unstable": "white"}
_SPEEDS = LinearSegmentedColormap.from_list("speed", ["white", "#FBEBC0", "#EDB866"])
_CORNERS = np.array([[0, 0], [1, 0], [0.5, np.sqrt(3) / 2]])


def _of_size(A: ArrayLike, n: int) -> Floats:
    if len(values := as_matrix(A)) != n:
        raise ValueError(f"A must have {n} species for this plot, got {len(values)}")
    game = Game(values)
    return game.g * game.unit


def _mark(ax: Axes, position: ArrayLike, stability: str | None, shape: str = "o") -> None:
    ax.plot(
        *np.asarray(position),
        shape,
        ms=8,
        mfc=_FILLS[stability or "marginal"],
        mec="black",
        clip_on=False,
        zorder=5,
    )


def phase_line(A: ArrayLike, *, ax: Axes | None = None) -> Axes:
    """Draw dx/dt against x for the first of two species, with rest points as in the portrait."""
    g, ax = _of_size(A, 2), axes_for(ax)
    x = np.linspace(0, 1, 201)
    ax.axhline(0, color="black", linewidth=0.8)
    ax.plot(x, x * (1 - x) * (g[0, 1] * (1 - x) - g[1, 0] * x), color=COLOURS[0])
    points = sorted(equilibria(g), key=lambda point: point.x[0])
    for left, right in itertools.pairwise(points):
        middle = (left.x + right.x) / 2
        if flow := g[0] @ middle - g[1] @ middle:
            ax.plot(middle[0], 0, ">" if flow > 0 else "<", color=COLOURS[1], ms=8)
    for point in points:
        _mark(ax, (point.x[0], 0), point.stability, "o" if point.isolated else "s")
    ax.set_xlabel(f"frequency of species {names_or_numbers(names_of(A), 2)[0]}", **AS_TEXT)
    ax.set_ylabel("rate of change")
    return ax


def phase_portrait(
    A: ArrayLike | Fitness,
    trajectories: Trajectory | ArrayLike | Iterable[Trajectory | ArrayLike] = (),
    *,
    ax: Axes | None = None,
) -> Axes:
    """Draw the flow of three species on their triangle, as streamlines over a map of speed.

    Rest points, and lines of them, are black where they attract, white where they repel, and grey
    where linearization cannot tell.

    Parameters
    ----------
    A : array_like, shape (3, 3), or callable
        A matrix, or a fitness function as for `integrate`. A function's rest points are found
        from a mesh, which cannot part two that are closer than about 0.02.
    trajectories : Trajectory or array_like of shape (T, 3), or several of these
        Each is drawn on top, from a dot at its start. An array holds frequencies.
    """
    paths = _listed(trajectories)
    if callable(A):
        labels = (
            p.names if isinstance(p, Trajectory) else labels_of(p, "trajectories") for p in paths
        )
        names = next(filter(None, labels), None)
        fitness = checked_fitness(A, 3, names)
        flow = Flow(lambda states: np.array([fitness(x) for x in states]))
    else:
        g, names = _of_size(A, 3), names_of(A)
        flow = Flow(lambda states: states @ g.T)
    states = [_states(path, names) for path in paths]
    ax = axes_for(ax, (4.6, 4))
    for x, colour in zip(states, itertools.cycle(COLOURS), strict=False):
        ax.plot(*(x @ _CORNERS).T, "o-", color=colour, lw=1.3, ms=4, markevery=[0], zorder=3)
    if is_moving := flow.speeds.max() > 0:
        _draw_flow(ax, flow)
        _draw_rest(ax, flow, A)
    else:
        ax.text(0.5, 0.3, "all at rest", ha="center")
    ax.fill(*_CORNERS.T, fill=not is_moving, fc=_FILLS["marginal"], ec="black", linewidth=0.8)
    for name, (x, y) in zip(names_or_numbers(names, 3), _CORNERS, strict=True):
        ax.text(x, y + 0.08 if y else -0.09, name, ha="center", va="center", **AS_TEXT)
    ax.set(aspect="equal", xlim=(-0.1, 1.1), ylim=(-0.15, 1.0))
    ax.set_axis_off()
    return ax


def _listed(paths: Any) -> list[Any]:
    """Tell one trajectory or array from several."""
    if not isinstance(paths, Iterable) or getattr(paths, "ndim", 3) < 3:
        return [paths]
    paths = list(paths)
    is_rows = paths and not isinstance(paths[0], Trajectory) and np.ndim(paths[0]) < 2
    return [paths] if is_rows else paths


def _states(path: Any, names: Names) -> Floats:
    if isinstance(path, Trajectory):
        x, own = path.x, path.names or ()
        x = x[:, [own.index(name) for name in names]] if names and set(own) == set(names) else x
    else:
        x = as_floats(in_species_order(path, names, "trajectories"), "trajectories")
    if x.ndim != 2 or x.shape[1] != 3 or len(x) == 0:
        raise ValueError(f"trajectories must have 3 species and shape (T, 3), got {x.shape}")
    return x if isinstance(path, Trajectory) else on_simplex(x, "trajectories")


def _draw_flow(ax: Axes, flow: Flow) -> None:
    top = flow.speeds.max()
    across, up = (flow.nodes @ _CORNERS).T
    mesh = Triangulation(across, up, flow.triangles)
    shading = ax.tripcolor(mesh, flow.speeds, shading="gouraud", cmap=_SPEEDS, vmin=0)
    key = ax.figure.colorbar(shading, cax=ax.inset_axes((0.82, 0.58, 0.025, 0.25)))
    key.set_ticks([0, top], labels=["0", f"{top:.2g}"], size=8)
    key.ax.set_title("speed", size=8, loc="center")

    across, up = np.meshgrid(np.linspace(0, 1, 101), np.linspace(0, _CORNERS[2, 1], 88))
    x = np.stack([across, up, 0 * up + 1], -1) @ np.linalg.inv(np.c_[_CORNERS, np.ones(3)])
    is_inside, velocity = x.min(axis=-1) > 0, np.full((*up.shape, 2), np.nan)
    velocity[is_inside] = flow.velocity(x[is_inside]) @ _CORNERS / top
    look: dict[str, Any] = {"color": "0.45", "linewidth": 0.6, "arrowsize": 0.7, "zorder": 2}
    ax.streamplot(across, up, velocity[..., 0], velocity[..., 1], density=0.75, **look)

    # The edges are trajectories too, and the streamlines never reach them.
    x = flow.nodes[(flow.nodes.min(axis=1) == 0) & np.isin(flow.nodes.max(axis=1), [0.5, 0.8])]
    arrows = flow.velocity(x) @ _CORNERS / top
    is_moving = (lengths := np.hypot(*arrows.T)) > 1e-9
    places, headings = x[is_moving] @ _CORNERS, arrows[is_moving] / lengths[is_moving, None]
    head: dict[str, Any] = {"headwidth": 6, "headlength": 9, "headaxislength": 9, "width": 0.01}
    ax.quiver(*places.T, *headings.T, pivot="middle", units="inches", scale=11, zorder=3, **head)


def _draw_rest(ax: Axes, flow: Flow, A: ArrayLike | Fitness) -> None:
    lines = flow.rest_lines()
    fills = [_FILLS[flow.stability(x, on_line=True)] for x in lines.mean(axis=1)]
    for colours, width in (("black", 5.5), (fills, 3.5)) if fills else ():
        style: dict[str, Any] = {"linewidths": width, "capstyle": "round", "zorder": 4}
        ax.add_collection(LineCollection(list(lines @ _CORNERS), colors=colours, **style))
    points: list[tuple[Floats, str | None]]
    if callable(A):
        points = [(x, flow.stability(x)) for x in flow.rest_points(lines)]
    else:
        points = [(p.x, p.stability) for p in equilibria(A) if p.isolated or not fills]
    for x, stability in points:
        _mark(ax, x @ _CORNERS, stability)
