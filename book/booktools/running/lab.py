"""The source of every ensemble and trajectory on which a figure or a verdict rests."""

import io
import pickle
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from types import FunctionType
from typing import Any

import numpy as np
from numpy.typing import NDArray

import replicator as rp
from booktools.running import packing, reuse, scopes, settings
from booktools.running.progress import doing

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Interval = tuple[float, float]
System = tuple[Floats, Floats]  # A matrix and a start.

NEG, MID, POS = (-1.5, -0.5), (-0.5, 0.5), (0.5, 1.5)
INTERVALS = {"NEG": NEG, "MID": MID, "POS": POS}
RK2_STEP = 0.5
FINAL_TIME = 1e4
_OUTPUT_TIMES = 41


class Lab:
    """Runs experiments from one seed, and runs none twice.

    Each family gets a random stream of its own. So different families are independent, and
    runs of one family under different options are paired, realization by realization.
    """

    def __init__(self, seed: int = 1, realizations: int | None = None, horizon: float = FINAL_TIME):
        self.seed = seed
        last = np.log10(horizon)
        first = min(0, last - 2)  # Even a short run is watched over two decades.
        self.times = np.logspace(first, last, _OUTPUT_TIMES)
        self.realizations = realizations or settings.realizations()
        self._runs: dict[str, rp.Ensemble] = {}

    def run(
        self,
        family: rp.Family,
        size: float = 1,
        paired_with: rp.Family | None = None,
        **options: Any,
    ) -> rp.Ensemble:
        """Call `rp.simulate` for ``size`` times the usual number of realizations.

        A family that alters the matrices of another can be ``paired_with`` it, to share its stream.
        """
        count = max(round(size * self.realizations), 10)
        with doing(f"{count:,} communities of {family!r}"):
            return self._simulate(family, count, self._seed(paired_with or family), **options)

    def _seed(self, family: rp.Family) -> int:
        return self.seed << 32 | zlib.crc32(repr(family).encode())

    def _simulate(self, family: rp.Family, count: int, seed: int, **options: Any) -> rp.Ensemble:
        options.setdefault("times", self.times)
        simulate = partial(rp.simulate, family, count, seed=seed, progress=False, **options)
        spelt, scope = _spelt_out(family)
        if scope is None:
            return simulate()
        plain = {name: np.asarray(value).tolist() for name, value in sorted(options.items())}
        key = scopes.digest([spelt, seed, plain])
        if len(self._runs.get(key, ())) < count:
            load = partial(packing.load_ensemble, family=family, least=count)
            self._runs[key] = reuse.once(key, scope, simulate, packing.save_ensemble, load)
        return _first(self._runs[key], count)

    def systems(self, family: rp.Family, count: int) -> list[System]:
        """Draw the matrix and start of each of the family's first ``count`` realizations."""
        return list(zip(*_draw(family, self._seed(family), count), strict=True))

    def examine(
        self, study: Callable[..., NDArray[Any]], family: rp.Family, count: int, *extras: float
    ) -> NDArray[Any]:
        """Call ``study(systems, *extras)`` on the family's first ``count`` realizations."""
        spelt, scope = _spelt_out((study, family))
        return reuse.once(
            scopes.digest([spelt, self._seed(family), count, extras]),
            scope,
            compute=lambda: study(self.systems(family, count), *extras),
            save=packing.save_array,
            load=np.load,
        )

    def integrate(self, A: Floats, x0: Floats, times: Any, **options: Any) -> rp.Trajectory:
        """Integrate one system. Claims go through here so that tests can falsify the dynamics."""
        options.setdefault("method", "compiled")
        return rp.integrate(A, x0, times, **options)

    def agrees(self, family: rp.Family, count: int, method: str) -> Flags:
        """Say which of the first realizations end with the same survivors under another method."""
        seed, step = self._seed(family), {"dt": RK2_STEP} if method == "rk2" else {}
        rerun = self._simulate(family, count, seed, method=method, times=self.times[-1:], **step)
        return (rerun.survived == self._simulate(family, count, seed).survived).all(axis=1)


class _Speller(pickle.Pickler):
    """Notes the module of every class and function that it meets."""

    def __init__(self, stream: io.BytesIO):
        super().__init__(stream)
        self.fast = True  # Equal values then give equal bytes, shared or not.
        self.modules: set[str] = set()

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, type | FunctionType):
            self.modules.add(thing.__module__)
        return NotImplemented


def _spelt_out(thing: object) -> tuple[bytes, scopes.Scope | None]:
    """Spell out every parameter, which a ``repr`` may abridge, and find the code behind them.

    No key can cover a notebook's code, even inside one of the book's families.
    """
    speller = _Speller(stream := io.BytesIO())
    try:
        speller.dump(thing)
    except (pickle.PicklingError, AttributeError, TypeError, ValueError, RecursionError):
        return b"", None
    return stream.getvalue(), scopes.scope_of(speller.modules)


def _first(run: rp.Ensemble, count: int) -> rp.Ensemble:
    """Cut a run short, which gives just what a shorter run would."""
    if len(run) == count:
        return run
    arrays: dict[str, Any] = {
        name: value[:count] for name, value in vars(run).items() if isinstance(value, np.ndarray)
    }
    return replace(run, **arrays, provenance=run.provenance | {"realizations": count})


def _draw(family: rp.Family, seed: int, count: int) -> tuple[Floats, Floats]:
    """Draw as `rp.simulate` does. `Ensemble.realization` checks each draw, and is much slower."""
    matrices, starts = np.empty((count, family.n, family.n)), np.empty((count, family.n))
    for i, sequence in enumerate(np.random.SeedSequence(seed).spawn(count)):
        rng = np.random.default_rng(sequence)
        starts[i] = rp.uniform_start(family.n, rng)
        matrices[i] = family.sample(rng)
    return matrices, starts


def stacks_of(run: rp.Ensemble, count: int | None = None) -> tuple[Floats, Floats]:
    """Redraw the matrices and the starts of an ensemble, or of its first ``count`` realizations."""
    assert run.family is not None
    return _draw(run.family, run.seed, min(count or len(run), len(run)))
