"""What a build reuses, and what makes it compute afresh."""

import ast
import os
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import nbformat
import numpy as np
import pytest
from common import HETEROCLINIC, NEG, ROOT, RPS, assert_identical

import replicator as rp
from booktools.claims import results
from booktools.claims.rules import CLAIMS, Check
from booktools.publishing.execute import NotebookError, execute
from booktools.running import reuse, scopes, settings
from booktools.running.lab import Lab
from booktools.science.altered import Stronger
from booktools.science.fates import fates
from booktools.science.measures import Measure, mean


def notebook(*sources, prose="# Chapter"):
    cells = [nbformat.v4.new_markdown_cell(prose), *map(nbformat.v4.new_code_cell, sources)]
    return nbformat.v4.new_notebook(cells=cells)


@pytest.fixture
def simulations(tmp_path, monkeypatch):
    """Keep results in an empty folder, and list the sizes of the ensembles really computed."""
    monkeypatch.setenv(settings.RUNS, str(tmp_path))
    sizes, simulate = [], rp.simulate

    def counted(family, count, **options):
        sizes.append(count)
        time.sleep(0.05)  # Long enough for a rival to ask for the same run.
        return simulate(family, count, **options)

    monkeypatch.setattr(rp, "simulate", counted)
    return sizes


def test_labs_side_by_side_compute_an_ensemble_once(simulations):
    with ThreadPoolExecutor(4) as pool:
        runs = list(pool.map(lambda _: Lab(1, 50).run(rp.Banded(8, 3, NEG)), range(4)))
    assert simulations == [50]
    assert_identical(runs[0], runs[-1])


def test_a_shorter_run_is_cut_from_a_longer_one(simulations):
    computed = Lab(1, 30).run(rp.Full(8))
    Lab(1, 30).run(rp.Full(8), size=2)
    cut = Lab(1, 30).run(rp.Full(8))
    assert simulations == [30, 60]
    assert_identical(cut, computed)
    assert cut.provenance == computed.provenance


def test_every_parameter_is_in_the_key(simulations):
    for _ in range(2):
        Lab(1, 20).run(rp.Fixed(RPS))
        Lab(2, 20).run(rp.Fixed(RPS))
        Lab(1, 20).run(rp.Fixed(HETEROCLINIC))  # Its repr is that of the first.
        Lab(1, 20).run(rp.Fixed(RPS), times=[5])
    assert len(simulations) == 4
    calls = [(RPS, 3, 300), (RPS, 4, 300), (HETEROCLINIC, 3, 300), (RPS - np.eye(3), 3, 300)]
    for A, count, horizon in [*calls, (RPS - np.eye(3), 3, 1), *calls]:
        found = Lab().examine(fates, rp.Fixed(A), count, horizon)
        assert found.tolist() == fates(Lab().systems(rp.Fixed(A), count), horizon).tolist()


def test_a_family_written_in_a_notebook_is_never_reused(simulations):
    class Edited:
        n, sign = 4, 1

        def sample(self, rng):
            return self.sign * np.eye(4)

    lab, family = Lab(1, 20), Edited()
    assert lab.run(family).mean_survivors().value == 1
    Edited.sign = -1
    assert lab.run(family).mean_survivors().value == 4


class InANotebook:
    n, interval, sign = 4, NEG, 1

    def sample(self, rng):
        return self.sign * np.eye(4)


def test_nor_is_one_inside_a_family_of_the_books(simulations, monkeypatch):
    wrapped = Stronger(InANotebook(), 2)
    assert Lab(1, 20).run(wrapped).mean_survivors().value == 1
    monkeypatch.setattr(InANotebook, "sign", -1)
    assert Lab(1, 20).run(wrapped).mean_survivors().value == 4


def test_a_kept_ensemble_comes_back_whole(simulations):
    for family in (rp.Full(8), rp.Diagonal(300, NEG)):  # The second's counts need two bytes.
        computed, loaded = Lab(1, 10).run(family), Lab(1, 10).run(family)
        assert_identical(loaded, computed)
        assert (loaded.provenance, loaded.family) == (computed.provenance, family)
        assert loaded.survivor_counts.dtype == computed.survivor_counts.dtype
    assert simulations == [10, 10]


def test_a_readers_notebook_reads_the_builds_runs_and_adds_none(simulations, tmp_path, monkeypatch):
    built = Lab(1, 20).run(rp.Full(8))
    kept = {file: file.read_bytes() for file in tmp_path.glob("*/*")}
    monkeypatch.delenv(settings.RUNS)
    assert reuse.checkout_folder(ROOT) == reuse._OF_THE_BUILD
    monkeypatch.setattr(reuse, "_OF_THE_BUILD", tmp_path)
    assert_identical(Lab(1, 20).run(rp.Full(8)), built)
    Lab(1, 30).run(rp.Full(8))
    Lab(2, 20).run(rp.Full(8))
    assert simulations == [20, 30, 20]
    assert {file: file.read_bytes() for file in tmp_path.glob("*/*")} == kept


