"""The files in which runs are kept for reuse. Only the code that wrote one ever reads it."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import replicator as rp


def save_array(file: Path, array: NDArray[Any]) -> None:
    """Write an array under exactly this name."""
    with file.open("wb") as stream:
        np.save(stream, array)


def save_ensemble(file: Path, run: rp.Ensemble) -> None:
    """Write an ensemble's provenance, and then its arrays."""
    counts = run.survivor_counts.astype(np.min_scalar_type(run.final_log_x.shape[1]))
    with file.open("wb") as stream:
        np.save(stream, json.dumps(run.provenance).encode())
        for array in (counts, run.final_log_x, run.mean_attitude, run.received_attitude):
            np.save(stream, array)


def load_ensemble(file: Path, family: rp.Family, least: int) -> rp.Ensemble | None:
    """Read an ensemble, unless it has fewer than ``least`` realizations."""
    with file.open("rb") as stream:
        provenance = json.loads(np.load(stream).item())
        if provenance["realizations"] < least:
            return None
        counts, log_x, mean, received = (np.load(stream) for _ in range(4))
    return rp.Ensemble(counts.astype(np.int32), log_x, mean, received, family, provenance)
