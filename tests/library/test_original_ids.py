"""Results join back to the user's own ids, or the join is refused."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import metaplex


@pytest.mark.parametrize(
    "nodes",
    [
        [7, "007", 70],
        [(0, 0), (0, 1), (1, 1)],
        [2**53, 2**53 + 1, -1],
        [1.0, 2.5, np.int64(3)],
        [" padded ", "e\u0301", "NA"],
    ],
)
def test_a_graph_gets_its_own_nodes_back(nodes):
    graph = nx.path_graph(nodes)
    m = metaplex.build(graph)
    own = m.original_ids(graph)
    ranks = m.centrality("degree", dim=0, alpha=0).explode("vertices")
    degrees = dict(zip(ranks["vertices"].map(own), ranks["value"], strict=True))
    assert degrees == dict(zip(nodes, [1, 2, 1], strict=True))
    assert nx.utils.edges_equal(nx.relabel_nodes(m.to_networkx(), own).edges, graph.edges)


def test_a_column_with_repeats_gaps_and_other_ids_merges():
    people = pd.DataFrame({"id": [1, 2, 2, None, 3, 99], "name": list("ABbXCZ")})
    m = metaplex.build([(1, 2), (2, 3)])
    degrees = m.graph_degrees()
    degrees["id"] = degrees["vertex"].map(m.original_ids(people["id"]))
    merged = people.merge(degrees, on="id")
    assert merged[["name", "degree"]].to_numpy().tolist() == [
        ["A", 1],
        ["B", 2],
        ["b", 2],
        ["C", 1],
    ]


def test_ids_that_lost_their_zeros_are_refused(write):
    path = write("source,target\n007,7\n7,8\n")
    as_numbers = pd.read_csv(path).to_numpy().ravel()
    with pytest.raises(metaplex.InputError, match=r"lack 1 vertex \('007'\).*leading zeros"):
        metaplex.build(path).original_ids(as_numbers)


def test_two_ids_of_one_vertex_are_refused():
    with pytest.raises(metaplex.InputError, match="7 and '7' are both the vertex '7'"):
        metaplex.build([(7, 8)]).original_ids([7, 8, "7"])
