"""The summaries of many realizations, and the statistics drawn from them."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from replicator._ensembles import archive
from replicator._ensembles.families import Family
from replicator._ensembles.frames import table_of
from replicator._ensembles.realizations import draw, has_attitudes
from replicator._ensembles.statistics import (
    Curve,
    Estimate,
    as_edges,
    count_in_bins,
    mean_curve,
    named,
    ratio_curve,
)
from replicator._inputs.checks import Flags, Floats, as_flags, as_floats, as_integer, is_sparse
from replicator._inputs.labels import in_realization_order, in_species_order

if TYPE_CHECKING:
    import pandas as pd

_G = "mean attitude $G$"
_CHANCE = "chance of survival"


@dataclass(frozen=True, eq=False)
class Ensemble:
    """What `simulate` keeps of R realizations of N species at T times.

    A species survives at time t if it is above the threshold at t, whatever it was before.
    Every statistic carries a standard error from the variation between realizations. ``bins``
    is a number of equal bins over the range of the data, or an array of edges.

    Attributes
    ----------
    survivor_counts : ndarray of int, shape (R, T)
    final_log_x : ndarray, shape (R, N)
        The log frequencies at the last time, to which any other threshold can be applied.
    mean_attitude : ndarray, shape (R, N)
        The mean attitude of every species.
    received_attitude : ndarray, shape (R, N)
        The received attitude of every species.
    family : Family or None
        None only if a family of your own was loaded from a file without being passed again.
    provenance : dict
        The family, seed, times, threshold, solver settings and package versions, as plain data.
    """

    survivor_counts: NDArray[np.int32]
    final_log_x: Floats
    mean_attitude: Floats
    received_attitude: Floats
    family: Family | None
    provenance: dict[str, Any]

    @property
    def times(self) -> Floats:
        """The output times, shape (T,)."""
        return np.array(self.provenance["times"])

    @property
    def threshold(self) -> float:
        """The frequency above which a species counts as surviving."""
        return float(self.provenance["threshold"])

    @property
    def seed(self) -> int:
        """The seed from which every realization follows."""
        return int(self.provenance["seed"])

    @property
    def names(self) -> tuple[str, ...] | None:
        """The species' names, if the family had any."""
        return tuple(names) if (names := self.provenance["names"]) else None

    @property
    def survived(self) -> Flags:
        """Who is above the threshold at the last time, shape (R, N)."""
        return self.final_log_x > np.log(self.threshold)

    def __len__(self) -> int:
        return len(self.survivor_counts)

    def __repr__(self) -> str:
        return (
            f"Ensemble({self.provenance['family']['label']}, {len(self)} realizations, "
            f"{self.mean_survivors()} survivors at t = {self.times[-1]:g})"
        )

    def mean_survivors(self) -> Estimate:
        """Average the number of survivors at the last time."""
        return mean_curve([0], self.survivor_counts[:, -1:])[0]

    def survivors_over_time(self) -> Curve:
        """Average the number of survivors at each time."""
        curve = mean_curve(self.times, self.survivor_counts)
        return named(curve, x="time $t$", y="survivors")

    def attitude_density(self, bins: int | ArrayLike = 40) -> Curve:
        """Estimate n(G), the density of species over mean attitude, whose integral is 1."""
        return self._density(bins, self._chosen(None))

    def survivor_density(self, bins: int | ArrayLike = 40) -> Curve:
        """Estimate n_s(G), the part of n(G) that survives; its integral is the surviving share."""
        return self._density(bins, self.survived)

    def survival_by_attitude(self, bins: int | ArrayLike = 40) -> Curve:
        """Estimate ρ(G) = ⟨n_s(G)⟩ / ⟨n(G)⟩, the probability of survival given G."""
        return named(self.survival_by(self.mean_attitude, bins), x=_G, y=_CHANCE)

    def survival_by_received_attitude(self, bins: int | ArrayLike = 40) -> Curve:
        """Estimate ρ_R(R), the probability of survival given R."""
        curve = self.survival_by(self.received_attitude, bins)
        return named(curve, x="received attitude $R$", y=_CHANCE)

    def survival_by_species(self) -> Curve:
        """Estimate the probability of survival of species 0, 1, ..., N - 1."""
        curve = mean_curve(np.arange(self.final_log_x.shape[1]), self.survived)
        return named(curve, x="species", y=_CHANCE)

    def survival_by(
        self, trait: ArrayLike, bins: int | ArrayLike = 40, where: ArrayLike | None = None
    ) -> Curve:
        """Estimate the probability of survival given any ``trait``, shape (R, N) or (N,).

        ``where``, a boolean array of either shape, restricts the species that are counted. Labelled
        values are matched to the species' names.
        """
        values = self._per_species(trait, "trait", as_floats)
        chosen = self._chosen(where)
        edges = as_edges(bins, values)
        curve = ratio_curve(
            (edges[1:] + edges[:-1]) / 2,
            count_in_bins(values, edges, chosen & self.survived),
            count_in_bins(values, edges, chosen),
        )
        return named(curve, x="", y=_CHANCE)

    def survival_among(self, where: ArrayLike) -> Estimate:
        """Estimate the probability of survival of the species picked by a boolean array."""
        chosen = self._chosen(where)
        hits = (chosen & self.survived).sum(axis=1, keepdims=True)
        return ratio_curve([0], hits, chosen.sum(axis=1, keepdims=True))[0]

    def realization(self, i: int) -> tuple[Floats, Floats]:
        """Draw again the dense matrix A and the start x0 of realization ``i``, and return both."""
        if as_integer(i, "i", 0) >= len(self):
            raise ValueError(f"i must be below {len(self)}, the number of realizations; got {i}")
        if self.family is None:
            raise ValueError("the file does not hold your family; use load(path, family=...)")
        (A,), (x0,) = draw(self.family, self.seed, range(i, i + 1), self.names)
        if not has_attitudes(A, self.mean_attitude[i], self.received_attitude[i]):
            raise ValueError(
                f"family does not redraw realization {i}: it is another family, it takes "
                "randomness from outside rng, or this NumPy draws differently from "
                f"{self.provenance['versions']['numpy']}"
            )
        return A.toarray() if is_sparse(A) else A, x0

    def to_frame(self) -> "pd.DataFrame":
        """Make a pandas table with a row for each species of each realization.

        Its columns are ``realization``, ``species``, ``mean_attitude``, ``received_attitude``,
        ``final_log_x`` and ``survived``. A species is given by name if it has one, or else by
        its index. The rows of one realization are not independent.
        """
        count, n = self.final_log_x.shape
        species = np.array(self.names, dtype=object) if self.names else np.arange(n)
        return table_of(
            {
                "realization": np.repeat(np.arange(count), n),
                "species": np.tile(species, count),
                "mean_attitude": self.mean_attitude.ravel(),
                "received_attitude": self.received_attitude.ravel(),
                "final_log_x": self.final_log_x.ravel(),
                "survived": self.survived.ravel(),
            }
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write to exactly ``path``, atomically, in ``.npz`` format and without pickle."""
        arrays = {name: getattr(self, name) for name in archive.SUMMARIES}
        archive.write(path, "ensemble", self.provenance, arrays)

    def _per_species(self, given: ArrayLike, name: str, convert: Callable[..., Any]) -> Any:
        values = convert(in_species_order(given, self.names, name), name)
        shape = self.final_log_x.shape
        if values.shape not in (shape, shape[1:]):
            raise ValueError(f"{name} must have shape {shape} or {shape[1:]}, got {values.shape}")
        return np.broadcast_to(in_realization_order(given, values), shape)

    def _chosen(self, where: ArrayLike | None) -> Flags:
        everyone = np.ones(self.final_log_x.shape, bool)
        return everyone if where is None else self._per_species(where, "where", as_flags)

    def _density(self, bins: int | ArrayLike, chosen: Flags) -> Curve:
        edges = as_edges(bins, self.mean_attitude)
        counts = count_in_bins(self.mean_attitude, edges, chosen)
        curve = mean_curve((edges[1:] + edges[:-1]) / 2, counts / np.diff(edges) / chosen.shape[1])
        density = Curve(curve.x, curve.value, curve.error, np.count_nonzero(counts, axis=0))
        return named(density, x=_G, y="density")


def load(path: str | os.PathLike[str], *, family: Family | None = None) -> Ensemble:
    """Read a file written by `Ensemble.save`. No code in the file is ever run.

    A built-in family is rebuilt from the file. Pass a ``family`` of your own again if you want
    `Ensemble.realization`; everything else works without it.

    Raises
    ------
    ValueError
        If the file is damaged, holds something else, or has a newer format.
    """
    provenance, arrays = archive.read(path, "ensemble")
    if family is None:
        family = archive.rebuild_family(provenance["family"])
    return Ensemble(**arrays, family=family, provenance=provenance)
