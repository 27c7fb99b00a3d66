"""The last check: that no number or sign was passed over, or taken into a label, in silence."""

import re

from replicator._read.cells import (
    FRACTION,
    MARK,
    NUMBER,
    PLAIN,
    WORD,
    Layout,
    Row,
    content,
    kind_of,
)
from replicator._read.names import loosely
from replicator._read.options import Options

_PIECE_OF_NUMBER = re.compile(r"(?=.*\d)([eE]?[\W\d])+")  # Such as "5;" or "[[1e-3".
_CODE = re.compile(r"[={}\\]|<-|[;:]$")


def passed_over(rows: list[Row], layout: Layout, options: Options) -> list[str]:
    """Name the lines that hold numbers, and are neither values nor labels nor comments."""
    used = {row.line for row in [layout.head, *layout.body]}
    lines = []
    for row in content(rows):
        if row.line in used:
            continue
        has_numbers = row.holding(NUMBER, FRACTION)
        has_pieces = any(map(_PIECE_OF_NUMBER.fullmatch, row.holding(WORD)))
        has_gaps = options.has_gaps and len(row.holding(MARK)) > 1
        if has_numbers or has_pieces or has_gaps:
            lines.append(f"line {row.line}")
    if not lines:
        return []
    return [f"numbers were passed over in {', '.join(lines)}; put # before a title or a note"]


def loose_signs(layout: Layout) -> list[str]:
    """Name a minus that stands apart from the value after it, and so was left out."""
    if "-" in layout.top and "-" in layout.side:  # It is the name of a species.
        return []
    skipped = {column - 1 for column in layout.columns} - {-1, *layout.columns}
    for row in layout.body:
        for column in sorted(skipped):
            if row.at(column).translate(PLAIN) == "-":
                problem = "a minus stands apart, and was left out; join it to its number"
                return [str(row.error(column, problem))]
    return []


def odd_labels(layout: Layout, options: Options) -> list[str]:
    """Name a label that looks like a piece of a number or of code, unless both sides have it."""
    confirmed = set(map(loosely, layout.top)) & set(map(loosely, layout.side))
    sides = {"header": (options.header, layout.top), "index": (options.index, layout.side)}
    doubts = []
    for keyword, (said, labels) in sides.items():
        odd = [label for label in labels if loosely(label) not in confirmed and _is_odd(label)]
        if odd and said is None:
            doubts.append(
                f"the label {odd[0]!r} looks like a piece of a number or of code; check the "
                f"matrix, and pass {keyword}=True if it is a name"
            )
    return doubts


def _is_odd(label: str) -> bool:
    is_unbalanced = len(re.findall(r"[\[(]", label)) != len(re.findall(r"[\])]", label))
    is_piece = kind_of(label) == WORD and _PIECE_OF_NUMBER.fullmatch(label)
    return bool(is_unbalanced or is_piece or _CODE.search(label))
