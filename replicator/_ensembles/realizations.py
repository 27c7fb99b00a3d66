"""Drawing realizations: a start and a matrix, from a random stream for each."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from replicator._ensembles.families import BUILT_IN, Family
from replicator._inputs.checks import Floats, as_integer, as_matrix
from replicator._inputs.labels import Names, as_names, is_labelled, names_of
from replicator._inputs.sparse import Matrix, from_places, is_thin
from replicator._theory.attitudes import attitude_means

_LABELS_COMPARED = 16  # Draws of a family whose matrices bring their own labels.

# The constants of the hash in NumPy's SeedSequence, which `_quick_seeds` repeats.
_WORD_BITS = 32
_POOL_WORDS = 4
_INPUT_KEY = 0x43B0D7E5
_INPUT_KEY_FACTOR = 0x931E8875
_OUTPUT_KEY = 0x8B51F9DD
_OUTPUT_KEY_FACTOR = 0x58F38DED
_POOL_WEIGHT = 0xCA01F9DD
_INPUT_WEIGHT = 0x4973F715


def uniform_start(n: int, rng: np.random.Generator) -> Floats:
    """Draw ``n`` frequencies uniformly from the simplex, as normalized exponential variates."""
    weights = rng.standard_exponential(as_integer(n, "n", 1))
    return weights / weights.sum()


@dataclass
class _Seed(np.random.bit_generator.ISeedSequence):
    """Hands a generator the state that was worked out for it."""

    words: Any

    def generate_state(self, n_words: int, dtype: Any = None) -> Any:
        return self.words


def _folded(words: Any) -> Any:
    """Mix the high half of each word into its low half."""
    return words ^ (words >> _WORD_BITS // 2)


def _hashed(words: Any, first_key: int, key_factor: int, keys_used: int) -> Any:
    """Hash each column of ``words`` with the next of a geometric series of keys, modulo 2**32."""
    factors = [key_factor] * (keys_used + words.shape[1])
    keys = np.cumprod([first_key, *factors], dtype=np.uint32)[keys_used:]
    return _folded((words ^ keys[:-1]) * keys[1:])


def _quick_seeds(seed: int, indices: range) -> Iterator[_Seed]:
    """Hash as ``SeedSequence(seed, spawn_key=(index,))`` does, but for all indices at once."""
    # All indices share the pool that the seed leaves. A short seed is padded to the pool's size,
    # and each of its words uses a key for each word of the pool.
    shared_pool = np.random.SeedSequence(seed).pool
    seed_words = max(_POOL_WORDS, math.ceil(seed.bit_length() / _WORD_BITS))

    # The index is one more word, which is hashed into every word of the pool.
    column = np.array(indices, dtype=np.uint32)[:, None]
    hashes = _hashed(
        np.tile(column, _POOL_WORDS),
        first_key=_INPUT_KEY,
        key_factor=_INPUT_KEY_FACTOR,
        keys_used=seed_words * _POOL_WORDS,
    )
    pools = _folded(_POOL_WEIGHT * shared_pool - _INPUT_WEIGHT * hashes)

    # Two passes over the pool give the eight halves of a generator's four 64-bit words.
    halves = _hashed(
        np.tile(pools, 2), first_key=_OUTPUT_KEY, key_factor=_OUTPUT_KEY_FACTOR, keys_used=0
    ).astype(np.uint64)
    states = halves[:, ::2] | (halves[:, 1::2] << _WORD_BITS)
    return map(_Seed, np.ascontiguousarray(states))


def _seeds(seed: int, indices: range) -> Iterator[np.random.SeedSequence]:
    return (np.random.SeedSequence(seed, spawn_key=(index,)) for index in indices)


def names_of_family(family: Family, seed: int) -> Names:
    """Check the optional ``names`` of a family, or find them in the labels of its first draws."""
    names = getattr(family, "names", None)
    if names is not None:
        return as_names(names, family.n, "family.names")
    if type(family) in BUILT_IN.values():
        return None
    numbers = tuple(map(str, range(family.n)))
    orders = set()
    for rng in map(np.random.default_rng, _seeds(seed, range(_LABELS_COMPARED))):
        uniform_start(family.n, rng)
        A = family.sample(rng)
        if not is_labelled(A) or np.shape(A) != (family.n, family.n):
            return None
        orders.add(names_of(A) or numbers)
    first, *others = orders
    if any(set(order) != set(first) for order in others):  # Each draw has species of its own.
        return None
    if not others:
        return None if first == numbers else first
    return numbers if set(first) == set(numbers) else tuple(sorted(first))


def entries_per_row(family: Family) -> float | None:
    """Say how many entries a row has, if the family's matrices are best kept sparse."""
    if type(family) not in BUILT_IN.values():
        return None
    per_row = getattr(family, "_per_row", None)
    return per_row if per_row is not None and is_thin(family.n, per_row) else None


def draw(family: Any, seed: int, indices: range, names: Names = None) -> tuple[Any, Floats]:
    """Draw the matrices and starts of some realizations, each from its own random stream.

    The matrices are a dense stack, or a list of sparse ones if that is best. Labelled ones are put
    in the order of ``names``.
    """
    n = family.n
    is_trusted = type(family) in BUILT_IN.values()
    if is_trusted:
        seeds: Iterable[Any] = _quick_seeds(seed, indices)
    else:  # A user's family may spawn from its stream, which takes a true SeedSequence.
        seeds = _seeds(seed, indices)
    streams = [np.random.Generator(np.random.PCG64(sequence)) for sequence in seeds]
    starts = np.array([rng.standard_exponential(n) for rng in streams])
    starts /= starts.sum(axis=1, keepdims=True)
    if entries_per_row(family) is not None:
        return [from_places(n, *family._entries(rng)) for rng in streams], starts
    matrices = np.empty((len(indices), n, n))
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
