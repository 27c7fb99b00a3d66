"""Who affects whom, from a matrix, a graph or a list of named pairs."""

import os
import warnings
from collections.abc import Iterator, Mapping, Set
from typing import Any

import numpy as np

from replicator._inputs.checks import is_sparse
from replicator._inputs.labels import Names, as_names, names_of
from replicator._inputs.sparse import as_dense_or_sparse


def as_links(links: Any) -> tuple[int, list[Any], Names]:
    """Find the number of species, each pair (i, j) in which j affects i, and the names."""
    if (kind := type(links).__name__).endswith(("EdgeView", "EdgeDataView")):  # From networkx.
        ways = (1,) if kind.startswith(("Out", "In")) else (1, -1)
        return _of_pairs((), [edge[:2][::way] for edge in links for way in ways])
    if isinstance(links, Set | Iterator):
        links = sorted(links, key=str) if isinstance(links, Set) else list(links)
    is_graph = isinstance(links, Mapping) or callable(getattr(links, "adjacency", None))
    if is_graph and not is_sparse(links):  # SciPy's DOK format is a dict.
        return _of_pairs(links, [(u, v) for u in links for v in _affected(links, u)])
    rows = links if isinstance(links, list | tuple | np.ndarray) and np.iterable(links) else [()]
    if all(np.shape(row) == (2,) and all(isinstance(v, str) for v in row) for row in rows):
        return _of_pairs((), rows)
    try:
        matrix = as_dense_or_sparse(links, "links")
    except (TypeError, ValueError) as error:
        raise type(error)(f"{error}; {_cure(links)}") from None
    if matrix.min() < 0 < matrix.max():
        advice = "for predators and prey, see 'A food web' in the tutorial 'Your own ecosystem'"
        warnings.warn(f"Network ignores the signs in links; {advice}", stacklevel=3)
    return matrix.shape[0], np.transpose(matrix.nonzero()).tolist(), names_of(links)


def _cure(links: Any) -> str:
    if isinstance(links, str | os.PathLike):
        return "pass rp.read_matrix(links); for a file of pairs, see the tutorial's 'A food web'"
    if hasattr(links, "to_networkx"):
        return "pass links.to_networkx(vertex_attr_hashable='name')"
    rows = "links.values" if hasattr(links, "iloc") else "links"
    return f"if each row says that u affects v, pass [(str(u), str(v)) for u, v, *_ in {rows}]"


def _affected(graph: Any, u: Any) -> Any:
    """List those whom u affects, and refuse the column of a table."""
    if isinstance(targets := graph[u], str) or not np.iterable(targets):
        raise TypeError("links must map each species to a list of those that it affects")
    found, weights = list(targets), targets.values() if isinstance(targets, dict) else ()
    is_column = len(found) == len(graph) > 1 and not any(isinstance(v, str) for v in found)
    is_column &= isinstance(graph, dict) and (isinstance(u, str) or len({*found}) < len(found))
    if is_column or any(w == 0 or w != w for w in weights):
        raise TypeError("links looks like a table; pass pd.DataFrame(links).fillna(0)")
    return found


def _of_pairs(known: Any, pairs: Any) -> tuple[int, list[tuple[int, int]], Names]:
    nodes = list(dict.fromkeys([*known, *(node for pair in pairs for node in pair)]))
    is_numbered = set(nodes) == set(range(len(nodes)))
    place = {node: i for i, node in enumerate(sorted(nodes) if is_numbered else nodes)}
    names = None if is_numbered else as_names(map(str, nodes), len(nodes), "links")
    return len(nodes), [(place[v], place[u]) for u, v in pairs], names
