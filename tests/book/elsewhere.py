"""Notebooks in a reader's own environment, which `make package` builds and names.

``READERS_PYTHON`` is its interpreter, and ``JUPYTER_PATH`` leads to its kernel.
"""

import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from browsing import jupyter_server, open_page
from common import ROOT
from nbformat.v4 import new_code_cell
from playwright.sync_api import expect

from booktools.publishing.execute import execute
from booktools.running import settings

# Between them they use the claims, data files, sliders, controls, and no helpers at all.
DOWNLOADS = [
    *("index", "experiments/width", "beyond/serengeti", "theory/three-species"),
    *("guide/speed", "guide/your-experiment", "guide/your-food-web"),
]
TINY = {settings.SIZE: "100"}
IS_THE_READERS = "import os, sys; assert sys.executable == os.environ['READERS_PYTHON']"


def installed():
    command = [os.environ["READERS_PYTHON"], "-m", "pip", "list", "--format=freeze"]
    return set(subprocess.check_output(command, text=True).split())


@pytest.fixture
def downloads(tmp_path):
    """Copy notebooks, as they are committed, into a folder of their own."""
    for page in DOWNLOADS:
        shutil.copy(ROOT / f"book/{page}.ipynb", tmp_path)
    return tmp_path


def test_a_notebook_installs_the_packages_and_changes_no_other(tmp_path):
    clone, alone = tmp_path / "clone", tmp_path / "alone.ipynb"
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
    config = (clone / "_config.yml").read_text("utf-8").splitlines()
    config = [f"  url: file://{clone}" if line.startswith("  url:") else line for line in config]
    (clone / "_config.yml").write_text("\n".join(config), "utf-8")
    subprocess.run([sys.executable, "-m", "booktools.publishing.tidy"], cwd=clone, check=True)

    before = installed()
    notebook = nbformat.read(clone / "book/theory/two-species.ipynb", 4)
    notebook.cells.insert(0, new_code_cell(IS_THE_READERS))
    quiet = {"PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    execute({alone: notebook}, TINY | quiet, lambda path, notebook: None)  # With no restart.
    after = installed()
    assert before <= after
    added = {line.partition("==")[0].lower().replace("_", "-") for line in after - before}
    assert {"replicator", "replicator-booktools"} <= added
    assert "image/png" in str(notebook.cells)


def test_downloads_run_without_jupyterlab(downloads):
    assert not [line for line in installed() if line.startswith("jupyterlab==")]
    notebooks = {path: nbformat.read(path, 4) for path in sorted(downloads.glob("*.ipynb"))}
    for notebook in notebooks.values():
        notebook.cells.append(new_code_cell(IS_THE_READERS))
    execute(notebooks, TINY, lambda path, notebook: None)  # An error or a warning raises.


def test_downloads_use_no_name_that_numpy_lacks_there():
    files = [*ROOT.glob("book/**/*.ipynb"), *ROOT.glob("book/**/*.py")]
    text = "".join(file.read_text("utf-8") for file in files)
    names = set(re.findall(r"\bnp\.\w+(?:\.\w+)?", text))
    assert len(names) > 50
    code = f"import numpy as np; {', '.join(names)}"
    subprocess.run([os.environ["READERS_PYTHON"], "-c", code], check=True)


def run_all(page, address):
    page.goto(address)
    page.wait_for_function("window.Jupyter?.notebook?.kernel?.info_reply?.status == 'ok'")
    page.wait_for_function("Jupyter.notebook.kernel.widget_manager")
    page.evaluate("Jupyter.notebook.execute_all_cells()")


def test_widgets_of_version_7_work_in_a_browser(browser, downloads):
    assert any(line.startswith("ipywidgets==7.") for line in installed())
    command = [os.environ["READERS_PYTHON"], "-m", "notebook"]
    with jupyter_server(command, downloads) as (origin, token):
        page, _ = open_page(browser, origin, 1300)
        page.set_default_timeout(300_000)
        run_all(page, f"{origin}notebooks/three-species.ipynb?token={token}")
        before = page.locator(".widget-html img").get_attribute("src")
        page.locator(".widget-slider .ui-slider-handle").press("ArrowRight")
        expect(page.locator(".widget-readout")).to_have_text("0.9")
        page.wait_for_function(
            "old => document.querySelector('.widget-html img').src != old", arg=before
        )

        page, _ = open_page(browser, origin, 1300)
        page.set_default_timeout(300_000)
        run_all(page, f"{origin}notebooks/your-experiment.ipynb?token={token}")
        page.locator(".widget-dropdown option", has_text="PeckingOrder").wait_for(state="attached")
        page.locator(".widget-dropdown select").select_option(label="PeckingOrder")
        page.locator(".widget-button", has_text="Run").click()
        picture = page.locator(".widget-vbox img")
        picture.wait_for()
        expect(page.locator(".widget-text input")).to_have_value("4")  # The next seed.
        page.locator(".widget-button", has_text="Clear").click()
        expect(picture).to_have_count(0)
