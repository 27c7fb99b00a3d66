"""The environment variables that steer a run of the book."""

import os
from pathlib import Path

FULL_SIZE, SMALLEST_SIZE = 30_000, 100
BINDER_SIZE = 3_000  # Binder promises only 1 GB of memory.
SIZE, SITE, RUNS = "BOOK_REALIZATIONS", "BOOK_SITE", "BOOK_RUNS"
PROGRESS = "BOOK_PROGRESS"
_BINDER = "BINDER_REPO_URL"  # BinderHub sets this in every session.


def realizations() -> int:
    """Read how many realizations make a curve."""
    usual = BINDER_SIZE if _BINDER in os.environ else FULL_SIZE
    text = os.environ.get(SIZE) or str(usual)
    if not text.isdecimal() or int(text) < SMALLEST_SIZE:
        raise ValueError(f"{SIZE} must be a whole number, {SMALLEST_SIZE} or more; got {text!r}")
    return int(text)


def size_notice() -> str:
    """Warn of a reduced run; empty at full size."""
    if realizations() >= FULL_SIZE:
        return ""
    return (
        f"Quick look: {realizations():,} realizations per curve instead of {FULL_SIZE:,}. "
        "Curves are noisy, and verdicts may differ from the text."
    )


def is_site_build() -> bool:
    """Say whether the outputs are for the website, where no kernel will be running."""
    return SITE in os.environ


def shows_progress() -> bool:
    """Say whether someone may be waiting. Outputs that are kept or compared show no progress."""
    return os.environ.get(PROGRESS) != "0"


def runs_folder() -> Path | None:
    """Give the folder in which notebooks keep and share their results, if there is one."""
    return Path(os.environ[RUNS]) if RUNS in os.environ else None
