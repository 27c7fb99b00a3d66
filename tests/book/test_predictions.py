"""The exact results, webs and counts on which the predictions rest."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from common import MID, NEG, POS, SIGMAS, assert_near, games
from hypothesis import given
from scipy.integrate import quad
from scipy.special import expn
from scipy.stats import ks_2samp, kstest

import replicator as rp
from booktools.running.lab import Lab, stacks_of
from booktools.science import altered, curves, graphs, laws, tips, webs
from booktools.science import measures as ms

lab = Lab(realizations=6000)


def test_the_diagonal_formula_against_exact_values():
    a = np.array([0.6, 1, 1.4])

    def winning(u, a):  # The integral of exp(-s/b) over b is b E₂(s/b).
        return np.exp(-u) * (1 - 1.5 * expn(2, a * u / 1.5) + 0.5 * expn(2, a * u / 0.5)) ** 31

    exact = [quad(winning, 0, 60, args=(own,), epsabs=1e-12)[0] for own in a]
    assert laws.diagonal_rho(-a * 31 / 32, 32, POS) == pytest.approx(exact, abs=1e-9)
    # Against one rival the chance is a / (a + b), averaged over b.
    assert laws.diagonal_rho(-a / 2, 2, POS) == pytest.approx(a * np.log((a + 1.5) / (a + 0.5)))
    assert laws.diagonal_rho([0, 0.3], 32, MID).tolist() == [0, 0]


@pytest.mark.parametrize("n", [2, 8, 32])
def test_stable_pairs_against_the_general_search_and_the_closed_form(n):
    systems = lab.systems(rp.Full(n), 1500)
    counts = laws.stable_pairs(systems)
    for (A, _), count in zip(systems[:20], counts, strict=False):
        stable = [p for p in rp.equilibria(A, max_present=2) if p.stability == "stable"]
        assert len(stable) - len(rp.stable_vertices(A)) == count
    exact = (sum((1 - 2.0**-k) / k for k in range(1, n + 1)) - 2.0**-n / n) / 3
    assert_near(ms.mean(lab.run(rp.Full(n)), counts), exact)


@given(games(8))
def test_room_against_brute_force(A):
    linked = (np.abs(A) == 3) & ~np.eye(len(A), dtype=bool)
    sets = (s for size in range(1, len(A) + 1) for s in itertools.combinations(range(len(A)), size))
    assert graphs.most_strangers(linked) == max(
        len(s) for s in sets if not linked[np.ix_(s, s)].any()
    )


@pytest.mark.parametrize("k", [1, 3, 7, 15, 63])
def test_counts_on_bands(k):
    run = lab.run(rp.Banded(32, k, NEG), size=0.01)
    assert graphs.independence_number(run).value == math.ceil(32 / (k // 2 + 1))
    assert graphs.is_whole(run).all() == (k > 1)
    near = [np.diff(np.flatnonzero(alive)) <= k // 2 for alive in run.survived]
    linked = sum(np.sum(np.append(gaps, False) | np.append(False, gaps)) for gaps in near)
    assert graphs.linked_survivors(run).value == pytest.approx(linked / run.survived.sum())


def test_a_one_way_chain_is_divided():
    chain, loop = (rp.Network({0: [1], 1: [2], 2: last}, NEG) for last in ([], [0]))
    assert not graphs.is_whole(lab.run(chain, size=0.01)).any()
    assert graphs.is_whole(lab.run(loop, size=0.01)).all()
    species = graphs.tally(lab.run(chain, 0.01))
    assert (species.enemies[0].tolist(), species.victims[0].tolist()) == ([0, 1, 1], [1, 1, 0])


@pytest.mark.parametrize("two_way", [0, 0.5, 1])
@pytest.mark.parametrize("hubs", [False, True])
def test_a_random_web_has_the_bands_entries(two_way, hubs):
    links = graphs.links(lab.run(webs.RandomWeb(32, 7, two_way, hubs), size=0.05))
    assert (links.sum(axis=(1, 2)) == 180).all()
    assert ((links & links.transpose(0, 2, 1)).sum(axis=(1, 2)) == 180 * two_way).all()
    assert (links[:, 0].sum() > 2 * links[:, -1].sum()) == hubs


def test_two_tours_are_one_way_regular_and_whole():
    links = graphs.links(run := lab.run(webs.TwoTours(32), size=0.02))
    assert (links.sum(axis=1) == 2).all()
    assert (links.sum(axis=2) == 2).all()
    assert not (links & links.transpose(0, 2, 1)).any()
    assert graphs.is_whole(run).all()


def test_a_balanced_web_is_one_way_with_as_many_enemies_as_victims():
    links = graphs.links(lab.run(webs.Balanced(32, 7), size=0.02))
    assert (links.sum(axis=1) == links.sum(axis=2)).all()
    assert not (links & links.transpose(0, 2, 1)).any()
    assert (abs(links.sum(axis=(1, 2)) - 180) < 15).all()
    with pytest.raises(ValueError, match="too few pairs"):
        webs.Balanced(4, 7).sample(np.random.default_rng(0))


def test_harm_in_a_hierarchy_runs_downhill():
    links = graphs.links(lab.run(webs.Hierarchy(32, 7), size=0.02))
    assert (links.sum(axis=(1, 2)) == 180).all()
    assert not np.triu(links).any()


@pytest.mark.parametrize("name", altered.DISTRIBUTIONS)
def test_another_diagonal_follows_its_distribution_and_keeps_the_links(name):
    distribution, band = altered.DISTRIBUTIONS[name], rp.Banded(32, 7, NEG)
    assert distribution.mean() == pytest.approx(1, abs=1e-3)
    variance = np.expm1(1 / 4) if name == "lognormal" else 1 / 12
    assert distribution.var() == pytest.approx(variance, rel=0.01)
    redrawn, _ = stacks_of(lab.run(altered.WithDiagonal(band, name), 0.02, paired_with=band))
    usual, _ = stacks_of(lab.run(band, 0.02))
    is_diagonal = np.eye(band.n, dtype=bool)
    assert kstest(-redrawn[:, is_diagonal].ravel(), distribution.cdf).pvalue > 1e-4
    assert (redrawn[:, ~is_diagonal] == usual[:, ~is_diagonal]).all()


@pytest.mark.parametrize("family", [rp.Banded(8, 3, NEG), rp.Banded(8, 5, POS, True)])
@pytest.mark.parametrize("sign", [-1, 1])
def test_a_planted_tip_fares_as_one_that_was_waited_for(family, sign):
    plain = lab.run(family, size=8)
    G, alive = (v.reshape(-1, 8 * tips.COMMUNITIES) for v in (plain.mean_attitude, plain.survived))
    extreme = np.arange(len(G)), np.argmax(sign * G, axis=1)
    planted = lab.run(tips.WithTip(family, sign), size=1 / 2)
    assert ks_2samp(G[extreme], planted.mean_attitude[:, 0]).pvalue > 1e-4
    waited = ms.mean(plain, alive[extreme])
    assert_near(ms.mean(planted, planted.survived[:, 0]), waited.value, waited.error)


def test_averages_by_attitude_agree_with_the_modules():
    run = lab.run(rp.Banded(32, 7, NEG))
    lower = np.array([0, 0.5, 1.5, 3, 6, 10, 16, 23, 31, 40])  # 0.1% would hold 55 survivors.
    edges = np.percentile(run.mean_attitude, [*lower, 50, *100 - lower[::-1]])
    ours, theirs = curves.by_rank(run), run.survival_by_attitude(edges)
    assert np.all((edges[:-1] < ours.x) & (ours.x < edges[1:]))
    np.testing.assert_allclose([ours.value, ours.error], [theirs.value, theirs.error])


@pytest.mark.parametrize("slope", [-0.3, 0.3])
def test_a_straight_curve_has_no_abrupt_maximum(slope):
    run = lab.run(rp.Banded(32, 7, NEG))

    def line(G):
        return 0.3 + slope * (G - 0.8)

    lives = np.random.default_rng(0).random(run.survived.shape) < line(run.mean_attitude)
    straight = replace(run, final_log_x=np.where(lives, 0.0, -99))
    for G in (0.26, 1.36):
        on_it, above = (tips.Point(G, ms.Measure(line(G) + rise)) for rise in (0, 0.4))
        assert (upturn := tips.upturn(straight, on_it)).value < SIGMAS * upturn.error
        assert tips.upturn(straight, above).value > 0.3
