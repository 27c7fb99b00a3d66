"""Files that can be read as a matrix, while their first lines suggest something else."""

import re

import numpy as np

from replicator._inputs.labels import LabelledMatrix
from replicator._read.options import Options
from replicator._read.text import sample_of

_PAYOFF = r"[-−]?\d+(?:\.\d+)?"
_NOT_AFTER_NUMBER = r"(?<![\d.−-])(?<!\d,)(?<!\d, )"
_NOT_BEFORE_NUMBER = r"(?!\.?\d|, ?[-−]?\d)"
_PAIR = re.compile(rf"(\(?){_NOT_AFTER_NUMBER}({_PAYOFF}) ?([,/]) ?({_PAYOFF}){_NOT_BEFORE_NUMBER}")
_PAIRS = "each cell holds a pair of payoffs, one for each player"
_CURE = "for a symmetric game keep the first of each, and for decimal commas pass decimal=','"

_LINK_HEADER = re.compile(
    r"(?i)^%+MatrixMarket.*coordinate"
    r"|\b(from|source|src|row)[\s,;|\"]+(to|target|dst|col|column)\b"
)
_LINK_COLUMNS = 3  # Two species and a weight.
_WEIGHT = re.compile(r"(?i)weight|value|strength|effect")
_FIRST_LINES = 5

_PLAIN_WORD = re.compile(r"[^\W\d_]{3,}")
_LONGEST_TITLE = 6  # Words.


def payoff_pairs(lines: list[str], options: Options) -> list[str]:
    """Refuse a game with both players' payoffs, or warn if the pairs may well be single numbers.

    The sign of a symmetric game is that cell (i, j) is cell (j, i) reversed.
    """
    rows = [pairs for line in sample_of(lines) if len(pairs := _PAIR.findall(line)) > 1]
    if options.decimal == "," or set(map(len, rows)) != {len(rows)}:
        return []
    brackets, first, marks, second = np.moveaxis(np.array(rows), -1, 0)
    has_commas = (marks == ",").all()
    is_bracketed = has_commas and (brackets == "(").all()
    is_mirrored = (first == second.T).all()
    if not (is_bracketed or is_mirrored):
        return []
    # Numbers like 0,0 and 1,1 are their own mirror, and semicolons go with decimal commas.
    is_chance = (first == second).all() or any(";" in line for line in sample_of(lines))
    if is_mirrored and has_commas and (is_bracketed or not is_chance):
        raise ValueError(f"{_PAIRS}; {_CURE}")
    return [f"perhaps {_PAIRS}; {_CURE}"]


def link_list(lines: list[str], matrix: LabelledMatrix) -> list[str]:
    """Notice a list of links that happens to be square, by its header or by its first columns."""
    values = matrix.values
    is_likely = any(map(_LINK_HEADER.search, lines[:_FIRST_LINES]))
    if len(values) == _LINK_COLUMNS and matrix.names:
        is_likely |= bool(_WEIGHT.fullmatch(matrix.names[-1]))
    elif len(values) == _LINK_COLUMNS:
        is_index = (values == np.abs(values).round()).all(axis=0)
        is_likely |= bool(is_index[:2].all() and (values[:, 2] % 1).all())
    if not is_likely or len(values) > _LINK_COLUMNS + 1:
        return []
    return [
        "this looks like a list of links, with a row for each pair, but was read as a matrix; "
        "for such a list, see 'Other tables' in the tutorial 'Your own ecosystem'"
    ]


def title_for_names(lines: list[str], matrix: LabelledMatrix, options: Options) -> list[str]:
    """Notice names that were written as a phrase, and that no labels beside the rows confirm."""
    names = matrix.names or ()
    if options.header or len(names) > _LONGEST_TITLE or not any(map(_PLAIN_WORD.fullmatch, names)):
        return []
    phrase = " ".join(names)
    mentions = [line.rstrip() for line in sample_of(lines) if names[-1] in line.split()]
    if mentions != [phrase]:
        return []
    return [f"{phrase!r} was taken for names; pass header=True if so, or header=False for a title"]
