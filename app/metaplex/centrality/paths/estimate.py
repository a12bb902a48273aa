"""Estimated farness and harmonic sums, from backward searches to a sample of targets.

Weights span many orders of magnitude, so a few targets carry most of either sum, and a uniform
sample would miss them. Three things keep the error down, and leave both sums unbiased:

- Importance sampling. A target's probability grows with its distance from a hub, which matters to
  farness, and with the inverse of that distance, which matters to the harmonic sum. Each term is
  divided by its probability (the Horvitz-Thompson estimator).
- A control variate. Farness is estimated as the difference from the hub's, which is known.
- For the harmonic sum, each source's nearest few targets are counted in full. It stays unbiased
  even if their distances are only upper bounds.

Afterwards `top_k.py` makes the highest rows exact.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from metaplex.centrality.paths import dijkstra, distances, phast, top_k
from metaplex.centrality.paths.cofaces import Cofaces, CofaceSearch
from metaplex.centrality.paths.distances import FARNESS, HARMONIC
from metaplex.centrality.paths.graph import Graph, invert_permutation
from metaplex.centrality.paths.heap import pop, push
from metaplex.centrality.paths.hierarchy import Hierarchy, find_hub
from metaplex.centrality.paths.lanes import WIDTH
from metaplex.runtime.arrays import Floats, Ints, kernel
from metaplex.runtime.parallel import blocks_of, run_blocks

_NEAREST = 48
_NEAREST_THROUGH_COFACES = 16
"""How many of a source's nearest targets are counted in full."""
_MAX_NEARBY_ARCS = 1000
_MAX_TRIAL_PASSES = 16
SearchSpace = Graph | Hierarchy | Cofaces
"""What distances are searched in: by Dijkstra, by PHAST, or by relaxing facets."""


class SamplingPlan(NamedTuple):
    """Which sum is estimated, `FARNESS` or `HARMONIC`, and from how many targets a component."""

    kind: int
    targets: int
    seed: int


class _Sample(NamedTuple):
    targets: Ints
    weights: Floats
    """For each node: one over its probability if it was drawn, and otherwise 0."""
    from_hub: Floats
    """Each node's distance from the hub."""


def estimated_sums(graph: Graph, components: Ints, plan: SamplingPlan) -> Floats:
    """Estimate one row of `distance_sums`. Small components are exact."""

    def solve_small(small: Graph, arcs_per_search: int) -> Floats:
        return distances.dijkstra_sums(small, arcs_per_search)[[plan.kind]]

    solve_large = partial(_estimate_component, plan=plan, random=np.random.default_rng(plan.seed))
    rows = distances.map_components(graph, components, solve_large, solve_small, in_turn=True)
    return rows[0, :]


def through_cofaces(
    cofaces: Cofaces, nearby_graph: Callable[[], Graph], plan: SamplingPlan
) -> Floats | None:
    """Estimate one component's sum from its facets. Return None if its walks are too long for that.

    `nearby_graph` makes a graph of the component's cheapest arcs.
    """
    rounded = cofaces.in_float32()
    from_hub = _trial_search(rounded, hub=int(cofaces.face_factors.argmin()))
    if from_hub is None:
        return None
    order = np.argsort(from_hub, kind="stable")
    sample = _draw_targets(from_hub, order, plan.targets, np.random.default_rng(plan.seed))
    if plan.kind == FARNESS:
        cheapest_arrivals = cofaces.face_factors * cofaces.facet_factors.min()
        sums = _estimate_farness(rounded, sample, cheapest_arrivals)
    else:
        sums = _estimate_harmonic(rounded, sample, nearby_graph(), _NEAREST_THROUGH_COFACES)
    # Approximate searches cost a third as much, and leave few nodes in doubt for the exact ones.
    sums = _refine_top_k(sums, rounded, plan, approximate=True)
    return _refine_top_k(sums, cofaces, plan)


def _trial_search(cofaces: Cofaces, hub: int) -> Floats | None:
    """Return the distances from the hub, or None if a search takes too many passes.

    The other lanes search from evenly spaced nodes, so that the trial is a typical search.
    """
    sources = np.linspace(0, cofaces.size - 1, WIDTH).astype(np.int64)
    sources[0] = hub
    search = CofaceSearch(cofaces)
    if not search.run(sources, backward=False, approximate=True, max_passes=_MAX_TRIAL_PASSES):
        return None
    return search.table[:, 0].astype(float)


