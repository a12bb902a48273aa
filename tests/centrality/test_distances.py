"""The fast methods, exact and estimated, against SciPy's Dijkstra."""

from contextlib import contextmanager
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csgraph, csr_array, triu

import metaplex
from metaplex.centrality import adjacency, large_facets, sums
from metaplex.centrality.paths import batch, distances, hierarchy, phast
from metaplex.centrality.paths.graph import Graph
from metaplex.runtime import progress
from tests.support import datasets
from tests.support.graphs import (
    body,
    by_simplex,
    close,
    clustered,
)

SHAPES = {
    "path": nx.path_graph,
    "star": lambda n: nx.star_graph(n - 1),
    "complete": lambda n: nx.complete_graph(min(n, 60)),
    "grid": lambda n: nx.grid_2d_graph(2 + n // 15, 15),
    "expander": lambda n: nx.random_regular_graph(6, n + 6, seed=n),
    "clustered": lambda n: nx.powerlaw_cluster_graph(n + 4, 4, 0.8, seed=n),
    "ring": lambda n: nx.watts_strogatz_graph(n + 12, 12, 0),
    "bipartite": lambda n: nx.complete_bipartite_graph(9, n),
}


def with_random_costs(shape, orders, seed):
    """Give a graph step costs 1 / (S(i, j) a(j)), and return it as a SciPy matrix and a `Graph`.

    The weights span `orders` orders of magnitude. With None they are 1 or 2, so many walks tie.
    """
    random = np.random.default_rng(seed)

    def draw_weights(size):
        if orders is None:
            return random.integers(1, 3, size) * 1.0
        return 10 ** random.uniform(0, orders, size)

    strengths = triu(nx.to_scipy_sparse_array(shape, dtype=float))
    strengths.data = draw_weights(strengths.nnz)
    costs = csr_array(strengths + strengths.T)
    costs.data = 1 / (costs.data * draw_weights(len(shape))[costs.indices])
    costs.indices, costs.indptr = costs.indices.astype(np.int32), costs.indptr.astype(np.int32)
    return costs, Graph(costs.indptr.astype(np.int64), costs.indices.copy(), costs.data.copy())


def scipy_sums(costs):
    """Return each node's farness and harmonic sum."""
    lengths = np.ma.masked_invalid(csgraph.dijkstra(costs))
    farness = lengths.sum(axis=1).filled(0)
    harmonic = (1 / np.ma.masked_equal(lengths, 0)).sum(axis=1).filled(0)
    return [farness, harmonic]


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=20)
@given(st.integers(2, 400), st.sampled_from([0, 0.01, None, 3, 12]), st.integers(0, 999))
def test_every_shape_agrees_with_scipy(shape, size, orders, seed):
    costs, graph = with_random_costs(SHAPES[shape](size), orders, seed)
    np.testing.assert_allclose(distances.component_sums(graph), scipy_sums(costs), rtol=1e-9)


@pytest.mark.parametrize("orders", [0, 12])
def test_many_components_of_all_sizes(orders):
    parts = [SHAPES["clustered"](1100), SHAPES["grid"](1200), *map(nx.path_graph, range(1, 30))]
    joined = nx.disjoint_union_all(parts)
    shuffled = nx.Graph()
    shuffled.add_nodes_from(np.random.default_rng(0).permutation(len(joined)).tolist())
    shuffled.add_edges_from(joined.edges)
    costs, graph = with_random_costs(shuffled, orders, 0)
    ours = distances.distance_sums(graph, csgraph.connected_components(costs)[1])
    np.testing.assert_allclose(ours, scipy_sums(costs), rtol=1e-9)


@settings(max_examples=20)
@given(
    st.lists(st.tuples(st.sampled_from(list(SHAPES)), st.integers(2, 200)), min_size=1, max_size=5),
    st.sampled_from([0, 0.01, None, 3, 12]),
    st.integers(0, 999),
)
def test_a_batch_of_components_agrees_with_scipy(parts, orders, seed):
    joined = nx.disjoint_union_all(SHAPES[shape](size) for shape, size in parts)
    costs, graph = with_random_costs(joined, orders, seed)
    ours = distances.distance_sums(graph, csgraph.connected_components(costs)[1])
    np.testing.assert_allclose(ours, scipy_sums(costs), rtol=1e-9)


