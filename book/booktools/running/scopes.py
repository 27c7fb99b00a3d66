"""The code that each kind of result depends on, and its fingerprint."""

import ast
import hashlib
import os
import platform
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import replicator as rp

PACKAGES = {"replicator": Path(rp.__file__).parent, "booktools": Path(__file__).parents[1]}

Files = dict[str, bytes]  # By name, as in "replicator/_kernel/driver.py".


@dataclass(frozen=True)
class Scope:
    """The files whose names begin in one of these ways. Their comments may have no say."""

    beginnings: tuple[str, ...]
    includes_comments: bool = False

    def holds(self, name: str) -> bool:
        """Say if a file is in the scope."""
        return name.startswith(self.beginnings)


# Each scope holds the one before. A test follows their imports, so that none reaches outside.
ENSEMBLES = Scope(
    (
        "replicator/__init__",
        "replicator/_version",
        "replicator/_ensembles/",
        "replicator/_inputs/",
        "replicator/_kernel/",
        "replicator/_solvers/",
        "replicator/_theory/attitudes",
        "replicator/_theory/equation",
        "booktools/running/lab",
        "booktools/running/packing",
    )
)
SCIENCE = Scope(
    (*ENSEMBLES.beginnings, "replicator/_theory/", "replicator/_relatives/", "booktools/science/")
)
CLAIMS = Scope((*SCIENCE.beginnings, "booktools/claims/"))
BOOK = Scope(tuple(PACKAGES), includes_comments=True)
SCOPES = (ENSEMBLES, SCIENCE, CLAIMS, BOOK)


def digest(content: object) -> str:
    """Hash plain data, whose ``repr`` holds all of it."""
    return hashlib.sha256(repr(content).encode()).hexdigest()[:32]


def _installed() -> list[str]:
    """List the installed packages by their records' names, which is quicker than to open them."""
    folders = (Path(folder) for folder in sys.path)
    return sorted({record.name for folder in folders for record in folder.glob("*-*.*-info")})


def _files(scope: Scope) -> Files:
    files = {}
    for package, home in PACKAGES.items():
        for folder, inner, names in os.walk(home):
            inner[:] = [name for name in inner if not name.startswith((".", "__pycache__"))]
            beginning = package + folder.removeprefix(str(home)).replace(os.sep, "/")
            for name in names:
                if name.endswith((".py", ".json")) and scope.holds(f"{beginning}/{name}"):
                    files[f"{beginning}/{name}"] = Path(folder, name).read_bytes()
    return dict(sorted(files.items()))


_ENVIRONMENT = [sys.version, platform.machine(), *_installed()]
_IMPORTED = _files(BOOK)


@cache
def _digest_of(content: bytes, includes_comments: bool) -> str:
    """Hash a file, or only what its code does, whatever its comments, docstrings and layout."""
    if includes_comments:
        return digest(content)
    try:
        tree = ast.parse(content)
    except SyntaxError:
        return digest(content)
    definitions = [tree]
    for node in definitions:
        if ast.get_docstring(node, clean=False) is not None:
            del node.body[0]
        definitions += [
            part  # type: ignore[misc]
            for part in node.body
            if isinstance(part, ast.ClassDef | ast.FunctionDef)
        ]
    return digest(ast.dump(tree))


def _fingerprint(scope: Scope, files: Files) -> str:
    digests = {
        name: _digest_of(content, scope.includes_comments)
        for name, content in files.items()
        if scope.holds(name)
    }
    return digest([_ENVIRONMENT, digests])


def fingerprint(scope: Scope) -> str:
    """Hash the files now in a scope, and the version of everything installed."""
    return _fingerprint(scope, _files(scope))


def unedited(scope: Scope) -> str | None:
    """Give the fingerprint of the files at import, or None if they have changed since.

    A process then runs the code that it imported, and perhaps some newer that it imports late.
    """
    now = fingerprint(scope)
    return now if now == _fingerprint(scope, _IMPORTED) else None


def scope_of(modules: Iterable[str]) -> Scope | None:
    """Give the least scope with these modules; None if one is a notebook, or another stranger."""
    own = [module for module in modules if module.partition(".")[0] not in ("builtins", "numpy")]
    names = [module.replace(".", "/") for module in own]
    if any(name.partition("/")[0] not in PACKAGES for name in names):
        return None
    return next(scope for scope in SCOPES if all(map(scope.holds, names)))
