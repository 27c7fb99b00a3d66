"""A line that counts the seconds while a cell is busy, and goes when the cell is done."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from IPython.display import DisplayHandle

from booktools.running import settings

_PATIENCE = 1.5  # Seconds before the line appears.
_LONG_WAIT = 10  # Seconds before it tells of the quick look.
_ADVICE = f"For a shorter wait, set {settings.QUICK_LOOK} = True in the first cell, and run all."
_TICK = 0.5
_LONGEST_TASK = 90  # Characters.

_tasks: list[str] = []


@contextmanager
def doing(task: str) -> Iterator[None]:
    """Have the line name a task for as long as it lasts."""
    _tasks.append(task if len(task) <= _LONGEST_TASK else f"{task[:_LONGEST_TASK]}…")
    try:
        yield
    finally:
        _tasks.pop()


def _line(seconds: float) -> str:
    line = " · ".join([f"Working for {seconds:.0f} s", *_tasks])
    is_off = settings.notebook_variables().get(settings.QUICK_LOOK) is False
    would_help = is_off and not settings.is_quick_look()
    return f"{line}\n{_ADVICE}" if would_help and seconds > _LONG_WAIT else line


class _Clock(threading.Thread):
    """Keeps one cell's line up to date."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.is_done = threading.Event()

    def run(self) -> None:
        start = time.monotonic()
        if self.is_done.wait(_PATIENCE):
            return
        line = DisplayHandle()
        line.display({"text/plain": "Working…"}, raw=True)
        while not self.is_done.is_set():
            line.update({"text/plain": _line(time.monotonic() - start)}, raw=True)
            self.is_done.wait(_TICK)
        line.update({"text/plain": ""}, raw=True)


_clocks: list[_Clock] = []


def _start_clock(_: Any = None) -> None:
    _clocks.append(_Clock())
    _clocks[-1].start()


def _stop_clock(_: Any = None) -> None:
    while _clocks:
        clock = _clocks.pop()
        clock.is_done.set()
        clock.join()


def watch_cells(shell: Any) -> None:
    """Give the line to the rest of this cell, and to every later one that is slow."""
    # IPython registers a function only once, however often it is asked.
    shell.events.register("pre_run_cell", _start_clock)
    shell.events.register("post_run_cell", _stop_clock)
    if not _clocks:
        _start_clock()
