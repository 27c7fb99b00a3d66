"""Finding the matrix in a table: the rows that hold it, their header, and their columns."""

from replicator._read.cells import COMMENT, Row
from replicator._read.columns import find_columns
from replicator._read.names import counts_from, is_automatic, is_numbering


def find_matrix(
    rows: list[Row], separator: str | None, may_be_blank: bool
) -> tuple[list[Row], list[int], tuple[str, ...] | None]:
    """Give the rows of values, the column of each row's species, and any names."""
    body = _find_body([row for row in rows if row.kinds and not row.is_comment], separator == " ")
    above = [row for row in rows if row.kinds and row.line < body[0].line]
    below = [row for row in rows if row.line > body[-1].line and not row.is_comment]
    header: Row | None
    if _is_numbered_header(body[0], body[1:]):
        header, *body = body
    else:
        header = _header_above(above, body, separator == " ")
    footer = _footer(below, body, separator == " ")
    columns, names = find_columns(body, header or footer, footer, is_text=separator is not None)
    if header and footer and not set(names or ()) <= set(footer.cells):
        raise footer.error(0, "this row holds no numbers; if it is a note, put # before it")
    if may_be_blank and not (header or footer):
        _check_edges(rows, body, columns)
    return body, columns, names


def _find_body(table: list[Row], is_spaced: bool) -> list[Row]:
    """Drop the titles, headers and footnotes around the values."""
    if not (numeric := [row for row in table if "n" in row.kinds]):
        raise ValueError("no table of numbers was found")
    typical = numeric[len(numeric) // 2].kinds
    top = [row for row in table if row.line < numeric[0].line and row.kinds.count("w") > 1]

    def holds_values(row: Row) -> bool:
        words = row.kinds.count("w")
        if "n" not in row.kinds:  # All its values may be missing.
            is_rule = not "".join(row.cells).strip("-")
            is_species = any(row.line > up.line and row.filled[0] in up.cells for up in top[-1:])
            return len(row.cells) > 1 >= words and (
                is_species or (row.kinds.count("m") > 1 and not is_rule)
            )
        is_like_the_rest = len(row.kinds) == len(typical) or row.kinds.startswith(
            ("n", typical.rstrip("w"))
        )
        return not is_spaced or is_like_the_rest or (words <= 1 and typical[0] != "n")

    first, *rest = [place for place, row in enumerate(table) if holds_values(row)]
    # A title such as "Table 1" gives itself away by standing above the header.
    if rest and rest[0] > first + 1 and len(table[first].kinds) < len(table[rest[-1]].kinds):
        first = rest[0]
    return table[first : max([first, *rest]) + 1]


def _is_numbered_header(first: Row, rest: list[Row]) -> bool:
    """Judge whether the first row of numbers labels the others. A full square never does."""
    n, numbers = len(rest), [first.cells[column] for column in first.holding("n")]
    columns = sorted({column for row in rest for column in row.holding("n")})
    if not 0 < len(numbers) <= n <= len(columns) <= n + 1 or "nm" in first.kinds:
        return False
    has_words = all("w" in row.kinds for row in rest)
    if len(columns) == n:
        is_count = is_numbering(numbers, rest) or (has_words and counts_from(1, numbers))
        return len(numbers) == n and is_count and (has_words or first.holding("n") == columns)
    labels = [row.at(columns[0]) for row in rest]
    is_repeated = len(set(labels) & set(first.filled)) == n
    square = [[row.at(column) for column in columns] for row in (first, *rest)]
    diagonal = {row.kind(column) for row, column in zip([first, *rest], columns, strict=True)}
    if diagonal <= set("_m") and (has_words or not is_numbering(labels, rest)):
        is_symmetric = square == list(map(list, zip(*square, strict=True)))
        if is_repeated and not has_words and (not is_symmetric or "".join(labels).isdigit()):
            raise first.error(
                columns[0],
                "the first row and column may be labels or values; write a word here if they are "
                "labels, and a number if not",
            )
        return False
    has_names = is_automatic(labels) or any(row.kind(columns[0]) == "w" for row in rest)
    return is_repeated or (len(numbers) == n and is_automatic(numbers) and has_names)


def _words(body: list[Row]) -> set[str]:
    return {row.cells[column] for row in body for column in row.holding("w")}


def _header_above(above: list[Row], body: list[Row], is_spaced: bool) -> Row | None:
    """Give the row above the values if it labels them, and is no mere title."""
    n = len(body)
    if above and above[-1].is_comment:  # NumPy and QIIME put the header behind a "#".
        first, *others = above[-1].cells
        cells = [*filter(None, [COMMENT.sub("", first, count=1), *others])][-n:]
        if set(cells) == {row.filled[0] for row in body}:
            return Row(above[-1].line, cells, "w" * n)
    for row in [row for row in above if not row.is_comment][-1:]:
        count, width = len(row.filled), max(len(other.kinds) for other in body)
        fits = count in (n, width) if is_spaced else count >= min(n, max(width, 2))
        if fits or _words(body) & set(row.filled):
            return row
    return None


def _footer(below: list[Row], body: list[Row], is_spaced: bool) -> Row | None:
    """Give a row below the values that has a cell for each species, and is no mere footnote."""
    words = _words(body)
    counts = (len(words & set(row.filled) if is_spaced else row.filled) for row in below)
    return next((r for r, k in zip(below, counts, strict=True) if k >= max(len(body), 2)), None)


def _check_edges(rows: list[Row], body: list[Row], columns: list[int]) -> None:
    """Refuse a table with no header if a species that is all blank could pass for a margin."""
    has_blank_row = any(len(row.cells) > 1 and len(row.filled) < 2 for row in rows)
    has_blank_column = any(not any(row.at(c) for row in body) for c in range(len(body[0].cells)))
    filled = {i - j for i, row in enumerate(body) for j, c in enumerate(columns) if row.at(c)}
    is_triangular = min(filled) >= 0 or max(filled) <= 0
    uses_marks = any(row.kind(column) == "m" for row in body for column in columns)
    if has_blank_row + has_blank_column + is_triangular > 1 and not uses_marks:
        raise body[0].error(
            columns[0],
            "empty rows and columns may be margins, or species with no values; add a header of "
            "names, or write NA in the matrix's empty cells",
        )
