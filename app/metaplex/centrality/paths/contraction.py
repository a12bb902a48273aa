"""One round of contraction: remove an independent set of nodes, and keep all other distances.

Walks through a removed node become shortcut arcs. An arc that is longer than some other walk
between its ends lies on no shortest walk, so it can be dropped, which keeps the shortcuts few. Two
cheap tests find such walks: through a landmark, and through one neighbour.
"""

import numpy as np

from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.landmarks import CLEARLY_SHORTER, Landmarks
from metaplex.centrality.paths.lanes import any_below, load, splat
from metaplex.runtime.arrays import Bools, Ints, bare_kernel, kernel

_SCANS_PER_ARC = 16
"""How many second steps `prune` tries, at most, for each arc of a node."""


@kernel
def choose_nodes(graph: Graph) -> tuple[Bools, int]:
    """Mark the nodes to remove, and return an upper bound on the shortcuts that they need.

    They are chosen greedily, no two adjacent, from the half of the nodes with the least fill-in
    (in-degree times out-degree).
    """
    starts, heads, _ = graph
    size = len(starts) - 1
    in_degrees = np.zeros(size, np.int64)
    for head in heads:
        in_degrees[head] += 1
    fill_in = in_degrees * (starts[1:] - starts[:-1])

    # List the tails of each node's incoming arcs. Each list is filled from its end to its start.
    tails = np.empty(len(heads), np.int32)
    tail_starts = np.cumsum(in_degrees)
    for node in range(size):
        for arc in range(starts[node], starts[node + 1]):
            tail_starts[heads[arc]] -= 1
            tails[tail_starts[heads[arc]]] = node

    chosen = np.zeros(size, np.bool_)
    blocked = np.zeros(size, np.bool_)
    shortcuts = 0
    for node in _order_by_fill_in(fill_in)[: size // 2]:
        if not blocked[node]:
            chosen[node] = True
            shortcuts += fill_in[node]
            for arc in range(starts[node], starts[node + 1]):
                blocked[heads[arc]] = True
            for arc in range(tail_starts[node], tail_starts[node] + in_degrees[node]):
                blocked[tails[arc]] = True
    return chosen, shortcuts


@kernel
def _order_by_fill_in(fill_in: Ints) -> Ints:
    """A counting sort on the square root, which is fine enough and far quicker than argsort.

    Among equals the highest numbers come first, because those nodes lie furthest from the hub.
    """
    keys = np.sqrt(4 * fill_in).astype(np.int64)
    bucket_ends = np.cumsum(np.bincount(keys))
    order = np.empty(len(keys), np.int64)
    for node in range(len(keys)):
        bucket_ends[keys[node]] -= 1
        order[bucket_ends[keys[node]]] = node
    return order


@kernel
def bypass(
    graph: Graph, removed: Bools, max_shortcuts: int, original_ids: Ints, landmarks: Landmarks
) -> Graph:
    """Return the graph with shortcuts in place of the `removed` nodes.

    An arc that a walk through a landmark beats is left out. `original_ids` gives each node's row
    in `landmarks`.
    """
    starts, heads, costs = graph
    new_numbers = np.cumsum(~removed) - 1
    size = new_numbers[-1] + 1
    capacity = len(heads) + max_shortcuts
    new = Graph(np.zeros(size + 1, np.int64), np.empty(capacity, np.int32), np.empty(capacity))
    latest_arc_to = np.full(size, -1, np.int64)
    count = 0
    for node in np.flatnonzero(~removed):
        row_start = count
        to_landmarks = load(landmarks.to, original_ids[node])
        for arc in range(starts[node], starts[node + 1]):
            # An arc to a removed node goes on along each of that node's arcs. Any other stands.
            via = heads[arc]
            if removed[via]:
                first_cost = costs[arc]
                low, high = starts[via], starts[via + 1]
            else:
                first_cost = 0.0
                low, high = arc, arc + 1
            for last_arc in range(low, high):
                head = heads[last_arc]
                cost = first_cost + costs[last_arc]
                existing = latest_arc_to[new_numbers[head]]
                if existing >= row_start:
                    new.costs[existing] = min(new.costs[existing], cost)
                elif head != node:
                    via_landmarks = to_landmarks + load(landmarks.from_, original_ids[head])
                    if not any_below(via_landmarks, splat(cost * CLEARLY_SHORTER)):
                        new.heads[count], new.costs[count] = new_numbers[head], cost
                        latest_arc_to[new_numbers[head]] = count
                        count += 1
        new.starts[new_numbers[node] + 1] = count
    return Graph(new.starts, new.heads[:count], new.costs[:count])


@kernel
def prune(graph: Graph, margin: float) -> Graph:
    """Drop each arc that a walk of two steps beats by `margin` or more.

    This also sorts the rows of `graph` by cost, since a node tries its cheapest arcs first.
    """
    starts, heads, costs = graph
    size = len(starts) - 1
    _sort_rows_by_cost(graph)
    new = Graph(np.zeros(size + 1, np.int64), np.empty_like(heads), np.empty_like(costs))
    # The shortest known walk to each neighbour. Other nodes stay at 0, which nothing can beat.
    shortest = np.zeros(size)
    count = 0
    for node in range(size):
        low, high = starts[node], starts[node + 1]
        for arc in range(low, high):
            shortest[heads[arc]] = costs[arc]
        budget = _SCANS_PER_ARC * (high - low)
        for arc in range(low, high):
            via = heads[arc]
            first_cost = shortest[via]
            for second in range(starts[via], min(starts[via + 1], starts[via] + budget)):
                cost = first_cost + costs[second]
                if cost >= costs[high - 1]:  # It cannot beat even the node's costliest arc.
                    break
                shortest[heads[second]] = min(shortest[heads[second]], cost)
                budget -= 1
        for arc in range(low, high):
            if shortest[heads[arc]] + margin > costs[arc] * CLEARLY_SHORTER:
                new.heads[count], new.costs[count] = heads[arc], costs[arc]
                count += 1
            shortest[heads[arc]] = 0.0
        new.starts[node + 1] = count
    return Graph(new.starts, new.heads[:count], new.costs[:count])


@bare_kernel
def _sort_rows_by_cost(graph: Graph) -> None:
    """Shell sort, because rows are short, and nearly sorted from the round before."""
    starts, heads, costs = graph
    for node in range(len(starts) - 1):
        low, high = starts[node], starts[node + 1]
        gap = 1
        while gap < (high - low) // 9:
            gap = 3 * gap + 1
        while gap:
            for arc in range(low + gap, high):
                head, cost = heads[arc], costs[arc]
                slot = arc
                while slot >= low + gap and costs[slot - gap] > cost:
                    heads[slot], costs[slot] = heads[slot - gap], costs[slot - gap]
                    slot -= gap
                heads[slot], costs[slot] = head, cost
            gap //= 3
