"""The default output times of an ensemble."""

from decimal import Context, Decimal
from functools import cache

import numpy as np

EXPONENTS = np.linspace(0, 4, 41)


@cache
def default_times() -> tuple[float, ...]:
    """Give 10 ** EXPONENTS, rounded correctly. NumPy's last bit depends on the processor."""
    context = Context(prec=30)
    powers = [context.power(10, Decimal.from_float(exponent)) for exponent in EXPONENTS]
    return tuple(map(float, powers))
