"""Running an ensemble: draw, integrate and summarize, a chunk at a time."""

import json
import os
import platform
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict
from functools import cache, partial
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from replicator._ensembles.archive import SUMMARIES, Summaries, describe_family
from replicator._ensembles.checkpoint import Checkpoint
from replicator._ensembles.ensemble import Ensemble
from replicator._ensembles.families import Family
from replicator._ensembles.realizations import draw, entries_per_row, names_of_family
from replicator._ensembles.times import default_times
from replicator._inputs.checks import Flags, Floats, as_integer, as_threshold, as_times
from replicator._inputs.labels import Names
from replicator._solvers.methods import prepare, solve_stack
from replicator._solvers.parallel import chunk_size, run_chunks, threads_that_fit, working_bytes
from replicator._solvers.settings import ENSEMBLE_TOLERANCE, Settings, as_settings
from replicator._theory.attitudes import attitude_means
from replicator._version import __version__


def simulate(
    family: Family,
    realizations: int,
    *,
    seed: int,
    times: ArrayLike | None = None,
    threshold: float | None = None,
    method: str = "compiled",
    executor: Executor | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
    rtol: float | None = None,
    atol: float | None = None,
    dt: float | None = None,
    cutoff: float | None = None,
    max_steps: int | None = None,
) -> Ensemble:
    """Integrate random matrices from starts drawn uniformly on the simplex.

    Realization i depends only on ``(seed, i)``. So the result is the same for any number of
    threads or any executor, and a longer run extends a shorter one.

    Parameters
    ----------
    family : Family
        Where the matrices come from.
    realizations : int
    seed : int
        Runs with one seed share their starts and random numbers, so their results are correlated
        even if their families differ. In a sweep, give each setting a seed of its own.
    times : array_like, optional
        Sorted output times; by default 41, log-spaced from 1 to 1e4.
    threshold : float, default 1e-3 / N
        A species survives while it is above this frequency. The dynamics is not affected.
    method : {"compiled", "solve_ivp", "rk2"}
    executor : concurrent.futures.Executor, optional
        Runs the chunks, each on one core, and is left open. The default is a thread per core,
        within a container's quota; the environment variable ``NUMBA_NUM_THREADS`` sets another
        number.
    checkpoint : path, optional
        A directory that receives each finished chunk. Repeating the call resumes from it.
    progress : bool, optional
        Whether to show a progress bar. By default one appears after two seconds, in a terminal
        or a notebook.
    rtol, atol : float, default 1e-5
        Looser than for `integrate`, as enough to decide who survives.
    dt, cutoff, max_steps
        As for `integrate`.

    Returns
    -------
    Ensemble

    Raises
    ------
    IntegrationError
        If any realization cannot finish; the message gives its index.
    ValueError
        For bad input, a checkpoint of another run, or a request too large for memory.

    Examples
    --------
    >>> from replicator import Diagonal
    >>> simulate(Diagonal(8, (-1.5, -0.5)), 100, seed=1).mean_survivors()
    8 ± 0
    """
    if isinstance(family, type) or not (hasattr(family, "n") and hasattr(family, "sample")):
        raise TypeError(
            "family must be an object with .n and .sample(rng), such as Full(32) or, for one "
            f"matrix, Fixed(A); got {type(family).__name__}"
        )
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures.Executor, got {executor!r}")
    if hasattr(executor, "get_executor"):
        raise TypeError("executor is a Dask client; pass client.get_executor() instead")
    n = as_integer(family.n, "family.n", 1)
    seed = as_integer(seed, "seed", 0)
    count = as_integer(realizations, "realizations", 1)
    times = as_times(default_times() if times is None else times)
    threshold = as_threshold(threshold, n)
    settings = as_settings(
        n,
        method,
        ENSEMBLE_TOLERANCE,
        rtol=rtol,
        atol=atol,
        dt=dt,
        cutoff=cutoff,
        max_steps=max_steps,
    )
    per_row = entries_per_row(family)
    working = working_bytes(n, per_row, len(times))
    threads = threads_that_fit(count * (4 * len(times) + 24 * n), working)
    names = names_of_family(family, seed)
    provenance = _provenance(family, names, count, seed, times, threshold, settings)

    results: Summaries = {name: np.empty((count, n)) for name in SUMMARIES}
    results["survivor_counts"] = np.empty((count, len(times)), np.int32)
    is_done = np.zeros(count, bool)

    def place(chunk: range, summaries: Summaries) -> None:
        is_done[chunk.start : chunk.stop] = True
        for name, values in summaries.items():
            results[name][chunk.start : chunk.stop] = values

    folder = None if checkpoint is None else Checkpoint(checkpoint, family, provenance)
    for chunk, summaries in folder.finished() if folder else ():
        place(chunk, summaries)
    size = chunk_size(count, working, method, threads if executor is None else None)
    chunks = list(_missing(is_done, size))
    prepare(method)

    with _progress_bar(progress, count, int(is_done.sum())) as bar:

        def collect(chunk: range, summaries: Summaries) -> None:
            place(chunk, summaries)
            if folder:
                folder.save(chunk, summaries)
            bar.update(len(chunk))

        # Threads that draw small matrices together only fight over the GIL, as do solve_ivp's.
        turn = threading.Lock() if executor is None and per_row is None else nullcontext()
        task = partial(_summarize, family, names, seed, times, threshold, settings, turn)
        run_chunks(task, chunks, collect, executor, threads=1 if method == "solve_ivp" else threads)
    return Ensemble(**results, family=family, provenance=provenance)


