"""All sums of a component, by PHAST searches that prune its eliminated hierarchy as they go.

The sources are taken `WIDTH` at a time, from the top. A search shows which of the arcs that leave
its sources are shortest walks, and only those are kept. It climbs only through its sources'
ancestors in the elimination tree, whose arcs have been pruned by then.
"""

from typing import NamedTuple

import numpy as np

from metaplex.centrality.paths.elimination import Components, Eliminated, eliminate
from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.landmarks import CLEARLY_SHORTER
from metaplex.centrality.paths.lanes import (
    WIDTH,
    load,
    minimum,
    new_table,
    splat,
    store,
)
from metaplex.centrality.paths.phast import downward_pass
from metaplex.runtime.arrays import Bools, Floats, Ints, bare_kernel, helper, kernel


class _Scratch(NamedTuple):
    distances: Floats
    sums: Floats
    reached: Bools
    """Whether a search has climbed to a node. Other rows of `distances` are stale until it ends."""


def sums_of(components: Components, start: int, stop: int) -> Floats:
    """Return two rows of sums for the components `start` up to `stop`. NaN marks those given up."""
    bounds = components.bounds[start : stop + 1]
    size = np.diff(bounds).max()
    scratch = _Scratch(new_table(size), new_table(2), np.zeros(size, bool))
    numbers = np.empty(len(components.factors.weights), np.int32)
    sums = np.full((2, bounds[-1] - bounds[0]), np.nan)
    _sum_each_component(components, start, stop, scratch, numbers, sums)
    return sums


@kernel
def _sum_each_component(
    components: Components, start: int, stop: int, scratch: _Scratch, numbers: Ints, sums: Floats
) -> None:
    factors, all_simplices, bounds, max_steps = components
    for index in range(start, stop):
        simplices = all_simplices[bounds[index] : bounds[index + 1]]
        hierarchy = eliminate(factors, simplices, numbers, max_steps[index])
        if len(hierarchy.simplices):
            node_sums = _sum_component(hierarchy, scratch)
            for column, simplex in enumerate(simplices, bounds[index] - bounds[start]):
                sums[0, column], sums[1, column] = node_sums[numbers[simplex]]


@kernel
def _sum_component(hierarchy: Eliminated, scratch: _Scratch) -> Floats:
    """Return a row for each node, with its farness and its harmonic sum. It spoils the hierarchy.

    The arcs that are dropped leave the front of their row, so each row has its own first arc.
    """
    simplices, up, (starts, shared_heads, down_costs) = hierarchy
    down = Graph(starts, shared_heads.copy(), down_costs)
    parents = shared_heads[starts[1:] - 1]
    first_up, first_down, unchecked = starts[:-1].copy(), starts[:-1].copy(), starts[:-1].copy()
    reached = scratch.reached[: len(simplices)]
    sums = np.empty((len(simplices), 2))
    for first in range(0, len(simplices), WIDTH):
        stop = min(first + WIDTH, len(simplices))
        _ascend(up, first_up, parents, first, stop, scratch)
        downward_pass(down, first_down, scratch.distances, reached, 0, scratch.sums)
        for lane in range(stop - first):
            sums[first + lane, 0] = scratch.sums[0, lane]
            sums[first + lane, 1] = scratch.sums[1, lane]
        _prune_upward_arcs(up, first_up, first, stop, scratch.distances)
        _prune_downward_arcs(down, first_down, unchecked, first, stop, scratch.distances)
    return sums


@helper
def _next_higher(parents: Ints, first: int, node: int) -> int:
    """Go through the sources from `first` on, and then through its ancestors. -1 is the end."""
    if node == 0:
        return -1
    return node - 1 if node > first else int(parents[node])


@bare_kernel
def _ascend(
    up: Graph, first_arcs: Ints, parents: Ints, first: int, stop: int, scratch: _Scratch
) -> None:
    starts, heads, costs = up
    distances, _, reached = scratch
    node = stop - 1
    while node >= 0:
        store(distances, node, splat(np.inf))
        reached[node] = True
        node = _next_higher(parents, first, node)
    for lane in range(WIDTH):  # Spare lanes repeat the last source.
        distances[min(first + lane, stop - 1), lane] = 0.0
    node = stop - 1
    while node >= 0:
        to_node = load(distances, node)
        for arc in range(np.uint64(first_arcs[node]), np.uint64(starts[node + 1])):
            head = np.uint32(heads[arc])
            store(distances, head, minimum(to_node + splat(costs[arc]), load(distances, head)))
        node = _next_higher(parents, first, node)


@helper
def _drop_if_beaten(graph: Graph, front: int, arc: int, distance: float) -> int:
    """Put the row's `front` arc in the place of a beaten one, with no branch. Return the front."""
    is_beaten = distance < graph.costs[np.uint64(arc)] * CLEARLY_SHORTER
    kept, slot = np.uint64(front if is_beaten else arc), np.uint64(arc)
    graph.heads[slot], graph.costs[slot] = graph.heads[kept], graph.costs[kept]
    return front + int(is_beaten)


@bare_kernel
def _prune_upward_arcs(
    up: Graph, first_arcs: Ints, first: int, stop: int, distances: Floats
) -> None:
    for source in range(first, stop):
        front = first_arcs[source]
        for arc in range(up.starts[source], up.starts[source + 1]):
            distance = distances[np.uint32(up.heads[np.uint64(arc)]), np.uint64(source - first)]
            front = _drop_if_beaten(up, front, arc, distance)
        first_arcs[source] = front


@bare_kernel
def _prune_downward_arcs(
    down: Graph, first_arcs: Ints, unchecked: Ints, first: int, stop: int, distances: Floats
) -> None:
    """A row is sorted from its first `unchecked` arc on, so those from the sources come next."""
    starts, tails, _ = down
    for node in range(np.uint64(first), np.uint64(len(first_arcs))):
        front, arc = first_arcs[node], unchecked[node]
        while arc < starts[node + np.uint64(1)] and tails[np.uint64(arc)] < stop:
            distance = distances[node, np.uint64(tails[np.uint64(arc)] - first)]
            front = _drop_if_beaten(down, front, arc, distance)
            arc += 1
        first_arcs[node], unchecked[node] = front, arc