def test_a_kept_file_outlasts_a_virus_scanner(simulations, monkeypatch):
    refusals, rename = [PermissionError()], Path.replace

    def scanned(self, target):
        if refusals:
            raise refusals.pop()
        return rename(self, target)

    monkeypatch.setattr(Path, "replace", scanned)
    assert_identical(Lab(1, 20).run(rp.Full(8)), Lab(1, 20).run(rp.Full(8)))
    assert (simulations, refusals) == ([20], [])


RESULTS = {
    "ensemble": lambda: Lab(1, 10).run(rp.Full(2)),
    "book's family": lambda: Lab(1, 10).run(Stronger(rp.Full(2), 2)),
    "study": lambda: Lab(1, 10).examine(fates, rp.Full(2), 1, 1),
    "claim": lambda: results.tested(Lab(1, 10), "invented"),
}
EVERYTHING = set(RESULTS)
CODE, COMMENT = b"\nEDITED = 1\n", b"\n# Edited.\n"


@pytest.mark.parametrize(
    ("file", "addition", "recomputed"),
    [
        ("replicator/_kernel/stages.py", CODE, EVERYTHING),
        ("replicator/_ensembles/families.py", CODE, EVERYTHING),
        ("replicator/_ensembles/new_file.py", CODE, EVERYTHING),
        ("replicator/_theory/attitudes.py", CODE, EVERYTHING),
        ("replicator/_inputs/checks.py", b"a syntax error", EVERYTHING),
        ("booktools/running/lab.py", CODE, EVERYTHING),
        ("replicator/_theory/equilibria.py", CODE, EVERYTHING - {"ensemble"}),
        ("booktools/science/measures.py", CODE, EVERYTHING - {"ensemble"}),
        ("booktools/claims/banded.py", CODE, {"claim"}),
        ("replicator/_kernel/stages.py", COMMENT, set()),
        ("booktools/claims/banded.py", COMMENT, set()),
        ("replicator/_read/cells.py", CODE, set()),
        ("replicator/plot/_style.py", CODE, set()),
        ("booktools/page/ten.py", CODE, set()),
        ("booktools/publishing/site.py", CODE, set()),
        ("booktools/running/progress.py", CODE, set()),
    ],
)
def test_an_edit_recomputes_just_what_it_could_change(
    simulations, tmp_path, monkeypatch, file, addition, recomputed
):
    def computed_now():
        found = set()
        for name, ask in RESULTS.items():
            before = set(tmp_path.glob("*/*"))
            ask()
            found |= {name} if set(tmp_path.glob("*/*")) != before else set()
        return found

    invented = replace(CLAIMS["received"], test=lambda lab: ["A note."])
    monkeypatch.setitem(CLAIMS, "invented", invented)
    assert computed_now() == EVERYTHING
    pages = scopes.fingerprint(scopes.BOOK)
    files = scopes._files(scopes.BOOK)
    assert file in files or "new_file" in file
    files[file] = files.get(file, b"") + addition
    monkeypatch.setattr(scopes, "_files", lambda scope: files)
    monkeypatch.setattr(scopes, "_IMPORTED", files)  # As in a new process.
    assert computed_now() == recomputed
    assert scopes.fingerprint(scopes.BOOK) != pages


@pytest.mark.parametrize(
    ("edited", "is_same"),
    [
        ('def f():\n    """Other words."""\n\n    return ("a", 1)  # Why.', True),
        ('def f():\n    """Words."""\n    return "b", 1', False),
        ('def f():\n    """Words."""\n    return "a", 1.0', False),
        ('def f():\n    """Words."""\n    return "a", 1,  2', False),
    ],
)
def test_only_words_and_layout_are_overlooked(edited, is_same):
    codes = [b'def f():\n    """Words."""\n    return "a", 1', edited.encode()]
    first, second = (scopes._digest_of(code, includes_comments=False) for code in codes)
    assert (first == second) == is_same


def modules_used(code):
    """Name the modules of ours that some code imports, or reaches as ``rp.name``."""
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith(tuple(scopes.PACKAGES)):
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                is_module = f"{inner.replace('.', '/')}.py" in scopes._IMPORTED
                yield inner if is_module else node.module
        elif isinstance(node, ast.Import):
            names = (alias.name for alias in node.names)
            yield from (name for name in names if re.match(r"replicator\.|booktools", name))
        elif isinstance(node, ast.Attribute) and ast.unparse(node.value) == "rp":
            yield getattr(getattr(rp, node.attr), "__module__", f"replicator.{node.attr}")


