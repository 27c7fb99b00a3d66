import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import uuid
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from queue import SimpleQueue
from types import SimpleNamespace

import numpy as np
import pytest
from common import NEG, RPS, assert_identical, python
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import replicator as rp
from replicator._ensembles.realizations import draw
from replicator._solvers import parallel

FAMILY = rp.Banded(32, 7, NEG)


@pytest.fixture(scope="module")
def local():
    return rp.simulate(FAMILY, 600, seed=5)


def test_summaries_describe_the_realization(local):
    A, x0 = local.realization(599)
    run = rp.integrate(A, x0, local.times)
    assert_array_equal(local.survivor_counts[599], run.survivors().sum(axis=1))
    assert_array_equal(local.survived[599], run.survivors()[-1])
    assert_allclose(local.mean_attitude[599], rp.mean_attitude(A))
    assert_allclose(local.received_attitude[599], rp.received_attitude(A))
    assert (local.times[-1], local.threshold) == (1e4, 1e-3 / 32)
    assert "600 realizations" in repr(local)


def test_a_longer_run_extends_a_shorter_one_and_seeds_differ(local):
    assert_array_equal(rp.simulate(FAMILY, 7, seed=5).final_log_x, local.final_log_x[:7])
    assert not np.isin(rp.simulate(FAMILY, 7, seed=6).mean_attitude, local.mean_attitude).any()


def test_the_threshold_does_not_cut_the_dynamics(local):
    other = rp.simulate(FAMILY, 600, seed=5, threshold=0.05)
    assert_array_equal(other.final_log_x, local.final_log_x)
    assert other.survived.sum() < local.survived.sum()


@pytest.mark.parametrize(
    "start", ["threads", *sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()})]
)
def test_pools_give_identical_results(local, start):
    pool = (
        ThreadPoolExecutor(3)
        if start == "threads"
        else ProcessPoolExecutor(2, multiprocessing.get_context(start))
    )
    with pool:
        assert_identical(rp.simulate(FAMILY, 600, seed=5, executor=pool), local)
        assert pool.submit(abs, -1).result() == 1


@pytest.fixture
def dask(tmp_path):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client.get_executor()


@pytest.mark.slow
def test_dask_runs_a_failed_call_again(dask, tmp_path):
    class NeedsFile:
        n = 2

        def sample(self, rng):
            return np.load(tmp_path / "A.npy")

    # A notebook keeps the last traceback alive, and with it the failed tasks.
    with pytest.raises(FileNotFoundError) as _kept:
        rp.simulate(NeedsFile(), 1, seed=0, executor=dask)
    np.save(tmp_path / "A.npy", -np.eye(2))
    assert rp.simulate(NeedsFile(), 1, seed=0, executor=dask).survived.all()


@pytest.mark.slow
def test_dask_is_sent_the_family_once(dask, tmp_path):
    class Counted:
        n = 2

        def __getstate__(self):
            (tmp_path / f"sent-{uuid.uuid4()}").touch()
            return {}

        def sample(self, rng):
            return -np.eye(2)

    assert rp.simulate(Counted(), 200, seed=0, executor=dask).survived.all()
    assert len(list(tmp_path.glob("sent-*"))) < 20  # Dask pickles it a few times, to name it.


def test_a_spawned_pool_takes_a_family_from_a_notebook():
    # Code given to -c has no file that a worker could import, just as a notebook has none.
    code = """
import multiprocessing, numpy as np, replicator as rp
from concurrent.futures import ProcessPoolExecutor
SIGN = -1
class Mine:
    n = 3
    def sample(self, rng):
        return SIGN * np.eye(3)
with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
    print(rp.simulate(Mine(), 4, seed=0, executor=pool).mean_survivors())
"""
    assert python(code, encoding="utf-8") == "3 ± 0"


@pytest.mark.slow
def test_dask_survives_a_killed_worker(local, dask, tmp_path):
    marker, parent = tmp_path / "killed", os.getpid()

    class KillsOneWorker:
        n = 32

        def sample(self, rng):
            if rng.bit_generator.seed_seq.spawn_key == (300,) and not marker.exists():
                assert os.getpid() != parent
                marker.touch()
                time.sleep(2)  # Dask's executor misreads a result whose worker dies as it is sent.
                os.kill(os.getpid(), signal.SIGKILL)
            return rp.Banded(32, 7, (-1.5, -0.5)).sample(rng)

    assert_identical(rp.simulate(KillsOneWorker(), 600, seed=5, executor=dask), local)
    assert marker.exists()


def test_a_worker_starts_no_threads_of_its_own(monkeypatch):
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda self: (started.append(self), start(self)))
    with ThreadPoolExecutor(1) as pool:
        rp.simulate(FAMILY, 100, seed=0, executor=pool, progress=False)
    assert len([thread for thread in started if "tqdm" not in type(thread).__module__]) == 1


@pytest.mark.parametrize("method", ["compiled", "solve_ivp", "rk2"])
def test_a_failure_names_its_realization(method):
    class OneHardCase:
        n = 3

        def sample(self, rng):
            return RPS * (rng.bit_generator.seed_seq.spawn_key == (37,))

    with pytest.raises(rp.IntegrationError, match=r"realization 37: .*step limit"):
        rp.simulate(OneHardCase(), 60, seed=0, method=method, max_steps=50)


@pytest.mark.parametrize(
    ("matrix", "message"), [(np.eye(2), "family.n is 3"), (RPS * np.nan, "nan")]
)
def test_a_faulty_family_is_named(matrix, message):
    family = type("Faulty", (), {"n": 3, "sample": lambda self, rng: matrix})()
    with pytest.raises(ValueError, match=f"realization 0.*{message}"):
        rp.simulate(family, 1, seed=0)


