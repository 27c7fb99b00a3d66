"""The switch and the environment variables that steer a run of the book."""

import os
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython

FULL_SIZE, SMALLEST_SIZE = 30_000, 100
QUICK_SIZE = 3_000
QUICK_LOOK = "QUICK_LOOK"  # A variable in the first cell of a notebook.
SIZE, SITE, RUNS = "BOOK_REALIZATIONS", "BOOK_SITE", "BOOK_RUNS"
PROGRESS = "BOOK_PROGRESS"
_BINDER = "BINDER_REPO_URL"  # BinderHub sets this in every session, and promises only 1 GB.


def notebook_variables() -> dict[str, Any]:
    """Give the variables of the running notebook, if there is one."""
    shell = get_ipython()
    return shell.user_ns if shell else {}


def realizations() -> int:
    """Read how many realizations make a curve."""
    usual = QUICK_SIZE if _BINDER in os.environ else FULL_SIZE
    text = os.environ.get(SIZE) or str(usual)
    if not text.isdecimal() or int(text) < SMALLEST_SIZE:
        raise ValueError(f"{SIZE} must be a whole number, {SMALLEST_SIZE} or more; got {text!r}")
    return min(int(text), QUICK_SIZE) if notebook_variables().get(QUICK_LOOK) else int(text)


def is_quick_look() -> bool:
    """Say whether the runs are smaller than the book's."""
    return realizations() < FULL_SIZE


def scaled(usual: int) -> int:
    """Give the size of a run that has ``usual`` realizations in the book."""
    return max(round(usual * realizations() / FULL_SIZE), SMALLEST_SIZE)


def size_notice(usual: int | None = None) -> str:
    """Warn of a reduced run, of a chapter's ``usual`` size or of the whole book; else be empty."""
    size = usual or FULL_SIZE
    if scaled(size) >= size:
        return ""
    others = "" if usual else " in the paper's figures, and fewer in proportion elsewhere"
    return (
        f"Quick look: {scaled(size):,} realizations per curve instead of {size:,}{others}. "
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
