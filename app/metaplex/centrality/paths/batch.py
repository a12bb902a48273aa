"""All sums of many medium-sized components in one call, with no hierarchy to prepare.

Each lane starts with the lengths of the walks through the component's landmarks, which for most
pairs are already the shortest. Those lengths obey the triangle inequality, so only the walks that
beat them have to be relaxed.
"""

from typing import Any, NamedTuple

import numpy as np

from metaplex.centrality.paths.contraction import prune
from metaplex.centrality.paths.dijkstra import Search, run_search
from metaplex.centrality.paths.graph import Graph, reverse_arcs, take_rows
from metaplex.centrality.paths.heap import Heap
from metaplex.centrality.paths.landmarks import Landmarks, choose, drop_beaten_arcs, tree_parents
from metaplex.centrality.paths.lanes import (
    WIDTH,
    load,
    mask_below,
    minimum,
    new_table,
    reciprocal,
    splat,
    store,
)
from metaplex.centrality.paths.relaxation import ROUNDING_FACTOR, relax
from metaplex.runtime.arrays import (
    Bools,
    Floats,
    Ints,
    bare_kernel,
    helper,
    kernel,
    offsets,
    run_starts,
)
from metaplex.runtime.interpreted import interpretable

MAX_NODES = 5_000
_HIERARCHY_FIXED_COST = 2_000_000
_HIERARCHY_COST_PER_ARC = 150
"""What a hierarchy costs to prepare, in relaxed arcs. Relaxing gives up if it would cost more."""
_MAX_LANDMARK_PASSES = 40


class Batch(NamedTuple):
    """Components that lie between consecutive `bounds`. Each numbers its own nodes from 0."""

    graph: Graph
    bounds: Ints
    sizes: Ints
    """How many nodes of each are simplices. Any later ones are facets, which walks only cross."""

    def part(self, start: int, stop: int) -> "Batch":
        """Return the components `start` up to `stop`."""
        return Batch(self.graph, self.bounds[start : stop + 1], self.sizes[start:stop])


class _Scratch(NamedTuple):
    table: Floats
    to_landmarks: Floats
    from_landmarks: Floats
    sources_to_landmarks: Floats
    """A row for each landmark that the sources need."""
    sums: Floats


def gather(graph: Graph, nodes: Ints, components: Ints, simplex_count: int) -> tuple[Batch, Ints]:
    """Return a batch of `nodes`, whose `components` are given, and its simplices in its order.

    The graph's nodes from `simplex_count` on are facets.
    """
    order = np.argsort(components, kind="stable")
    nodes = nodes[order]
    bounds = np.append(run_starts(components[order]), len(nodes))
    new_numbers = np.zeros(graph.size, np.int32)
    new_numbers[nodes] = np.arange(len(nodes)) - np.repeat(bounds[:-1], np.diff(bounds))
    is_simplex = nodes < simplex_count
    sizes = np.diff(offsets(is_simplex)[bounds])
    return Batch(graph.subgraph(nodes, new_numbers), bounds, sizes), nodes[is_simplex]


def sums_of(batch: Batch, share: int = 0, shares: int = 1) -> Floats:
    """Return farness and harmonic sums as two rows, with NaN where a component relaxes badly.

    Each component's sources are cut into `shares`. All but those of one `share` get 0.
    """
    size = np.diff(batch.bounds).max()
    scratch = _Scratch(*map(new_table, (size, size, size, WIDTH, 2)))
    sums = np.zeros((2, batch.sizes.sum()))
    _sum_each_component(batch, share, shares, scratch, sums)
    return sums


def _steps_of_passes(batch: Batch, *_: Any) -> int:
    return int(batch.sizes @ np.diff(batch.graph.starts[batch.bounds])) // WIDTH


@interpretable(steps=_steps_of_passes)
@kernel
def _sum_each_component(
    batch: Batch, share: int, shares: int, scratch: _Scratch, sums: Floats
) -> None:
    graph, bounds, sizes = batch
    ends = np.cumsum(sizes)
    for index, size in enumerate(sizes):
        column = ends[index] - size
        low, high = bounds[index], bounds[index + 1]
        first, last = graph.starts[low], graph.starts[high]
        component = Graph(
            graph.starts[low : high + 1] - first, graph.heads[first:last], graph.costs[first:last]
        )
        if not _sum_component(component, size, share, shares, scratch, sums, column):
            for simplex in range(column, column + size):
                sums[0, simplex], sums[1, simplex] = np.nan, np.nan


