"""Betweenness in a directed graph, by Brandes's (2001) accumulation.

From one source, an arc is tight if it lies on a shortest walk. Walks are counted forwards along
the tight arcs, and dependencies are accumulated backwards. In a large component all of this is done
for `WIDTH` sources at a time, with distances from PHAST (`dependencies.py`).
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from metaplex.centrality.paths import dijkstra, distances, phast
from metaplex.centrality.paths.contraction import prune
from metaplex.centrality.paths.dependencies import TIE_FACTOR, Dependencies
from metaplex.centrality.paths.dijkstra import run_search
from metaplex.centrality.paths.elimination import Components, eliminate
from metaplex.centrality.paths.graph import Graph, invert_permutation
from metaplex.centrality.paths.hierarchy import Hierarchy
from metaplex.centrality.paths.lanes import WIDTH, new_table
from metaplex.errors import LimitError
from metaplex.runtime.arrays import TOLERANCE, Floats, Ints, bare_kernel
from metaplex.runtime.parallel import blocks_of, run_blocks, using
from metaplex.settings import Workers

STAGE = "Counting shortest walks"
_ARCS_PER_BLOCK = 20_000_000


class _Accumulator(NamedTuple):
    """Scratch space for one source at a time, and the totals of all of them."""

    positions: Ints
    """Each node's place in Dijkstra's order."""
    tight_tails: Ints
    tight_heads: Ints
    walk_counts: Floats
    """The number of shortest walks from the source to each node."""
    shares: Floats
    """A node's dependency over its walk count."""
    totals: Floats


def betweenness(graph: Graph, components: Ints, sample: int | None, seed: int) -> Floats:
    """Return exact values, or scale up from `sample` uniform sources in each large component."""
    random = np.random.default_rng(seed)
    solve_large = partial(_component_betweenness, sample=sample, random=random)
    in_turn = sample is not None
    values = distances.map_components(graph, components, solve_large, _by_dijkstra, in_turn)
    return _without_overflow(values[0, :])


def _without_overflow(values: Floats) -> Floats:
    if not np.isfinite(values).all():
        raise LimitError("There are too many equally short walks to count. Use an alpha above 0.")
    return values


def _component_betweenness(graph: Graph, sample: int | None, random: np.random.Generator) -> Floats:
    """Return one connected graph's values, as an array of one row."""
    source_count = min(sample or graph.size, graph.size)
    sources = np.arange(graph.size)
    if sample:
        sources = np.sort(random.choice(graph.size, source_count, replace=False))
    scale = graph.size / source_count
    prepared = phast.prepare(graph, source_count)
    if prepared is None:
        return _by_dijkstra(graph, len(graph.heads), sources) * scale
    return _by_phast(graph, prepared, sources)[None] * scale


def by_elimination(shared: tuple[Graph, Components], start: int, stop: int) -> Floats:
    """Return the values in the components `start` up to `stop`. NaN marks those given up."""
    graph, (factors, all_simplices, bounds, max_steps) = shared
    numbers = np.empty(graph.size, np.int32)
    parts = []
    for index in range(start, stop):
        simplices = all_simplices[bounds[index] : bounds[index + 1]]
        ordered, up, down = eliminate(factors, simplices, numbers, max_steps[index])
        if not len(ordered):
            parts.append(np.full(len(simplices), np.nan))
            continue
        nodes = np.arange(len(ordered), dtype=np.int32)
        no_core = up.subgraph(nodes[:0], nodes)
        hierarchy = Hierarchy(nodes, no_core, up, down, nodes, new_table(0))
        with using(Workers(1)):
            prepared = phast.Prepared(hierarchy, len(nodes))
            values = _by_phast(graph.subgraph(ordered, numbers), prepared, nodes)
        parts.append(_without_overflow(values)[numbers[simplices]])
    return np.concatenate(parts)


