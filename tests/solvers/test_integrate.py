import re

import numpy as np
import pytest
from common import HETEROCLINIC, MID, NEG, RPS, START, systems
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse import csr_array

import replicator as rp
from replicator._solvers import rk2, stepper
from replicator._theory.equation import frequencies, project

ADAPTIVE = ["solve_ivp", "compiled"]
adaptive = pytest.mark.parametrize("method", ADAPTIVE)
every_method = pytest.mark.parametrize("method", [*ADAPTIVE, "rk2"])
RPS_AT_50 = (0.182267264, 0.459642787, 0.358089949)


@adaptive
@pytest.mark.parametrize(
    ("A", "t"),
    [
        (RPS, 50),
        (RPS - 1, 50),
        (RPS * 1e6, 50e-6),
        (RPS * 1e-6, 50e6),
        (RPS + 1e6, 50),
        (RPS * 1e100, 50e-100),
    ],
)
def test_offsets_and_units_change_neither_the_answer_nor_the_work(method, A, t):
    x = rp.integrate(A, START, [t], method, max_steps=800).x[0]
    assert_allclose(x, RPS_AT_50, rtol=0, atol=1e-6)


@adaptive
def test_a_rare_species_keeps_its_digits(method):
    run = rp.integrate([[8, 2], [5, 3]], [0.5, 0.5], [10, 1000], method)
    assert_allclose([run.x[0, 1], run.log_x[1, 1]], [4.7373e-13, -2998.378], rtol=1e-4)


@adaptive
def test_a_heteroclinic_cycle_outlives_underflow(method):
    run = rp.integrate(HETEROCLINIC, START, [5000, 1e4], method)
    assert_allclose(
        run.log_x, [[-957.58, -4016.77, 0], [0, -1886.72, -8085.54]], rtol=1e-4, atol=1e-9
    )


@adaptive
def test_integer_matrix(method):
    run = rp.integrate([[3, 2, 3], [4, 1, 1], [2, 3, 1]], [0.2, 0.1, 0.7], [10], method)
    assert_allclose(run.x[0], [0.521712377, 0.469374762, 0.008912861], rtol=0, atol=1e-6)


@every_method
def test_an_absent_species_stays_absent_and_a_rare_one_invades(method):
    A = [[1, 2], [4, 4]]
    assert_array_equal(rp.integrate(A, [1, 0], [1, 100], method).x, [[1, 0], [1, 0]])
    assert_allclose(rp.integrate(A, [0.99999, 0.00001], [100], method).x, [[0, 1]], atol=1e-9)


@every_method
def test_a_rounded_start_is_renormalized_and_times_may_repeat(method):
    run = rp.integrate(RPS, [0.333] * 3, [0, 0, 2, 2], method)
    assert_allclose(run.x, np.full((4, 3), 1 / 3))
    assert_allclose(rp.integrate(RPS, START, [0], method).x, [START])


@every_method
def test_one_species_and_no_interaction(method):
    assert_array_equal(rp.integrate([[2]], [1], [0, 5], method).x, [[1], [1]])
    assert_allclose(rp.integrate(np.zeros((3, 3)), START, [1e4], method).x, [START])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x0": (0.8, 0.9, 0.25)}, "divide by the sum"),
        ({"x0": (0, 0, 0)}, "no species is present"),
        ({"x0": (1.1, -0.1, 0)}, r"x0\[1\].*negative"),
        ({"x0": (0.5, 0.5)}, r"x0 must have shape \(3,\)"),
        ({"A": RPS * np.nan}, r"A\[0, 0\] is nan"),
        ({"A": RPS + np.inf}, "finite"),
        ({"A": np.ma.masked_equal(RPS, 0)}, "masked"),
        ({"A": RPS[:2]}, "square"),
        ({"A": [[]]}, "empty"),
        ({"A": [[1, 2], [3]]}, "ragged"),
        ({"A": lambda x: x * np.nan}, "fitness.*nan"),
        ({"A": lambda x: x * np.nan, "method": "rk2"}, "fitness.*nan"),
        ({"A": lambda x: 1.0}, "must return shape"),
        ({"times": [2, 1]}, "sorted"),
        ({"times": [-1, 1]}, "negative"),
        ({"times": []}, "non-empty"),
        ({"method": "euler"}, "method must be"),
        ({"dt": 0.1}, "only to method='rk2'"),
        ({"renormalize": False}, "only to method='rk2'"),
        ({"method": "rk2", "rtol": 1e-3}, "do not apply"),
        ({"method": "rk2", "dt": 0}, "dt must lie"),
        ({"method": "rk2", "dt": 50, "times": [100]}, "lower dt"),
        ({"cutoff": 0.5}, "cutoff must lie"),
    ],
)
def test_bad_values_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        rp.integrate(**{"A": RPS, "x0": START, "times": [1]} | change)


