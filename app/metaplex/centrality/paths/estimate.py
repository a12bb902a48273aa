"""Estimated farness and harmonic sums, from searches backwards from sampled targets.

Weights span many orders of magnitude, so a few targets carry most of either sum, and a uniform
sample would miss them. Three things keep the error down, and leave both sums unbiased:

- A target's chance grows with its distance from a hub (it matters to farness) and with the
  inverse of that (it matters to the harmonic sum); each term is divided by its chance.
- Farness is estimated as the difference from the hub's, which is known.
- For the harmonic sum, each source's nearest few targets are counted in full. It stays unbiased
  even if their distances are only upper bounds.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from metaplex.centrality.paths import dijkstra, distances, leaders, sweep
from metaplex.centrality.paths.cofaces import Cofaces, Walker
from metaplex.centrality.paths.graph import Graph, inverse
from metaplex.centrality.paths.heap import pop, push
from metaplex.centrality.paths.hierarchy import Hierarchy, hub_of
from metaplex.centrality.paths.lanes import WIDTH
from metaplex.runtime.arrays import Floats, Ints, kernel
from metaplex.runtime.parallel import blocks_of, run_blocks

_NEAREST, _NEAR_ARCS = 48, 1000
_NEAREST_OF_MANY, _MOST_PASSES = 16, 16
Route = Graph | Hierarchy | Cofaces
"""What distances are searched in: by Dijkstra, by sweeps, or through the facets."""


class _Sample(NamedTuple):
    targets: Ints
    scales: Floats
    """One over its chance for a sampled node, and 0 for the others."""
    reference: Floats
    """The distance from the hub."""


def estimated_sums(graph: Graph, components: Ints, sample: int, seed: int) -> Floats:
    """As `distance_sums`, from `sample` targets in each component. Small ones are exact."""
    estimate = partial(_of_component, size=sample, random=np.random.default_rng(seed))
    return distances.by_component(graph, components, estimate, distances.plainly)


def through_cofaces(cofaces: Cofaces, near: Graph, size: int, seed: int) -> Floats | None:
    """The same of one component, whose cheapest arcs are `near`. None if its walks are too long."""
    walker = Walker(rough := cofaces.rounded())
    trial = np.linspace(0, cofaces.size - 1, WIDTH).astype(np.int64)
    trial[0] = cofaces.of_faces.argmin()
    if not walker.walk(trial, False, True, _MOST_PASSES):
        return None
    reference = walker.table[:, 0].astype(float)
    del walker
    order = np.argsort(reference, kind="stable")
    sample = _draw(reference, order, size, np.random.default_rng(seed))
    last = cofaces.of_faces * cofaces.of_facets.min()
    sums = _sampled(near, _NEAREST_OF_MANY, rough, sample, last)
    return _with_exact_leaders(sums, cofaces, size)


def _of_component(graph: Graph, size: int, random: np.random.Generator) -> Floats:
    if graph.size <= size:
        return distances.of_component(graph)
    sample, backward = (
        _draw(*dijkstra.search_from(graph, hub_of(graph)), size, random),
        graph.reversed(),
    )
    last = np.minimum.reduceat(backward.costs, backward.starts[:-1])
    prepared = sweep.prepare(backward, size + 2 * leaders.LEADERS)
    sums = _sampled(graph, _NEAREST, prepared[0] if prepared else backward, sample, last)
    return _with_exact_leaders(sums, prepared[0].reversed() if prepared else graph, size)


def _sampled(near: Graph, nearest: int, backward: Route, sample: _Sample, last: Floats) -> Floats:
    """`last` is the least that a step onto each node costs."""
    blocks = blocks_of(near.size, max(4096, near.size // 32))
    nearby = run_blocks(_near_terms, (near, sample.scales, nearest), blocks, "Searching nearby")
    sums = np.stack([np.full(near.size, sample.reference.sum()), np.hstack(list(nearby))])
    blocks = blocks_of(len(sample.targets), 2 if isinstance(backward, Graph) else 4 * WIDTH)
    for part in run_blocks(_far_terms, (backward, sample), blocks, distances.STAGE):
        sums += part
    # A sample can overshoot. No sum is below what last steps, or first steps, alone give.
    first = np.add.reduceat(1 / near.costs, near.starts[:-1])
    least: Floats = np.stack([np.maximum(last.sum() - last, last.min()), first])
    return np.maximum(sums, least)


def _with_exact_leaders(sums: Floats, forward: Route, size: int) -> Floats:
    def search(nodes: Ints) -> Floats:
        blocks, stage = blocks_of(len(nodes), WIDTH), "Checking the leaders"
        return np.hstack(list(run_blocks(_exact_sums, (forward, nodes), blocks, stage)))

    return leaders.made_exact(sums, search, size)


def _draw(reference: Floats, order: Ints, size: int, random: np.random.Generator) -> _Sample:
    """Systematic sampling along the order of distance from the hub, with unequal chances."""
    far = np.maximum(reference[order], reference[order[1]])
    worth = 1 / len(far) + far / far.sum() + (1 / far) / (1 / far).sum()
    certain = np.zeros(len(far), bool)
    while True:
        chances = np.where(certain, 1.0, worth * (size - certain.sum()) / worth[~certain].sum())
        if not (chances > 1).any():
            break
        certain |= chances > 1
    marks = np.floor(np.cumsum(np.where(certain, 0, chances)) + random.random())
    drawn = certain | (np.diff(marks, prepend=0) > 0)
    scales = np.zeros(len(reference))
    scales[order[drawn]] = 1 / chances[drawn]
    return _Sample(order[drawn].astype(np.int32), scales, reference)


def _tables(route: Route, ends: Ints, backward: bool) -> Iterator[tuple[Ints, Floats]]:
    """Some ends at a time, with their distances as columns. A hierarchy has its own row order.

    A graph or a hierarchy has been turned round already, if need be. Walks to targets are rough,
    which lengthens them by about a thousandth, far less than the sampling error.
    """

    def parts(width: int) -> list[Ints]:
        return [ends[low:high] for low, high in blocks_of(len(ends), width)]

    if isinstance(route, Graph):
        for end in ends[:, None]:
            yield end, dijkstra.search_from(route, end[0])[0][:, None].copy()
    elif isinstance(route, Hierarchy):
        sweeper, numbers = sweep.Sweeper(route), inverse(route.nodes)
        for some in parts(WIDTH):
            sweeper.sweep(numbers[some])
            yield some, sweeper.table
    else:
        walker = Walker(route)
        for some in parts(walker.width):
            walker.walk(some, backward, roughly=backward)
            yield some, walker.table


def _far_terms(shared: tuple[Route, _Sample], start: int, stop: int) -> Floats:
    """What some targets add to every source's sums."""
    backward, sample = shared
    sums = np.zeros((2, len(sample.scales)))
    for targets, table in _tables(backward, sample.targets[start:stop], True):
        _add_terms(table, targets.astype(np.int64), sample.scales, sample.reference, sums)
    return sums[:, inverse(backward.nodes)] if isinstance(backward, Hierarchy) else sums


