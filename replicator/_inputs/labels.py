"""Species names: how they travel with a matrix, and how labelled data is lined up."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from replicator._inputs.warning import warn

Names = tuple[str, ...] | None

_NAMES_SHOWN = 5
_UNMATCHED_SHOWN = 8


@dataclass(frozen=True, eq=False)
class LabelledMatrix:
    """A square matrix with its species' names, accepted wherever a matrix is.

    Attributes
    ----------
    values : ndarray, shape (N, N)
        The entries, which ``np.asarray`` also gives.
    names : tuple of str, or None
        One name per row and, in the same order, per column. None if the source had no labels.
    """

    values: NDArray[np.float64]
    names: tuple[str, ...] | None

    def __post_init__(self) -> None:
        if self.names is not None:
            object.__setattr__(self, "names", as_names(self.names, len(self.values), "names"))
        if _axes(self.values):
            object.__setattr__(self, "names", self.names or names_of(self.values))
            object.__setattr__(self, "values", aligned(self.values, "values", self.names))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return f"LabelledMatrix({describe_species(len(self.values), self.names)})"


def as_names(labels: Iterable[Any], n: int, name: str) -> tuple[str, ...]:
    """Convert labels to ``n`` distinct strings."""
    names = tuple(str(label) for label in in_species_order(labels, None, name))
    if len(names) != n:
        raise ValueError(f"{name} has {len(names)} labels for {n} species; give one each")
    if repeated := [label for label, count in Counter(names).items() if count > 1]:
        raise ValueError(f"{name} repeats the label {repeated[0]!r}; name each species once")
    return names


def describe_species(n: int, names: Sequence[str] | None) -> str:
    """Count the species and list the first few, for a repr."""
    if names is None:
        return f"{n} species"
    shown = ", ".join(map(repr, names[:_NAMES_SHOWN]))
    return f"{n} species: {shown}, ..." if n > _NAMES_SHOWN else f"{n} species: {shown}"


def _axes(value: Any) -> list[list[Any]]:
    """Read the labels on each axis of a pandas or xarray object; a plain array has none."""
    if isinstance(value, LabelledMatrix):
        return [list(value.names)] * 2 if value.names else []
    if hasattr(value, "iloc"):
        return [list(axis) for axis in value.axes]
    if hasattr(value, "dims") and hasattr(value, "coords"):
        return [list(value[dimension].values) for dimension in value.dims]
    return []


def is_labelled(value: Any) -> bool:
    """Say if a value has labels on its axes, even if they only count."""
    return bool(_axes(value))


def _is_counting(labels: Sequence[Any]) -> bool:
    """Recognize 0..N-1, which pandas and xarray make up for an axis without labels."""
    return list(labels) == list(range(len(labels)))


def _order(labels: Sequence[Any], names: Names, name: str) -> list[int]:
    """Find each species among the labels. Species without names are known by their numbers."""
    positions = list(range(len(labels)))
    texts = [str(label) for label in labels]
    species = names or [str(position) for position in positions]
    if sorted(texts) == sorted(species):
        places = dict(zip(texts, positions, strict=True))
        return [places[text] for text in species]
    if names is None and set(labels) == set(positions):  # Such as 1.0 and 0.0.
        return np.argsort(labels).tolist()
    if names is None or _is_counting(labels):  # One side has nothing to match by.
        return positions
    odd = sorted(set(as_names(texts, len(texts), name)) ^ set(names))
    raise ValueError(f"{name} must name the same species as the matrix; unmatched: {odd}")


def labels_of(values: Any, name: str, *, keys: bool = False) -> Names:
    """Find the names on the last axis or, with ``keys``, in a dict, unless they are 0..N-1."""
    if keys and isinstance(values, Mapping):
        labels = list(values)
    elif axes := _axes(values):
        labels = axes[-1]
    else:
        return None
    return None if set(labels) == set(range(len(labels))) else as_names(labels, len(labels), name)


def names_of(A: Any) -> Names:
    """Find the species names that come with a matrix, if any do, in the order of its rows."""
    axes = _axes(A)
    if len(axes) < 2:
        return None
    rows = as_names(axes[-2], len(axes[-2]), "A")
    if not _is_counting(axes[-2]):
        return rows
    columns = labels_of(A, "A")
    return rows if columns and set(columns) == set(rows) else columns


def _check_axes(A: Any, side: list[Any], top: list[Any], name: str) -> None:
    """Refuse rows and columns that name different species, unless one of them only counts."""
    odd = set(map(str, side)) ^ set(map(str, top))
    if not odd or set(side) == set(top):
        return
    cure = f"to have them all, use {name}.align({name}.T)[0].fillna(0)"
    is_counted = _is_counting(side) or _is_counting(top)
    if is_counted and not _may_be_pivot(A, side, top):
        return
    if not is_counted or len(side) != len(top):
        unmatched = sorted(odd)[:_UNMATCHED_SHOWN]
        raise ValueError(
            f"each axis of {name} must name the same species; unmatched: {unmatched}; {cure}"
        )
    warn(
        f"the rows and columns of {name} are numbered differently, and were matched by position; "
        f"if the numbers name different species, then {cure}"
    )


def _may_be_pivot(A: Any, side: list[Any], top: list[Any]) -> bool:
    """Say if an axis of 0..N-1 may hold real labels, like the numbers on the other axis."""
    if any(isinstance(label, str) for label in side + top):
        return False
    indexes = A.indexes.values() if hasattr(A, "dims") else A.axes
    named = [index for index in indexes if index.name]
    given = [index for index in indexes if index.name or not hasattr(index, "step")]  # No range.
    return len(named) > 1 or (len(given) > 1 and not set(side).isdisjoint(top))


def aligned(A: Any, name: str, names: Names = None) -> Any:
    """Put labelled columns in the order of the rows, or both in that of ``names`` if they match."""
    axes = _axes(A)
    if len(axes) < 2:
        return in_species_order(A, names, name) if isinstance(A, list | tuple) else A
    own = names_of(A)
    side, top = axes[-2:]
    _check_axes(A, side, top, name)
    if len(side) != len(top):
        return A
    rows = np.array(_order(side, own, f"each axis of {name}"), dtype=int)
    columns = np.array(_order(top, own, f"each axis of {name}"), dtype=int)
    if names and own and set(names) == set(own):
        order = _order(own, names, name)
        rows = rows[order]
        columns = columns[order]
    return np.asarray(A)[..., rows[:, None], columns]


def in_species_order(values: Any, names: Names, name: str) -> Any:
    """Put the last axis of labelled values, or of each row in a list, in the order of ``names``."""
    if isinstance(values, list | tuple) and values and not np.isscalar(values[0]):
        first_labelled = next(filter(_axes, values), None)
        names = names or labels_of(first_labelled, name)
        return [in_species_order(row, names, name) for row in values]
    axes = _axes(values)
    return np.asarray(values)[..., _order(axes[-1], names, name)] if axes else values


def listed(values: Mapping[Any, Any], n: int, names: Names, name: str, absent: Any) -> list[Any]:
    """List a dict's values by species. Those left out get ``absent``, unless that is None."""
    keys = as_names(values, len(values), name)
    given = dict(zip(keys, values.values(), strict=True))
    species = names or tuple(map(str, range(n)))
    odd = set(given) - set(species)
    if absent is None:
        odd |= set(species) - set(given)
    if odd:
        known = describe_species(n, species)
        raise ValueError(f"{name} must use the names of the {known}; unmatched: {sorted(odd)}")
    return [given.get(label, absent) for label in species]


def in_order_of_each(rows: Any, matrices: Any, name: str) -> Any:
    """Put each labelled row in the order of the species of its own matrix."""
    if not isinstance(matrices, list | tuple):
        return in_species_order(rows, names_of(matrices), name)
    if hasattr(rows, "iterrows"):
        rows = [row for _, row in rows.iterrows()]
    return [in_species_order(row, names_of(A), name) for row, A in zip(rows, matrices, strict=True)]


def in_realization_order(values: Any, table: NDArray[Any]) -> NDArray[Any]:
    """Sort ``table``, made from ``values``, by any realization numbers on its rows."""
    axes = _axes(values)
    return table[_order(axes[0], names=None, name="")] if len(axes) == 2 else table
