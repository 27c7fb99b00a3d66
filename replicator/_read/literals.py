"""Matrices between brackets, as in Python, NumPy, JSON, MATLAB, Mathematica and R."""

import re
from itertools import zip_longest
from typing import NamedTuple

from replicator._read.cells import COMMENT, WORD, as_rows
from replicator._read.text import sample_of

# A quick sign of a literal, which a name such as "[Clostridium] scindens" does not give.
_OPENING = re.compile(r"[\[{](?![A-Za-z]{4})|c\(|\(\s*\(")
_LEAST_SHARE = 0.1  # Of the text. Brackets around less belong to a title or a note.
_LONGEST_QUOTE = 80

_ENTRIES = r"[^\[\]{}()]*"
_ROW = re.compile(rf"c?[\[{{(]({_ENTRIES})[\]}})]")
_LITERAL = re.compile(
    rf"\[(?P<flat>{_ENTRIES})\]"  # [1 2; 3 4]
    rf"|matrix\(\s*c\((?P<vector>{_ENTRIES})\)(?P<shape>{_ENTRIES})\)"  # matrix(c(1, 3, 2, 4), 2)
    # [[1, 2], [3, 4]], the same in braces, or rbind(c(1, 2), c(3, 4)).
    rf"|([\[{{]|\B\(|[rc]bind\()\s*(?P<nested>({_ROW.pattern}[\s,;.]*)+)[\]}})]"
)
_REMARK = re.compile(r"\s[#%].*")
_CONTINUATION = re.compile(r"\.\.\.[ \t]*\n")
_NUMBER = re.compile(r"\d[\d.]*")
# Code that leaves the matrix as it is: a prompt, an assignment, a conversion, or mere words.
_HARMLESS = re.compile(
    r"(In|Out) ?\[\d+\]|dtype=[\w.'\"]+|[\w.]+\s*(=|<-)|//\s*MatrixForm"
    r"|(\w+\.)*((as)?array|[mM]atrix|tensor)\(|[^\W\d]\w*|[\s>=:;,){}\"]"
)


class Literal(NamedTuple):
    """A literal as lines of entries between commas, and any doubts about the code around it."""

    lines: list[str]
    has_labels: bool
    doubts: list[str]


def find_literal(lines: list[str]) -> Literal | None:
    """Strip the brackets of a matrix that holds most of the numbers of a text, if one does."""
    if not any(map(_OPENING.search, sample_of(lines))):
        return None
    code = "\n".join("" if COMMENT.match(line) else _REMARK.sub("", line) for line in lines)
    found = max(_LITERAL.finditer(code), key=lambda match: len(match[0]), default=None)
    if found is None or len(found[0]) < _LEAST_SHARE * len(code):
        return None
    before = code[: found.start()]
    around = f"{before} {code[found.end() :]}"
    unread = _HARMLESS.sub("", around)
    rows = _rows(found)
    is_most = len(rows) > 1 and len(_NUMBER.findall(found[0])) > len(_NUMBER.findall(unread))
    if unread and not is_most:
        return None
    has_labels = '"' in found[0] or "'" in found[0]  # In code, only quoted words are names.
    first_line = before.count("\n") + 1
    if not has_labels:
        _check_entries(rows, first_line)
    doubts = []
    if unread:
        shown = " ".join(around.split())[:_LONGEST_QUOTE]
        doubts.append(f"only the matrix between brackets was read, and not {shown!r}")
    lines = [""] * (first_line - 1) + [",".join(row) for row in rows]
    return Literal(lines=lines, has_labels=has_labels, doubts=doubts)


def _check_entries(rows: list[list[str]], first_line: int) -> None:
    """Refuse a symbol, which the search for a layout might take for a title or a note."""
    for row in as_rows(enumerate(rows, start=first_line)):
        if "..." in row.cells:
            raise ValueError("the print leaves out entries as '...'; save them with np.savetxt")
        if WORD in row.kinds:
            column = row.kinds.index(WORD)
            raise row.error(column, f"{row.at(column)!r} is not a number, and code is not run")


def _entries(text: str) -> list[str]:
    text = re.sub(r"\s*/\s*", "/", " ".join(text.split()).removesuffix(","))
    text = text.replace("*^", "e")  # Mathematica's exponent.
    if '"' in text or "'" in text:  # Labels, which may hold spaces.
        return [text.replace("'", '"')]
    return re.split(r"\s*,\s*|\s+", text)


def _rows(found: re.Match[str]) -> list[list[str]]:
    if found["flat"] is not None:
        lines = re.split("[;\n]", _CONTINUATION.sub(" ", found["flat"]))
        return [_entries(line) for line in lines if line.strip()]
    if found["nested"] is not None:
        rows = [_entries(row) for row in _ROW.findall(found["nested"])]
        is_by_row = not found[0].startswith("cbind")
    else:
        entries = _entries(found["vector"])
        sizes = {int(size) ** 2 for size in re.findall(r"\d+", found["shape"])}
        if sizes != {len(entries)}:
            raise ValueError(f"matrix() has {len(entries)} entries, and its sizes make no square")
        n = round(len(entries) ** 0.5)
        rows = [entries[start : start + n] for start in range(0, n * n, n)]
        is_by_row = bool(re.search(r"\bT(RUE)?\b", found["shape"]))
    if is_by_row:
        return rows
    return [list(column) for column in zip_longest(*rows, fillvalue="")]