# These choose where a result is kept, or say what is going on, and have no part in it.
BOOKKEEPING = {
    f"booktools/running/{name}" for name in ("former", "progress", "reuse", "scopes", "settings")
}


@pytest.mark.parametrize(
    ("scope", "outsiders"),
    [
        (scopes.ENSEMBLES, set()),
        # Readers' files become families, whose every value is in the key. No claim reads a file.
        (scopes.SCIENCE, {("booktools/science/own.py", "replicator/_read")}),
        (scopes.CLAIMS, {("booktools/science/own.py", "replicator/_read")}),
    ],
)
def test_nothing_in_a_scope_uses_code_outside_it(scope, outsiders):
    files = scopes._files(scope)
    del files["replicator/__init__.py"]  # It only gathers names.
    uses = {(name, m.replace(".", "/")) for name, code in files.items() for m in modules_used(code)}
    assert len(uses) > 100
    outside = {(name, used) for name, used in uses if not scope.holds(f"{used}/")}
    assert {use for use in outside if use[1] not in BOOKKEEPING} == outsiders
    assert "booktools/science/own" not in {used for _, used in uses}


def test_systems_are_the_realizations_of_the_run(simulations):
    lab = Lab(1, 20)
    (A, x0), (B, y0) = lab.systems(rp.Full(5), 8)[7], lab.run(rp.Full(5)).realization(7)
    assert (A == B).all()
    assert (x0 == y0).all()


def test_a_claim_is_tested_once_for_each_lab(simulations, monkeypatch):
    calls = []

    def test(lab):
        calls.append(lab)
        yield Check("It is {}.", mean(None, [1, 2, lab.seed]), 0.5, 9)
        yield Check("It is just {}.", Measure(0), 0, 0)
        yield "A note."

    monkeypatch.setitem(CLAIMS, "invented", replace(CLAIMS["received"], test=test))
    labs = [Lab(3, 100), Lab(3, 100), Lab(4, 100), Lab(3, 200), Lab(3, 100, 1e3)]
    first, again, *_ = (results.tested(lab, "invented") for lab in labs)
    assert len(calls) == 4
    for result in (first, again):
        found = [(str(check.measure), check.low, check.high) for check in result.checks]
        assert (found, result.notes) == ([("2.00 ± 0.58", 0.5, 9), ("0", 0, 0)], ["A note."])


BUILD = """
from pathlib import Path
import nbformat
from booktools.publishing.outputs import Outputs
outputs, path = Outputs(Path.cwd()), Path("chapter.ipynb")
ran = outputs.update([path])
outputs.fill_in(chapter := nbformat.read(path, 4))
print("ran" if ran else "reused", chapter.cells[-1].outputs[0].text)
"""
CHAPTER = """
import replicator as rp
from booktools.running.lab import NEG, Lab
print(Lab(1, 10).run(rp.Diagonal(4, NEG), method="solve_ivp", times=[99]).mean_survivors())
"""


@pytest.fixture
def copied(tmp_path, monkeypatch):
    """Let new processes import copies of the two packages, which a test may edit."""
    for package in scopes.PACKAGES.values():
        shutil.copytree(package, tmp_path / package.name, ignore=lambda *_: ["__pycache__"])
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))


def test_a_change_to_anything_but_prose_reruns_a_chapter(copied, tmp_path, monkeypatch):
    def build(*cells, **prose):
        nbformat.write(notebook(*cells, CHAPTER, **prose), tmp_path / "chapter.ipynb")
        printed = subprocess.check_output([sys.executable, "-c", BUILD], cwd=tmp_path, text=True)
        return printed.strip().splitlines()[-1]

    def append(name, line):
        with (tmp_path / name).open("a", encoding="utf-8") as file:
            file.write(f"\n{line}\n")

    assert build() == "ran 4 ± 0"
    assert build(prose="# Mended") == "reused 4 ± 0"
    assert build("N = 4") == "ran 4 ± 0"
    append("booktools/page/display.py", "# A tool changes.")
    assert build() == "ran 4 ± 0"
    monkeypatch.setenv(settings.SIZE, "100")
    assert build() == "ran 4 ± 0"
    (tmp_path / "upgraded-1.0.dist-info").mkdir()
    (tmp_path / "upgraded-1.0.dist-info/METADATA").write_text(
        "Name: upgraded\nVersion: 1.0\n", "utf-8"
    )
    assert build() == "ran 4 ± 0"
    # The kept ensemble must go too, or the chapter would rerun and still print 4.
    append("replicator/__init__.py", "Diagonal.sample = lambda *_: __import__('numpy').eye(4)")
    assert build() == "ran 1 ± 0"
    assert len(list((tmp_path / "_build/reuse").iterdir())) == 2  # Outdated results are removed.


