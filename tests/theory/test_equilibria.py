import numpy as np
import pytest
from common import NEG, RPS, ZEEMAN, games
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import linprog

import replicator as rp


def at(A, x):
    (point,) = [point for point in rp.equilibria(A) if np.allclose(point.x, x)]
    assert verdicts(point) == verdicts(rp.classify(A, x))
    return point


def tied_game(seed):
    """Few distinct payoffs, and often zero-sum or with twin species."""
    rng = np.random.default_rng(seed)
    n, reach = rng.integers(3, 7), rng.integers(1, 4)
    A = rng.integers(-reach, reach + 1, (n, n))
    kinds = rng.integers(0, n, n)
    return [A, A - A.T, A[np.ix_(kinds, kinds)], A[kinds], np.triu(A) - np.triu(A).T][seed % 5]


def verdicts(point):
    return point.stability, point.is_nash, point.is_ess, point.isolated


@pytest.mark.parametrize(
    ("x", "eigenvalues", "expected"),
    [
        ([1 / 3] * 3, [-1 / 3 + 0.471405j, -1 / 3 - 0.471405j], ("stable", True, False, True)),
        ([1, 0, 0], [-1, -3], ("stable", True, True, True)),
        ([0.8, 0, 0.2], [0.8, -0.6], ("unstable", True, False, True)),
        ([0, 5 / 8, 3 / 8], [0.375, -1.875], ("unstable", False, False, True)),
    ],
)
def test_zeeman(x, eigenvalues, expected):
    assert_allclose(at(ZEEMAN, x).eigenvalues, eigenvalues, atol=1e-6)
    assert verdicts(at(ZEEMAN, x)) == expected
    assert len(rp.equilibria(ZEEMAN)) == 6


def test_a_centre_is_marginal():
    assert verdicts(at(RPS, [1 / 3] * 3)) == ("marginal", True, False, True)


def test_tied_best_replies():
    points = rp.equilibria([[3, 3, 0.99], [3, 3, 0], [1.02, 5, 1]])
    assert [point.x.tolist() for point in points if point.is_ess] == [[0, 0, 1]]


@pytest.mark.parametrize(("mutual", "is_ess"), [(-5, True), (0.5, True), (1.5, False)])
def test_ess_with_ties_needs_copositivity_and_not_definiteness(mutual, is_ess):
    assert at([[0, 0, 0], [0, -1, mutual], [0, mutual, -1]], [1, 0, 0]).is_ess is is_ess


def test_continua():
    assert [point.isolated for point in rp.equilibria(np.zeros((3, 3)))] == [False] * 7
    twins = rp.equilibria([[0, 0, 1], [0, 0, 1], [1, 1, 0]])
    assert len(twins) == 7
    assert [point.x.tolist() for point in twins if point.isolated] == [[0, 0, 1]]


def test_skyrms():
    A = [[0, -12, 0, 22], [20, 0, 0, -10], [-21, -4, 0, 35], [10, -2, 2, 0]]
    expected = [0.341105 + 1.982317j, 0.341105 - 1.982317j, -3.182209]
    assert_allclose(at(A, [0.25] * 4).eigenvalues, expected, atol=1e-6)


def test_one_species_and_very_unequal_scales():
    assert verdicts(at([[3]], [1])) == ("stable", True, True, True)
    inside = rp.equilibria(np.diag([-1, -1e-13]))[-1]
    assert (inside.x[0], inside.stability) == (pytest.approx(1e-13, rel=1e-9, abs=0), "stable")


def test_the_size_limit_and_classify_beyond_it():
    assert len(rp.equilibria(-np.eye(16))) == 2**16 - 1
    rng = np.random.default_rng(0)
    A = rp.Banded(200, 7, NEG).sample(rng)
    with pytest.raises(ValueError, match="classify"):
        rp.equilibria(A)
    x0 = rp.uniform_start(200, rng)
    point = rp.classify(A, rp.integrate(A, x0, [1e7], "compiled").x[0])
    assert (point.stability, len(point.eigenvalues)) == ("stable", 199)
    with pytest.raises(ValueError, match="not within 1e-05 of a rest point"):
        rp.classify(A, x0)


def test_a_flag_that_cannot_be_decided_costs_no_rest_point():
    effort = np.arange(20)
    attrition = np.minimum.outer(effort, effort) - effort[:, None] / 2
    points = rp.equilibria(attrition, max_present=2)
    assert len({tuple(np.flatnonzero(point.x)) for point in points}) == 20 + 190
    assert all(np.ptp((attrition @ point.x)[point.x > 0]) < 1e-12 for point in points)
    undecided = [point for point in points if point.isolated is None]
    assert 0 < len(undecided) < 10
    assert "perhaps isolated" in repr(undecided[0])
    assert rp.classify(attrition, undecided[0].x).isolated is None


@pytest.mark.parametrize(("ties", "is_ess"), [(3, False), (17, None)])
def test_an_ess_that_cannot_be_decided_is_not_claimed(ties, is_ess):
    A = np.diag([0.0] + [-1.0] * ties)
    A[1:, 1:] += 2 - 2 * np.eye(ties)  # No species can invade alone, but any two can together.
    point = rp.classify(A, np.eye(ties + 1)[0])
    assert point.is_nash
    assert point.is_ess is is_ess
    assert ("perhaps ESS" in repr(point)) == (is_ess is None)


def test_classify_with_many_ties():
    vertex = np.eye(40)[0]
    assert not rp.classify(np.zeros((40, 40)), vertex).isolated
    assert verdicts(rp.classify(np.diag(vertex - 1), vertex)) == ("marginal", True, True, True)