def _exact_sums(shared: tuple[Route, Ints], start: int, stop: int) -> Floats:
    tables = _tables(shared[0], shared[1][start:stop], False)
    return np.hstack([_column_sums(table)[:, : len(sources)] for sources, table in tables])


@kernel
def _column_sums(table: Floats) -> Floats:
    sums = np.zeros((2, table.shape[1]))
    for node in range(len(table)):
        for lane in range(table.shape[1]):
            distance = table[node, lane]
            sums[0, lane] += distance
            sums[1, lane] += 1 / distance if distance else 0.0
    return sums


@kernel
def _add_terms(
    table: Floats, targets: Ints, scales: Floats, reference: Floats, sums: Floats
) -> None:
    scales, references = scales[targets], reference[targets]
    for node in range(len(table)):
        for lane in range(len(targets)):
            distance = table[node, lane]
            sums[0, node] += scales[lane] * (distance - references[lane])
            sums[1, node] += scales[lane] / distance if distance else 0.0


def _near_terms(shared: tuple[Graph, Floats, int], start: int, stop: int) -> Floats:
    graph, scales, nearest = shared
    return _correct_nearby(graph, scales, nearest, start, stop, dijkstra.new_search(graph.size))


@kernel
def _correct_nearby(
    graph: Graph, scales: Floats, nearest: int, start: int, stop: int, search: dijkstra.Search
) -> Floats:
    """Count each source's nearest targets once, and take back what the sample counts for them."""
    starts, heads, costs = graph
    found, order, heap = search
    sums = np.zeros(stop - start)
    for source in range(start, stop):
        found[source], settled, arcs = 0.0, 0, 0
        size = push(heap, 0, source, 0.0)
        while size:
            node, size = pop(heap, size)
            order[settled], settled = node, settled + 1
            here = found[node]
            sums[source - start] += (1 - scales[node]) / here if here else 0.0
            arcs += starts[node + 1] - starts[node]
            if settled > nearest or (arcs > _NEAR_ARCS and node != source):
                break
            for arc in range(starts[node], starts[node + 1]):
                if here + costs[arc] < found[heads[arc]]:
                    found[heads[arc]] = here + costs[arc]
                    size = push(heap, size, heads[arc], here + costs[arc])
        for at in range(settled):
            found[order[at]] = np.inf
        for at in range(size):
            found[heap.nodes[at]], heap.slots[heap.nodes[at]] = np.inf, -1
    return sums
