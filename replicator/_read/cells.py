"""Rows of cells, and what kind of thing each cell holds."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MOST_BYTES = 128 * 2**20
MOST_SPECIES = 2048
_MOST_MARGIN = 16  # Rows or columns of titles, labels and notes around the largest matrix.

# The kinds of cell. Each is one letter, so that a row of thousands is a string, quick to search.
NUMBER = "n"
FRACTION = "f"  # Such as 3/8, 55% or the accountant's (4.25).
MARK = "m"  # Of a missing value, such as NA or a dash.
EMPTY = "_"
WORD = "w"
GAPS = (EMPTY, MARK)

# Minus signs from word processors become "-", and marks that can only group digits become "'".
PLAIN = str.maketrans("\u2212\u2013\u2010\u2011 \u00a0\u202f\u2009\u2019", "----'''''")
DIGITS = r"(?:[0-9]+(?:[.,'][0-9]+)*\.?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
_PATTERNS = {
    NUMBER: re.compile(rf"[+-]?{DIGITS}"),
    FRACTION: re.compile(rf"[+-]?{DIGITS}'?(%|/'?{DIGITS})|\({DIGITS}'?%?\)"),
    MARK: re.compile(r"(?i)#?N/?A|<NA>|NaN|null|-{1,3}|\u2014"),
    EMPTY: re.compile(""),
}
_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\x1a"
# A spreadsheet's #N/A or #DIV/0! is a bad cell, not a comment.
COMMENT = re.compile(r"(?!\s*#(N/A|[A-Z/0]+[!?]))\s*(#|%|//)+\s*")


class Exact(str):
    """A spreadsheet's numeric cell, in which no decimal mark is in doubt."""


class Row(NamedTuple):
    """A line's number, its cells, and the kind of each up to the last that is not empty."""

    line: int
    cells: list[str]
    kinds: str

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return list(filter(None, self.cells))

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        return len(self.kinds)

    @property
    def is_comment(self) -> bool:
        """Whether the row begins with #, % or //."""
        return COMMENT.match(self.at(0)) is not None

    def holding(self, *kinds: str) -> list[str]:
        """List the cells of these kinds."""
        return [self.cells[found.start()] for found in re.finditer("|".join(kinds), self.kinds)]

    def kind(self, column: int) -> str:
        """Give the kind of a cell."""
        return self.kinds[column] if column < self.width else EMPTY

    def at(self, column: int) -> str:
        """Give a cell, which is empty beyond the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    def error(self, column: int, problem: str) -> ValueError:
        """Describe a problem at a cell."""
        return ValueError(f"line {self.line}, column {column + 1}: {problem}")


NO_ROW = Row(line=0, cells=[], kinds="")


class Layout(NamedTuple):
    """Where a table holds its matrix."""

    body: list[Row]  # The rows of values.
    columns: list[int]  # The columns of values.
    head: Row  # The labels of the columns, each over its own, or NO_ROW.
    label: int | None  # The column that labels the rows.
    names: tuple[str, ...] | None

    @property
    def kinds(self) -> NDArray[np.str_]:
        """The kinds of the body's cells. In a worksheet, rows end before a last empty column."""
        return kinds_of(self.body, least_width=max(self.columns) + 1)

    @property
    def top(self) -> list[str]:
        """The labels of the columns, if they have any."""
        return [self.head.at(column) for column in self.columns] if self.head.kinds else []

    @property
    def side(self) -> list[str]:
        """The labels of the rows, if they have any."""
        return [] if self.label is None else [row.at(self.label) for row in self.body]

    @property
    def has_words_beside(self) -> bool:
        """Whether some row is labelled with a word."""
        return self.label is not None and any(row.kind(self.label) == WORD for row in self.body)


def clean(text: str) -> str:
    """Drop what cannot be seen, and spell accents in one way."""
    for invisible in _INVISIBLE:
        text = text.replace(invisible, "")
    return unicodedata.normalize("NFC", text)


def content(rows: list[Row]) -> list[Row]:
    """Leave out empty rows and comments."""
    return [row for row in rows if row.kinds and not row.is_comment]


def kinds_of(rows: list[Row], *, least_width: int = 0) -> NDArray[np.str_]:
    """Lay out the kinds of all cells, with a row for each row."""
    width = max(least_width, *(len(row.cells) for row in rows))
    padded = np.array([[row.kinds.ljust(width, EMPTY)] for row in rows])
    return padded.view("U1")  # One letter to an entry.


def kind_of(cell: str) -> str:
    """Give the kind of a cell, under either decimal mark."""
    for kind, pattern in _PATTERNS.items():
        if pattern.fullmatch(cell.translate(PLAIN)):
            return kind
    return WORD


@lru_cache(maxsize=4096)
def _kind_of_shape(shape: bytes) -> str:
    return kind_of(shape.decode())


def as_rows(records: Iterable[tuple[int, list[str]]]) -> Iterator[Row]:
    """Classify the cells of numbered lines, and stop at the size limit."""
    height = 0
    for line, cells in records:
        # With every digit made 0, millions of numbers have only a few shapes to classify.
        joined = "\0".join(cells).encode()
        shapes = joined.translate(_ZEROS).split(b"\0")
        kinds = "".join(map(_kind_of_shape, shapes))
        row = Row(line, cells, kinds.rstrip(EMPTY))
        if content([row]):
            height += 1
        if max(height, row.width) > MOST_SPECIES + _MOST_MARGIN:
            raise row.error(0, f"the table is over the limit of {MOST_SPECIES:,} species")
        yield row
