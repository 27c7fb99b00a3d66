"""The file format of saved ensembles and checkpoint chunks.

A file is a NumPy ``.npz`` archive: one array per name in ``SUMMARIES``, each with a row per
realization, and ``header``, a JSON string of ``format``, ``format_version`` and ``provenance``.
"""

import dataclasses
import json
import os
import sys
import uuid
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from replicator._ensembles.disks import disk_fault, patiently
from replicator._ensembles.families import BUILT_IN, Family
from replicator._inputs.sparse import Entries

FORMAT_VERSIONS = {"ensemble": 1, "chunk": 3}
SUMMARIES = ("survivor_counts", "final_log_x", "mean_attitude", "received_attitude")
_PROVENANCE = {
    "family",
    "names",
    "seed",
    "realizations",
    "times",
    "threshold",
    "solver",
    "versions",
}
_IDENTIFYING = ("seed", "realizations", "times", "threshold", "solver", "family")

Summaries = dict[str, NDArray[Any]]


class NewerFormatError(ValueError):
    """The file is sound, but was written by a later release."""


def describe_family(family: Family) -> dict[str, Any]:
    """Record a family as plain data; only a built-in one has its ``parameters`` kept."""
    kind = type(family)
    # A default repr holds a memory address, which would differ between equal runs.
    label = kind.__name__ if " at 0x" in repr(family) else repr(family)
    is_built_in = dataclasses.is_dataclass(family) and kind in BUILT_IN.values()
    parameters = dataclasses.asdict(family) if is_built_in else None  # type: ignore[call-overload]
    return {"type": kind.__name__, "n": int(family.n), "label": label, "parameters": parameters}


def rebuild_family(description: dict[str, Any]) -> Family | None:
    """Undo `describe_family`, or return None for a user's family."""
    if (parameters := description["parameters"]) is None or description["type"] not in BUILT_IN:
        return None
    if description["type"] == "Network":  # It is stored as a list of entries, which stays small.
        species = parameters["names"] or range(parameters["n"])
        links: dict[Any, list[Any]] = {name: [] for name in species}
        for i, j in parameters["entries"]:
            links[species[j]].append(species[i])
        parameters = {"links": links, "interval": parameters["interval"]}
    if isinstance(parameters.get("matrix"), dict):
        parameters = parameters | {"matrix": Entries(**parameters["matrix"])}
    family: Family = BUILT_IN[description["type"]](**parameters)
    return family


def identifying_parts(provenance: dict[str, Any]) -> dict[str, Any]:
    """Pick what the chunks of one run share. A finished one is the same under any step limit."""
    parts = {key: provenance[key] for key in _IDENTIFYING}
    parts["solver"] = parts["solver"] | {"max_steps": None}
    return parts


def write(
    path: str | os.PathLike[str], kind: str, provenance: dict[str, Any], arrays: Summaries
) -> None:
    """Write a whole file or none: an interrupted write leaves what was at ``path`` alone."""
    header = {"format": f"replicator-{kind}", "format_version": FORMAT_VERSIONS[kind]}
    text = json.dumps(header | {"provenance": provenance})
    target = Path(path).resolve()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: there is no folder {target.parent}")
    draft = target.with_name(f".{target.name}.{uuid.uuid4().hex}.part")
    members: dict[str, Any] = {"header": np.array(text), **arrays}
    try:
        with draft.open("wb") as file:
            np.savez(file, **members)
            file.flush()
            os.fsync(file.fileno())
        patiently(lambda: draft.replace(target))
    finally:
        draft.unlink(missing_ok=True)


def read(path: str | os.PathLike[str], kind: str) -> tuple[dict[str, Any], Summaries]:
    """Read and check a file; return its provenance and arrays."""
    return patiently(lambda: _read_once(path, kind))


def _read_once(path: str | os.PathLike[str], kind: str) -> tuple[dict[str, Any], Summaries]:
    earlier = sys.exception()
    with Path(path).open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                header = json.loads(archive["header"].item())
                if header["format"] != f"replicator-{kind}":
                    raise ValueError(f"its format is {header['format']!r}")
                if (version := header["format_version"]) > FORMAT_VERSIONS[kind]:
                    raise NewerFormatError(
                        f"{path} has format version {version}, newer than the "
                        f"{FORMAT_VERSIONS[kind]} that this release reads; upgrade replicator"
                    )
                # NumPy may stop short of a member's checksum if the array's header is damaged.
                if member := archive.zip and archive.zip.testzip():
                    raise ValueError(f"{member} fails its checksum")
                arrays = {name: archive[name] for name in SUMMARIES}
            run = header["provenance"]
            if kind == "ensemble":  # A chunk is checked against the run that resumes from it.
                if missing := _PROVENANCE - run.keys():
                    raise ValueError(f"its provenance lacks {sorted(missing)}")
                if misfit := find_misfit(arrays, run["realizations"], run):
                    raise ValueError(misfit)
        except (NewerFormatError, MemoryError):
            raise
        except Exception as error:  # Damage surfaces as almost any error of zipfile or NumPy.
            if fault := disk_fault(error, earlier):
                raise OSError(fault.errno, fault.strerror, os.fspath(path)) from None
            raise ValueError(
                f"{path} is truncated, damaged or not a replicator {kind} file ({error})"
            ) from None
    return run, arrays


def find_misfit(arrays: Summaries, rows: int, provenance: dict[str, Any]) -> str | None:
    """Describe an array whose shape or type is wrong for so many realizations of a run."""
    for name, array in arrays.items():
        is_counts = name == "survivor_counts"
        columns = len(provenance["times"]) if is_counts else provenance["family"]["n"]
        if array.shape != (rows, columns) or array.dtype.kind != ("i" if is_counts else "f"):
            return f"{name} has shape {array.shape} and type {array.dtype}"
    return None
