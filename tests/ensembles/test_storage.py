import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pytest
from common import NEG, ROOT, RPS, assert_identical
from numpy.testing import assert_array_equal

import replicator as rp
from replicator._ensembles import checkpoint

FAMILY = rp.Banded(8, 3, NEG)


class Scaled:
    """A family that shows none of its parameters."""

    n = 4

    def __init__(self, shift):
        self.shift, self.draws = shift, 0

    def sample(self, rng):
        self.draws += 1
        return rng.random((4, 4)) + self.shift * np.eye(4)


@pytest.mark.parametrize(
    "family",
    [
        FAMILY,
        rp.Diagonal(3, NEG),
        rp.Full(3),
        rp.Sparse(5, 0.5, NEG),
        rp.Rewired(9, 3, 0.5, NEG),
        rp.Gaussian(4, 1, 1),
        rp.Fixed(RPS, ("$a", "_b", "ç")),
        rp.Network(RPS > 0, NEG),
        rp.Network({"2": ["$a"], "0": [], "$a": ["0", "2"]}, NEG),
    ],
)
def test_round_trip(tmp_path, family):
    run = rp.simulate(family, 5, seed=2**70, times=[1, 9], cutoff=1e-9)
    run.save(tmp_path / "no-suffix")
    back = rp.load(tmp_path / "no-suffix")
    assert_identical(back, run)
    assert (back.family, back.provenance, back.names, repr(back)) == (
        family,
        run.provenance,
        run.names,
        repr(run),
    )
    assert_array_equal(back.realization(4)[0], run.realization(4)[0])


def test_a_users_family_must_be_passed_again(tmp_path):
    run, path = rp.simulate(Scaled(1), 5, seed=0), tmp_path / "run.npz"
    run.save(path)
    assert_array_equal(rp.load(path, family=Scaled(1)).realization(3)[0], run.realization(3)[0])
    with pytest.raises(ValueError, match="family="):
        rp.load(path).realization(3)
    with pytest.raises(ValueError, match="another family"):
        rp.load(path, family=Scaled(2)).realization(3)


def test_a_version_1_file_opens():
    old = rp.load(ROOT / "tests/data/ensemble-v1.npz")
    assert (old.family, old.seed, old.provenance["solver"]["rtol"]) == (FAMILY, 1, 1e-5)
    now = rp.simulate(FAMILY, 6, seed=1, times=[1, 10, 100])
    assert_array_equal(old.survivor_counts, now.survivor_counts)
    assert_array_equal(old.realization(5)[0], now.realization(5)[0])


def test_a_version_1_checkpoint_resumes(tmp_path):
    chunk = tmp_path / "chunk-000000000-000000001.npz"
    chunk.write_bytes((ROOT / "tests/data/chunk-v1.npz").read_bytes())
    written = chunk.stat().st_ino
    run = rp.simulate(FAMILY, 6, seed=1, times=[1, 10, 100], checkpoint=tmp_path)
    assert chunk.stat().st_ino == written
    assert_array_equal(run.survived, rp.load(ROOT / "tests/data/ensemble-v1.npz").survived)


