"""Reading a matrix from a file: bytes to cells, cells to a layout, and text to numbers."""

import functools
import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from replicator._inputs.checks import REAL_KINDS, as_matrix, as_number
from replicator._inputs.labels import LabelledMatrix
from replicator._inputs.warning import warn
from replicator._read.cells import MOST_BYTES, MOST_SPECIES, as_rows
from replicator._read.impostors import bookkeeping
from replicator._read.literals import find_literal
from replicator._read.lookalikes import link_list, payoff_pairs, title_for_names
from replicator._read.markdown import without_markup
from replicator._read.options import Options
from replicator._read.printed import as_plain_table
from replicator._read.quick import may_hide_gaps, read_tidy
from replicator._read.table import read_table
from replicator._read.text import SAMPLE_LINES, guess_separator, split, text_lines
from replicator._read.workbook import workbook_rows

_NPY_SIGNATURE = b"\x93NUMPY"
_ZIP_SIGNATURE = b"PK\x03\x04"


def read_matrix(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    missing: float | None = None,
    partial: bool = False,
    header: bool | None = None,
    index: bool | None = None,
) -> LabelledMatrix:
    """Read a square matrix from a CSV, TSV, whitespace, ``.npy`` or ``.xlsx`` file.

    The entry in row i and column j is the effect of species j on species i. Labels may head
    the rows, the columns, both or neither; labelled columns are put in the order of the rows.
    Titles, comments, blank lines, empty columns and columns of notes are skipped. ``-3/8``,
    ``55%`` and the accountant's ``(4.25)`` are numbers. The limits are 128 MB and 2,048 species.

    A text file may also hold a matrix as it is typed or printed in Python, NumPy, JSON, MATLAB,
    Mathematica, R or Markdown.

    Parameters
    ----------
    path : path
    encoding : str, optional
        For text in a legacy code page. Unicode is detected; anything else is read as
        Windows-1252, with a warning because names may then be misspelt.
    decimal : {".", ","}, optional
        The decimal mark, needed only when the file leaves it in doubt, as with ``1,234``.
    sheet : str, optional
        The worksheet, needed only when several hold data.
    missing : float, optional
        The value of cells that are empty, or hold NA or a dash. There is no safe default: no
        interaction is 0, but an even contest in a table of win rates is 0.5.
    partial : bool, default False
        The first column and the header name the species, and need not name the same ones, as in
        a diet matrix. The result has them all, those of the rows first. A pair that the table
        lacks takes ``missing``. Totals and mistyped names become species, with a warning if
        they are noticed.
    header, index : bool, optional
        ``header`` says whether the first row holds labels, and ``index`` whether the first column
        does. By default that is inferred, with a warning if two readings fit.

    Returns
    -------
    LabelledMatrix

    Raises
    ------
    ValueError
        If the table is ragged or not square, a cell is not a number, or the cells hold pairs of
        payoffs. The message gives any line and column.

    Warns
    -----
    UserWarning
        If another reading fits too, a number or a sign was passed over, a label looks like a
        piece of a number or of code, or the table looks like a list of links.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    if missing is not None:
        missing = as_number(missing, "missing")
    if partial not in (True, False):
        raise TypeError(f"partial must be True or False, got {partial!r}")
    options = Options(
        decimal=decimal,
        missing=missing,
        partial=partial,
        header=_as_choice(header, "header"),
        index=_as_choice(index, "index"),
    )
    if partial and False in (header, index):
        raise ValueError("partial=True needs labels in both the first row and the first column")
    file = Path(path)
    try:
        matrix, doubts = _read(file, options, encoding=encoding, sheet=sheet)
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
    for doubt in doubts:
        warn(f"{file}: {doubt}")
    return matrix


def _as_choice(value: bool | None, name: str) -> bool | None:
    """Refuse numbers: to pandas, ``header=0`` means that there is one."""
    if value is not None and not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True, False or None, got {value!r}")
    return None if value is None else bool(value)


def _read(
    file: Path, options: Options, *, encoding: str | None, sheet: str | None
) -> tuple[LabelledMatrix, list[str]]:
    data = _bytes_of(file)
    if data.startswith(_NPY_SIGNATURE):
        if options.header or options.index:
            raise ValueError("a .npy file holds no labels; leave out header= and index=")
        return _read_npy(file), []
    if data.startswith(_ZIP_SIGNATURE):
        rows = workbook_rows(data, sheet)
        lines = ["\t".join(row.cells) for row in rows[:SAMPLE_LINES]]
        read = functools.partial(read_table, rows)
    elif sheet is not None:
        raise ValueError("sheet applies only to .xlsx files")
    else:
        lines, declared = text_lines(data, encoding)
        read = functools.partial(_read_text, lines, declared)
    pairs = payoff_pairs(lines, options)
    try:
        matrix, doubts = read(options)
    except ValueError as error:
        raise ValueError("; ".join([str(error), *pairs])) from None
    doubts += pairs + link_list(lines, matrix) + title_for_names(lines, matrix, options)
    return matrix, doubts


def _read_text(
    lines: list[str], declared: str | None, options: Options
) -> tuple[LabelledMatrix, list[str]]:
    lines = as_plain_table(lines)
    if literal := find_literal(lines):
        if not literal.has_labels:
            options = replace(options, header=bool(options.header), index=bool(options.index))
        matrix, doubts = _read_lines(literal.lines, ",", replace(options, decimal="."))
        return matrix, doubts + literal.doubts
    return _read_lines(lines, declared or guess_separator(lines), options)


def _read_lines(
    lines: list[str], separator: str, options: Options
) -> tuple[LabelledMatrix, list[str]]:
    tidy = read_tidy(lines, separator, options)
    if tidy and not may_hide_gaps(tidy, lines, separator, options):
        return tidy, bookkeeping(tidy) if options.partial else []
    try:
        rows = list(as_rows(split(lines, separator)))
        if separator == "|":
            rows = without_markup(rows, has_gaps=options.has_gaps)
        return read_table(rows, replace(options, separator=separator))
    except ValueError:
        if tidy is None:
            raise
    return tidy, ["empty cells between tabs were skipped; for gaps, pass missing=, header=, index="]


def _bytes_of(file: Path) -> bytes:
    size = file.stat().st_size or MOST_BYTES  # A pipe does not know its size.
    with file.open("rb") as stream:
        data = stream.read(min(size, MOST_BYTES) + 1)
    if len(data) > MOST_BYTES:
        raise ValueError("the file is over the limit of 128 MB; load it with NumPy or pandas")
    return data


def _read_npy(file: Path) -> LabelledMatrix:
    try:
        values = np.load(file, mmap_mode="r", allow_pickle=False)
    except Exception as error:  # A damaged header can fail in NumPy's parser in many ways.
        raise ValueError(f"the file is damaged or holds Python objects ({error})") from None
    if values.dtype.kind not in REAL_KINDS:
        raise ValueError(f"the array must hold real numbers, not {values.dtype}")
    if values.size > MOST_SPECIES**2:
        raise ValueError(f"shape {values.shape} is over the limit of {MOST_SPECIES:,} species")
    return LabelledMatrix(as_matrix(np.array(values), "the array"), None)
