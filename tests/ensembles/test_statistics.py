import sys

import numpy as np
import pandas as pd
import pytest
from common import NEG, SIGMAS, python
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import replicator as rp
from replicator._ensembles.statistics import ratio_curve


@pytest.fixture(scope="module")
def run():
    return rp.simulate(rp.Banded(32, 7, NEG), 300, seed=0)


def test_mean_survivors(run):
    curve = run.survivors_over_time()
    assert_allclose(curve.value, run.survivor_counts.mean(axis=0))
    assert_allclose(curve.error, stats.sem(run.survivor_counts), atol=1e-12)
    assert run.mean_survivors().value == pytest.approx(run.survived.sum(axis=1).mean())


def test_densities_and_their_ratio(run):
    n, n_s, rho = run.attitude_density(12), run.survivor_density(12), run.survival_by_attitude(12)
    assert_allclose(n.value, np.histogram(run.mean_attitude, 12, density=True)[0])
    assert n_s.value.sum() * (n.x[1] - n.x[0]) == pytest.approx(run.survived.mean())
    assert_allclose(rho.value, n_s.value / n.value)


def test_received_attitude_and_masks(run):
    expected = stats.binned_statistic(run.received_attitude.ravel(), run.survived.ravel(), bins=5)
    assert_allclose(run.survival_by_received_attitude(5).value, expected.statistic)
    first = np.arange(32) == 0
    assert run.survival_among(first).value == pytest.approx(run.survival_by_species()[0].value)
    assert run.survival_by(run.mean_attitude, 1, where=first).value == run.survived[:, 0].mean()


def test_a_bin_holds_its_left_edge_and_the_last_its_right_too():
    run = rp.simulate(rp.Fixed(np.diag([-1, -1, -1]) + np.c_[[0, -9, 0]]), 2, seed=0)
    assert_array_equal(run.survived, [[True, False, True]] * 2)
    assert_array_equal(run.survival_by([0, 1, 2], bins=[0, 1, 2]).value, [1, 0.5])


def test_empty_bins_are_nan_and_thin(run):
    curve = run.survival_by_attitude([-9, -8, 8])
    assert np.isnan([curve.value[0], curve.error[0]]).all()
    assert_array_equal(curve.thin, [True, False])


def test_errors_allow_for_shared_fates():
    # Each column is one experiment in which the ten or so species of a realization act as one.
    rng, experiments = np.random.default_rng(0), 2000
    trials = rng.poisson(10, (200, experiments))
    curve = ratio_curve(np.arange(experiments), trials * (rng.random(trials.shape) < 0.3), trials)
    assert curve.error.mean() == pytest.approx(
        curve.value.std(), rel=SIGMAS / np.sqrt(2 * experiments)
    )


def test_one_realization_has_no_error_bar():
    assert np.isnan(rp.simulate(rp.Full(4), 1, seed=0).mean_survivors().error)


def test_bad_arguments(run):
    with pytest.raises(ValueError, match="increasing"):
        run.survival_by_attitude([1, 0])
    with pytest.raises(ValueError, match="trait must have shape"):
        run.survival_by(np.ones(5))
    with pytest.raises(TypeError, match="boolean"):
        run.survival_among(np.arange(32))


def test_an_estimate_converts_and_formats_as_its_value():
    estimate = rp.Estimate(0.41237, 0.0183)
    assert float(estimate) == 0.41237
    assert [f"{estimate:.2f}", f"{estimate:.0%}", f"{estimate:6.1f}"] == ["0.41", "41%", "   0.4"]
    assert f"{estimate}" == "0.412 ± 0.018"


def test_an_ensembles_table_has_a_row_for_each_species_of_each_realization(run):
    table = run.to_frame()
    quantities = ["mean_attitude", "received_attitude", "final_log_x", "survived"]
    assert list(table) == ["realization", "species", *quantities]
    assert len(table) == 300 * 32
    for name in quantities:
        grid = table.pivot(index="realization", columns="species", values=name)
        assert_array_equal(grid, getattr(run, name), strict=True)


def test_a_table_names_the_species_and_keeps_their_order():
    names = ["wolf", "007", "$x$"]
    A = pd.DataFrame([[0, 0, 0], [1, 1, 1], [0, 0, 0]], names, names)
    table = rp.simulate(rp.Fixed(A), 2, seed=0).to_frame()
    assert table.species.tolist() == names * 2
    assert table.species[table.survived].tolist() == ["007", "007"]


def test_a_curves_table_has_a_column_for_each_array(run):
    curve = run.survival_by_attitude(np.linspace(-1, 3, 30))
    table = curve.to_frame()
    assert list(table) == ["x", "value", "error", "realizations", "thin"]
    assert table.value.isna().any()  # An empty bin keeps its row.
    for name in table:
        assert_array_equal(table[name], getattr(curve, name), strict=True)


def test_editing_a_table_leaves_the_results_alone(run):
    curve = run.survivors_over_time()
    species, points = run.to_frame(), curve.to_frame()
    species.loc[:, "final_log_x"] = 1.0
    points.loc[:, "value"] = -1.0
    assert run.final_log_x.max() <= 0 < curve.value.min()


def test_pandas_is_needed_only_for_a_table(run, monkeypatch):
    assert "pandas" not in python("import sys, replicator; print(*sys.modules)").split()
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        run.to_frame()