def _estimate_component(graph: Graph, plan: SamplingPlan, random: np.random.Generator) -> Floats:
    """Estimate one connected graph's sum, as an array of one row."""
    if graph.size <= plan.targets:
        return distances.component_sums(graph)[[plan.kind]]
    from_hub, order = dijkstra.search_from(graph, find_hub(graph))
    sample = _draw_targets(from_hub, order, plan.targets, random)
    reverse = graph.reversed()
    prepared = phast.prepare(reverse, plan.targets + 2 * top_k.MAX_K)
    backward = prepared.hierarchy if prepared else reverse
    if plan.kind == FARNESS:
        cheapest_arrivals = np.minimum.reduceat(reverse.costs, reverse.starts[:-1])
        sums = _estimate_farness(backward, sample, cheapest_arrivals)
    else:
        sums = _estimate_harmonic(backward, sample, graph, _NEAREST)
    forward = prepared.hierarchy.reversed() if prepared else graph
    return _refine_top_k(sums, forward, plan)[None]


def _estimate_farness(backward: SearchSpace, sample: _Sample, cheapest_arrivals: Floats) -> Floats:
    """`cheapest_arrivals` is the least cost of a step onto each node, which bounds the result."""
    sums: Floats = sample.from_hub.sum() + _sum_over_sample(backward, sample, FARNESS)
    arrivals_elsewhere = cheapest_arrivals.sum() - cheapest_arrivals
    lower_bounds: Floats = np.maximum(arrivals_elsewhere, cheapest_arrivals.min())
    return np.maximum(sums, lower_bounds)


