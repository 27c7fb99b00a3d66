"""From rows of cells to a matrix, under each way of taking the cells that may be labels."""

from contextlib import suppress
from dataclasses import replace

from replicator._inputs.labels import LabelledMatrix
from replicator._read.ambiguity import assumptions
from replicator._read.cells import EMPTY, FRACTION, MARK, NUMBER, WORD, Row
from replicator._read.layout import find_layout
from replicator._read.numerals import to_numbers
from replicator._read.options import Options
from replicator._read.oversights import loose_signs, odd_labels, passed_over
from replicator._read.partial import read_partial

# 1/2, 10%, (1) and NA are taken for values first, and for labels only if that fails.
_AS_VALUES = str.maketrans({FRACTION: NUMBER})
_FRACTIONS_AS_LABELS = str.maketrans({FRACTION: WORD})
_ALL_AS_LABELS = str.maketrans({FRACTION: WORD, MARK: WORD})

_PARTIAL = "; if rows and columns name different species, pass partial=True, missing=0"
_OTHER_TABLES = (
    "; for a table that is no square matrix, see 'Other tables' in the tutorial "
    "'Your own ecosystem'"
)


def read_table(rows: list[Row], options: Options) -> tuple[LabelledMatrix, list[str]]:
    """Give the matrix that the rows hold, and any doubts about it."""
    readings = [_AS_VALUES, _FRACTIONS_AS_LABELS, _ALL_AS_LABELS]
    if not options.has_gaps:
        readings.remove(_FRACTIONS_AS_LABELS)
    errors = []
    for reading in readings:
        taken = [row._replace(kinds=row.kinds.translate(reading)) for row in rows]
        try:
            if options.partial:
                matrix, layout, doubts = read_partial(taken, options)
                return matrix, doubts + passed_over(rows, layout, options)
            layout = find_layout(taken, options)
            if reading is _AS_VALUES or all(map(_is_label_and_numbers, layout.body)):
                doubts = assumptions(taken, layout, options)
                doubts += passed_over(rows, layout, options) + odd_labels(layout, options)
                doubts += loose_signs(layout)
                values = to_numbers(layout.body, layout.columns, options)
                return LabelledMatrix(values, layout.names), doubts
        except ValueError as error:
            errors.append(str(error))
    raise ValueError(errors[0] + _advice(rows, options, errors[0]))


def _advice(rows: list[Row], options: Options, error: str) -> str:
    """Give the end of an error message. It offers a call only after seeing that it works."""
    if "missing=" in error:
        return ""
    advice = _OTHER_TABLES if "not square" in error or "no table" in error else ""
    if not options.partial and False not in (options.header, options.index):
        with suppress(ValueError):
            _, doubts = read_table(rows, replace(options, partial=True, missing=0))
            return advice if doubts else _PARTIAL + advice
    return advice


def _is_label_and_numbers(row: Row) -> bool:
    after_label = row.kinds.lstrip(EMPTY).removeprefix(WORD)
    return set(after_label) <= {NUMBER, EMPTY}