@settings(max_examples=200)
@given(games() | st.integers(0, 10**6).map(tied_game), st.floats(1e-6, 1e6), st.floats(-1e4, 1e4))
def test_scaling_and_column_shifts_change_nothing(A, scale, shift):
    points, others = rp.equilibria(A), rp.equilibria(scale * (A + shift * np.arange(len(A))))
    assert list(map(verdicts, others)) == list(map(verdicts, points))
    assert_allclose([p.x for p in others], [p.x for p in points], atol=1e-7)


def faces_by_linear_programs(A):
    """Map each face with a rest point inside it to whether it has a Nash point inside it."""
    n, found = len(A), {}
    for mask in range(1, 2**n):
        face = [i for i in range(n) if mask >> i & 1]
        lead = A[:, face] - A[face[0], face]
        at_rest = {"A_eq": lead[face], "b_eq": np.zeros(len(face)), "bounds": (1, None)}
        if linprog(np.ones(len(face)), **at_rest).success:
            found[tuple(face)] = linprog(np.ones(len(face)), lead, np.zeros(n), **at_rest).success
    return found


@settings(max_examples=150)
@given(games(4) | st.integers(0, 10**6).map(tied_game))
@example(np.array([[0, -3, 0, 3], [3, 0, -2, -3], [0, 2, 0, -1], [-3, 3, 1, 0]]))
@example(np.array([[4, 4, 2, -4], [4, 2, 4, -4], [0, 1, -1, 0], [6, 5, 4, -6]]))
def test_faces_with_rest_points_and_with_nash_points_match_linear_programs(A):
    points = rp.equilibria(A)
    found = [(tuple(np.flatnonzero(point.x).tolist()), point.is_nash) for point in points]
    assert sorted(found) == sorted(faces_by_linear_programs(A).items())
    assert any(point.is_nash for point in points)
    for point in points:
        assert np.ptp((A @ point.x)[point.x > 0]) < 1e-9


@pytest.mark.parametrize("seed", [24, 73, 136, 258, 438, 703])
def test_nash_points_are_found_among_columns_of_very_unequal_size(seed):
    A = tied_game(seed)  # Scaling a column moves the rest points, and keeps their faces.
    for scaled in (A, A * 10.0 ** np.arange(len(A))):
        found = {tuple(np.flatnonzero(p.x).tolist()): p.is_nash for p in rp.equilibria(scaled)}
        assert found == faces_by_linear_programs(A)


@given(st.integers(0, 999))
def test_eigenvalues_match_the_jacobian_of_the_field(seed):
    A = np.random.default_rng(seed).normal(size=(4, 4))
    for point in rp.equilibria(A):
        x = point.x
        full = np.diag(A @ x - x @ A @ x) + x[:, None] * (A - (A + A.T) @ x)
        on_simplex = full[:-1, :-1] - full[:-1, -1:]
        assert_allclose(np.poly(point.eigenvalues), np.poly(on_simplex), atol=1e-8)


@given(games(6), st.integers(1, 7))
def test_max_present_keeps_the_start_of_the_whole_list(A, most):
    small = [point for point in rp.equilibria(A) if np.count_nonzero(point.x) <= most]
    assert list(map(repr, rp.equilibria(A, max_present=most))) == list(map(repr, small))


def test_the_pairs_of_a_large_system():
    A = rp.Full(128).sample(np.random.default_rng(0))
    A[5, 99] = A[99, 5] = 2  # Whatever else is stable, these two partners are.
    g, points = rp.attitudes(A), rp.equilibria(A, max_present=2)
    assert len(points) == 128 + np.count_nonzero(g * g.T > 0) // 2
    stable = [point for point in points if point.stability == "stable"]
    assert [5, 99] in [np.flatnonzero(point.x).tolist() for point in stable]
    for point in stable:
        end = rp.integrate(A, (1 - 1e-6) * point.x + 1e-6 / 128, [1e4], "compiled").x[-1]
        assert_allclose(end, point.x, atol=1e-6)


@pytest.mark.parametrize(("n", "most"), [(17, 8), (73, 3), (74, 2), (361, 2), (362, 1)])
def test_too_many_faces_are_refused_with_the_limit_that_works(n, most):
    for asked in (None, most + 1):
        with pytest.raises(ValueError, match=f"max_present={most} or less"):
            rp.equilibria(np.eye(n), max_present=asked)


@pytest.mark.parametrize("bad", [0, 1.5, True])
def test_a_bad_max_present(bad):
    with pytest.raises((ValueError, TypeError), match="max_present must be"):
        rp.equilibria(RPS, max_present=bad)


@pytest.mark.parametrize("seed", range(3))
def test_the_advice_for_a_large_table_of_win_rates_works(seed):
    luck = np.random.default_rng(seed).normal(size=(20, 20))
    wins = 1 / (1 + np.exp(luck.T - luck))
    run = rp.integrate(wins, np.full(20, 1 / 20), np.linspace(5e4, 1e5, 50_000), "compiled")
    with pytest.raises(ValueError, match=r"max_present=.*time average"):
        rp.equilibria(wins)
    with pytest.raises(ValueError, match=r"cycle for ever.*time average"):
        rp.classify(wins, run.x[-1])
    point = rp.classify(wins, run.x.mean(axis=0), tolerance=0.01)
    assert (wins @ point.x).max() == pytest.approx(0.5)  # Nothing beats it.


def test_a_rare_member_is_told_from_a_dying_species():
    # Rock, paper and scissors, one of them rare, and a fourth that loses to all. No pair can rest.
    A = [[0, -0.495, 0.5, 1], [0.495, 0, -0.005, 1], [-0.5, 0.005, 0, 1], [-1, -1, -1, 0]]
    found = rp.classify(A, [0.005, 0.5, 0.49499, 1e-5], tolerance=0.01).x
    assert found == pytest.approx([0.005, 0.5, 0.495, 0])
