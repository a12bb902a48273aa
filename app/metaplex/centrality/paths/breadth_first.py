"""Alpha 0: breadth-first search from `BITS` sources at once, one bit each (Then et al., 2014).

With unit costs distances are symmetric, so a node's sums need only the number of sources that
first reach it at each step, and not which.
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
    """What the sources `start` up to `stop` add to every node's farness and harmonic sum."""
    seen, fresh, newer = (new_table(graph.size + 1) for _ in range(3))
    seen[:] = fresh[-1] = newer[-1] = 0.0
    bits = np.arange(stop - start)
    seen.view(np.uint64)[start + bits, bits // 64] = np.uint64(1) << (bits % 64).astype(np.uint64)
    fresh[start:stop] = seen[start:stop]
    return _search(graph, start, stop, seen, fresh, newer)


@kernel
def order_from(graph: Graph, root: int) -> Ints:
    """A connected graph's nodes in breadth-first order, which keeps neighbours close together."""
    order, seen, count = (
        np.full(len(graph.starts) - 1, root),
        np.zeros(len(graph.starts), np.bool_),
        1,
    )
    seen[root] = True
    for at in range(len(order)):
        for head in graph.heads[graph.starts[order[at]] : graph.starts[order[at] + 1]]:
            if not seen[head]:
                seen[head], order[count], count = True, head, count + 1
    return order


@kernel
def _search(
    graph: Graph, start: int, stop: int, seen: Floats, fresh: Floats, newer: Floats
) -> Floats:
    """Each node gathers its neighbours' `fresh` bits, or the empty last row for idle ones."""
    starts, heads, _ = graph
    size = len(starts) - 1
    sums, lacking = np.zeros((2, size)), np.full(size, stop - start, np.int32)
    frontier, visit = np.empty(size, np.uint32), np.empty(size + 1, np.uint32)
    rows, marks = np.full(size, size, np.uint32), np.zeros(size, np.int32)
    frontier[: stop - start], count, step = np.arange(start, stop), stop - start, 0
    lacking[start:stop] -= 1
    while count:
        step += 1
        for node in frontier[:count]:
            rows[node] = node
        visits, found = _to_visit(graph, frontier[:count], lacking, marks, step, visit), 0
        for at in range(visits):
            node, arriving = visit[at], splat(0.0)
            for arc in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
                arriving = union(arriving, load(fresh, rows[np.uint32(heads[arc])]))
            new = difference(arriving, load(seen, node))
            sources = bit_count(new)
            if sources:
                store(newer, node, new)
                store(seen, node, union(new, load(seen, node)))
                sums[0, node] += sources * step
                sums[1, node] += sources / step
                lacking[node] -= sources
                visit[found], found = node, found + 1
        for node in frontier[:count]:
            rows[node] = size
        frontier[:found], count, fresh, newer = visit[:found], found, newer, fresh
    return sums


@bare_kernel
def _to_visit(
    graph: Graph, frontier: Nodes, lacking: Ints, marks: Ints, step: int, visit: Nodes
) -> int:
    """The unfinished neighbours of a small frontier or, for a large one, all unfinished nodes."""
    count = 0
    if 6 * len(frontier) > len(lacking):
        for node in range(len(lacking)):
            visit[count] = node
            count += lacking[node] > 0
        return count
    for node in frontier:
        for arc in range(np.uint64(graph.starts[node]), np.uint64(graph.starts[node + 1])):
            head = np.uint32(graph.heads[arc])
            visit[count] = head
            count += (marks[head] != step) & (lacking[head] > 0)
            marks[head] = step
    return count
