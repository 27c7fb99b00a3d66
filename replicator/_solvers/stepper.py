"""The solver class that ``solve_ivp`` drives: DOP853 or LSODA, and a callback after every step."""

import os
import threading
import weakref
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np
import scipy
from scipy.integrate import DOP853, LSODA, DenseOutput, OdeSolver

from replicator._inputs.checks import Floats
from replicator._theory.equation import frequencies

Field = Callable[[float, Floats], Floats]

# These two are values of step × |λ|, for eigenvalues λ of the Jacobian.
_STIFF = 1.0  # Past this, for the largest λ, steps outlast the quickest decay.
_RESOLVED = 0.1  # The most that LSODA may take for a mode that does not die out.
_REVIEW_EVERY = 8  # Steps, or N if that is more, since eigenvalues cost about N steps.
_TRIAL = 40  # LSODA takes over 20 steps to find stiffness, and at rest it sometimes never does.
_LSODA_IS_SHARED = np.lib.NumpyVersion(scipy.__version__) < "1.17.0"
_turns: dict[int, Any] = {}  # By process, since a fork would copy a lock that is held.


def turn_at_lsoda() -> AbstractContextManager[Any]:
    """Make other threads wait, if this SciPy's LSODA can hold only one problem at a time."""
    return _turns.setdefault(os.getpid(), threading.RLock()) if _LSODA_IS_SHARED else nullcontext()


class _Explicit(DOP853):
    def step_within(self, longest: float) -> None:
        self.max_step = longest
        self.step()

    def move_to(self, y: Floats) -> None:
        self.y = y


class _Implicit(LSODA):
    """ODEPACK keeps the time not to pass in entry 0 of its work array, and y from entry 20."""

    def __init__(self, fun: Field, jac: Field, rate: float, *state: Any, **options: Any):
        # The added pull is zero on the simplex. Without it, rounding in the field would shift all
        # of y by more than the tolerance in one long step.
        super().__init__(
            lambda t, y: fun(t, y) - rate * np.logaddexp.reduce(y),
            *state,
            jac=lambda t, y: jac(t, y) - rate * frequencies(y),
            **options,
        )
        # SciPy's LSODA never lets go of its work arrays, so they are emptied after use.
        for array in self._lsoda_solver._integrator.rwork, self._lsoda_solver._integrator.iwork:
            finalizer = weakref.finalize(self, array.resize, 0, refcheck=False)
            finalizer.atexit = False  # A daemon thread may still be solving in them.

    def step_within(self, longest: float) -> None:
        end = self.t_bound  # type: ignore[has-type]
        self.y_old = self.y
        self.status = "running"
        self.t_bound = self._lsoda_solver._integrator.rwork[0] = min(end, self.t + longest)
        self.step()
        self.t_bound = end

    def move_to(self, y: Floats) -> None:
        self.y = self._lsoda_solver._integrator.rwork[20 : 20 + self.n] = y

    def _dense_output_impl(self) -> DenseOutput:
        """Tilt the polynomial to pass through the step's start, as finding a cutoff requires."""
        output = super()._dense_output_impl()
        output.yh[:, 1] += (output(self.t_old) - self.y_old) * output.h / self.step_size
        return output


class ProjectedStepper(OdeSolver):
    """Steps log frequencies y, applying ``callback(t, y) -> y`` after each accepted step.

    It uses DOP853 unless the eigenvalues of ``jac(t, y)`` show the system to be stiff, and then
    LSODA. The callback must leave the field unchanged, as a common shift of y does, so that the
    derivatives which these methods remember stay true.
    """

    t: float
    y: Floats

    def __init__(
        self,
        fun: Field,
        t0: float,
        y0: Floats,
        t_bound: float,
        vectorized: bool,
        callback: Field,
        jac: Field | None,
        **tolerances: float,
    ):
        super().__init__(fun, t0, y0, t_bound, vectorized)
        self.field = fun
        self.callback = callback
        self.jac = jac
        self.tolerances = tolerances
        self.before_invasion = np.inf
        self._be_explicit()

    def _be_explicit(self) -> None:
        self.inner = _Explicit(self.field, self.t, self.y, self.t_bound, **self.tolerances)
        self.resolving = self.due_time = np.inf
        self.steps = 0
        self.due_step = max(_REVIEW_EVERY, self.n)

    def _step_impl(self) -> tuple[bool, str | None]:
        if self.jac and (self.steps >= self.due_step or self.t >= self.due_time):
            self._review(self.jac)
        self.inner.step_within(min(self.before_invasion, self.resolving))
        if self.inner.status == "failed" or self.inner.t == self.t:
            if isinstance(self.inner, _Explicit):
                return False, self.TOO_SMALL_STEP
            self._be_explicit()
            return self._step_impl()
        t = self.inner.t
        y = self.callback(self.inner.t, self.inner.y)
        self.inner.move_to(y)
        # A rare species leaves no trace in the error, so a long step could pass over its whole
        # rise and fall. No step may carry it, at its present rate, much beyond x = 1.
        approach = ((y - self.y) / (1 - y)).max() / (t - self.t)
        self.before_invasion = 1 / approach if approach > 1e-300 else np.inf
        self.t = t
        self.y = y
        self.steps += 1
        return True, None

    def _review(self, jac: Field) -> None:
        """Choose the method. Long implicit steps would damp a mode that should last or grow."""
        eigenvalues = np.linalg.eigvals(jac(self.t, self.y))
        rates = np.abs(eigenvalues)
        left = self.t_bound - self.t
        fastest = rates.max()
        lasting = rates[eigenvalues.real > -1 / left].max(initial=1e-300)
        was_stiff = isinstance(self.inner, _Implicit)
        outlasts = self.step_size * fastest > _STIFF or (was_stiff and self.steps < _TRIAL)
        if outlasts and lasting < _RESOLVED * fastest:
            if not was_stiff:
                state = self.t, self.y, self.t_bound
                options = self.tolerances | {"first_step": min(_RESOLVED / fastest, left)}
                self.inner = _Implicit(self.field, jac, fastest, *state, **options)
                self.steps = 0
            self.resolving = _RESOLVED / lasting
            self.due_time = 2 * self.t
            self.due_step = self.steps + max(_REVIEW_EVERY, self.n)
        elif was_stiff:
            self._be_explicit()
        else:  # Cycles and chaos are reviewed ever more seldom, and so pay next to nothing.
            self.due_step += max(_REVIEW_EVERY, self.n, self.steps // 8)

    def _dense_output_impl(self) -> DenseOutput:
        return self.inner.dense_output()
