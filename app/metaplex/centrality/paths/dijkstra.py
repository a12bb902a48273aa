"""Dijkstra's algorithm: one source at a time, with no preprocessing."""

from typing import Any, NamedTuple

import numpy as np

from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.heap import Heap, new_heap, pop, push
from metaplex.runtime.arrays import Floats, Ints, bare_kernel
from metaplex.runtime.interpreted import interpretable


class Search(NamedTuple):
    """A search's result and scratch space. All distances must be infinite when it starts."""

    distances: Floats
    order: Ints
    """The nodes that were reached, nearest first."""
    heap: Heap


def new_search(size: int) -> Search:
    """Allocate a search of a graph with `size` nodes."""
    return Search(np.full(size, np.inf), np.empty(size, np.int32), new_heap(size))


def search_from(graph: Graph, source: int) -> tuple[Floats, Ints]:
    """Return the distance to every node, and the reached nodes, nearest first."""
    search = new_search(graph.size)
    reached = run_search(graph, int(source), search)
    return search.distances, search.order[:reached]


def sums_from(graph: Graph, start: int, stop: int) -> Floats:
    """Return the farness and harmonic sums, as two rows, of the sources `start` up to `stop`."""
    sums = np.zeros((2, stop - start))
    _fill_sums(graph, start, new_search(graph.size), sums)
    return sums


@bare_kernel
def run_search(graph: Graph, source: int, search: Search) -> int:
    """Fill in `search` from one source. Return the number of nodes reached."""
    starts, heads, costs = graph
    distances, order, heap = search
    distances[source] = 0.0
    heap_size = push(heap, 0, source, 0.0)
    reached = 0
    while heap_size:
        node, heap_size = pop(heap, heap_size)
        order[reached] = node
        reached += 1
        distance = distances[node]
        for arc in range(starts[node], starts[node + 1]):
            head = heads[arc]
            candidate = distance + costs[arc]
            if candidate < distances[head]:
                distances[head] = candidate
                heap_size = push(heap, heap_size, head, candidate)
    return reached


def _steps_of_searches(graph: Graph, *_: Any) -> int:
    """At most, each node that has an arc reaches all the arcs."""
    linked_nodes = int(np.count_nonzero(np.diff(graph.starts)))
    return 2 * linked_nodes * len(graph.heads) + 10 * graph.size


@interpretable(steps=_steps_of_searches)
@bare_kernel
def _fill_sums(graph: Graph, first_source: int, search: Search, sums: Floats) -> None:
    """Fill a column of `sums` for each source. Only the nodes that it reached are reset."""
    distances, order, _ = search
    for column in range(sums.shape[1]):
        source = first_source + column
        reached = run_search(graph, source, search)
        for position in range(1, reached):
            sums[0, column] += distances[order[position]]
            sums[1, column] += 1 / distances[order[position]]
            distances[order[position]] = np.inf
        distances[source] = np.inf
