"""Rest points by textbook methods in fractions: slow, and sharing no code with the module."""

from fractions import Fraction
from itertools import combinations, permutations
from math import prod

import numpy as np


def determinant(rows):
    total = 0
    for order in permutations(range(len(rows))):
        swaps = sum(a > b for a, b in combinations(order, 2))
        total += (-1) ** swaps * prod(row[j] for row, j in zip(rows, order, strict=True))
    return total


def groups(items, least=0):
    return [g for size in range(least, len(items) + 1) for g in combinations(items, size)]


def corners(A, face, rivals=()):
    """List the corners of the set of rest points on a closed face that no rival invades."""
    found = []
    lead = {i: [A[i][j] - A[face[0]][j] for j in face] for i in (*face, *rivals)}
    walls = np.eye(len(face), dtype=int).tolist()
    for chosen in combinations([*lead.values(), *walls], len(face) - 1):
        minors = [
            (-1) ** j * determinant([row[:j] + row[j + 1 :] for row in chosen])
            for j in range(len(face))
        ]
        if sum(minors):
            x = tuple(Fraction(minor) / sum(minors) for minor in minors)
            rates = {i: np.dot(row, x) for i, row in lead.items()}
            if min(x) >= 0 and max(rates.values()) <= 0 and not any(rates[i] for i in face):
                found.append(x)
    return set(found)


def fill(points):
    """Say if the hull of some corners reaches inside their face."""
    return bool(points) and all(map(any, zip(*points, strict=True)))


def is_hurwitz(J, shift):
    """Say if every eigenvalue lies left of ``shift``, by Hurwitz's determinants."""
    m = len(J)
    M = shift * np.eye(m, dtype=object) - np.array(J, dtype=object).reshape(m, m)
    terms = {
        k: sum(determinant(M[np.ix_(g, g)].tolist()) for g in combinations(range(m), k))
        for k in range(1, m + 1)
    } | {0: 1}
    H = [[terms.get(2 * j - i + 1, 0) for j in range(m)] for i in range(m)]
    return all(determinant([row[:k] for row in H[:k]]) > 0 for k in range(1, m + 1))


def is_ess(A, face, ties):
    """Seek a move d among the best replies with dᵀAd ≥ 0, in each orthant in turn."""
    eye = np.eye(len(A), dtype=object)
    for falling in groups(face[1:]):
        moves = [(eye[i] - eye[face[0]]) * (-1 if i in falling else 1) for i in face[1:] + ties]
        D = np.array(moves, dtype=object).reshape(-1, len(A))
        form = (D @ (A + A.T) @ D.T).tolist()
        for group in groups(range(len(moves)), least=1):
            for y in corners(form, group):
                if np.dot([form[group[0]][j] for j in group], y) >= 0:
                    return False
    return True


def verdicts_by_face(A):
    """Map each face with rest points inside it to their verdicts; ... where those may vary."""
    A = np.array([[Fraction(entry) for entry in row] for row in A], dtype=object)
    everyone = range(len(A))
    hulls = {face: corners(A, face) for face in groups(everyone, least=1)}
    found = {}
    for face, hull in hulls.items():
        if not fill(hull):
            continue
        absent = tuple(i for i in everyone if i not in face)
        if len(hull) > 1:
            is_nash = fill(corners(A, face, absent))
            found[face] = (... if is_nash else "unstable", is_nash, False, False)
            continue
        x = np.zeros(len(A), dtype=object)
        x[list(face)] = next(iter(hull))
        rates = A @ x - x @ A @ x
        full = np.diag(rates) + x[:, None] * (A - (A + A.T) @ x)
        J = full[:-1, :-1] - full[:-1, -1:]
        stability = "unstable"
        if is_hurwitz(J, Fraction(1, 10**400)):
            stability = "stable" if is_hurwitz(J, 0) else "marginal"
        ties = tuple(i for i in absent if rates[i] == 0)
        is_nash = max(rates) <= 0
        isolated = not any(fill(hulls[tuple(sorted(face + g))]) for g in groups(ties, least=1))
        found[face] = (stability, is_nash, is_nash and is_ess(A, face, ties), isolated)
    return found
