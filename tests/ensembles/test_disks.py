"""Disks that fail for a moment, as under a virus scanner or over a network. All are mocks."""

import errno
import io
from pathlib import Path

import numpy as np
import pytest
from common import assert_identical

import replicator as rp
from replicator._ensembles import disks

FAMILY = rp.Full(3)


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(disks, "_WAITS", (0,) * len(disks._WAITS))


@pytest.fixture
def saved(tmp_path):
    run = rp.simulate(FAMILY, 5, seed=0)
    run.save(tmp_path / "run.npz")
    return run, tmp_path / "run.npz"


def fail_renames(monkeypatch, count):
    left, rename = [count], Path.replace

    def scanned(self, target):
        left[0] -= 1
        if left[0] >= 0:
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return rename(self, target)

    monkeypatch.setattr(Path, "replace", scanned)


def fail_reads(monkeypatch, fails):
    """Make each read fail whose number ``fails``, and list the reads."""
    reads, usual = [], Path.open

    class Remote(io.FileIO):
        def read(self, size=-1):
            reads.append(size)
            if fails(len(reads)):
                raise OSError(errno.EIO, "Input/output error")
            return super().read(size)

    def opened(self, mode="r", *rest, **options):
        return Remote(self) if mode == "rb" else usual(self, mode, *rest, **options)

    monkeypatch.setattr(Path, "open", opened)
    return reads


def test_a_checkpointed_run_outlasts_a_virus_scanner(saved, tmp_path, monkeypatch):
    fail_renames(monkeypatch, 3)
    assert_identical(rp.simulate(FAMILY, 5, seed=0, checkpoint=tmp_path / "chunks"), saved[0])


def test_a_file_that_stays_locked_is_reported_and_left_as_it_was(saved, monkeypatch):
    run, path = saved
    fail_renames(monkeypatch, 99)
    with pytest.raises(PermissionError):
        rp.simulate(FAMILY, 9, seed=1).save(path)
    assert_identical(rp.load(path), run)
    assert list(path.parent.iterdir()) == [path]


def test_any_one_read_may_fail(saved):
    run, path = saved
    with pytest.MonkeyPatch.context() as patch:
        reads = fail_reads(patch, lambda number: False)
        rp.load(path)
    assert len(reads) > 10
    for failing in range(1, len(reads) + 1):
        with pytest.MonkeyPatch.context() as patch:
            fail_reads(patch, failing.__eq__)
            assert_identical(rp.load(path), run)


@pytest.mark.parametrize("sound_reads", [0, 8])
def test_a_disk_that_stays_away_is_not_called_a_damaged_file(saved, monkeypatch, sound_reads):
    fail_reads(monkeypatch, lambda number: number > sound_reads)
    with pytest.raises(OSError, match=r"Input/output error.*run\.npz"):
        rp.load(saved[1])


def test_a_chunk_that_cannot_be_read_is_computed_again(tmp_path, monkeypatch):
    run = rp.simulate(FAMILY, 1, seed=0, checkpoint=tmp_path)
    fail_reads(monkeypatch, lambda number: True)
    with pytest.warns(UserWarning, match="cannot be read"):
        assert_identical(rp.simulate(FAMILY, 1, seed=0, checkpoint=tmp_path), run)


def test_damage_is_not_blamed_on_an_error_that_the_caller_is_handling(tmp_path):
    (tmp_path / "spare.npz").write_bytes(b"no archive")
    try:
        rp.load(tmp_path / "missing.npz")
    except FileNotFoundError:
        with pytest.raises(ValueError, match="damaged"):
            rp.load(tmp_path / "spare.npz")
    else:
        pytest.fail("a missing file was loaded")


def test_a_saved_file_has_just_the_members_of_its_format(saved):
    with np.load(saved[1]) as archive:
        members = set(archive.files)
    attitudes = {"mean_attitude", "received_attitude"}
    assert members == {"header", "survivor_counts", "final_log_x", *attitudes}
