"""Long implicit steps: that they are taken, and that they lose nothing."""

import gc
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from common import HETEROCLINIC, NEG, RPS, START, assert_identical, python, systems
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import replicator as rp
from replicator._solvers import stepper
from replicator._theory.equation import frequencies, growth_rates, jacobian

HAWK_DOVE = np.array([[0, 3], [1, 0]])
either_form = pytest.mark.parametrize(
    "form", [lambda A: A, lambda A: lambda x: A @ x], ids=["matrix", "function"]
)


def slow_invader(e):
    return np.array([[0, 3, 0.4], [1, 0, 0.4], [0.75 + e, 0.75 + e, 0.4 - 2 * e]])


def stiffened(A, x0, times, **options):
    """Solve A alongside a quick hawk-dove game, which leaves its frequencies as they were."""
    both = np.kron(A, np.ones((2, 2))) + np.kron(np.ones_like(A), 1e4 * HAWK_DOVE)
    run = rp.integrate(both, np.kron(x0, [0.1, 0.9]), times, **options)
    return np.logaddexp(run.log_x[:, ::2], run.log_x[:, 1::2])


@either_form
@pytest.mark.parametrize(("unit", "end"), [(1, 1e6), (1, 1e8), (1, 1e15), (1e6, 100)])
def test_a_stable_rest_point_costs_few_steps(form, unit, end):
    run = rp.integrate(form(unit * HAWK_DOVE), [0.1, 0.9], [end / 2, end], max_steps=300)
    assert_allclose(run.x, [[0.75, 0.25]] * 2, atol=1e-9)


@either_form
@pytest.mark.parametrize("e", [1e-4, 1e-6, 1e-8])
def test_a_slow_invader(form, e):
    run = rp.integrate(form(slow_invader(e)), [0.6, 0.39, 0.01], [20 / e], max_steps=3000)
    assert_allclose(run.x[0], [0.5000043, 0.1666681, 0.3333275], rtol=0, atol=1e-6)


def test_the_compiled_method_names_the_one_for_stiff_systems():
    with pytest.raises(rp.IntegrationError, match=r"stiff.*method='solve_ivp'"):
        rp.integrate(slow_invader(1e-8), [0.6, 0.39, 0.01], [2e9], "compiled", max_steps=10**4)


def test_a_late_invasion_comes_on_time():
    A, x0, times = np.array([[0, 0], [1e-3, 0]]), [1, 1e-250], np.linspace(5.7e5, 5.8e5, 5)
    log_x = stiffened(A, x0, times, max_steps=3000)
    assert_allclose(log_x, rp.integrate(A, x0, times, "compiled").log_x, atol=1e-5)


@pytest.mark.parametrize("when", [3, 10, 30, 100])
def test_a_brief_invasion_is_not_stepped_over(when):
    """A visitor's log x is a parabola in time, and a witness's adds up the visitor's x."""
    depth, peak = -700, -12
    curvature = 2 * (peak - depth) / when**2

    def fitness(x):
        residents = 1e4 * HAWK_DOVE @ x[:2]
        clock = np.log(x[2]) + 600
        rates = [1, curvature * (when - clock), x[3] / np.exp(peak)]
        return np.append(residents, residents @ x[:2] / x[:2].sum() + np.array(rates))

    x0 = [0.1, 0.9, *np.exp([-600, depth, -100])]
    seen = rp.integrate(fitness, x0, [4 * when], rtol=1e-8, atol=1e-8).log_x[0, 4]
    unseen = rp.integrate(fitness, [*x0[:3], 0, x0[4]], [1]).log_x[0, 4]
    # The residents' first move lifts the visitor's whole path by as much as the witness's.
    lift = unseen + 100
    assert seen - unseen == pytest.approx(np.exp(lift) * np.sqrt(2 * np.pi / curvature), rel=0.02)


def test_a_heteroclinic_cycle_goes_on():
    log_x = stiffened(HETEROCLINIC, START, [5000, 1e4], max_steps=20_000)
    expected = [[-957.58, -4016.77, 0], [0, -1886.72, -8085.54]]
    assert_allclose(log_x, expected, rtol=1e-4, atol=1e-9)


@pytest.mark.parametrize("tolerance", [1e-10, 1e-7])
@pytest.mark.parametrize(
    ("growth", "offset"), [(0, 0.1), (0, 1e-6), (0.02, 1e-6)], ids=["wide", "tiny", "unstable"]
)
def test_an_orbit_is_not_damped(growth, offset, tolerance):
    A, x0 = RPS + growth * np.eye(3), 1 / 3 + offset * np.array([1, -1, 0])
    found = np.exp(stiffened(A, x0, [500], rtol=tolerance, atol=tolerance, max_steps=20_000))
    exact = rp.integrate(A, x0, [500], "compiled", rtol=1e-13, atol=1e-13).x
    assert np.linalg.norm(found - exact) < 0.01 * np.linalg.norm(exact - 1 / 3) + 3 * tolerance


def test_a_repeller_is_left_even_from_within_the_tolerance():
    log_x = stiffened(np.eye(2), [0.5 + 1e-9, 0.5 - 1e-9], [1e4], rtol=1e-6, atol=1e-6)
    assert_allclose(np.exp(log_x).max(), 1)


