"""Reading a matrix from a file: bytes to cells, cells to a layout, and text to numbers."""

import os
from pathlib import Path

import numpy as np

from replicator._inputs.checks import as_matrix, as_number
from replicator._inputs.labels import LabelledMatrix
from replicator._read.advice import advice
from replicator._read.cells import (
    EMPTY,
    FRACTION,
    MARK,
    MOST_BYTES,
    MOST_SPECIES,
    NUMBER,
    WORD,
    Row,
    as_rows,
)
from replicator._read.layout import find_matrix
from replicator._read.numerals import to_numbers
from replicator._read.partial import read_partial
from replicator._read.quick import read_tidy
from replicator._read.text import split, text_lines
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
) -> LabelledMatrix:
    """Read a square matrix from a CSV, TSV, whitespace, ``.npy`` or ``.xlsx`` file.

    The entry in row i and column j is the effect of species j on species i. Labels may head
    the rows, the columns, both or neither; labelled columns are put in the order of the rows.
    Titles, comments, blank lines, empty columns and columns of notes are skipped. ``-3/8``,
    ``55%`` and the accountant's ``(4.25)`` are numbers. The limits are 128 MB and 2,048 species.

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
        lacks takes ``missing``. A mistyped name or a column of totals becomes a species too.

    Returns
    -------
    LabelledMatrix

    Raises
    ------
    ValueError
        If the table is ambiguous, ragged or not square, or a cell is not a number. The message
        gives the line and column.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', got {decimal!r}")
    if missing is not None:
        missing = as_number(missing, "missing")
    if partial not in (True, False):
        raise TypeError(f"partial must be True or False, got {partial!r}")
    file = Path(path)
    try:
        return _read(file, encoding, decimal, sheet, missing, partial)
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None


def _read(
    file: Path,
    encoding: str | None,
    decimal: str | None,
    sheet: str | None,
    missing: float | None,
    partial: bool,
) -> LabelledMatrix:
    data = _bytes_of(file)
    if data.startswith(_NPY_SIGNATURE):
        return _read_npy(file)
    if data.startswith(_ZIP_SIGNATURE):
        rows = workbook_rows(data, sheet)
        separator = None
    elif sheet is not None:
        raise ValueError("sheet applies only to .xlsx files")
    else:
        lines, separator = text_lines(data, encoding)
        needs_words = partial or missing is not None
        if tidy := read_tidy(lines, separator, decimal=decimal, needs_words=needs_words):
            return tidy
        rows = list(as_rows(split(lines, separator)))

    # Take 1/2, 10%, (1) and NA for values or, if that fails and they may be so, for labels.
    as_values = {FRACTION: NUMBER}
    as_labels = {FRACTION: WORD, MARK: WORD if missing is None else MARK}
    errors: list[str] = []
    for reading in (as_values, as_labels):
        taken = [row._replace(kinds=row.kinds.translate(str.maketrans(reading))) for row in rows]
        try:
            if partial:
                return read_partial(taken, separator, decimal, missing)
            body, columns, names = find_matrix(taken, separator, has_gaps=missing is not None)
            if reading is as_values or all(map(_is_label_and_numbers, body)):
                values = to_numbers(
                    body, columns, decimal=decimal, separator=separator, missing=missing
                )
                return LabelledMatrix(values, names)
        except ValueError as error:
            errors.append(str(error))
    if partial or "missing=" in errors[0]:
        raise ValueError(errors[0])
    raise ValueError(errors[0] + advice(rows, separator, file, sheet))


def _is_label_and_numbers(row: Row) -> bool:
    after_label = row.kinds.lstrip(EMPTY).removeprefix(WORD)
    return set(after_label) <= {NUMBER, EMPTY}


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
    if values.dtype.kind not in "biuf":
        raise ValueError(f"the array must hold real numbers, not {values.dtype}")
    if values.size > MOST_SPECIES**2:
        raise ValueError(f"shape {values.shape} is over the limit of {MOST_SPECIES:,} species")
    return LabelledMatrix(as_matrix(np.array(values), "the array"), None)
