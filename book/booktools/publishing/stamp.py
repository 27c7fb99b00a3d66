"""Telling a downloaded notebook which version of the module and the tools it came from."""

import json
import subprocess
from pathlib import Path

from booktools.publishing.address import with_address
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


def stamp_downloads(root: Path, downloads: Path, address: str) -> None:
    """Write the site's copy of each notebook, with a last cell that names its version."""
    if (commit := version(root)) is None:
        return
    edits = ", with uncommitted edits" if commit.endswith("+") else ""
    note = with_address(_NOTE.format(commit=commit.removesuffix("+"), edits=edits), address)
    for path in (path for path in pages(root) if path.suffix == ".ipynb"):
        notebook = json.loads(path.read_text("utf-8"))
        cell = {"cell_type": "markdown", "id": "version", "metadata": {}, "source": note}
        notebook["cells"].append(cell)
        (downloads / path.relative_to(root)).write_text(json.dumps(notebook, indent=1), "utf-8")
