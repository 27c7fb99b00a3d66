"""A chapter can be changed and run again: its form, a few edits of each, and the mechanism."""

import ast
import re
import tomllib
from pathlib import Path

import nbformat
import pytest
from common import ROOT
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook
from nbval_numbers import text_of

import booktools as bt
from booktools.publishing.execute import NotebookError, execute
from booktools.publishing.pages import pages
from booktools.running import settings

NOTEBOOKS = {path: nbformat.read(path, 4) for path in pages(ROOT) if path.suffix == ".ipynb"}
EDITS = tomllib.loads(Path(__file__).with_name("edits.toml").read_text("utf-8"))
FOLDED = {"hide-cell", "hide-input", "remove-input"}
USUAL = {"SEED", "FINAL_TIME", "REALIZATIONS"}
TINY = {settings.SIZE: "100"}


def code_cells(path):
    """List them, but for the one that installs."""
    return [cell for cell in NOTEBOOKS[path].cells if cell.cell_type == "code"][1:]


def tagged(path, *tags):
    return [cell for cell in code_cells(path) if set(tags) & set(cell.metadata.get("tags", []))]


def calls(code, name):
    found = [node for node in ast.walk(code) if isinstance(node, ast.Call)]
    return [call for call in found if ast.unparse(call.func) == name]


def said(cells):
    return text_of([output for cell in cells for output in cell.get("outputs", [])])


CHAPTERS = [path for path in NOTEBOOKS if tagged(path, "parameters")]
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
each_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)


def test_every_experiment_has_parameters_and_every_such_chapter_has_edits():
    experiments = {path for path in NOTEBOOKS if path.parent.name in ("experiments", "predictions")}
    assert experiments <= set(CHAPTERS)
    assert set(EDITS) == {path.stem for path in CHAPTERS}


@each_chapter
def test_the_parameters_are_plain_in_view_and_those_of_the_text(path):
    (cell,) = tagged(path, "parameters")
    assert cell not in tagged(path, *FOLDED)
    statements = ast.parse(cell.source).body
    assert len({statement.lineno for statement in statements}) == len(statements)
    names = set()
    for statement in statements:
        (target,) = statement.targets
        assert target.id.isupper()
        used = {node.id for node in ast.walk(statement.value) if isinstance(node, ast.Name)}
        assert used <= set(bt.INTERVALS)
        if used:  # A reader may type any of the three.
            assert "import MID, NEG, POS" in code_cells(path)[0].source
        names.add(target.id)
    (start,) = calls(ast.parse(code_cells(path)[0].source), "bt.start")
    assert {keyword.arg for keyword in start.keywords} | USUAL == names | USUAL
    assert "You changed" not in said(code_cells(path))
    following = code_cells(path)[code_cells(path).index(cell) + 1]
    assert "bt.new_lab(" in following.source


@each_chapter
def test_statements_are_confirmed_only_for_the_books_values(path):
    for cell in code_cells(path):
        for statement in ast.parse(cell.source).body:
            is_guarded = re.match(r"if bt\.as_written\(|@bt\.solution", ast.unparse(statement))
            assert is_guarded or not calls(statement, "bt.confirm"), cell.source


@each_notebook
def test_a_folded_cell_begins_by_saying_what_it_does(path):
    for cell in tagged(path, *FOLDED):
        assert re.match(r"# @title \S.{,75}[.?]\n", cell.source), cell.source
        assert cell.metadata.cellView == "form"  # Colab's way to fold.


@each_chapter
def test_a_chapters_pictures_are_known_by_their_titles(path):
    for cell in code_cells(path):
        if any("image/png" in output.get("data", {}) for output in cell.outputs):
            assert cell in tagged(path, *FOLDED), cell.source


@each_chapter
def test_the_text_points_at_nothing_that_an_edit_takes_away(path):
    prose = "\n".join(c.source for c in NOTEBOOKS[path].cells if c.cell_type == "markdown")
    assert not re.findall(r".*(?:in bold|opens on).*", prose)


