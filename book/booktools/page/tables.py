"""Tables of two or three digits, aligned, with each measure's error in its tooltip."""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from numbers import Integral, Real
from typing import Any

from booktools.page.display import say
from booktools.running import edits
from booktools.science.measures import Measure

_SPAN = re.compile(r"</?span[^>]*>|\*\*")
_NUMERIC = re.compile(r"(≈\s)?[+−]?\d[\d,.e−]*\s?(%|×|points)?(\s\(.*\))?|–|")
_HYPHEN_FOR_MINUS = re.compile(r'(?:(?<![^\s(])|(?<=\de))-(?=\.?\d)(?![^<]*">)')
_EQUALS = re.compile(r"(?<=\w) = (?=−?\d)")
_MOST_DECIMALS = 4


def _decimals(measures: list[Measure]) -> int:
    """Give the largest of a column's measures three digits, or two if it is below 1."""
    largest = max((abs(measure.value) for measure in measures), default=0)
    if not 0 < largest < math.inf:
        return 0
    digits = 3 if largest >= 1 else 2
    return min(max(digits - 1 - math.floor(math.log10(largest)), 0), _MOST_DECIMALS)


def _written(column: Sequence[Any]) -> list[str]:
    """Write a column's cells, with the same number of decimals for all its measures."""
    decimals = _decimals([cell for cell in column if isinstance(cell, Measure)])
    cells = []
    for cell in column:
        if isinstance(cell, Measure) and cell.pulls:
            cells.append(f"{cell:.{decimals}f}")
        elif isinstance(cell, Integral):
            cells.append(f"{cell:,}")
        else:
            cells.append(f"{cell:g}" if isinstance(cell, Real) else str(cell))
    return [_HYPHEN_FOR_MINUS.sub("−", cell) for cell in cells]


def markdown_table(
    header: Sequence[Any], rows: Iterable[Sequence[Any]], bold: Collection[tuple[int, int]] = ()
) -> str:
    """Lay out a Markdown table, with its columns of numbers aligned on the right."""
    columns = [_written(column) for column in zip(*rows, strict=True)]
    for row, place in bold:
        columns[place][row] = f"**{columns[place][row]}**"
    is_numeric = [all(_NUMERIC.fullmatch(_SPAN.sub("", c)) for c in column) for column in columns]
    rules = ["--:" if numeric else ":--" for numeric in is_numeric] or [":--"] * len(header)
    lines = [_written(header), rules, *zip(*columns, strict=True)]
    text = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return _EQUALS.sub("\u00a0=\u00a0", text)  # So that "k = 3" stays on one line.


def table(
    header: Sequence[Any], rows: Iterable[Sequence[Any]], mark: Collection[tuple[int, int]] = ()
) -> None:
    """Show a table, with the entries at the ``mark``ed (row, column) in bold.

    Both count from 0, or from the end if negative, and the header is no row. Marks belong to the
    discussion. After an edit there are none, and a line says which values the text is about.
    """
    names = edits.edited()
    say(markdown_table(header, rows, bold=() if names or edits.is_outdated() else mark))
    if names:
        say(f"*The text describes this table as it is for `{edits.book_values(names)}`.*")
