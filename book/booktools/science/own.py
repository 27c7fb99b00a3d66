"""The files that the tutorials read: a reader's own, or the book's examples. None is written."""

import math
import re
import warnings
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import replicator as rp
from booktools.science.foodwebs import COLUMNS, warn_of_twins
from booktools.science.lists import NoHeaderError, read_list

_DATA = Path(__file__).parents[1] / "data"
_EXAMPLE_PREFIX = "example-"
_MOST_FACES = 2**16 - 1  # That `rp.equilibria` searches.
_GROWTH = re.compile(r"r|growth([ ._-]?rates?)?(\W+\(.*\))?", re.IGNORECASE)
_ZERO = r"(?i)0+([.,]0*)?|false"
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_ROUNDING = 0.02  # By which two players' rates against each other may miss a sum of 1.
_PERCENT = 100


def example(name: str) -> Path:
    """Give the path of one of the book's example files, such as ``"game.csv"``."""
    files = sorted(_DATA.glob(f"{_EXAMPLE_PREFIX}*"))
    examples = {file.name.removeprefix(_EXAMPLE_PREFIX): file for file in files}
    if name not in examples:
        raise ValueError(
            f"the examples are {', '.join(examples)}; for a file of your own, leave out "
            f"own.example and write FILE = {str(name)!r}"
        )
    return examples[name]


def most_present(n: int) -> int:
    """Give the largest ``max_present`` that `rp.equilibria` allows among ``n`` species."""
    faces = accumulate(math.comb(n, size) for size in range(1, n + 1))
    return sum(total <= _MOST_FACES for total in faces)


def _with_gaps(path: str | Path, **options: Any) -> pd.DataFrame:
    """Read a matrix, with NaN wherever the file gives no number."""
    matrix = rp.read_matrix(path, missing=0, **options)
    with warnings.catch_warnings(action="ignore"):  # The first reading has given them.
        other = rp.read_matrix(path, missing=1, **options)
    values = np.where(matrix.values == other.values, matrix.values, np.nan)
    names = matrix.names or [str(number) for number in range(len(values))]
    return pd.DataFrame(values, index=names, columns=names)


def _first(is_marked: pd.DataFrame) -> tuple[str, str]:
    """Name the row and the column of the first true entry."""
    row, column = np.argwhere(is_marked.to_numpy())[0]
    return is_marked.index[row], is_marked.columns[column]


def _square(entries: pd.Series, names: list[str]) -> pd.DataFrame:
    """Lay out entries, indexed by row and column, in a table that is zero elsewhere."""
    table = entries.unstack(fill_value=0)
    square = table.reindex(index=names, columns=names, fill_value=0)
    return square.rename_axis(index=None, columns=None)


def _diet_from_links(path: str | Path, links: pd.DataFrame) -> pd.DataFrame:
    for heading, column in links.drop(columns=COLUMNS).items():
        is_zero = column.str.fullmatch(_ZERO)
        if heading and is_zero.any():
            warnings.warn(
                f"{path}: line {is_zero.idxmax()} has a zero under {heading!r}, but every line "
                "counts as a link; delete those that are none",
                stacklevel=3,
            )
    names = sorted({*links["resource"], *links["consumer"]})
    warn_of_twins(names)
    return _square(links.groupby(COLUMNS).size(), names) > 0


def _diet_from_matrix(path: str | Path, **options: Any) -> pd.DataFrame:
    advice = (
        f"A list of links needs the header {','.join(COLUMNS)}, and a diet matrix needs names "
        "above and beside"
    )
    try:
        table = _with_gaps(path, partial=True, **options)
    except ValueError as error:
        raise ValueError(f"{error}. {advice}") from None
    foods = table.index[table.notna().any(axis="columns")]
    eaters = table.columns[table.notna().any(axis="index")]
    is_narrow = len(eaters) <= len(COLUMNS) and set(foods).isdisjoint(eaters)
    if is_narrow and all(map(str.isdigit, foods)):
        raise ValueError(
            f"{path}: as a diet matrix, it would have the eaters {[*eaters]}. {advice}"
        )
    if (table < 0).any(axis=None):
        food, eater = _first(table < 0)
        raise ValueError(f"{path}: {eater!r} eats a negative amount of {food!r}; this is no diet")
    names = sorted(table.index)
    return table.loc[names, names] > 0


def read_web(
    path: str | Path, *, encoding: str | None = None, sheet: str | None = None, **options: Any
) -> pd.DataFrame:
    """Read who eats whom, from a list of links or from a diet matrix.

    Parameters
    ----------
    path : path
        A file with the header ``resource,consumer`` is a list. Any other is a diet matrix, with
        food in the rows, in which a blank or a 0 is no link.
    encoding, sheet, **options
        As for `rp.read_matrix`.

    Returns
    -------
    DataFrame
        True where the row is eaten by the column. Both sides name all the species, sorted.
    """
    try:
        links = read_list(path, COLUMNS, encoding=encoding, sheet=sheet)
    except NoHeaderError:
        links = None
    if links is None:
        return _diet_from_matrix(path, encoding=encoding, sheet=sheet, **options)
    return _diet_from_links(path, links)


