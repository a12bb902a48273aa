"""Estimated farness and harmonic sums, from searches backwards from sampled targets.

Weights span many orders of magnitude, so a few targets carry most of either sum, and a uniform
sample would miss them. Three things keep the error down, and leave both sums unbiased:

- A target's chance grows with its distance from a hub (it matters to farness) and with the
  inverse of that (it matters to the harmonic sum); each term is divided by its chance.
- Farness is estimated as the difference from the hub's, which is known.
- Each source's nearest few targets are counted exactly.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from metaplex.centrality.paths import dijkstra, distances, sweep
from metaplex.centrality.paths.graph import Graph, inverse
from metaplex.centrality.paths.heap import pop, push
from metaplex.centrality.paths.hierarchy import Hierarchy, hub_of
from metaplex.centrality.paths.lanes import WIDTH
from metaplex.runtime.arrays import Floats, Ints, kernel
from metaplex.runtime.parallel import blocks_of, run_blocks

_NEAREST, _NEAR_ARCS = 48, 1000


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


def _of_component(graph: Graph, size: int, random: np.random.Generator) -> Floats:
    if graph.size <= size:
        return distances.of_component(graph)
    sample, backward = _draw(graph, size, random), graph.reversed()
    blocks = blocks_of(graph.size, 4096)
    sums = np.hstack(list(run_blocks(_near_terms, (graph, sample), blocks, "Searching nearby")))
    sums[0] += sample.reference.sum()
    prepared = sweep.prepare(backward, size)
    shared = (prepared[0] if prepared else backward), sample
    blocks = blocks_of(len(sample.targets), 4 * WIDTH if prepared else 2)
    for part in run_blocks(_far_terms, shared, blocks, distances.STAGE):
        sums += part
    # A sample can overshoot. No sum is below what last steps, or first steps, alone give.
    last = np.minimum.reduceat(backward.costs, backward.starts[:-1])
    first = np.add.reduceat(1 / graph.costs, graph.starts[:-1])
    return np.maximum(sums, [np.maximum(last.sum() - last, last.min()), first])


def _draw(graph: Graph, size: int, random: np.random.Generator) -> _Sample:
    """Systematic sampling along the order of distance, with unequal chances."""
    reference, order = dijkstra.search_from(graph, hub_of(graph))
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
    scales = np.zeros(graph.size)
    scales[order[drawn]] = 1 / chances[drawn]
    return _Sample(order[drawn], scales, reference)


def _far_terms(shared: tuple[Graph | Hierarchy, _Sample], start: int, stop: int) -> Floats:
    """What some targets add to every source's sums."""
    backward, sample = shared
    sums, targets = np.zeros((2, len(sample.scales))), sample.targets[start:stop]
    if isinstance(backward, Graph):
        for at, target in enumerate(targets):
            _add_terms(
                dijkstra.search_from(backward, target)[0][:, None].copy(),
                targets[at : at + 1],
                sample,
                sums,
            )
        return sums
    sweeper, numbers = sweep.Sweeper(backward), inverse(backward.nodes)
    for low, high in blocks_of(len(targets), WIDTH):
        sweeper.sweep(numbers[targets[low:high]])
        _add_terms(sweeper.table, targets[low:high], sample, sums)
    return sums[:, numbers]


@kernel
def _add_terms(table: Floats, targets: Ints, sample: _Sample, sums: Floats) -> None:
    scales, references = sample.scales[targets], sample.reference[targets]
    for node in range(len(table)):
        for lane in range(len(targets)):
            distance = table[node, lane]
            sums[0, node] += scales[lane] * (distance - references[lane])
            sums[1, node] += scales[lane] / distance if distance else 0.0


def _near_terms(shared: tuple[Graph, _Sample], start: int, stop: int) -> Floats:
    graph, sample = shared
    return _correct_nearby(graph, sample, start, stop, dijkstra.new_search(graph.size))


@kernel
def _correct_nearby(
    graph: Graph, sample: _Sample, start: int, stop: int, search: dijkstra.Search
) -> Floats:
    """Count each source's nearest targets once, and take back what the sample counts for them."""
    starts, heads, costs = graph
    found, order, heap = search
    sums = np.zeros((2, stop - start))
    for source in range(start, stop):
        found[source], settled, arcs = 0.0, 0, 0
        size = push(heap, 0, source, 0.0)
        while size:
            node, size = pop(heap, size)
            order[settled], settled = node, settled + 1
            here, once = found[node], 1 - sample.scales[node]
            sums[0, source - start] += once * (here - sample.reference[node])
            sums[1, source - start] += once / here if here else 0.0
            arcs += starts[node + 1] - starts[node]
            if settled > _NEAREST or (arcs > _NEAR_ARCS and node != source):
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