@pytest.mark.parametrize("x0", [START, 1 / 3 + np.array([1e-7, -1e-7, 0])])
def test_a_cycle_never_leaves_the_explicit_method(monkeypatch, x0):
    monkeypatch.setattr(stepper._Implicit, "step_within", None)
    x = rp.integrate(RPS, x0, [1000]).x
    assert x.prod() == pytest.approx(np.prod(x0), rel=1e-7)


def test_a_cutoff_strikes_during_implicit_steps():
    A, x0 = slow_invader(-1e-6), [0.75 * 0.99, 0.25 * 0.99, 0.01]
    times = np.linspace(0, 1e7, 50)
    free, cut = (rp.integrate(A, x0, times, cutoff=c, max_steps=1000).x for c in (None, 1e-4))
    assert_allclose(cut[:, 2], np.where(free[:, 2] < 1e-4, 0, free[:, 2]), rtol=1e-6)
    assert cut[-1, 2] == 0


def test_a_failure_of_lsoda_is_taken_over(monkeypatch):
    monkeypatch.setattr(stepper._Implicit, "_step_impl", lambda solver: (False, "failed"))
    assert_allclose(rp.integrate(HAWK_DOVE, [0.1, 0.9], [1000]).x, [[0.75, 0.25]], atol=1e-8)


def test_an_error_in_the_fitness_comes_through_implicit_steps():
    def fitness(x):
        return slow_invader(1e-6) @ x * (np.nan if x[2] > 0.2 else 1)

    with pytest.raises(ValueError, match=r"fitness.*nan"):
        rp.integrate(fitness, [0.6, 0.39, 0.01], [2e7])


def test_threads_do_not_share_a_solver():
    options = {"family": rp.Banded(8, 3, NEG), "realizations": 24, "seed": 0, "method": "solve_ivp"}
    with ThreadPoolExecutor(4) as pool:
        assert_identical(rp.simulate(**options, executor=pool), rp.simulate(**options))


@given(systems())
def test_the_jacobian_is_the_derivative_of_the_field(system):
    A, y = system[0], np.log(system[1] + 0.01)

    def field(y):
        return growth_rates(A @ frequencies(y), frequencies(y))

    slopes = [(field(y + dy) - field(y - dy)) / 2e-5 for dy in 1e-5 * np.eye(len(y))]
    assert_allclose(jacobian(A, frequencies(y)), np.transpose(slopes), atol=1e-8)


@given(st.integers(0, 10**6), st.integers(2, 7))
def test_a_stiff_competitive_system_reaches_its_one_stable_state(seed, n):
    rng = np.random.default_rng(seed)
    root = rng.normal(size=(n, n)) * 10 ** rng.uniform(0, 2, n)
    A = -root @ root.T - np.eye(n)  # Negative definite, so the mean fitness has a single summit.
    x = rp.integrate(A, rp.uniform_start(n, rng), [1e9], max_steps=5000).x[0]
    assert (A @ x).max() - x @ A @ x < 1e-8 * np.abs(A).max()


def test_stiff_solves_leave_no_work_array_behind():
    n = 100
    A, kept = -np.eye(n) - np.random.default_rng(0).random((n, n)) / n, []
    tracemalloc.start()
    for _ in range(6):
        rp.integrate(A, np.full(n, 1 / n), [1e6])
        gc.collect()
        kept.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    # A leak would keep five Jacobians, of 8n² bytes each. Python's own caches grow by far less.
    assert kept[-1] - kept[0] < 8 * n**2


SOLVING_AT_EXIT = """
import atexit, threading

@atexit.register  # Registered first, so it runs after any other handler.
def slow_handler():
    is_exiting.set()
    thread.join()

import numpy as np, replicator as rp
from replicator._solvers.stepper import _Implicit

def fitness(x):
    if implicit_steps:  # Hold the solve inside LSODA until Python exits.
        is_stiff.set()
        is_exiting.wait()
    return -np.arange(1, 201) * x

def step(solver, step=_Implicit.step):
    implicit_steps.append(solver.t)
    step(solver)

def solve():
    x = rp.integrate(fitness, np.full(200, 1 / 200), [1e6]).x[0]
    print(round(x[0] / x[-1]))

_Implicit.step, implicit_steps = step, []
is_stiff, is_exiting = threading.Event(), threading.Event()
thread = threading.Thread(target=solve, daemon=True)
thread.start()
assert is_stiff.wait(200)
"""


def test_a_stiff_solve_in_a_daemon_thread_outlives_the_exit_handlers():
    assert python(SOLVING_AT_EXIT) == "200"


def test_an_implicit_step_interpolates_from_its_very_start():
    """Otherwise a cutoff crossed just after the start is not bracketed, and cannot be found."""

    def field(_, y):
        return growth_rates(HAWK_DOVE @ frequencies(y), frequencies(y))

    state = 0.0, np.log([0.1, 0.9]), 100.0
    solver = stepper._Implicit(
        field, lambda _, y: jacobian(HAWK_DOVE, frequencies(y)), 1.0, *state, rtol=1e-4, atol=1e-4
    )
    for _ in range(20):
        t, y = solver.t, solver.y.copy()
        solver.step_within(np.inf)
        assert_allclose(solver.dense_output()([t, solver.t]).T, [y, solver.y], rtol=0, atol=1e-12)
