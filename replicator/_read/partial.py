"""Tables whose rows and columns name different species, such as diet matrices."""

import re

import numpy as np

from replicator._inputs.labels import LabelledMatrix
from replicator._read.cells import EMPTY, MOST_SPECIES, NUMBER, WORD, Layout, Row, content, kinds_of
from replicator._read.columns import over_its_columns
from replicator._read.impostors import bookkeeping, twins
from replicator._read.layout import find_body
from replicator._read.names import unite
from replicator._read.numerals import to_numbers
from replicator._read.options import Options
from replicator._read.text import SPACES

_PROSE = re.compile(r"[^\W\d]{3}")  # A note has a word in it, unlike an "x" or "<0.01".


def read_partial(rows: list[Row], options: Options) -> tuple[LabelledMatrix, Layout, list[str]]:
    """Give every pair of the species named a value; also give the layout, and any doubts."""
    table = content(rows)
    body = find_body(table, is_spaced=options.separator == SPACES, has_gaps=True)
    label, *used = np.flatnonzero((kinds_of(body) != EMPTY).any(axis=0)).tolist()
    above = [row for row in table if row.line < body[0].line and row.width > label + 1]
    if _starts_with_header(body, label, has_above=bool(above), options=options):
        above.append(body.pop(0))
    if not (above and body and used):
        raise ValueError("partial=True needs names in a header and in the first column")
    head = over_its_columns(above[-1], body, last=used[-1])
    columns = sorted({*used, *filter(head.at, range(label + 1, head.width))})

    has_second_label = all(row.kind(columns[0]) == WORD for row in body)
    if has_second_label and columns[1:] and body[0].kind(label) == NUMBER:  # As Ecopath writes.
        head = _with_names(head, body, number=label, name=columns[0])
        label, *columns = columns
    columns = _without_notes(body, label, head, columns)
    names, species = unite(
        side=[(row, label) for row in body], top=[(head, column) for column in columns]
    )
    layout = Layout(body=body, columns=columns, head=head, label=label, names=names)
    _check_rows(table, layout, species, is_text=options.separator is not None)
    if len(names) > MOST_SPECIES:
        raise ValueError(f"{len(names):,} species are over the limit of {MOST_SPECIES:,}")
    if not options.has_gaps and not len(names) == len(body) == len(columns):
        raise ValueError("the table lacks some pairs of species; pass missing=, such as 0")

    values = np.full((len(names), len(names)), options.missing or 0.0)
    values[: len(body), species] = to_numbers(body, columns, options)
    matrix = LabelledMatrix(values, names)
    only_rows = [names[place] for place in sorted(set(range(len(body))) - set(species))]
    return matrix, layout, bookkeeping(matrix) + twins(only_rows, list(names[len(body) :]))


def _starts_with_header(body: list[Row], label: int, *, has_above: bool, options: Options) -> bool:
    """Judge whether the first row with numbers is a header, in which some names are numbers."""
    first, *rest = body
    if first.kind(label) == EMPTY or (options.header and not has_above):
        return True
    if first.kind(label) != WORD or has_above:
        return False
    return WORD in first.kinds[label + 1 :] or any(row.kind(label) == NUMBER for row in rest[-1:])


def _holds_text(body: list[Row], column: int) -> bool:
    if any(row.kind(column) == NUMBER for row in body):
        return False
    return any(_PROSE.search(row.at(column)) for row in body if row.kind(column) == WORD)


def _with_names(head: Row, body: list[Row], *, number: int, name: int) -> Row:
    """Replace the numbers in the header by the names of the rows that have them."""
    numbers = [row.at(number) for row in body]
    cells = head.cells.copy()
    for column in range(name + 1, head.width):
        if head.kind(column) == NUMBER:
            if numbers.count(cells[column]) != 1:
                raise head.error(column, f"exactly one row must have the number {cells[column]}")
            cells[column] = body[numbers.index(cells[column])].at(name)
    return head._replace(cells=cells)


def _without_notes(body: list[Row], label: int, head: Row, columns: list[int]) -> list[int]:
    """Drop the columns of words, unless one is a species or the second of a list of pairs."""
    named = {row.at(label) for row in body}
    kept = [c for c in columns if head.at(c) in named or not _holds_text(body, c)]
    may_list_pairs = len(kept) < 2 and columns[0] not in kept
    return columns if may_list_pairs else kept


def _check_rows(table: list[Row], layout: Layout, species: list[int], *, is_text: bool) -> None:
    """Refuse a short row of values, and a row without values that could be a species or a note."""
    places = {row.line: place for place, row in enumerate(layout.body)}
    for row in table:
        if row.line <= layout.head.line:
            continue
        is_whole = not is_text or len(row.cells) > layout.columns[-1]
        is_inside = row.line in places
        if is_inside and not is_whole:
            raise row.error(len(row.cells), "the cell is missing; the table is ragged")
        is_species = is_inside and (len(row.filled) > 1 or places[row.line] in species)
        if is_whole and not is_species:
            problem = "this row has no values; put # before a note, or NA after a name"
            raise row.error(layout.label or 0, problem)
