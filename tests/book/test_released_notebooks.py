"""Notebooks that readers have downloaded still run, and still find what they found.

``data/released-notebooks.json`` has the code cells of some, under the commit that released them.
They were chosen to use as many former names as a minute allows. None is ever edited.
"""

import json
import re

import pytest
from common import ROOT
from nbformat.v4 import new_code_cell, new_notebook
from nbval_numbers import text_of

from booktools.publishing.execute import execute
from booktools.running import settings

RELEASED = json.loads((ROOT / "tests/data/released-notebooks.json").read_text("utf-8"))
# Any other warning fails the notebook.
PRINT_NOTICES = """
from booktools._former import notices
notices.warn = lambda notice: print("Notice:", notice)
"""
# A check of each notebook's variables, run after its last cell.
AFTERWARDS = {
    "010c793/beyond/serengeti": """
assert len(run) == 100 and web.eats.sum() == 591
lion, zebra = map(web.names.index, ["Panthera leo", "Equus quagga"])
A, _ = lab.systems(Feeding(web), 1)[0]
assert A[zebra, lion] < 0 < A[lion, zebra]
""",
    "010c793/predictions/summary": "assert bt.as_written(), 'Its SEED is a label, and no edit.'",
}


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    """Run them all at a tiny size, in an empty folder. An error or a warning raises."""
    downloads = tmp_path_factory.mktemp("downloads")
    notebooks = {}
    for name, cells in RELEASED.items():
        sources = [PRINT_NOTICES, *cells, AFTERWARDS.get(name, "")]
        notebooks[name] = new_notebook(cells=list(map(new_code_cell, sources)))
    by_path = {downloads / name.replace("/", " "): notebook for name, notebook in notebooks.items()}
    variables = {settings.SIZE: "100", settings.RUNS: str(tmp_path_factory.mktemp("runs"))}
    execute(by_path, variables, lambda path, notebook: None)
    return {
        name: [output for cell in notebook.cells for output in cell.outputs]
        for name, notebook in notebooks.items()
    }


@pytest.mark.parametrize("name", RELEASED)
def test_it_shows_its_results_and_nothing_else(ran, name):
    outputs = ran[name]
    text = re.sub(r"base64,[\w+/=]+", "", text_of(outputs))
    assert any(output.output_type == "display_data" for output in outputs)
    assert all(output.output_type != "execute_result" for output in outputs)
    assert not re.findall(r".*(?:you changed|\bnan\b).*", text, re.I)


def test_only_those_with_a_corrected_finding_say_so(ran):
    corrected = {name for name, outputs in ran.items() if "A later edition" in text_of(outputs)}
    assert corrected == {"010c793/index", "010c793/beyond/webs", "010c793/beyond/serengeti"}
