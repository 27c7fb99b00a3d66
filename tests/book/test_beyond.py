"""The findings beyond the paper, and the tools that measure them."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from common import HETEROCLINIC, NEG, POS, RPS, SIGMAS, START
from scipy.stats import chisquare

import replicator as rp
from booktools.page.comparison import headline
from booktools.running.lab import Lab
from booktools.science import altered, graphs, laws, webs
from booktools.science import measures as ms
from booktools.science.fates import fates
from booktools.science.graphs import tally
from booktools.science.harms import in_own_units

lab = Lab(realizations=6000)


def assert_positive(measure):
    assert measure.value > SIGMAS * measure.error


def test_the_altruists_peak_belongs_to_the_ends():
    band, ring = (lab.run(rp.Banded(32, 7, NEG, periodic)) for periodic in (False, True))
    bulk = np.abs(np.arange(32) - 15.5) < 13
    top, shoulder = (
        ms.survival(band, ms.ranked(band.mean_attitude, group, bulk))
        for group in (ms.EXTREME_ALTRUISTS, ms.MODERATE_ALTRUISTS)
    )
    assert_positive(ms.altruist_peak(band))
    for peak in (ms.altruist_peak(ring), top - shoulder):
        assert peak.value < SIGMAS * peak.error
    assert_positive(ms.egoist_peak(lab.run(rp.Banded(32, 15, POS, True))))


def test_measures_agree_with_the_module_and_pair_their_errors():
    run = lab.run(rp.Banded(32, 7, NEG))
    chosen = run.mean_attitude > 1
    ours, theirs = ms.survival(run, chosen), run.survival_among(chosen)
    assert (ours.value, ours.error) == pytest.approx((theirs.value, theirs.error))
    first, second = ms.survivors(run), ms.survivors(lab.run(rp.Full(32)))
    assert (first - second).error == pytest.approx(np.hypot(first.error, second.error))
    assert (first - first).error == 0


def test_a_tally_reads_what_is_received_along_rows_and_what_is_done_down_columns():
    A = np.array([[-1, 0, 0.5], [-2, -3, 0], [-4, -5, -6]])
    species = tally(Lab(realizations=10).run(rp.Fixed(A)))
    assert (species.enemies == [0, 1, 2]).all()
    assert (species.victims == [2, 1, 0]).all()


def test_survivors_are_counted_within_each_realization():
    # Species 0 harms 1 a little and 3 fatally. Species 2 keeps to itself.
    A = -np.eye(4)
    A[[1, 3], 0] = -0.5, -2
    linked = graphs.linked_survivors(Lab(realizations=10).run(rp.Fixed(A)))
    assert (linked.value, linked.error) == pytest.approx((2 / 3, 0))


@pytest.mark.parametrize(
    ("family", "arguments", "message"),
    [
        (webs.RandomWeb, (32, 4), "odd"),
        (webs.RandomWeb, (1, 1), "2 species"),
        (webs.RandomWeb, (32, 7, 1.5), "from 0 to 1"),
        (webs.RandomWeb, (8, 7, 0.0), "too few pairs"),
        (webs.Hierarchy, (8, 7), "too few pairs"),
        (webs.Balanced, (12, 7), "too few pairs"),
        (webs.Balanced, (32, 1), "3 or more"),
        (altered.WithDiagonal, (rp.Full(3), "bell"), "one of"),
    ],
)
def test_an_impossible_web_is_refused_before_it_is_drawn(family, arguments, message):
    with pytest.raises(ValueError, match=message):
        family(*arguments)


@pytest.mark.parametrize(("n", "k"), [(5, 3), (9, 5), (13, 7), (32, 7)])
def test_crowded_webs_that_are_accepted_can_be_drawn(n, k):
    entries = np.count_nonzero(rp.Banded(n, k, NEG).sample(np.random.default_rng(0))) - n
    assert webs.band_density(n, k) == entries / (n * (n - 1))
    for web in (webs.Balanced(n, k), webs.Hierarchy(n, k), webs.RandomWeb(n, k, 0.0)):
        assert all(np.count_nonzero(A) - n >= entries - 1 for A, _ in lab.systems(web, 100))


@pytest.mark.parametrize(("n", "k"), [(2, 1), (5, 5), (50, 21)])
def test_the_headline_takes_any_size_and_band(n, k):
    families = {
        "row": rp.Banded(n, k, NEG),
        "ring": rp.Banded(n, k, NEG, periodic=True),
        "normal": altered.WithDiagonal(rp.Banded(n, k, NEG), "normal"),
    }
    runs = {name: Lab(realizations=100).run(family) for name, family in families.items()}
    headline(runs | {"own": in_own_units(runs["normal"])}, recounted="own")
    row, _, normal, own = plt.gcf().axes[::2]
    plt.close()
    assert bool(row.patches) == (k > 1)
    assert normal.lines[0].get_ydata().max() < normal.get_ylim()[1]
    x, height = own.lines[0].get_data()
    assert set(x[height > 0]) == {1}


def test_fates_of_known_systems():
    matrices = [RPS - np.eye(3), RPS - 1e-3 * np.eye(3), RPS, HETEROCLINIC]
    found = fates([(A, np.array(START)) for A in matrices], 3e3)
    assert found.tolist() == ["at rest", "settles later", "oscillating", "heteroclinic"]


def test_swings_that_grow_are_heteroclinic_while_still_shallow():
    # Each loss is 1% larger than each gain, so the orbit spirals out slowly.
    A = np.where(RPS < 0, 1.01 * RPS, RPS)
    log_x = rp.integrate(A, START, np.linspace(300, 3000, 200), "compiled").log_x
    assert np.ptp(log_x) < np.log(1e20)  # Depth alone cannot tell it from a cycle.
    assert fates([(A, np.array(START))], 300).tolist() == ["heteroclinic"]


def test_antisymmetric_distribution():
    def p_value(family):
        counts = np.bincount(laws.persistent_counts(lab.systems(family, 600), 1e5), minlength=7)
        odd = counts[1::2]
        return counts[::2].sum() / 600, chisquare(
            odd, laws.antisymmetric_distribution(6)[1::2] * odd.sum()
        ).pvalue

    even, p = p_value(rp.Gaussian(6, gamma=-1))
    assert even < 0.02  # Contests too close to be decided by the end of the run.
    assert p > 1e-4
    assert p_value(rp.Gaussian(6, gamma=0))[1] < 1e-4


@pytest.mark.parametrize(("gamma", "exact"), [(-1, 0.9858), (0, 0.9587), (1, 0.8438)])
def test_gaussian_surviving_fraction(gamma, exact):
    assert laws.surviving_fraction(gamma, 1) == pytest.approx(exact, abs=1e-4)
    fraction = ms.survivors(rp.simulate(rp.Gaussian(200, gamma, 1), 40, seed=0, times=[1e5])) / 200
    assert abs(fraction.value - exact) < SIGMAS * fraction.error + 1 / 200  # The law is for N → ∞.
