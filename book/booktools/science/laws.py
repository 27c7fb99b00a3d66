"""Exact results on random replicators, and the measurements that they are held against."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import quad_vec
from scipy.optimize import brentq
from scipy.stats import norm

import replicator as rp
from booktools.running import former
from booktools.running.lab import Floats, Interval, System


def diagonal_rho(G: ArrayLike, n: int, interval: Interval) -> Floats:
    """Give ρ(G) for a diagonal matrix with some positive entries: ∫ e⁻ᵘ F(au)ⁿ⁻¹ du.

    Here a = -G n/(n - 1), and F(s) is the chance that a rival's b·u' is below s.
    """
    low, high = interval
    a = -np.asarray(G, dtype=float) * n / (n - 1)
    nodes, weights = np.polynomial.legendre.leggauss(32)
    b = max(low, 0) + (high - max(low, 0)) * (nodes + 1) / 2
    positive = (high - max(low, 0)) / (high - low)

    def winning(u: float) -> Floats:
        beaten = 1 - positive * np.exp(-np.multiply.outer(a.clip(0) * u, 1 / b)) @ weights / 2
        return np.exp(-u) * beaten ** (n - 1)

    return np.where(a > 0, quad_vec(winning, 0, 60, epsabs=1e-10)[0], 0.0)


def diagonal_curve(n: int, interval: Interval) -> tuple[Floats, Floats]:
    """Give G over its whole range, and `diagonal_rho` there."""
    G = -np.linspace(*interval, 61)[::-1] * (n - 1) / n
    return G, diagonal_rho(G, n, interval)


def stable_pairs(systems: list[System]) -> NDArray[np.int64]:
    """Count in each system the pairs of mutual altruists that no third species can invade."""
    counts = []
    for A, _ in systems:
        g = rp.attitudes(A)
        i, j = np.nonzero(np.triu((g > 0) & (g.T > 0)))
        # At rest x_i : x_j = g_ij : g_ji, and both have a fitness in proportion to g_ij g_ji.
        fitness = g[:, i] * g[i, j] + g[:, j] * g[j, i]
        counts.append(np.count_nonzero(fitness.max(axis=0) <= g[i, j] * g[j, i]))
    return np.array(counts)


def antisymmetric_distribution(n: int) -> Floats:
    """Give the probability that s = 0, ..., n species persist: C(n, s) 2^(1-n) for odd s."""
    return np.array([math.comb(n, s) * 2.0 ** (1 - n) * (s % 2) for s in range(n + 1)])


def persistent_counts(systems: list[System], horizon: float) -> NDArray[np.int64]:
    """Count the species whose mean frequency in the run's second half is above 1e-3 / N."""
    matrices, starts = map(np.array, zip(*systems, strict=True))
    times = np.linspace(horizon / 2, horizon, 300)
    average = np.exp(rp.integrate_many(matrices, starts, times, rtol=1e-6, atol=1e-6)).mean(axis=1)
    return (average > 1e-3 / starts.shape[1]).sum(axis=1)


def critical_u(gamma: float) -> float:
    """Give the self-limitation below which the Gaussian model has no unique stable rest point."""
    return (1 + gamma) / math.sqrt(8)


def surviving_fraction(gamma: float, u: float) -> float:
    """Solve 2u = √w + Γ Φ(d)/√w, where w = (1 + d²) Φ(d) + d φ(d), and return Φ(d)."""
    if u <= critical_u(gamma):
        raise ValueError(f"u must exceed {critical_u(gamma):.3f} for the formula to hold")

    def mismatch(d: float) -> float:
        root_w = math.sqrt((1 + d * d) * norm.cdf(d) + d * norm.pdf(d))
        return root_w + gamma * norm.cdf(d) / root_w - 2 * u

    return float(norm.cdf(brentq(mismatch, 0, 2 * u + 2)))


former.keep_names(__name__)
