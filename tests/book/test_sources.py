"""What nbval and Sphinx let pass: unexecuted, unlisted or undocumented things."""

import ast
import re
import shutil
import subprocess
import sys
from base64 import b64decode
from io import BytesIO

import nbformat
import numpy as np
import pytest
from common import ROOT
from nbval_numbers import ROUNDED
from PIL import Image

import replicator as rp
from booktools.claims.rules import CLAIMS
from booktools.publishing.pages import pages
from booktools.running import settings

NOTEBOOKS = sorted(
    p for p in (ROOT / "book").rglob("*.ipynb") if ".ipynb_checkpoints" not in p.parts
)
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def test_every_page_is_in_the_table_of_contents():
    everything = {*NOTEBOOKS, *(ROOT / "book").rglob("*.md")}
    assert sorted(pages(ROOT)) == sorted(everything - {ROOT / "book/solutions.ipynb"})


@each_notebook
def test_it_was_run_in_order_at_full_size_and_is_small(path):
    cells = code_cells(path)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert not re.search("Quick look|last changed", str([cell.outputs for cell in cells]))
    assert path.stat().st_size < (1_000_000 if path.stem == "figures" else 600_000)


@each_notebook
def test_outputs_are_tidy_and_figures_are_described(path):
    for cell in code_cells(path):
        assert not [tag for tag in cell.metadata.get("tags", []) if tag.startswith("nbval")]
        for output in cell.outputs:
            assert output.output_type == "display_data" or output.get("name") == "stdout"
            if "image/png" in output.get("data", {}) and "bt.explore(" not in cell.source:
                assert cell.metadata.mystnb.image.alt


@each_notebook
def test_no_figure_runs_off_its_edge(path):
    for cell in code_cells(path):
        for output in cell.outputs:
            if png := output.get("data", {}).get("image/png"):
                shades = np.array(Image.open(BytesIO(b64decode(png))).convert("L"))
                assert min(shades[[0, -1]].min(), shades[:, [0, -1]].min()) > 240, cell.source


def test_every_chapter_with_claims_has_one_table_of_verdicts():
    shown = [
        (chapter, path.relative_to(ROOT / "book").with_suffix("").as_posix())
        for path in NOTEBOOKS
        for cell in code_cells(path)
        for chapter in re.findall(r'bt\.verdicts\(lab, "(.*)"\)', cell.source)
    ]
    assert sorted(shown) == sorted({(claim.chapter, claim.chapter) for claim in CLAIMS.values()})


@each_notebook
def test_sentences_and_tables_round_their_numbers(path):
    outputs = [output.get("data", {}) for cell in code_cells(path) for output in cell.outputs]
    text = "\n".join(data.get("text/markdown", "") for data in outputs)
    prose = re.sub(r'(?s:<details>.*?</details>)|title="[^"]*"', "", ROUNDED.sub("", text))
    assert not re.findall(".*±.*", prose)


@each_notebook
def test_a_chapter_with_one_of_the_papers_ensembles_cross_checks_it(path):
    code = "\n".join(cell.source for cell in code_cells(path))
    if re.search(r"bt\.download\(figure, (?!1\))", code):
        assert "bt.cross_check(" in code


def test_the_book_imports_nothing_private_from_the_module():
    codes = [file.read_text("utf-8") for file in (ROOT / "book").rglob("*.py")]
    codes += [cell.source for path in NOTEBOOKS for cell in code_cells(path)]
    private = r"\b(?:replicator|rp)(?:\.plot)?(?:\.| import )_[a-z].*"
    # The build always has the module of its own checkout, and asks it for the machine's quota.
    assert re.findall(private, "\n".join(codes)) == ["replicator._solvers import machine"]


def test_every_public_name_is_in_the_reference():
    listed = re.findall(
        r"\.\. auto\w+:: (?:replicator\.)?(\w+)", (ROOT / "book/guide/api.md").read_text("utf-8")
    )
    assert sorted(listed) == sorted(rp.__all__)


def test_the_how_to_runs(tmp_path):
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / "book/guide/long-runs.md").read_text("utf-8"), re.S
    )
    (tmp_path / "how_to.py").write_text("\n".join(blocks), "utf-8")
    subprocess.run([sys.executable, "how_to.py"], cwd=tmp_path, check=True, timeout=300)
    assert len(rp.load(tmp_path / "band.npz")) == 1000


def test_the_example_of_the_tools_runs():
    page = (ROOT / "book/guide/helpers.md").read_text("utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", page, re.S)
    assert "±" in subprocess.check_output([sys.executable, "-c", example], encoding="utf-8")


def test_a_quick_look_is_announced(monkeypatch):
    assert settings.size_notice() == ""
    monkeypatch.setenv(settings.SIZE, "300")
    assert "300 realizations" in settings.size_notice()
    monkeypatch.setenv(settings.SIZE, "few")
    with pytest.raises(ValueError, match=settings.SIZE):
        settings.realizations()


def test_an_old_python_is_refused_before_anything_is_made(tmp_path):
    for name in ("Makefile", "requirements.txt", "pyproject.toml", "book/pyproject.toml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.version_info = 3, 10", "utf-8")
    before, python = set(tmp_path.iterdir()), f"PYTHON=PYTHONPATH=. {sys.executable} -B"
    made = subprocess.run(["make", "book", python], cwd=tmp_path, capture_output=True)
    assert made.returncode
    assert b"needs Python 3.11 or later" in made.stderr
    assert set(tmp_path.iterdir()) == before


def test_no_text_file_is_opened_in_the_locales_encoding():
    folders = ("replicator", "book", "tests", "benchmarks")
    codes = {
        file: file.read_text("utf-8") for top in folders for file in ROOT.glob(f"{top}/**/*.py")
    }
    for path in NOTEBOOKS:
        _, *cells = code_cells(path)  # The first may hold a magic, which is no Python.
        codes[path] = "\n".join(cell.source for cell in cells)
    calls = [
        (file.name, ast.unparse(node))
        for file, code in codes.items()
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.Call)
        and re.search(r"(?<!Image\.)\b(read_text|write_text|open)$", ast.unparse(node.func))
    ]
    assert len(calls) > 20
    assert not [call for call in calls if not re.search("'utf-8|'[rwx]b'", call[1])]


def test_the_readme_counts_the_verdicts_as_the_report_does():
    readme = re.search(r"Of its \d+ claims.*", (ROOT / "README.md").read_text("utf-8"))[0]
    (cell,) = (c for c in code_cells(ROOT / "book/report.ipynb") if "overview()" in c.source)
    report = cell.outputs[0].data["text/markdown"]
    assert re.findall(r"\d+", readme) == re.findall(r"\d+", report)[:4]


def test_the_lowest_versions_of_the_numerical_libraries_are_colabs():
    """So one run of the quick tests covers both."""
    allowed = (ROOT / "pyproject.toml").read_text("utf-8")
    pins = (ROOT / ".ci/colab.txt").read_text("utf-8")
    for name in ("numba", "numpy", "scipy"):
        assert re.search(rf'"{name}>=([\d.]+)', allowed)[1] == re.search(rf"{name}==(.*)", pins)[1]


def test_the_citation_has_the_modules_version():
    assert f"\nversion: {rp.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_the_tools_import_one_way():
    folders = ["publishing", "page", "claims", "science", "running"]
    for place, folder in enumerate(folders):
        files = (ROOT / "book/booktools" / folder).glob("*.py")
        code = "\n".join(file.read_text("utf-8") for file in files)
        used = set(re.findall(r"^ *(?:from|import) booktools\.(\w+)", code, re.M))
        assert folder in used
        assert used <= set(folders[place:]), folder
