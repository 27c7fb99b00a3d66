"""Telling a table's values from its labels and notes, and saying why they make no square."""

import numpy as np

from replicator._read.cells import EMPTY, MARK, MOST_SPECIES, NUMBER, WORD, Layout, Row, kinds_of
from replicator._read.names import counts_from, is_automatic, loosely, match
from replicator._read.numbered import is_numbering
from replicator._read.options import Options


def find_columns(body: list[Row], header: Row, options: Options, *, has_footer: bool) -> Layout:
    """Find the labels of the rows, and the column of each row's species."""
    n = len(body)
    is_text = options.separator is not None
    kinds = kinds_of(body)
    width = kinds.shape[1]
    numbers = (kinds == NUMBER).sum(axis=0)
    words = (kinds == WORD).sum(axis=0)
    marks = (kinds == MARK).sum(axis=0)

    # A column holds values, or text, or is spare: it has nothing but a heading or marks like NA.
    values = np.flatnonzero(numbers >= words.clip(min=1)).tolist()
    texts = np.flatnonzero(words > numbers).tolist()
    if not values:
        raise ValueError("no table of numbers was found")
    last = int(np.flatnonzero(numbers + marks >= words.clip(min=1))[-1])
    head = over_its_columns(header, body, last)
    others = set(range(max(width, head.width))) - {*values, *texts}
    spare = [column for column in others if head.at(column) or marks[column : column + 1].any()]

    first = min(values + texts)
    if options.index is not None and values[0] == first:
        are_labels = options.index
    else:
        are_labels = _holds_labels(body, head, values[0], extra=len(values) - n, spare=len(spare))
    if are_labels:
        texts.insert(0, values.pop(0))
    if len(values) < n:  # A species' values may be missing, or mostly mistyped.
        values += spare + [column for column in texts[1:] if numbers[column]]
        spare = []
    if texts:
        named = {loosely(row.at(texts[0])) for row in body} - {""}
        values += [column for column in spare if loosely(head.at(column)) in named]
    values.sort()
    _check_square(body, values, has_footer=has_footer, is_text=is_text)

    if options.index is False:
        texts = [column for column in texts if column != first]
    label = _label_column(body, texts, head, values)
    if options.index and label is None:
        label = first
    is_too_wide = is_text and head.width > width
    headings = [head.at(column) for column in sorted(values + spare)]
    # Only names on both sides can show that a heading over no values is not a species.
    is_unsure = label is None or is_automatic(headings)
    if is_too_wide or (is_unsure and any(map(head.at, spare))):
        raise head.error(head.width - 1, f"the header has too many cells for {n} rows")
    names, order = match(
        side=[] if label is None else [(row, label) for row in body],
        top=[(head, column) for column in values] if head.kinds else [],
    )
    if order:
        values = [values[place] for place in order]
    return Layout(body=body, columns=values, head=head, label=label, names=names)


def _holds_labels(body: list[Row], head: Row, column: int, *, extra: int, spare: int) -> bool:
    """Judge the first column of numbers, when there are so many ``extra`` and ``spare`` ones."""
    cells = [row.at(column) for row in body]
    is_first = not any(row.kinds[:column].strip(EMPTY) for row in body)
    repeats_header = all(cells) and set(map(loosely, cells)) <= set(map(loosely, head.filled))
    if repeats_header:
        return extra + spare > 0 and (is_first or len(body) > 1)
    has_header = bool(head.kinds)
    is_count = is_numbering(cells, body) or (has_header and counts_from(1, cells))
    has_words = any(row.kind(column) == WORD for row in body)
    is_under_corner = has_header and not head.at(column)
    return is_first and (is_count or has_words) and (is_under_corner or extra > 0)


def over_its_columns(header: Row, body: list[Row], last: int) -> Row:
    """Move a header that has no corner cell, as R writes it, to reach the ``last`` column."""
    if not header.kinds:
        return header
    starts_with_a_name = header.at(0) and any(row.at(0) == header.at(0) for row in body)
    is_short = starts_with_a_name and len(header.cells) < len(body[0].cells)
    shift = max(last + 1 - header.width, 1 if is_short else 0)
    return Row(header.line, [""] * shift + header.cells, EMPTY * shift + header.kinds)


def _label_column(body: list[Row], texts: list[int], head: Row, values: list[int]) -> int | None:
    """Pick the column that repeats the header's names, or else one with two signs of labels."""
    header = [head.at(column) for column in values]
    named = set(map(loosely, header)) - {""}
    cells = {column: {row.at(column) for row in body} - {""} for column in texts}
    shared = {column: len(named & set(map(loosely, cells[column]))) for column in texts}
    if any(shared.values()):
        return max(texts, key=lambda column: shared[column])
    lacks_names = not named or is_automatic(header)
    likely = []
    for column in texts:
        is_distinct = len(cells[column]) == len(body)
        is_on_the_left = column < values[0]
        if sum([is_distinct, is_on_the_left, lacks_names]) >= 2:
            likely.append(column)
    return max(likely, key=lambda column: len(cells[column]), default=None)


def _check_square(body: list[Row], values: list[int], *, has_footer: bool, is_text: bool) -> None:
    n = len(body)
    end = max(values, default=0) + 1
    short = [row for row in body if is_text and len(row.cells) < end]
    if short and len(values) <= n:
        problem = f"the cell is missing; the table is ragged, as other rows have {end} cells"
        raise short[0].error(len(short[0].cells), problem)
    if n / 2 < len(short) < n:
        row = next(row for row in body if row not in short)
        raise row.error(values[n], "a cell too many; the table is ragged, as other rows end sooner")
    found = f"the matrix is not square: {n} rows of {len(values)} numbers"
    if has_footer:
        found += ", with labels below them"
    if len(values) > n:
        cure = "if the first column holds labels, pass index=True, and remove any growth rates"
        raise body[0].error(values[n], f"{found}; {cure}")
    if len(values) < n:
        cure = "if the first row holds labels, pass header=True, and remove any row of totals"
        raise body[len(values)].error(0, f"{found}; {cure}")
    if n > MOST_SPECIES:
        raise body[-1].error(0, f"the table is over the limit of {MOST_SPECIES:,} species")
