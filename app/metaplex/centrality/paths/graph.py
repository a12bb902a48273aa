"""The directed, weighted graph that distances are measured in."""

from typing import NamedTuple

import numpy as np

from metaplex.runtime.arrays import Floats, Ints, kernel, offsets


class Graph(NamedTuple):
    """Compressed rows: node i's arcs are `starts[i]` up to `starts[i + 1]`."""

    starts: Ints
    heads: Ints
    costs: Floats

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.starts) - 1

    @property
    def tails(self) -> Ints:
        """The node that each arc leaves."""
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.starts))

    def on(self, nodes: Ints, numbers: Ints) -> "Graph":
        """The rows of `nodes`, in their order, with each head renamed to its entry in `numbers`."""
        starts = offsets(self.starts[nodes + 1] - self.starts[nodes])
        return Graph(
            starts, *_gather(self, nodes.astype(np.int64), np.asarray(numbers, np.int32), starts)
        )

    def reversed(self) -> "Graph":
        """The same arcs, turned round."""
        starts = offsets(np.bincount(self.heads, minlength=self.size))
        return Graph(starts, *_turn(self, starts[:-1].copy()))


def inverse(order: Ints) -> Ints:
    """The place of each item in a permutation."""
    places = np.empty(len(order), np.int32)
    places[order] = np.arange(len(order))
    return places


@kernel
def _gather(graph: Graph, nodes: Ints, numbers: Ints, starts: Ints) -> tuple[Ints, Floats]:
    heads, costs = np.empty(starts[-1], np.int32), np.empty(starts[-1])
    for row, node in enumerate(nodes):
        shift = graph.starts[node] - starts[row]
        for arc in range(starts[row], starts[row + 1]):
            heads[arc], costs[arc] = numbers[graph.heads[arc + shift]], graph.costs[arc + shift]
    return heads, costs


@kernel
def _turn(graph: Graph, free: Ints) -> tuple[Ints, Floats]:
    heads, costs = np.empty_like(graph.heads), np.empty_like(graph.costs)
    for node in range(len(free)):
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            head = graph.heads[arc]
            heads[free[head]], costs[free[head]] = node, graph.costs[arc]
            free[head] += 1
    return heads, costs
