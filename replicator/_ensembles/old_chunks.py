"""Recognizing the run behind a chunk of format version 1 or 2, which hashed floats bit for bit."""

import hashlib
import json
import math
from collections.abc import Iterable, Iterator
from itertools import combinations, islice
from typing import Any

import numpy as np

from replicator._ensembles.archive import identifying_parts
from replicator._ensembles.fingerprints import digest_of, of_data
from replicator._ensembles.times import default_times
from replicator._inputs.checks import as_matrix
from replicator._inputs.sparse import Matrix, to_places

_MOST_NUDGED = 4  # Times whose last bits may differ at once. Processors have differed in two.
_SEARCH_LIMIT = 80_000_000  # Times hashed in all: some seconds, and enough for the default 41.


def difference(
    theirs: dict[str, Any], run: dict[str, Any], first_draws: Iterable[Matrix]
) -> str | None:
    """Name the first part in which an old chunk's provenance does not describe ``run``."""
    is_version_1 = "digests" not in theirs
    if is_version_1:  # It holds the whole description.
        parts = identifying_parts(theirs) | {"first_draws": theirs["first_draws"]}
        digests = {key: _hash(part) for key, part in parts.items()}
    else:
        digests = theirs["digests"]
    for key, part in run.items():
        if key != "times":
            is_same = digests[key] == _hash(part)
        elif is_version_1:
            saved = of_data(theirs["times"])
            is_same = of_data(part).matches(saved.digest, saved.total)
        else:
            is_same = _is_hash_of_times(digests[key], part)
        if not is_same:
            return key
    drawn = hashlib.sha256()
    for A in first_draws:
        for array in [as_matrix(A)] if is_version_1 else to_places(A):
            drawn.update(array.tobytes())
    return None if digests["first_draws"] == _hash(drawn.hexdigest()) else "first_draws"


def _hash(data: Any) -> str:
    return digest_of(json.dumps(data, sort_keys=True))


def _is_hash_of_times(digest: str, times: list[float]) -> bool:
    """Say if ``digest`` is the hash of these times, as some processor may have rounded them."""
    # The default used to be whatever NumPy computed, and most chunks resume where they were made.
    if tuple(times) == default_times() and digest == _hash(np.logspace(0, 4, 41).tolist()):
        return True
    variants = islice(_last_bit_variants(times), 1 + _SEARCH_LIMIT // len(times))
    return digest in map(digest_of, variants)


def _last_bit_variants(times: list[float]) -> Iterator[str]:
    """Yield the times as JSON: as they are, then with one moved to the next float, then two..."""
    texts = [repr(time) for time in times]
    nudges = [
        (index, repr(math.nextafter(time, direction)))
        for index, time in enumerate(times)
        for direction in (0, math.inf)
    ]
    for count in range(_MOST_NUDGED + 1):
        for chosen in combinations(nudges, count):
            variant = texts.copy()
            for index, text in chosen:
                variant[index] = text
            yield f"[{', '.join(variant)}]"