@pytest.mark.parametrize(
    "change",
    [{"A": RPS * 1j}, {"A": "game.csv"}, {"x0": None}, {"A": np.sin, "method": "compiled"}],
)
def test_wrong_types(change):
    with pytest.raises(TypeError, match=next(iter(change))):
        rp.integrate(**{"A": RPS, "x0": START, "times": [1]} | change)


@every_method
def test_the_step_limit_is_stated(method):
    with pytest.raises(rp.IntegrationError, match="step limit, max_steps = 20"):
        rp.integrate(RPS, START, [1000], method, max_steps=20)


def test_integrate_many_matches_one_by_one_and_names_a_failure():
    matrices, starts = [0 * RPS, 0 * RPS, RPS], [START] * 3
    log_x = rp.integrate_many(matrices, starts, [1, 50])
    assert_array_equal(log_x[2], rp.integrate(RPS, START, [1, 50], "compiled").log_x)
    with pytest.raises(rp.IntegrationError, match="realization 2"):
        rp.integrate_many(matrices, starts, [1000], max_steps=20)
    with pytest.raises(ValueError, match=r"\(R, N, N\) and \(R, N\)"):
        rp.integrate_many(matrices, starts[:2], [1])


@pytest.mark.parametrize(("method", "options"), [("solve_ivp", {}), ("rk2", {"dt": 1e-3})])
def test_a_nonlinear_fitness_function(method, options):
    # With f = -log x, the log ratio of any two species decays as exp(-t).
    x = rp.integrate(lambda x: -np.log(x), START, [2], method, **options).x[0]
    exact = np.array(START) ** np.exp(-2)
    assert_allclose(x, exact / exact.sum(), atol=1e-6)


def test_the_projection_runs_after_every_step_and_its_result_is_used():
    from scipy.integrate import solve_ivp

    seen = []

    def onto_simplex(t, y):
        seen.append(t)
        return project(y)

    solution = solve_ivp(
        lambda t, y: RPS @ frequencies(y) + 0.01,  # This field leads off the simplex.
        (0, 20),
        np.log(START),
        method=stepper.ProjectedStepper,
        jac=None,
        callback=onto_simplex,
        dense_output=True,
    )
    assert seen == list(solution.t[1:])
    assert_allclose(np.exp(solution.y).sum(axis=0), 1, atol=1e-14)
    assert_allclose(solution.sol(solution.t), solution.y, atol=1e-12)


def test_integrate_hands_each_method_a_state_on_the_simplex(monkeypatch):
    sums, step = {stepper._Explicit: [], stepper._Implicit: []}, stepper.ProjectedStepper._step_impl

    def watched(solver):
        result = step(solver)
        sums[type(solver.inner)].append(np.exp(solver.inner.dense_output()(solver.t)).sum())
        return result

    monkeypatch.setattr(stepper.ProjectedStepper, "_step_impl", watched)
    rp.integrate([[0, 3, 0], [1, 0, 0], [0.751, 0.751, 0]], START, [1e4], rtol=1e-2, atol=1e-2)
    for found in sums.values():
        assert len(found) > 5
        assert_allclose(found, 1, atol=1e-14)