def test_bad_arguments():
    with pytest.raises(TypeError, match="Fixed"):
        rp.simulate(RPS, 5, seed=0)
    with pytest.raises(TypeError, match="seed"):
        rp.simulate(FAMILY, 5, seed=None)
    with pytest.raises(ValueError, match="realizations"):
        rp.simulate(FAMILY, 0, seed=0)
    with pytest.raises(ValueError, match="threshold"):
        rp.simulate(FAMILY, 5, seed=0, threshold=0)


@pytest.mark.parametrize(("n", "count"), [(32, 10**12), (10**6, 1)])
def test_what_cannot_fit_in_memory_is_refused(n, count):
    with pytest.raises(ValueError, match="GB of memory"):
        rp.simulate(rp.Full(n), count, seed=0)


def test_chunks_shrink_as_n_grows():
    assert parallel.chunk_size(10**6, parallel.working_bytes(1024, None, 41), "compiled", 2) == 1
    assert parallel.chunk_size(10**6, parallel.working_bytes(32, None, 41), "compiled", 2) > 50


def test_progress_bar_on_request_and_not_in_a_pipe(capsys):
    rp.simulate(FAMILY, 10, seed=0)
    assert capsys.readouterr().err == ""
    rp.simulate(FAMILY, 10, seed=0, progress=True)
    assert "10/10" in capsys.readouterr().err


def test_the_thread_count_changes_nothing(local):
    code = f"from replicator import *; print(simulate({FAMILY}, 600, seed=5).final_log_x.sum())"
    assert (
        float(python(code, env=os.environ | {"NUMBA_NUM_THREADS": "1"})) == local.final_log_x.sum()
    )


@pytest.mark.parametrize("method", ["compiled", "solve_ivp", "rk2"])
def test_ctrl_c_stops_even_a_single_endless_realization(method):
    code = f"""
import signal, replicator as rp
signal.signal(signal.SIGINT, signal.default_int_handler)
family = rp.Fixed({RPS.tolist()})
rp.simulate(family, 1, seed=0, times=[1], method="{method}")
print("ready", flush=True)
rp.simulate(family, 4, seed=0, times=[1e12], method="{method}", max_steps=10**16)
"""
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        try:
            child.stdout.readline()
            time.sleep(0.3)
            child.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in child.communicate(timeout=60)[1]
        finally:
            child.kill()


class Unanswering:
    """An executor that finishes nothing."""

    def __init__(self):
        self.futures = []

    def submit(self, *call):
        self.futures.append(future := Future())
        return future


@pytest.mark.parametrize("count", [2000, 10**6])
def test_an_executor_gets_hundreds_of_tasks_at_a_time_whatever_our_cores(count, monkeypatch):
    executor = Unanswering()

    class FailsOnceAwaited(SimpleQueue):
        def get(self, **options):
            executor.futures[0].set_exception(OSError("gone"))
            return super().get(**options)

    monkeypatch.setattr(parallel, "SimpleQueue", FailsOnceAwaited)
    monkeypatch.setattr(parallel.machine, "core_count", lambda: 1)
    with pytest.raises(OSError, match="gone"):
        rp.simulate(FAMILY, count, seed=0, executor=executor)
    assert 500 <= len(executor.futures) <= 512
    assert all(future.cancelled() for future in executor.futures[1:])


@pytest.mark.parametrize("workers", [1, 32])
def test_more_tasks_go_out_when_there_are_workers_to_take_them(workers, monkeypatch):
    executor, waiting = Unanswering(), []

    class AnswersOnceAwaited(SimpleQueue):
        def get(self, **options):
            answered = len(waiting)
            waiting.append(len(executor.futures) - answered)
            executor.futures[answered].set_result((None, 1.0))  # A second's work.
            return super().get(**options)

    clock = SimpleNamespace(perf_counter=lambda: len(waiting) / workers)
    monkeypatch.setattr(parallel, "time", clock)
    monkeypatch.setattr(parallel, "SimpleQueue", AnswersOnceAwaited)
    monkeypatch.setattr(parallel, "_IN_FLIGHT", 4)
    chunks = [range(i, i + 1) for i in range(800)]
    parallel.run_chunks(None, chunks, lambda *_: None, executor)
    assert len(waiting) == 800
    assert max(waiting) == 4 + 4 * workers  # The allowance, and four for each busy worker.


@pytest.mark.slow
@pytest.mark.parametrize("has_widgets", [True, False])
def test_a_notebook_gets_a_progress_bar_with_or_without_widgets(has_widgets):
    import nbclient
    import nbformat

    code = f"""
import sys, time, numpy as np, replicator as rp
if not {has_widgets}:
    sys.modules["ipywidgets"] = None
class Slow:
    n = 1
    def sample(self, rng):
        time.sleep(0.25)
        return np.eye(1)
rp.simulate(Slow(), 10, seed=0, method="solve_ivp");
"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    shown = str(nbclient.execute(notebook).cells[0].outputs)
    assert "Warning" not in shown
    assert ("widget-view" if has_widgets else "10/10") in shown


@given(st.integers(0, 2**200) | st.integers(0, 9), st.integers(0, 2**32 - 4))
def test_streams_are_those_that_numpy_spawns(seed, first):
    indices, family = range(first, first + 3), rp.Full(2)
    for index, A, x0 in zip(indices, *draw(family, seed, indices), strict=True):
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index,)))
        assert_array_equal(x0, rp.uniform_start(2, rng))
        assert_array_equal(A, family.sample(rng))


def test_a_users_family_may_spawn_from_its_stream():
    family = SimpleNamespace(n=2, sample=lambda rng: rng.spawn(1)[0].random((2, 2)))
    assert np.ptp(rp.simulate(family, 3, seed=0).mean_attitude, axis=0).all()
