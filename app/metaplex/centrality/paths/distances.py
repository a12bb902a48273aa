"""Farness and harmonic centrality: two sums over the same distances, found in one pass.

Each component gets the method that suits it:

- Dijkstra from every node, if it is tiny or contracts badly (`dijkstra.py`);
- relaxation in a batch with others, if it is of medium size (`batch.py`);
- breadth-first search, if all its steps cost the same (`breadth_first.py`);
- otherwise, PHAST over a contraction hierarchy (`phast.py`).

Components with large facets are taken first, by `centrality/large_facets.py`.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from metaplex.centrality.paths import batch, breadth_first, dijkstra, phast
from metaplex.centrality.paths.batch import Batch
from metaplex.centrality.paths.graph import Graph, invert_permutation
from metaplex.centrality.paths.lanes import BITS, WIDTH
from metaplex.runtime.arrays import Bools, Floats, Ints, offsets, run_starts
from metaplex.runtime.parallel import Block, blocks_of, run_blocks, using
from metaplex.settings import Workers

STAGE = "Measuring distances"
FARNESS, HARMONIC = 0, 1
"""The two kinds of sum, which are also their rows in an array of both."""
_MIN_LARGE_NODES = 100
_MIN_LARGE_WORK = 3_000_000
"""Below either, preparing a faster method takes longer than Dijkstra from every node."""
_MIN_BATCH_NODES = 24
_MAX_UNWEIGHTED_BATCH_NODES = 400
"""Above this, breadth-first search beats a batch if all steps cost the same."""
_ARCS_PER_BLOCK = 3_000_000
_BATCH_WORK_PER_BLOCK = 20_000_000
"""In sources times arcs."""
_MIN_SHARED_NODES = 1_500
_SHARES = 2
"""A batch's largest component is cut into shares of sources, if it is most of the work."""


class _ComponentJob(NamedTuple):
    """How to solve the component whose nodes are `order[start:stop]`."""

    graph: Graph
    order: Ints
    new_numbers: Ints
    solve: Callable[[Graph], Floats]

    def run(self, start: int, stop: int) -> Floats:
        return self.solve(self.graph.subgraph(self.order[start:stop], self.new_numbers))


def distance_sums(graph: Graph, components: Ints) -> Floats:
    """Return two rows: each node's sum of distances to the others, and of their inverses."""
    equal_costs = not len(graph.costs) or graph.costs.min() == graph.costs.max()
    in_batch = is_medium(np.bincount(components), equal_costs)[components]
    if not in_batch.any():
        return map_components(graph, components, component_sums, dijkstra_sums)

    sums = np.empty((2, graph.size))
    nodes = np.flatnonzero(in_batch)
    batched, order = batch.gather(graph, nodes, components[nodes], graph.size)
    sums[:, order] = _solve_failures(batched, batch_sums(batched))
    others = np.flatnonzero(~in_batch)
    if len(others):
        remainder = graph.subgraph(others, np.cumsum(~in_batch) - 1)
        sums[:, others] = map_components(
            remainder, components[others], component_sums, dijkstra_sums
        )
    return sums


def is_medium(sizes: Ints, equal_costs: bool) -> Bools:
    """Mark the components that suit a batch."""
    max_size = _MAX_UNWEIGHTED_BATCH_NODES if equal_costs else batch.MAX_NODES
    return (sizes >= _MIN_BATCH_NODES) & (sizes <= max_size)


def map_components(
    graph: Graph,
    components: Ints,
    solve_large: Callable[[Graph], Floats],
    solve_small: Callable[[Graph, int], Floats],
    in_turn: bool = False,
) -> Floats:
    """Solve the components separately, and return the results with one column for each node.

    `solve_large` gets each large component by itself. `solve_small` gets all the others as one
    graph, with the number of arcs in the largest of them. If `solve_large` draws random numbers,
    it must get the components `in_turn`.
    """
    order = np.argsort(components, kind="stable")
    sizes = np.bincount(components)
    starts = offsets(sizes)
    arc_counts = np.bincount(components, np.diff(graph.starts))
    is_large = (sizes >= _MIN_LARGE_NODES) & (sizes * arc_counts >= _MIN_LARGE_WORK)
    small_nodes = order[~is_large[components[order]]]
    # Each large component numbers its nodes from 0, and so do the small ones together.
    new_numbers = (invert_permutation(order) - starts[components]).astype(np.int32)
    new_numbers[small_nodes] = np.arange(len(small_nodes))

    arcs_per_search = int(arc_counts[~is_large].max(initial=1))
    small_results = solve_small(graph.subgraph(small_nodes, new_numbers), arcs_per_search)
    results = np.empty((len(small_results), graph.size))
    results[:, small_nodes] = small_results
    job = _ComponentJob(graph, order, new_numbers, solve_large)
    blocks = [(int(starts[at]), int(starts[at + 1])) for at in np.flatnonzero(is_large)]
    in_order = ((block, job.run(*block)) for block in blocks)
    for (start, stop), part in in_order if in_turn else _solve_side_by_side(job, blocks):
        results[:, order[start:stop]] = part
    return results