def test_a_batch_gives_up_on_a_component_that_relaxes_badly():
    costs, graph = with_random_costs(nx.grid_2d_graph(45, 45), 0.01, 0)
    whole = batch.Batch(graph, np.array([0, graph.size]), np.array([graph.size]))
    assert np.isnan(batch.sums_of(whole)).all()
    ours = distances.distance_sums(graph, np.zeros(graph.size, int))
    np.testing.assert_allclose(ours, scipy_sums(costs), rtol=1e-9)


@pytest.mark.parametrize("searches", [1, 30, 10**6])
def test_any_amount_of_contraction_gives_the_same_sums(searches):
    costs, graph = with_random_costs(SHAPES["expander"](500), 0.5, 0)
    contracted = hierarchy.contract(graph, searches)
    expected = np.array(scipy_sums(costs))[:, contracted.nodes[contracted.sources]]
    np.testing.assert_allclose(phast.sums_from(contracted, 0, graph.size), expected, rtol=1e-9)


@pytest.mark.parametrize("orders", [0, None, 0.5, 12])
def test_a_core_matrix_gives_the_same_sums_in_both_directions(orders):
    costs, graph = with_random_costs(nx.random_regular_graph(24, 301, seed=0), orders, 0)
    if orders == 12:  # So wide a range would let the graph contract whole.
        costs, graph = with_light_leaves(24, 301)
    contracted = hierarchy.contract(graph, 40)
    assert len(contracted.core_matrix)
    for directed, lengths in ((contracted, costs), (contracted.reversed(), costs.T)):
        expected = np.array(scipy_sums(lengths))[:, directed.nodes[directed.sources]]
        np.testing.assert_allclose(phast.sums_from(directed, 0, graph.size), expected, rtol=1e-9)


def with_light_leaves(degree, size):
    """A regular graph with costs near 1e-12, and a leaf on every node at costs of up to 1e12."""
    shape = nx.random_regular_graph(degree, size, seed=0)
    shape.add_edges_from((node, size + node) for node in range(size))
    costs, _ = with_random_costs(shape, 0.5, 0)
    scales = np.append(np.full(size, 1e-12), np.geomspace(1, 1e12, size))
    costs.data *= scales[costs.indices]
    return costs, Graph(costs.indptr.astype(np.int64), costs.indices.copy(), costs.data.copy())


def test_components_that_a_batch_gave_up_on_are_solved_side_by_side(monkeypatch):
    monkeypatch.setattr(batch, "sums_of", lambda part: np.full((2, part.sizes.sum()), np.nan))
    joined = nx.disjoint_union_all(SHAPES["clustered"](size) for size in (150, 60, 50, 40))
    costs, graph = with_random_costs(joined, 3, 0)
    ours = distances.distance_sums(graph, csgraph.connected_components(costs)[1])
    np.testing.assert_allclose(ours, scipy_sums(costs), rtol=1e-9)


def test_a_component_that_workers_share_agrees_with_scipy(monkeypatch):
    monkeypatch.setattr(distances, "_MIN_SHARED_NODES", 100)
    joined = nx.disjoint_union_all(SHAPES["clustered"](size) for size in (333, 40, 30))
    costs, graph = with_random_costs(joined, 3, 0)
    ours = distances.distance_sums(graph, csgraph.connected_components(costs)[1])
    np.testing.assert_allclose(ours, scipy_sums(costs), rtol=1e-9)


def step_costs(m, dim, alpha):
    costs = m.adjacency(dim, weighted=True)
    weights = m.simplices(dim)["weight"].to_numpy()
    costs.data = (costs.data * weights[costs.indices]) ** -float(alpha)
    costs.indices, costs.indptr = costs.indices.astype(np.int32), costs.indptr.astype(np.int32)
    return costs


def scipy_measures(m, dim, alpha):
    """Return each ranked simplex's closeness and harmonic centrality, by its vertices."""
    simplices = m.simplices(dim)
    farness, harmonic = scipy_sums(step_costs(m, dim, alpha))
    ranked = simplices.assign(farness=farness, harmonic=harmonic)[farness > 0]
    ranked["closeness"] = 1 / ranked["farness"]
    return {measure: by_simplex(ranked, measure) for measure in ("closeness", "harmonic")}


