"""The main loop's two decisions: how long a step, and which scheme.

Each is a small record with functions that return its next value. ``attempt`` counts all steps,
accepted or not, and ``log_error`` is the log of a step's error in units of its tolerance.
"""

import math
from typing import NamedTuple

from replicator._kernel.jit import inlined
from replicator._kernel.schemes import ACCURATE, ERROR_EXPONENTS, STABLE, STABLE_GAIN

_SAFETY = 0.9
_LEAST_STRETCH = 0.2
_MOST_STRETCH = 5.0
# Weighing in the last error stops the step from bouncing off the stability limit.
_WEIGHT_NOW = 0.85
_WEIGHT_BEFORE = 0.2
_LEAST_LOG_ERROR = -9.0

_STEADY = 0.003  # A step that changes by less than this share is probably at the stability limit.
_TRIAL = 4  # Attempts that STABLE is given to outpace ACCURATE.
_BACK_OFF = 8  # Attempts added to the wait after each failed trial.
_TERM = 128  # Attempts after which ACCURATE is timed again, as its limit may have moved.


class Pace(NamedTuple):
    """Step control: the last accepted step's error, and the factor it put on the next step."""

    log_error: float
    stretch: float


@inlined
def next_pace(pace: Pace, scheme: int, log_error: float) -> Pace:
    """Update the proportional-integral controller after a step."""
    room = _WEIGHT_BEFORE * pace.log_error - _WEIGHT_NOW * log_error
    stretch = max(_LEAST_STRETCH, _SAFETY * math.exp(ERROR_EXPONENTS[scheme] * room))
    return Pace(max(log_error, _LEAST_LOG_ERROR), min(_MOST_STRETCH, stretch))


class Choice(NamedTuple):
    """Scheme choice: the one in use, ACCURATE's last step, and when to reconsider."""

    scheme: int
    accurate_h: float
    due: int
    wait: int


FIRST_CHOICE = Choice(ACCURATE, 0.0, 0, _TRIAL)


@inlined
def choose(choice: Choice, pace: Pace, attempt: int, h: float) -> tuple[Choice, float]:
    """Use STABLE while it takes longer steps than ACCURATE can; also return the step to take."""
    scheme, accurate_h, due, wait = choice
    if attempt >= due:
        if scheme == ACCURATE and abs(pace.stretch - 1) < _STEADY:
            return Choice(STABLE, h, attempt + _TRIAL, wait), h
        if scheme == STABLE and h < accurate_h:
            return Choice(ACCURATE, accurate_h, attempt + wait, wait + _BACK_OFF), accurate_h
        if scheme == STABLE and attempt > due + _TERM:
            return Choice(ACCURATE, accurate_h, attempt + _TRIAL, wait), accurate_h
    return choice, min(h, STABLE_GAIN * accurate_h) if scheme == STABLE else h
