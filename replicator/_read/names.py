"""Matching the labels of a table's rows to those of its columns."""

import re

from replicator._inputs.labels import Names
from replicator._read.cells import Row

Places = list[tuple[Row, int]]  # Cells, each as its row and its column.

_ADDED = re.compile(r"^X(?=\d)|(?<=\d)\.0$")  # X before a digit, or .0 after one.
_REPLACED = re.compile(r"[ _(),'/]|(?<=\w)-(?=\w)")  # R writes a dot for each of these.


def counts_from(start: int, cells: list[str], prefix: str = "") -> bool:
    """Say if the cells count upward from ``start``."""
    return cells == [f"{prefix}{start + i}" for i in range(len(cells))]


def is_automatic(cells: list[str]) -> bool:
    """Recognize the labels that pandas and R make up: 0, 1, ... or 1, 2, ... or V1, V2, ..."""
    return counts_from(0, cells) or any(counts_from(1, cells, prefix) for prefix in ("", "V", "X"))


def _unmangled(label: str) -> str:
    """Forgive what programs do to a label."""
    return _REPLACED.sub(".", _ADDED.sub("", label))


def loosely(label: str) -> str:
    """Forgive capitals and all signs too."""
    return re.sub(r"\W", ".", _unmangled(label)).casefold()


def _labels(places: Places) -> list[str]:
    labels: dict[str, None] = {}  # A set that keeps its order.
    for row, column in places:
        label = row.at(column)
        if not label or label in labels:
            problem = f"the label {label!r} is repeated" if label else "the label is empty"
            raise row.error(column, f"{problem}; name each species once")
        labels[label] = None
    return list(labels)


def _by_position(rows: list[str], columns: list[str]) -> list[str] | None:
    """Give the labels of one side, if those of the other are made up and say nothing."""
    for made_up, given in ((rows, columns), (columns, rows)):
        are_names = is_automatic(given) or not "".join(given).isdigit()
        if len(rows) == len(columns) and is_automatic(made_up) and are_names:
            return given
    return None


def match(side: Places, top: Places) -> tuple[Names, list[int] | None]:
    """Name the species and, if both sides name them, find the column of each."""
    rows = _labels(side)
    columns = _labels(top)
    if not rows or not columns:
        return tuple(rows or columns) or None, None
    for spelling in (str, loosely):
        places = {spelling(label): place for place, label in enumerate(columns)}
        order = [places.get(spelling(label), -1) for label in rows]
        if sorted(order) == list(range(len(rows))):
            are_made_up = is_automatic(rows) and is_automatic(columns)
            return tuple(columns if are_made_up else rows), order
    if names := _by_position(rows, columns):
        return tuple(names), None
    row, column = next((row, column) for row, column in top if row.at(column) not in rows)
    raise row.error(
        column, f"the column label {row.at(column)!r} matches no row; use the same names for both"
    )


def unite(side: Places, top: Places) -> tuple[tuple[str, ...], list[int]]:
    """Name the species of the rows and then any others; also give the species of each column."""
    rows = _labels(side)
    columns = _labels(top)
    species = {label: place for place, label in enumerate(rows)}
    unmatched = {loosely(label): label for label in rows if label not in columns}
    for place, label in enumerate(columns):
        if label not in species and loosely(label) in unmatched:
            twin = unmatched.pop(loosely(label))
            if _unmangled(twin) != _unmangled(label):
                row, column = top[place]
                raise row.error(column, f"{label!r} may be {twin!r}; spell alike or apart")
            columns[place] = twin
        species.setdefault(columns[place], len(species))
    are_all_numbers = "".join(species).isdigit()
    if _by_position(rows, columns) and set(rows).isdisjoint(columns) and not are_all_numbers:
        row, column = top[0]
        raise row.error(column, "one side only counts the species; leave out partial=True")
    return tuple(species), [species[label] for label in columns]
