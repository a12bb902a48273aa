"""All sums of many modest components, each in one call, with no hierarchy to prepare.

Every lane starts from the walk through the component's hub, which is the shortest for most pairs.
Those lengths already obey the triangle inequality, so only what beats them has to be relaxed.
"""

import numpy as np

from metaplex.centrality.paths.contraction import prune
from metaplex.centrality.paths.dijkstra import Search, settle
from metaplex.centrality.paths.graph import Graph, gather, turn
from metaplex.centrality.paths.heap import Heap
from metaplex.centrality.paths.lanes import WIDTH, inverse, load, new_table, splat, store
from metaplex.centrality.paths.relaxation import relax
from metaplex.runtime.arrays import Bools, Floats, Ints, bare_kernel, kernel

MOST_NODES = 5_000
_HIERARCHY_FIXED, _HIERARCHY_AN_ARC = 2_000_000, 150
"""What a hierarchy costs to prepare, in arcs relaxed. Where that is less, it is left to one."""


def sums_of(graph: Graph, bounds: Ints) -> Floats:
    """Farness and harmonic sums, as two rows; NaN for a component that relaxes badly.

    The components lie between consecutive `bounds`, and each numbers its own nodes from 0.
    """
    sums, table = np.empty((2, bounds[-1] - bounds[0])), new_table(np.diff(bounds).max() + 3)
    _each(graph, bounds, table, sums)
    return sums


@kernel
def _each(graph: Graph, bounds: Ints, table: Floats, sums: Floats) -> None:
    for at in range(len(bounds) - 1):
        low, high = bounds[at], bounds[at + 1]
        first, last = graph.starts[low], graph.starts[high]
        own = Graph(
            graph.starts[low : high + 1] - first, graph.heads[first:last], graph.costs[first:last]
        )
        from_hub, order = _search(own, _hub(own))
        ordered = prune(_renumbered(own, order), 16)
        to_hub = _search(turn(ordered), 0)[0]
        found, dirty = np.empty((2, high - low)), np.zeros(high - low, np.bool_)
        whole = _from_all(
            ordered,
            _by_branch(ordered, from_hub[order]),
            to_hub,
            from_hub[order],
            table,
            dirty,
            found,
        )
        for place, node in enumerate(order):
            for row in range(2):
                sums[row, low - bounds[0] + node] = found[row, place] if whole else np.nan


@kernel
def _hub(graph: Graph) -> int:
    """The node that is cheapest to step onto, from the most neighbours."""
    pull, best = np.zeros(len(graph.starts) - 1), 0
    for arc in range(len(graph.heads)):
        pull[graph.heads[arc]] += 1 / graph.costs[arc]
    for node in range(len(pull)):  # numba's argmax imports SciPy, which a small command would feel.
        best = node if pull[node] > pull[best] else best
    return best


@kernel
def _search(graph: Graph, source: int) -> tuple[Floats, Ints]:
    size = len(graph.starts) - 1
    heap = Heap(np.empty(size), np.empty(size, np.int32), np.full(size, -1, np.int32))
    search = Search(np.full(size, np.inf), np.empty(size, np.int32), heap)
    settle(graph, source, search)
    return search.distances, search.order


@kernel
def _renumbered(graph: Graph, order: Ints) -> Graph:
    numbers = np.empty(len(order), np.int32)
    for place, node in enumerate(order):
        numbers[node] = place
    return gather(graph, order.astype(np.int64), numbers)


@kernel
def _by_branch(graph: Graph, from_hub: Floats) -> Ints:
    """The nodes, depth first along the walks from the hub: a block's sources then lie together."""
    size = len(from_hub)
    parent, below = np.zeros(size, np.int64), np.ones(size, np.int64)
    for node in range(size):
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            head = graph.heads[arc]
            if head > node and from_hub[node] + graph.costs[arc] <= from_hub[head]:
                parent[head] = node
    for node in range(size - 1, 0, -1):
        below[parent[node]] += below[node]
    order, free = np.zeros(size, np.int64), np.ones(size, np.int64)
    for node in range(1, size):
        place = free[parent[node]]
        order[place], free[node] = node, place + 1
        free[parent[node]] += below[node]
    return order


@bare_kernel
def _from_all(
    graph: Graph,
    sources: Ints,
    to_hub: Floats,
    from_hub: Floats,
    table: Floats,
    dirty: Bools,
    sums: Floats,
) -> bool:
    """False if it gave up. The three rows after the nodes' are scratch space."""
    size = len(sources)
    allowed = (_HIERARCHY_FIXED + _HIERARCHY_AN_ARC * len(graph.heads)) * WIDTH // size + 8 * size
    credit = 4 * allowed
    for first in range(0, size, WIDTH):
        for lane in range(WIDTH):
            table[size, lane] = to_hub[sources[min(first + lane, size - 1)]]
        up = load(table, size)
        for node in range(size):
            store(table, node, up + splat(from_hub[node]))
        for lane in range(WIDTH):
            source = sources[min(first + lane, size - 1)]
            table[source, lane], dirty[source] = 0.0, True
        if (credit := credit - relax(graph, table, dirty, credit)) < 0:
            return False
        credit += allowed
        farness = harmonic = splat(0.0)
        for node in range(size):
            farness, harmonic = farness + load(table, node), harmonic + inverse(load(table, node))
        store(table, size + 1, farness)
        store(table, size + 2, harmonic)
        for lane in range(min(WIDTH, size - first)):
            source = sources[first + lane]
            sums[0, source], sums[1, source] = table[size + 1, lane], table[size + 2, lane]
    return True
