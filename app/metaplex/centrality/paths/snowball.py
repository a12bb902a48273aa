"""All sums of a component from its eliminated hierarchy, which is pruned on the way down.

The nodes are taken `WIDTH` at a time, from the top. Two PHAST searches find the distances from them
to all the nodes so far, and back. Those show which of their arcs are shortest walks, and only such
arcs are kept for later searches. The order is that of Snowball (Planken, de Weerdt and van der
Krogt, 2012), but no matrix of distances is held.
"""

from typing import NamedTuple

import numpy as np

from metaplex.centrality.paths.elimination import Components, Eliminated, eliminate
from metaplex.centrality.paths.graph import Graph
from metaplex.centrality.paths.landmarks import CLEARLY_SHORTER
from metaplex.centrality.paths.lanes import WIDTH, load, new_table, reciprocal, total
from metaplex.centrality.paths.phast import downward_pass, upward_pass
from metaplex.runtime.arrays import Bools, Floats, bare_kernel, helper, kernel


class _Scratch(NamedTuple):
    outward: Floats
    """The distances from the present nodes."""
    inward: Floats
    lane_sums: Floats
    reached: Bools


def sums_of(components: Components, start: int, stop: int) -> Floats:
    """Return two rows of sums for the components `start` up to `stop`. NaN marks those given up."""
    bounds = components.bounds[start : stop + 1]
    size = np.diff(bounds).max()
    scratch = _Scratch(new_table(size), new_table(size), new_table(2), np.zeros(size, bool))
    sums = np.full((2, bounds[-1] - bounds[0]), np.nan)
    _sum_each_component(components, start, stop, scratch, sums)
    return sums


@kernel
def _sum_each_component(
    components: Components, start: int, stop: int, scratch: _Scratch, sums: Floats
) -> None:
    factors, all_simplices, bounds, max_steps = components
    numbers = np.empty(len(factors.weights), np.int32)
    for index in range(start, stop):
        simplices = all_simplices[bounds[index] : bounds[index + 1]]
        hierarchy = eliminate(factors, simplices, numbers, max_steps[index])
        if len(hierarchy.simplices):
            node_sums = _sum_component(hierarchy, scratch)
            for column, simplex in enumerate(simplices, bounds[index] - bounds[start]):
                sums[0, column], sums[1, column] = node_sums[numbers[simplex]]


@kernel
def _sum_component(hierarchy: Eliminated, scratch: _Scratch) -> Floats:
    """Return a row for each node, with its farness and its harmonic sum."""
    outward, inward, lane_sums, reached = scratch
    size = len(hierarchy.simplices)
    up, down = _room_for(hierarchy.up), _room_for(hierarchy.down)
    sums = np.empty((size, 2))
    first = 0
    # Only the first block may have spare lanes, since no node lies above it.
    for stop in range((size - 1) % WIDTH + 1, size + 1, WIDTH):
        sources = np.arange(first, stop).astype(np.int32)
        _append_rows(hierarchy.up, first, stop, up)
        _append_rows(hierarchy.down, first, stop, down)

        upward_pass(up, 0, sources, outward, reached)
        downward_pass(down, outward, reached[:stop], 0, lane_sums)
        for lane, source in enumerate(sources):
            sums[source, 0], sums[source, 1] = lane_sums[0, lane], lane_sums[1, lane]

        upward_pass(down, 0, sources, inward, reached)
        downward_pass(up, inward, reached[:stop], 0, lane_sums)
        _add_rows(inward, first, sums)

        _drop_beaten_arcs(up, first, stop, outward)
        _drop_beaten_arcs(down, first, stop, inward)
        first = stop
    return sums


@kernel
def _room_for(graph: Graph) -> Graph:
    starts, heads, costs = graph
    return Graph(np.zeros_like(starts), np.empty_like(heads), np.empty_like(costs))


@bare_kernel
def _append_rows(graph: Graph, first: int, stop: int, kept: Graph) -> None:
    shift = graph.starts[first] - kept.starts[first]
    for node in range(first, stop):
        kept.starts[node + 1] = graph.starts[node + 1] - shift
    for arc in range(graph.starts[first], graph.starts[stop]):
        old, new = np.uint64(arc), np.uint64(arc - shift)
        kept.heads[new], kept.costs[new] = graph.heads[old], graph.costs[old]


@bare_kernel
def _drop_beaten_arcs(graph: Graph, first: int, stop: int, distances: Floats) -> None:
    """From the last rows. Each has a lane, with the distances between its node and the others."""
    starts, heads, costs = graph
    count = low = starts[first]
    for node in range(first, stop):
        for arc in range(np.uint64(low), np.uint64(starts[node + 1])):
            head, cost = heads[arc], costs[arc]
            heads[np.uint64(count)], costs[np.uint64(count)] = head, cost
            count += distances[np.uint32(head), np.uint64(node - first)] >= cost * CLEARLY_SHORTER
        low = starts[node + 1]
        starts[node + 1] = count


@helper
def _add_rows(distances: Floats, count: int, sums: Floats) -> None:
    for node in range(np.uint64(count)):
        row = load(distances, node)
        sums[node, 0] += total(row)
        sums[node, 1] += total(reciprocal(row))