@each_notebook
def test_every_tool_in_view_is_described(path):
    reference = (ROOT / "book/guide/helpers.md").read_text("utf-8")
    described = set(re.findall(r"`@?([\w.]+)", reference))
    set_up, *cells = code_cells(path)
    imported = ["bt", "lab"]
    for node in ast.walk(ast.parse(set_up.source)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("booktools"):
            imported += [alias.asname or alias.name for alias in node.names]
    for cell in cells:
        if cell not in tagged(path, *FOLDED) or "@bt.solution" in cell.source:
            nodes = list(ast.walk(ast.parse(cell.source)))
            dotted = {ast.unparse(node) for node in nodes if isinstance(node, ast.Attribute)}
            bare = {node.id for node in nodes if isinstance(node, ast.Name)}
            used = {name for name in dotted if name.rpartition(".")[0] in imported}
            used |= (bare & set(imported)) - {name.partition(".")[0] for name in used}
            assert used <= described


def test_every_name_of_bt_is_described():
    reference = (ROOT / "book/guide/helpers.md").read_text("utf-8")
    assert set(re.findall(r"`@?bt\.(\w+)", reference)) == set(bt.__all__)


def with_edit(path, edit):
    notebook = nbformat.read(path, 4)
    place = notebook.cells.index(*tagged(path, "parameters"))
    notebook.cells.insert(place + 1, new_code_cell(edit))
    return notebook


@pytest.fixture(scope="module")
def edited(request):
    """Run the edits of all the chapters under test together, so that they share kernels."""
    ours = [test for test in request.session.items if test.path == request.path]
    tests = [test for test in ours if "edited" in test.fixturenames]
    notebooks = {
        path.with_stem(f"{path.stem}, edit {number}"): with_edit(path, edit)
        for path in (test.callspec.params["path"] for test in tests)
        for number, edit in enumerate(EDITS[path.stem], start=1)
    }
    execute(notebooks, TINY, lambda path, notebook: None)  # An error or a warning raises.
    return {path.stem: notebook for path, notebook in notebooks.items()}


@each_chapter
def test_it_survives_its_edits(edited, path):
    for number, edit in enumerate(EDITS[path.stem], start=1):
        text = re.sub(r"base64,[\w+/=]+", "", said(edited[f"{path.stem}, edit {number}"].cells))
        assert "You changed" in text, edit
        assert not re.findall(r".*(?:\bnan\b|\binf\b|unknown share|last changed).*", text), edit
        if (
            "N = 12" in edit
            and "DIAGONALS" not in edit
            and "bands_that_fit" in str(NOTEBOOKS[path])
        ):
            assert "We leave out k = 31, since 12 species have room for 23" in text


def run(*sources, variables=TINY):
    notebook = new_notebook(cells=[new_code_cell(source) for source in sources])
    execute({ROOT / "chapter.ipynb": notebook}, variables, lambda path, notebook: None)
    return notebook.cells


def test_the_discussion_steps_aside_until_the_books_values_are_run_again():
    lab = "lab = bt.new_lab(SEED)\n"
    discussion = "if bt.as_written(): print('It rises.')"
    arrows = """
_, (ax,) = bt.panels("")
bt.draw_rho(ax, "", lab.run(rp.Banded(8, 3, bt.NEG)))
bt.mark(ax, "peak", 1, (0.5, 0.5))
print(len(ax.texts), "arrows")
"""
    cells = run(
        "import booktools as bt, replicator as rp; bt.start(SIZES=[2, 4])",
        "SEED = 1; SIZES = (2, 4)\n" + lab + discussion + arrows,
        "SEED = 2",
        discussion,
        lab + discussion + arrows + "bt.verdicts(lab, 'experiments/width')",
        "SEED = 1",
        discussion,  # The lab still has the other seed.
        lab + discussion,
    )
    texts = [said([cell]) for cell in cells[1:] if discussion in cell.source]
    assert ["It rises." in text for text in texts] == [True, False, False, False, True]
    assert "1 arrows" in texts[0]
    assert "0 arrows" in texts[2]
    assert "the book's `SEED = 1`" in texts[2]
    assert "The table of verdicts is left out" in texts[2]


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ({"seed": -1}, "SEED"),
        ({"seed": 1.5}, "SEED"),
        ({"final_time": 0}, "FINAL_TIME"),
        ({"final_time": float("inf")}, "FINAL_TIME"),
        ({"final_time": "1e4"}, "FINAL_TIME"),
        ({"realizations": 5}, "REALIZATIONS"),
    ],
)
def test_an_invalid_value_is_refused_by_name(arguments, name):
    with pytest.raises(ValueError, match=f"{name} must be"):
        bt.new_lab(**arguments)


def test_an_import_is_never_taken_for_the_last_notebooks_run():
    start = "import booktools as bt; bt.start()"
    first = [start, "SEED = 2; lab = bt.new_lab(SEED)", "pi = 3"]
    second = [f"from math import pi; {start}", "bt.new_lab()", "print(pi > 3, bt.as_written())"]
    assert "True True" in said(run(*first, "del SEED", *second)[-1:])


def test_an_empty_list_is_refused_by_name():
    with pytest.raises(NotebookError, match="SIZES must list one value or more"):
        run("import booktools as bt; bt.start(SIZES=[2, 4]); SIZES = []; bt.new_lab()")


def test_a_quick_look_shows_a_contradiction_and_a_full_build_stops_at_it():
    false = "from booktools import confirm; from booktools.science.measures import Measure\n"
    false += "confirm('it rises', Measure(-1))"
    assert "contradicts the statement that it rises" in said(run(false))
    with pytest.raises(NotebookError, match="it rises"):
        run(false, variables={})


def test_a_chapter_keeps_its_share_of_a_quick_look_or_of_binders_size(monkeypatch):
    assert bt.new_lab(seed=7, realizations=6000).realizations == 6000
    monkeypatch.setenv("BINDER_REPO_URL", "a repository")
    assert bt.new_lab(seed=7, realizations=6000).realizations == settings.QUICK_SIZE / 5
    assert "Quick look" in settings.size_notice()
    monkeypatch.setenv(settings.SIZE, "1000")
    assert bt.new_lab(seed=7, realizations=6000).realizations == 200


def test_progress_is_shown_while_a_cell_is_slow_and_is_not_kept(monkeypatch):
    cells = ["import booktools as bt, time; bt.start()", "time.sleep(4)"]
    assert "Working" not in str(run(*cells))
    monkeypatch.delenv(settings.PROGRESS)
    shown = []

    class Watching(NotebookClient):
        def process_message(self, message, cell, index):
            shown.append(message["content"].get("data", {}).get("text/plain", ""))
            return super().process_message(message, cell, index)

    notebook = Watching(new_notebook(cells=list(map(new_code_cell, cells)))).execute()
    assert any(text.startswith("Working for") for text in shown)
    assert not said(notebook.cells).strip()
