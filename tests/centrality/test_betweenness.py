from fractions import Fraction
from math import lcm

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaplex
from metaplex.centrality.paths import brandes, hierarchy, phast
from metaplex.centrality.paths.graph import Graph
from metaplex.errors import LimitError
from tests.support.graphs import (
    PAW_EDGES,
    PAW_WEIGHTS,
    by_simplex,
    clustered,
    weighted_graphs,
)
from tests.support.oracle import Oracle


def networkx_betweenness(costs):
    """Scale the costs to whole numbers, so that NetworkX sees equal lengths as exactly equal."""
    scale = lcm(*(Fraction(cost).denominator for cost in costs.values()))
    graph = nx.DiGraph()
    graph.add_weighted_edges_from((*arc, int(cost * scale)) for arc, cost in costs.items())
    return nx.betweenness_centrality(graph, weight="weight", normalized=False)


def igraph_betweenness(costs):
    return igraph.Graph(list(costs), directed=True).betweenness(weights=list(costs.values()))


def as_graph(costs, size):
    arcs = sorted(costs)
    starts = np.searchsorted([tail for tail, _ in arcs], np.arange(size + 1))
    return Graph(
        starts,
        np.array([head for _, head in arcs], np.int32),
        np.array([float(costs[arc]) for arc in arcs]),
    )


def test_on_the_paw_pairs_are_ordered_and_their_ends_do_not_count():
    paw = metaplex.build(PAW_EDGES, PAW_WEIGHTS).centrality("betweenness", dim=0, alpha=0)
    assert paw[["vertices", "value"]].to_numpy().tolist() == [
        [("c",), 4],
        [("a",), 0],
        [("b",), 0],
        [("d",), 0],
    ]


@given(weighted_graphs(), st.sampled_from([0, 1]), st.sampled_from([0, 1]))
def test_agrees_with_networkx_ties_included(graph, dim, alpha):
    edges, weights = graph
    ours = by_simplex(metaplex.build(edges, weights).centrality("betweenness", dim, alpha), "value")
    expected = networkx_betweenness(Oracle(weights, edges).costs(dim, alpha))
    assert ours == pytest.approx(expected, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("max_tenths", [1, 3, 10**6])
@pytest.mark.parametrize(
    "shape", [nx.grid_2d_graph(12, 13), nx.powerlaw_cluster_graph(150, 3, 0.5, seed=1)]
)
def test_phast_agrees_with_networkx_where_tenths_tie_only_within_rounding(shape, max_tenths):
    random = np.random.default_rng(0)
    shape = nx.convert_node_labels_to_integers(shape).to_directed()
    costs = {arc: Fraction(int(random.integers(1, max_tenths + 1)), 10) for arc in shape.edges}
    (ours,) = brandes._component_betweenness(as_graph(costs, len(shape)), None, random)
    assert dict(enumerate(ours)) == pytest.approx(networkx_betweenness(costs), rel=1e-9, abs=1e-12)


def test_steps_too_small_to_change_a_sum_still_give_one_walk():
    path = nx.path_graph(40).to_directed()
    costs = {(u, v): 1e-20 if min(u, v) % 2 else 1.0 for u, v in path.edges}
    (ours,) = brandes._component_betweenness(as_graph(costs, 40), None, np.random.default_rng(0))
    assert ours.tolist() == [2 * node * (39 - node) for node in range(40)]


@pytest.mark.parametrize("orders", [20, 100])
def test_steps_below_the_tolerance_count_alike_in_large_and_small_components(orders):
    random = np.random.default_rng(0)
    shape = nx.powerlaw_cluster_graph(300, 4, 0.8, seed=0).to_directed()
    arrivals = 10 ** random.uniform(0, orders, len(shape))
    graph = as_graph({(tail, head): arrivals[head] for tail, head in shape.edges}, len(shape))
    as_large = brandes._component_betweenness(graph, None, random)
    np.testing.assert_allclose(as_large, brandes._by_dijkstra(graph, len(graph.heads)), rtol=1e-9)


@pytest.mark.parametrize("max_cost", [1, 2, 1000])
def test_a_core_matrix_agrees_with_igraph(monkeypatch, max_cost):
    random = np.random.default_rng(0)
    shape = nx.random_regular_graph(16, 203, seed=0).to_directed()
    costs = {arc: max_cost + int(random.integers(max_cost)) for arc in shape.edges}
    graph = as_graph(costs, len(shape))
    contracted = hierarchy.contract(graph, 26)
    assert len(contracted.core_matrix)
    monkeypatch.setattr(phast, "contract", lambda *_: contracted)
    (ours,) = brandes._component_betweenness(graph, None, random)
    assert ours == pytest.approx(igraph_betweenness(costs), rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("doublings", [0, 2, 24])
def test_large_and_small_components_agree_with_igraph(doublings):
    """Costs are powers of two, so igraph adds them exactly, and many walks tie."""
    random = np.random.default_rng(0)
    large = [nx.grid_2d_graph(30, 31), *(nx.barabasi_albert_graph(451, 8, seed) for seed in (1, 2))]
    shape = nx.disjoint_union_all([*large, nx.path_graph(5), nx.cycle_graph(6)]).to_directed()
    costs = {arc: 2 ** int(random.integers(doublings + 1)) for arc in shape.edges}
    components = np.repeat(np.arange(5), [930, 451, 451, 5, 6])
    ours = brandes.betweenness(as_graph(costs, len(shape)), components, None, 0)
    assert ours == pytest.approx(igraph_betweenness(costs), rel=1e-9, abs=1e-12)


def test_more_walks_than_a_float_can_count_are_refused():
    """Each of 650 layers triples the walks, and 3 ** 648 is beyond 1e308."""
    size = 3 * 650
    pairs = [(u, v) for v in range(3, size) for u in range(v // 3 * 3 - 3, v // 3 * 3)]
    costs = dict.fromkeys([*pairs, *((v, u) for u, v in pairs)], 1)
    with pytest.raises(LimitError, match="too many equally short walks"):
        brandes.betweenness(as_graph(costs, size), np.zeros(size, int), None, 0)


def test_the_estimate_is_close_for_the_top_simplices():
    m = metaplex.build(*clustered(1500))
    exact = m.centrality("betweenness", 0)
    estimate = m.centrality("betweenness", 0, sample=400)
    estimated_values = by_simplex(estimate, "value")
    errors = [
        abs(estimated_values[simplex] / value - 1)
        for simplex, value in by_simplex(exact[:20], "value").items()
    ]
    assert 0 < np.median(errors) < 0.15
    assert estimate["estimate"].all()
