from dataclasses import dataclass, replace
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from common import FRAME, HETEROCLINIC, NAMES, START, ZEEMAN, labelled
from hypothesis import assume, given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from matplotlib.text import Text
from numpy.testing import assert_allclose, assert_array_equal

import replicator as rp
from replicator._theory.triangle import Flow


@pytest.fixture
def ax():
    plt.switch_backend("agg")
    yield plt.subplots()[1]
    plt.close("all")


@labelled
@pytest.mark.parametrize(
    "draw",
    [
        rp.plot.attitude_matrix,
        rp.plot.matrix,
        rp.plot.phase_portrait,
        lambda A, ax: rp.plot.frequencies(rp.integrate(A, START, [0, 1]), ax=ax),
    ],
)
def test_names_reach_plots_as_plain_text(ax, A, draw):
    assert draw(A, ax=ax) is ax
    ax.figure.canvas.draw()  # Fails on the first name if it is parsed as mathematics.
    assert {text.get_text() for text in ax.findobj(Text)} >= set(NAMES)


def test_portrait_marks_stability(ax):
    rp.plot.phase_portrait(ZEEMAN, ax=ax)
    assert sorted(line.get_markerfacecolor() for line in ax.lines) == ["black"] * 2 + ["white"] * 4
    rp.plot.phase_portrait(np.zeros((3, 3)), ax=ax)
    with pytest.raises(ValueError, match="3 species"):
        rp.plot.phase_portrait(np.eye(4))


def test_phase_line_arrows_point_to_the_attractor(ax):
    rp.plot.phase_line([[0, 1], [1, 0]], ax=ax)
    assert [line.get_marker() for line in ax.lines if line.get_marker() in "<>"] == [">", "<"]


def test_log_frequencies_go_below_underflow(ax):
    rp.plot.frequencies(rp.integrate([[8, 2], [5, 3]], [0.5, 0.5], [0, 1000]), ax=ax, log=True)
    assert ax.lines[1].get_ydata()[-1] == pytest.approx(-2998.378 / np.log(10))


def test_thin_points_are_set_apart(ax):
    curve = rp.Curve(np.arange(3.0), np.array([1.0, 2, 3]), np.ones(3), np.array([99, 99, 5]))
    rp.plot.curves({"a": curve}, ax=ax)
    assert_array_equal(ax.lines[0].get_ydata(), [1, 2, np.nan])
    assert_array_equal(ax.lines[-1].get_xydata(), [[2, 3]])


def test_a_trajectory_meets_the_portraits_corners_by_name(ax):
    run = rp.integrate(FRAME, START, [0, 1])
    turned = rp.Trajectory(run.times, run.log_x[:, ::-1], NAMES[::-1])
    first, second, *_ = rp.plot.phase_portrait(FRAME, [run, turned], ax=ax).lines
    assert_array_equal(first.get_xydata(), second.get_xydata())


def rest_lines(ax):
    """Give the middle of each drawn segment of rest, as frequencies, and its shade of grey."""
    drawn = [c for c in ax.collections if np.ravel(c.get_linewidth())[0] > 3][1:]
    return [
        (frequencies(segment.mean(axis=0)), colour[0])
        for lines in drawn
        for segment, colour in zip(lines.get_segments(), lines.get_colors(), strict=True)
    ]


def frequencies(place):
    top = place[1] * 2 / np.sqrt(3)
    return np.array([1 - place[0] - top / 2, place[0] - top / 2, top])


@pytest.mark.parametrize("as_function", [False, True])
def test_a_line_of_rest_points_attracts_and_repels_where_it_should(ax, as_function):
    # Cooperators and reciprocators tie, and defectors can invade while the latter are under 5/8.
    A = np.array([[3, 0, 3], [5, 1, 1.8], [3, 0.8, 3]])
    rp.plot.phase_portrait((lambda x: A @ x) if as_function else A, ax=ax)
    segments = rest_lines(ax)
    assert len(segments) == 60
    for x, shade in segments:
        assert x[1] == pytest.approx(0, abs=1e-9)
        assert abs(x[2] - 5 / 8) < 0.01 or shade == (x[2] < 5 / 8)
    assert sorted(line.get_markerfacecolor() for line in ax.lines) == ["black", "white"]


@given(arrays(int, (3, 3), elements=st.integers(-1, 2), fill=st.nothing()), st.booleans())
def test_the_mesh_finds_what_linear_algebra_finds(A, is_degenerate):
    A = np.outer(A[0], A[1]) if is_degenerate else A
    assume(rp.attitudes(A).any())
    flow = Flow(lambda states: states @ A.T)
    lines, points = flow.rest_lines(), rp.equilibria(A)
    for x in lines.mean(axis=1):
        assert np.abs(x * (A @ x - x @ A @ x)).max() < 1e-9
    for point in points:
        found = flow.rest_points(lines) if point.isolated else lines.reshape(-1, 3)
        assert np.abs(np.array(found) - point.x).max(axis=1).min() < 0.01
        assert not point.isolated or flow.stability(point.x) == point.stability
    assert len(flow.rest_points(lines)) == sum(point.isolated for point in points)