@kernel
def _sum_component(
    graph: Graph, size: int, share: int, shares: int, scratch: _Scratch, sums: Floats, column: int
) -> bool:
    """Fill `sums` from `column` on. Return False if the work budget ran out."""
    # Number the nodes by their distance from the hub, which becomes node 0.
    from_hub, order = _search(graph, _find_hub(graph))
    graph = _renumber(graph, order)
    parents = tree_parents(graph, from_hub)
    nodes = choose(parents)
    landmarks = Landmarks(scratch.to_landmarks, scratch.from_landmarks)
    dirty = np.zeros(len(order), np.bool_)
    if not _measure_from(graph, nodes, landmarks.from_, dirty):
        return False
    if not _measure_from(reverse_arcs(graph), nodes, landmarks.to, dirty):
        return False
    drop_beaten_arcs(graph, landmarks)
    if size == len(order):
        graph = prune(graph, 0.0)

    simplices = _depth_first_order(parents, order, size)
    sources = simplices[size * share // shares : size * (share + 1) // shares]
    needed = np.empty(WIDTH, np.int64)
    hierarchy_cost = _HIERARCHY_FIXED_COST + _HIERARCHY_COST_PER_ARC * graph.starts[-1]
    allowance = hierarchy_cost * WIDTH // size + 3 * size
    budget = 4 * allowance
    for first in range(0, len(sources), WIDTH):
        lanes = sources[first : first + WIDTH]
        count = _list_needed_landmarks(landmarks, nodes, lanes, needed)
        _start_through_landmarks(scratch, needed[:count], lanes, dirty)
        budget -= relax(graph, scratch.table, dirty, budget) + count * len(order) // 4
        if budget < 0:
            return False
        budget += allowance
        _sum_rows(scratch.table, simplices, scratch.sums)
        for lane, source in enumerate(lanes):
            sums[0, column + order[source]] = scratch.sums[0, lane]
            sums[1, column + order[source]] = scratch.sums[1, lane]
    return True


@kernel
def _find_hub(graph: Graph) -> int:
    """Return the node whose incoming arcs have the largest sum of inverse costs."""
    inverse_costs = np.zeros(len(graph.starts) - 1)
    for arc in range(len(graph.heads)):
        if graph.costs[arc]:  # A step into a facet is free.
            inverse_costs[graph.heads[arc]] += 1 / graph.costs[arc]
    # numba's argmax imports SciPy, which would slow a small command down.
    hub = 0
    for node in range(len(inverse_costs)):
        if inverse_costs[node] > inverse_costs[hub]:
            hub = node
    return hub


@kernel
def _search(graph: Graph, source: int) -> tuple[Floats, Ints]:
    """Return a connected graph's distances from a node in rising order, and whose they are."""
    size = len(graph.starts) - 1
    heap = Heap(np.empty(size), np.empty(size, np.int32), np.full(size, -1, np.int32))
    search = Search(np.full(size, np.inf), np.empty(size, np.int32), heap)
    run_search(graph, source, search)
    return search.distances[search.order], search.order


@kernel
def _renumber(graph: Graph, order: Ints) -> Graph:
    new_numbers = np.empty(len(order), np.int32)
    for position, node in enumerate(order):
        new_numbers[node] = position
    return take_rows(graph, order.astype(np.int64), new_numbers)


@bare_kernel
def _measure_from(graph: Graph, sources: Ints, table: Floats, dirty: Bools) -> bool:
    """Fill `table` with the distances from `WIDTH` sources. Return False if that takes too long."""
    _fill_rows(table, len(dirty), np.inf)
    for lane, source in enumerate(sources):
        table[source, lane] = 0.0
        dirty[source] = True
    max_work = _MAX_LANDMARK_PASSES * (len(graph.heads) + len(dirty))
    return relax(graph, table, dirty, max_work) <= max_work


@kernel
def _depth_first_order(parents: Ints, order: Ints, size: int) -> Ints:
    """Order the simplices, whose old numbers are below `size`, depth first in the hub's tree.

    The sources that share a pass then lie close together, so they improve the same nodes.
    """
    subtree_sizes = np.zeros(len(parents), np.int64)
    for node in range(len(parents) - 1, 0, -1):
        subtree_sizes[node] += order[node] < size
        subtree_sizes[parents[node]] += subtree_sizes[node]
    simplices = np.zeros(size, np.int64)
    next_child_position = np.ones(len(parents), np.int64)
    for node in range(1, len(parents)):
        position = next_child_position[parents[node]]
        next_child_position[parents[node]] += subtree_sizes[node]
        if order[node] < size:
            simplices[position] = node
            position += 1
        next_child_position[node] = position
    return simplices


@bare_kernel
def _list_needed_landmarks(landmarks: Landmarks, nodes: Ints, sources: Ints, needed: Ints) -> int:
    """List the lanes of the landmarks that some source reaches through no other. Count them."""
    mask = 0
    for source in sources:
        mask |= _first_landmarks(landmarks.to, nodes, source)
    count = 0
    for lane in range(WIDTH):
        needed[count] = lane
        count += (mask >> lane) & 1
    return count


def _first_landmarks_by_numpy(to_landmarks: Floats, nodes: Ints, source: int) -> int:
    direct = to_landmarks[source]
    unserved = np.ones(WIDTH, bool)
    mask = 0
    while unserved.any():
        nearest = int(np.where(unserved, direct, np.inf).argmin())
        mask |= 1 << nearest
        unserved &= direct * ROUNDING_FACTOR < to_landmarks[nodes[nearest]] + direct[nearest]
    return mask


@interpretable(twin=_first_landmarks_by_numpy)
@helper
def _first_landmarks(to_landmarks: Floats, nodes: Ints, source: int) -> int:
    """Return a mask of the landmarks whose shortest walks from a source pass no nearer one."""
    direct = load(to_landmarks, source) * splat(ROUNDING_FACTOR)
    unserved = (1 << WIDTH) - 1
    mask = 0
    while unserved:
        nearest, distance = 0, np.inf
        for lane in range(WIDTH):
            if (unserved >> lane) & 1 and to_landmarks[source, lane] < distance:
                nearest, distance = lane, to_landmarks[source, lane]
        mask |= 1 << nearest
        unserved &= mask_below(direct, load(to_landmarks, nodes[nearest]) + splat(distance))
    return mask


@bare_kernel
def _start_through_landmarks(scratch: _Scratch, needed: Ints, sources: Ints, dirty: Bools) -> None:
    """Spare lanes repeat the last source."""
    for lane in range(WIDTH):
        source = sources[min(lane, len(sources) - 1)]
        for row, landmark in enumerate(needed):
            scratch.sources_to_landmarks[row, lane] = scratch.to_landmarks[source, landmark]
    _fill_detours(scratch, needed, len(dirty))
    for lane in range(WIDTH):
        source = sources[min(lane, len(sources) - 1)]
        scratch.table[source, lane] = 0.0
        dirty[source] = True


def _fill_detours_by_numpy(scratch: _Scratch, needed: Ints, size: int) -> None:
    onward = scratch.from_landmarks[:size, needed].T[:, :, None]
    scratch.table[:size] = (scratch.sources_to_landmarks[: len(needed), None] + onward).min(axis=0)


@interpretable(twin=_fill_detours_by_numpy)
@helper
def _fill_detours(scratch: _Scratch, needed: Ints, size: int) -> None:
    for node in range(np.uint64(size)):
        best = splat(np.inf)
        for row in range(np.uint64(len(needed))):
            onward = scratch.from_landmarks[node, np.uint64(needed[row])]
            best = minimum(load(scratch.sources_to_landmarks, row) + splat(onward), best)
        store(scratch.table, node, best)


@interpretable(twin=lambda table, count, value: table[:count].fill(value))
@helper
def _fill_rows(table: Floats, count: int, value: float) -> None:
    for row in range(count):
        store(table, row, splat(value))


def _sum_rows_by_numpy(table: Floats, rows: Ints, sums: Floats) -> None:
    """`cumsum` adds in the order of the rows, which `sum` does not promise."""
    distances = table[rows]
    sums[0] = distances.cumsum(axis=0)[-1]
    sums[1] = np.where(distances > 0, 1 / distances, 0).cumsum(axis=0)[-1]


@interpretable(twin=_sum_rows_by_numpy)
@helper
def _sum_rows(table: Floats, rows: Ints, sums: Floats) -> None:
    farness = splat(0.0)
    harmonic = splat(0.0)
    for row in rows:
        distances = load(table, row)
        farness = farness + distances
        harmonic = harmonic + reciprocal(distances)
    store(sums, 0, farness)
    store(sums, 1, harmonic)
