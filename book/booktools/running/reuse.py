"""Where results are kept for reuse, under a fingerprint of the code that made them."""

import hashlib
import platform
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

from filelock import FileLock

import replicator as rp
from booktools.running import settings

# What a result may depend on: the module alone, or the book's tools too.
MODULE = (Path(rp.__file__).parent,)
BOOK = (*MODULE, Path(__file__).parents[1])
_CACHE = Path("_build", "reuse")


def digest(content: object) -> str:
    """Hash plain data, whose ``repr`` holds all of it."""
    return hashlib.sha256(repr(content).encode()).hexdigest()[:32]


@cache
def _environment() -> list[str]:
    packages = {f"{package.name} {package.version}" for package in distributions()}
    return [sys.version, platform.machine(), *sorted(packages)]


def fingerprint(sources: tuple[Path, ...]) -> str:
    """Hash the files now in these packages, and the version of everything installed."""
    files = [
        (file.relative_to(package).as_posix(), file.read_bytes())
        for package in sources
        for file in sorted(package.rglob("*"))
        if file.suffix in (".py", ".json")
    ]
    return digest([_environment(), files])


_IMPORTED: dict[tuple[Path, ...], str] = {
    sources: fingerprint(sources) for sources in (MODULE, BOOK)
}


def unedited(sources: tuple[Path, ...]) -> str | None:
    """Give the fingerprint taken at import, or None if the files have changed since.

    A process then runs the code that it imported, and perhaps some newer that it imports late.
    """
    return _IMPORTED[sources] if fingerprint(sources) == _IMPORTED[sources] else None


@contextmanager
def reserved(key: str, sources: tuple[Path, ...]) -> Iterator[Path | None]:
    """Give the file for a result, or None if none are kept. Others who ask for it must wait."""
    if (shared := settings.runs_folder()) is None or (code := unedited(sources)) is None:
        yield None
        return
    folder = shared / code
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / f"{key}.lock"):
        yield folder / key


@contextmanager
def draft_of(file: Path) -> Iterator[Path]:
    """Give a place to write ``file``, so that an interruption cannot leave half of it."""
    draft = file.with_suffix(".part")
    yield draft
    draft.replace(file)


def checkout_folder(root: Path) -> Path:
    """Give a checkout's folder of results, cleared of those that other code made."""
    folder, current = root.resolve() / _CACHE, {fingerprint(MODULE), fingerprint(BOOK)}
    folder.mkdir(parents=True, exist_ok=True)
    for results in folder.iterdir():
        if results.is_dir() and results.name not in current:
            shutil.rmtree(results)
    return folder
