"""Finding the matrix in a table: the rows that hold it, their header, and their columns."""

from replicator._read.cells import (
    COMMENT,
    EMPTY,
    MARK,
    NO_ROW,
    NUMBER,
    WORD,
    Layout,
    Row,
    content,
)
from replicator._read.columns import find_columns
from replicator._read.names import loosely
from replicator._read.numbered import is_numbered_header
from replicator._read.options import Options
from replicator._read.text import SPACES


def find_layout(rows: list[Row], options: Options) -> Layout:
    """Find the square of values, and any labels around it."""
    is_spaced = options.separator == SPACES
    body = find_body(rows, is_spaced=is_spaced, has_gaps=options.has_gaps)
    header = None
    if options.header is not False:
        header = _header_above(rows, body, is_spaced=is_spaced)
        if _starts_with_header(body, header, options):
            header, *body = body
    if not body:
        raise ValueError("no numbers were found below the header")
    said = (options.header, options.index)
    if options.has_gaps and (True in said or None not in said):
        body = _with_blank_species(rows, body, header or NO_ROW, options)
    footer = _footer(rows, body, is_spaced=is_spaced)
    layout = find_columns(body, header or footer or NO_ROW, options, has_footer=footer is not None)
    if header and footer and not set(layout.names or ()) <= set(footer.cells):
        raise footer.error(0, "this row holds no numbers; if it is a note, put # before it")
    return layout


def _starts_with_header(body: list[Row], above: Row | None, options: Options) -> bool:
    """Judge whether the first row with numbers is the header, and not the words ``above`` it."""
    if above:
        names_first_row = body[0].filled[0] in above.filled
        if names_first_row or (options.has_gaps and len(above.filled) >= len(body)):
            return False
    elif options.header:
        return True
    return is_numbered_header(body, options)


def _with_blank_species(rows: list[Row], body: list[Row], head: Row, options: Options) -> list[Row]:
    """Take empty rows and columns for species, if the table is square as it stands."""
    has_labels = body[0].kind(0) == WORD if options.index is None else options.index
    start = 1 if has_labels else 0
    width = len(body[0].cells)
    lines = {row.line for row in body}
    lines |= {row.line for row in rows if len(row.cells) == width and row.width == start}
    whole = [row for row in rows if row.line in lines and row.line > head.line]
    is_headed_throughout = not head.kinds or len(head.filled) >= len(whole)
    uses_marks = any(MARK in row.kinds for row in body)  # Then an empty cell is no value.
    if len(whole) != width - start or uses_marks or not is_headed_throughout:
        return body
    return [row._replace(kinds=row.kinds.ljust(width, EMPTY).replace(EMPTY, MARK)) for row in whole]


def find_body(rows: list[Row], *, is_spaced: bool, has_gaps: bool) -> list[Row]:
    """Drop the titles, headers, comments and footnotes around the values."""
    table = content(rows)
    numeric = [row for row in table if NUMBER in row.kinds]
    if not numeric:
        raise ValueError("no table of numbers was found")
    typical = numeric[len(numeric) // 2]
    lines = {row.line for row in numeric if not is_spaced or _is_like(row, typical)}
    lines |= _lines_of_gaps(table, numeric, has_gaps=has_gaps)
    places = [place for place, row in enumerate(table) if row.line in lines]

    # A title such as "Table 1" gives itself away by standing above the header.
    stands_apart = len(places) > 1 and places[1] > places[0] + 1
    if stands_apart and table[places[0]].width < table[places[-1]].width:
        places.pop(0)
    return table[places[0] : places[-1] + 1]


def _is_like(row: Row, typical: Row) -> bool:
    """Tell values from a sentence with a number in it, which spaces also split into cells."""
    starts_alike = row.kinds.startswith((NUMBER, typical.kinds.rstrip(WORD)))
    has_only_a_label = row.kinds.count(WORD) <= 1 and typical.kind(0) != NUMBER
    return starts_alike or row.width == typical.width or has_only_a_label


def _lines_of_gaps(table: list[Row], numeric: list[Row], *, has_gaps: bool) -> set[int]:
    """Find the species whose values are all missing: they are named, or have marks such as NA."""
    wordy = [row for row in table if row.kinds.count(WORD) > 1]
    top = next((row for row in reversed(wordy) if row.line < numeric[0].line), NO_ROW)
    foot = next((row for row in wordy if row.line > numeric[-1].line), NO_ROW)
    named = set(map(loosely, top.filled + foot.filled))
    last_line = foot.line or table[-1].line
    lines = set()
    for row in table:
        if NUMBER in row.kinds or len(row.cells) < 2 or row.kinds.count(WORD) > 1:
            continue
        is_named = top.line < row.line <= last_line and loosely(row.filled[0]) in named
        is_rule = not has_gaps and not "".join(row.cells).strip("-")
        is_marked = row.kinds.count(MARK) > 1 and not is_rule
        if is_named or is_marked:
            lines.add(row.line)
    return lines


def _words(body: list[Row]) -> set[str]:
    return {word for row in body for word in row.holding(WORD)}


def _header_above(rows: list[Row], body: list[Row], *, is_spaced: bool) -> Row | None:
    """Give the row above the values if it labels them, and is no mere title."""
    n = len(body)
    above = [row for row in rows if row.kinds and row.line < body[0].line]
    if above and above[-1].is_comment:  # NumPy and QIIME put the header behind a "#".
        first, *others = above[-1].cells
        cells = [COMMENT.sub("", first, count=1), *others]
        labels = list(filter(None, cells))[-n:]
        if set(labels) == {row.filled[0] for row in body}:
            return Row(above[-1].line, labels, WORD * n)
    if not content(above):
        return None
    nearest = content(above)[-1]
    count = len(nearest.filled)
    width = max(row.width for row in body)
    fits = count in (n, width) if is_spaced else count >= min(n, max(width, 2))
    repeats_a_label = bool(_words(body) & set(nearest.filled))
    return nearest if fits or repeats_a_label else None


def _footer(rows: list[Row], body: list[Row], *, is_spaced: bool) -> Row | None:
    """Give a row below the values that has a cell for each species, and is no mere footnote."""
    words = _words(body)
    for row in content(rows):
        if row.line > body[-1].line:
            labels = words & set(row.filled) if is_spaced else row.filled
            if len(labels) >= max(len(body), 2):
                return row
    return None
