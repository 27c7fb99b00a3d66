"""Verdicts on games whose entries span many orders of magnitude, against exact fractions."""

import numpy as np
import pytest
from by_fractions import verdicts_by_face
from common import RPS
from scipy import sparse

import replicator as rp
from replicator._theory import exact


def wide_game(seed, most=4):
    """Whole numbers of up to 13 digits that nearly or quite cancel, often with a structure."""
    rng = np.random.default_rng(seed)
    n = rng.integers(2, most + 1)
    small, large, other = rng.integers(-2, 3, (3, n, n))
    powers = 10 ** rng.integers(0, 13, (n, n))
    A = [
        small + large * powers[0, 0],
        large * powers,
        small + large * powers[:1],
        large * powers[:, :1],
        small * (other == 0) + (large > 0) * powers[0, 0],
        small,
    ][rng.integers(6)]
    kinds = rng.integers(0, n, n)
    return [A, A, A + A.T, A - A.T, A[np.ix_(kinds, kinds)], A[kinds]][rng.integers(6)]


def verdicts(point):
    return point.stability, point.is_nash, point.is_ess, point.isolated


def assert_verdicts(A, truth):
    points = {tuple(np.flatnonzero(point.x).tolist()): point for point in rp.equilibria(A)}
    assert points.keys() == truth.keys()
    for face, point in points.items():
        stability, *others = truth[face]
        if stability is ...:  # It varies along the continuum, whose own eigenvalue is 0.
            assert point.stability in ("marginal", "unstable")
            stability = point.stability
        else:
            again = rp.classify(A, point.x, tolerance=1e-9)
            assert point.isolated is False or verdicts(again) == verdicts(point)
        assert verdicts(point) == (stability, *others), face


@pytest.mark.parametrize("first_seed", range(0, 300, 50))
def test_whole_numbers_and_short_decimals_get_the_exact_verdicts(first_seed):
    for seed in range(first_seed, first_seed + 50):
        A = wide_game(seed)
        truth = verdicts_by_face(A.tolist())
        assert_verdicts(A, truth)
        if np.abs(A).max() < 1e12:
            assert_verdicts(A / 1000, truth)


@pytest.mark.parametrize("size", [2e5, 2e8, 2e14])
def test_a_slow_invader_beside_large_payoffs(size):
    rows = [[0, size + 1, -1], [size, 0, -1]]
    edge = np.array([size + 1, size, 0]) / (2 * size + 1)
    repelled = rp.classify([*rows, [-1, size + 2, 0]], edge)
    assert verdicts(repelled) == ("stable", True, True, True)
    assert repelled.eigenvalues[0] == pytest.approx(-1 / (2 * size + 1), rel=1e-3, abs=0)
    invaded = rp.classify([*rows, [1, size, 0]], edge)
    assert verdicts(invaded) == ("unstable", False, False, True)
    assert invaded.eigenvalues[0] == pytest.approx(1 / (2 * size + 1), rel=1e-3, abs=0)


def test_rounded_entries_tie_only_within_their_own_rounding():
    slow = np.pi * np.array([[0, 200001, -1], [200000, 0, -1], [-1, 200002, 0]])
    assert verdicts(rp.classify(slow, [0.5, 0.5, 0])) == ("stable", True, True, True)
    assert rp.equilibria(np.pi * RPS + np.e)[-1].stability == "marginal"
    assert rp.equilibria(np.pi * RPS - 1e-11 * np.eye(3))[-1].stability == "stable"


@pytest.mark.parametrize("seed", range(10))
def test_rounded_rows_of_very_unequal_size(seed):
    rng = np.random.default_rng(seed)
    rates = 10 ** rng.uniform(-9, 0, 3)
    B = -rates[:, None] * (np.eye(3) + rng.uniform(0, 0.9, (3, 3)))
    A = rp.from_lotka_volterra(rates, B)
    assert_verdicts(A, verdicts_by_face(A.tolist()))


def test_a_tie_that_floats_cannot_decide_on_a_large_face_is_none():
    n = 40
    A = np.zeros((n + 1, n + 1))
    A[:n, :n] = -np.eye(n)
    A[:2, :2] = -0.5 - 1e-7 * np.pi * np.array([[1, -1], [-1, 1]])  # Two near twins.
    x = np.append(np.full(n, 1 / n), 0)
    A[n] = A[0]
    point = rp.classify(A, x)
    assert verdicts(point) == (None,) * 4
    assert repr(point).endswith("perhaps stable, perhaps ESS, perhaps isolated)")
    A[n] -= 0.1
    assert rp.classify(A, x).is_nash


def test_an_ess_is_isolated_however_many_species_tie_with_it():
    A = np.pad(np.ones((20, 20)) - 30 * np.eye(20), (1, 0))
    assert verdicts(rp.classify(A, np.eye(21)[0])) == ("marginal", True, True, True)


@pytest.mark.parametrize(
    ("roots", "expected"),
    [
        ([-1, -2, -1 + 3j, -1 - 3j], "stable"),
        ([-1, 2j, -2j, 2j, -2j], "marginal"),
        ([0, 0, 0, -3], "marginal"),
        ([1, -1, -2], "unstable"),
        ([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j], "unstable"),
        ([0, 1j, -1j, 1], "unstable"),
    ],
)
def test_rouths_test_with_roots_on_and_about_the_axis(roots, expected):
    companion = np.eye(len(roots), k=-1, dtype=int)
    companion[0] = -np.poly(roots).real[1:].round()
    assert exact.stability(companion.astype(object)) == expected


def test_a_large_sparse_matrix_is_refused_without_being_made_dense(monkeypatch):
    monkeypatch.setattr(sparse.csr_array, "toarray", lambda _: pytest.fail("it was made dense"))
    with pytest.raises(ValueError, match="12000 species"):
        rp.equilibria(-sparse.eye_array(12_000))
