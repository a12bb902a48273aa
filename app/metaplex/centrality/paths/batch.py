"""All sums of many medium-sized components in one call, with no hierarchy to prepare.

Each lane starts with the lengths of the walks through the component's hub, which for most pairs
are already the shortest. Those lengths obey the triangle inequality, so only the walks that beat
them have to be relaxed.
"""

import numpy as np

from metaplex.centrality.paths.contraction import prune
from metaplex.centrality.paths.dijkstra import Search, run_search
from metaplex.centrality.paths.graph import Graph, reverse_arcs, take_rows
from metaplex.centrality.paths.heap import Heap
from metaplex.centrality.paths.lanes import WIDTH, load, new_table, reciprocal, splat, store
from metaplex.centrality.paths.relaxation import relax
from metaplex.runtime.arrays import Bools, Floats, Ints, bare_kernel, helper, kernel
from metaplex.runtime.interpreted import interpretable

MAX_NODES = 5_000
_HIERARCHY_FIXED_COST = 2_000_000
_HIERARCHY_COST_PER_ARC = 150
"""What a hierarchy costs to prepare, in relaxed arcs. Relaxing gives up if it would cost more."""
_SCRATCH_ROWS = 3


def sums_of(graph: Graph, bounds: Ints) -> Floats:
    """Return farness and harmonic sums as two rows, with NaN where a component relaxes badly.

    The components lie between consecutive `bounds`, and each numbers its own nodes from 0.
    """
    sums = np.empty((2, bounds[-1] - bounds[0]))
    table = new_table(np.diff(bounds).max() + _SCRATCH_ROWS)
    _sum_each_component(graph, bounds, table, sums)
    return sums


def _steps_of_passes(graph: Graph, bounds: Ints, *_: Floats) -> int:
    return int(np.diff(bounds) @ np.diff(graph.starts[bounds])) // WIDTH


@interpretable(steps=_steps_of_passes)
@kernel
def _sum_each_component(graph: Graph, bounds: Ints, table: Floats, sums: Floats) -> None:
    for index in range(len(bounds) - 1):
        low, high = bounds[index], bounds[index + 1]
        first, last = graph.starts[low], graph.starts[high]
        component = Graph(
            graph.starts[low : high + 1] - first, graph.heads[first:last], graph.costs[first:last]
        )
        # Number the nodes by their distance from the hub, which becomes node 0.
        distances, order = _search(component, _find_hub(component))
        ordered = prune(_renumber(component, order), 16)
        from_hub = distances[order]
        to_hub = _search(reverse_arcs(ordered), 0)[0]
        sources = _depth_first_order(ordered, from_hub)
        ordered_sums = np.empty((2, high - low))
        dirty = np.zeros(high - low, np.bool_)
        finished = _sum_all_sources(ordered, sources, to_hub, from_hub, table, dirty, ordered_sums)
        for position, node in enumerate(order):
            column = low - bounds[0] + node
            for row in range(2):
                sums[row, column] = ordered_sums[row, position] if finished else np.nan


@kernel
def _find_hub(graph: Graph) -> int:
    """Return the node whose incoming arcs have the largest sum of inverse costs."""
    inverse_costs = np.zeros(len(graph.starts) - 1)
    for arc in range(len(graph.heads)):
        inverse_costs[graph.heads[arc]] += 1 / graph.costs[arc]
    # numba's argmax imports SciPy, which would slow a small command down.
    hub = 0
    for node in range(len(inverse_costs)):
        if inverse_costs[node] > inverse_costs[hub]:
            hub = node
    return hub


@kernel
def _search(graph: Graph, source: int) -> tuple[Floats, Ints]:
    """`dijkstra.search_from` on a connected graph, for kernels."""
    size = len(graph.starts) - 1
    heap = Heap(np.empty(size), np.empty(size, np.int32), np.full(size, -1, np.int32))
    search = Search(np.full(size, np.inf), np.empty(size, np.int32), heap)
    run_search(graph, source, search)
    return search.distances, search.order


