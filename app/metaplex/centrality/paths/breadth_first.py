"""Breadth-first search from `BITS` sources at once, one bit each (Then et al., 2014).

This serves graphs whose steps all cost the same, as at alpha 0. Distances are then symmetric, so a
node's sums need only how many sources first reach it at each step, and not which ones.

Invariant: before each step, a node's row in `seen` holds the sources that have reached it. If it is
in the frontier, its row in `current` holds those that arrived in the step before.
"""

import numpy as np
from numpy.typing import NDArray

from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.lanes import (
    bit_count,
    difference,
    load,
    new_table,
    splat,
    store,
    union,
)
from metaplex.runtime.arrays import Floats, Ints, bare_kernel, kernel

Nodes = NDArray[np.uint32]


def sums_to(graph: Graph, start: int, stop: int) -> Floats:
    """Return what the sources `start` up to `stop` add to each node's farness and harmonic sum."""
    # Each table has an extra last row that stays empty. It stands in for nodes off the frontier.
    seen, current, following = (new_table(graph.size + 1) for _ in range(3))
    seen[:] = 0.0
    current[-1] = 0.0
    following[-1] = 0.0
    bits = np.arange(stop - start)
    seen.view(np.uint64)[start + bits, bits // 64] = np.uint64(1) << (bits % 64).astype(np.uint64)
    current[start:stop] = seen[start:stop]
    return _search(graph, start, stop, seen, current, following)


@kernel
def order_from(graph: Graph, root: int) -> Ints:
    """Return a connected graph's nodes in breadth-first order, which keeps neighbours close."""
    order = np.full(len(graph.starts) - 1, root)
    seen = np.zeros(len(graph.starts), np.bool_)
    seen[root] = True
    count = 1
    for position in range(len(order)):
        node = order[position]
        for head in graph.heads[graph.starts[node] : graph.starts[node + 1]]:
            if not seen[head]:
                seen[head] = True
                order[count] = head
                count += 1
    return order


@kernel
def _search(
    graph: Graph, start: int, stop: int, seen: Floats, current: Floats, following: Floats
) -> Floats:
    """At each step, every candidate node gathers the `current` bits of its neighbours."""
    starts, heads, _ = graph
    size = len(starts) - 1
    sums = np.zeros((2, size))
    sources_missing = np.full(size, stop - start, np.int32)
    frontier = np.empty(size, np.uint32)
    frontier_size = stop - start
    # Loops, here and below, because numba takes seconds to compile an assignment to a slice.
    for source in range(start, stop):
        frontier[source - start] = source
        sources_missing[source] -= 1
    candidates = np.empty(size + 1, np.uint32)
    rows = np.full(size, size, np.uint32)  # A node's row in `current`: its own, or the empty one.
    last_listed = np.zeros(size, np.int32)
    step = 0
    while frontier_size:
        step += 1
        for node in frontier[:frontier_size]:
            rows[node] = node
        candidate_count = _list_candidates(
            graph, frontier[:frontier_size], sources_missing, last_listed, step, candidates
        )
        reached = 0
        for position in range(candidate_count):
            node = candidates[position]
            arriving = splat(0.0)
            for arc in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
                arriving = union(arriving, load(current, rows[np.uint32(heads[arc])]))
            new_sources = difference(arriving, load(seen, node))
            new_count = bit_count(new_sources)
            if new_count:
                store(following, node, new_sources)
                store(seen, node, union(new_sources, load(seen, node)))
                sums[0, node] += new_count * step
                sums[1, node] += new_count / step
                sources_missing[node] -= new_count
                candidates[reached] = node  # The next frontier is gathered in place.
                reached += 1
        for node in frontier[:frontier_size]:
            rows[node] = size
        for position in range(reached):
            frontier[position] = candidates[position]
        frontier_size = reached
        current, following = following, current
    return sums


@bare_kernel
def _list_candidates(
    graph: Graph,
    frontier: Nodes,
    sources_missing: Ints,
    last_listed: Ints,
    step: int,
    candidates: Nodes,
) -> int:
    """List the nodes that this step may reach, and return their number.

    They are the unfinished neighbours of a small frontier, or all unfinished nodes for a large one.
    To avoid a branch, every node is written, and only the count decides whether it stays.
    """
    count = 0
    if 6 * len(frontier) > len(sources_missing):
        for node in range(len(sources_missing)):
            candidates[count] = node
            count += sources_missing[node] > 0
        return count
    for node in frontier:
        for arc in range(np.uint64(graph.starts[node]), np.uint64(graph.starts[node + 1])):
            head = np.uint32(graph.heads[arc])
            candidates[count] = head
            count += (last_listed[head] != step) & (sources_missing[head] > 0)
            last_listed[head] = step
    return count
