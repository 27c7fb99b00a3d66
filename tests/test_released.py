"""What a release promised: its interface, its random matrices and its files.

Each fixture in ``data/`` was written by the release that introduced it. None is regenerated.
"""

import hashlib
import inspect
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from common import MID, NEG, POS, ZEEMAN
from numpy.testing import assert_allclose, assert_array_equal

import replicator as rp

DATA = Path(__file__).parent / "data"
FAMILIES = {
    "Diagonal": rp.Diagonal(9, POS),
    "Full": rp.Full(9),
    "Banded": rp.Banded(9, 5, NEG),
    "ring": rp.Banded(9, 5, MID, periodic=True),
    "Sparse": rp.Sparse(9, 0.3, NEG),
    "Rewired": rp.Rewired(9, 3, 0.5, NEG),
    "Gaussian": rp.Gaussian(9, 0.5, 1),
    "Fixed": rp.Fixed(ZEEMAN, ("moss", "fern", "sedge")),
}
CHECKPOINTED = {"family": FAMILIES["Fixed"], "realizations": 5, "seed": 3, "times": [1, 10]}


def parameters(thing):
    if not callable(thing) or thing in (rp.Family, rp.IntegrationError):
        return []
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(thing).parameters.values()]
    return [f"*{p}" if p.kind == p.KEYWORD_ONLY else str(p) for p in bare]


def interface():
    """Map every public name to its parameters, those that must be named marked with a star."""
    things = {name: getattr(rp, name) for name in rp.__all__}
    things |= {f"plot.{name}": getattr(rp.plot, name) for name in rp.plot.__all__}
    for name, kind in [item for item in things.items() if inspect.isclass(item[1])]:
        members = dict.fromkeys(inspect.get_annotations(kind)) | dict(vars(kind))
        public = [m for m in members if m[0] != "_" or m in ("__len__", "__getitem__", "__array__")]
        things |= {f"{name}.{member}": members[member] for member in public}
    return {name: parameters(thing) for name, thing in things.items()}


def drawn(family):
    """Stack a direct sample, and the matrix and start of a realization under two seeds."""
    rng = np.random.default_rng(7)
    runs = (rp.simulate(family, 3, seed=s, times=[0], method="solve_ivp") for s in (0, 2**70))
    rows = [part for run in runs for part in run.realization(2)]
    return np.vstack([family.sample(rng), rp.uniform_start(family.n, rng), *rows])


def test_every_released_call_still_binds_as_it_did():
    now = interface()
    for name, released in json.loads((DATA / "interface.json").read_text("utf-8")).items():
        positional = [parameter for parameter in released if parameter[0] != "*"]
        assert now[name][: len(positional)] == positional, name
        assert set(released) <= set(now[name]), name
        assert all("=" in added for added in set(now[name]) - set(released)), name


@pytest.mark.parametrize("name", FAMILIES)
def test_a_seed_draws_the_released_matrices(name):
    with np.load(DATA / "draws.npz") as released:
        assert_allclose(drawn(FAMILIES[name]), released[name], rtol=1e-13)


def test_the_default_times_are_the_same_on_every_processor():
    times = rp.simulate(rp.Full(2), 1, seed=0).times
    assert_allclose(times, np.logspace(0, 4, 41), rtol=1e-15)
    assert times[[17, 25]].tolist() == [50.11872336272725, 316.22776601683796]
    assert hashlib.sha256(times.astype("<f8").tobytes()).hexdigest()[:16] == "e4c7a3d7aa495aa4"


@pytest.mark.parametrize("folder", sorted(DATA.glob("checkpoint-v*")), ids=lambda path: path.name)
def test_a_checkpoint_resumes_without_recomputing(folder, tmp_path):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    before = {file: file.stat().st_ino for file in tmp_path.iterdir()}
    with pytest.raises(ValueError, match="family differs"):
        rp.simulate(**CHECKPOINTED | {"family": rp.Fixed(-ZEEMAN)}, checkpoint=tmp_path)
    for _ in range(2):  # The second call finds old chunks beside new ones.
        resumed = rp.simulate(**CHECKPOINTED, checkpoint=tmp_path)
        assert len(list(tmp_path.iterdir())) == 5
    assert all(file.stat().st_ino == inode for file, inode in before.items())
    with np.load(min(before)) as chunk:
        assert_array_equal(resumed.final_log_x[1:2], chunk["final_log_x"])
    assert_allclose(resumed.final_log_x, rp.simulate(**CHECKPOINTED).final_log_x, atol=1e-3)


LARGE = {
    "Diagonal": rp.Diagonal(300, NEG),
    "Banded": rp.Banded(300, 7, NEG),
    "ring": rp.Banded(300, 7, NEG, periodic=True),
    "Sparse": rp.Sparse(300, 0.02, NEG),
    "Rewired": rp.Rewired(300, 7, 0.5, NEG),
    "crowded": rp.Rewired(300, 29, 1, NEG),
}


@pytest.mark.parametrize("name", LARGE)
def test_a_sparse_draw_is_the_released_dense_one(name):
    run = rp.simulate(LARGE[name], 2, seed=0, times=[0])
    with np.load(DATA / "large-draws.npz") as released:
        assert_allclose(run.mean_attitude[1] + run.received_attitude[1], released[name], atol=1e-13)


def test_a_checkpoint_of_a_family_that_is_now_sparse_resumes(tmp_path):
    shutil.copytree(DATA / "large-checkpoint-v1", tmp_path, dirs_exist_ok=True)
    (file,) = tmp_path.iterdir()
    inode = file.stat().st_ino
    rp.simulate(LARGE["Banded"], 2, seed=0, times=[1], checkpoint=tmp_path)
    assert (file.stat().st_ino, len(list(tmp_path.iterdir()))) == (inode, 2)
