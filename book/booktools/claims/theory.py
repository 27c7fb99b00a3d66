"""Claims about the equations and their integration, tried on random systems."""

import numpy as np
from scipy.integrate import solve_ivp

import replicator as rp
from booktools.claims.rules import PARTLY, REPRODUCED, Evidence, claim, never
from booktools.running.lab import INTERVALS, MID, NEG, POS, Floats, Lab


def _differ(first: Floats, second: Floats) -> bool:
    return not np.allclose(first, second, rtol=0, atol=1e-6)


def _attracts(lab: Lab, A: Floats, point: Floats, towards: Floats) -> bool:
    """Nudge a rest point and see whether the flow brings it back."""
    start = point + 1e-5 * (towards - point)
    return bool(np.abs(lab.integrate(A, start, [1e5]).x[-1] - point).max() < 1e-8)


@claim("theory/frequencies", "Sec. 1", REPRODUCED)
def frequencies(lab: Lab) -> Evidence:
    """The frequencies of populations that grow at their fitness obey the replicator equation."""

    def strays(A: Floats, x0: Floats) -> bool:
        n = solve_ivp(lambda _, n: n * (A @ n) / n.sum(), (0, 10), x0, rtol=1e-9, atol=1e-12).y[
            :, -1
        ]
        return _differ(n / n.sum(), lab.integrate(A, x0, [10]).x[-1])

    yield never(
        "random systems give answers more than 10⁻⁶ apart when solved both ways.",
        (strays(*s) for s in lab.systems(rp.Full(5), 30)),
    )


@claim("appendices/relatives", "Sec. 1", REPRODUCED)
def lotka_volterra(lab: Lab) -> Evidence:
    """With linear fitness the model is equivalent to a Lotka-Volterra system."""

    def strays(A: Floats, x0: Floats) -> bool:
        tau, n = rp.lotka_volterra_path(lab.integrate(A, x0, np.linspace(0, 4, 201)))
        r, B = map(np.asarray, rp.to_lotka_volterra(A))
        direct = solve_ivp(lambda _, n: n * (r + B @ n), (0, tau[-1]), n[0], rtol=1e-10, atol=1e-12)
        return _differ(direct.y[:, -1] / n[-1], np.ones(len(r)))

    yield never(
        "random systems give answers more than 10⁻⁶ apart when solved both ways.",
        (strays(*s) for s in lab.systems(rp.Full(5), 30)),
    )


@claim("theory/simplex", "Sec. 2", REPRODUCED)
def invariance(lab: Lab) -> Evidence:
    """A trajectory that starts on the simplex stays on it."""
    ends = (
        lab.integrate(A, x0, [20], method="rk2", renormalize=False).x
        for A, x0 in lab.systems(rp.Full(5, POS), 30)
    )
    yield never(
        "random systems leave it when integrated with nothing to hold them there.",
        (abs(x.sum() - 1) > 1e-12 for x in ends),
    )


@claim(
    "theory/simplex",
    "Sec. 2",
    REPRODUCED,
    "More is true: each column may have a constant of its own.",
)
def symmetries(lab: Lab) -> Evidence:
    """Multiplying all fitnesses by a constant rescales time, and adding one changes nothing."""

    def end(A: Floats, x0: Floats, t: float) -> Floats:  # RK2 uses the matrix just as given.
        return lab.integrate(A, x0, [t], method="rk2", dt=t / 1000).x

    systems = lab.systems(rp.Full(5), 30)
    yield never(
        "random systems take another path when their matrix is tripled.",
        (_differ(end(A, x, 9), end(3 * A, x, 3)) for A, x in systems),
    )
    yield never(
        "random systems take another path when 3 is added to every entry.",
        (_differ(end(A, x, 9), end(A + 3, x, 9)) for A, x in systems),
    )


@claim("theory/vertices", "Sec. 3", REPRODUCED)
def rest_points(lab: Lab) -> Evidence:
    """Every vertex is a rest point, and at most “N choose n” rest points have n species."""

    def breaks_count(A: Floats) -> bool:
        points = rp.equilibria(A)
        vertices = sum(np.count_nonzero(point.x) == 1 for point in points)
        return vertices != len(A) or not all(point.isolated for point in points)

    matrices = [A for A, _ in lab.systems(rp.Full(6), 30)]
    twins = np.ix_([0, 0, 1, 2], [0, 0, 1, 2])
    yield never(
        "random matrices lack a vertex, or have more than one rest point per face.",
        map(breaks_count, matrices),
    )
    broken = sum(breaks_count(A[twins]) for A in matrices)
    yield f"With two identical species, {broken} of {len(matrices)} have lines of rest points."


@claim("theory/vertices", "Sec. 3", REPRODUCED)
def vertices(lab: Lab) -> Evidence:
    """A vertex is stable just when its species is egoistic toward all others."""
    yield never(
        "vertices, when nudged, return or leave contrary to the rule.",
        (
            _attracts(lab, A, vertex, x0) != (j in rp.stable_vertices(A))
            for A, x0 in lab.systems(rp.Full(4), 25)
            for j, vertex in enumerate(np.eye(4))
        ),
    )
    yield never(
        "vertices of positive diagonal matrices are unstable.",
        (
            not _attracts(lab, A, v, x0)
            for A, x0 in lab.systems(rp.Diagonal(4, POS), 10)
            for v in np.eye(4)
        ),
    )


