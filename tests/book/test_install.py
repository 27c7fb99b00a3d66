"""The notebooks' first cell, and the address that it takes. `make package` lets it install."""

import importlib.util
import re
import shutil
import subprocess
import sys
from unittest import mock

import nbformat
import pytest
from bs4 import BeautifulSoup
from common import ROOT
from IPython.core.inputtransformer2 import TransformerManager
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from booktools.publishing import address, install
from booktools.publishing.pages import pages
from booktools.publishing.tidy import tidy

GITHUB = "https://github.com/owner/book"
NOTEBOOKS = [path for path in pages(ROOT) if path.suffix == ".ipynb"]


def first_cell(notebook):
    return next(cell for cell in notebook.cells if cell.cell_type == "code")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_it_comes_first_and_is_short_in_view_and_off_the_site(path):
    notebook = nbformat.read(path, 4)
    cell = first_cell(notebook)
    assert (cell.id, cell.metadata) == (install.CELL_ID, {"tags": ["remove-cell"]})
    assert notebook.cells.index(cell) <= 1
    assert len(cell.source.splitlines()) <= 13
    assert not cell.outputs
    has_ensembles = any(re.search(r"\blab\.run\(|Report\(lab", c.source) for c in notebook.cells)
    assert "QUICK_LOOK = False" in cell.source or not has_ensembles or path.parent.name == "guide"


def pip_commands(monkeypatch, url, missing):
    """Run the cell as if some packages were missing, and list what it asks of pip."""
    notebook = new_notebook(cells=[new_code_cell("import booktools")])
    install.write_into(notebook, url)
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: name not in missing)
    variables = {"get_ipython": mock.Mock()}
    exec(TransformerManager().transform_cell(first_cell(notebook).source), variables)
    calls = variables["get_ipython"]().run_line_magic.call_args_list
    return [" ".join(call.args).format_map(variables) for call in calls]


@pytest.mark.parametrize("url", ["", GITHUB])
def test_it_does_nothing_where_both_packages_are(monkeypatch, url):
    assert pip_commands(monkeypatch, url, missing=[]) == []


@pytest.mark.parametrize("missing", ["replicator", "booktools"])
def test_it_installs_both_by_address_or_else_says_what_to_do(monkeypatch, missing):
    assert pip_commands(monkeypatch, GITHUB, [missing]) == [
        f'pip install --quiet "git+{GITHUB}" "git+{GITHUB}#subdirectory=book"'
    ]
    with pytest.raises(ModuleNotFoundError, match="Copy its repository"):
        pip_commands(monkeypatch, "", [missing])


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """Make a book of one chapter, and give a function that sets its address."""
    monkeypatch.delenv(address.REPOSITORY, raising=False)
    (tmp_path / "book/_static").mkdir(parents=True)
    toc = "format: jb-book\nroot: front\nparts: [{chapters: [{file: book/web}]}]"
    (tmp_path / "_toc.yml").write_text(toc, "utf-8")
    (tmp_path / "front.md").write_text("# Front", "utf-8")
    folded = new_code_cell("# Count.\nprint(7)", metadata={"tags": ["hide-input"]})
    notebook = new_notebook(cells=[new_markdown_cell("# Web"), folded])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python"}
    nbformat.write(notebook, tmp_path / "book/web.ipynb")
    shutil.copy(ROOT / "book/headline.png", tmp_path / "book")

    def set_address(url):
        config = (ROOT / "_config.yml").read_text("utf-8")
        config = re.sub(r"(?m)^  url:.*", f'  url: "{url}"', config)
        (tmp_path / "_config.yml").write_text(config, "utf-8")
        tidy(tmp_path)
        return nbformat.read(tmp_path / "book/web.ipynb", 4)

    return set_address


def test_one_setting_goes_into_the_notebooks_and_comes_out_again(checkout):
    without = checkout("")
    assert '"git+file:///srv/book.git"' in first_cell(checkout("file:///srv/book.git")).source
    assert f'"git+{GITHUB}"' in first_cell(checkout(f"{GITHUB}.git")).source
    with pytest.raises(ValueError, match="must be like"):
        checkout("replicator")
    assert checkout("") == without


@pytest.mark.parametrize(
    ("url", "buttons"),
    [(GITHUB, ["Binder", "Colab"]), ("https://gitlab.com/a/b", ["Binder"]), ("file:///srv/b", [])],
)
def test_only_a_github_address_brings_a_colab_button(checkout, tmp_path, url, buttons):
    checkout(url)
    code = "from jupyter_book.cli.main import main; main()"
    built = subprocess.run(
        [sys.executable, "-c", code, "build", "."], cwd=tmp_path, capture_output=True, text=True
    )
    assert built.returncode == 0, built.stderr
    assert not re.findall(r".*WARNING.*(?:[Cc]olab|[Pp]rovider|repository).*", built.stderr)
    html = (tmp_path / "_build/html/book/web.html").read_text("utf-8")
    links = BeautifulSoup(html, "html.parser").select(".dropdown-launch-buttons a")
    assert [link.text.strip() for link in links] == buttons
    if "Colab" in buttons:
        notebook = "github/owner/book/blob/main/book/web.ipynb"
        assert links[-1]["href"] == f"https://colab.research.google.com/{notebook}"
    assert "# Count." in html
    assert not re.search("@title|find_spec", html)
    download = nbformat.read(tmp_path / "_build/html/_sources/book/web.ipynb", 4)
    assert url in first_cell(download).source
