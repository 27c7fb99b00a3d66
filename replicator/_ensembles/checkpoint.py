"""A folder of finished chunks, from which an interrupted `simulate` resumes."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from replicator._ensembles import archive, fingerprints, old_chunks
from replicator._ensembles.families import Family
from replicator._ensembles.realizations import draw, has_attitudes
from replicator._inputs.sparse import Matrix
from replicator._inputs.warning import warn

_FIRST_DRAWS = 16  # A user's family may hide its parameters, so it is also known by what it draws.
_LOCK_TRIES = 200
_LOCK_WAIT = 0.05  # Seconds between tries.


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Keep other runs waiting. A lock that outlasts all the tries was left by one that died."""
    lock = folder / ".first-chunk.lock"
    for _ in range(_LOCK_TRIES):
        try:
            lock.mkdir()  # Of all who try at once, one succeeds, on a network disk too.
            break
        except FileExistsError:
            time.sleep(_LOCK_WAIT)
    try:
        yield
    finally:
        with suppress(FileNotFoundError):
            lock.rmdir()


def _without_matrix(family: dict[str, Any]) -> dict[str, Any]:
    """Leave the matrix of a `Fixed` family to be judged by its draws."""
    parameters = family["parameters"] or {}
    return family | {"parameters": parameters | {"matrix": None}}


class Checkpoint:
    """Every chunk identifies its run, so there is no index to lose."""

    def __init__(self, folder: str | os.PathLike[str], family: Family, provenance: dict[str, Any]):
        self.folder = Path(folder)
        if self.folder.exists() and not self.folder.is_dir():
            raise ValueError(f"checkpoint must be a directory, but {folder} is a file")
        self.folder.mkdir(parents=True, exist_ok=True)
        self.family = family
        self.names = provenance["names"]
        self.holds_this_run = False
        self.run = archive.identifying_parts(provenance)
        parts = self.run | {"family": _without_matrix(self.run["family"])}
        self.fingerprints = {key: fingerprints.of_data(part) for key, part in parts.items()}
        self.fingerprints["first_draws"] = fingerprints.of_matrices(self._first_draws(), family.n)

    def finished(self) -> Iterator[tuple[range, archive.Summaries]]:
        """Yield the sound chunks, pass over damaged ones, and refuse those of another run."""
        accepted = []  # Most chunks describe their run alike, and judging an old one is slow.
        for path in sorted(self.folder.glob("chunk-*.npz")):
            try:
                theirs, arrays = archive.read(path, "chunk")
            except (archive.NewerFormatError, PermissionError):
                raise
            except OSError as error:
                warn(f"{path} cannot be read ({error.strerror}), so it is computed again")
                continue
            except ValueError:
                continue
            chunk = range(*theirs.pop("chunk"))
            if theirs not in accepted:
                if differing := self._difference(theirs, chunk, arrays):
                    cause = "family" if differing == "first_draws" else differing
                    raise ValueError(
                        f"checkpoint {self.folder} was made with other parameters ({cause} "
                        "differs); repeat the original call or choose another directory"
                    )
                accepted.append(theirs)
                self.holds_this_run = True
            if not archive.find_misfit(arrays, len(chunk), self.run):
                yield chunk, arrays

    def save(self, chunk: range, arrays: archive.Summaries) -> None:
        """Store one finished chunk, unless another run has begun to use the folder since."""
        path = self.folder / f"chunk-{chunk.start:09d}-{chunk.stop:09d}.npz"
        saved = {key: [ours.digest, ours.total] for key, ours in self.fingerprints.items()}
        header = {"chunk": [chunk.start, chunk.stop], "fingerprints": saved}
        if self.holds_this_run:
            archive.write(path, "chunk", header, arrays)
            return
        with _alone_in(self.folder):
            list(self.finished())
            archive.write(path, "chunk", header, arrays)
        self.holds_this_run = True

    def _difference(
        self, theirs: dict[str, Any], chunk: range, arrays: archive.Summaries
    ) -> str | None:
        """Name the first part in which a chunk's run is not this one."""
        if "fingerprints" in theirs:
            for key, ours in self.fingerprints.items():
                if not ours.matches(*theirs["fingerprints"][key]):
                    return key
            return None
        differing = old_chunks.difference(theirs, self.run, self._first_draws())
        if differing == "first_draws" and self.run["family"]["parameters"]:
            # The family is built in and its parameters are equal, so either NumPy now draws
            # quite differently or only the rounding differs. The saved attitudes tell which.
            A = self._matrix(chunk.start)
            if has_attitudes(A, arrays["mean_attitude"][0], arrays["received_attitude"][0]):
                return None
        return differing

    def _first_draws(self) -> Iterator[Matrix]:
        return map(self._matrix, range(min(self.run["realizations"], _FIRST_DRAWS)))

    def _matrix(self, index: int) -> Matrix:
        (A,), _ = draw(self.family, self.run["seed"], range(index, index + 1), self.names)
        return A
