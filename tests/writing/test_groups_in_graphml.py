"""GraphML carries the groups as plain attributes, which is all that Gephi reads."""

import networkx as nx

import metaplex
from tests.support.graphs import BOWTIE_EDGES, BOWTIE_WEIGHTS


def exported(m, tmp_path):
    m.export(tmp_path / "out.graphml")
    return nx.read_graphml(tmp_path / "out.graphml")


def of_groups(attributes):
    return {name: value for name, value in attributes.items() if name.startswith("group")}


def test_whole_groups_above_max_dim_with_their_counts(tmp_path):
    events = [list("abcde"), list("efg"), list("efg"), list("gh")]
    graph = exported(metaplex.build(events, rule="observed", max_dim=1), tmp_path)
    assert dict(graph.nodes(data="groups")) == {
        **dict.fromkeys("abcd", "2"), "e": "1 2", "f": "1", "g": "1", "h": None,
    }  # fmt: skip
    assert [graph.nodes[vertex]["memberships"] for vertex in "aeh"] == [1, 2, 0]
    assert of_groups(graph.edges["a", "e"]) == {"group": 2, "group_size": 5, "group_count": 1}
    assert of_groups(graph.edges["e", "f"]) == {"group": 1, "group_size": 3, "group_count": 2}
    assert of_groups(graph.edges["g", "h"]) == {}


def test_facets_under_the_papers_rule_and_a_proof_under_counts(tmp_path):
    graph = exported(metaplex.build(BOWTIE_EDGES, BOWTIE_WEIGHTS, rule="all"), tmp_path)
    assert dict(graph.nodes(data="group")) == {"a": 1, "b": 1, "m": 1, "x": 2, "y": 2}
    edges = [("Ann", "Bo", 4), ("Ann", "Cy", 3), ("Bo", "Cy", 2)]
    m = metaplex.build(edges, {"Ann": 5, "Bo": 4, "Cy": 3}, rule="counts")
    ann = exported(m, tmp_path).nodes["Ann"]
    assert (ann["group_at_least"], ann["group_probability"]) == (2, 1)


def test_with_no_edge(tmp_path):
    assert exported(metaplex.build([], {"a": 1}), tmp_path).nodes["a"]["memberships"] == 0
