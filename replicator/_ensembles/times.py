"""The default output times of an ensemble."""

from decimal import Context, Decimal
from functools import cache

import numpy as np


@cache
def default_times() -> tuple[float, ...]:
    """Give ``np.logspace(0, 4, 41)`` rounded correctly, where NumPy's depends on the processor."""
    context = Context(prec=30)
    exponents = np.linspace(0, 4, 41)
    powers = [context.power(10, Decimal.from_float(exponent)) for exponent in exponents]
    return tuple(map(float, powers))
