"""The first cell of every notebook, which installs the book's packages where they are missing."""

import nbformat
from nbformat import NotebookNode

from booktools.running import settings
from booktools.running.cells import TITLE

CELL_ID = "install"
_TEST = """from importlib.util import find_spec

if not (find_spec("replicator") and find_spec("booktools")):
"""
_WITH_ADDRESS = f"""# Install the book's two packages, if they are missing.
{_TEST}\
    source = "git+{{address}}"
    %pip install --quiet "{{{{source}}}}" "{{{{source}}}}#subdirectory=book"\
"""
_WITHOUT_ADDRESS = f"""# Check that the book's two packages are installed.
{_TEST}\
    raise ModuleNotFoundError(
        "This notebook needs the book's packages. Copy its repository to a "
        "folder, run `%pip install FOLDER FOLDER/book` in a cell, and retry."
    )\
"""
_SKIPPING = "# You can skip the code of any cell with a title: its output is the point."
_SWITCH = f"{settings.QUICK_LOOK} = False  # True: a tenth of the communities, for a small machine"


def _source(address: str, code: str) -> str:
    parts = [_WITH_ADDRESS.format(address=address) if address else _WITHOUT_ADDRESS]
    if "\nREALIZATIONS = " in code or "as_in_the_paper(" in code:
        parts.append(_SWITCH)
    if f"\n{TITLE}" in code:
        parts.append(_SKIPPING)
    return "\n\n".join(parts)


def write_into(notebook: NotebookNode, address: str) -> None:
    """Give a notebook the cell, before its other code, or bring the one it has up to date."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    if not cells:
        return
    first = cells[0]
    if first.get("id") != CELL_ID:
        place = notebook.cells.index(first)
        first = nbformat.v4.new_code_cell(id=CELL_ID, metadata={"tags": ["remove-cell"]})
        notebook.cells.insert(place, first)
    first.source = _source(address, "".join(f"\n{c.source}" for c in cells if c is not first))
