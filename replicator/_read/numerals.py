"""The ways that people write numbers."""

import math
import re
from contextlib import suppress
from itertools import compress

import numpy as np

from replicator._inputs.checks import Floats
from replicator._read.cells import DIGITS, GAPS, NUMBER, PLAIN, WORD, Exact, Row, kinds_of
from replicator._read.options import Options

_IN_DOUBT = re.compile(r"[+(-]?[1-9]\d{0,2}[.,]\d{3}\W*")  # Such as 1,234.
# For each decimal mark, what a number looks like, and how to turn it into one of Python's.
_VALID = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}([,']\d{3})+)(\.\d*)?([eE][+-]?\d+)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([.']\d{3})+)(,\d*)?([eE][+-]?\d+)?"),
}
_TO_PYTHON = {".": str.maketrans("", "", "',"), ",": str.maketrans(",", ".", "'.")}
_LONGEST_QUOTE = 40

Examples = dict[str, tuple[Row, int]]


def _marks_in(rows: list[Row], columns: list[int]) -> tuple[Examples, Examples]:
    """Find a cell where each mark is surely decimal, and one where it may group thousands."""
    sure: Examples = {}
    doubtful: Examples = {}
    span = slice(min(columns), max(columns) + 1)
    for row in rows:
        written = "".join(row.cells[span])
        if all(mark in sure or mark not in written for mark in ".,"):
            continue  # This row has nothing new to show.
        for column in columns:
            text = row.at(column)
            last = max(text.rfind("."), text.rfind(","))
            if last < 0 or text[last] in sure:
                continue
            if row.kind(column) == NUMBER and not isinstance(text, Exact):
                examples = doubtful if _IN_DOUBT.fullmatch(text.translate(PLAIN)) else sure
                examples.setdefault(text[last], (row, column))
    return sure, doubtful


def _decimal_mark(rows: list[Row], columns: list[int], separator: str | None) -> str:
    """Work out the decimal mark from the cells that show it, or refuse to guess."""
    sure, doubtful = _marks_in(rows, columns)
    examples = doubtful | sure
    usual = "," if separator == ";" else "."
    mark = next(iter(examples), usual)
    if len(examples) == 2:
        problem = "use different marks"
    elif mark != usual and not sure:
        problem = "is ambiguous"
    else:
        return mark
    shown = " and ".join(repr(row.at(column)) for row, column in examples.values())
    cure = "as either mark may group thousands, pass decimal='.' or ','"
    row, column = max(examples.values())
    raise row.error(column, f"{shown} {problem}; {cure}")


def _unsigned(digits: str, point: str) -> float:
    if not _VALID[point].fullmatch(digits):
        raise ValueError(f"is not a number with the decimal mark {point!r}")
    return float(digits.translate(_TO_PYTHON[point]))


def _value(text: str, kind: str, point: str) -> float:
    """Convert one cell, or end a sentence that says what is wrong with it."""
    if kind == WORD:
        raise ValueError("is not a number; write it as one, like -0.25")
    if kind in GAPS:
        problem = "is not a number" if text else "is empty"
        raise ValueError(
            f"{problem}; pass missing= with the value that blank and NA cells stand for, such as "
            "0.5 in a table of win rates"
        )
    if isinstance(text, Exact):
        return float(text)
    plain = text.translate(PLAIN)
    parts = [_unsigned(digits, point) for digits in re.findall(DIGITS, plain)]
    number = parts[0]
    if "/" in plain:
        if parts[1] == 0:
            raise ValueError("divides by zero")
        number /= parts[1]
    if "%" in plain:
        number /= 100
    if not math.isfinite(number):
        raise ValueError("is too large for a float")
    return -number if plain.startswith(("-", "(")) else number


def to_numbers(rows: list[Row], columns: list[int], options: Options) -> Floats:
    """Convert the cells of these rows and columns."""
    point = options.decimal or _decimal_mark(rows, columns, options.separator)
    kinds = kinds_of(rows, least_width=max(columns) + 1)
    values = np.full(kinds.shape, np.nan)
    if options.has_gaps:
        values[np.isin(kinds, GAPS)] = options.missing

    # Most rows are as Python writes numbers, and can be converted at once.
    for i, is_number in enumerate(kinds == NUMBER):
        cells = list(compress(rows[i].cells, is_number.tolist()))
        if point == ",":
            # A point would group thousands. As an apostrophe it makes float() fail, as it must.
            joined = ";".join(cells).replace(".", "'")
            cells = joined.replace(",", ".").split(";")
        with suppress(ValueError):
            values[i, is_number] = np.fromiter(map(float, cells), float)
    values = values[:, columns]

    # The rest go cell by cell.
    for i, j in np.argwhere(~np.isfinite(values)).tolist():
        row = rows[i]
        column = columns[j]
        text = row.at(column)
        try:
            values[i, j] = _value(text, row.kind(column), point)
        except ValueError as error:
            cell = repr(text[:_LONGEST_QUOTE]) if text else "the cell"
            raise row.error(column, f"{cell} {error}") from None
    return values
