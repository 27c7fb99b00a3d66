"""Drawing realizations: a start and a matrix, from a random stream for each."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from replicator._ensembles.families import BUILT_IN, Family
from replicator._inputs.checks import Floats, as_integer, as_matrix
from replicator._inputs.labels import as_names
from replicator._inputs.sparse import Matrix, from_places, is_thin
from replicator._theory.attitudes import attitude_means


def uniform_start(n: int, rng: np.random.Generator) -> Floats:
    """Draw ``n`` frequencies uniformly from the simplex, as normalized exponential variates."""
    weights = rng.standard_exponential(as_integer(n, "n", 1))
    return weights / weights.sum()


@dataclass
class _Seed(np.random.bit_generator.ISeedSequence):
    words: Any

    def generate_state(self, n_words: int, dtype: Any = None) -> Any:
        return self.words


def _hashed(words: Any, key: int, factor: int, skip: int) -> Any:
    keys = np.cumprod([key] + [factor] * (skip + words.shape[1]), dtype=np.uint32)[skip:]
    words = (words ^ keys[:-1]) * keys[1:]
    return words ^ words >> 16


def _quick_seeds(seed: int, indices: range) -> Any:
    """Hash as ``SeedSequence(seed, spawn_key=(index,))`` does, but for all indices at once."""
    spawn_keys, used = np.c_[indices].astype(np.uint32), 4 * max(4, -(-seed.bit_length() // 32))
    pool = 0xCA01F9DD * np.random.SeedSequence(seed).pool
    pool = pool - 0x4973F715 * _hashed(np.tile(spawn_keys, 4), 0x43B0D7E5, 0x931E8875, used)
    halves = _hashed(np.tile(pool ^ pool >> 16, 2), 0x8B51F9DD, 0x58F38DED, 0).astype(np.uint64)
    return map(_Seed, np.ascontiguousarray(halves[:, ::2] | halves[:, 1::2] << 32))


def names_of_family(family: Family) -> tuple[str, ...] | None:
    """Check the optional ``names`` of a family."""
    names = getattr(family, "names", None)
    return None if names is None else as_names(names, family.n, "family.names")


def entries_per_row(family: Family) -> float | None:
    """Say how many entries a row has, if the family's matrices are best kept sparse."""
    per_row = vars(family).get("_per_row") if type(family) in BUILT_IN.values() else None
    return per_row if per_row is not None and is_thin(family.n, per_row) else None


def draw(family: Any, seed: int, indices: range, *, dense: bool = False) -> tuple[Any, Floats]:
    """Draw the matrices and starts of some realizations, each from its own random stream.

    The matrices are a dense stack, or a list of sparse ones if that is best and not ``dense``.
    """
    n, is_trusted = family.n, type(family) in BUILT_IN.values()
    # A user's family may spawn from its stream, which takes a true SeedSequence.
    seeds = (np.random.SeedSequence(seed, spawn_key=(index,)) for index in indices)
    seeds = _quick_seeds(seed, indices) if is_trusted else seeds
    streams = [np.random.Generator(np.random.PCG64(sequence)) for sequence in seeds]
    starts = np.array([rng.standard_exponential(n) for rng in streams])
    starts /= starts.sum(axis=1, keepdims=True)
    if not dense and entries_per_row(family) is not None:
        return [from_places(n, *family._entries(rng)) for rng in streams], starts
    matrices, names = np.empty((len(indices), n, n)), names_of_family(family)
    for row, rng in enumerate(streams):
        A = family.sample(rng)
        if not is_trusted:  # Checking costs as much as drawing.
            name = f"realization {indices[row]}: family.sample(rng)"
            A = as_matrix(A, name, names=names)
            if len(A) != n:
                raise ValueError(f"{name} has shape {A.shape}, but family.n is {n}")
        matrices[row] = A
    return matrices, starts


def has_attitudes(A: Matrix, mean: Floats, received: Floats) -> bool:
    """Say if a matrix drawn again has, but for rounding, the G and R that were saved."""
    saved = np.concatenate([mean, received])
    found = np.concatenate(attitude_means(A))
    return found.shape == saved.shape and np.abs(found - saved).max() <= 1e-9 * abs(A).max()
