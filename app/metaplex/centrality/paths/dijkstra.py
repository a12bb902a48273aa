"""Plain Dijkstra: one source at a time, over the graph as it is."""

from typing import NamedTuple

import numpy as np

from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.heap import Heap, new_heap, pop, push
from metaplex.runtime.arrays import Floats, Ints, bare_kernel


class Search(NamedTuple):
    """A search's result and scratch space. Distances must be infinite when it starts."""

    distances: Floats
    order: Ints
    """The nodes that were reached, nearest first."""
    heap: Heap


def new_search(size: int) -> Search:
    """Room to search a graph of `size` nodes."""
    return Search(np.full(size, np.inf), np.empty(size, np.int32), new_heap(size))


def search_from(graph: Graph, source: int) -> tuple[Floats, Ints]:
    """The distance to every node, and the reached nodes, nearest first."""
    search = new_search(graph.size)
    reached = settle(graph, int(source), search)
    return search.distances, search.order[:reached]


def sums_from(graph: Graph, start: int, stop: int) -> Floats:
    """Farness and harmonic sums, as two rows, of the sources `start` up to `stop`."""
    sums = np.zeros((2, stop - start))
    _sum_each(graph, start, new_search(graph.size), sums)
    return sums


@bare_kernel
def settle(graph: Graph, source: int, search: Search) -> int:
    """Fill in `search` from one source. Returns the number of nodes reached."""
    starts, heads, costs = graph
    distances, order, heap = search
    distances[source] = 0.0
    size, reached = push(heap, 0, source, 0.0), 0
    while size:
        node, size = pop(heap, size)
        order[reached], reached = node, reached + 1
        here = distances[node]
        for arc in range(starts[node], starts[node + 1]):
            head, there = heads[arc], here + costs[arc]
            if there < distances[head]:
                distances[head] = there
                size = push(heap, size, head, there)
    return reached


@bare_kernel
def _sum_each(graph: Graph, start: int, search: Search, sums: Floats) -> None:
    distances, order, _ = search
    for column in range(sums.shape[1]):
        for at in range(1, settle(graph, start + column, search)):
            sums[0, column] += distances[order[at]]
            sums[1, column] += 1 / distances[order[at]]
            distances[order[at]] = np.inf
        distances[start + column] = np.inf
