"""Distances from `WIDTH` sources at once, by relaxing arcs until nothing improves (Bellman-Ford).

Invariant: a node is marked dirty while its arcs have not been relaxed with its current distances.
Passes go alternately down and up the node numbers. Callers number the nodes so that most shortest
walks need few passes.
"""

import numpy as np

from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.lanes import WIDTH, any_below, load, minimum, new_table, splat, store
from metaplex.runtime.arrays import Bools, Floats, Ints, bare_kernel, helper
from metaplex.runtime.interpreted import interpretable

ROUNDING_FACTOR = 1 + 1e-14
"""An improvement by less than this factor is rounding error, and is not propagated."""


def start_from(graph: Graph, sources: Ints) -> tuple[Floats, Bools]:
    """Return the table and dirty marks with which `relax` starts. Spare lanes repeat sources."""
    sources = np.resize(sources, WIDTH)
    table = new_table(graph.size)
    table[:] = np.inf
    table[sources, np.arange(WIDTH)] = 0.0
    dirty = np.zeros(graph.size, bool)
    dirty[sources] = True
    return table, dirty


def distances_from(graph: Graph, sources: Ints, max_work: int) -> Floats | None:
    """Return `table[node, lane]`, or None if that takes more than `max_work` arcs."""
    table, dirty = start_from(graph, sources)
    work = relax(graph, table, dirty, max_work)
    return table if work <= max_work else None


def _relax_arcs_by_numpy(graph: Graph, table: Floats, dirty: Bools, node: int) -> None:
    start, stop = graph.starts[node : node + 2].tolist()
    heads = graph.heads[start:stop]
    old = table.take(heads, axis=0)
    new = table[node] + graph.costs[start:stop, None]
    (improved,) = (new * ROUNDING_FACTOR < old).ravel().nonzero()
    if len(improved):
        dirty.put(heads.take(improved // WIDTH), True)
    table[heads] = np.minimum(new, old)


@interpretable(twin=_relax_arcs_by_numpy)
@helper
def _relax_arcs(graph: Graph, table: Floats, dirty: Bools, node: int) -> None:
    starts, heads, costs = graph
    distances = load(table, node)
    for arc in range(np.uint64(starts[node]), np.uint64(starts[node + 1])):
        head = np.uint32(heads[arc])
        old = load(table, head)
        new = distances + splat(costs[arc])
        dirty[head] |= any_below(new * splat(ROUNDING_FACTOR), old)
        store(table, head, minimum(new, old))


@bare_kernel
def relax(graph: Graph, table: Floats, dirty: Bools, max_work: int) -> int:
    """Relax until no node is dirty. Return the work done, in arcs: above `max_work`, it gave up."""
    starts = graph.starts
    size = len(starts) - 1
    work = 0
    direction = -1
    while work <= max_work:
        work_before = work
        first = 0 if direction > 0 else size - 1
        stop = size if direction > 0 else -1
        for node in range(first, stop, direction):
            if dirty[node]:
                dirty[node] = False
                _relax_arcs(graph, table, dirty, node)
                work += 1 + starts[node + 1] - starts[node]
        if work == work_before:
            break
        work += size // 8  # The cost of scanning the marks.
        direction = -direction
    return work
