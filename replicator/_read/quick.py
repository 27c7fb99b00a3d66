"""A short cut through NumPy's parser, for the tidy squares that programs write."""

import re

import numpy as np

from replicator._inputs.checks import as_matrix
from replicator._inputs.labels import LabelledMatrix
from replicator._read.cells import EMPTY, MOST_SPECIES, NUMBER, WORD, Row, as_rows
from replicator._read.options import Options
from replicator._read.text import SPACES, data_lines, split

_SURELY_DECIMAL = re.compile(r";[-\d]+\.(?!\d{3}\b)")  # A point that cannot group thousands.


def read_tidy(lines: list[str], separator: str, options: Options) -> LabelledMatrix | None:
    """Read numbers alone, or with the same labels above and beside; give None for anything else."""
    lines = data_lines(lines)
    if not 0 < len(lines) <= MOST_SPECIES or options.decimal == ",":
        return None
    if separator == ";" and not options.decimal and not _SURELY_DECIMAL.search(lines[-1]):
        return None
    said = (options.header, options.index)
    try:
        (top,) = as_rows(split(lines[:1], separator))
        if _is_header(top, options) and lines[1:] and False not in said:
            return _labelled(top, lines[1:], separator)
        return None if options.partial or True in said else _bare(lines, separator)
    except ValueError:
        return None  # The long way reads it, or says where the fault is.


def may_hide_gaps(tidy: LabelledMatrix, lines: list[str], separator: str, options: Options) -> bool:
    """Say if tabs that were taken to line up bare numbers might enclose empty cells instead."""
    if separator != "\t" or tidy.names:
        return False
    lines = data_lines(lines)
    is_grid = len({line.count("\t") for line in lines}) == 1
    return is_grid and (options.has_gaps or any("\t\t" in line for line in lines))


def _is_header(top: Row, options: Options) -> bool:
    """Recognize a corner and then two or more labels, all of one kind."""
    if top.kind(0) not in (EMPTY, WORD) or top.width < 3:
        return False
    kinds = set(top.kinds[1:])
    return kinds == {WORD} or (kinds == {NUMBER} and not (options.partial or options.has_gaps))


def _bare(lines: list[str], separator: str) -> LabelledMatrix:
    delimiter = separator.strip() or None
    values = np.loadtxt(lines, delimiter=delimiter, comments=None, quotechar='"', ndmin=2)
    return LabelledMatrix(as_matrix(values), names=None)


def _labelled(top: Row, lines: list[str], separator: str) -> LabelledMatrix | None:
    delimiter = None if separator == SPACES else separator
    fields = [("name", object), ("values", float, (len(lines),))]
    table = np.loadtxt(lines, fields, delimiter=delimiter, comments=None, quotechar='"', ndmin=1)
    names = table["name"].tolist()
    if names not in (top.filled, top.cells[1:]):
        return None
    return LabelledMatrix(as_matrix(table["values"]), tuple(names))
