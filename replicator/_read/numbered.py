"""Telling numbers that label a table's first row or column from values."""

import re

import numpy as np
from numpy.typing import NDArray

from replicator._read.cells import GAPS, MARK, NUMBER, WORD, Row, kinds_of
from replicator._read.names import counts_from, is_automatic, loosely
from replicator._read.options import Options

_DECIMAL = re.compile(r"[.,][0-9]")
# A header has no gap among its labels, though it may have one for a corner.
_GAP_AMONG_VALUES = re.compile(f"{NUMBER}{MARK}|{WORD}[{''.join(GAPS)}]+{NUMBER}")


def _has_decimals(rows: list[Row]) -> bool:
    return any(_DECIMAL.search(" ".join(row.cells)) for row in rows)


def is_numbering(cells: list[str], values: list[Row]) -> bool:
    """Judge whether cells are 0..N-1 or 1..N as labels; among whole numbers 1..N may be data."""
    return counts_from(0, cells) or (counts_from(1, cells) and _has_decimals(values))


def are_codes(cells: list[str], values: list[Row]) -> bool:
    """Judge whether cells stand out from the values, as distinct whole numbers among decimals."""
    return (
        all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells) and _has_decimals(values)
    )


def cells_of(rows: list[Row], columns: list[int]) -> NDArray[np.object_]:
    """Lay out the text of these rows and columns."""
    width = max(columns) + 1
    cells = np.full((len(rows), width), "", dtype=object)
    for place, row in enumerate(rows):  # Cell by cell, a large table would take seconds.
        present = row.cells[:width]
        cells[place, : len(present)] = present
    return cells[:, columns]


def _names_the_rows(first: Row, rest: list[Row]) -> bool:
    """Say if a row names each of the others once, with labels of several kinds, as in a, 13, NA."""
    labels = {row.filled[0] for row in rest}
    if len(labels) < len(rest) or any(
        labels <= set(first.holding(kind)) for kind in (NUMBER, MARK)
    ):
        return False
    if WORD in first.kinds:
        return len(labels) > 1 and labels <= set(first.filled)
    return sorted(labels) == sorted(first.filled)


def is_numbered_header(body: list[Row], options: Options) -> bool:
    """Judge whether the first row of numbers labels the others. A full square never does."""
    first, *rest = body
    n = len(rest)
    if _names_the_rows(first, rest):
        return True
    top = first.holding(NUMBER)
    if not 0 < len(top) <= n or _GAP_AMONG_VALUES.search(first.kinds):
        return False
    if not any(NUMBER in row.kinds for row in rest):
        return False
    kinds = kinds_of(body)
    columns = np.flatnonzero(np.isin(kinds, [NUMBER, MARK]).any(axis=0)).tolist()
    if len(columns) != n + 1:  # The first row is one too many, so it may count the columns.
        has_names = all(WORD in row.kinds for row in rest)
        is_count = is_numbering(top, rest) or (has_names and counts_from(1, top))
        return len(top) == len(columns) == n and is_count

    # There are as many rows as columns: the first of each are both labels, or neither is.
    side = [row.at(columns[0]) for row in rest]
    has_names = WORD in kinds[:, columns[0]]
    if options.index is not None and not has_names:
        return options.index
    repeated = set(map(loosely, side)) & set(map(loosely, first.holding(NUMBER, WORD)))
    are_made_up = len(top) == n and is_automatic(top) and (has_names or is_automatic(side))
    if len(repeated) < n and not are_made_up:
        return False
    has_corner = len(first.cells) > columns[-1]
    if has_names or not (has_corner and np.isin(kinds[:, columns].diagonal(), GAPS).all()):
        return True

    # A table of distances also has a blank diagonal, and its first column repeats its first row.
    cells = cells_of(body, columns)
    is_symmetric = (cells == cells.T).all()
    if n == 2 and not is_automatic(side):  # One gap in the only other pair shows nothing.
        is_symmetric |= np.isin(kinds[:, columns], GAPS).sum() > len(body)
    return n > 1 and (not is_symmetric or counts_from(0, side) or are_codes(side, rest))
