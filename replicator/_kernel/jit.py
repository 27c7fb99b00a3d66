"""The one place where functions are handed to Numba."""

import hashlib
import logging
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from importlib.resources import files
from typing import Any

import numba.extending
from numba.core import event

# An intrinsic is called without its first argument, which no annotation can express.
intrinsic: Any = numba.extending.intrinsic

_SOURCES = sorted(f.read_bytes() for f in files(__package__).iterdir() if f.name.endswith(".py"))
_DIGEST = hashlib.sha256(b"".join(_SOURCES)).hexdigest()[:16]
_FIRST_NOTICE = threading.Lock()

_njit: Any = partial(numba.njit, error_model="numpy", no_cfunc_wrapper=True)
# Helpers may not allocate, and so count no references. They join their callers in three ways.
called = partial(_njit, no_cpython_wrapper=True, _nrt=False)
inlined = partial(called, forceinline=True)
pasted = partial(called, inline="always")  # Before compiling, so a long one is optimized once.


def compiled(function: Callable[..., Any]) -> Any:
    """Compile ``function`` to run without the GIL, cached on disk where that is possible."""
    # Numba watches only the function's own file. But it names the cache after the function, so
    # this makes a change anywhere in the kernel, by an edit or an upgrade, compile afresh.
    function.__qualname__ += f"_{_DIGEST}"
    try:
        return _njit(function, nogil=True, cache=True)
    except RuntimeError:  # Neither the package nor the user's cache folder is writable.
        return _njit(function, nogil=True)


def _announce() -> None:
    # Taken before the notice and never released, so no other thread or Ctrl-C can repeat it.
    if _FIRST_NOTICE.acquire(blocking=False):
        message = "replicator is compiling its solver, which takes some seconds the first time"
        logging.getLogger("replicator").warning(message)


def announced() -> AbstractContextManager[Any]:
    """Explain the wait, once, if anything has to be compiled within the block."""
    listener: Any = event.RecordingListener()
    listener.on_start = lambda _: _announce()
    return event.install_listener("numba:compile", listener)
