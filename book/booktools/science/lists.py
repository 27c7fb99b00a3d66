"""Lists with a line for each link, as spreadsheets, R and people write them."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from bs4.dammit import UnicodeDammit

Lines = dict[int, list[str]]  # The cells of each line that has any, by its number.

_SEPARATORS = ",;\t| "
_USUAL_ENCODINGS = ["utf-8", "windows-1252"]  # The second is that of Excel's plain "CSV".
_COMMENT = re.compile(r"#(\s|$)")
_INVISIBLE = re.compile("[\0\ufeff\u200b\u200e\u200f\x1a]")


class NoHeaderError(ValueError):
    """No line of the file names the columns that were asked for."""


def _tidy(cell: str) -> str:
    """Spell a cell's spaces and accents in one way."""
    visible = _INVISIBLE.sub("", cell)
    return unicodedata.normalize("NFC", " ".join(visible.split()))


def _filled(rows: Sequence[Sequence[str]]) -> Lines:
    """Leave out empty lines and comments."""
    lines = {number: list(map(_tidy, row)) for number, row in enumerate(rows, start=1)}
    return {
        number: cells
        for number, cells in lines.items()
        if any(cells) and not _COMMENT.match(cells[0])
    }


def _header_line(lines: Lines, columns: Sequence[str]) -> int | None:
    """Find the first line that names all the columns."""
    for number, cells in lines.items():
        if set(columns) <= {cell.lower() for cell in cells}:
            return number
    return None


def _workbook_lines(path: Path, columns: Sequence[str], sheet: str | None) -> Lines:
    """Give the lines of the worksheet that has the header, if one does."""
    try:
        tables = pd.read_excel(
            path,
            sheet_name=[sheet] if sheet else None,
            header=None,
            dtype=str,
            na_filter=False,
            engine="openpyxl",
        )
    except (KeyError, OSError, ValueError, zipfile.BadZipFile) as error:
        raise ValueError(f"the .xlsx workbook cannot be read: {error}") from None
    sheets = {name: _filled(table.fillna("").to_numpy().tolist()) for name, table in tables.items()}
    headed = [name for name, lines in sheets.items() if _header_line(lines, columns)]
    if len(headed) > 1:
        raise ValueError(f"several sheets hold a list; pass sheet=, one of {headed}")
    return sheets[headed[0]] if headed else {}


def _text_lines(text: str, columns: Sequence[str]) -> Lines:
    """Split the lines by the separator that splits the header, if one does."""
    for separator in _SEPARATORS:
        stream = io.StringIO(text, newline=None)
        reader = csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=True)
        rows: list[list[str]] = []
        try:
            rows.extend(reader)
        except csv.Error:
            if _header_line(_filled(rows), columns):
                raise ValueError(f"line {len(rows) + 1} has a misplaced quote") from None
        lines = _filled(rows)
        if _header_line(lines, columns):
            return lines
    return {}


def _decoded(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """Give the text and, unless it is Unicode or the caller named it, the encoding assumed."""
    if encoding:
        return data.decode(encoding), None
    if not data:
        raise ValueError("the file is empty")
    decoded = UnicodeDammit(data, user_encodings=_USUAL_ENCODINGS)
    assumed = decoded.original_encoding or "utf-8"
    return decoded.unicode_markup or "", None if assumed.startswith("utf") else assumed


def _as_table(lines: Lines, columns: Sequence[str]) -> pd.DataFrame:
    """Put the lines below the header into its columns."""
    top = _header_line(lines, columns) or 0
    header = [cell.lower() for cell in lines[top]]
    if repeated := [name for name in columns if header.count(name) > 1]:
        raise ValueError(f"line {top} names the column {repeated[0]!r} twice")
    body = {
        number: cells
        for number, cells in lines.items()
        if number > top and [cell.lower() for cell in cells] != header
    }
    if not body:
        raise ValueError(f"nothing is listed below the header in line {top}")
    if all(cells[0].isdigit() and any(cells[len(header) :]) for cells in body.values()):
        header = ["", *header]  # R's write.table gives its row numbers no heading.

    rows = {}
    for number, cells in body.items():
        if any(cells[len(header) :]):
            raise ValueError(
                f"line {number} has more cells than the header; put quotes round a name that "
                "holds the separator"
            )
        rows[number] = (cells + [""] * len(header))[: len(header)]
        if empty := [name for name in columns if not rows[number][header.index(name)]]:
            raise ValueError(
                f"line {number} has no {empty[0]}; if it is a note, put '# ' before it"
            )
    return pd.DataFrame.from_dict(rows, orient="index", columns=header)


def read_list(
    path: str | Path,
    columns: Sequence[str],
    *,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a list from a text or ``.xlsx`` file, keeping every cell as text.

    Parameters
    ----------
    path : path
    columns : sequence of str
        The names, in lower case, that the header must hold. Lines above it are skipped.
    encoding : str, optional
        For text that is neither Unicode nor Windows-1252.
    sheet : str, optional
        The worksheet, needed only when several hold a list.

    Returns
    -------
    DataFrame
        All the file's columns, named in lower case. Its index is the number of the line.

    Raises
    ------
    NoHeaderError
        If no line names the columns.
    ValueError
        If a line has too many cells, or none in one of the ``columns``.
    """
    data = Path(path).read_bytes()
    assumed_encoding = None
    try:
        if zipfile.is_zipfile(io.BytesIO(data)):
            lines = _workbook_lines(Path(path), columns, sheet)
        else:
            text, assumed_encoding = _decoded(data, encoding)
            lines = _text_lines(text, columns)
        table = _as_table(lines, columns) if lines else None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if table is None:
        raise NoHeaderError(f"{path}: no line names the columns {','.join(columns)}")
    if assumed_encoding:
        warnings.warn(
            f"{path} is not Unicode, and was read as {assumed_encoding}; if names look wrong, "
            "pass encoding=, such as 'cp1251' or 'mac_roman'",
            stacklevel=3,
        )
    return table