def test_corners_are_no_rest_points_under_immigration(ax):
    rp.plot.phase_portrait(lambda x: HETEROCLINIC @ x + 0.2 / (3 * x), ax=ax)
    (centre,) = ax.lines
    assert frequencies(centre.get_xydata()[0]) == pytest.approx([1 / 3] * 3)
    assert centre.get_markerfacecolor() == "black"


def test_a_portrait_takes_trajectories_in_every_form(ax):
    run = rp.integrate(FRAME, START, [0, 1, 2])
    table = pd.DataFrame(run.x, columns=NAMES).iloc[:, ::-1]
    for one in (run, run.x, run.x.tolist(), table):
        for paths, count in ((one, 1), ([one, run], 2)):
            ax.clear()
            lines = rp.plot.phase_portrait(FRAME, paths, ax=ax).lines
            assert len(lines) == count + 6
            assert_allclose([frequencies(place) for place in lines[0].get_xydata()], run.x)
    ax.clear()
    assert len(rp.plot.phase_portrait(FRAME, np.array([run.x] * 3), ax=ax).lines) == 9


@pytest.mark.parametrize(
    ("A", "paths", "message"),
    [
        (ZEEMAN, START, r"shape \(T, 3\), got \(3,\)"),
        (ZEEMAN, np.ones((5, 2)) / 2, "3 species"),
        (ZEEMAN, [[50, 30, 20]], "if these are counts"),
        (lambda x: x[:2], (), r"must return shape \(3,\)"),
    ],
)
def test_a_portrait_refuses_before_it_draws(ax, A, paths, message):
    with pytest.raises(ValueError, match=message):
        rp.plot.phase_portrait(A, paths, ax=ax)
    assert not ax.has_data()


@pytest.mark.parametrize("is_given", [False, True])
def test_fifty_long_names_neither_overlap_nor_leave_the_figure(ax, is_given):
    names = [f"unclassified genus of Lachnospiraceae {i}" for i in range(50)]
    ax.figure.set_layout_engine("constrained")
    ax = rp.plot.matrix(rp.LabelledMatrix(np.eye(50), names), ax=ax if is_given else None)
    ax.figure.canvas.draw()
    for labels in (ax.get_xticklabels(), ax.get_yticklabels()):
        boxes = [label.get_window_extent() for label in labels]
        assert not any(first.overlaps(second) for first, second in pairwise(boxes))
        assert min(box.min.min() for box in boxes) >= 0
        assert is_given or (len(labels) == 50 and labels[0].get_size() >= 8)


@pytest.fixture(scope="module")
def run():
    return rp.simulate(rp.Full(4), 60, seed=0)


G, R, CHANCE = "mean attitude $G$", "received attitude $R$", "chance of survival"


@pytest.mark.parametrize(
    ("statistics", "labels"),
    [
        (["survivors_over_time"], ("time $t$", "survivors")),
        (["survival_by_attitude"], (G, CHANCE)),
        (["survival_by_received_attitude"], (R, CHANCE)),
        (["survival_by_species"], ("species", CHANCE)),
        (["attitude_density", "survivor_density"], (G, "density")),
        (["survival_by_attitude", "survival_by_received_attitude"], ("", CHANCE)),
        (["survival_by_attitude", "attitude_density", "survivor_density"], (G, "")),
    ],
)
@pytest.mark.parametrize("in_one_call", [True, False])
def test_curves_label_each_axis_that_they_share(ax, run, statistics, labels, in_one_call):
    curves = {name: getattr(run, name)() for name in statistics}
    for data in [curves] if in_one_call else curves.values():
        rp.plot.curves(data, ax=ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == labels


def test_curves_guess_no_label_and_replace_none_of_the_users(ax, run):
    trait = run.survival_by(np.arange(4))
    assert rp.plot.curves(trait).get_xlabel() == ""
    assert rp.plot.curves(replace(trait, value=1 - trait.value)).get_ylabel() == ""
    ax.set_xlabel("kindness")
    rp.plot.curves(run.survival_by_attitude(), ax=ax).set_ylabel("luck")
    rp.plot.curves(run.survivors_over_time(), ax=ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("kindness", "luck")


def test_a_users_own_kind_of_curve_is_drawn_without_labels(ax, run):
    @dataclass(frozen=True)
    class Mine(rp.Curve):  # It compares by its arrays, and so cannot be hashed.
        pass

    rp.plot.curves(Mine(**vars(run.survivors_over_time())), ax=ax)
    assert ax.lines
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("", "")
