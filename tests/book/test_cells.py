"""Each cell has one job, so that the site hides no experiment.

An experiment or a picture is shown or folded. A passage is removed: it measures, checks and
writes, from the runs that other cells have made, and leaves nothing for a later cell.
"""

import ast
import re

import nbformat
import pytest
from common import ROOT

from booktools.publishing.pages import pages
from booktools.running.cells import examined

NOTEBOOKS = [path for path in pages(ROOT) if path.suffix == ".ipynb"]
REMOVED = {"remove-input", "remove-cell"}
# These judge or redraw the paper's own ensembles, and are the same call on every page.
MAY_TAKE_THE_LAB = {"bt.verdicts", "bt.cross_check", "ten.as_in_the_paper"}
SIMULATES = re.compile(r"rp\.(simulate|integrate|iterate)\w*|.*\.sample|lab\.\w+")
MAKES_A_FAMILY = re.compile(r"(rp|webs|altered|foodwebs)\.(?!Estimate|Curve)[A-Z]\w*")


def experiments_in(code, own):
    """List what simulates or defines a family, given the names of ``own`` things that do."""
    for node in ast.walk(code):
        if isinstance(node, ast.ClassDef):
            yield f"class {node.name}"
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and node.id in own:
            yield node.id
        elif isinstance(node, ast.Call) and (name := ast.unparse(node.func)):
            arguments = [*node.args, *(keyword.value for keyword in node.keywords)]
            takes_the_lab = "lab" in map(ast.unparse, arguments) and name not in MAY_TAKE_THE_LAB
            if takes_the_lab or SIMULATES.fullmatch(name) or MAKES_A_FAMILY.fullmatch(name):
                yield name


def faults(cells):
    """Check pairs of a cell's source and whether the site removes it."""
    own, hidden = set(), set()
    for source, is_removed in cells:
        code = ast.parse(source)
        cell = examined(source, source)
        yield from (f"needs {name}" for name in sorted(cell.read & hidden))
        if is_removed:
            yield from experiments_in(code, own)
        hidden = hidden | cell.assigned if is_removed else hidden - cell.assigned
        own -= cell.assigned
        for node in code.body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef) and any(experiments_in(node, own)):
                own.add(node.name)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_removed_cell_runs_nothing_and_leaves_nothing(path):
    _, set_up, *others = [c for c in nbformat.read(path, 4).cells if c.cell_type == "code"]
    assert not any(experiments_in(ast.parse(set_up.source), own=set()))
    cells = []
    for cell in others:
        tags = set(cell.metadata.get("tags", []))
        # The site shows a solution's code in its fold.
        if "parameters" not in tags and "@bt.solution" not in cell.source:
            cells.append((cell.source, bool(tags & REMOVED)))
    assert not list(faults(cells))


@pytest.mark.parametrize(
    ("passage", "fault"),
    [
        ("if bt.as_written(): ms.survivors(lab.run(band))", "lab.run"),
        ("trial(lab, rule, band)", "trial"),
        ("rp.integrate_many(A, x0, t)", "rp.integrate_many"),
        ("rp.Full(8)", "rp.Full"),
        ("altered.Normal(band)", "altered.Normal"),
        ("if True:\n    class Mine: ...", "class Mine"),
        ("list(map(indirect, bands))", "indirect"),
        ("gap = 1", "needs gap"),
        ("def gap(): ...", "needs gap"),
    ],
)
def test_each_kind_of_fault_is_noticed(passage, fault):
    before = "def direct(f): return lab.run(f)\ndef indirect(f): return direct(f)"
    after = "print([gap for _ in 'ab'])"
    assert list(faults([(before, False), (passage, True), (after, False)])) == [fault]
    assert not list(faults([(before, False), (passage, False), (after, False)]))
