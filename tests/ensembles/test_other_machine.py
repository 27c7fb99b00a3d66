"""A checkpoint resumes where floats are rounded otherwise, and still refuses another run."""

import hashlib
import json
import math
import shutil
from dataclasses import dataclass

import numpy as np
import pytest
from common import NEG, ROOT, RPS
from numpy.testing import assert_array_equal
from scipy.sparse import eye_array

import replicator as rp
from replicator._ensembles import families, old_chunks

DATA = ROOT / "tests/data"
HAWK_DOVE = {"family": rp.Fixed([[0, 3], [1, 0]], ("hawk", "dove")), "realizations": 8, "seed": 3}
BAND = {"family": rp.Banded(8, 3, NEG), "realizations": 6, "seed": 1, "times": [1, 10, 100]}
UP, DOWN = math.inf, -math.inf


def contents(folder):
    return {file: (file.stat().st_ino, file.read_bytes()) for file in folder.iterdir()}


def assert_resumes(folder, **call):
    before = contents(folder)
    run = rp.simulate(**call, checkpoint=folder)
    assert before.items() <= contents(folder).items()
    covered = [range(*map(int, file.stem.split("-")[1:])) for file in sorted(folder.iterdir())]
    assert [index for chunk in covered for index in chunk] == list(range(len(run)))
    with np.load(min(before)) as first:
        assert_array_equal(run.final_log_x[covered[0]], first["final_log_x"])


def assert_refused(folder, cause, **call):
    before = contents(folder)
    with pytest.raises(ValueError, match=f"{cause} differs"):
        rp.simulate(**call, checkpoint=folder)
    assert contents(folder) == before


def default_times(nudges):
    times = rp.simulate(**HAWK_DOVE).times.tolist()
    for index, direction in nudges.items():
        times[index] = math.nextafter(times[index], direction)
    return times


@pytest.fixture
def old_folder(tmp_path):
    """Three chunks of version 2, saved where NumPy rounded default times 17 and 25 down."""
    return shutil.copytree(DATA / "other-processor-v2", tmp_path / "chunks")


def rehash_times(folder, times):
    for file in folder.iterdir():
        with np.load(file) as chunk:
            arrays = dict(chunk)
        header = json.loads(arrays["header"].item())
        digest = hashlib.sha256(json.dumps(times).encode()).hexdigest()[:16]
        header["provenance"]["digests"]["times"] = digest
        np.savez(file, **arrays | {"header": json.dumps(header)})


@pytest.mark.parametrize("nudges", [{}, {17: DOWN, 25: DOWN}, {27: UP}])
def test_old_chunks_resume_whatever_numpy_computes_here(old_folder, monkeypatch, nudges):
    times = np.array(default_times(nudges))
    monkeypatch.setattr(np, "logspace", lambda *_: times)
    for _ in range(2):  # The second call finds old chunks beside new ones.
        assert_resumes(old_folder, **HAWK_DOVE)
    assert_resumes(old_folder, **HAWK_DOVE, times=times)


@pytest.mark.parametrize(
    "nudges", [{}, {40: DOWN}, {6: UP, 39: DOWN}, {1: UP, 5: DOWN, 27: UP, 32: UP}]
)
def test_old_chunks_resume_whichever_times_were_rounded_otherwise(old_folder, nudges):
    rehash_times(old_folder, default_times(nudges))
    assert_resumes(old_folder, **HAWK_DOVE)


def test_old_chunks_resume_where_they_were_made_however_it_rounds(old_folder, monkeypatch):
    times = default_times(dict.fromkeys(range(41), UP))
    rehash_times(old_folder, times)
    monkeypatch.setattr(np, "logspace", lambda *_: np.array(times))
    assert_resumes(old_folder, **HAWK_DOVE)


def test_old_chunks_refuse_another_run(old_folder, monkeypatch):
    monkeypatch.setattr(old_chunks, "_SEARCH_LIMIT", 200_000)
    assert_refused(old_folder, "times", **HAWK_DOVE, times=np.logspace(0, 4.001, 41))
    assert_refused(old_folder, "seed", **HAWK_DOVE | {"seed": 4})
    shifted = rp.Fixed([[1, 3], [2, 0]], ("hawk", "dove"))  # Its attitudes are the same.
    assert_refused(old_folder, "family", **HAWK_DOVE | {"family": shifted})


