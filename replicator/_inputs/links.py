"""Who affects whom, from a matrix, a graph or a list of named pairs."""

import os
from collections.abc import Iterator, Mapping, Set
from typing import Any

import numpy as np

from replicator._inputs.checks import is_sparse
from replicator._inputs.labels import Names, as_names, names_of
from replicator._inputs.sparse import as_dense_or_sparse
from replicator._inputs.warning import warn

Links = tuple[int, list[Any], Names]


def as_links(links: Any) -> Links:
    """Find the number of species, each pair (i, j) in which j affects i, and the names."""
    kind = type(links).__name__
    if kind.endswith(("EdgeView", "EdgeDataView")):  # From networkx.
        is_directed = kind.startswith(("Out", "In"))
        pairs = []
        for u, v, *_ in links:
            pairs += [(u, v)] if is_directed else [(u, v), (v, u)]
        return _of_pairs(pairs)
    if isinstance(links, Set):
        links = sorted(links, key=str)
    elif isinstance(links, Iterator):
        links = list(links)
    is_graph = isinstance(links, Mapping) or callable(getattr(links, "adjacency", None))
    if is_graph and not is_sparse(links):  # SciPy's DOK format is a dict.
        return _of_graph(links)
    is_list = isinstance(links, list | tuple | np.ndarray) and np.iterable(links)
    if is_list and all(map(_is_pair_of_names, links)):
        return _of_pairs(links)
    return _of_matrix(links)


def _is_pair_of_names(row: Any) -> bool:
    return np.shape(row) == (2,) and all(isinstance(name, str) for name in row)


def _of_matrix(links: Any) -> Links:
    try:
        matrix = as_dense_or_sparse(links, "links")
    except (TypeError, ValueError) as error:
        raise type(error)(f"{error}; {_cure(links)}") from None
    if matrix.min() < 0 < matrix.max():
        advice = "for predators and prey, see the tutorial 'Your own food web'"
        warn(f"Network ignores the signs in links; {advice}")
    return matrix.shape[0], np.transpose(matrix.nonzero()).tolist(), names_of(links)


def _cure(links: Any) -> str:
    if isinstance(links, str | os.PathLike):
        return "pass rp.read_matrix(links); for a file of pairs, see 'Your own food web'"
    if hasattr(links, "to_networkx"):
        return "pass links.to_networkx(vertex_attr_hashable='name')"
    rows = "links.values" if hasattr(links, "iloc") else "links"
    return f"if each row says that u affects v, pass [(str(u), str(v)) for u, v, *_ in {rows}]"


def _of_graph(graph: Any) -> Links:
    pairs = []
    may_be_table = False
    for u in graph:
        targets = graph[u]
        if isinstance(targets, str) or not np.iterable(targets):
            raise TypeError("links must map each species to a list of those that it affects")
        affected = list(targets)
        may_be_table |= _has_zero_weight(targets) or _is_column(graph, u, affected)
        pairs += [(u, v) for v in affected]
    if may_be_table:
        warn(
            "each entry of links was read as the species that its key affects, whatever their "
            "weights; if they are the columns of a table, pass pd.DataFrame(links).fillna(0)"
        )
    return _of_pairs(pairs, known=graph)


def _has_zero_weight(targets: Any) -> bool:
    weights = targets.values() if isinstance(targets, dict) else ()
    return any(weight == 0 or weight != weight for weight in weights)  # NaN differs from itself.


def _is_column(graph: Any, u: Any, affected: list[Any]) -> bool:
    """Say if a dict's entry has a number for each species, and these are unlike species."""
    if not isinstance(graph, dict) or len(graph) < 2 or len(affected) != len(graph):
        return False
    if any(isinstance(v, str) for v in affected):
        return False
    return isinstance(u, str) or len(set(affected)) < len(affected)


def _of_pairs(pairs: Any, known: Any = ()) -> Links:
    """List the ``known`` species first, and then the others as they appear."""
    mentioned = [node for pair in pairs for node in pair]
    nodes = list(dict.fromkeys([*known, *mentioned]))
    if set(nodes) == set(range(len(nodes))):
        nodes.sort()
        names = None
    else:
        names = as_names(map(str, nodes), len(nodes), "links")
    place = {node: i for i, node in enumerate(nodes)}
    return len(nodes), [(place[v], place[u]) for u, v in pairs], names