def test_rk2_has_order_two():
    steps = np.array([0.1, 0.05, 0.025])
    errors = [
        np.abs(rp.integrate(RPS, START, [50], "rk2", dt=dt).x - RPS_AT_50).max() for dt in steps
    ]
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("family", [rp.Full(12), rp.Banded(40, 3, NEG)], ids=["full", "thin"])
@pytest.mark.parametrize("is_function", [False, True])
def test_rk2_is_the_midpoint_rule(family, is_function):
    rng = np.random.default_rng(0)
    A, x, dt = family.sample(rng), rp.uniform_start(family.n, rng), 0.25
    run = rp.integrate((lambda x: A @ x) if is_function else A, x, [8 * dt], "rk2", dt=dt)
    for _ in range(8):
        midpoint = x + dt / 2 * x * (A @ x - x @ A @ x)
        x = x + dt * midpoint * (A @ midpoint - midpoint @ A @ midpoint)
    assert_allclose(run.x[0], x, rtol=1e-12)


def test_rk2_refuses_a_step_whose_midpoint_is_negative():
    # The midpoint is (-0.05, 1.05). From it the step would end at (0.73, 0.27), the wrong way.
    with pytest.raises(ValueError, match="lower dt"):
        rp.integrate([[0, 0], [1, 1]], [0.5, 0.5], [4.4], "rk2", dt=4.4)


def test_rk2_leaves_the_simplex_only_without_renormalization():
    def drift(renormalize):
        start = np.random.default_rng(0).dirichlet([1, 1, 1])
        run = rp.integrate(RPS - 1, start, [28], "rk2", dt=0.01, renormalize=renormalize)
        return abs(run.x.sum() - 1)

    assert drift(True) < 1e-14 < 1e-8 < drift(False)


@pytest.mark.parametrize("family", [rp.Full(32), rp.Banded(32, 7, NEG), rp.Sparse(13, 0.3, MID)])
def test_the_three_integrators_agree(family):
    rng = np.random.default_rng(1)
    A, x0, times = family.sample(rng), rp.uniform_start(family.n, rng), [1, 30, 100]
    reference = rp.integrate(A, x0, times).log_x
    assert_allclose(rp.integrate(A, x0, times, "compiled").log_x, reference, atol=1e-6)
    # With rates below 1, the midpoint rule's error in log x stays below t·dt².
    dt = 0.005
    assert_allclose(rp.integrate(A, x0, times, "rk2", dt=dt).log_x, reference, atol=100 * dt**2)


@every_method
def test_a_cutoff_makes_extinction_final(method):
    free = rp.integrate(HETEROCLINIC, START, np.arange(300), method)
    cut = rp.integrate(HETEROCLINIC, START, np.arange(300), method, cutoff=1e-4)
    assert (np.diff(free.survivors(1e-4).astype(int), axis=0) > 0).any()
    assert (np.diff(np.isfinite(cut.log_x).astype(int), axis=0) <= 0).all()
    assert_allclose(sorted(cut.x[-1]), [0, 0, 1], rtol=1e-15)


def test_the_methods_agree_on_when_a_cutoff_strikes():
    rng = np.random.default_rng(2)
    A, x0, times = rp.Banded(12, 5, NEG).sample(rng), rp.uniform_start(12, rng), [0, 5, 20, 60]
    reference = rp.integrate(A, x0, times, cutoff=0.02).x
    assert 0 < (reference[0] == 0).sum() < (reference[-1] == 0).sum()
    assert_allclose(rp.integrate(A, x0, times, "compiled", cutoff=0.02).x, reference, atol=1e-6)
    assert_allclose(rp.integrate(A, x0, times, "rk2", dt=1e-3, cutoff=0.02).x, reference, atol=1e-4)


@adaptive
@given(systems())
def test_the_simplex_and_its_faces_are_invariant(method, system):
    A, x0 = system
    run = rp.integrate(A, x0, [0.1, 10, 200], method)
    assert_allclose(run.x.sum(axis=1), 1, atol=1e-12)
    assert (np.isfinite(run.log_x) == (x0 > 0)).all()


@adaptive
@given(systems(), st.floats(1e-3, 1e3), st.integers(0, 999))
def test_scaling_shifting_columns_and_relabelling_are_symmetries(method, system, scale, seed):
    (A, x0), rng = system, np.random.default_rng(seed)
    order = rng.permutation(len(A))
    other = (scale * (A + rng.normal(0, 10, len(A))))[np.ix_(order, order)]
    expected = rp.integrate(A, x0, [5], method).x[:, order]
    assert_allclose(rp.integrate(other, x0[order], [5 / scale], method).x, expected, atol=1e-7)


