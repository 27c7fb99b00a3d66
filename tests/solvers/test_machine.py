"""Threads and memory follow a container's quota. Its control groups are made-up files."""

import numba
import numpy as np
import pytest

import replicator as rp
from replicator._solvers import machine, parallel

GIGABYTE = 10**9


@pytest.fixture
def container(tmp_path, monkeypatch):
    """Give a function that puts this process in a container, on a machine of 64 cores."""
    monkeypatch.delenv("NUMBA_NUM_THREADS", raising=False)
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 64)
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "membership")

    def enter(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n", "utf-8")

    return enter


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 64),
        ({"cpu.max": "max 100000"}, 64),
        ({"cpu.max": "100000 100000"}, 1),
        ({"cpu.max": "50000 100000"}, 1),
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu.max": "9900000 100000"}, 64),
        ({"cpu/cpu.cfs_quota_us": 200000, "cpu/cpu.cfs_period_us": 100000}, 2),
        ({"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}, 64),
        ({"membership": "0::/jobs/7", "jobs/cpu.max": "4 1", "jobs/7/cpu.max": "8 1"}, 4),
        ({"membership": "0::/jobs/7", "jobs/8/cpu.max": "1 1"}, 64),
        (
            {
                "membership": "5:memory:/other\n4:cpu,cpuacct:/job",
                "cpu/job/cpu.cfs_quota_us": 5,
                "cpu/job/cpu.cfs_period_us": 1,
            },
            5,
        ),
    ],
)
def test_threads_follow_the_quota(container, files, cores):
    container(files)
    assert machine.core_count() == cores


def test_a_number_of_threads_that_is_asked_for_is_kept(container, monkeypatch):
    container({"cpu.max": "1 1"})
    monkeypatch.setenv("NUMBA_NUM_THREADS", "64")
    assert machine.core_count() == 64


@pytest.mark.parametrize(
    "files",
    [
        {"memory.max": GIGABYTE},
        {"memory/memory.limit_in_bytes": GIGABYTE},
        {"membership": "0::/job", "memory.max": "max", "job/memory.max": GIGABYTE},
    ],
)
def test_memory_follows_the_quota(container, files):
    container(files)
    assert machine.memory() == GIGABYTE
    with pytest.raises(ValueError, match=r"has 1\.0 GB"):
        rp.simulate(rp.Full(32), 2_000_000, seed=0)


def test_many_cores_and_little_memory_mean_fewer_threads_and_no_refusal(container):
    container({"memory.max": 2 * GIGABYTE})
    assert parallel.threads_that_fit(0, parallel.working_bytes(800, None, 1)) == 48
    run = rp.integrate(-np.eye(800), np.full(800, 1 / 800), [1], method="compiled")
    assert run.survivors().all()
