"""The unit of counting, the harm that no unit changes, and the families that test it."""

import numpy as np
import pytest
from common import MID, NEG, POS, SIGMAS
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import kstest, norm, uniform

import replicator as rp
from booktools.running.lab import Lab, stacks_of
from booktools.science import altered, webs
from booktools.science import measures as ms
from booktools.science.harms import harms, in_own_units

lab = Lab(realizations=3000)
RING = rp.Banded(12, 5, NEG, periodic=True)
OFF_DIAGONAL = ~np.eye(12, dtype=bool)
units = arrays(float, 12, elements=st.floats(0.01, 100))


def drawn(family, seed=0):
    return family.sample(np.random.default_rng(seed))


def ten_runs_of(A):
    return Lab(realizations=10, horizon=1).run(rp.Fixed(A))


def test_harm_is_received_along_rows_and_done_down_columns():
    found = harms(ten_runs_of([[-1, 0, -3], [-2, -4, 0], [-5, -6, -2]]))
    assert_allclose(found.self_limitation[0], [1, 4, 2])
    assert_allclose(found.received[0], [3 / 2, 2, 5 + 6 / 4])
    assert_allclose(found.done[0], [7, 6 / 4, 3 / 2])


@given(units, st.integers(0, 99))
def test_a_change_of_unit_scales_g_and_leaves_the_harms_alone(c, seed):
    A = drawn(RING, seed)
    before, after = ten_runs_of(A), ten_runs_of(A * c)
    assert_allclose(after.mean_attitude, c * before.mean_attitude)
    assert_allclose(harms(after).received, harms(before).received)
    assert_allclose(harms(after).done, harms(before).done)


def test_own_units_are_those_of_the_matrix_with_a_unit_diagonal():
    run = lab.run(altered.WithDiagonal(webs.Hierarchy(12, 5), "lognormal"), size=0.01)
    A, _ = stacks_of(run)
    recounted = A / -np.diagonal(A, axis1=1, axis2=2)[:, None, :]
    own = in_own_units(run)
    assert_allclose(own.mean_attitude, rp.mean_attitude(recounted), atol=1e-12)
    assert_allclose(own.received_attitude, rp.received_attitude(recounted), atol=1e-12)
    assert_array_equal(own.survived, run.survived)


def test_own_units_are_refused_if_a_species_does_not_limit_itself():
    with pytest.raises(ValueError, match="limit themselves"):
        in_own_units(lab.run(rp.Banded(12, 5, MID), size=0.01))


def test_the_same_species_survive_in_own_units_if_the_start_is_converted():
    def survivors(A, x0):
        return lab.integrate(A, x0 / x0.sum(), [1e4]).survivors()[-1]

    converted = []
    unconverted = []
    for A, x0 in lab.systems(rp.Banded(32, 7, NEG), 300):
        s = -A.diagonal()
        usual = survivors(A, x0)
        converted.append((survivors(A / s, x0 * s) == usual).all())
        unconverted.append((survivors(A / s, x0) == usual).all())
    # A few species are near the threshold at the end, and the unit shifts both it and the clock.
    assert np.mean(converted) > 0.93
    assert np.mean(unconverted) < 0.85


def test_own_units_bring_back_the_peak_that_a_normal_diagonal_hides():
    run = lab.run(altered.WithDiagonal(rp.Banded(32, 7, NEG), "normal"))
    hidden, restored = ms.altruist_peak(run), ms.altruist_peak(in_own_units(run))
    assert hidden.value < SIGMAS * hidden.error
    assert restored.value > SIGMAS * restored.error


@pytest.mark.parametrize(
    ("change", "entries"),
    [
        ("limits itself more", [(0, 0)]),
        ("harms others less", [(1, 0), (2, 0), (10, 0), (11, 0)]),
        ("spares one side", [(1, 0), (2, 0)]),
        ("is spared by one side", [(0, 1), (0, 2)]),
        ("both, as at an end", [(0, 1), (0, 2), (1, 0), (2, 0)]),
    ],
)
def test_a_change_touches_just_its_own_entries(change, entries):
    before, after = drawn(RING), drawn(altered.Changed(RING, change, side=2))
    assert list(map(tuple, np.argwhere(after != before))) == entries
    gain = rp.mean_attitude(after)[0] - rp.mean_attitude(before)[0]
    assert gain == 0 if change == "is spared by one side" else gain > 0


def test_an_unknown_change_is_refused():
    with pytest.raises(ValueError, match="one of"):
        altered.Changed(RING, "sulks")


@pytest.mark.parametrize("opposed", [False, True])
def test_mirrored_links_keep_their_distribution_and_answer_each_other(opposed):
    A, _ = stacks_of(lab.run(altered.Mirrored(RING, opposed), size=0.05))
    is_below = np.tril(drawn(RING) != 0, k=-1)
    links, answers = A[:, is_below], A.transpose(0, 2, 1)[:, is_below]
    assert_allclose(answers, -2 - links if opposed else links)
    assert kstest(links.ravel(), uniform(-1.5, 1).cdf).pvalue > 1e-4
    assert (np.diagonal(A, axis1=1, axis2=2) == -1).all()
    assert_array_equal(A[0] != 0, drawn(RING) != 0)


def test_stronger_links_leave_the_diagonal_alone():
    before, after = drawn(RING), drawn(altered.Stronger(RING, 3))
    assert_array_equal(after[OFF_DIAGONAL], 3 * before[OFF_DIAGONAL])
    assert_array_equal(after.diagonal(), before.diagonal())


def test_normal_entries_keep_the_band_and_its_mean_and_variance():
    band = rp.Banded(100, 15, POS)
    A = drawn(altered.Normal(band))
    assert_array_equal(A != 0, drawn(band) != 0)
    assert kstest(A[A != 0], norm(1, 12**-0.5).cdf).pvalue > 1e-4