def _estimate_harmonic(
    backward: SearchSpace, sample: _Sample, nearby: Graph, nearest: int
) -> Floats:
    """No result is below the sum that the first steps in `nearby` give by themselves."""
    blocks = blocks_of(nearby.size, max(4096, nearby.size // 32))
    shared = nearby, sample.weights, nearest
    corrections = np.hstack(list(run_blocks(_nearby_block, shared, blocks, "Searching nearby")))
    sums = corrections + _sum_over_sample(backward, sample, HARMONIC)
    lower_bounds: Floats = np.add.reduceat(1 / nearby.costs, nearby.starts[:-1])
    return np.maximum(sums, lower_bounds)


def _sum_over_sample(backward: SearchSpace, sample: _Sample, kind: int) -> Floats:
    block_size = 2 if isinstance(backward, Graph) else 4 * WIDTH
    blocks = blocks_of(len(sample.targets), block_size)
    parts = run_blocks(_targets_block, (backward, sample, kind), blocks, distances.STAGE)
    return sum(parts, np.zeros(len(sample.weights)))


def _refine_top_k(
    sums: Floats, forward: SearchSpace, plan: SamplingPlan, approximate: bool = False
) -> Floats:
    """Replace the sums of the most central nodes with those that a search from each finds."""
    power = -1 if plan.kind == FARNESS else 1  # This turns a sum into a score: higher is better.

    def exact_scores(nodes: Ints) -> Floats:
        blocks = blocks_of(len(nodes), 2 * WIDTH if approximate else WIDTH)
        shared = forward, nodes, approximate
        parts = run_blocks(_sources_block, shared, blocks, "Checking the top rows")
        scores: Floats = np.hstack(list(parts))[plan.kind] ** power
        return scores

    refined: Floats = top_k.refine(sums**power, exact_scores, plan.targets) ** power
    return refined


def _draw_targets(from_hub: Floats, order: Ints, size: int, random: np.random.Generator) -> _Sample:
    """Sample systematically, with unequal probabilities, in `order` of distance from the hub."""
    # The hub's own distance, 0, is raised to that of its nearest node.
    distance = np.maximum(from_hub[order], from_hub[order[1]])
    inverse = 1 / distance
    importance = 1 / len(distance) + distance / distance.sum() + inverse / inverse.sum()
    # A node whose probability would exceed 1 is taken for certain, and the others share the rest.
    certain = np.zeros(len(distance), bool)
    while True:
        shares = importance * (size - certain.sum()) / importance[~certain].sum()
        probabilities = np.where(certain, 1.0, shares)
        if not (probabilities > 1).any():
            break
        certain |= probabilities > 1
    drawn_so_far = np.floor(np.cumsum(np.where(certain, 0, probabilities)) + random.random())
    drawn = certain | (np.diff(drawn_so_far, prepend=0) > 0)
    weights = np.zeros(len(from_hub))
    weights[order[drawn]] = 1 / probabilities[drawn]
    return _Sample(order[drawn].astype(np.int32), weights, from_hub)


def _distance_tables(
    space: SearchSpace, ends: Ints, *, backward: bool, approximate: bool
) -> Iterator[tuple[Ints, Floats]]:
    """Yield some of `ends` at a time, with a table that has their distances as columns.

    A hierarchy's table has the hierarchy's own row order. The two flags affect only cofaces: a
    graph or a hierarchy is exact, and the caller has already reversed it if need be. Approximate
    distances are about a thousandth too long, which is far less than the sampling error.
    """

    def chunks(width: int) -> list[Ints]:
        return [ends[low:high] for low, high in blocks_of(len(ends), width)]

    if isinstance(space, Graph):
        for chunk in chunks(1):
            column, _ = dijkstra.search_from(space, chunk[0])
            yield chunk, column[:, None].copy()
    elif isinstance(space, Hierarchy):
        phast_search = phast.PhastSearch(space)
        numbers = invert_permutation(space.nodes)
        for chunk in chunks(WIDTH):
            phast_search.run(numbers[chunk])
            yield chunk, phast_search.table
    else:
        coface_search = CofaceSearch(space)
        for chunk in chunks(coface_search.width):
            coface_search.run(chunk, backward=backward, approximate=approximate)
            yield chunk, coface_search.table


def _targets_block(shared: tuple[SearchSpace, _Sample, int], start: int, stop: int) -> Floats:
    """Return what some of the sampled targets add to every source's sum."""
    space, sample, kind = shared
    sums = np.zeros(len(sample.weights))
    tables = _distance_tables(space, sample.targets[start:stop], backward=True, approximate=True)
    for targets, table in tables:
        _add_target_terms(table, sample.weights[targets], sample.from_hub[targets], kind, sums)
    if isinstance(space, Hierarchy):
        return sums[invert_permutation(space.nodes)]
    return sums


def _sources_block(shared: tuple[SearchSpace, Ints, bool], start: int, stop: int) -> Floats:
    """Return both sums of some nodes, from a full search from each."""
    space, nodes, approximate = shared
    tables = _distance_tables(space, nodes[start:stop], backward=False, approximate=approximate)
    return np.hstack([_column_sums(table)[:, : len(sources)] for sources, table in tables])


def _nearby_block(shared: tuple[Graph, Floats, int], start: int, stop: int) -> Floats:
    graph, weights, nearest = shared
    search = dijkstra.new_search(graph.size)
    return _nearby_corrections(graph, weights, nearest, start, stop, search)


@kernel
def _column_sums(table: Floats) -> Floats:
    """Return each lane's farness and harmonic sum, as two rows."""
    sums = np.zeros((2, table.shape[1]))
    for node in range(len(table)):
        for lane in range(table.shape[1]):
            distance = table[node, lane]
            sums[0, lane] += distance
            sums[1, lane] += 1 / distance if distance else 0.0
    return sums


@kernel
def _add_target_terms(
    table: Floats, weights: Floats, from_hub: Floats, kind: int, sums: Floats
) -> None:
    """Add each lane's weighted term to every node's sum. A lane is a target."""
    for node in range(len(table)):
        total = 0.0
        for lane in range(len(weights)):
            distance = table[node, lane]
            if kind == FARNESS:
                total += weights[lane] * (distance - from_hub[lane])
            elif distance:
                total += weights[lane] / distance
        sums[node] += total


@kernel
def _nearby_corrections(
    graph: Graph, weights: Floats, nearest: int, start: int, stop: int, search: dijkstra.Search
) -> Floats:
    """Count each source's nearest targets once, and take back what the sample counts for them.

    This is Dijkstra, stopped early.
    """
    starts, heads, costs = graph
    tentative, order, heap = search
    corrections = np.zeros(stop - start)
    for source in range(start, stop):
        tentative[source] = 0.0
        heap_size = push(heap, 0, source, 0.0)
        settled = 0
        arcs_seen = 0
        while heap_size:
            node, heap_size = pop(heap, heap_size)
            order[settled] = node
            settled += 1
            distance = tentative[node]
            corrections[source - start] += (1 - weights[node]) / distance if distance else 0.0
            arcs_seen += starts[node + 1] - starts[node]
            if settled > nearest or (arcs_seen > _MAX_NEARBY_ARCS and node != source):
                break
            for arc in range(starts[node], starts[node + 1]):
                head = heads[arc]
                candidate = distance + costs[arc]
                if candidate < tentative[head]:
                    tentative[head] = candidate
                    heap_size = push(heap, heap_size, head, candidate)
        # Reset what this search touched: the settled nodes, and those still in the heap.
        for position in range(settled):
            tentative[order[position]] = np.inf
        for slot in range(heap_size):
            tentative[heap.nodes[slot]] = np.inf
            heap.slots[heap.nodes[slot]] = -1
    return corrections
