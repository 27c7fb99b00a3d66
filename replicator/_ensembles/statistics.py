"""Averages over realizations, with standard errors."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from replicator._ensembles.frames import table_of
from replicator._inputs.checks import Flags, Floats, Integers, as_floats, as_integer

if TYPE_CHECKING:
    import pandas as pd

_THIN = 50


@dataclass(frozen=True)
class Estimate:
    """A measured number. ``float``, or a format for numbers, gives the value alone.

    Attributes
    ----------
    value : float
    error : float
        One standard error; NaN if there is only one realization to judge by.

    Examples
    --------
    >>> count = Estimate(2.34912, 0.0183)
    >>> count
    2.349 ± 0.018
    >>> float(count), f"{count:.2f}"
    (2.34912, '2.35')
    """

    value: float
    error: float

    def __float__(self) -> float:
        return float(self.value)

    def __format__(self, style: str) -> str:
        return format(self.value, style) if style else str(self)

    def __repr__(self) -> str:
        if self.error <= 1e-14 * abs(self.value):  # Nothing varied but the rounding.
            return f"{self.value:.4g} ± 0"
        if not math.isfinite(self.error):
            return f"{self.value:.4g} ± {self.error}"
        digits = max(0, 1 - math.floor(math.log10(self.error)))
        return f"{self.value:.{digits}f} ± {self.error:.{digits}f}"


@dataclass(frozen=True, eq=False)
class Curve:
    """An estimate at each of a series of times, bins or species. ``curve[i]`` is an `Estimate`.

    Attributes
    ----------
    x : ndarray
        The times, the centres of the bins, or the species' indices.
    value : ndarray
        The estimates. A probability in an empty bin is NaN.
    error : ndarray
        Their standard errors.
    realizations : ndarray of int
        How many realizations contribute to each point.
    """

    x: Floats
    value: Floats
    error: Floats
    realizations: Integers

    @property
    def thin(self) -> Flags:
        """Points that rest on fewer than 50 realizations, where the error is itself unsure."""
        return self.realizations < _THIN

    def to_frame(self) -> "pd.DataFrame":
        """Make a pandas table with a row for each point.

        Its columns are ``x``, ``value``, ``error``, ``realizations`` and ``thin``.
        """
        names = ("x", "value", "error", "realizations", "thin")
        return table_of({name: getattr(self, name) for name in names})

    def __getitem__(self, index: int) -> Estimate:
        return Estimate(float(self.value[index]), float(self.error[index]))

    def __len__(self) -> int:
        return len(self.x)

    def __repr__(self) -> str:
        return f"Curve({len(self)} points from {self.x[0]:.3g} to {self.x[-1]:.3g})"


# These are for plots. They are no part of a curve's data, so a curve made from it has none.
_AXIS_NAMES: WeakKeyDictionary[Curve, tuple[str, str]] = WeakKeyDictionary()


def named(curve: Curve, x: str, y: str) -> Curve:
    """Note what a curve's axes are, with "" for one that is not known, and return the curve."""
    _AXIS_NAMES[curve] = x, y
    return curve


def axis_names(curve: Curve) -> tuple[str, str]:
    """Give what `named` noted. A user's own kind of curve has no note, and may not be hashable."""
    return _AXIS_NAMES.get(curve, ("", "")) if type(curve) is Curve else ("", "")


def mean_curve(x: ArrayLike, samples: ArrayLike) -> Curve:
    """Average ``samples``, which has a row per realization and a column per ``x``."""
    values = np.asarray(samples)
    return ratio_curve(x, values, np.broadcast_to(1, values.shape))


def ratio_curve(x: ArrayLike, hits: ArrayLike, trials: ArrayLike) -> Curve:
    """Estimate ρ = Σ_r s_r / Σ_r n_r in each column, from ``hits`` s and ``trials`` n.

    Species in one realization share a fate, so the independent unit is the realization r. To
    first order the variance of ρ is R/(R - 1) · Σ_r (s_r - ρ n_r)² / (Σ_r n_r)².
    """
    s = np.asarray(hits)
    n = np.asarray(trials)
    contributing = np.count_nonzero(n, axis=0)
    total = np.where(contributing > 0, n.sum(axis=0), np.nan)
    ratio = s.sum(axis=0) / total
    scatter = ((s - ratio * n) ** 2).sum(axis=0) * len(s) / max(len(s) - 1, 1)
    error = np.where(contributing > 1, np.sqrt(scatter) / total, np.nan)
    return Curve(np.array(x, dtype=float), ratio, error, contributing)


def as_edges(bins: int | ArrayLike, values: Floats) -> Floats:
    """Check bin edges, or spread that many equal bins over the range of ``values``."""
    if np.ndim(bins) == 0:
        return np.histogram_bin_edges(values, as_integer(bins, "bins", 1))
    edges = as_floats(bins, "bins")
    if edges.ndim != 1 or len(edges) < 2 or (np.diff(edges) <= 0).any():
        raise ValueError("bins must be a number of bins, or at least two increasing edges")
    return edges


def count_in_bins(values: Floats, edges: Floats, chosen: Flags) -> Integers:
    """Count the chosen species of each realization in each bin, shape (R, bins).

    A bin includes its left edge, and the last one its right edge too.
    """
    bins = len(edges) - 1
    rows, species = np.nonzero(chosen & (values >= edges[0]) & (values <= edges[-1]))
    column = np.searchsorted(edges[1:-1], values[rows, species], side="right")
    return np.bincount(rows * bins + column, minlength=len(values) * bins).reshape(-1, bins)
