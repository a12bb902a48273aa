"""One round of contraction: remove nodes that are not adjacent, and keep all other distances.

Walks through a removed node become shortcut arcs. What keeps their number down is that an arc
longer than some other walk between its ends lies on no shortest walk, so it can go. Two cheap
tests find such walks: through a landmark, and through one neighbour.
"""

from typing import NamedTuple

import numpy as np

from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.lanes import any_below, load, splat
from metaplex.runtime.arrays import Bools, Floats, Ints, bare_kernel, kernel

CLEARLY = 1 - 1e-11
"""Landmark distances are long sums, so they must beat an arc by more than their rounding."""


class Landmarks(NamedTuple):
    """Each node's distances to and from `WIDTH` central nodes. Contraction changes neither."""

    to: Floats
    from_: Floats


@kernel
def choose(graph: Graph) -> tuple[Bools, int]:
    """Non-adjacent nodes from the half that adds the fewest shortcuts, and a bound on those."""
    starts, heads, _ = graph
    size = len(starts) - 1
    entering = np.zeros(size, np.int64)
    for head in heads:
        entering[head] += 1
    fill = entering * (starts[1:] - starts[:-1])
    backward, free = np.empty(len(heads), np.int32), np.cumsum(entering)
    for node in range(size):
        for arc in range(starts[node], starts[node + 1]):
            free[heads[arc]] -= 1
            backward[free[heads[arc]]] = node
    chosen, blocked, shortcuts = np.zeros(size, np.bool_), np.zeros(size, np.bool_), 0
    for node in _by_fill(fill)[: size // 2]:
        if not blocked[node]:
            chosen[node], shortcuts = True, shortcuts + fill[node]
            for arc in range(starts[node], starts[node + 1]):
                blocked[heads[arc]] = True
            for at in range(free[node], free[node] + entering[node]):
                blocked[backward[at]] = True
    return chosen, shortcuts


@kernel
def _by_fill(fill: Ints) -> Ints:
    """A counting sort on the square root, which is fine enough and far quicker than argsort."""
    keys = np.sqrt(4 * fill).astype(np.int64)
    free = np.cumsum(np.bincount(keys))
    order = np.empty(len(keys), np.int64)
    for node in range(len(keys)):  # Of equals, the last come first: they lie furthest out.
        free[keys[node]] -= 1
        order[free[keys[node]]] = node
    return order


@kernel
def bypass(graph: Graph, gone: Bools, shortcuts: int, names: Ints, landmarks: Landmarks) -> Graph:
    """The graph without the nodes `gone`. `names` gives each node's row in `landmarks`."""
    starts, heads, costs = graph
    numbers = np.cumsum(~gone) - 1
    size = numbers[-1] + 1
    room = len(heads) + shortcuts
    new = Graph(np.zeros(size + 1, np.int64), np.empty(room, np.int32), np.empty(room))
    slots, count = np.full(size, -1, np.int64), 0
    for node in np.flatnonzero(~gone):
        first, leaving = count, load(landmarks.to, names[node])
        for arc in range(starts[node], starts[node + 1]):
            via = heads[arc]
            lead, low, high = (
                (costs[arc], starts[via], starts[via + 1]) if gone[via] else (0.0, arc, arc + 1)
            )
            for last in range(low, high):
                head, cost = heads[last], lead + costs[last]
                slot = slots[numbers[head]]
                if slot >= first:
                    new.costs[slot] = min(new.costs[slot], cost)
                elif head != node and not any_below(
                    leaving + load(landmarks.from_, names[head]), splat(cost * CLEARLY)
                ):
                    new.heads[count], new.costs[count] = numbers[head], cost
                    slots[numbers[head]], count = count, count + 1
        new.starts[numbers[node] + 1] = count
    return Graph(new.starts, new.heads[:count], new.costs[:count])


@kernel
def prune(graph: Graph, most_scanned: int) -> Graph:
    """Drop the arcs that two others beat, looking through each node's cheapest arcs first."""
    starts, heads, costs = graph
    size = len(starts) - 1
    _sort_rows(graph)
    new = Graph(np.zeros(size + 1, np.int64), np.empty_like(heads), np.empty_like(costs))
    best, count = np.zeros(size), 0
    for node in range(size):
        low, high = starts[node], starts[node + 1]
        for arc in range(low, high):
            best[heads[arc]] = costs[arc]
        budget = most_scanned * (high - low)
        for arc in range(low, high):
            via = heads[arc]
            lead = best[via]
            for last in range(starts[via], min(starts[via + 1], starts[via] + budget)):
                if lead + costs[last] >= costs[high - 1]:
                    break
                best[heads[last]] = min(best[heads[last]], lead + costs[last])
                budget -= 1
        for arc in range(low, high):
            if best[heads[arc]] > costs[arc] * CLEARLY:
                new.heads[count], new.costs[count] = heads[arc], costs[arc]
                count += 1
            best[heads[arc]] = 0.0
        new.starts[node + 1] = count
    return Graph(new.starts, new.heads[:count], new.costs[:count])


@bare_kernel
def _sort_rows(graph: Graph) -> None:
    """Shell sort by cost: rows are short, and nearly sorted from the round before."""
    starts, heads, costs = graph
    for node in range(len(starts) - 1):
        low, high, gap = starts[node], starts[node + 1], 1
        while gap < (high - low) // 9:
            gap = 3 * gap + 1
        while gap:
            for arc in range(low + gap, high):
                head, cost, at = heads[arc], costs[arc], arc
                while at >= low + gap and costs[at - gap] > cost:
                    heads[at], costs[at] = heads[at - gap], costs[at - gap]
                    at -= gap
                heads[at], costs[at] = head, cost
            gap //= 3
