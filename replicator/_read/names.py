"""Matching the labels of a table's rows to those of its columns."""

import re

from replicator._read.cells import Row

Places = list[tuple[Row, int]]


def counts_from(start: int, cells: list[str]) -> bool:
    """Say if the cells count upward from ``start``."""
    return cells == [str(start + i) for i in range(len(cells))]


def is_numbering(cells: list[str], values: list[Row]) -> bool:
    """Judge whether cells are 0..N-1 or 1..N as labels; among whole numbers 1..N may be data."""
    fractions = (re.search("[.,]", cell) for row in values for cell in row.cells)
    return counts_from(0, cells) or (counts_from(1, cells) and any(fractions))


def is_automatic(cells: list[str]) -> bool:
    """Recognize the labels that pandas and R make up: 0, 1, ... or 1, 2, ... or V1, V2, ..."""
    numbered = ([f"{prefix}{i + 1}" for i in range(len(cells))] for prefix in ("", "V", "X"))
    return counts_from(0, cells) or cells in numbered


def loosely(label: str) -> str:
    """Forgive capitals, and the dots or underscores that programs put for spaces and signs."""
    return re.sub(r"[\W_]", ".", label).casefold()


def _labels(places: Places) -> list[str]:
    labels: dict[str, None] = {}
    for row, column in places:
        if not (label := row.at(column)) or label in labels:
            problem = f"the label {label!r} is repeated" if label else "the label is empty"
            raise row.error(column, f"{problem}; name each species once")
        labels[label] = None
    return list(labels)


def match(side: Places, top: Places) -> tuple[tuple[str, ...] | None, list[int] | None]:
    """Name the species and, if both sides name them, find the column of each."""
    rows, columns = _labels(side), _labels(top)
    if not rows or not columns:
        return tuple(rows or columns) or None, None
    for key in (str, loosely):
        places = {key(label): place for place, label in enumerate(columns)}
        order = [places.get(key(label), -1) for label in rows]
        if sorted(order) == list(range(len(rows))):
            return tuple(rows), order
    for made_up, given, (row, column) in ((rows, columns, top[0]), (columns, rows, side[0])):
        if is_automatic(made_up) and (is_automatic(given) or row.kind(column) != "n"):
            return tuple(given), None
    row, column = next((row, column) for row, column in top if row.at(column) not in rows)
    raise row.error(
        column, f"the column label {row.at(column)!r} matches no row; use the same names for both"
    )
