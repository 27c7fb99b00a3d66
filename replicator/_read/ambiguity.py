"""Saying what was assumed, when the numbers along a table's edges could be labels or values."""

import re

import numpy as np

from replicator._read.cells import EMPTY, GAPS, MARK, WORD, Layout, Row
from replicator._read.names import is_automatic, loosely
from replicator._read.numbered import are_codes, cells_of
from replicator._read.options import Options

_PLAIN_NUMBER = re.compile(r"-?[0-9]+([.,][0-9]+)?")


def assumptions(rows: list[Row], layout: Layout, options: Options) -> list[str]:
    """Describe the reading that was taken, if another one fits too."""
    top = set(map(loosely, layout.top))
    side = set(map(loosely, layout.side))
    if top & side and top != side:
        return [
            "the rows and columns are labelled differently, and were matched by position; "
            "to match them by label, pass partial=True"
        ]
    # A lone label and number may as well be a vector, or a title such as "Table 1".
    is_confirmed = top == side and (layout.has_words_beside or not options.has_gaps)
    is_open = len(layout.side) == 1 and not is_confirmed and options.index is None
    if options.has_gaps:
        is_open |= _is_margin_open(rows, layout, options)
        if options.header is None and options.index is None:
            is_open |= _is_corner_open(rows, layout)
    if not is_open:
        return []
    assumed = f"header={bool(top)}, index={bool(side)}"
    return [
        f"line {layout.head.line or layout.body[0].line}: the first row and column may be labels "
        f"or values, and {assumed} was assumed; pass these, with True for each that holds labels"
    ]


def _could_label(cells: list[str]) -> bool:
    """Recognize distinct whole numbers, as codes are, or rising ones, as doses are."""
    if not all(map(_PLAIN_NUMBER.fullmatch, cells)):
        return False
    numbers = [float(cell.replace(",", ".")) for cell in cells]
    is_distinct = len(set(numbers)) == len(numbers)
    return is_distinct and ("".join(cells).isdecimal() or numbers == sorted(numbers))


def _is_corner_open(rows: list[Row], layout: Layout) -> bool:
    """Say if a gap in the corner may be a value, or the place where two sets of labels meet."""
    first, *rest = layout.body
    start, *others = layout.columns
    if not layout.top:  # It was taken for a value.
        top = [first.at(column) for column in others]
        side = [row.at(start) for row in rest]
        is_repeated = set(top) == set(side) and _could_label(top)
        stands_out = is_repeated or are_codes(top, rest) or is_automatic(top) or is_automatic(side)
        is_corner = first.kind(start) in GAPS and not first.kinds[:start].strip(EMPTY)
        return (is_corner and len(top) > 1 and stands_out) or _may_have_footer(layout)

    has_corner = layout.head in rows  # A header without one has been moved.
    has_words = WORD in layout.head.kinds[: max(layout.columns) + 1] or layout.has_words_beside
    if has_words or not (has_corner and layout.side):
        return False
    diagonal = layout.kinds[:, sorted(layout.columns)].diagonal()
    if len(diagonal) > 1 and _could_label(layout.side) and not np.isin(diagonal, GAPS).any():
        return False  # A table of values would hardly lack that one entry of its diagonal.
    # In a table of values, the first column repeats the first row by symmetry or by rare luck.
    cells = cells_of(layout.body, layout.columns)
    is_lopsided = (cells != cells.T).mean() > 1 / 2
    return len(cells) < 3 or not (is_lopsided or is_automatic(layout.side))


def _may_have_footer(layout: Layout) -> bool:
    """Say if the last row of values begins with a gap, and then repeats the first column."""
    *rest, last = layout.body
    start, *others = layout.columns
    foot = [last.at(column) for column in others]
    is_repeated = set(foot) == {row.at(start) for row in rest}
    return last.kind(start) in GAPS and len(foot) > 1 and is_repeated and _could_label(foot)


def _is_margin_open(rows: list[Row], layout: Layout, options: Options) -> bool:
    """Say if a skipped row or column may be a species that is all gaps; refuse if both may."""
    body = layout.body
    start = min(layout.columns)
    kinds = layout.kinds
    gaps = (MARK,) if MARK in kinds[:, layout.columns] else GAPS
    skipped = set(range(kinds.shape[1])) - set(layout.columns)
    has_column = any(np.isin(kinds[:, column], gaps).all() for column in skipped)
    used = {row.line for row in [layout.head, *body]}
    outside = [row for row in rows if row.line not in used and not row.is_comment]
    has_row = EMPTY in gaps and any(row.cells[1:] and not row.filled[1:] for row in outside)
    if has_row and has_column and not layout.top:
        raise body[0].error(
            start,
            "empty rows and columns may be margins, or species; remove the margins, and pass "
            "header= and index= to have the table read as it stands",
        )

    # If the empty column is a species, the first column is labels or the header is values.
    if has_column and options.index is None and not layout.side:
        may_lack_corner = len(layout.head.cells) < kinds.shape[1]
        if may_lack_corner and _could_label([row.at(start) for row in body]):
            return True
    if has_column and options.header is None and layout.top:
        is_like_a_row = len(layout.head.filled) == len(body[0].filled) or not layout.side
        return is_like_a_row and _could_label(layout.top) and layout.top != layout.side
    # If the empty row is one, the first row is a header or the labels are values.
    if has_row and not layout.top:
        first_row = [body[0].at(column) for column in layout.columns]
        if options.header is None and _could_label(first_row):
            return True
        return options.index is None and bool(layout.side) and not layout.has_words_beside
    return False
