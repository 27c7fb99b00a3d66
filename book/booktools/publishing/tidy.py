"""Write into the sources what only Sphinx would otherwise know: numbers, folds and the address."""

import os
import re
from collections.abc import Iterator
from functools import partial
from itertools import cycle
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from booktools.page.verdicts import anchor
from booktools.publishing import address, install
from booktools.publishing.markup import CAPTION, EQUATION, EXERCISE, FENCE, LINK, TARGET
from booktools.publishing.pages import pages
from booktools.running.cells import TITLE

_FOLDED = {"hide-cell", "hide-input", "remove-input"}


def _read(path: Path) -> NotebookNode:
    if path.suffix == ".ipynb":
        return nbformat.read(path, as_version=4)
    # Fenced code may show examples of markup, so it is set apart as raw cells.
    kinds = cycle([nbformat.v4.new_markdown_cell, nbformat.v4.new_raw_cell])
    pieces = FENCE.split(path.read_text("utf-8"))
    return nbformat.v4.new_notebook(cells=[next(kinds)(piece) for piece in pieces])


def _fold(cell: NotebookNode) -> None:
    """Tell JupyterLab, Colab and nbconvert, each in its own words, what the site's tags hide."""
    tags = set(cell.metadata.get("tags", []))
    for key, value, applies in (
        ("jupyter", {"source_hidden": True}, tags & _FOLDED),
        ("cellView", "form", tags & _FOLDED),
        ("transient", {"remove_source": True}, "remove-input" in tags),
    ):
        cell.metadata.pop(key, None)
        if applies:
            cell.metadata[key] = value
    if tags & _FOLDED and not cell.source.startswith(TITLE):
        cell.source = re.sub(r"\A# ", TITLE, cell.source)


def _homes(cells: list[tuple[Path, NotebookNode]]) -> dict[str, Path]:
    """Find each target's page. Links go by name alone, so no two targets may share one."""
    homes: dict[str, Path] = {}
    for path, cell in cells:
        for name in TARGET.findall(cell.source):
            if name in homes:
                raise ValueError(
                    f"the target {name!r} is in {homes[name].name} and again in {path.name}; "
                    "rename one"
                )
            homes[name] = path
    return homes


def _name_cells(cells: list[tuple[Path, NotebookNode]]) -> set[str]:
    """Name each cell of prose after its first target, since JupyterLab opens a page at a cell."""
    names = set()
    for path, cell in cells:
        target = TARGET.search(cell.source)
        if target and path.suffix == ".ipynb" and cell.cell_type == "markdown":
            cell.id = target["name"]
            names.add(cell.id)
    return names


def sources_in(bibliography: str) -> dict[str, str]:
    """Give each entry of the bibliography as plain text, under its target."""
    entries = re.findall(TARGET.pattern + "(.*)", bibliography)
    return {name: re.sub(r"\*|\[(doi:|Online).*", "", entry).strip() for name, entry in entries}


def tidied(root: Path) -> Iterator[tuple[Path, str]]:
    """Yield each page with the text that it should have."""
    book = {path: _read(path) for path in pages(root)}
    cells = [
        (path, cell)
        for path, page in book.items()
        for cell in page.cells
        if cell.cell_type != "raw"
    ]
    equations = [match for _, cell in cells for match in EQUATION.finditer(cell.source)]
    captions = [match for _, cell in cells for match in CAPTION.finditer(cell.source)]
    exercises = [match for _, cell in cells for match in EXERCISE.finditer(cell.source)]
    plots = [match for match in captions if match["kind"] == "Plot"]
    numbers = {match["name"]: match["number"] for match in captions}  # A Figure keeps the paper's.
    for kind in (equations, plots, exercises):
        numbers |= {match["name"]: str(n) for n, match in enumerate(kind, 1)}
    titles = {m["name"]: f"({numbers[m['name']]})" for m in equations}
    titles |= {m["name"]: f"{m['kind']} {numbers[m['name']]}" for m in captions}
    titles |= {m["name"]: f"Exercise {numbers[m['name']]}" for m in exercises}
    homes, cell_names = _homes(cells), _name_cells(cells)
    sources = sources_in("".join(c.source for path, c in cells if path.stem == "bibliography"))

    def number(match: re.Match[str]) -> str:
        start, end = (place - match.start() for place in match.span("number"))
        return f"{match[0][:start]}{numbers[match['name']]}{match[0][end:]}"

    def link(match: re.Match[str], page: Path, is_prose: bool) -> str:
        text, name = match["text"], match["name"]
        if name not in homes:  # Sphinx reports it, if it is not one of its own.
            return match[0]
        text = titles.get(name, text)
        home = Path(os.path.relpath(homes[name], page.parent)).as_posix()
        title = f' "{sources[name]}"' if name in sources else ""
        if homes[name] == page:
            return f"[{text}](#{name}{title})"
        by_cell = "cell-id=" if is_prose and name in cell_names else ""
        return f"[{text}]({home}#{by_cell}{name}{title})"

    for path, cell in cells:
        for numbered in (EQUATION, CAPTION, EXERCISE):
            cell.source = numbered.sub(number, cell.source)
        cell.source = LINK.sub(
            partial(link, page=path, is_prose=cell.cell_type == "markdown"), cell.source
        )
        _fold(cell)
        if verdict := re.search(r'bt\.verdicts\(lab, "([\w/-]+)"\)', cell.source):
            cell.id = anchor(verdict[1])
    for path, page in book.items():
        if path.suffix == ".ipynb":
            install.write_into(page, address.of_checkout(root))
            yield path, f"{nbformat.writes(page)}\n"
        else:
            yield path, "".join(cell.source for cell in page.cells)


def tidy(root: Path) -> None:
    """Rewrite the pages that are out of date, and no others."""
    for path, text in tidied(root):
        if text != path.read_text("utf-8"):
            path.write_text(text, "utf-8")


if __name__ == "__main__":
    tidy(Path.cwd())
    print(f"The notebooks install from: {address.of_checkout(Path.cwd()) or 'no address'}")
