"""The notebooks that the site offers: with their pages' outputs, and the version behind them."""

import subprocess
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from booktools.publishing import install
from booktools.publishing.address import with_address
from booktools.publishing.outputs import Outputs
from booktools.publishing.pages import pages

_NOTE = """---

This notebook comes from commit `{commit}` of the book{edits}. In a clone of the repository, run \
this to install the code that it was written for:

```sh
pip install "git+file://$PWD@{commit}" "git+file://$PWD@{commit}#subdirectory=book"
```"""


def version(root: Path) -> str | None:
    """Name the checkout's commit, with ``+`` if it has been edited; None if it is no checkout."""
    if not (root / ".git").exists():
        return None
    command = ["git", "describe", "--always", "--dirty=+", "--abbrev=12", "--exclude=*"]
    try:
        return subprocess.check_output(command, cwd=root, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return None


def _with_outputs_of_page(path: Path, outputs: Outputs) -> NotebookNode:
    """Give a notebook the outputs that its page shows, but for what works only on the site."""
    notebook = nbformat.read(path, as_version=4)
    stored = [cell.get("outputs") for cell in notebook.cells]
    outputs.fill_in(notebook)
    for cell, own in zip(notebook.cells, stored, strict=True):
        if own is not None and "bt.explore(" in cell.source:
            cell.outputs = own
        for output in cell.get("outputs", []):
            output.get("metadata", {}).get("image/png", {}).pop("phone", None)
    return notebook


def write_downloads(root: Path, downloads: Path, address: str, outputs: Outputs) -> None:
    """Write the site's copy of each notebook, with a last cell that names any commit."""
    commit = version(root)
    for path in (path for path in pages(root) if path.suffix == ".ipynb"):
        notebook = _with_outputs_of_page(path, outputs)
        install.write_into(notebook, address)
        if commit:
            edits = ", with uncommitted edits" if commit.endswith("+") else ""
            note = with_address(_NOTE.format(commit=commit.removesuffix("+"), edits=edits), address)
            notebook.cells.append(nbformat.v4.new_markdown_cell(note, id="version"))
        nbformat.write(notebook, downloads / path.relative_to(root))
