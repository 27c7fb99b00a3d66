"""Rows of cells, and what kind of thing each cell holds."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

MOST_BYTES, MOST_SPECIES = 128 * 2**20, 2048

# Minus signs from word processors become "-", and marks that can only group digits become "'".
PLAIN = str.maketrans("\u2212\u2013\u2010\u2011 \u00a0\u202f\u2009\u2019", "----'''''")
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
DIGITS = r"(?:[0-9]+(?:[.,'][0-9]+)*\.?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
_KINDS = re.compile(
    rf"(?P<n>[+-]?{DIGITS})"
    rf"|(?P<f>[+-]?{DIGITS}'?(%|/'?{DIGITS})|\({DIGITS}'?%?\))"
    r"|(?P<m>(?i:#?N/?A|<NA>|NaN|null|-{1,3}|\u2014))"
    r"|(?P<_>)"
)
# A spreadsheet's #N/A or #DIV/0! is a bad cell, not a comment.
COMMENT = re.compile(r"(?!\s*#(N/A|[A-Z/0]+[!?]))\s*(#|%|//)+\s*")


class Exact(str):
    """A spreadsheet's numeric cell, in which no decimal mark is in doubt."""


class Row(NamedTuple):
    """A line's cells, and a letter for the kind of each.

    The kinds are n for a number; f for a fraction, percentage or number in brackets; m for a mark
    of a missing value, such as NA; _ for an empty cell; and w for words.
    """

    line: int
    cells: list[str]
    kinds: str

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return list(filter(None, self.cells))

    @property
    def is_comment(self) -> bool:
        """Whether the row begins with #, % or //."""
        return COMMENT.match(self.at(0)) is not None

    def holding(self, kind: str) -> list[int]:
        """List the columns whose cells are of one kind."""
        return [column for column, found in enumerate(self.kinds) if found == kind]

    def kind(self, column: int) -> str:
        """Give the kind of a cell."""
        return self.kinds[column : column + 1] or "_"

    def at(self, column: int) -> str:
        """Give a cell, which is empty beyond the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    def error(self, column: int, problem: str) -> ValueError:
        """Describe a problem at a cell."""
        return ValueError(f"line {self.line}, column {column + 1}: {problem}")


def clean(text: str) -> str:
    """Strip a cell, and drop what cannot be seen in it."""
    return unicodedata.normalize("NFC", text.translate(INVISIBLE).strip())


def _kind(text: str) -> str:
    """Give the letter for a cell, under either decimal mark."""
    match = _KINDS.fullmatch(text) or _KINDS.fullmatch(text.translate(PLAIN))
    return str(match.lastgroup) if match else "w"


def as_rows(records: Iterable[tuple[int, list[str]]]) -> Iterator[Row]:
    """Classify the cells of numbered lines, and stop at the size limit."""
    count = 0
    for line, cells in records:
        row = Row(line, cells, "".join(map(_kind, cells)).rstrip("_"))
        count += bool(row.kinds) and not row.is_comment
        if max(count, len(row.kinds)) > MOST_SPECIES + 16:
            raise row.error(0, f"the table is over the limit of {MOST_SPECIES:,} species")
        yield row
