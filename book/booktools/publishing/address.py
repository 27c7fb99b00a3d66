"""The repository's address, if the build is told one, and the pages' words that depend on it."""

import os
import re
from pathlib import Path

import yaml

REPOSITORY = "BOOK_REPOSITORY"  # The environment variable.
_FORM = re.compile(r"https://[\w.-]+(:\d+)?(/[\w.-]+){2,}|file://(/[\w.-]+)+")


def _checked(text: str) -> str:
    address = text.strip().rstrip("/")
    if address and not _FORM.fullmatch(address):
        raise ValueError(
            f"{REPOSITORY}, or repository.url in _config.yml, must be like "
            f"https://github.com/owner/name or file:///path/to/clone; got {address!r}"
        )
    return address.removesuffix(".git") if is_on_the_web(address) else address


def is_on_the_web(address: str) -> bool:
    """Say if a browser could follow the address."""
    return address.startswith("https://")


def of_checkout(root: Path) -> str:
    """Give the address in a checkout's settings, which may be empty."""
    file = root / "_config.yml"
    config = yaml.safe_load(file.read_text("utf-8")) if file.exists() else {}
    return _checked(config.get("repository", {}).get("url") or "")


def repository(configured: str = "") -> str:
    """Give the address from the environment, or else the ``configured`` one, which may be empty."""
    return _checked(os.environ.get(REPOSITORY) or configured)


def site_of(address: str) -> str:
    """Give the address at which GitHub Pages serves a repository; empty for any other host."""
    match = re.fullmatch(r"https://github\.com/(?P<owner>[^/]+)/(?P<name>[^/]+)", address)
    if not match:
        return ""
    host = f"{match['owner'].lower()}.github.io"
    return (
        f"https://{host}/" if match["name"].lower() == host else f"https://{host}/{match['name']}/"
    )


def with_address(text: str, address: str) -> str:
    """Turn the instructions for installing from a copy into those for installing from anywhere."""
    if not address:
        return text
    latest = f'pip install "git+{address}" "git+{address}#subdirectory=book"'
    text = text.replace("pip install . ./book", latest)
    text = text.replace("git+file://$PWD", f"git+{address}")
    return re.sub("In a (copy|clone) of the repository, run", "Run", text)