def component_sums(graph: Graph) -> Floats:
    """Return both sums in one connected graph."""
    if graph.costs.min() == graph.costs.max():
        scale: Floats = np.array([graph.costs[:1], 1 / graph.costs[:1]])
        return _breadth_first_sums(graph) * scale
    prepared = phast.prepare(graph, graph.size)
    if prepared is None:
        return dijkstra_sums(graph, len(graph.heads))
    hierarchy, block_size = prepared
    sums = np.empty((2, graph.size))
    parts = run_blocks(phast.sums_from, hierarchy, blocks_of(graph.size, block_size), STAGE)
    sums[:, hierarchy.nodes[hierarchy.sources]] = np.hstack(list(parts))
    return sums


def dijkstra_sums(graph: Graph, arcs_per_search: int) -> Floats:
    """Return both sums by Dijkstra from every node."""
    blocks = blocks_of(graph.size, sources_per_block(arcs_per_search))
    return np.hstack([np.empty((2, 0)), *run_blocks(dijkstra.sums_from, graph, blocks, STAGE)])


def sources_per_block(arcs_per_search: int) -> int:
    """Return how many runs of Dijkstra take a few hundredths of a second."""
    return max(1, _ARCS_PER_BLOCK // (arcs_per_search + WIDTH))


def batch_sums(batched: Batch) -> Floats:
    """Return both sums of a batch's simplices, with NaN where a component relaxes badly."""
    sizes = batched.sizes
    if len(sizes) > 1 and is_shared(sizes)[0]:
        return np.hstack([batch_sums(batched.part(0, 1)), batch_sums(batched.part(1, len(sizes)))])
    if len(sizes) == 1 and sizes[0] >= _MIN_SHARED_NODES:
        # Each worker prepares the component for itself, so more shares would waste processors.
        return sum(run_blocks(_batch_share, batched, blocks_of(_SHARES, 1), STAGE), np.zeros(1))
    blocks = component_blocks(sizes, np.diff(batched.graph.starts[batched.bounds]))
    return np.hstack(list(run_blocks(_batch_block, batched, blocks, STAGE)))


def is_shared(sizes: Ints) -> Bools:
    """Mark the component, if any, that is so much of a batch's work that workers share it."""
    return (sizes >= _MIN_SHARED_NODES) & (2 * sizes**2 > sizes @ sizes)


def component_blocks(sizes: Ints, arc_counts: Ints) -> list[Block]:
    """Group whole components into blocks of work. The 100 stands for the cost of preparing each."""
    work_before = offsets((sizes + 100) * arc_counts)[:-1]
    return list(pairwise([*run_starts(work_before // _BATCH_WORK_PER_BLOCK).tolist(), len(sizes)]))


def _batch_block(batched: Batch, start: int, stop: int) -> Floats:
    return batch.sums_of(batched.part(start, stop))


def _batch_share(batched: Batch, share: int, _: int) -> Floats:
    return batch.sums_of(batched, share, _SHARES)


def _solve_failures(batched: Batch, sums: Floats) -> Floats:
    """Fill in the sums of the components that relaxed badly, by another method."""
    bounds = batched.bounds.tolist()
    failed = [(low, high) for low, high in pairwise(bounds) if np.isnan(sums[0, low])]
    numbers = np.arange(batched.graph.size, dtype=np.int32)
    job = _ComponentJob(batched.graph, numbers, numbers, component_sums)
    for (low, high), part in _solve_side_by_side(job, failed):
        sums[:, low:high] = part
    return sums


def _solve_side_by_side(job: _ComponentJob, blocks: list[Block]) -> Iterator[tuple[Block, Floats]]:
    """Give each component to one worker, unless it is large or much of the work. Yield results."""
    total_pairs = sum((stop - start) ** 2 for start, stop in blocks)
    max_size = min(batch.MAX_NODES, (total_pairs / 3) ** 0.5)
    minor = []
    for start, stop in blocks:
        if stop - start > max_size:
            yield (start, stop), job.run(start, stop)
        else:
            minor.append((start, stop))
    if minor:
        yield from zip(minor, run_blocks(_component_block, job, minor, STAGE), strict=True)


def _component_block(job: _ComponentJob, start: int, stop: int) -> Floats:
    with using(Workers(1)):
        return job.run(start, stop)


def _breadth_first_sums(graph: Graph) -> Floats:
    """Return both sums in a connected graph, counting every step as 1."""
    # Numbered by distance from a hub, a block's sources reach each node at few different steps.
    order = breadth_first.order_from(graph, int(np.diff(graph.starts).argmax()))
    new_numbers = invert_permutation(order)
    ordered = graph.subgraph(order, new_numbers)
    sums = np.zeros((2, graph.size))
    for part in run_blocks(breadth_first.sums_to, ordered, blocks_of(graph.size, BITS), STAGE):
        sums += part
    return sums[:, new_numbers]
