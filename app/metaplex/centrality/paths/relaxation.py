"""Distances from `WIDTH` sources at once, by relaxing arcs until nothing improves (Bellman-Ford).

Invariant: a node is marked dirty while its arcs have not been relaxed with its current distances.
Passes go alternately down and up the node numbers. Callers number the nodes so that most shortest
walks need few passes. A pass finishes each block of `MARKS` nodes before it goes on.
"""

import numpy as np

from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.lanes import (
    MARKS,
    WIDTH,
    any_below,
    highest_bit,
    load,
    load_marks,
    lowest_bit,
    minimum,
    new_table,
    splat,
    store,
)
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


@bare_kernel
def relax(graph: Graph, table: Floats, dirty: Bools, max_work: int) -> int:
    """Relax until no node is dirty. Return the work done, in arcs: above `max_work`, it gave up."""
    size = len(graph.starts) - 1
    block_count = (size + MARKS - 1) // MARKS
    work = 0
    passes = 0
    while work <= max_work:
        work_before = work
        direction = 2 * (passes % 2) - 1
        for index in range(block_count):
            first = MARKS * (index if direction > 0 else block_count - 1 - index)
            work += _relax_block(graph, table, dirty, first, min(first + MARKS, size), direction)
        if work == work_before:
            break
        work += size // 8  # The cost of scanning the marks.
        passes += 1
    return work


def _relax_block_by_numpy(
    graph: Graph, table: Floats, dirty: Bools, first: int, stop: int, direction: int
) -> int:
    work = 0
    while nodes := (first + dirty[first:stop].nonzero()[0]).tolist():
        for node in nodes[::direction]:
            dirty[node] = False
            low, high = graph.starts[node : node + 2].tolist()
            heads = graph.heads[low:high]
            old = table.take(heads, axis=0)
            new = table[node] + graph.costs[low:high, None]
            (improved,) = (new * ROUNDING_FACTOR < old).ravel().nonzero()
            if len(improved):
                dirty.put(heads.take(improved // WIDTH), True)
            table[heads] = np.minimum(new, old)
            work += 1 + high - low
    return work


@interpretable(twin=_relax_block_by_numpy)
@helper
def _relax_block(
    graph: Graph, table: Floats, dirty: Bools, first: int, stop: int, direction: int
) -> int:
    """Relax up to `MARKS` nodes until all are clean. Return the work done.

    Their marks are read as one mask, because a branch on each would often be mispredicted.
    """
    starts, heads, costs = graph
    work = 0
    mask = _read_marks(dirty, first, stop)
    while mask:
        bit = lowest_bit(mask) if direction > 0 else highest_bit(mask)
        node = np.uint64(first + bit)
        dirty[node] = False
        low, high = starts[node], starts[node + np.uint64(1)]
        distances = load(table, node)
        for arc in range(np.uint64(low), np.uint64(high)):
            head = np.uint32(heads[arc])
            old = load(table, head)
            new = distances + splat(costs[arc])
            dirty[head] |= any_below(new * splat(ROUNDING_FACTOR), old)
            store(table, head, minimum(new, old))
        work += 1 + high - low
        mask ^= 1 << bit
        if not mask:
            mask = _read_marks(dirty, first, stop)
    return work


@helper
def _read_marks(dirty: Bools, first: int, stop: int) -> int:
    mask = 0
    if stop - first == MARKS:
        mask = load_marks(dirty, first)
    else:
        for node in range(first, stop):
            mask |= dirty[node] << (node - first)
    return mask
