"""The course in time from handicaps, and how it is scored."""

import nbformat
import numpy as np
import pytest
from common import MID, NEG, POS, ROOT
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid

import replicator as rp
from booktools.running.lab import Lab
from booktools.science import rules
from booktools.science.handicaps import Course, course, half_time, handicaps, predict

lab = Lab(realizations=300)
seeds = st.integers(0, 2**32 - 1)


@pytest.fixture(scope="module")
def chapter():
    """The chapter's own copies of the functions."""
    names = {"np": np, "rules": rules, "cumulative_trapezoid": cumulative_trapezoid}
    for cell in nbformat.read(ROOT / "book/predictions/handicaps.ipynb", 4).cells:
        if cell.source.startswith(("def handicaps(", "def weights(", "def predict(")):
            functions = [part for part in cell.source.split("\n\n\n") if part.startswith("def ")]
            exec("\n".join(functions), names)
    return names


@pytest.mark.parametrize("interval", [NEG, MID, POS])
def test_the_chapter_and_its_copy_agree(chapter, interval):
    systems = lab.systems(rp.Banded(12, 5, interval), 30)
    d = handicaps(systems)
    assert np.array_equal(d, [chapter["handicaps"](*system) for system in systems])
    arguments = d, 12, lab.times, 1e-4
    assert predict(*arguments) == pytest.approx(chapter["predict"](*arguments))


@pytest.mark.parametrize("A", [[[-1, -0.5], [-1.75, -1]], [[2, 0], [1.25, 1]]])
def test_a_handicap_is_the_rate_at_which_the_loser_sinks(A):
    system = np.array(A, float), np.array([0.8, 0.2])
    assert handicaps([system])[0] == pytest.approx([0, 0.75])
    log_x = rp.integrate(*system, [100, 101]).log_x[:, 1]
    assert log_x[0] - log_x[1] == pytest.approx(0.75, rel=1e-4)


@given(seeds, st.integers(2, 40), st.floats(1e-8, 1e-2))
def test_the_count_runs_from_all_the_species_to_those_with_no_handicap(seed, n, epsilon):
    d = np.random.default_rng(seed).uniform(0.05, 1, (5, n))
    d[:, 0] = 0
    counts = predict(d, n, np.geomspace(0.01, 1e4, 30), epsilon)
    assert counts[[0, -1]] == pytest.approx([n, 1], rel=2 * epsilon)


def test_doubled_handicaps_halve_the_times():
    d = handicaps(lab.systems(rp.Banded(12, 5, NEG), 30))
    assert predict(2 * d, 12, lab.times / 2, 1e-3) == pytest.approx(predict(d, 12, lab.times, 1e-3))


def test_with_no_clock_the_count_is_right_where_fitness_is_constant(chapter):
    n, count = 200, 100
    rng = np.random.default_rng(0)
    d = rng.exponential(size=(count, n)) * (np.arange(n) >= n / 2)
    times = np.array([1.0, 3, 10, 30])
    starts = rng.dirichlet(np.ones(n), count)
    x = starts * np.exp(-times[:, None, None] * d)
    alive = (x / x.sum(axis=2, keepdims=True) > 1e-2 / n).sum(axis=2)
    predicted = chapter["count"](d, n, times, 1e-2)
    assert (abs(predicted - alive.mean(axis=1)) < 4 * alive.std(axis=1) / np.sqrt(count)).all()


def test_the_half_time_is_the_first_crossing_in_log_time():
    times = np.array([1.0, 10, 1000, 1e4, 1e5])
    assert half_time(times, np.array([10.0, 8, 4, 7, 2])) == pytest.approx(100)


def test_a_course_scores_an_oracle_and_finds_a_planted_miss():
    run = lab.run(rp.Banded(12, 5, NEG))
    true = run.survivor_counts.mean(axis=0)
    oracle = Course(run, true, [true] * 10)
    assert (oracle.delay().value, oracle.miss().value) == (1, 0)
    dented = true.copy()
    dented[30] *= 0.8
    assert Course(run, dented, [dented] * 10).miss().value == pytest.approx(-0.2)
    late = np.r_[true[0], true[:-2], true[-1]]
    step = run.times[1] / run.times[0]
    assert Course(run, late, [late] * 10).delay().value == pytest.approx(step)


def test_a_course_reads_the_threshold_from_its_run():
    band = rp.Banded(16, 5, NEG)
    d = handicaps(lab.systems(band, 100))
    found = course(lab.run(band, threshold=1e-9), d)
    assert found.predicted == pytest.approx(predict(d, 16, lab.times, 16e-9))
    assert found.falls


def test_nothing_falls_where_no_species_has_a_handicap():
    family = rp.Diagonal(8, NEG)
    found = course(lab.run(family), handicaps(lab.systems(family, 10)))
    assert not found.falls
    assert found.predicted == pytest.approx(8, rel=2e-3)


def test_too_few_matrices_for_an_error_are_refused():
    with pytest.raises(ValueError, match="10 or more matrices"):
        course(lab.run(rp.Diagonal(8, NEG)), np.zeros((9, 8)))
