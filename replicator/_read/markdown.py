"""The two things that set a Markdown table apart from any other between bars."""

import re

from replicator._read.cells import WORD, Row, as_rows

_DASHES = re.compile(r":?-+:?")
_EMPHASIS = re.compile(r"^(\*\*|\*|`)(.+)\1$")


def without_markup(rows: list[Row], *, has_gaps: bool) -> list[Row]:
    """Drop the rule under the header and, if there is one, the emphasis on any cell."""
    table = [row for row in rows if len(row.cells) > 1 and not row.is_comment]
    if len(table) < 3 or not table[1].kinds or not all(map(_DASHES.fullmatch, table[1].filled)):
        return rows
    rule = table[1]
    if has_gaps and _is_row_of_gaps(rule, table):
        return rows
    kept = [row for row in rows if row is not rule]
    return list(as_rows((row.line, [_EMPHASIS.sub(r"\2", c) for c in row.cells]) for row in kept))


def _is_row_of_gaps(dashes: Row, table: list[Row]) -> bool:
    """Say if the dashes mark missing values: they are too short for a rule, or make a square."""
    if WORD in dashes.kinds or WORD in table[-1].kinds:  # A rule runs under the labels too.
        return False
    spare_rows = sum(WORD not in row.kinds for row in table if row.kinds) - len(dashes.filled)
    may_have_header = bool(dashes.at(0) and table[0].at(0))  # Markdown mostly has outer bars.
    return dashes.at(0) in ("-", "--") or spare_rows == 0 or (spare_rows == 1 and may_have_header)
