"""A line that counts the seconds while a cell is busy, and goes when the cell is done."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from IPython.display import DisplayHandle

_PATIENCE = 1.5  # Seconds before the line appears.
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
            parts = [f"Working for {time.monotonic() - start:.0f} s", *_tasks]
            line.update({"text/plain": " · ".join(parts)}, raw=True)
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