def _summarize(
    family: Family,
    names: Names,
    seed: int,
    times: Floats,
    threshold: float,
    settings: Settings,
    turn: AbstractContextManager[Any],
    chunk: range,
    stop: Flags,
) -> Summaries:
    """Do one chunk's work, wherever the executor sends it."""
    with turn:
        matrices, starts = draw(family, seed, chunk, names)
    log_x = solve_stack(matrices, starts, times, settings, stop, first=chunk.start)
    mean, received = attitude_means(matrices)
    return {
        "survivor_counts": (log_x > np.log(threshold)).sum(axis=2, dtype=np.int32),
        "final_log_x": log_x[:, -1].copy(),
        "mean_attitude": mean,
        "received_attitude": received,
    }


def _missing(is_done: Flags, size: int) -> Iterator[range]:
    """Cover the realizations still to do with chunks of at most ``size``."""
    gaps = np.flatnonzero(np.diff(is_done, prepend=True, append=True)).reshape(-1, 2)
    for start, stop in gaps.tolist():
        yield from (range(i, min(i + size, stop)) for i in range(start, stop, size))


def _progress_bar(progress: bool | None, total: int, initial: int) -> Any:
    from tqdm import tqdm

    in_notebook = "IPython" in sys.modules and hasattr(
        sys.modules["IPython"].get_ipython(), "kernel"
    )
    if in_notebook and find_spec("ipywidgets"):
        from tqdm.notebook import tqdm
    is_watched = in_notebook or bool(sys.stderr and sys.stderr.isatty())
    is_shown, delay = (is_watched, 2) if progress is None else (progress, 0)
    return tqdm(
        total=total, initial=initial, unit=" realizations", disable=not is_shown, delay=delay
    )


@cache
def _versions() -> dict[str, str]:
    packages = {name: version(name) for name in ("numpy", "scipy", "numba")}
    return {"replicator": __version__, "python": platform.python_version(), **packages}


def _provenance(
    family: Family,
    names: Names,
    count: int,
    seed: int,
    times: Floats,
    threshold: float,
    settings: Settings,
) -> dict[str, Any]:
    record = {
        "family": describe_family(family),
        "names": names,
        "realizations": count,
        "seed": seed,
        "times": times.tolist(),
        "threshold": threshold,
        "solver": asdict(settings),
        "versions": _versions(),
    }
    return dict(json.loads(json.dumps(record)))  # Equal, then, to what is read back from a file.