def test_unfit_files_get_clear_errors(tmp_path):
    path, sound = tmp_path / "run.npz", (ROOT / "tests/data/ensemble-v1.npz").read_bytes()
    for content in (b"", b"1,2\n3,4", sound[:40], sound[: len(sound) // 2], sound[:-5]):
        path.write_bytes(content)
        with pytest.raises(ValueError, match="truncated, damaged or not a replicator"):
            rp.load(path)
    arrays = dict(np.load(ROOT / "tests/data/ensemble-v1.npz"))
    header = json.loads(arrays["header"].item()) | {"format_version": 2}
    for content, message in [
        ({"other": [1]}, "not a replicator"),
        (arrays | {"header": np.array({}, dtype=object)}, "not a replicator"),
        (arrays | {"final_log_x": np.zeros(3)}, "final_log_x has shape"),
        (arrays | {"header": json.dumps(header)}, "newer.*upgrade"),
    ]:
        np.savez(path, **content)
        with pytest.raises(ValueError, match=message):
            rp.load(path)


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def full_disk(file, **arrays):
        file.write(b"PK")
        raise OSError("no space")

    path = tmp_path / "run.npz"
    path.write_text("precious", "utf-8")
    monkeypatch.setattr(np, "savez", full_disk)
    with pytest.raises(OSError, match="no space"):
        rp.simulate(FAMILY, 2, seed=0).save(path)
    assert [file.read_text("utf-8") for file in tmp_path.iterdir()] == ["precious"]


def test_resume_after_kill(tmp_path):
    code = "from replicator import *; simulate(Full(32), 20_000, seed=0, checkpoint='.')"
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path) as child:
        while child.poll() is None and len(list(tmp_path.glob("chunk-*"))) < 3:
            time.sleep(0.002)
        child.kill()
    before = {file: file.stat().st_ino for file in tmp_path.glob("chunk-*")}
    resumed = rp.simulate(rp.Full(32), 20_000, seed=0, checkpoint=tmp_path)
    assert 3 <= len(before) < len(list(tmp_path.glob("chunk-*")))
    assert all(file.stat().st_ino == inode for file, inode in before.items())
    assert_identical(resumed, rp.simulate(rp.Full(32), 20_000, seed=0))


def test_only_damaged_chunks_are_recomputed(tmp_path):
    first = rp.simulate(Scaled(0), 400, seed=0, checkpoint=tmp_path)
    truncated, flipped, *_ = sorted(tmp_path.iterdir())
    truncated.write_bytes(truncated.read_bytes()[:100])
    content = bytearray(flipped.read_bytes())
    content[-500] ^= 1
    flipped.write_bytes(content)
    family = Scaled(0)
    assert_identical(rp.simulate(family, 400, seed=0, checkpoint=tmp_path), first)
    assert family.draws == 1 + 16 + int(flipped.stem.split("-")[-1])  # Labels, identity, chunks.


def test_raising_the_step_limit_keeps_a_checkpoint(tmp_path):
    first = rp.simulate(FAMILY, 8, seed=0, checkpoint=tmp_path, max_steps=5000)
    assert_identical(rp.simulate(FAMILY, 8, seed=0, checkpoint=tmp_path), first)


@dataclass
class Lookalike:
    n: int = 4

    def sample(self, rng):
        return rng.random((4, 4))


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"realizations": 9},
        {"times": [5]},
        {"threshold": 0.1},
        {"rtol": 1e-7},
        {"cutoff": 1e-9},
        {"method": "solve_ivp"},
        {"family": Scaled(1)},
        {"family": Lookalike()},
    ],
)
def test_a_checkpoint_of_another_run_is_refused_and_left_alone(tmp_path, change):
    call = {"family": Scaled(0), "realizations": 8, "seed": 0, "checkpoint": tmp_path}
    rp.simulate(**call)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(ValueError, match="other parameters"):
        rp.simulate(**call | change)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_of_two_runs_that_begin_in_one_empty_folder_the_later_to_save_is_refused(
    tmp_path, monkeypatch
):
    call = {"family": FAMILY, "realizations": 40, "checkpoint": tmp_path}
    save, rivals, files = checkpoint.Checkpoint.save, [], {}

    def save_after_a_rival(*arguments):
        monkeypatch.undo()
        rivals.append(rp.simulate(**call, seed=2))
        files.update({file: file.stat().st_ino for file in tmp_path.iterdir()})
        save(*arguments)

    monkeypatch.setattr(checkpoint.Checkpoint, "save", save_after_a_rival)
    with pytest.raises(ValueError, match="seed differs"):
        rp.simulate(**call, seed=1)
    assert_identical(rp.simulate(**call, seed=2), rivals[0])
    assert {file: file.stat().st_ino for file in tmp_path.iterdir()} == files


def test_a_first_chunk_waits_for_a_lock_and_outlasts_a_dead_one(tmp_path, monkeypatch):
    (tmp_path / ".first-chunk.lock").mkdir()
    seen = []
    clock = SimpleNamespace(sleep=lambda _: seen.append(list(tmp_path.glob("chunk-*"))))
    monkeypatch.setattr(checkpoint, "time", clock)
    rp.simulate(FAMILY, 2, seed=0, checkpoint=tmp_path)
    assert seen and not any(seen)
    assert [file.name[:5] for file in tmp_path.iterdir()] == ["chunk", "chunk"]


def test_a_run_that_saved_nothing_leaves_its_folder_free(tmp_path):
    with pytest.raises(rp.IntegrationError):
        rp.simulate(FAMILY, 2, seed=0, checkpoint=tmp_path, max_steps=1)
    assert len(rp.simulate(FAMILY, 2, seed=1, checkpoint=tmp_path)) == 2


def test_a_checkpoint_is_little_larger_than_its_results(tmp_path):
    family = rp.Fixed(-np.eye(200), [f"species number {i}" for i in range(200)])
    with ThreadPoolExecutor(1) as pool:  # An executor gets the smallest chunks.
        run = rp.simulate(family, 200, seed=0, checkpoint=tmp_path, executor=pool)
    results = run.survivor_counts.nbytes + 3 * run.final_log_x.nbytes
    assert sum(file.stat().st_size for file in tmp_path.iterdir()) < 2 * results


def test_a_chunk_of_the_wrong_shape_is_recomputed_and_a_newer_one_refused(tmp_path):
    first = rp.simulate(FAMILY, 2, seed=0, checkpoint=tmp_path)
    arrays = dict(np.load(chunk := min(tmp_path.iterdir())))
    np.savez(chunk, **arrays | {"final_log_x": np.zeros((1, 1))})
    assert_identical(rp.simulate(FAMILY, 2, seed=0, checkpoint=tmp_path), first)
    np.savez(
        chunk,
        **arrays
        | {"header": json.dumps(json.loads(arrays["header"].item()) | {"format_version": 4})},
    )
    with pytest.raises(ValueError, match=r"newer.*upgrade"):
        rp.simulate(FAMILY, 2, seed=0, checkpoint=tmp_path)
