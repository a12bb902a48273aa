"""Whole groups under the rules that need no counts, and the containment that finds them."""

from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import metaplex
from metaplex.network.events import EventList
from metaplex.rules.containment import containing
from tests.support.events import small_events
from tests.support.graphs import by_simplex, close

GRAPH = nx.powerlaw_cluster_graph(60, 6, 0.8, seed=1)
WEIGHTS = {vertex: 1 + vertex % 5 for vertex in GRAPH}


@given(small_events())
def test_containment_agrees_with_pythons_sets(events):
    tables = [np.array([[ord(member) for member in event]], np.int32) for event in events]
    sets = EventList.of_tables(tables)
    found = containing(sets, sets.starts, sets.members, sets.members.astype(np.int64))
    assert sorted(zip(*found, strict=True)) == [
        (row, other_row, sum(map(ord, event)))
        for row, event in enumerate(events)
        for other_row, other in enumerate(events)
        if set(event) <= set(other)
    ]


@pytest.mark.parametrize("max_dim", [1, 2, None])
def test_under_all_they_are_the_maximal_cliques(max_dim):
    m = metaplex.build(list(GRAPH.edges), WEIGHTS, rule="all", max_dim=max_dim)
    cliques = {frozenset(map(str, clique)) for clique in nx.find_cliques(GRAPH) if len(clique) > 2}
    assert max(map(len, cliques)) > 3
    assert set(by_simplex(m.groups(whole=True), "dim")) == cliques


@pytest.mark.parametrize("max_dim", [1, 2, None])
def test_under_the_papers_rule_they_are_the_groups_of_a_build_without_max_dim(max_dim):
    full = metaplex.build(list(GRAPH.edges), WEIGHTS, theta_factor=0.2)
    m = metaplex.build(list(GRAPH.edges), WEIGHTS, theta_factor=0.2, max_dim=max_dim)
    assert full.dim > 2
    pd.testing.assert_frame_equal(m.groups(whole=True), full.groups(), check_dtype=False)


def test_given_groups_share_their_members_weights_equally(tmp_path):
    # c is in two groups, and d in a group and an edge. "a b c" lies in the first.
    file = tmp_path / "groups.txt"
    file.write_text("a b c x y\na b c\nc d e\nd f\n")
    weights = dict.fromkeys("abxyef", 1) | {"c": 4, "d": 6}
    m = metaplex.build(file, weights, input_format="groups", max_dim=2)
    assert by_simplex(m.groups(whole=True), "weight") == close(
        {frozenset("abcxy"): 1 + 1 + 2 + 1 + 1, frozenset("cde"): 2 + 3 + 1}
    )


def test_too_many_faces_are_refused_with_the_reason():
    m = metaplex.build(list(combinations(range(30), 2)), rule="all", max_dim=1, max_simplices=9000)
    with pytest.raises(metaplex.LimitError, match="whole groups need a build without max_dim"):
        m.groups(whole=True)


def test_estimated_events_need_counts():
    with pytest.raises(metaplex.InputError, match="set rule to 'counts'"):
        metaplex.build(list(GRAPH.edges), WEIGHTS).events(estimated=True)