def test_a_version_1_chunk_allows_for_rounding_in_times_and_built_in_draws(tmp_path, monkeypatch):
    def drawing(change):
        def entries(family, rng):
            places, values = families._uniform_entries(family, rng)
            return places, change(values)

        monkeypatch.setattr(rp.Banded, "_entries", entries)

    shutil.copy(DATA / "chunk-v1.npz", tmp_path / "chunk-000000000-000000001.npz")
    assert_refused(tmp_path, "times", **BAND | {"times": [1, 10, 100.000001]})
    drawing(np.flip)
    assert_refused(tmp_path, "family", **BAND)
    drawing(lambda values: np.nextafter(values, UP))
    assert_resumes(tmp_path, **BAND | {"times": np.nextafter(BAND["times"], DOWN)})


class Hidden:
    """A family that shows nothing of its matrix."""

    def __init__(self, A):
        self.A, self.n = A, len(A)

    def sample(self, rng):
        return self.A * rng.random()


@dataclass
class Shown:
    """A family whose parameter is seen only in its repr."""

    rare: float
    n: int = 2

    def sample(self, rng):
        return rng.random((2, 2))


@pytest.mark.parametrize("direction", [UP, DOWN])
@pytest.mark.parametrize(
    "call",
    [
        lambda nudge: {"times": nudge(np.logspace(-3, 1, 50))},
        # These lie on boundaries of rounding, to whatever number of digits or bits.
        lambda nudge: {"times": nudge(np.sort(1 + 5 * 10.0 ** -np.arange(1, 15)))},
        lambda nudge: {"times": nudge(1 + 2.0 ** np.arange(-50, 1))},
        lambda nudge: {"times": nudge([1e-4, 1.0])},
        lambda nudge: {"threshold": nudge(1e-4), "rtol": nudge(1e-6), "cutoff": nudge(1e-9)},
        lambda nudge: {"family": Hidden(nudge(RPS))},  # Even its zeros change.
        lambda nudge: {"family": Hidden(nudge(np.random.default_rng(0).normal(size=(90, 90))))},
        lambda nudge: {"family": Shown(float(nudge(0.3)))},
        lambda nudge: {"family": rp.Fixed(nudge(RPS))},
        lambda nudge: {"family": rp.Fixed(nudge(-0.7) * eye_array(300))},
        lambda nudge: {"family": rp.Sparse(300, nudge(0.01), nudge(NEG))},
    ],
)
def test_last_bits_may_differ(tmp_path, call, direction):
    base = {"family": rp.Full(3), "realizations": 3, "seed": 0, "times": [1]}
    rp.simulate(**base | call(lambda value: value), checkpoint=tmp_path)
    max(tmp_path.iterdir()).unlink()
    assert_resumes(tmp_path, **base | call(lambda value: np.nextafter(value, direction)))


def with_entry(A, place, value):
    changed = np.array(A, float)
    changed[place] = value
    return changed


@pytest.mark.parametrize(
    ("key", "first", "second"),
    [
        ("times", [1e-12, 1e4], [2e-12, 1e4]),
        ("times", [0, 1], [1e-30, 1]),
        ("times", [1, 2, 6], [1, 3, 4]),
        ("times", [1, 10], [1, 10 + 1e-9]),
        ("times", [1], [1, 1]),
        ("threshold", 1e-200, 1.001e-200),
        ("seed", 2**70, 2**70 + 1),
        ("family", Hidden(RPS), Hidden(-RPS)),
        ("family", Hidden(RPS), Hidden(RPS * (1 + 1e-10))),
        ("family", Hidden(RPS * 1e-200), Hidden(RPS * 2e-200)),
        ("family", Hidden(RPS * 1e149), Hidden(RPS * 2e149)),
        ("family", Hidden(np.eye(200)), Hidden(with_entry(np.eye(200), (7, 150), 1e-8))),
        ("family", Shown(0.3), Shown(-0.3)),
        ("family", Shown(0.3), Shown(0.3000001)),
        ("family", rp.Fixed(RPS), rp.Fixed(RPS.T)),
        ("family", rp.Fixed(RPS, ("a", "b", "c")), rp.Fixed(RPS, ("a", "c", "b"))),
        ("family", rp.Sparse(3, 0.5, NEG), rp.Sparse(3, 0.500001, NEG)),
    ],
)
def test_more_than_rounding_may_not(tmp_path, key, first, second):
    base = {"family": rp.Full(3), "realizations": 1, "seed": 0, "times": [0]}
    rp.simulate(**base | {key: first}, checkpoint=tmp_path)
    assert_refused(tmp_path, key, **base | {key: second})
