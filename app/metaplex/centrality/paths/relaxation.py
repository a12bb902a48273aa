"""Distances from `WIDTH` sources at once, by relaxing arcs until nothing improves.

A node is dirty while its arcs have not been relaxed with its present distances. Passes go up and
down the numbering, which callers choose so that most shortest walks need few passes.
"""

import numpy as np

from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.lanes import WIDTH, any_below, least, load, new_table, splat, store
from metaplex.runtime.arrays import Bools, Floats, Ints, bare_kernel

NOISE = 1 + 1e-14
"""A gain smaller than this is rounding, and is not passed on."""


def distances_from(graph: Graph, sources: Ints, most_work: int) -> Floats | None:
    """A row of lanes for each node, or None if that takes more than `most_work` arcs."""
    table, dirty = new_table(graph.size), np.zeros(graph.size, bool)
    table[:] = np.inf
    sources = np.resize(sources, WIDTH)
    table[sources, np.arange(WIDTH)], dirty[sources] = 0.0, True
    return table if relax(graph, table, dirty, most_work) <= most_work else None


@bare_kernel
def relax(graph: Graph, table: Floats, dirty: Bools, most_work: int) -> int:
    """Settle the dirty nodes. Returns the work done, in arcs; past `most_work`, it gave up."""
    starts, heads, costs = graph
    size, work, step = len(starts) - 1, 0, -1
    while work <= most_work:
        before = work
        for node in range(0 if step > 0 else size - 1, size if step > 0 else -1, step):
            if dirty[node]:
                dirty[node] = False
                here = load(table, node)
                for arc in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
                    head = np.uint32(heads[arc])
                    old, new = load(table, head), here + splat(costs[arc])
                    dirty[head] |= any_below(new * splat(NOISE), old)
                    store(table, head, least(new, old))
                work += 1 + starts[node + 1] - starts[node]
        if work == before:
            break
        work, step = work + size // 8, -step
    return work
