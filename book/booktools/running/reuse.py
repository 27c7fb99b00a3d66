"""Where results are kept for reuse, under a fingerprint of the code that made them."""

import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from filelock import FileLock

from booktools.running import scopes, settings

Result = TypeVar("Result")

_CACHE = Path("_build", "reuse")
_OF_THE_BUILD = scopes.PACKAGES["booktools"].parents[1] / _CACHE  # If installed from a checkout.
_SCANNER_WAITS = (0.1, 0.4, 1.0)  # Seconds for which a virus scanner may hold a new file.


def once(
    key: str,
    scope: scopes.Scope | None,
    compute: Callable[[], Result],
    save: Callable[[Path, Result], object],
    load: Callable[[Path], Result | None],
) -> Result:
    """Load a result, or else compute and keep it. ``load`` gives None if a file will not do.

    With no folder for runs, the build's results are read but never added to, since a reader's
    notebook can alter the tools in ways that no fingerprint sees.
    """
    shared = settings.runs_folder()
    has_store = shared is not None or _OF_THE_BUILD.is_dir()
    code = scopes.unedited(scope) if scope and has_store else None
    if code is None:
        return compute()
    file = (shared or _OF_THE_BUILD) / code / key
    if shared is None:
        kept = load(file) if file.exists() else None
        return compute() if kept is None else kept
    file.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{file}.lock"):  # Others who ask for the same result wait for it.
        result = load(file) if file.exists() else None
        if result is None:
            result = compute()
            with draft_of(file) as draft:
                save(draft, result)
    return result


@contextmanager
def draft_of(file: Path) -> Iterator[Path]:
    """Give a place to write ``file``, so that an interruption cannot leave half of it."""
    draft = file.with_suffix(".part")
    yield draft
    for wait in _SCANNER_WAITS:
        with suppress(PermissionError):
            draft.replace(file)
            return
        time.sleep(wait)
    draft.replace(file)


def checkout_folder(root: Path) -> Path:
    """Give a checkout's folder of results, cleared of those that other code made."""
    folder = root.resolve() / _CACHE
    current = set(map(scopes.fingerprint, scopes.SCOPES))
    folder.mkdir(parents=True, exist_ok=True)
    for results in folder.iterdir():
        if results.is_dir() and results.name not in current:
            shutil.rmtree(results)
    return folder
