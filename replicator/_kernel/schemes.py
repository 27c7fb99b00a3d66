"""Two Runge-Kutta schemes of six stages, as arrays whose first index picks the scheme.

ACCURATE is Tsitouras's pair of orders 5 and 4 (Comput. Math. Appl., 2011). When a community is
nearly at rest, its steps are limited by stability and not by accuracy. STABLE, a second-order
Runge-Kutta-Chebyshev scheme, then takes longer steps for the same work.
"""

import numpy as np
from numpy.polynomial import Chebyshev

from replicator._inputs.checks import Floats

ACCURATE = 0
STABLE = 1
LAST = 6  # This stage is the new state, and so the first stage of the next step.
STABLE_GAIN = 6.0  # The ratio of the two stability limits on the real axis, less a margin.


def _chebyshev_weights() -> Floats:
    """Build stages whose growth factors are damped Chebyshev polynomials a + b T_s(w₀ + w₁z)."""
    w0 = 1 + 1 / LAST**2
    T = Chebyshev.basis
    w1 = T(LAST).deriv()(w0) / T(LAST).deriv(2)(w0)
    b = [T(max(s, 2)).deriv(2)(w0) / T(max(s, 2)).deriv()(w0) ** 2 for s in range(LAST + 1)]
    weights = np.zeros((LAST + 1, LAST))
    weights[1, 0] = b[1] * w1
    for s in range(2, LAST + 1):  # The polynomials' three-term recurrence.
        ratio = 2 * b[s] / b[s - 1]
        weights[s] = ratio * w0 * weights[s - 1] - b[s] / b[s - 2] * weights[s - 2]
        weights[s, s - 1] += ratio * w1
        weights[s, 0] -= ratio * w1 * (1 - b[s - 1] * T(s - 1)(w0))
    return weights


def _tsitouras_weights() -> Floats:
    """Fill in the published coefficients. Each stage's time gives its first weight."""
    weights = np.zeros((LAST + 1, LAST))
    weights[2, 1] = 0.335480655492357
    weights[3, 1:3] = -6.359448489975075, 4.3622954328695815
    weights[4, 1:4] = -11.748883564062828, 7.4955393428898365, -0.09249506636175525
    weights[5, 1:4] = -12.92096931784711, 8.159367898576159, -0.071584973281401
    weights[5, 4] = -0.028269050394068383
    weights[6, 1:4] = 0.01, 0.4798896504144996, 1.379008574103742
    weights[6, 4:] = -3.290069515436081, 2.324710524099774
    weights[:, 0] = (0, 0.161, 0.327, 0.9, 0.9800255409045097, 1, 1) - weights.sum(axis=1)
    return weights


def _fourth_order(weights: Floats) -> tuple[Floats, Floats]:
    """Derive the pair's error estimate and interpolant from the eight conditions for order 4."""
    a = np.pad(weights, ((0, 0), (0, 1)))
    c = a.sum(axis=1)
    trees = np.array([c**0, c, c**2, a @ c, c**3, c * (a @ c), a @ c**2, a @ a @ c])
    exact = np.eye(5)[[1, 2, 3, 3, 4, 4, 4, 4]] / np.c_[[1, 2, 3, 6, 4, 8, 12, 24]]
    last = np.array([1 / 66, 0, 1.5, -4, 2.5])  # The published weights of the last stage.
    others = np.linalg.lstsq(trees[:, :LAST], exact - np.outer(trees[:, LAST], last))[0]
    both = np.vstack([others, last])
    return both[:, 0], both[:, 1:]


# WEIGHTS[scheme, s] builds stage s from the earlier ones.
WEIGHTS = np.array([_tsitouras_weights(), _chebyshev_weights()])
_error, _interpolant = _fourth_order(WEIGHTS[ACCURATE])
_step = np.append(WEIGHTS[STABLE, LAST], 0)
_first, _last = np.eye(LAST + 1)[[0, LAST]]
# STABLE is checked against the trapezoidal rule, and interpolated by Hermite's cubic.
ERROR_WEIGHTS = np.array([_error, _step - (_first + _last) / 2])
ERROR_EXPONENTS = np.array([1 / 5, 1 / 3])
_hermite = [_first, 3 * _step - 2 * _first - _last, _first + _last - 2 * _step, 0 * _step]
# DENSE_WEIGHTS[scheme, s] holds the coefficients of θ to θ⁴.
DENSE_WEIGHTS = np.ascontiguousarray([_interpolant, np.transpose(_hermite)])