def _by_phast(graph: Graph, prepared: phast.Prepared, sources: Ints) -> Floats:
    """Return the summed dependencies of `hierarchy.sources[sources]`."""
    hierarchy = prepared.hierarchy
    numbers = invert_permutation(hierarchy.nodes)
    # No distance exceeds the sum of all costs, so an arc that is beaten by this much never ties.
    pruned = prune(graph.subgraph(hierarchy.nodes, numbers), 2 * TOLERANCE * graph.costs.sum())
    shared = graph, pruned.reversed(), hierarchy, hierarchy.sources[sources]
    block_size = min(prepared.block_size, WIDTH * max(1, _ARCS_PER_BLOCK // len(pruned.heads)))
    parts = run_blocks(_phast_block, shared, blocks_of(len(sources), block_size), STAGE)
    return sum(parts, np.zeros(graph.size))[numbers]


def _by_dijkstra(graph: Graph, arcs_per_search: int, sources: Ints | None = None) -> Floats:
    """Return the dependencies of some sources, by default all, summed into an array of one row."""
    if sources is None:
        sources = np.arange(graph.size)
    blocks = blocks_of(len(sources), distances.sources_per_block(arcs_per_search))
    parts = run_blocks(_dijkstra_block, (graph, sources), blocks, STAGE)
    return sum(parts, np.zeros(graph.size))[None]


def _dijkstra_block(shared: tuple[Graph, Ints], start: int, stop: int) -> Floats:
    graph, all_sources = shared
    sources = all_sources[start:stop].astype(np.int64)
    positions = np.empty(graph.size, np.int32)
    tails, heads = np.empty((2, len(graph.heads)), np.int32)
    accumulator = _Accumulator(positions, tails, heads, *np.zeros((3, graph.size)))
    _search_and_accumulate(graph, sources, dijkstra.new_search(graph.size), accumulator)
    return accumulator.totals


def _phast_block(shared: tuple[Graph, Graph, Hierarchy, Ints], start: int, stop: int) -> Floats:
    """Only `graph` has the original numbers. The totals have those of the hierarchy."""
    graph, incoming, hierarchy, all_sources = shared
    search = phast.PhastSearch(hierarchy)
    dependencies = Dependencies(incoming)
    left_out = []
    for first in range(start, stop, WIDTH):
        sources = all_sources[first : min(first + WIDTH, stop)]
        search.run(sources)
        left_out += dependencies.add(sources, search.table)
    if not left_out:
        return dependencies.totals
    # Steps below the tolerance can make the tight arcs form a cycle. Dijkstra's order breaks it.
    # Among equal distances that order follows the order of the arcs, which pruning has changed.
    retried = _dijkstra_block((graph, hierarchy.nodes[left_out]), 0, len(left_out))
    return dependencies.totals + retried[hierarchy.nodes]


@bare_kernel
def _search_and_accumulate(
    graph: Graph, sources: Ints, search: dijkstra.Search, accumulator: _Accumulator
) -> None:
    """Run Dijkstra from each source. A tight arc must follow its order, so none forms a cycle."""
    starts, heads, costs = graph
    distance_to, order, _ = search
    positions, tight_tails, tight_heads, walk_counts, shares, totals = accumulator
    for source in sources:
        reached = run_search(graph, source, search)
        for position in range(reached):
            positions[order[position]] = position
        walk_counts[source] = 1.0
        count = 0
        for node in order[:reached]:
            for arc in range(starts[node], starts[node + 1]):
                head = heads[arc]
                is_tight = distance_to[node] + costs[arc] < distance_to[head] * TIE_FACTOR
                if is_tight and positions[node] < positions[head]:
                    walk_counts[head] += walk_counts[node]
                    tight_tails[count], tight_heads[count] = node, head
                    count += 1
        for arc in range(count - 1, -1, -1):
            head = tight_heads[arc]
            shares[tight_tails[arc]] += shares[head] + 1 / walk_counts[head]
        shares[source] = 0.0
        for node in order[:reached]:
            totals[node] += walk_counts[node] * shares[node]
            distance_to[node] = np.inf
            walk_counts[node] = 0.0
            shares[node] = 0.0