EDITED_MEANWHILE = """
import replicator as rp
from booktools.running.lab import Lab
from booktools.science.fates import fates
with open("booktools/science/laws.py", "a", encoding="utf-8") as file:
    file.write("EDITED = 'after the import'")
Lab(1, 10).examine(fates, rp.Full(2), 1, 1)
"""


def test_old_code_files_nothing_under_the_key_of_new_code(copied, tmp_path, monkeypatch):
    monkeypatch.setenv(settings.RUNS, str(runs := tmp_path / "runs"))
    subprocess.run([sys.executable, "-c", EDITED_MEANWHILE], cwd=tmp_path, check=True)
    assert not list(runs.glob("*/*"))
    unedited = EDITED_MEANWHILE.replace("EDITED = 'after the import'", "")
    subprocess.run([sys.executable, "-c", unedited], cwd=tmp_path, check=True)
    assert list(runs.glob("*/*"))


def test_a_page_follows_its_data_and_an_older_copy_of_its_source(tmp_path):
    shutil.copy(ROOT / "_config.yml", tmp_path)
    (tmp_path / "book/_static").mkdir(parents=True)
    (tmp_path / "_toc.yml").write_text(
        "format: jb-book\nroot: front\nparts: [{chapters: [{file: web}]}]", "utf-8"
    )
    (tmp_path / "front.md").write_text("# Front", "utf-8")
    cells = (
        "open('scratch.txt', 'w').write('mine'); open('scratch.txt').read()",
        "import pandas as pd; print(*pd.read_csv('web' + '.csv'))",
    )

    def build(**files):
        for name, text in files.items():
            file = tmp_path / name.replace("_", ".")
            file.write_text(text, "utf-8")
            os.utime(file, (1e9, 1e9))  # No newer than what it replaces.
        code = "from jupyter_book.cli.main import main; main()"
        log = subprocess.check_output([sys.executable, "-c", code, "build", "."], cwd=tmp_path)
        return b"ran web.ipynb" in log, (tmp_path / "_build/html/web.html").read_text("utf-8")

    def chapter(prose):
        made = notebook(*cells, prose=f"# Web\n\n{prose}")
        made.metadata.kernelspec = {"name": "python3", "display_name": "Python"}
        return nbformat.writes(made)

    assert "zebra" in build(web_csv="zebra", web_ipynb=chapter("Newer prose"))[1]
    assert "gazelle" in build(web_csv="gazelle")[1]
    ran, page = build(web_ipynb=chapter("Older prose"), scratch_txt="changed")
    assert (ran, "Older prose" in page, "gazelle" in page) == (False, True, True)


def test_nothing_reused_can_be_committed():
    kept = reuse.checkout_folder(ROOT).relative_to(ROOT)
    assert f"{kept.parts[0]}/" in (ROOT / ".gitignore").read_text("utf-8").split()


def test_a_notebook_inherits_nothing_from_the_one_before(tmp_path):
    look = (
        "import os, numpy as np, matplotlib.pyplot as plt\n"
        "print('left' in dir(), np.array([1 / 3]), plt.rcParams['font.size'], os.listdir())"
    )
    leave = "left = 1; np.set_printoptions(2); plt.rcParams['font.size'] = 3; os.chdir('..')"
    notebooks = {tmp_path / f"{i}.ipynb": notebook(look, leave) for i in range(9)}
    execute(notebooks, {}, lambda path, notebook: None)
    printed = {nb.cells[1].outputs[0].text for nb in notebooks.values()}
    assert printed == {"False [0.33333333] 10.0 []\n"}


@pytest.mark.parametrize(
    ("source", "cause"),
    [("1 / 0", "ZeroDivisionError"), ("import warnings; warnings.warn('thin ice')", "thin ice")],
)
def test_an_error_or_a_warning_stops_the_build_and_is_not_kept(tmp_path, source, cause):
    kept = []
    notebooks = {tmp_path / "faulty.ipynb": notebook(source)}
    notebooks[tmp_path / "endless.ipynb"] = notebook("import time; time.sleep(9999)")
    with pytest.raises(NotebookError, match=f"(?s)faulty.ipynb.*{cause}"):
        execute(notebooks, {}, lambda path, notebook: kept.append(path))
    assert not kept