@claim("theory/vertices", "Sec. 3", REPRODUCED)
def diagonal_stability(lab: Lab) -> Evidence:
    """With a diagonal matrix, each egoist's vertex is stable. With no egoist, all coexist."""

    def predicted(A: Floats, x: Floats) -> bool:
        is_egoist = A.diagonal() > 0
        return bool(is_egoist[x.argmax()] if x.max() == 1 else x.all() and not is_egoist.any())

    yield never(
        "rest points, when nudged, return or leave contrary to the rule.",
        (
            _attracts(lab, A, point.x, x0) != predicted(A, point.x)
            for interval in (NEG, MID, POS)
            for A, x0 in lab.systems(rp.Diagonal(4, interval), 6)
            for point in rp.equilibria(A)
        ),
    )


@claim("theory/two-species", "Sec. 3, Fig. 1", REPRODUCED)
def two_species(lab: Lab) -> Evidence:
    """Two altruists coexist, two egoists are bistable, and an egoist displaces an altruist."""

    def strays(A: Floats) -> bool:
        g = rp.attitudes(A)
        rest = g[0, 1] / (g[0, 1] + g[1, 0])
        expected = {
            "coexistence": [rest, rest],
            "bistability": [0, 1],
            "domination": [g[1, 0] < 0] * 2,
        }
        ends = [lab.integrate(A, np.array([x, 1 - x]), [1e7]).x[-1, 0] for x in (1e-6, 1 - 1e-6)]
        return _differ(np.array(ends), np.array(expected[rp.two_species_scenario(A)]))

    yield never(
        "random pairs end anywhere but where the rule says.",
        (strays(A) for A, _ in lab.systems(rp.Full(2), 100)),
    )


@claim("theory/three-species", "Sec. 3", REPRODUCED)
def three_species(lab: Lab) -> Evidence:
    """Three species can form a heteroclinic cycle, and signs alone do not fix stability."""
    beats = np.roll(np.eye(3), 1, axis=0)
    starts = [x0 for _, x0 in lab.systems(rp.Full(3), 20)]

    def cycles(x0: Floats) -> bool:
        log_x = lab.integrate(beats - 2 * beats.T, x0, np.geomspace(1e3, 1e5, 60)).log_x
        return len(set(log_x.argmax(axis=1))) == 3 and log_x[-1].min() < -1e3

    centre = np.full(3, 1 / 3)
    yield never(
        "starts fail to cycle outward when losses exceed gains.", (not cycles(x0) for x0 in starts)
    )
    yield never(
        "starts fail to settle when, with the same signs, gains exceed losses.",
        (_differ(lab.integrate(beats - beats.T / 2, x0, [1e4]).x[-1], centre) for x0 in starts),
    )


def _leaves(lab: Lab, A: Floats, x0: Floats, t: float, renormalize: bool = False) -> bool:
    """Say whether RK2 has left the simplex by time ``t``."""
    try:
        x = lab.integrate(A, x0, [t], method="rk2", renormalize=renormalize).x
    except ValueError:  # The sum blew up.
        return True
    return bool(abs(x.sum() - 1) > 1e-6)


@claim("theory/integrators", "Sec. 4.1", REPRODUCED)
def renormalization(lab: Lab) -> Evidence:
    """Rounding can drive RK2 off the simplex, and renormalizing cures that harmlessly."""

    def end(A: Floats, x0: Floats, renormalize: bool) -> Floats:
        return lab.integrate(A, x0, [200], method="rk2", renormalize=renormalize).x[-1]

    negative, positive = (lab.systems(rp.Full(32, interval), 20) for interval in (NEG, POS))
    yield never(
        "runs with all entries near −1 stay on the simplex without renormalizing.",
        (not _leaves(lab, *s, 200) for s in negative),
    )
    yield never(
        "such runs leave it with renormalizing.", (_leaves(lab, *s, 200, True) for s in negative)
    )
    yield never(
        "runs with entries near +1, which need no cure, are changed by it beyond 10⁻⁶.",
        (_differ(end(*s, True), end(*s, False)) for s in positive),
    )


@claim(
    "experiments/robustness",
    "Sec. 4.1",
    PARTLY,
    "With NEG the mean fitness is negative, and RK2 leaves before the extinctions are over.",
)
def late_drift(lab: Lab) -> Evidence:
    """Without renormalizing, RK2 leaves the simplex at very long times only."""
    for name, interval in INTERVALS.items():
        family = rp.Banded(32, 7, interval)
        # "Very long" is at least as long as the paper's curves take to level off.
        count = lab.run(family, 1 / 30).survivors_over_time()
        level = count.x[np.argmax(count.value < 1.1 * count.value[-1])]
        yield never(
            f"{name} bands with k = 7 leave it while extinctions are still going on.",
            (_leaves(lab, *system, level) for system in lab.systems(family, 20)),
        )


@claim("theory/integrators", "Sec. 4.1", REPRODUCED)
def small_corrections(lab: Lab) -> Evidence:
    """Each renormalization is a correction of order 10⁻¹⁵ at most."""

    def is_larger(A: Floats, x: Floats) -> bool:
        step = lab.integrate(A, x, [0.02], method="rk2", dt=0.02, renormalize=False).x
        return bool(abs(step.sum() - 1) > 10**-14.5)

    yield never(
        "steps, taken from all along 30 runs of the paper's families, need a larger correction.",
        (
            is_larger(A, x)
            for interval in INTERVALS.values()
            for A, x0 in lab.systems(rp.Banded(32, 7, interval), 10)
            for x in lab.integrate(A, x0, np.logspace(0, 4, 20)).x
        ),
    )
