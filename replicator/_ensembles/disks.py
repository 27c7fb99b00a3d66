"""Waiting out a disk that fails for a moment."""

import errno
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

_WAITS = (0.05, 0.1, 0.2, 0.4, 0.8)  # Seconds between tries.
_LASTING = (FileNotFoundError, IsADirectoryError, NotADirectoryError)


def patiently(action: Callable[[], Result]) -> Result:
    """Try again while a virus scanner holds a file, or a network disk is away."""
    for wait in _WAITS:
        try:
            return action()
        except _LASTING:
            raise
        except OSError:
            time.sleep(wait)
    return action()


def disk_fault(error: BaseException | None, earlier: BaseException | None) -> OSError | None:
    """Find a failed read behind an error, looking no further back than an ``earlier`` one."""
    while error is not None and error is not earlier:
        # A damaged offset makes a seek fail with EINVAL, and damaged data has no number.
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            return error
        error = error.__context__
    return None
