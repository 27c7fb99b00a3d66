"""Telling a table's values from its labels and notes, and saying why they make no square."""

from collections import Counter
from itertools import zip_longest

from replicator._read.cells import MOST_SPECIES, Row
from replicator._read.names import counts_from, is_automatic, is_numbering, loosely, match


def find_columns(
    body: list[Row], header: Row | None, footer: Row | None, is_text: bool
) -> tuple[list[int], tuple[str, ...] | None]:
    """Give the column of each row's species, and any names."""
    tallies = list(map(Counter, zip_longest(*(row.kinds for row in body))))
    values = [c for c, tally in enumerate(tallies) if tally["n"] >= max(tally["w"], 1)]
    texts = [c for c, tally in enumerate(tallies) if tally["w"] > tally["n"]]
    if not values:
        raise ValueError("no table of numbers was found")
    head = _over_its_columns(header, body, values[-1]) if header else Row(0, [], "")
    if len(values) > len(body):  # The labels may be numbers.
        first = [row.at(values[0]) for row in body]
        is_headed = header and (set(first) <= set(head.cells) or counts_from(1, first))
        if is_headed or tallies[values[0]]["w"] or is_numbering(first, body):
            texts.insert(0, values.pop(0))
    width = max(len(row.cells) for row in body)
    blank = set(range(max(width, len(head.kinds)))) - {*values, *texts}
    spare = [c for c in blank if any(row.at(c) for row in [head, *body])]
    if len(values) < len(body):  # A species' values may be missing, or mostly mistyped.
        values, spare = sorted(values + spare + [c for c in texts[1:] if tallies[c]["n"]]), []

    _check_not_long(body, head, values, texts)
    _check_square(body, footer, values, is_text)
    label = _label_column(body, texts, [head.at(column) for column in values], values[0])
    is_too_wide = is_text and len(head.kinds) > width
    if is_too_wide or (label is None and any(map(head.at, spare))):
        raise head.error(len(head.kinds) - 1, f"the header has too many cells for {len(body)} rows")
    names, order = match(
        [] if label is None else [(row, label) for row in body],
        [(head, column) for column in values] if header else [],
    )
    return [values[place] for place in order] if order else values, names


def _over_its_columns(header: Row, body: list[Row], last: int) -> Row:
    """Move a header that has no corner cell, as R writes it, to the right."""
    starts_with_a_name = any(row.cells[0] == header.cells[0] != "" for row in body)
    is_short = starts_with_a_name and len(header.cells) < len(body[0].cells)
    shift = max(last + 1 - len(header.kinds), is_short)
    return Row(header.line, [""] * shift + header.cells, "_" * shift + header.kinds)


def _label_column(body: list[Row], texts: list[int], header: list[str], start: int) -> int | None:
    """Pick the column that repeats the header's names, or else one with two signs of labels."""
    named = set(map(loosely, header)) - {""}
    cells = {column: {row.at(column) for row in body} - {""} for column in texts}
    shared = {column: len(named & set(map(loosely, cells[column]))) for column in texts}
    if any(shared.values()):
        return max(texts, key=shared.__getitem__)
    is_unnamed = not named or is_automatic(header)
    likely = [c for c in texts if (len(cells[c]) == len(body)) + (c < start) + is_unnamed >= 2]
    return max(likely, key=lambda column: len(cells[column]), default=None)


def _check_not_long(body: list[Row], head: Row, values: list[int], texts: list[int]) -> None:
    keys, effects = (texts, values) if texts else (values[:-1], values[-1:])
    if len(keys) < 2 or len(values) >= len(body):
        return
    first, second = ({row.at(key) for row in body} for key in keys[:2])
    is_numbered = len(keys) == 2 and all(map(str.isdigit, first | second))
    if (texts and len(values) == 1) or (first & second and (texts or is_numbered)):
        source, target, effect = (head.at(c) or c for c in (*keys[:2], effects[0]))
        raise body[0].error(
            keys[0],
            "the table is in long form, a row for each pair, and does not show who affects whom; "
            f"load it with pandas and, if {source!r} affects {target!r}, use table.pivot("
            f"index={target!r}, columns={source!r}, values={effect!r})",
        )


def _check_square(body: list[Row], footer: Row | None, values: list[int], is_text: bool) -> None:
    n, end = len(body), values[-1] + 1
    short = [row for row in body if is_text and len(row.cells) < end]
    if short and len(values) <= n:
        problem = f"the cell is missing; the table is ragged, as other rows have {end} cells"
        raise short[0].error(len(short[0].cells), problem)
    if n > len(short) > n / 2:
        row = next(row for row in body if row not in short)
        raise row.error(values[n], "a cell too many; the table is ragged, as other rows end sooner")
    found = f"the matrix is not square: {n} rows of {len(values)} numbers"
    found += ", with labels below them" if footer else ""
    if len(values) > n:
        raise body[0].error(
            values[n],
            f"{found}; if the extra columns hold growth rates, load the rows with pandas and take "
            f"B = table.iloc[:, :{n}], as in the tutorial 'Your own ecosystem'; if one holds "
            "labels, make them words",
        )
    if len(values) < n:
        cure = "if a row holds labels, make them words, and remove any row of totals"
        raise body[len(values)].error(0, f"{found}; {cure}")
    if n > MOST_SPECIES:
        raise body[-1].error(0, f"the table is over the limit of {MOST_SPECIES:,} species")
