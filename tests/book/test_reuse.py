"""What a build reuses, and what makes it compute afresh."""

import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import nbformat
import numpy as np
import pytest
from common import HETEROCLINIC, NEG, ROOT, RPS, assert_identical

import replicator as rp
from booktools.claims import results
from booktools.claims.rules import CLAIMS, Check
from booktools.publishing.execute import NotebookError, execute
from booktools.running import reuse, settings
from booktools.running.lab import Lab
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
    for package in reuse.BOOK:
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
    file.write("# Edited after the import.")
Lab(1, 10).examine(fates, rp.Full(2), 1, 1)
"""


def test_old_code_files_nothing_under_the_key_of_new_code(copied, tmp_path, monkeypatch):
    monkeypatch.setenv(settings.RUNS, str(runs := tmp_path / "runs"))
    subprocess.run([sys.executable, "-c", EDITED_MEANWHILE], cwd=tmp_path, check=True)
    assert not list(runs.glob("*/*"))
    unedited = EDITED_MEANWHILE.replace("# Edited after the import.", "")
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