@pytest.mark.parametrize("gives_up", [False, True])
@pytest.mark.parametrize(("alpha", "orders"), [(0, 1), (1, 0), (0.5, 1), (1, 40)])
def test_walks_through_facet_nodes_agree_with_scipy(monkeypatch, alpha, orders, gives_up):
    """Two chains of overlapping teams, a team too small for a batch, and a lone triangle."""
    chains = [range(first, first + 7) for first in (0, 4, 7, 11, 14, 30, 33)]
    teams = [*chains, range(50, 55), range(60, 63)]
    edges = sorted({pair for team in teams for pair in combinations(team, 2)})
    weights = 10 ** np.random.default_rng(0).uniform(0, orders, 63)
    m = metaplex.build(edges, pd.Series(weights), rule="all", max_dim=4)
    batches = []
    original = batch.sums_of

    def record(batched, *shares):
        found = original(batched, *shares)
        if (np.diff(batched.bounds) == batched.sizes).all():
            return found
        batches.append(np.isfinite(found).all())
        return found * np.nan if gives_up else found

    monkeypatch.setattr(batch, "sums_of", record)
    for measure, expected in scipy_measures(m, 2, alpha).items():
        ours = by_simplex(m.centrality(measure, 2, alpha), "value")
        assert ours == pytest.approx(expected, rel=1e-9, abs=0)
    assert batches == [True]


