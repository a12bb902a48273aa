"""All distances from `WIDTH` sources in three passes over a hierarchy: up, across the core, down.

This is PHAST (Delling, Goldberg, Nowatzyk and Werneck, 2011). Invariant: the downward pass meets a
node only after every node that has a downward arc to it. So it needs no priority queue, and it can
add up the sums as it goes. The core is crossed by its matrix if it has one, and else by relaxing.
"""

from typing import Any, NamedTuple

import numpy as np

from metaplex.centrality.paths.core_distances import cross
from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.hierarchy import Hierarchy, contract, work_limit
from metaplex.centrality.paths.lanes import (
    WIDTH,
    load,
    minimum,
    new_table,
    reciprocal,
    splat,
    store,
)
from metaplex.centrality.paths.relaxation import relax
from metaplex.runtime.arrays import Bools, Floats, Ints, bare_kernel, kernel

_UNLIMITED = 1 << 62
_ARCS_PER_BLOCK = 40_000_000


class Prepared(NamedTuple):
    """A graph's hierarchy, and a good number of sources to give a worker at a time."""

    hierarchy: Hierarchy
    block_size: int


class PhastSearch:
    """Scratch space for one thread. After `run`, `table[node, lane]` is a distance."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self._hierarchy = hierarchy
        self._reached = np.zeros(len(hierarchy.nodes), bool)
        self._sums = new_table(2)
        self.table = new_table(len(hierarchy.nodes))

    def run(self, sources: Ints, max_work: int = _UNLIMITED) -> int:
        """Search from up to `WIDTH` sources. Return the work in the core."""
        return self.run_all(sources, np.empty((2, len(sources))), max_work)

    def run_all(self, sources: Ints, sums: Floats, max_work: int = _UNLIMITED) -> int:
        """Fill two rows with the farness and harmonic sums of any number of sources."""
        _, core, up, down, _, matrix = self._hierarchy
        scratch = self.table, self._reached, self._sums
        # Plain tuples, because numba takes far longer to recognise the type of a named one.
        graphs = tuple(core), tuple(up), tuple(down)
        return _search_all(*graphs, matrix, sources.astype(np.int32), max_work, *scratch, sums)


def prepare(graph: Graph, source_count: int) -> Prepared | None:
    """Contract a graph for so many sources. Return None if two trial searches favour Dijkstra."""
    hierarchy = contract(graph, -(-source_count // WIDTH))
    search = PhastSearch(hierarchy)
    max_work = work_limit(graph)
    core_work = 0
    for first in (graph.size // 4, 3 * graph.size // 4):
        trial_work = search.run(hierarchy.sources[first : first + WIDTH], max_work)
        if trial_work > max_work:
            return None
        core_work = max(core_work, trial_work)
    work = core_work + graph.size + len(hierarchy.down.heads)
    searches_per_block = max(4, min(source_count // WIDTH // 16, _ARCS_PER_BLOCK // work))
    return Prepared(hierarchy, WIDTH * searches_per_block)


def sums_from(hierarchy: Hierarchy, start: int, stop: int) -> Floats:
    """Return the farness and harmonic sums, as two rows, of `hierarchy.sources[start:stop]`."""
    sums = np.empty((2, stop - start))
    PhastSearch(hierarchy).run_all(hierarchy.sources[start:stop], sums)
    return sums


@kernel
def _search_all(
    core: tuple[Any, ...],
    up: tuple[Any, ...],
    down: tuple[Any, ...],
    matrix: Floats,
    sources: Ints,
    max_work: int,
    table: Floats,
    reached: Bools,
    lane_sums: Floats,
    sums: Floats,
) -> int:
    core_size = len(core[0]) - 1
    work = 0
    for first in range(0, len(sources), WIDTH):
        lanes = sources[first : first + WIDTH]
        _upward_pass(Graph(*up), core_size, lanes, table, reached)
        if len(matrix):
            cross(matrix, core_size, table, reached)
        else:
            work += relax(Graph(*core), table, reached, max_work)
        downward_pass(Graph(*down), down[0], table, reached, core_size, lane_sums)
        for lane in range(len(lanes)):
            sums[0, first + lane], sums[1, first + lane] = lane_sums[0, lane], lane_sums[1, lane]
    return work


@bare_kernel
def _upward_pass(up: Graph, core_size: int, sources: Ints, table: Floats, reached: Bools) -> None:
    """Follow the upward arcs. A row outside the core is stale until it is marked as reached."""
    starts, heads, costs = up
    infinite = splat(np.inf)
    for node in range(core_size):
        store(table, node, infinite)
    last_source = 0
    for lane in range(WIDTH):
        source = sources[lane % len(sources)]
        if not reached[source]:
            store(table, source, infinite)
        table[source, lane] = 0.0
        reached[source] = True
        last_source = max(last_source, source)
    for node in range(last_source, core_size - 1, -1):
        if reached[np.uint64(node)]:
            distances = load(table, node)
            for arc in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
                head = np.uint32(heads[arc])
                best = distances + splat(costs[arc])
                if reached[head]:
                    best = minimum(best, load(table, head))
                store(table, head, best)
                reached[head] = True


@bare_kernel
def downward_pass(
    down: Graph, first_arcs: Ints, table: Floats, reached: Bools, core_size: int, sums: Floats
) -> None:
    """Finish every node's distances from its incoming arcs, add them up, and clear the marks.

    A row's arcs before `first_arcs[node]` have been dropped.
    """
    starts, tails, costs = down
    farness = splat(0.0)
    harmonic = splat(0.0)
    for node in range(np.uint64(len(reached))):
        best = splat(np.inf)
        if reached[node] or node < core_size:
            best = load(table, node)
            reached[node] = False
        for arc in range(np.uint64(first_arcs[node]), np.uint64(starts[node + np.uint64(1)])):
            best = minimum(load(table, np.uint32(tails[arc])) + splat(costs[arc]), best)
        store(table, node, best)
        farness = farness + best
        harmonic = harmonic + reciprocal(best)
    store(sums, 0, farness)
    store(sums, 1, harmonic)
