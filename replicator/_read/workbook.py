"""From the bytes of an Excel workbook to rows of cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from replicator._read.cells import MOST_BYTES, NUMBER, Exact, Row, as_rows, clean

_FORMULA = "f"  # One of openpyxl's data types.
_NUMERIC = "n"  # Also the type of a formula with no stored value; one that gave "" is text.


def _as_cell(value: Any) -> str:
    if value is None:
        return ""
    if type(value) in (int, float):  # True and False are words.
        return Exact(value)
    return clean(str(value)).strip()


def _sheet_rows(sheet: Any, formulas: Any, is_stale: bool) -> Iterator[tuple[int, list[str]]]:
    """Read the stored values. In a stale workbook, a formula's 0 only stands in for its value."""
    sheet.reset_dimensions()  # Some programs store the wrong extent.
    formulas.reset_dimensions()
    for line, (stored, written) in enumerate(zip(sheet.rows, formulas.rows, strict=True), start=1):
        row = []
        for column, (cell, source) in enumerate(zip(stored, written, strict=True), start=1):
            value = cell.value
            is_unset = value is None and cell.data_type == _NUMERIC
            is_stand_in = is_stale and value == 0
            if source.data_type == _FORMULA and (is_unset or is_stand_in):
                if sum(other.value is not None for other in written) > 1:
                    formula = getattr(source.value, "text", source.value)
                    raise ValueError(
                        f"sheet {sheet.title!r}, line {line}, column {column}: the formula "
                        f"{formula} was never calculated; open the file in a spreadsheet program, "
                        "recalculate and save it"
                    )
                value = None  # Alone in its row, it is a title or a footnote.
            row.append(_as_cell(value))
        yield line, row + [""] * (2 - len(row))  # A sheet is a grid, even where it is empty.


def _is_stale(archive: zipfile.ZipFile) -> bool:
    """Say if the workbook asks to be recalculated. Openpyxl says so even when it does not."""
    parts = [archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml")]
    return bool(re.search(rb"fullCalcOnLoad=.(1|true)", b"".join(parts)))


def workbook_rows(data: bytes, sheet: str | None) -> list[Row]:
    """Give the rows of the named worksheet, or of the only one that holds numbers."""
    try:
        import openpyxl
    except ImportError:
        raise ImportError("reading .xlsx needs openpyxl: pip install openpyxl") from None
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(item.file_size for item in archive.infolist()) > 2 * MOST_BYTES:
            raise ValueError("it unpacks to over the limit of 256 MB")
        is_stale = _is_stale(archive)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=False)
        tables = {
            page.title: list(as_rows(_sheet_rows(page, formulas[page.title], is_stale)))
            for page in book.worksheets
            if sheet in (None, page.title)
        }
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise ValueError(f"the .xlsx workbook cannot be read: {error}") from None
    if not tables:
        raise ValueError(f"there is no sheet {sheet!r}; choose from {book.sheetnames}")
    numeric = [name for name, rows in tables.items() if any(NUMBER in row.kinds for row in rows)]
    if len(numeric) > 1:
        raise ValueError(f"several sheets hold numbers; pass sheet=, one of {numeric}")
    return tables[numeric[0]] if numeric else max(tables.values(), key=len)
