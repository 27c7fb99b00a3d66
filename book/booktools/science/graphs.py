"""The links of the first realizations of an ensemble, and what can be counted on them."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import block_diag, coo_array
from scipy.sparse.csgraph import connected_components

import replicator as rp
from booktools.running import former
from booktools.running.lab import Flags, stacks_of
from booktools.science.measures import Measure, mean

SAMPLE = 1000  # The realizations whose graphs are examined, unless more are asked for.


def links(run: rp.Ensemble, count: int | None = SAMPLE) -> Flags:
    """Mark [r, i, j] where species j affects another species i in realization r."""
    matrices = stacks_of(run, count)[0]
    return (matrices != 0) & ~np.eye(matrices.shape[1], dtype=bool)


class Tally(NamedTuple):
    """Each species' harmful links, in each realization; all of shape (R, N)."""

    enemies: NDArray[np.int64]  # The others that harm it.
    victims: NDArray[np.int64]  # The others that it harms.


def tally(run: rp.Ensemble) -> Tally:
    """Count the enemies and the victims of every species of an ensemble."""
    A, _ = stacks_of(run)
    is_harm = (A < 0) & ~np.eye(A.shape[1], dtype=bool)
    return Tally(enemies=is_harm.sum(axis=2), victims=is_harm.sum(axis=1))


def _parts(graphs: Flags) -> NDArray[np.int64]:
    """Count the groups, in each graph, within which every species can reach every other."""
    labels = connected_components(block_diag(list(map(coo_array, graphs))), connection="strong")[1]
    return np.array([len(set(row)) for row in labels.reshape(len(graphs), -1).tolist()])


def is_whole(run: rp.Ensemble) -> Flags:
    """Say in which realizations every species affects every other, directly or through others."""
    return _parts(links(run)) == 1


def survivors_if_whole(run: rp.Ensemble) -> Measure:
    """Average the survivors over the realizations that are whole."""
    whole = is_whole(run)
    return mean(run, whole * run.survivor_counts[: len(whole), -1]) / mean(run, whole)


def most_strangers(linked: Flags) -> int:
    """Find α, the size of the largest set of species with no link between any two."""
    # Sets of species are the bits of an integer.
    neighbours = [sum(1 << j for j in np.flatnonzero(row).tolist()) for row in linked | linked.T]

    @cache
    def best(left: int) -> int:
        if not left:
            return 0
        rivals = {
            i: (neighbours[i] & left).bit_count() for i in range(len(linked)) if left >> i & 1
        }
        loner, hub = min(rivals, key=rivals.__getitem__), max(rivals, key=rivals.__getitem__)
        if rivals[loner] <= 1:  # Taking it excludes at most one other, so it is never a mistake.
            return 1 + best(left & ~(neighbours[loner] | 1 << loner))
        return max(best(left & ~(1 << hub)), 1 + best(left & ~(neighbours[hub] | 1 << hub)))

    return best((1 << len(linked)) - 1)


def independence_number(run: rp.Ensemble, count: int = 200) -> Measure:
    """Average α over the first ``count`` realizations."""
    graphs = links(run, count)
    distinct = {graph.tobytes(): graph for graph in graphs}
    sizes = {key: most_strangers(graph) for key, graph in distinct.items()}
    return mean(run, [sizes[graph.tobytes()] for graph in graphs])


def linked_survivors(run: rp.Ensemble) -> Measure:
    """Find the share of survivors that are linked to another survivor."""
    directed, alive = links(run), run.survived[:SAMPLE]
    linked = (directed | directed.transpose(0, 2, 1)) & alive[:, :, None] & alive[:, None, :]
    return mean(run, linked.any(axis=2).sum(axis=1)) / mean(run, alive.sum(axis=1))


former.keep_names(__name__)
