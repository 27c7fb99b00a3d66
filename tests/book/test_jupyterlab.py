"""The notebooks in stock JupyterLab, in a real browser."""

import re
import shutil
import sys

import nbformat
import pytest
from browsing import PROSE, jupyter_server, open_page
from common import ROOT, raw_markup
from playwright.sync_api import expect

from booktools.publishing.pages import pages

NOTEBOOKS = [path for path in pages(ROOT) if path.suffix == ".ipynb"]
SHOWN = ".jp-MainAreaWidget:not(.lm-mod-hidden)"


@pytest.fixture(scope="module")
def jupyter_lab(browser, tmp_path_factory):
    tmp_path = tmp_path_factory.mktemp("lab")
    shutil.copytree(ROOT / "book", tmp_path / "book", ignore=lambda *_: ["booktools"])
    command = [
        *(sys.executable, "-m", "jupyterlab"),
        *("--expose-app-in-browser", "--LabApp.news_url=", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with jupyter_server(command, tmp_path) as served:
        yield served


@pytest.fixture(scope="module")
def tab(browser, jupyter_lab):
    origin, token = jupyter_lab
    page, _ = open_page(browser, origin, 1300)
    page.set_default_timeout(120_000)
    page.goto(f"{origin}lab?token={token}")
    page.wait_for_function("window.jupyterapp")
    page.evaluate("window.jupyterapp.restored")
    yield page
    page.close()


def show(tab, name, height=900, kernel=False):
    """Close what is open, and open a notebook. Lab draws only the cells in view."""
    tab.set_viewport_size({"width": 1300, "height": height})
    tab.evaluate(
        """async ([path, shouldStart]) => {
            for (const widget of [...jupyterapp.shell.widgets("main")]) widget.dispose();
            const kernelPreference = {shouldStart, canStart: shouldStart};
            await jupyterapp.commands.execute("docmanager:open", {path, kernelPreference});
        }""",
        [name, kernel],
    )
    return tab.locator(f"{SHOWN} .jp-Notebook")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_reads_well_before_it_is_run(tab, path):
    cells = nbformat.read(path, 4).cells
    notebook = show(tab, path.relative_to(ROOT).as_posix(), height=16_000)
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    texts = [cell.source for cell in cells if cell.cell_type == "markdown"]
    texts += [data["text/markdown"] for data in outputs if "text/markdown" in data]
    formulas = re.findall(r"\$\$[^$]+\$\$|\$[^$]+\$", "".join(texts))
    expect(notebook.locator(".jp-RenderedMarkdown:has(*)")).to_have_count(len(texts))
    expect(notebook.locator("mjx-container:not(mjx-container *)")).to_have_count(len(formulas))
    expect(notebook.locator("img")).to_have_count(sum("image/png" in data for data in outputs))
    assert notebook.locator("mjx-merror, details[open]").count() == 0
    assert notebook.locator("mjx-labels").count() == "".join(texts).count(r"\tag{")
    assert not raw_markup(notebook.evaluate(PROSE))
    folded = [cell for cell in cells if "jupyter" in cell.metadata]
    assert notebook.locator(".jp-InputPlaceholder:visible").count() == len(folded)


@pytest.mark.parametrize(
    ("page", "name", "home", "target"),
    [
        ("theory/integrators", "cell-id=eq-sum", "simplex.ipynb", "A sum that starts at 1"),
        (
            "report",
            "cell-id=verdicts-rewired",
            "rewired.ipynb",
            "Rewiring leaves n(G) unchanged.",
        ),
        (
            "guide/your-ecosystem",
            "zeeman1980",
            "bibliography.md",
            "E. C. Zeeman",
        ),
    ],
)
def test_a_link_opens_its_page_at_its_target(tab, page, name, home, target):
    show(tab, f"book/{page}.ipynb").locator(f'a[href$="#{name}"]').first.click()
    tab.wait_for_function("end => jupyterapp.shell.currentWidget.title.label == end", arg=home)
    expect(tab.locator(f"{SHOWN} :is(p, td):visible", has_text=target)).to_be_in_viewport()


def run_all(tab, name):
    notebook = show(tab, name, height=6000, kernel=True)
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    tab.wait_for_function(f"{kernel}?.status == 'idle'")
    tab.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
    return notebook


def test_the_bench_adds_curves_explains_a_bad_choice_and_takes_a_new_family(tab):
    notebook = run_all(tab, "book/guide/your-experiment.ipynb")
    menu, screen = notebook.get_by_role("combobox"), notebook.locator(".widget-output")
    expect(menu.locator("option")).to_have_count(6)
    heights = []
    for family in menu.locator("option").all_text_contents():
        menu.select_option(label=family)
        notebook.get_by_role("button", name="Run", exact=True).click()
        tab.wait_for_function(
            "last => document.querySelector('.widget-output img')?.naturalHeight > last",
            arg=max(heights, default=0),
        )
        heights.append(screen.locator("img").evaluate("image => image.naturalHeight"))
    expect(notebook.locator(".widget-slider .slider[disabled]")).to_have_count(3)

    notebook.get_by_role("spinbutton").fill("-1")
    notebook.get_by_role("spinbutton").press("Tab")
    notebook.get_by_role("button", name="Run", exact=True).click()
    expect(screen).to_contain_text("seed must be")
    assert "Traceback" not in screen.text_content()
    notebook.get_by_role("button", name="Clear", exact=True).click()
    expect(screen.locator("img")).to_have_count(0)


def test_an_explorer_is_live(tab):
    run_all(tab, "book/theory/three-species.ipynb")
    before = tab.locator(".widget-html img").get_attribute("src")
    tab.locator(".widget-slider .noUi-handle").press("ArrowRight")
    expect(tab.locator(".widget-readout")).to_have_text("0.9")
    tab.wait_for_function(
        "old => document.querySelector('.widget-html img').src != old", arg=before
    )
