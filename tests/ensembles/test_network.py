import networkx as nx
import numpy as np
import pandas as pd
import pytest
from common import FRAME, NAMES, NEG, ZEEMAN, assert_identical, games
from hypothesis import given
from scipy import sparse

import replicator as rp

CHAIN = [("grass", "hare"), ("hare", "lynx")]
GRAPH = nx.DiGraph(CHAIN)
ignore_signs = pytest.mark.filterwarnings("ignore:Network ignores the signs")


def pattern(family):
    return family.sample(np.random.default_rng(0)) != 0


@ignore_signs
@given(games(7))
def test_every_form_of_a_web_gives_the_same_family(links):
    family = rp.Network(links, NEG)
    assert (pattern(family) == ((links != 0) | np.eye(len(links), dtype=bool))).all()
    affected = {j: np.flatnonzero(links[:, j]) for j in reversed(range(len(links)))}
    forms = [links != 0, links.tolist(), pd.DataFrame(links), affected]
    forms += [kind(links) for kind in (sparse.csr_array, sparse.dok_array, sparse.coo_matrix)]
    forms += [nx.from_numpy_array(links.T, create_using=k) for k in (nx.DiGraph, nx.MultiDiGraph)]
    assert {rp.Network(form, NEG) for form in forms} == {family}


def test_a_path_is_a_band():
    families = rp.Network(nx.path_graph(9), NEG), rp.Banded(9, 3, NEG)
    assert_identical(*(rp.simulate(family, 20, seed=1) for family in families))


def test_an_arrow_points_to_the_species_that_is_affected():
    graph = nx.DiGraph([("oak", "moss")])
    graph.add_node("loner")
    run = rp.simulate(rp.Network(graph, (-1.5, -0.5)), 400, seed=1)
    assert run.names == ("oak", "moss", "loner")
    oak, moss, loner = run.survival_by_species().value
    assert oak == loner == 1 > moss


@ignore_signs
def test_names_carry_over():
    family = rp.Network(FRAME, NEG)
    assert family.names == NAMES
    assert (pattern(family) == (ZEEMAN + np.eye(3) != 0)).all()
    assert rp.Network(nx.grid_2d_graph(1, 2), NEG).names == ("(0, 0)", "(0, 1)")
    assert rp.Network(nx.Graph([(2, 1)]), NEG).names == ("2", "1")


def test_stored_zeros_are_not_links_and_a_large_web_stays_sparse():
    cancelling = sparse.coo_array(([1, -1, 0], ([0, 0, 1], [1, 1, 0])), shape=(2, 2))
    assert rp.Network(cancelling, NEG) == rp.Network(np.eye(2), NEG)
    assert "99999 links" in repr(rp.Network(sparse.eye_array(100_000, k=1), NEG))


@pytest.mark.parametrize(
    ("links", "message"),
    [
        (np.ones((2, 3)), "square"),
        (sparse.eye_array(2, 3), "square"),
        (sparse.csr_array([[np.nan]]), "finite"),
        ([[np.nan]], "finite"),
        (nx.Graph(), "at least 1"),
        (nx.Graph([(1, "1")]), "repeats the label"),
        ({"oak": "moss"}, "a list of those"),
        ({0: 1}, "a list of those"),
        ("web.csv", "real numbers.*read_matrix"),
        ([], "at least 1"),
        ([("grass", "hare"), ("hare", np.nan)], "real numbers"),
        (GRAPH.nodes, "real numbers"),
    ],
)
def test_bad_links(links, message):
    with pytest.raises((ValueError, TypeError), match=message):
        rp.Network(links, NEG)


@pytest.mark.parametrize(
    "links",
    [
        CHAIN,
        set(CHAIN),
        np.array(CHAIN),
        pd.DataFrame(CHAIN).values,
        iter(CHAIN),
        GRAPH.edges,
        GRAPH.in_edges,
        GRAPH.edges(data=True),
        nx.MultiDiGraph(CHAIN * 2).edges,
        GRAPH.adj,
        nx.to_dict_of_dicts(GRAPH),
        {"grass": {"hare": 0.5}, "hare": {"lynx": 2}},
    ],
    ids=lambda links: type(links).__name__,
)
def test_named_pairs_and_edges_are_the_graph(links):
    assert rp.Network(links, NEG) == rp.Network(GRAPH, NEG)


def test_undirected_edges_run_both_ways():
    graph = nx.Graph(CHAIN)
    for edges in (graph.edges, graph.edges(data=True), nx.MultiGraph(graph).edges):
        assert rp.Network(edges, NEG) == rp.Network(graph, NEG) != rp.Network(GRAPH, NEG)


def test_a_list_of_numbers_stays_a_matrix():
    assert rp.Network([(0, 1), (0, 0)], NEG).entries == ((0, 0), (0, 1), (1, 1))


def test_an_adjacency_table_is_the_transpose_of_its_graph():
    table = nx.to_pandas_adjacency(GRAPH)
    assert (pattern(rp.Network(table, NEG)) == pattern(rp.Network(GRAPH, NEG)).T).all()


class LikeIgraph:
    def to_networkx(self, vertex_attr_hashable):
        return GRAPH


@pytest.mark.parametrize(
    "links",
    [
        pd.DataFrame(CHAIN, columns=["resource", "consumer"]),
        pd.DataFrame(CHAIN).assign(weight=2),
        [(u, v, 0.5) for u, v in CHAIN],
        LikeIgraph(),
    ],
    ids=lambda links: type(links).__name__,
)
def test_the_line_that_a_refusal_offers_works(links):
    with pytest.raises((TypeError, ValueError)) as error:
        rp.Network(links, NEG)
    cured = eval(str(error.value).rpartition("pass ")[2], {"links": links, "pd": pd})
    assert rp.Network(cured, NEG) == rp.Network(GRAPH, NEG)


@pytest.mark.parametrize("graph", [GRAPH, nx.path_graph(3)])
@pytest.mark.parametrize("form", ["dict", "series", "list"])
def test_a_dict_that_may_be_a_table_brings_a_warning_with_a_cure(graph, form):
    links = nx.to_pandas_adjacency(graph).T.to_dict(form)
    with pytest.warns(UserWarning, match="columns of a table") as caught:
        rp.Network(links, NEG)
    cured = eval(str(caught[0].message).rpartition("pass ")[2], {"links": links, "pd": pd})
    assert rp.Network(cured, NEG) == rp.Network(graph, NEG)


def test_names_may_be_mixed_with_numbers():
    with pytest.warns(UserWarning, match="species that its key affects"):
        assert rp.Network({"a": [1, 2], "b": [2, 3]}, NEG).names == ("a", "b", "1", "2", "3")


@pytest.mark.parametrize("kind", [list, sparse.csr_array])
def test_signs_that_would_be_lost_bring_a_warning(kind, recwarn):
    rp.Network(kind([[0, -1], [-1, 0]]), NEG)
    assert not recwarn
    with pytest.warns(UserWarning, match="signs.*'Your own food web'") as caught:
        rp.Network(kind([[0, -1], [1, 0]]), NEG)
    assert caught[0].filename == __file__


def test_a_species_name_does_not_make_a_table_a_graph():
    names = ("adjacency", "nnz")
    assert rp.Network(pd.DataFrame(np.eye(2), names, names), NEG).names == names
