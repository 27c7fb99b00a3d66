import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import replicator as rp

R, B, N0 = np.array([0.8, -0.6]), np.array([[0, -0.4], [0.05, 0]]), np.array([20.0, 1])
AT_10, AT_200 = [22.93768, 1.195512], [7.66495, 0.906134]
powers = st.integers(-12, 12).map(lambda exponent: 10.0**exponent)


@settings(max_examples=12)
@given(powers, powers, powers)
def test_predator_and_prey_in_any_units(prey, predator, day):
    units, times = np.array([prey, predator]), np.array([0, 10, 200]) * day
    run = rp.integrate_lotka_volterra(R / day, B / units / day, N0 * units, times)
    assert_allclose(run.densities / units, [N0, AT_10, AT_200], rtol=1e-6)
    assert run.times.tolist() == times.tolist()


def test_species_are_matched_by_name():
    table = pd.DataFrame(B, ["hare", "lynx"], ["hare", "lynx"]).iloc[:, ::-1]
    r = pd.Series({"lynx": -0.6, "hare": 0.8})
    run = rp.integrate_lotka_volterra(r, table, {"lynx": 1, "hare": 20}, [10])
    assert run.names == ("hare", "lynx")
    assert_allclose(run.densities, [AT_10], rtol=1e-6)
    alone = rp.integrate_lotka_volterra(r, table, {"hare": 20}, [200])
    assert_allclose(alone.densities, [[20 * np.exp(160), 0]], rtol=1e-7)
    unnamed = rp.integrate_lotka_volterra(r[::-1], B, pd.Series({"lynx": 1, "hare": 20}), [10])
    assert_allclose(unnamed.densities, [AT_10], rtol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_a_stiff_fit_needs_few_steps(seed):
    rng, times = np.random.default_rng(seed), [1, 23, 1e5]
    r, K = 10 ** rng.uniform(-3, 4, 8), 10 ** rng.uniform(3, 12, 8)
    B = -r[:, None] * (np.eye(8) + rng.uniform(-0.05, 0.15, (8, 8))) / K
    run = rp.integrate_lotka_volterra(r, B, K / 100, times, max_steps=20_000)
    direct = solve_ivp(
        lambda _, y: r + B @ np.exp(y),
        (0, times[-1]),
        np.log(K / 100),
        "Radau",
        times,
        rtol=1e-10,
        atol=1e-10,
        first_step=1e-6,
    )
    assert_allclose(run.densities, np.exp(direct.y.T), rtol=1e-6, atol=1e-100)


def test_a_very_rare_species_arrives_on_time():
    times = np.array([600, 670, 1e12])
    run = rp.integrate_lotka_volterra([1], [[-1e-11]], [1e-280], times)
    assert_allclose(run.densities[:, 0], 1e11 / (1 + 1e291 * np.exp(-times)), rtol=1e-6)


@pytest.mark.parametrize(
    ("r", "B", "n0", "when"),
    [
        ([1, 1], [[-1, 3], [3, -1]], [1, 1], np.log(1.5)),
        ([1, 1], [[-1e-11, 3e-11], [3e-11, -1e-11]], [1e11, 1e11], np.log(1.5)),
        ([1, 1], [[0, 1], [1, 0]], [1, 1], np.log(2)),
        ([0], [[1]], [1e-9], 1e9),
        ([1e-6], [[1]], [1e-200], 194e6 * np.log(10)),
    ],
)
def test_a_blow_up_gives_its_time(r, B, n0, when):
    with pytest.raises(rp.IntegrationError, match="blow up") as error:
        rp.integrate_lotka_volterra(r, B, n0, [0.1, 1e10])
    assert float(re.search(r"t = ([^,]+)", str(error.value))[1]) == pytest.approx(when, rel=1e-6)
    assert np.isfinite(rp.integrate_lotka_volterra(r, B, n0, [0.999 * when]).densities).all()


@pytest.mark.parametrize("B", [[[0, 0], [0, 0]], [[0, 0], [1, -1]], [[-1, 1], [1, -1]]])
def test_endless_growth_is_an_error_and_not_an_infinity(B):
    with pytest.raises(rp.IntegrationError, match="blow up"):
        rp.integrate_lotka_volterra([1, 1], B, [1, 2], [1e4], max_steps=20_000)


def test_other_failures_keep_their_names():
    with pytest.raises(rp.IntegrationError, match="step limit"):
        rp.integrate_lotka_volterra(R, B, N0, [2000], max_steps=100)
    with pytest.raises(ValueError, match=r"n0\[1\] is -1"):
        rp.integrate_lotka_volterra(R, B, [20, -1], [1])
    with pytest.raises(ValueError, match=r"r must have shape \(2,\)"):
        rp.integrate_lotka_volterra([1], B, N0, [1])


def test_a_late_failure_at_rest_is_no_blow_up():
    # By then the predator's gains, times t, are as vast as in a blow-up.
    with pytest.raises(rp.IntegrationError, match=r"step limit.* at t = \S+e\+(1[3-9]|[2-9]\d) "):
        rp.integrate_lotka_volterra([1, -0.5], [[-1, -1], [1, 0]], [1, 1], [1e300], max_steps=300)


@pytest.mark.filterwarnings("error")
def test_dicts_beside_a_plain_matrix_give_its_order_and_say_so():
    r, B = [0.8, -0.6], [[0, -0.4], [0.05, 0]]
    rates, n0 = {"hare": 0.8, "lynx": -0.6}, {"hare": 20, "lynx": 1}
    for call in ((rates, B, n0), (rates, B, {"lynx": 1, "hare": 20}), (r, B, n0)):
        with pytest.warns(UserWarning, match="order .*'hare', 'lynx'") as caught:
            run = rp.integrate_lotka_volterra(*call, [10])
        assert caught[0].filename == __file__
        assert run.names == ("hare", "lynx")
        assert_allclose(run.densities, [[22.938, 1.196]], atol=5e-4)
    with pytest.warns(UserWarning, match="order .*'lynx', 'hare'"):
        rp.integrate_lotka_volterra(rates, B, pd.Series(n0)[::-1], [0])
    named = rp.integrate_lotka_volterra(rates, rp.LabelledMatrix(B, tuple(rates)), n0, [10])
    assert_allclose(named.densities, run.densities)
    with pytest.raises(ValueError, match=r"unmatched: \['lynx'\]"):
        rp.integrate_lotka_volterra(r, B, {"lynx": 1}, [10])
    alone = rp.integrate_lotka_volterra(r, B, {1: 5.0}, [10])
    assert_allclose(alone.densities, [[0, 5 * np.exp(-6)]])


@pytest.mark.parametrize(
    ("r", "crowding", "start", "end", "expected"),
    [
        (1, -1e-100, 1e-250, 900, 1e100),
        (-1, 0, 1e300, 1000, 10 ** (300 - 1000 / np.log(10))),
        (1, 0, 1e-250, 600, 10 ** (600 / np.log(10) - 250)),
        (1e-300, -1, 1, 5, 1 / 6),
        (1e-300, -1, 1e13, 5, 0.2),
        (1, -1e140, 1e-300, 500, 1e-140),
    ],
)
def test_densities_at_extreme_scales(r, crowding, start, end, expected):
    run = rp.integrate_lotka_volterra([r], [[crowding]], [start], [0, end])
    assert_allclose(run.densities[:, 0], [start, expected], rtol=1e-6)


@settings(max_examples=30)
@given(
    st.integers(-300, 1), st.integers(-140, 140), st.integers(-150, 12), st.sampled_from([1, -1])
)
def test_logistic_growth_at_any_scale(rate, unit, start, sign):
    r, crowding, n0, end = sign * 10.0**rate, 10.0**-unit, 10.0 ** (start + unit), 5
    expected = np.exp(r * end) / (1 / n0 + crowding * np.expm1(r * end) / r)
    run = rp.integrate_lotka_volterra([r], [[-crowding]], [n0], [end])
    assert_allclose(run.densities, [[expected]], rtol=1e-6)


def test_densities_beyond_floats_are_errors():
    with pytest.raises(rp.IntegrationError, match="blow up"):
        rp.integrate_lotka_volterra([1], [[0]], [1e300], [100])
    with pytest.raises(ValueError, match=r"n0\[0\] is over 1e\+200 times"):
        rp.integrate_lotka_volterra([1], [[-1]], [1e250], [1])