def _effects(path: str | Path, cells: pd.Series) -> list[float]:
    """Convert a column of text, with decimal points or commas, to numbers."""
    has_points = cells.str.contains(".", regex=False).any()
    numbers = []
    for line, cell in cells.items():
        text = cell.replace("−", "-")
        is_doubtful = _THOUSANDS.fullmatch(text) or (has_points and "," in text)
        number = float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else math.nan
        if is_doubtful or not math.isfinite(number):
            raise ValueError(
                f"{path}: the effect {cell!r} in line {line} is no number, or could be read in "
                "two ways; write it like -1234.5"
            )
        numbers.append(number)
    return numbers


def read_pairs(
    path: str | Path, *, encoding: str | None = None, sheet: str | None = None
) -> rp.LabelledMatrix:
    """Read a fitness matrix from a list with the header ``source,target,effect``.

    Parameters
    ----------
    path : path
    encoding, sheet
        As for `rp.read_matrix`.

    Returns
    -------
    LabelledMatrix
        The target is the row, and the source the column. A pair that is left out gets 0.
    """
    pairs = read_list(path, ["source", "target", "effect"], encoding=encoding, sheet=sheet)
    places = pairs[["target", "source"]]
    if (is_repeated := places.duplicated()).any():
        raise ValueError(f"{path}: line {is_repeated.idxmax()} repeats a pair; give each once")
    names = sorted({*pairs["source"], *pairs["target"]})
    warn_of_twins(names)
    effects = pd.Series(_effects(path, pairs["effect"]), pd.MultiIndex.from_frame(places))
    return rp.LabelledMatrix(_square(effects, names).to_numpy(float), tuple(names))


def read_model(path: str | Path, **options: Any) -> tuple[pd.Series, pd.DataFrame]:
    """Read a Lotka-Volterra model from a sheet of interactions, with a column of growth rates.

    Parameters
    ----------
    path : path
        The first column and the header name the species. One more column is headed ``growth``,
        ``growth rate`` or ``r``. Any others are left out, with a warning.
    **options
        As for `rp.read_matrix`.

    Returns
    -------
    r : Series
        The growth rates.
    B : DataFrame
        The effect of the column's species on the row's.
    """
    layout = "the sheet needs the species' names above and beside, and one column headed 'growth'"
    try:
        table = _with_gaps(path, partial=True, **options)
    except ValueError as error:
        raise ValueError(f"{error}. Mind that {layout}") from None
    species = list(table.index[table.notna().any(axis="columns")])
    others = [name for name in table.columns if name not in species]
    growth = [name for name in others if _GROWTH.fullmatch(name)]
    if len(growth) != 1:
        raise ValueError(f"{path}: {layout}; the columns that have no row are {others}")
    model = table.loc[species, [*species, *growth]]
    if lacking := [name for name in species if model[name].isna().all()]:
        raise ValueError(f"{path}: the rows {lacking} have no column of numbers; {layout}")
    if model.isna().any(axis=None):
        row, column = _first(model.isna())
        raise ValueError(f"{path}: row {row!r} has no number for {column!r}; write 0 for no effect")
    if unused := [name for name in others if name not in growth]:
        warnings.warn(f"{path}: the columns {unused} have no row, and were left out", stacklevel=2)
    if (model[species] == 0).all(axis=None):
        raise ValueError(f"{path}: every interaction is 0; were small numbers rounded on saving?")
    return model[growth[0]], model[species]


def read_win_rates(path: str | Path, **options: Any) -> pd.DataFrame:
    """Read how often each row beats each column.

    Parameters
    ----------
    path : path
        Rates are fractions or percentages. A blank is what its opposite entry leaves over.
    **options
        As for `rp.read_matrix`.

    Returns
    -------
    DataFrame
        Opposite entries add up to 1, and the diagonal is 0.5 whatever the file says.

    Warns
    -----
    UserWarning
        If a pair has no rate, and so counts as even, or has draws, which count as half a win.
    """
    wins = _with_gaps(path, **options)
    is_contest = ~np.eye(len(wins), dtype=bool)
    wins = wins.where(is_contest)
    misses = ((wins + wins.T) / _PERCENT - 1).abs()
    if misses.max(axis=None) <= _ROUNDING:  # Percentages, written without their sign.
        wins /= _PERCENT
    wins = wins.fillna(1 - wins.T)
    total = wins + wins.T

    is_impossible = (wins < 0) | (wins > 1) | (total > 1 + _ROUNDING)
    if is_impossible.any(axis=None):
        one, other = _first(is_impossible)
        raise ValueError(
            f"{path}: {one!r} and {other!r} cannot beat each other at the rates "
            f"{wins.loc[one, other]:g} and {wins.loc[other, one]:g}; write rates like 0.55 or 55%"
        )
    doubts = {
        "have no rate; such pairs count as even": total.isna() & is_contest,
        "have rates that add up to less than 1; the rest count as draws": total < 1 - _ROUNDING,
    }
    for doubt, is_doubtful in doubts.items():
        if is_doubtful.any(axis=None):
            one, other = _first(is_doubtful)
            warnings.warn(f"{path}: {one!r} and {other!r} {doubt}", stacklevel=2)
    draws = 1 - total
    return (wins + draws / 2).fillna(0.5)
