"""The edges of bins, and the base from which a curve's tip is measured."""

from dataclasses import replace

import numpy as np
import pytest
from common import NEG

import replicator as rp
from booktools.running.lab import Lab
from booktools.science import curves, tips
from booktools.science import measures as ms

lab = Lab(realizations=2000)


def test_a_species_on_an_edge_belongs_to_the_bin_above():
    run = Lab(realizations=10).run(rp.Diagonal(5, NEG))
    # So few survivors give edges at 40, 50 and 60%, and two of those fall right on species.
    trait = np.array([0, 1, 2, 4, 4, 5, 5, 6, 6, 9] * 5, dtype=float).reshape(10, 5)
    assert np.percentile(trait, [40, 50, 60]).tolist() == [4, 4.5, 5]
    curve = curves.by_rank(run, trait, values=trait)
    drawn = curve.value[~np.isnan(curve.value)]
    np.testing.assert_allclose(drawn, [1, 4, 6.2])


def test_the_end_of_a_falling_curve_must_top_the_moderate_group_to_turn_up():
    run = lab.run(rp.Banded(32, 7, NEG))
    chance = 0.5 - 0.6 * (run.mean_attitude - 0.8)
    lives = np.random.default_rng(0).random(chance.shape) < chance
    falling = replace(run, final_log_x=np.where(lives, 0.0, -99))
    level = ms.rho(falling, ms.MODERATE_ALTRUISTS)
    # This tip lies well above the falling line, but only because the curve levels off.
    assert tips.upturn(falling, tips.Point(1.36, level)).value == pytest.approx(0)


def test_survivors_are_counted_at_the_time_asked_for_or_not_at_all():
    run = lab.run(rp.Banded(32, 7, NEG), size=1 / 10, times=[10, 1000])
    early, late = run.survivors_over_time().value
    assert ms.survivors_at(run, 1000).value == pytest.approx(late)
    assert ms.survivors_at(run, 100).value == pytest.approx((early + late) / 2)
    with pytest.raises(ValueError, match="t = 10000 is outside the run"):
        ms.survivors_at(run, 10_000)
