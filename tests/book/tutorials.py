"""Running a tutorial from top to bottom on a reader's file, as other programs save it."""

import contextlib
import csv
import io
import warnings
from types import SimpleNamespace
from unittest import mock

import matplotlib.pyplot as plt
import nbformat
import openpyxl
import pandas as pd
from common import ROOT

import booktools as bt

AWKWARD = ["_blé", "$a^$", "<b>", "007", "NA"]


def species(n):
    """Give ``n`` names, the awkward ones first."""
    return [*AWKWARD, *(f"species {i}" for i in range(len(AWKWARD), n))][:n]


def _rows(table, labels):
    rows = [[*table.columns], *table.to_numpy(object).tolist()]
    if labels:
        rows = [[label, *row] for label, row in zip(["", *table.index], rows, strict=True)]
    return rows


def _text(rows, decimal=".", **dialect):
    if decimal == ",":
        rows = [[c if isinstance(c, str) else str(c).replace(".", ",") for c in r] for r in rows]
    csv.writer(text := io.StringIO(), **dialect).writerows(rows)
    return text.getvalue()


def _workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def _as_r(table, labels, separator):
    """R quotes all text, and numbers the rows of a list. Its write.table has no corner cell."""
    numbered = table if labels else table.set_axis([str(i + 1) for i in range(len(table))])
    header, *body = _rows(numbered, labels=True)
    rows = [header[1:] if separator == " " else header, *body]
    quoting = csv.QUOTE_NONNUMERIC
    return _text(rows, delimiter=separator, quoting=quoting, lineterminator="\n").encode()


STYLES = {
    "Excel CSV UTF-8": lambda *table: _text(_rows(*table)).encode("utf-8-sig"),
    "Excel CSV": lambda *table: _text(_rows(*table), ",", delimiter=";").encode("cp1252"),
    "Excel Unicode text": lambda *table: _text(_rows(*table), delimiter="\t").encode("utf-16"),
    "Excel workbook": lambda *table: _workbook(_rows(*table)),
    "R write.csv": lambda *table: _as_r(*table, separator=","),
    "R write.table": lambda *table: _as_r(*table, separator=" "),
}


def save(table, folder, style="Excel CSV UTF-8", *, labels=True):
    path = folder / ("mine.xlsx" if style == "Excel workbook" else "mine.csv")
    path.write_bytes(STYLES[style](table, labels))
    return path


def square(values, names=None):
    names = names or species(len(values))
    return pd.DataFrame(values, index=names, columns=names)


def contents(folder):
    return {file: (file.read_bytes(), file.stat().st_mtime_ns) for file in folder.iterdir()}


def run(page, file, *, until=None):
    """Change the one line that names a file, and run the cells in the file's folder.

    The result has the page's variables, what each cell ``printed``, the remarks that were ``said``
    and the ``figures``. Any warning but that of Windows-1252 raises, as does a changed folder.
    """
    notebook = nbformat.read(ROOT / f"book/guide/{page}.ipynb", 4)
    space = {"__name__": __name__, "printed": {}, "said": [], "figures": []}
    assert until is None or until in [cell.id for cell in notebook.cells]
    before = contents(file.parent)

    def show():
        plt.gcf().canvas.draw()
        space["figures"].append(plt.gcf())
        plt.close()

    with (
        contextlib.chdir(file.parent),
        plt.rc_context(),
        mock.patch.object(plt, "show", show),
        mock.patch.object(bt, "say", space["said"].append),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("error", UserWarning)
        warnings.filterwarnings("ignore", ".*windows-1252")
        for cell in notebook.cells:
            if cell.cell_type == "code" and cell.id != "install":
                source = f"FILE = {file.name!r}" if cell.id == "file" else cell.source
                with contextlib.redirect_stdout(io.StringIO()) as output:
                    exec(source, space)
                space["printed"][cell.id] = output.getvalue()
            if cell.id == until:
                break
    assert contents(file.parent) == before
    assert not space["said"], "a remark on the example was shown for another file"
    return SimpleNamespace(**space)