@every_method
@pytest.mark.parametrize(
    ("A", "x0", "cutoff", "end"),
    [
        pytest.param([[0, 3], [1, 0]], [0.125, 0.875], 0.125, [0.75, 0.25], id="rising"),
        pytest.param([[0, -3], [1, 0]], [0.125, 0.875], 0.125, [0, 1], id="falling"),
        pytest.param(np.zeros((3, 3)), [0.1, 0.3, 0.6], 0.1, [0.1, 0.3, 0.6], id="still"),
        pytest.param(np.zeros((3, 3)), [0.07, 0.11, 0.82], 0.07, [0.07, 0.11, 0.82], id="rounded"),
        pytest.param(
            [[0, 1, -1], [1, 0, -1], [0, 0, 0]], [0.2, 0.2, 0.6], 0.19, [0, 0, 1], id="twins"
        ),
    ],
)
def test_the_methods_agree_on_a_species_exactly_at_the_cutoff(method, A, x0, cutoff, end):
    x = rp.integrate(A, x0, [0, 100], method, cutoff=cutoff).x
    assert_allclose(x, [x0, end], atol=1e-8)


@pytest.mark.parametrize("times", [[10], [0.1, 10]])
def test_a_stall_gives_the_time_reached(times):
    with pytest.raises(rp.IntegrationError, match="stalled at t = ") as failure:
        rp.integrate(lambda x: [1 / (0.9 - x[0]) if x[0] < 0.9 else -1e18, 0], [0.1, 0.9], times)
    # ∫ (0.9 - x) / (x (1 - x)) dx from 0.1 to 0.9
    assert float(re.search(r"t = ([\d.]+)", str(failure.value))[1]) == pytest.approx(
        0.8 * np.log(9), rel=1e-4
    )


@pytest.mark.parametrize("seed", [2, 9])  # The worst two of the first twelve.
def test_output_between_steps_is_as_accurate_as_documented(seed):
    rng, times = np.random.default_rng(seed), np.linspace(0, 600, 1201)
    A, x0 = rp.Banded(8, 3, NEG).sample(rng), rp.uniform_start(8, rng)
    exact = rp.integrate(A, x0, times, "compiled", rtol=1e-13, atol=1e-15).log_x
    for method, tolerances in (("solve_ivp", 2000), ("compiled", 20)):
        allowed = tolerances * 1e-10
        assert_allclose(rp.integrate(A, x0, times, method).log_x, exact, allowed, allowed)


@pytest.mark.parametrize("offset", [3e9, -3e9, 1e14])
@pytest.mark.parametrize("method", ["solve_ivp", "rk2", "compiled"])
def test_a_large_constant_in_a_column_changes_nothing(method, offset):
    A = np.array([[0, 3], [1, 0]]) + offset
    assert rp.integrate(A, [0.1, 0.9], [1], method).x[0, 0] == pytest.approx(0.4380, abs=1e-4)
    thin = -np.eye(300)
    start = rp.uniform_start(300, np.random.default_rng(0))
    expected = rp.integrate(thin, start, [20]).x
    thin[:, 7] += offset
    assert_allclose(rp.integrate(csr_array(thin), start, [20], method).x, expected, rtol=1e-5)


def test_rk2_is_not_upset_by_a_large_constant_in_a_fitness_function():
    run = rp.integrate(lambda x: np.array([3 * x[1], x[0]]) + 3e10, [0.1, 0.9], [1], "rk2")
    assert run.x[0, 0] == pytest.approx(0.4380, abs=1e-4)


@given(st.integers(0, 40) | st.integers(0, 2**62), st.floats(-3, 3))
def test_rk2_passes_over_just_the_products_that_are_lost(bits, factor):
    z = np.int64(bits).view(np.float64)  # Few bits make a subnormal.
    assert rk2._unless_lost.py_func(z, factor) * factor == z * factor
    assert rk2._unless_lost.py_func(5e-324, factor / 7) == 0


def test_rk2_brings_a_species_back_from_the_least_float():
    run = rp.integrate([[0, 0], [1, 0]], [1, 5e-324], [2000], "rk2", dt=1)
    assert run.x[-1, 1] > 0.99
