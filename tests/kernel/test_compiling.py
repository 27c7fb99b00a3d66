"""The first call: its cache, its notice, and interrupting it."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from common import python

import replicator as rp


@pytest.fixture
def package(tmp_path):
    """A copy that has never been compiled, which Python finds when run in ``tmp_path``."""
    source = Path(rp.__file__).parent
    return shutil.copytree(source, tmp_path / "replicator", ignore=lambda *_: ["__pycache__"])


def test_compiled_code_is_cached_on_disk():
    call = "import replicator as rp; rp.integrate([[1]], [1], [1], 'compiled');"
    hits = "from replicator._kernel.driver import solve_each as f; print(len(f.stats.cache_hits))"
    python(call)
    assert python(call + hits) == "1"


@pytest.mark.slow
def test_a_change_to_a_helper_is_not_hidden_by_the_cache(package):
    code = "import replicator as rp; print(rp.integrate([[1]], [1], [1], 'compiled').log_x.item())"
    assert float(python(code, cwd=package.parent)) == 0
    stages = package / "_kernel/stages.py"
    stages.write_text(stages.read_text("utf-8").replace("- shift, 0.0)", "- shift, -7.0)"), "utf-8")
    assert float(python(code, cwd=package.parent)) == -7


@pytest.mark.slow
def test_it_runs_where_no_cache_can_be_written(package):
    # Permissions do not bind root, so files stand where the cache folders would go.
    for folder in {file.parent for file in package.rglob("*.py")}:
        (folder / "__pycache__").touch()
    blocked = dict.fromkeys(
        ["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(package / "py.typed")
    )
    code = "import replicator as rp; print(rp.__file__, len(rp.simulate(rp.Full(1), 2, seed=0)))"
    printed = python(code, cwd=package.parent, env=os.environ | blocked)
    assert printed == f"{package / '__init__.py'} 2"
    assert not list(package.parent.rglob("*.nbi"))


INTERRUPTED = """
import multiprocessing, signal, threading, replicator as rp
signal.signal(signal.SIGINT, signal.default_int_handler)
def run():
    assert rp.simulate(rp.Diagonal(4, (-2, -1)), 9, seed=0).survived.all()
try:
    run()
except KeyboardInterrupt:
    from replicator._kernel.driver import solve_each
    print(len(solve_each.signatures), threading.active_count())
child = multiprocessing.get_context("fork").Process(target=run)
child.start()
child.join()
run()
print(child.exitcode)
"""


@pytest.mark.slow
def test_compiling_is_announced_once_and_ctrl_c_leaves_nothing_running(package):
    def start(code):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([sys.executable, "-c", code], cwd=package.parent, **pipes)

    with start(INTERRUPTED) as first:
        try:
            assert "compiling" in first.stderr.readline()
            first.send_signal(signal.SIGINT)
            assert first.communicate(timeout=300) == ("0 1\n0\n", "")
        finally:
            first.kill()
    with start("import replicator as rp; rp.simulate(rp.Full(2), 1, seed=0)") as cached:
        assert cached.communicate() == ("", "")


def test_ctrl_c_during_the_notice_does_not_repeat_it():
    code = """
import contextlib, logging
from numba.core import event
from replicator._kernel.jit import announced

class Interrupted(logging.Handler):
    def emit(self, record):
        print("notice")
        raise KeyboardInterrupt

logging.getLogger("replicator").addHandler(Interrupted())
for _ in range(2):
    with contextlib.suppress(KeyboardInterrupt), announced():
        event.start_event("numba:compile")
"""
    assert python(code) == "notice"


def test_rk2_leaves_nothing_for_a_worker_to_compile():
    code = """
import replicator as rp
from replicator._solvers import methods, rk2
methods.prepare("rk2")
prepared = list(rk2._march_compiled.signatures)
for family in (rp.Full(3), rp.Diagonal(9, (-2, -1)), rp.Diagonal(300, (-2, -1))):
    rp.simulate(family, 1, seed=0, times=[1], method="rk2")
print(rk2._march_compiled.signatures == prepared)
"""
    assert python(code) == "True"


def test_without_the_compiler_each_method_works_or_says_why_not():
    code = """
import replicator as rp
for method in ("solve_ivp", "rk2", "compiled"):
    try:
        run = rp.simulate(rp.Fixed([[0, 3], [1, 0]]), 1, seed=0, times=[30], method=method)
        print(round(2.718282 ** run.final_log_x[0, 0], 3))
    except RuntimeError as error:
        print(error)
"""
    *answers, refusal = python(code, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}).splitlines()
    assert answers == ["0.75", "0.75"]
    assert "unset NUMBA_DISABLE_JIT" in refusal
