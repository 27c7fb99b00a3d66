"""Turn what callers pass into clean arrays and numbers, or say what is wrong with it."""

import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from replicator._inputs.labels import Names, aligned, in_species_order, listed

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]
BySpecies = ArrayLike | Mapping[Any, float]

REAL_KINDS = "biuf"  # NumPy's codes for booleans, integers, unsigned integers and floats.
LARGEST_ENTRY = 1e150  # Its square is still a float.
_SUM_TOLERANCE = 0.01 + 1e-12  # Admits (.33, .33, .33).


def is_sparse(value: Any) -> bool:
    """Recognize a SciPy sparse matrix, without importing SciPy."""
    return callable(getattr(value, "tocsr", None))


def as_floats(value: ArrayLike, name: str) -> Floats:
    """Convert to an array of finite floats."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; fill them in first")
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} is ragged; give all its rows the same length") from None
    if array.dtype == object:
        is_real = all(isinstance(entry, numbers.Real) for entry in array.flat)
    else:
        is_real = array.dtype.kind in REAL_KINDS
    if not is_real:
        kind = f"{array.dtype} entries" if array.ndim else type(value).__name__
        raise TypeError(f"{name} must hold real numbers, got {kind}")
    array = np.asarray(array, dtype=float, order="C")
    if not np.isfinite(array).all():
        index = np.argwhere(~np.isfinite(array))[0].tolist()
        raise ValueError(
            f"{name}{index or ''} is {array[tuple(index)]}; every entry must be a finite number"
        )
    return array


def as_flags(value: ArrayLike, name: str) -> Flags:
    """Convert to a boolean array. Numbers are refused, as they might be meant as indices."""
    flags = np.asarray(value)
    if flags.dtype != bool:
        raise TypeError(f"{name} must be a boolean array, got {flags.dtype}")
    return flags


def _dense(A: Any) -> Any:
    return A.tocsr().toarray() if is_sparse(A) else A


def as_matrix(A: ArrayLike, name: str = "A", *, stack: bool = False, names: Names = None) -> Floats:
    """Convert to a square matrix or, with ``stack``, any array of square matrices."""
    if stack and isinstance(A, list | tuple):
        A = [aligned(_dense(item), name) for item in A]
    matrix = as_floats(aligned(_dense(A), name, names), name)
    if matrix.size == 0:
        raise ValueError(f"{name} is empty; it needs at least one species")
    has_right_axes = matrix.ndim >= 2 if stack else matrix.ndim == 2
    if not has_right_axes or matrix.shape[-1] != matrix.shape[-2]:
        raise ValueError(
            f"{name} must be square, with a row and a column per species; got shape {matrix.shape}"
        )
    if max(matrix.max(), -matrix.min()) > LARGEST_ENTRY:
        raise ValueError(f"{name} has entries beyond 1e150; divide it by a constant")
    return matrix


def as_vector(
    value: BySpecies, n: int | None, name: str, names: Names, absent: float | None = None
) -> Floats:
    """Convert to one number per species. A dict may leave out those whose number is ``absent``."""
    if isinstance(value, Mapping):
        value = listed(value, n or len(value), names=names, name=name, absent=absent)
    vector = as_floats(in_species_order(value, names, name), name)
    if vector.ndim != 1 or vector.size == 0 or (n is not None and vector.size != n):
        shape = "(N,)" if n is None else f"({n},)"
        raise ValueError(f"{name} must have shape {shape}, one entry a species; got {vector.shape}")
    return vector


def on_simplex(x: Floats, name: str) -> Floats:
    """Renormalize frequencies (the last axis) that sum to 1 up to the rounding of typed digits."""
    if (x < 0).any():
        index = np.argwhere(x < 0)[0].tolist()
        raise ValueError(f"{name}{index} is {x[tuple(index)]}; frequencies cannot be negative")
    sums = x.sum(axis=-1, keepdims=True)
    is_off = np.abs(sums - 1) > _SUM_TOLERANCE
    if is_off.any():
        index = np.argwhere(is_off)[0].tolist()
        found = sums[tuple(index)]
        cure = "if these are counts, divide by the sum" if found else "no species is present"
        raise ValueError(f"{name}{index[:-1] or ''} must sum to 1 but sums to {found:g}; {cure}")
    return x / sums


def as_state(x: BySpecies, n: int | None, name: str, names: Names) -> Floats:
    """Convert to the frequencies of one community."""
    return on_simplex(as_vector(x, n, name, names, absent=0.0), name)


def as_times(times: ArrayLike) -> Floats:
    """Convert to sorted, non-negative output times."""
    values = np.array(as_floats(times, "times"), ndmin=1)
    if values.ndim != 1 or values.size == 0:
        raise ValueError(f"times must be a non-empty list of times; got shape {values.shape}")
    if (values < 0).any():
        raise ValueError(f"times cannot be negative, as the start is t = 0; got {values.min():g}")
    if (np.diff(values) < 0).any():
        raise ValueError("times must be sorted in increasing order; use np.sort")
    return values


def as_integer(value: Any, name: str, least: int) -> int:
    """Convert to an integer no smaller than ``least``."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, got {value!r}")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, got {value}")
    return int(value)


def as_number(
    value: Any, name: str, low: float = -math.inf, high: float = math.inf, *, strict: bool = False
) -> float:
    """Convert to a finite float from ``low`` to ``high``, ends excluded if ``strict``."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, got {value!r}")
    number = float(value)
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite, got {number}")
    if not low <= number <= high or (strict and number in (low, high)):
        span = f"({low:g}, {high:g})" if strict else f"[{low:g}, {high:g}]"
        raise ValueError(f"{name} must lie in {span}, got {number:g}")
    return number


def as_threshold(threshold: float | None, n: int) -> float:
    """Check a survival threshold, whose default is 1e-3 / N."""
    if threshold is None:
        return 1e-3 / n
    return as_number(threshold, "threshold", low=0, high=1, strict=True)
