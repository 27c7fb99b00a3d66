"""Running notebooks side by side, on one kernel per core."""

import asyncio
import os
import time
from collections import deque
from collections.abc import Callable, Mapping
from itertools import cycle, islice
from pathlib import Path
from typing import Any

from jupyter_client.manager import start_new_async_kernel
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from booktools.claims.rules import CONTRADICTS
from booktools.page.explorer import WIDGET_VIEW
from booktools.running import settings
from replicator._solvers import machine

# Starting a kernel and importing the libraries takes longer than many a chapter, so kernels are
# reset and used again. nbval gives each notebook a new one, and so would notice a leak.
_RESET = """
import logging, os, matplotlib.pyplot as plt, numpy as np
logging.getLogger("replicator").setLevel("ERROR")  # The notice of compiling is no part of a page.
plt.close("all")
get_ipython().run_line_magic("matplotlib", "inline")
plt.rcdefaults()
np.set_printoptions(**get_ipython().user_ns_hidden.setdefault("printing", np.get_printoptions()))
os.chdir({folder!r})
get_ipython().run_line_magic("reset", "-sf")
"""
_KERNEL_BYTES = 1.5e9  # What the hungriest notebook needs.
_NO_CONTROLS = "The controls appear here once this cell has been run."


class NotebookError(RuntimeError):
    """A cell raised an exception or printed a warning."""


def _drop_widget(data: dict[str, Any]) -> None:
    """Keep only a widget's still picture, or a note. Without its kernel it shows as an error."""
    if data.pop(WIDGET_VIEW, None) and "image/png" not in data:
        data["text/plain"] = _NO_CONTROLS


def _are_contradictions(text: str) -> bool:
    return all(line.startswith(CONTRADICTS) for line in text.splitlines())


async def _run(path: Path, client: NotebookClient, *, is_quick_look: bool) -> None:
    cells = client.nb.cells
    cells.insert(0, new_code_cell(_RESET.format(folder=str(path.parent.resolve()))))
    for index, cell in enumerate(cells):
        try:
            await client.async_execute_cell(cell, index, client.code_cells_executed)
        except (CellExecutionError, TimeoutError) as error:
            raise NotebookError(f"{path} failed. {error}") from None
        for output in cell.get("outputs", []):
            # A small sample can contradict a true statement. Its page shows that.
            is_excused = is_quick_look and _are_contradictions(output.get("text", ""))
            if output.get("name") == "stderr" and not is_excused:
                raise NotebookError(f"{path} warned:\n{output.text}\nin the cell\n{cell.source}")
            _drop_widget(output.get("data", {}))
    del cells[0]


def execute(
    notebooks: Mapping[Path, NotebookNode],
    variables: Mapping[str, str],
    finished: Callable[[Path, NotebookNode], None],
) -> None:
    """Fill in the notebooks' outputs, under extra environment ``variables``, and show progress."""
    start, done = time.monotonic(), 0
    # These draw on many chapters. Run first, they would hold a kernel for minutes.
    last = [path for path in notebooks if path.stem in ("index", "figures")]
    waiting = deque(path for path in notebooks if path not in last)
    # The cores are busy already, and idle BLAS threads would spin on them.
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", settings.PROGRESS: "0", **variables}
    is_quick_look = int(variables.get(settings.SIZE, settings.realizations())) < settings.FULL_SIZE

    async def work(take: Callable[[], Path]) -> None:
        nonlocal done
        manager, kernel = await start_new_async_kernel(
            env=environment, extra_arguments=["--log-level=ERROR"]
        )
        try:
            while waiting or last:
                path = take() if waiting else last.pop()
                client = NotebookClient(
                    notebooks[path],
                    manager,
                    timeout=900,
                    record_timing=False,
                    coalesce_streams=True,
                )
                client.kc = kernel
                await _run(path, client, is_quick_look=is_quick_look)
                finished(path, client.nb)
                done += 1
                elapsed = time.monotonic() - start
                print(f"[{done:2}/{len(notebooks)}] {elapsed:4.0f} s  ran {path.name}", flush=True)
        finally:
            kernel.stop_channels()
            await manager.shutdown_kernel(now=True)

    async def work_side_by_side() -> None:
        # Neighbouring chapters share runs, and would wait for each other. So kernels work
        # from both ends of the book.
        ends = islice(cycle([waiting.popleft, waiting.pop]), min(_kernels(), len(notebooks)))
        await asyncio.gather(*map(work, ends))

    if notebooks:
        print(f"Notebooks to run: {len(notebooks)}", flush=True)
        asyncio.run(work_side_by_side())


def _kernels() -> int:
    """Count the cores, up to four: a kernel has threads of its own, and needs its memory."""
    return max(1, int(min(machine.core_count(), 4, machine.memory() / _KERNEL_BYTES)))
