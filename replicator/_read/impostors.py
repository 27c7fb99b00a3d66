"""Names in a diet matrix that may be no species: totals, and misspellings."""

import re

import numpy as np

from replicator._inputs.checks import Flags, Floats
from replicator._inputs.labels import LabelledMatrix

_BOOKKEEPING = re.compile(
    r"(?i)\W*(1\s*-\s*|grand |row |column )?(sum|total|import|export)s?( diet)?\W*"
)
_ROUNDING = 0.01  # How far a total may be from the sum of printed values, as a share of it.
_LONG_WORD = re.compile(r"[^\W\d]{4,}")
_SHORTEST_NAME = 5  # Shorter names, like vole and mole, are a letter apart by chance.


def bookkeeping(matrix: LabelledMatrix) -> list[str]:
    """Name the rows and columns that are called totals, or that add up the others."""
    is_total = _adds_up(matrix.values) | _adds_up(matrix.values.T)
    found = [
        name
        for place, name in enumerate(matrix.names or ())
        if is_total[place] or _BOOKKEEPING.fullmatch(name)
    ]
    if not found:
        return []
    return [
        f"{found} look like bookkeeping, and were read as species; to drop them from the result A, "
        f"use pd.DataFrame(A.values, A.names, A.names).drop(index={found}, columns={found})"
    ]


def _adds_up(values: Floats) -> Flags:
    """Mark a row that is the sum of all others, if some entry of it adds two of theirs."""
    half = values.sum(axis=0) / 2
    is_sum = (np.abs(values - half) <= _ROUNDING * half).all(axis=1)
    adds_two = (np.count_nonzero(values, axis=0) > 2).any()
    return is_sum & adds_two & (values.min() >= 0)  # Signed values can cancel by chance.


def twins(only_rows: list[str], only_columns: list[str]) -> list[str]:
    """Name each row without a column that is one letter from a column without a row."""
    rows = {variant: name for name in only_rows for variant in _variants(name)}
    pairs = {}
    for name in only_columns:
        for variant in sorted(_variants(name) & rows.keys()):
            pairs[name] = f"{rows[variant]!r} and {name!r}"
    if not pairs:
        return []
    return [
        f"names that differ by a letter were read as two species: {'; '.join(pairs.values())}; "
        "if they are one, spell them alike"
    ]


def _variants(name: str) -> set[str]:
    """Give a name, also with each letter left out. Short words and digits tell species apart."""
    name = name.casefold()
    variants = {name}
    if len(name) >= _SHORTEST_NAME:
        for word in _LONG_WORD.finditer(name):
            variants |= {name[:place] + name[place + 1 :] for place in range(*word.span())}
    return variants
