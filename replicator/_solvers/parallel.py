"""Cutting work into chunks that fit in memory, and running them on threads or an executor."""

import math
import time
import uuid
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

import numpy as np

from replicator._inputs.checks import Flags, Floats, is_sparse
from replicator._solvers import machine
from replicator._solvers.methods import prepare, solve_stack
from replicator._solvers.settings import Settings
from replicator._solvers.shipping import shipped

Result = TypeVar("Result")

_CHUNK_BYTES = 16 * 2**20
_COPIES = 8  # Of a system's working bytes, which a solver may hold at once.
_IN_FLIGHT = 512  # Chunks submitted and not yet back, unless the workers prove to need more.


def working_bytes(n: int, per_row: float | None, outputs: int) -> int:
    """Estimate what one system's matrix and output take; ``per_row`` is None if it is dense."""
    return int(8 * n * ((n if per_row is None else 4 * per_row) + outputs))


def chunk_size(realizations: int, working: int, method: str, threads: int | None) -> int:
    """Choose chunks that are small in memory, and many enough to keep all workers evenly busy."""
    fits = _CHUNK_BYTES // working
    # An executor does not tell its ``threads``, and each of its tasks has a price.
    most, wanted = (128, 8 * threads) if threads else (fits, _IN_FLIGHT)
    return max(1, min(fits, most if method == "compiled" else 2, math.ceil(realizations / wanted)))


def threads_that_fit(result_bytes: int, working: int) -> int:
    """Count the threads whose working arrays fit beside the results, or refuse if none do."""
    available = machine.memory()
    per_thread = _COPIES * working
    needed = result_bytes + per_thread
    if needed > available:
        raise ValueError(
            f"this needs {needed / 1e9:,.1f} GB of memory and the machine has "
            f"{available / 1e9:,.1f} GB; ask for fewer realizations, times or species"
        )
    return int(min(machine.core_count(), (available - result_bytes) / per_thread))


def _timed(
    task: Callable[[range, Flags], Result], chunk: range, stop: Flags, call: str
) -> tuple[Result, float]:
    """Run a chunk. Dask replays a task that it has seen, errors included, so ``call`` is unique."""
    start = time.perf_counter()
    return task(chunk, stop), time.perf_counter() - start


def run_chunks(
    task: Callable[[range, Flags], Result],
    chunks: Iterable[range],
    collect: Callable[[range, Result], None],
    executor: Executor | None = None,
    threads: int = 1,
) -> None:
    """Run ``task(chunk, stop)`` on every chunk and pass each result to ``collect`` as it comes.

    On an error or Ctrl-C, waiting chunks are cancelled and ``stop[0]`` tells those running in
    this process to give up.
    """
    pool = ThreadPoolExecutor(threads) if executor is None else executor
    task = shipped(task, pool)
    stop = np.zeros(1, np.bool_)
    call = uuid.uuid4().hex
    start = time.perf_counter()
    work_done = 0.0
    pending: dict[Future[Any], range] = {}
    finished: SimpleQueue[Future[Any]] = SimpleQueue()

    def collect_next() -> None:
        nonlocal work_done
        with suppress(Empty):  # Waking now and then lets Ctrl-C through on every platform.
            future = finished.get(timeout=0.2)
            result, seconds = future.result()
            work_done += seconds
            collect(pending.pop(future), result)

    def is_full() -> bool:
        busy_workers = work_done and work_done / (time.perf_counter() - start)
        return len(pending) >= _IN_FLIGHT + 4 * busy_workers

    try:
        for chunk in chunks:
            future = pool.submit(_timed, task, chunk, stop, call)
            pending[future] = chunk
            future.add_done_callback(finished.put)
            while not finished.empty() or is_full():
                collect_next()
        while pending:
            collect_next()
    finally:
        stop[0] = True
        for future in pending:
            future.cancel()
        if executor is None:
            pool.shutdown(wait=False)


def solve_on_threads(
    matrices: Any, starts: Floats, times: Floats, settings: Settings, named: bool
) -> Floats:
    """Keep the kernel off the main thread, which stays free to notice Ctrl-C."""
    count, n = starts.shape
    per_row = matrices[0].nnz / n if is_sparse(matrices[0]) else None
    working = working_bytes(n, per_row, len(times))
    threads = threads_that_fit(8 * count * len(times) * n, working)
    log_x = np.empty((count, len(times), n))

    def solve(chunk: range, stop: Flags) -> None:
        rows = slice(chunk.start, chunk.stop)
        first = chunk.start if named else None
        log_x[rows] = solve_stack(matrices[rows], starts[rows], times, settings, stop, first)

    size = chunk_size(count, working, settings.method, threads)
    chunks = (range(i, min(i + size, count)) for i in range(0, count, size))
    prepare(settings.method)
    run_chunks(solve, chunks, lambda chunk, result: None, threads=threads)
    return log_x
