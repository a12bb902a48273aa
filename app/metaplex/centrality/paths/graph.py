"""The directed, weighted graph in which distances are measured. Its nodes are simplices."""

from typing import NamedTuple

import numpy as np

from metaplex.runtime.arrays import Bools, Floats, Ints, kernel, offsets
from metaplex.runtime.interpreted import interpretable


class Graph(NamedTuple):
    """Compressed sparse rows: the arcs that leave node i are `starts[i]` up to `starts[i + 1]`.

    An arc runs from its tail to its head.
    """

    starts: Ints
    heads: Ints
    costs: Floats

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.starts) - 1

    def subgraph(self, nodes: Ints, new_numbers: Ints) -> "Graph":
        """Return the rows of `nodes`, in that order, with each head h renamed `new_numbers[h]`."""
        return take_rows(self, nodes.astype(np.int64), np.asarray(new_numbers, np.int32))

    def reversed(self) -> "Graph":
        """Return the graph with every arc reversed."""
        return reverse_arcs(self)

    def with_arcs(self, keep: Bools) -> "Graph":
        """Return the graph with only the arcs that `keep` marks."""
        return Graph(offsets(keep)[self.starts], self.heads[keep], self.costs[keep])


def invert_permutation(order: Ints) -> Ints:
    """Return the position of each item in a permutation."""
    positions = np.empty(len(order), np.int32)
    positions[order] = np.arange(len(order))
    return positions


@interpretable()
@kernel
def take_rows(graph: Graph, nodes: Ints, new_numbers: Ints) -> Graph:
    """`Graph.subgraph`, for kernels, which cannot call methods."""
    starts = np.zeros(len(nodes) + 1, np.int64)
    for row, node in enumerate(nodes):
        starts[row + 1] = starts[row] + graph.starts[node + 1] - graph.starts[node]
    heads = np.empty(starts[-1], np.int32)
    costs = np.empty(starts[-1])
    for row, node in enumerate(nodes):
        shift = graph.starts[node] - starts[row]
        for arc in range(starts[row], starts[row + 1]):
            heads[arc] = new_numbers[graph.heads[arc + shift]]
            costs[arc] = graph.costs[arc + shift]
    return Graph(starts, heads, costs)


@kernel
def reverse_arcs(graph: Graph) -> Graph:
    """`Graph.reversed`, for kernels: a counting sort of the arcs by their heads."""
    # `next_free[h + 1]` is where the next arc of the new row h goes. Once that row is full, it is
    # where row h + 1 starts, so the same array ends up as the new `starts`.
    next_free = np.zeros(len(graph.starts) + 1, np.int64)
    for head in graph.heads:
        next_free[head + 2] += 1
    for index in range(2, len(next_free)):
        next_free[index] += next_free[index - 1]
    heads = np.empty_like(graph.heads)
    costs = np.empty_like(graph.costs)
    for node in range(len(graph.starts) - 1):
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            slot = graph.heads[arc] + 1
            heads[next_free[slot]] = node
            costs[next_free[slot]] = graph.costs[arc]
            next_free[slot] += 1
    return Graph(next_free[:-1], heads, costs)
