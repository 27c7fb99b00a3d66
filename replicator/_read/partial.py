"""Tables whose rows and columns name different species, such as diet matrices."""

import numpy as np

from replicator._inputs.labels import LabelledMatrix
from replicator._read.cells import MOST_SPECIES, Row, kinds_of
from replicator._read.columns import over_its_columns
from replicator._read.layout import find_body
from replicator._read.names import unite
from replicator._read.numerals import to_numbers
from replicator._read.options import Options


def read_partial(rows: list[Row], options: Options) -> LabelledMatrix:
    """Take names from the first column and the header, and give every pair of them a value."""
    separator, missing = options.separator, options.missing
    table = [row for row in rows if row.kinds and not row.is_comment]
    body = find_body(table, is_spaced=separator == " ", has_gaps=True)
    side, *used = np.flatnonzero((kinds_of(body) != "_").any(axis=0)).tolist()
    above = [row for row in table if row.line < body[0].line and row.kinds[side + 1 :]]
    edge = body[0].kind(side) + body[-1].kind(side)
    if edge[0] == "_" or (edge == "wn" and not above):  # The names are numbers.
        above.append(body.pop(0))
    if not (above and body and used):
        raise ValueError("partial=True needs names in a header and in the first column")
    head = over_its_columns(above[-1], body, used[-1])
    columns = sorted({*used, *filter(head.at, range(side + 1, len(head.kinds)))})
    names, species = unite([(row, side) for row in body], [(head, c) for c in columns])
    for row in table[table.index(above[-1]) + 1 :]:
        is_whole, is_inside = not separator or len(row.cells) > columns[-1], row in body
        if is_inside and not is_whole:
            raise row.error(len(row.cells), "the cell is missing; the table is ragged")
        if is_whole and not (is_inside and (row.filled[1:] or body.index(row) in species)):
            raise row.error(side, "this row has no values; put # before a note, or NA after a name")
    if len(names) > MOST_SPECIES:
        raise ValueError(f"{len(names):,} species are over the limit of {MOST_SPECIES:,}")
    if missing is None and not len(names) == len(body) == len(columns):
        raise ValueError("the table lacks some pairs of species; pass missing=, such as 0")
    values = np.full((len(names), len(names)), missing or 0.0)
    values[: len(body), species] = to_numbers(body, columns, options)
    return LabelledMatrix(values, names)
