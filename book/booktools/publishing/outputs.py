"""The outputs that the site shows, kept until something that they depend on changes."""

import json
from collections.abc import Iterable
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from booktools.publishing import reads
from booktools.publishing.execute import execute
from booktools.running import reuse, scopes, settings

# These cells go round a notebook while it runs.
_START = """
import booktools.publishing.reads
booktools.start()  # A notebook that does without booktools gets pictures for phones too.
booktools.publishing.reads.start()
del booktools
"""
_RECORD = "import json, booktools.publishing.reads as reads; print(json.dumps(reads.record()))"


def _code(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


class Outputs:
    """The site's outputs for the checkout at ``root``. Those stored in notebooks are not used."""

    def __init__(self, root: Path):
        self.folder = reuse.checkout_folder(root)
        self.fingerprint = scopes.fingerprint(scopes.BOOK)
        self.size = settings.realizations()

    def _file(self, notebook: NotebookNode) -> Path:
        # Prose is left out of the key, so mending it runs nothing. The folder is in it, since a
        # copy of the checkout has data files of its own.
        key = scopes.digest([self.size, self.folder, [cell.source for cell in _code(notebook)]])
        return self.folder / self.fingerprint / f"{key}.json"

    def _is_kept(self, notebook: NotebookNode) -> bool:
        """Say if there are outputs, and the files that were read for them are as they were."""
        file = self._file(notebook)
        return file.exists() and all(
            reads.digest(name) == digest
            for name, digest in json.loads(file.read_text("utf-8"))["reads"].items()
        )

    def _keep(self, path: Path, notebook: NotebookNode) -> None:
        if scopes.unedited(scopes.BOOK) != self.fingerprint:
            raise RuntimeError("the module or booktools was edited during the build; build again")
        _, *notebook.cells, record = notebook.cells
        outputs = [cell.outputs for cell in _code(notebook)]
        file = self._file(notebook)
        file.parent.mkdir(exist_ok=True)
        with reuse.draft_of(file) as draft:
            kept = {"reads": json.loads(record.outputs[0].text), "outputs": outputs}
            draft.write_text(json.dumps(kept), "utf-8")

    def update(self, paths: Iterable[Path]) -> list[Path]:
        """Run those of the notebooks whose outputs are not kept, and list them."""
        notebooks = {path: nbformat.read(path, as_version=4) for path in paths}
        stale = {path: nb for path, nb in notebooks.items() if not self._is_kept(nb)}
        for notebook in stale.values():
            notebook.cells = [new_code_cell(_START), *notebook.cells, new_code_cell(_RECORD)]
        execute(stale, {settings.SITE: "1", settings.RUNS: str(self.folder)}, self._keep)
        return list(stale)

    def fill_in(self, notebook: NotebookNode) -> None:
        """Give a notebook that `update` has seen its outputs."""
        kept = json.loads(self._file(notebook).read_text("utf-8"))["outputs"]
        for cell, outputs in zip(_code(notebook), kept, strict=True):
            cell.outputs = nbformat.from_dict(outputs)

    def stamp(self, path: Path) -> str:
        """Hash all that a page is made from: its source and, for a notebook, its outputs."""
        files = [path]
        if path.suffix == ".ipynb":
            files.append(self._file(nbformat.read(path, as_version=4)))
        return scopes.digest([reads.digest(str(file)) for file in files])