@kernel
def _renumber(graph: Graph, order: Ints) -> Graph:
    new_numbers = np.empty(len(order), np.int32)
    for position, node in enumerate(order):
        new_numbers[node] = position
    return take_rows(graph, order.astype(np.int64), new_numbers)


@kernel
def _depth_first_order(graph: Graph, from_hub: Floats) -> Ints:
    """Order the nodes depth first in the hub's shortest-walk tree.

    The sources that share a pass then lie close together, so they improve the same nodes.
    """
    size = len(from_hub)
    parent = np.zeros(size, np.int64)
    for node in range(size):
        for arc in range(graph.starts[node], graph.starts[node + 1]):
            head = graph.heads[arc]
            if head > node and from_hub[node] + graph.costs[arc] <= from_hub[head]:
                parent[head] = node
    subtree_sizes = np.ones(size, np.int64)
    for node in range(size - 1, 0, -1):
        subtree_sizes[parent[node]] += subtree_sizes[node]
    order = np.zeros(size, np.int64)
    next_child_position = np.ones(size, np.int64)
    for node in range(1, size):
        position = next_child_position[parent[node]]
        order[position] = node
        next_child_position[node] = position + 1
        next_child_position[parent[node]] += subtree_sizes[node]
    return order


@bare_kernel
def _sum_all_sources(
    graph: Graph,
    sources: Ints,
    to_hub: Floats,
    from_hub: Floats,
    table: Floats,
    dirty: Bools,
    sums: Floats,
) -> bool:
    """Fill `sums`, `WIDTH` sources at a time. Return False if the work budget ran out."""
    size = len(sources)
    hub_row, farness_row, harmonic_row = size, size + 1, size + 2  # The table's scratch rows.
    hierarchy_cost = _HIERARCHY_FIXED_COST + _HIERARCHY_COST_PER_ARC * len(graph.heads)
    allowance = hierarchy_cost * WIDTH // size + 8 * size
    budget = 4 * allowance
    for first in range(0, size, WIDTH):
        for lane in range(WIDTH):
            table[hub_row, lane] = to_hub[sources[min(first + lane, size - 1)]]
        _start_through_hub(table, hub_row, from_hub)
        for lane in range(WIDTH):
            source = sources[min(first + lane, size - 1)]
            table[source, lane] = 0.0
            dirty[source] = True

        budget -= relax(graph, table, dirty, budget)
        if budget < 0:
            return False
        budget += allowance

        _sum_rows(table, size, farness_row, harmonic_row)
        for lane in range(min(WIDTH, size - first)):
            source = sources[first + lane]
            sums[0, source] = table[farness_row, lane]
            sums[1, source] = table[harmonic_row, lane]
    return True


def _start_through_hub_by_numpy(table: Floats, hub_row: int, from_hub: Floats) -> None:
    table[: len(from_hub)] = table[hub_row] + from_hub[:, None]


@interpretable(twin=_start_through_hub_by_numpy)
@helper
def _start_through_hub(table: Floats, hub_row: int, from_hub: Floats) -> None:
    sources_to_hub = load(table, hub_row)
    for node in range(len(from_hub)):
        store(table, node, sources_to_hub + splat(from_hub[node]))


def _sum_rows_by_numpy(table: Floats, size: int, farness_row: int, harmonic_row: int) -> None:
    """`cumsum` adds in the order of the rows, which `sum` does not promise."""
    distances = table[:size]
    table[farness_row] = distances.cumsum(axis=0)[-1]
    table[harmonic_row] = np.where(distances > 0, 1 / distances, 0).cumsum(axis=0)[-1]


@interpretable(twin=_sum_rows_by_numpy)
@helper
def _sum_rows(table: Floats, size: int, farness_row: int, harmonic_row: int) -> None:
    farness = splat(0.0)
    harmonic = splat(0.0)
    for node in range(size):
        distances = load(table, node)
        farness = farness + distances
        harmonic = harmonic + reciprocal(distances)
    store(table, farness_row, farness)
    store(table, harmonic_row, harmonic)