@contextmanager
def eliminating_all():
    """Let every component with a facet be eliminated, however small."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(large_facets, "_MIN_WORK_TO_ELIMINATE", 0)
        patch.setattr(large_facets, "_MIN_FACET_SIZE", 1)
        patch.setattr(large_facets, "_MAX_FACETS_PER_SIMPLEX", 0)
        patch.setattr(distances, "_MIN_BATCH_NODES", 2)
        patch.setattr(distances, "_MIN_SHARED_NODES", batch.MAX_NODES)
        yield


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=8)
@given(st.integers(2, 40), st.integers(0, 1), st.sampled_from([0, 0.5, 1]), st.integers(0, 3))
def test_elimination_agrees_with_scipy_and_networkx(shape, size, dim, alpha, orders):
    graph = nx.convert_node_labels_to_integers(SHAPES[shape](min(size, 8) if dim else size))
    weights = 10 ** np.random.default_rng(size).uniform(0, orders, len(graph))
    m = metaplex.build(list(graph.edges), pd.Series(weights), rule="all", max_dim=2)
    dim = min(dim, m.dim - 1)
    incidence, components = m._scorer.incidence(dim), m._scorer.components(dim)
    steps = adjacency.step_costs(incidence, alpha)
    with eliminating_all():
        both_sums = large_facets.distance_sums(incidence, alpha, components)
        betweenness = large_facets.betweenness(incidence, alpha, components, steps)
    costs = step_costs(m, dim, alpha)
    ranked = np.diff(costs.indptr) > 0
    np.testing.assert_allclose(both_sums[:, ranked], np.array(scipy_sums(costs))[:, ranked], 1e-9)
    if alpha == 0 or orders:  # NetworkX misses the ties that hold only within rounding.
        walks = nx.from_scipy_sparse_array(costs, create_using=nx.DiGraph)
        expected = pd.Series(nx.betweenness_centrality(walks, normalized=False, weight="weight"))
        np.testing.assert_allclose(betweenness[ranked], expected[ranked], rtol=1e-9, atol=1e-9)


def test_a_component_that_needs_too_many_shortcuts_is_left_to_other_methods():
    """A chain of teams with over 1,024 members, and teams that are drawn at random."""
    random = np.random.default_rng(0)
    chain = [range(first, first + 7) for first in range(0, 1400, 4)]
    drawn = [(2000 + random.choice(1200, 7, replace=False)).tolist() for _ in range(600)]
    weights = pd.Series(random.lognormal(0, 1, 3200))
    m = metaplex.build(simplices=[*chain, *drawn], vertices=weights)
    plain = m.derive().centrality("betweenness", 0)
    with eliminating_all():
        eliminated = large_facets.distance_sums(m._scorer.incidence(0), 1, m._scorer.components(0))
        harmonic, betweenness = m.centrality("harmonic", 0), m.centrality("betweenness", 0)
    assert np.isfinite(eliminated[0]).tolist() == (np.arange(3200) < 1403).tolist()
    expected = scipy_measures(m, 0, 1)["harmonic"]
    assert by_simplex(harmonic, "value") == pytest.approx(expected, rel=1e-9)
    assert by_simplex(betweenness, "value") == pytest.approx(by_simplex(plain, "value"), rel=1e-9)


def test_walks_that_overflow_in_part_of_an_eliminated_component_are_refused():
    """Each layer triples the walks, and 3 ** 700 is beyond a float."""
    m = metaplex.build(simplices=[range(first, first + 6) for first in range(0, 2100, 3)])
    steps = adjacency.step_costs(m._scorer.incidence(0), 0)
    with eliminating_all(), pytest.raises(metaplex.LimitError, match="too many equally short"):
        large_facets.betweenness(m._scorer.incidence(0), 0, m._scorer.components(0), steps)


def test_a_graph_that_relaxes_badly_falls_back_to_dijkstra(monkeypatch):
    monkeypatch.setattr(hierarchy, "_MAX_PASSES", 0)
    costs, graph = with_random_costs(SHAPES["expander"](300), 0.5, 0)
    assert phast.prepare(graph, graph.size) is None
    np.testing.assert_allclose(distances.component_sums(graph), scipy_sums(costs), rtol=1e-9)


@pytest.mark.parametrize("alpha", [0, 0.5])
def test_the_thread_count_changes_no_digit(monkeypatch, alpha):
    tables = []
    for threads in ("1", "5"):
        monkeypatch.setenv("METAPLEX_THREADS", threads)
        tables.append(metaplex.build(*clustered(3000)).centrality("harmonic", 0, alpha))
    assert tables[0].equals(tables[1])


def test_closeness_and_harmonic_share_one_pass():
    m = metaplex.build(*clustered(300))
    stages = []
    with progress.watching(lambda stage, *_: stages.append(stage)):
        m.centrality("closeness")
        assert distances.STAGE in stages
        stages.clear()
        m.centrality("harmonic")
        m.centrality("closeness", order="asc")
    assert stages == []


@pytest.mark.parametrize("measure", ["closeness", "harmonic"])
@pytest.mark.parametrize("alpha", [0, 1])
def test_an_estimate_is_close_seeded_and_marked(measure, alpha):
    m = metaplex.build(*clustered(3000))
    exact = m.centrality(measure, 0, alpha)
    estimate = m.centrality(measure, 0, alpha, sample=256)
    truth = by_simplex(exact, "value")
    errors = [
        abs(value / truth[simplex] - 1) for simplex, value in by_simplex(estimate, "value").items()
    ]
    assert 0 < np.median(errors) < 0.03
    assert estimate["estimate"].all()
    assert "estimate" not in exact
    assert estimate.equals(
        metaplex.build(*clustered(3000)).centrality(measure, 0, alpha, sample=256)
    )
    assert not estimate.equals(m.centrality(measure, 0, alpha, sample=256, seed=1))
    assert by_simplex(m.centrality(measure, 0, alpha, sample=10**6), "value") == close(truth)


@pytest.mark.thorough
@pytest.mark.parametrize("through_cofaces", [False, True])
@pytest.mark.parametrize(("dim", "alpha"), [(0, 1), (1, 0.5), (1, 0)])
def test_an_estimate_has_the_true_top_k_with_its_true_values(
    monkeypatch, through_cofaces, dim, alpha
):
    coface_results = []
    original = sums.estimate_through_cofaces

    def record(*arguments):
        coface_results.append(original(*arguments))
        return coface_results[-1]

    monkeypatch.setattr(sums, "MANY_PAIRS", 1 if through_cofaces else np.inf)
    monkeypatch.setattr(sums, "estimate_through_cofaces", record)
    edges, weights = clustered(1500 if dim == 0 else 500)
    edges += [(-1, -2), (-2, -3), (-1, -3)]  # A second, small component.
    weights |= dict.fromkeys((-1, -2, -3), 1)
    m = metaplex.build(edges, weights, rule="all", max_dim=3)
    simplices = m.simplices(dim)
    costs = m.adjacency(dim, weighted=True)
    costs.data = (costs.data * simplices["weight"].to_numpy()[costs.indices]) ** -float(alpha)
    costs.indices, costs.indptr = costs.indices.astype(np.int32), costs.indptr.astype(np.int32)
    truth = by_simplex(simplices.assign(value=scipy_sums(costs)[1]), "value")
    estimate = by_simplex(m.centrality("harmonic", dim, alpha, sample=400), "value")
    assert [result is not None for result in coface_results] == [True] * through_cofaces
    assert list(estimate.values())[98] >= sorted(truth.values())[-100] * (1 - 1e-9)
    assert list(estimate.values())[:100] == close([truth[simplex] for simplex in estimate][:100])
    assert 0 < np.median([abs(value / truth[key] - 1) for key, value in estimate.items()]) < 0.05


@pytest.mark.parametrize(("unit", "lightest"), [(1e-60, 1), (1e60, 1), (1, 1e-45)])
def test_an_estimate_through_the_cofaces_takes_weights_beyond_float32(monkeypatch, unit, lightest):
    monkeypatch.setattr(sums, "MANY_PAIRS", 1)
    edges, weights = clustered(1500)
    weights = {v: w * unit * (1 if v % 50 else lightest) for v, w in weights.items()}
    m = metaplex.build(edges, weights, rule="all", max_dim=2)
    for measure in ("closeness", "harmonic"):
        truth = by_simplex(m.centrality(measure, 0), "value")
        estimate = by_simplex(m.centrality(measure, 0, sample=400), "value")
        errors = np.array([abs(value / truth[key] - 1) for key, value in estimate.items()])
        assert errors[:20].max() < 1e-9
        assert np.median(errors) < 0.05


@pytest.mark.parametrize("seed", range(3))
def test_an_estimate_finds_the_middle_of_a_long_chain(seed):
    size = 8001
    weights = pd.Series(np.random.default_rng(0).uniform(1, 2, size))
    m = metaplex.build([(v, v + 1) for v in range(size - 1)], weights)
    truth = m.centrality("closeness", 0, limit=20)
    estimate = m.centrality("closeness", 0, limit=20, sample=128, seed=seed)
    assert by_simplex(estimate, "value") == close(by_simplex(truth, "value"))


def test_walks_too_long_for_the_cofaces_are_estimated_from_the_listed_pairs(monkeypatch):
    order = np.random.default_rng(0).permutation(3000).tolist()
    chain = [(u, v) for step in (1, 2) for u, v in zip(order, order[step:], strict=False)]
    tables = []
    for pairs in (1, np.inf):
        monkeypatch.setattr(sums, "MANY_PAIRS", pairs)
        tables.append(metaplex.build(chain, rule="all").centrality("harmonic", sample=64))
    assert tables[0].equals(tables[1])


def test_an_estimate_is_marked_and_stored_apart_over_rest(api, cypher):
    build = api.create("estimated", body(*clustered(800)))["build"]
    written = api.send("estimated", "/centralities", measure="harmonic", dim=0, sample=64, seed=3)
    assert written["property"] == "harmonic_a100_estimate"
    exact = "MATCH (s:Simplex {build: $b}) RETURN count(s.harmonic_a100) AS n"
    assert cypher(exact, b=build) == [{"n": 0}]
    page = api.get("estimated", "/centralities/harmonic", dim=0, sample=64, seed=3, limit=20)
    assert (page["estimate"], page["items"]) == ({"sample": 64, "seed": 3}, written["top"])
    later_page = dict(dim=0, sample=64, offset=400)
    pages = [
        api.get("estimated", "/centralities/harmonic", **later_page, seed=seed) for seed in (3, 0)
    ]
    assert pages[0]["items"] != pages[1]["items"]
    assert "estimate" not in api.get("estimated", "/centralities/harmonic", dim=0)


@pytest.mark.parametrize("name", ["twitch", "enron", "astro", "facebook"])
@pytest.mark.slow
def test_real_networks_have_the_independently_computed_values(data, name):
    m = metaplex.build(**datasets.network(data, name))
    for reference in datasets.expected(data, name)["edges_alpha_1"]:
        for measure in ("degree", "closeness", "harmonic"):
            row = m.centrality(measure, simplex=reference["vertices"]).iloc[0]
            assert (row.value, row.component_size) == (
                close(reference[measure]),
                reference["component_size"],
            )
