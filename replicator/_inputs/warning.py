"""Warnings that point at the user's own line."""

import inspect
import warnings


def warn(message: str) -> None:
    """Warn from the nearest caller outside this package, however deep the doubt arose."""
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "replicator":
        frame = frame.f_back
        level += 1
    warnings.warn(message, stacklevel=level)
