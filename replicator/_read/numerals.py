"""The ways that people write numbers."""

import math
import re

import numpy as np

from replicator._inputs.checks import Floats
from replicator._read.cells import DIGITS, PLAIN, Exact, Row

_IN_DOUBT = re.compile(r"[+(-]?[1-9]\d{0,2}[.,]\d{3}\W*")
_VALID = {
    point: re.compile(rf"(\d*|[1-9]\d{{0,2}}([{group}']\d{{3}})+)([{point}]\d*)?([eE][+-]?\d+)?")
    for point, group in (".,", ",.")
}
_CANONICAL = {".": str.maketrans("", "", "',"), ",": str.maketrans(",", ".", "'.")}


def _decimal_mark(rows: list[Row], columns: list[int], separator: str | None) -> str:
    """Work out the decimal mark from the cells that show it, or refuse to guess."""
    sure: dict[str, tuple[Row, int]] = {}
    doubtful: dict[str, tuple[Row, int]] = {}
    for row in rows:
        for column in columns:
            text = row.at(column)
            last = max(text.rfind("."), text.rfind(","))
            is_news = last >= 0 and text[last] not in sure and not isinstance(text, Exact)
            if is_news and row.kind(column) == "n":
                found = doubtful if _IN_DOUBT.fullmatch(text.translate(PLAIN)) else sure
                found.setdefault(text[last], (row, column))
    marks = doubtful | sure
    shown = " and ".join(repr(row.at(column)) for row, column in marks.values())
    usual = "," if separator == ";" else "."
    if len(marks) == 2:
        raise Row.error(
            *max(marks.values()),
            f"{shown} use different marks; use one decimal mark, or pass decimal='.' or ',' if "
            "the other groups thousands",
        )
    mark = next(iter(marks), usual)
    if mark != usual and not sure:
        raise Row.error(
            *marks[mark],
            f"{shown} is ambiguous, as {mark!r} may group thousands; pass decimal='.' or ','",
        )
    return mark


def _value(text: str, kind: str, point: str, missing: float | None) -> float:
    if kind == "w":
        raise ValueError("is not a number; write it as one, like -0.25")
    if kind in "_m":
        if missing is None:
            raise ValueError(
                f"{'is not a number' if text else 'is empty'}; pass missing= with the value that "
                "blank and NA cells stand for, such as 0.5 in a table of win rates"
            )
        return missing
    if isinstance(text, Exact):
        return float(text)
    plain, parts = text.translate(PLAIN), []
    for part in re.findall(DIGITS, plain):
        if not _VALID[point].fullmatch(part):
            raise ValueError(f"is not a number with the decimal mark {point!r}")
        parts.append(float(part.translate(_CANONICAL[point])))
    numerator, denominator, *_ = *parts, 100 if "%" in plain else 1
    if denominator == 0:
        raise ValueError("divides by zero")
    if not math.isfinite(number := numerator / denominator):
        raise ValueError("is too large for a float")
    return -number if plain[0] in "-(" else number


def to_numbers(
    rows: list[Row],
    columns: list[int],
    decimal: str | None,
    separator: str | None,
    missing: float | None,
) -> Floats:
    """Convert the cells of these rows and columns."""
    point = decimal or _decimal_mark(rows, columns, separator)
    values = np.empty((len(rows), len(columns)))
    for i, row in enumerate(rows):
        for j, column in enumerate(columns):
            try:
                values[i, j] = _value(row.at(column), row.kind(column), point, missing)
            except ValueError as error:
                cell = repr(row.at(column)[:40]) if row.at(column) else "the cell"
                raise row.error(column, f"{cell} {error}") from None
    return values
